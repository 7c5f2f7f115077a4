//! What an analysis is asked to do.

use stokeslet_integrators::{Fault, Marching, Ode, Tableau};
use stokeslet_nefem::Projection;

use crate::Target;

/// How the steps are chosen.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Steps {
    /// This many equal steps.
    Fixed(usize),
    /// So that the time error of the target is at most this. Needs an [`Estimation`].
    Tolerance(f64),
    /// So that each step's local error is at most this.
    Local(f64),
}

/// A truer equation that the solved one approximates. Their difference is the spatial error.
#[derive(Clone, Copy)]
pub struct Reference<'a> {
    /// The equation.
    pub ode: &'a dyn Ode,
    /// The target as that equation defines it.
    pub target: Target<'a>,
}

/// `S_0[x] - S_ε[x]` at a time and state. Entries that it leaves off at the end count as zero.
pub type Comparison<'a> = &'a (dyn Fn(f64, &[f64]) -> Result<Vec<f64>, Fault> + Sync);

/// How to estimate the error.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Estimation<'a> {
    /// The error of what.
    pub target: Target<'a>,
    /// The method of the backward solve and of the transport.
    pub adjoint_method: &'a Tableau,
    /// Whether to split the error into terms, steps and points.
    pub split: bool,
    /// The stage projection of the split.
    pub projection: Projection,
    /// The degree of the reconstruction, if not the method's own.
    pub degree: Option<usize>,
    /// What to measure the error against, if not the solved equation.
    pub reference: Option<Reference<'a>>,
    /// The integrand of the regularization term.
    pub regularization: Option<Comparison<'a>>,
    /// Whether to check the estimate by a finer solve. By default: if that is cheap, or there is cause.
    pub verify: Option<bool>,
}

impl<'a> Estimation<'a> {
    /// The full split of the time error.
    pub fn new(target: Target<'a>, adjoint_method: &'a Tableau) -> Self {
        let projection = Projection::default();
        Self {
            target,
            adjoint_method,
            split: true,
            projection,
            degree: None,
            reference: None,
            regularization: None,
            verify: None,
        }
    }
}

/// An initial value problem, and what to find out about its error.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Problem<'a> {
    /// The equation, method and final time.
    pub marching: Marching<'a>,
    /// The state at time 0.
    pub start: &'a [f64],
    /// The steps.
    pub steps: Steps,
    /// The state starts with `layout[0]` points of `layout[1]` numbers; norms ignore the rest.
    pub layout: [usize; 2],
    /// At how many nodes to keep the error.
    pub frames: usize,
    /// The estimate, if one is wanted.
    pub estimation: Option<Estimation<'a>>,
}

impl<'a> Problem<'a> {
    /// No estimate, and every unknown a point of its own.
    pub fn new(marching: Marching<'a>, start: &'a [f64], steps: Steps) -> Self {
        Self { marching, start, steps, layout: [start.len(), 1], frames: 2, estimation: None }
    }
}
