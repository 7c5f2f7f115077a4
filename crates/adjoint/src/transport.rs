//! Error transport, `de/dt = A e - R`, as the transpose of the backward solve: the residual enters as
//! kicks at both ends of each substep, and `de/dt = A e` carries the error between them.

use stokeslet_geometry::flat::{add_scaled, combine, minus, plus};
use stokeslet_integrators::{Fault, Ode, Stepper, Tableau};
use stokeslet_nefem::Reconstruction;

use crate::Plan;
use crate::plan::HermiteWeights;

/// The error at a node, as `e + A pending`. The product waits, to be shared with the next kick.
#[derive(Clone, Debug)]
pub struct Transport {
    pub(crate) e: Vec<f64>,
    pub(crate) pending: Vec<f64>,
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
        let times_a = |s: f64, e: &[f64]| ode.derivative(x.time(s), &x.value(s), e);
        if x.starts_on_a_kink() {
            // The product that waits belongs to the near side.
            self.e = self.error(ode, x.step().t, &x.step().start)?;
            self.pending.fill(0.0);
        }
        for index in 0..plan.substeps() {
            let substep = plan.substep(index, h);
            let share = substep.to - substep.from;
            let kick = |weight: fn(&HermiteWeights) -> f64| {
                combine(substep.weights.iter().map(weight), &residuals[substep.nodes.clone()])
            };
            let pending = plus(&self.pending, 1.0, &kick(|weights| weights.slope_at_start));
            add_scaled(&mut self.e, 1.0, &times_a(substep.from, &pending)?);
            add_scaled(&mut self.e, -1.0, &kick(|weights| weights.value_at_start));

            self.pending = kick(|weights| weights.slope_at_end);
            let mut stage = 0;
            let slope = |c: f64, e: &[f64]| {
                stage += 1;
                if stage + 1 < method.stages() || !method.ends_with_a_stage() {
                    return times_a(substep.from + c * share, e);
                }
                // No other stage needs the last one, so its product can wait too.
                add_scaled(&mut self.pending, share * h * method.weights()[stage], e);
                Ok(vec![0.0; e.len()])
            };
            let (carried, _) = method.advance(&self.e, times_a(substep.from, &self.e)?, share * h, slope)?;
            self.e = minus(&carried, &kick(|weights| weights.value_at_end));
        }
        Ok(())
    }
}
