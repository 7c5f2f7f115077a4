//! What the forward solve knows of a method.

use std::ops::Range;

use stokeslet_geometry::flat::{minus, norm};

use crate::{Fault, Ode, Tableau};

/// An eigenvalue of the Jacobian.
pub type Eigenvalue = faer::c64;

/// A one-step method. Like an [`Ode`], it must be a pure function of its arguments.
pub trait Stepper: Send + Sync {
    /// The method's order of convergence.
    fn order(&self) -> usize;

    /// How many [`Step::slopes`] its steps hold.
    fn stages(&self) -> usize;

    /// The step over `times` from the state `start`, where `F` is `start_slope`.
    fn step(
        &self,
        ode: &dyn Ode,
        times: Range<f64>,
        start: Vec<f64>,
        start_slope: Vec<f64>,
    ) -> Result<Step, Fault>;

    /// Like [`Self::step`]. A method that iterates may start from a `guess` of the change of state up to a time.
    fn step_from(
        &self,
        ode: &dyn Ode,
        times: Range<f64>,
        start: Vec<f64>,
        start_slope: Vec<f64>,
        _guess: &mut dyn FnMut(f64) -> Result<Vec<f64>, Fault>,
    ) -> Result<Step, Fault> {
        self.step(ode, times, start, start_slope)
    }

    /// An estimate of the error that one of its steps has made.
    fn local_error(&self, ode: &dyn Ode, step: &Step) -> Result<LocalError, Fault>;

    /// The largest step that neither amplifies a decaying mode nor damps a growing one; infinite if there is
    /// none.
    fn stable_step(&self, eigenvalue: Eigenvalue) -> f64;

    /// The family that it belongs to.
    fn family(&self) -> Family<'_> {
        Family::Other
    }
}

/// The families of methods that have a reconstruction and an estimate of their own.
#[derive(Clone, Copy)]
pub enum Family<'a> {
    /// An explicit Runge-Kutta method, with its table. The paper's three terms exist only for these.
    Explicit(&'a Tableau),
    /// Three-stage Radau IIA. The slopes at its nodes follow the first of [`Step::slopes`].
    Radau,
    /// Any other method, explicit or implicit. It is reconstructed from the two ends of each step.
    Other,
}

impl<'a> Family<'a> {
    /// The Butcher table of an explicit Runge-Kutta method.
    pub fn explicit_table(self) -> Option<&'a Tableau> {
        if let Self::Explicit(table) = self { Some(table) } else { None }
    }

    /// Whether the method is Radau IIA.
    pub fn is_radau(self) -> bool {
        matches!(self, Self::Radau)
    }
}

/// A step with all that its reconstruction needs.
#[derive(Clone, Debug)]
pub struct Step {
    /// The time at which the step starts.
    pub t: f64,
    /// The step's size.
    pub h: f64,
    /// The state at its start.
    pub start: Vec<f64>,
    /// `F` at its start, then any other slopes that the method keeps. For an explicit table these are
    /// the stage slopes `k_l`.
    pub slopes: Vec<Vec<f64>>,
    /// The state at its end.
    pub end: Vec<f64>,
    /// `F` at its end, which is the next step's first slope.
    pub end_slope: Vec<f64>,
}

impl Step {
    /// `F` at its start.
    pub fn start_slope(&self) -> &[f64] {
        &self.slopes[0]
    }
}

/// The error of one step.
#[derive(Clone, Copy, Debug)]
pub struct LocalError {
    /// The norm of the error.
    pub size: f64,
    /// The power of the step that it goes with.
    pub power: usize,
}

impl LocalError {
    /// Richardson's estimate, from the state that two half steps reach in place of `step`.
    pub fn from_half_steps(step: &Step, after_half_steps: &[f64], order: usize) -> Self {
        let difference = norm(&minus(after_half_steps, &step.end));
        Self { size: difference / (1.0 - 0.5f64.powi(order as i32)), power: order + 1 }
    }
}
