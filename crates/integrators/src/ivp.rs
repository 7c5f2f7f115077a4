//! An equation with its start, its end and its method.

use std::sync::Arc;

use crate::{Forcing, Ode, Stepper};

/// The default of [`Ivp::longest_step`].
const LONGEST_STEP: f64 = 0.25;

/// An initial value problem, with the method that is to solve it.
#[derive(Clone)]
pub struct Ivp {
    /// The equation.
    pub ode: Arc<dyn Ode>,
    /// The equation's kinks and narrow features.
    pub forcing: Forcing,
    /// The method.
    pub stepper: Arc<dyn Stepper>,
    /// The state at time 0.
    pub start: Vec<f64>,
    /// The final time; 0 for a single instant.
    pub end: f64,
    /// The size of the solution, by which a step is judged to have blown up.
    pub scale: f64,
    /// Local control takes no step longer than this share of the run, so that a quiet start hides nothing.
    pub longest_step: f64,
    /// Bytes for keeping whole steps, which saves recomputing them.
    pub memory: f64,
    /// Whether to sample stability along the run. Local control keeps itself stable without.
    pub watched: bool,
}

impl Ivp {
    /// A solution of size 1, with no limit on memory.
    pub fn new(ode: Arc<dyn Ode>, stepper: Arc<dyn Stepper>, start: Vec<f64>, end: f64) -> Self {
        let forcing = Forcing::default();
        Self {
            ode,
            forcing,
            stepper,
            start,
            end,
            scale: 1.0,
            longest_step: LONGEST_STEP,
            memory: f64::INFINITY,
            watched: true,
        }
    }
}
