//! The same smooth curves through twice the points.

use std::f64::consts::SQRT_2;

use stokeslet_geometry::flat::{minus, norm};
use stokeslet_geometry::{Vectors, flatten};
use stokeslet_integrators::{Fault, Ode};

use super::operator::Continuum;
use crate::truth::Membrane;

impl Continuum {
    /// This problem on twice the points.
    pub fn doubled(&self) -> Self {
        let mut doubled = self.clone();
        doubled.membranes = self.membranes.iter().map(Membrane::doubled).collect();
        doubled
    }

    /// The state of [`Self::doubled`] for the same curves.
    pub(super) fn doubled_state(&self, x: &[f64]) -> Vec<f64> {
        let mut points = Vec::new();
        for membrane in &self.membranes {
            let given = membrane.part(x).iter();
            for (point, next) in given.clone().zip(membrane.spectral.halfway(given)) {
                points.extend([point, next]);
            }
        }
        flatten(points, 2)
    }

    /// The transpose of [`Self::doubled_state`].
    pub(super) fn doubled_state_transposed(&self, w: &[f64]) -> Vec<f64> {
        let mut sums = Vec::new();
        for membrane in &self.membranes {
            let own = Vectors::new(w, 2).part(2 * membrane.points.start..2 * membrane.points.end);
            let from_between = membrane.spectral.halfway_back(own.iter().skip(1).step_by(2));
            sums.extend(
                own.iter().step_by(2).zip(from_between).map(|(at_a_point, between)| at_a_point + between),
            );
        }
        flatten(sums, 2)
    }

    /// The size of this operator's own error at `x`: how much twice the points change it.
    pub fn resolution_error(&self, doubled: &Self, t: f64, x: &[f64]) -> Result<f64, Fault> {
        let finer = doubled.rhs(t, &self.doubled_state(x))?;
        let own = self.doubled_state(&self.rhs(t, x)?);
        // The norm is over twice the points.
        Ok(norm(&minus(&finer, &own)) / SQRT_2)
    }
}
