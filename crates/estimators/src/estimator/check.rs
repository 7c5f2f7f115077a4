//! The last phase: the exact equation is solved again, by the sixth-order method on finer steps. That
//! finds the error with no linearization.

use stokeslet_geometry::flat::{max_norm, minus};
use stokeslet_integrators::{March, Tableau};

use super::{Findings, Question};

#[derive(Clone, Debug)]
pub(crate) struct CheckPhase {
    /// The finer solution; NaN once it has broken down, which then contradicts the estimate.
    pub(crate) state: Vec<f64>,
}

/// Into how many parts the check cuts each panel, so that its own error is far below that of a method
/// of this `order`. The nearer that is to its own 6, the more it needs.
fn refinement(order: usize) -> usize {
    match order {
        ..=4 => 2,
        5 | 6 => 3,
        7.. => 10,
    }
}

impl CheckPhase {
    /// Solves over the time of step `n`.
    pub(super) fn step(&mut self, question: &Question, march: &March, n: usize, findings: &Findings) {
        if !max_norm(&self.state).is_finite() {
            return;
        }
        let times = march.trajectory.times();
        let plan = findings.plans[n];
        let count = plan.substeps().max(refinement(question.task.ivp.stepper.order()) * plan.panels());
        match Tableau::rk6().solve(question.exact_ode, times[n]..times[n + 1], &self.state, count) {
            Ok(state) => self.state = state,
            Err(_) => self.state.fill(f64::NAN),
        }
    }

    /// The error of the computed final state `x`, if the finer solution is exact.
    pub(super) fn error(&self, question: &Question, x: &[f64]) -> f64 {
        question.error_given(x, &minus(&self.state, x))
    }
}
