//! What the physics-free crates know of a problem.

/// Why a right-hand side cannot be evaluated, or a state is not allowed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Fault(pub String);

/// `dx/dt = F(t, x)`, with products by its Jacobian `A = DF(t, x)`.
///
/// Each method must be a pure function of its arguments: steps are recomputed from checkpoints and
/// have to come out the same to the bit.
pub trait Ode: Sync {
    /// `F(t, x)`.
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault>;

    /// `A v`.
    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault>;

    /// `Aᵀ w`.
    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault>;

    /// Refuses a state that the run must not go on from.
    fn admits(&self, _x: &[f64]) -> Result<(), Fault> {
        Ok(())
    }

    /// The relative error of evaluating `F`, where it is above rounding.
    fn noise(&self) -> f64 {
        0.0
    }
}
