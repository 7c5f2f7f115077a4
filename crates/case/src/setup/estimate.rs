//! What the error is measured against, and how it is estimated.

use std::sync::Arc;

use stokeslet_continuum::{Continuum, Membrane};
use stokeslet_estimators::{
    Averaged, BudgetRequest, LinearizedReference, Reference, RegularizationIntegrand, Task,
};
use stokeslet_integrators::Stepper;
use stokeslet_model::Model;
use stokeslet_nefem as nefem;

use super::bodies::LoadedBody;
use super::drivers::Drivers;
use super::goal::{ChosenGoal, GoalSetup, Goals};
use super::require::{self, Checked, Under, refuse, require};
use super::time::explicit_table;
use crate::format::{Against, Boundary, Case, Estimate, Force, Projection, Weights};

/// The adjoint must be as accurate as its cubic interpolant.
const LOWEST_ADJOINT_ORDER: usize = 4;
/// The stages give no higher modes accurately.
const HIGHEST_DEGREE: usize = 3;

/// The continuum problem, if the error is to be measured against it.
pub(super) fn continuum(
    case: &Case,
    settings: &Estimate,
    bodies: &[LoadedBody],
    model: &Model,
) -> Checked<Option<Continuum>> {
    match (settings.against, membranes(case, bodies)) {
        (Against::Auto | Against::Continuum, Ok(membranes)) => Ok(Some(Continuum::new(model, membranes))),
        (Against::Continuum, Err(reason)) => {
            refuse(format!("there is no continuum estimate here: {reason}"), "use `against: Discrete`")
        }
        (Against::Auto, Err(_)) | (Against::Discrete, _) => Ok(None),
    }
}

/// The bodies as smooth membranes, or why they are not.
fn membranes(case: &Case, bodies: &[LoadedBody]) -> Result<Vec<Membrane>, String> {
    if bodies[0].dimension() != 2 || case.fluid.boundary != Boundary::None || !case.interactions.is_empty() {
        return Err("it is for 2D free space with no interactions".into());
    }
    let mut membranes = Vec::new();
    for body in bodies {
        if body.role.is_free
            && let [Force::Membrane { stiffness, rest_length }] = body.given.forces[..]
            && let Weights::Uniform(weight) = body.given.weights
        {
            membranes.push(Membrane::new(body.range.clone(), weight * stiffness, rest_length));
        } else {
            return Err(format!(
                "`{}` is not a free body with uniform weights and a `Membrane` as its only force",
                body.name()
            ));
        }
    }
    Ok(membranes)
}

/// Asks `task` for the estimate that `settings` describe. A time average is held in `average_unit`, or else in
/// the unit that makes it a length.
pub(super) fn request(
    task: &mut Task,
    drivers: &mut Drivers,
    settings: &Estimate,
    goals: Goals,
    average_unit: Option<f64>,
) -> Checked<GoalSetup> {
    let Goals { bodies, model, continuum } = goals;
    let adjoint_method = explicit_table(&settings.adjoint).under("adjoint")?;
    let cause = format!("the adjoint needs a method of order {LOWEST_ADJOINT_ORDER} or more");
    require(adjoint_method.order() >= LOWEST_ADJOINT_ORDER, cause, "use `Rk4` or `Rk6`").under("adjoint")?;
    if let Some(degree) = settings.degree {
        require::count(degree, 1, HIGHEST_DEGREE).under("degree")?;
    }
    let goal = goals.choose(&settings.goal).under("goal")?;

    let end = task.ivp.end;
    let sensitivity = goal.sensitivity(&task.ivp, model.kernel().epsilon());
    let unit = average_unit.unwrap_or(sensitivity);
    goal.add_drivers(drivers, end, unit);
    let (ode, measure) = goal.posed(model.clone(), end, unit, |quantity| &quantity.of_points);
    task.ivp.ode = ode;
    if let ChosenGoal::Average(_) = goal {
        task.ivp.start = Averaged::start(model.start().to_vec());
    }
    let mut reference = None;
    if let Some(continuum) = continuum {
        let (ode, measure) =
            goal.posed(Arc::new(continuum.clone()), end, unit, |quantity| &quantity.of_curves);
        reference = Some(Reference::Linearized(LinearizedReference { ode, measure }));
    }
    task.request = Some(BudgetRequest {
        measure,
        sensitivity,
        adjoint_method,
        split: settings.split,
        projection: match settings.projection {
            Projection::Shifted => nefem::Projection::Shifted,
            Projection::Linear => nefem::Projection::Linear,
        },
        degree: settings.degree,
        reference,
        regularization: regularization(bodies, model.clone()),
        verify: settings.verify,
    });
    Ok(GoalSetup::new(goal, unit))
}

/// The paper's term compares two sums. It says nothing where no velocity comes from the sum, and the singular
/// sum has no counterpart of a velocity that is solved for.
fn regularization(bodies: &[LoadedBody], model: Arc<Model>) -> Option<RegularizationIntegrand> {
    let any_summed = bodies.iter().any(|body| body.role.has_summed_points);
    let any_solved = bodies.iter().any(|body| body.role.has_solved_velocity);
    if !any_summed || any_solved {
        return None;
    }
    Some(Arc::new(move |t, state| model.singular_minus_regularized(t, model.state_within(state))))
}
