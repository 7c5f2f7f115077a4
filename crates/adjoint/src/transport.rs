//! Error transport, `de/dt = A e - R`, as the transpose of the backward solve: the residual enters as
//! kicks at both ends of each substep, and `de/dt = A e` carries the error between them.

use serde::{Deserialize, Serialize};
use stokeslet_integrators::vector::{add_scaled, combine, plus};
use stokeslet_integrators::{Fault, Ode, Tableau};
use stokeslet_nefem::Reconstruction;

use crate::Plan;

/// The error at a node, as `e + A pending`. The product waits, to be shared with the next kick.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Transport {
    e: Vec<f64>,
    pending: Vec<f64>,
}

impl Transport {
    /// No error yet.
    pub fn new(unknowns: usize) -> Self {
        Self { e: vec![0.0; unknowns], pending: vec![0.0; unknowns] }
    }

    /// The error at the current node, whose time and state are `t` and `x`.
    pub fn error(&self, ode: &dyn Ode, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(plus(&self.e, 1.0, &ode.derivative(t, x, &self.pending)?))
    }

    /// The error without its last small correction: good for sizes, and free.
    pub fn rough_error(&self) -> &[f64] {
        &self.e
    }

    /// Goes over the step `x`, given the residual `R = dX/dt - F(X)` at the nodes of `plan`.
    pub fn step(
        &mut self,
        ode: &dyn Ode,
        method: &Tableau,
        x: &Reconstruction,
        plan: Plan,
        residuals: &[Vec<f64>],
    ) -> Result<(), Fault> {
        let h = x.step().h;
        let push = |s: f64, e: &[f64]| ode.derivative(x.time(s), &x.value(s), e);
        for part in (0..plan.substeps()).map(|index| plan.substep(index, h)) {
            let size = part.to - part.from;
            let moment = |k: usize| combine(part.weights.iter().map(|w| w[k]), &residuals[part.first_node..]);
            add_scaled(&mut self.e, 1.0, &push(part.from, &plus(&self.pending, 1.0, &moment(1)))?);
            add_scaled(&mut self.e, -1.0, &moment(0));
            let first = push(part.from, &self.e)?;
            let (carried, _) =
                method.advance(&self.e, first, size * h, |c, e| push(part.from + c * size, e))?;
            *self = Self { e: plus(&carried, -1.0, &moment(2)), pending: moment(3) };
        }
        Ok(())
    }
}
