//! What the physics-free crates know of a problem.

use std::sync::Arc;

use crate::linearization::ByProducts;
use crate::{Forcing, Linearization, Stepper};

/// The default of [`Ivp::longest_step`].
const LONGEST_STEP: f64 = 0.25;

/// Why a right-hand side cannot be evaluated, or a state is not allowed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Fault(pub String);

/// A matrix, known by its products.
pub type Product<'a> = Box<dyn Fn(&[f64]) -> Vec<f64> + 'a>;

/// `dx/dt = F(t, x)`, with products by its Jacobian `A = DF(t, x)`.
///
/// Each method must be a pure function of its arguments: steps are recomputed from checkpoints and
/// have to come out the same to the bit.
pub trait Ode: Send + Sync {
    /// `F(t, x)`.
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault>;

    /// `A v`.
    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault>;

    /// `Aᵀ w`.
    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault>;

    /// A stand-in for `A` that is good to a few percent, if there is a much cheaper one.
    fn rough_jacobian<'a>(&'a self, _t: f64, _x: &'a [f64]) -> Option<Product<'a>> {
        None
    }

    /// The part of `A` that takes no sum over all pairs, if it grows whenever the equation stiffens.
    fn local_jacobian<'a>(&'a self, _t: f64, _x: &'a [f64]) -> Option<Product<'a>> {
        None
    }

    /// Refuses a state that the run must not go on from.
    fn admits(&self, _x: &[f64]) -> Result<(), Fault> {
        Ok(())
    }

    /// The relative error of evaluating `F`, where it is above rounding.
    fn noise(&self) -> f64 {
        0.0
    }

    /// The quantities that Newton's method is to carry as unknowns of their own.
    fn carried(&self, _t: f64, _x: &[f64]) -> Vec<f64> {
        Vec::new()
    }

    /// What Newton's method needs at one state, given its values of the `carried` quantities.
    fn linearized(&self, t: f64, x: &[f64], _carried: &[f64]) -> Result<Box<dyn Linearization + '_>, Fault> {
        Ok(Box::new(ByProducts { ode: self, t, x: x.to_vec(), rhs: self.rhs(t, x)? }))
    }

    /// The equation of the other unknowns, if the last one only adds up a function of them.
    fn without_sum(&self) -> Option<&dyn Ode> {
        None
    }
}

/// An initial value problem, with the method that is to solve it.
#[derive(Clone)]
pub struct Ivp {
    /// The equation.
    pub ode: Arc<dyn Ode>,
    /// Its kinks and narrow features.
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
