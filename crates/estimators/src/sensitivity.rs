//! How a problem changes with some of its numbers.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_integrators::{Fault, Ode, Step};

use crate::Goal;

/// The parts of each derivative, as they add up.
#[derive(Clone, Debug, Default)]
pub struct Parts {
    /// Their sum: the derivative.
    pub net: Vec<f64>,
    /// The sum of their sizes.
    pub gross: Vec<f64>,
    /// A bound on their rounding.
    pub rounding: Vec<f64>,
}

impl Parts {
    /// None yet, for this `count` of derivatives.
    pub fn new(count: usize) -> Self {
        Self { net: vec![0.0; count], gross: vec![0.0; count], rounding: vec![0.0; count] }
    }

    /// Adds a `part` that has this `rounding` to the derivative with this `number`.
    pub fn add(&mut self, number: usize, part: f64, rounding: f64) {
        self.net[number] += part;
        self.gross[number] += part.abs();
        self.rounding[number] += rounding;
    }
}

/// The terms of `dQ/dp = ∂Q/∂p + (z(0), ∂x₀/∂p) + ∫ (z, ∂F/∂p) dt` for some numbers p.
pub trait Sensitivity: Send + Sync {
    /// For each number, about how far it must move to change the problem by its own size.
    fn spans(&self) -> &[f64];

    /// The numbers that make one vector or table.
    fn arrays(&self) -> &[Range<usize>];

    /// Adds `∂Q/∂p` at the final state `x`, and returns `∇Q`.
    fn add_the_goal(&self, x: &[f64], parts: &mut Parts) -> Result<Vec<f64>, Fault>;

    /// Adds `(w, ∂F/∂p)`, and returns `Aᵀ w`.
    fn add_a_stage(&self, t: f64, x: &[f64], w: &[f64], parts: &mut Parts) -> Result<Vec<f64>, Fault>;

    /// Adds what comes of it if a kink at this node moves, or the end of the run does. `z` is the adjoint there.
    fn add_a_node(&self, t: f64, x: &[f64], z: &[f64], parts: &mut Parts) -> Result<(), Fault>;

    /// Adds `(z, ∂x₀/∂p)`.
    fn add_the_start(&self, z: &[f64], parts: &mut Parts);

    /// What a `part` of a step leaves unresolved if the numbers move a little. A wave or a pulse that has no amplitude
    /// shows only so.
    fn unresolved(&self, step: &Step, part: Range<f64>) -> f64;
}

/// The derivatives that an analysis is to find.
#[derive(Clone)]
pub struct DerivativeRequest {
    /// The numbers.
    pub sensitivity: Arc<dyn Sensitivity>,
    /// Otherwise the error is estimated only if something gives cause to doubt the steps.
    pub needs_the_estimate: bool,
}

/// The problem with one number slightly changed. The backward solve finds what that does to the goal as it goes.
#[derive(Clone)]
pub struct Neighbour {
    /// Its equation.
    pub ode: Arc<dyn Ode>,
    /// Its state at time 0.
    pub start: Vec<f64>,
    /// Its goal.
    pub goal: Arc<dyn Goal>,
    /// The change that is asked about, over the one that was made.
    pub magnification: f64,
}
