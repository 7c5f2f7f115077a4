//! How the time error is estimated.

use std::sync::Arc;

use stokeslet_estimators::{BudgetRequest, RegularizationIntegrand};
use stokeslet_integrators::{Stepper, Tableau};
use stokeslet_model::{Blobs, Model};
use stokeslet_nefem as nefem;

use super::goal::ChosenGoal;
use crate::format::{Estimate, Goal, Method, Projection};
use crate::require::{self, Checked, Under, require};
use crate::resolve::time::explicit_table;
use crate::resolve::{Resolved, Sampled};

/// The adjoint must be as accurate as its cubic interpolant.
const LOWEST_ADJOINT_ORDER: usize = 4;
/// The stages give no higher modes accurately.
const HIGHEST_DEGREE: usize = 3;

/// The estimate of the time error that `settings` describe, for a run of these `blobs`.
pub(super) fn request(
    settings: &Estimate,
    goal: &ChosenGoal,
    case: &Resolved,
    blobs: &Blobs,
) -> Checked<BudgetRequest> {
    let is_implicit = case.time.stepper.family().is_radau();
    // An implicit method has the adjoint of its own steps.
    let adjoint_method = if is_implicit && settings.adjoint == Method::Implicit {
        Tableau::rk4()
    } else {
        explicit_table(&settings.adjoint).under("adjoint")?
    };
    let cause = format!("the adjoint needs a method of order {LOWEST_ADJOINT_ORDER} or more");
    require(adjoint_method.order() >= LOWEST_ADJOINT_ORDER, cause, "use `Rk4` or `Rk6`").under("adjoint")?;
    if let Some(degree) = settings.degree {
        require(
            !is_implicit,
            "only an explicit method has a reconstruction of a given degree",
            "leave it out",
        )
        .under("degree")?;
        require::count(degree, 1, HIGHEST_DEGREE).under("degree")?;
    }
    let posed = goal.objective.posed(blobs.model.clone(), Arc::new(blobs.clone()));
    Ok(BudgetRequest {
        sensitivity: goal.sensitivity,
        adjoint_method,
        split: settings.split,
        projection: match settings.projection {
            Projection::Shifted => nefem::Projection::Shifted,
            Projection::Linear => nefem::Projection::Linear,
        },
        degree: settings.degree,
        regularization: if case.time.is_instant() {
            None
        } else {
            regularization(&case.sampled, blobs.model.clone())
        },
        // Near a good fit a misfit is far from linear in the error, and only the check tells how far.
        verify: settings.verify.or(matches!(settings.goal, Goal::Misfit(_)).then_some(true)),
        ..BudgetRequest::new(posed)
    })
}

/// The paper's term compares two sums. It says nothing where no velocity comes from the sum, and the singular
/// sum has no counterpart of a velocity that is solved for.
fn regularization(bodies: &[Sampled], model: Arc<Model>) -> Option<RegularizationIntegrand> {
    let any_summed = bodies.iter().any(|body| body.role.has_summed_points);
    let any_solved = bodies.iter().any(|body| body.role.has_solved_velocity);
    if !any_summed || any_solved {
        return None;
    }
    Some(Arc::new(move |t, state, rates| {
        model.singular_minus_regularized(t, model.state_within(state), rates)
    }))
}
