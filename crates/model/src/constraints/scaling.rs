//! The constraints' system in pure numbers.
//!
//! Its rows are velocities, forces and torques, and its unknowns forces, velocities and spins. A pivot or
//! a residual that compares them would depend on the units. So `A x = b` is solved as `(S A S) y = S b`
//! with `x = S y`, where the diagonal S gives M a diagonal of about 1, and K columns of about that length.

use super::operator::Operator;

/// The diagonal of S.
pub(super) struct Scaling(Vec<f64>);

impl Scaling {
    pub(super) fn of(operator: &Operator) -> Self {
        let root = operator.kernel.typical_mobility().sqrt();
        let mut factors = vec![1.0 / root; operator.reactions().len()];
        for (body, places) in operator.bodies() {
            let squared_arms: f64 = body.arms(operator.points()).map(|(_, arm)| arm.length_squared()).sum();
            factors
                .resize(places.start + operator.kernel.dimension(), root / (body.points.len() as f64).sqrt());
            factors.resize(places.end, root / squared_arms.sqrt());
        }
        Self(factors)
    }

    /// The factor of one unknown, and of its row.
    pub(super) fn at(&self, place: usize) -> f64 {
        self.0[place]
    }

    /// `S v`.
    pub(super) fn apply(&self, v: &[f64]) -> Vec<f64> {
        assert_eq!(v.len(), self.0.len());
        v.iter().zip(&self.0).map(|(value, factor)| value * factor).collect()
    }
}
