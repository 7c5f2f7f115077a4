//! The effect of one number on the goal, found along with the shares of the error. It is good to two digits or so, and
//! takes no solve of its own.

use stokeslet_geometry::flat::{dot, minus};
use stokeslet_integrators::{Fault, Ode};

use crate::{Budget, BudgetRequest, Task};

/// Starts with what the neighbour of a `request` does to the goal at the final state `x`, if it has one.
pub(super) fn begin(task: &Task, request: &BudgetRequest, x: &[f64], budget: &mut Budget) {
    let (Some(neighbour), Some(goal)) = (&request.neighbour, request.measure.goal()) else { return };
    let change = neighbour.goal.value(task.ivp.end, x) - goal.value(task.ivp.end, x);
    budget.of_the_neighbour = Some(neighbour.magnification * change);
}

/// Adds the weighted change of `F` that `of_a_step` finds with the neighbour's `F`. A neighbour that fails is no reason to
/// give up the estimate.
pub(super) fn add_a_step(
    request: &BudgetRequest,
    budget: &mut Budget,
    of_a_step: impl FnOnce(&dyn Ode) -> Result<f64, Fault>,
) {
    if let (Some(neighbour), Some(so_far)) = (&request.neighbour, budget.of_the_neighbour) {
        budget.of_the_neighbour =
            of_a_step(&*neighbour.ode).ok().map(|change| so_far + neighbour.magnification * change);
    }
}

/// Adds the change of the start, where the adjoint is `z`.
pub(super) fn add_the_start(task: &Task, request: &BudgetRequest, z: &[f64], budget: &mut Budget) {
    if let (Some(neighbour), Some(so_far)) = (&request.neighbour, &mut budget.of_the_neighbour) {
        *so_far += neighbour.magnification * dot(z, &minus(&neighbour.start, &task.ivp.start));
    }
}
