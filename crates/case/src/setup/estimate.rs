//! How the error is estimated, and what it is measured against.

use std::sync::Arc;

use stokeslet_continuum::{Cause, Effort, Omission, Reference, Request, System};
use stokeslet_estimators::BudgetRequest;
use stokeslet_estimators::RegularizationIntegrand;
use stokeslet_integrators::{Ivp, Stepper, Tableau};
use stokeslet_model::{Blobs, Model, Objective};
use stokeslet_nefem as nefem;

use super::bodies::LoadedBody;
use super::goal::ChosenGoal;
use super::require::{self, Checked, Under, positive, refuse, require};
use super::time::explicit_table;
use crate::format::{Against, Estimate, Method, Projection};

/// The adjoint must be as accurate as its cubic interpolant.
const LOWEST_ADJOINT_ORDER: usize = 4;
/// The stages give no higher modes accurately.
const HIGHEST_DEGREE: usize = 3;

/// The estimate of the time error that `settings` describe, for a run of these `blobs`.
pub(super) fn request(
    settings: &Estimate,
    goal: &ChosenGoal,
    bodies: &[LoadedBody],
    blobs: &Blobs,
    ivp: &Ivp,
) -> Checked<BudgetRequest> {
    let is_implicit = ivp.stepper.family().is_radau();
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
        regularization: if ivp.end == 0.0 { None } else { regularization(bodies, blobs.model.clone()) },
        verify: settings.verify,
        ..BudgetRequest::new(posed)
    })
}

/// A run that is complete but for its reference.
pub(super) struct Run<'a> {
    pub(super) system: &'a System,
    pub(super) objective: &'a Objective,
    pub(super) ivp: &'a Ivp,
    /// The bytes that it leaves.
    pub(super) memory_left: f64,
    /// Builds the same system with other counts of points.
    pub(super) with_counts: &'a dyn Fn(&[usize]) -> Result<System, String>,
}

/// The reference that `settings` ask for, or why there is none. It is an error if they insist on one that
/// the bodies do not have.
pub(super) fn reference(settings: &Estimate, run: Run) -> Checked<Result<Reference, Omission>> {
    let effort = match (settings.precision, settings.against) {
        (Some(precision), _) => Effort::Precision(positive(precision).under("precision")?),
        (None, Against::Continuum) => Effort::Requested,
        (None, Against::Auto | Against::Discrete) => Effort::Default,
    };
    let Run { system, objective, ivp, memory_left, with_counts } = run;
    let composed = match settings.against {
        Against::Discrete => {
            Err(Omission { reason: "`against` is `Discrete`".into(), cause: Cause::NothingTruer })
        }
        Against::Auto | Against::Continuum => Reference::compose(
            system,
            Request { objective, run: ivp, effort, memory: memory_left, with_counts },
        ),
    };
    let no_levels = match &composed {
        // A case is valid whatever machine it is run on.
        Err(Omission { cause: Cause::Memory, .. }) => None,
        Err(Omission { reason, .. }) if settings.against == Against::Continuum => {
            return refuse(
                format!("there is no continuum estimate here: {reason}"),
                "use `against: Discrete`",
            )
            .under("against");
        }
        Err(Omission { reason, .. }) => Some(reason.clone()),
        Ok(reference) => reference.aim().is_none().then(|| format!("{} have no levels", reference.against())),
    };
    if let (Some(reason), Some(_)) = (no_levels, settings.precision) {
        return refuse(
            format!("there is no reference of solids to refine: {reason}"),
            "leave `precision` out",
        )
        .under("precision");
    }
    Ok(composed)
}

/// The paper's term compares two sums. It says nothing where no velocity comes from the sum, and the singular
/// sum has no counterpart of a velocity that is solved for.
fn regularization(bodies: &[LoadedBody], model: Arc<Model>) -> Option<RegularizationIntegrand> {
    let any_summed = bodies.iter().any(|body| body.role.has_summed_points);
    let any_solved = bodies.iter().any(|body| body.role.has_solved_velocity);
    if !any_summed || any_solved {
        return None;
    }
    Some(Arc::new(move |t, state, rates| {
        model.singular_minus_regularized(t, model.state_within(state), rates)
    }))
}
