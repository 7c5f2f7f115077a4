//! The task as one estimate sees it.

use std::sync::Arc;

use stokeslet_geometry::flat::{max_norm, norm, plus, sum_norm};
use stokeslet_integrators::{Fault, OdeWithAdjoint, Step};
use stokeslet_nefem::Reconstruction;

use crate::{BudgetRequest, Measure, OtherGoal, RegularizationIntegrand, Task};

/// Rounding adds up as the root of the number of steps. The start and the goal count as this many more.
const EXTRA_ROUNDINGS: f64 = 4.0;
/// A goal that has a magnitude comes from sums and solves, which lose about this many roundings of it.
const ROUNDINGS_OF_A_SOLVE: f64 = 100.0;

#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub(super) task: &'a Task,
    pub(super) request: &'a BudgetRequest,
    /// What the error is measured in, as the solved equation has it.
    measure: &'a Measure,
    is_against_the_reference: bool,
    /// The equation that the error is measured against, and its measure.
    pub(super) exact_ode: &'a Arc<dyn OdeWithAdjoint>,
    pub(super) exact_measure: &'a Measure,
}

impl<'a> Question<'a> {
    pub(super) fn new(task: &'a Task, request: &'a BudgetRequest, against_reference: bool) -> Self {
        let reference = request.linearized_reference().filter(|_| against_reference);
        Self {
            task,
            request,
            measure: &request.measure,
            is_against_the_reference: reference.is_some(),
            exact_ode: reference.map_or(&request.ode, |reference| &reference.ode),
            exact_measure: reference.map_or(&request.measure, |reference| &reference.measure),
        }
    }

    /// The same question about each of the other goals.
    pub(super) fn of_others(&self) -> impl Iterator<Item = Self> {
        self.request.others.iter().map(|OtherGoal { measure, of_the_reference, .. }| {
            let of_the_reference = of_the_reference.as_ref().filter(|_| self.is_against_the_reference);
            Self { measure, exact_measure: of_the_reference.unwrap_or(measure), ..*self }
        })
    }

    pub(super) fn solved_ode(&self) -> &'a dyn OdeWithAdjoint {
        &*self.request.ode
    }

    pub(super) fn regularization(&self) -> Option<&RegularizationIntegrand> {
        if self.request.split { self.request.regularization.as_ref() } else { None }
    }

    pub(super) fn reconstruct<'s>(&self, step: &'s Step) -> Result<Reconstruction<'s>, Fault> {
        let stepper = &*self.task.ivp.stepper;
        let x = match (self.request.degree, stepper.family().explicit_table()) {
            (None, _) => Reconstruction::new(self.solved_ode(), stepper, step)?,
            (Some(q), Some(table)) => Reconstruction::of_degree(q, table, step),
            (Some(_), None) => {
                return Err(Fault("only an explicit method has a reconstruction of a given degree".into()));
            }
        };
        Ok(x.under(&self.task.ivp.forcing))
    }

    pub(super) fn final_data(&self, x: &[f64], e: &[f64]) -> Vec<f64> {
        self.exact_measure.final_data(self.task.layout, self.task.ivp.end, x, e)
    }

    /// The error if the exact state is `x + e`, with no linearization.
    pub(super) fn error_given(&self, x: &[f64], e: &[f64]) -> f64 {
        let end = self.task.ivp.end;
        let exact_value = self.exact_measure.goal().map(|goal| goal.value(end, &plus(x, 1.0, e)));
        self.measure.error(self.task.layout, end, x, e, exact_value)
    }

    /// The goal's own discretization: what differs even if the state `x` is exact.
    pub(super) fn goal_offset(&self, x: &[f64]) -> f64 {
        self.error_given(x, &vec![0.0; x.len()])
    }

    /// What rounding in these many `steps` does to the goal, whose gradient at the final state `x` is `psi`.
    pub(super) fn rounding(&self, x: &[f64], psi: &[f64], steps: usize) -> f64 {
        let end = self.task.ivp.end;
        let rounded_size = match self.measure.goal() {
            Some(goal) => {
                let of_a_solve = ROUNDINGS_OF_A_SOLVE * goal.magnitude(end, x);
                (sum_norm(psi) * max_norm(x)).max(goal.value(end, x).abs()).max(of_a_solve)
            }
            None => norm(self.task.layout.coordinates(x)),
        };
        f64::EPSILON * rounded_size * (EXTRA_ROUNDINGS + steps as f64).sqrt()
    }
}
