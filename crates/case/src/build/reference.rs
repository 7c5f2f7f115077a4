//! What the spatial error is measured against.

use std::sync::Arc;

use stokeslet_continuum::{Cause, Effort, Omission, Reference, Request, System, WithCounts};
use stokeslet_input::limits;
use stokeslet_integrators::Ivp;
use stokeslet_model::Objective;

use super::goal::ChosenGoal;
use super::model;
use crate::Resources;
use crate::format::{Against, Estimate};
use crate::require::{Checked, Under, positive, refuse};
use crate::resolve::Resolved;

/// A run that is complete but for its reference.
pub(super) struct Run<'a> {
    pub(super) case: &'a Arc<Resolved>,
    pub(super) resources: &'a Resources,
    pub(super) system: &'a System,
    pub(super) goal: &'a Arc<ChosenGoal>,
    pub(super) others: &'a [Objective],
    pub(super) ivp: &'a Ivp,
    /// The number of its steps, or a guess at it.
    pub(super) steps: usize,
    /// The bytes that it leaves.
    pub(super) memory_left: f64,
}

/// The system of a `case` with these `counts` of points on its lines and surfaces.
fn with_counts(
    case: &Resolved,
    goal: &ChosenGoal,
    resources: &Resources,
    counts: &[usize],
) -> Checked<System> {
    let (mut system, mut forcing) = model::system(&case.with_counts(counts)?, resources)?;
    goal.add_forcing(&mut forcing, &system.blobs());
    system.forcing = forcing.scan(system.model.layout(), case.time.end);
    Ok(system)
}

/// The reference that `settings` ask for, or why there is none. It is an error if they insist on one that
/// the bodies do not have.
pub(super) fn compose(settings: &Estimate, run: Run) -> Checked<Result<Reference, Omission>> {
    let effort = match (settings.precision, settings.against) {
        (Some(precision), _) => Effort::Precision(positive(precision).under("precision")?),
        (None, Against::Continuum) => Effort::Requested,
        (None, Against::Auto | Against::Discrete) => Effort::Default,
    };
    let (case, goal, resources) = (run.case.clone(), run.goal.clone(), run.resources.clone());
    let with_counts: &WithCounts = &(Arc::new(move |counts: &[usize]| {
        let failed =
            |error| format!("the case does not hold with its lines or surfaces at another spacing: {error}");
        with_counts(&case, &goal, &resources, counts).map_err(failed)
    }) as WithCounts);
    let request = Request {
        objective: &run.goal.objective,
        others: run.others,
        run: run.ivp,
        steps: run.steps,
        effort,
        memory: run.memory_left,
        most_points: limits::POINTS,
        with_counts,
    };
    let composed = match settings.against {
        Against::Discrete => {
            Err(Omission { reason: "`against` is `Discrete`".into(), cause: Cause::NothingTruer })
        }
        Against::Auto | Against::Continuum => Reference::compose(run.system, request),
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
            format!("there is no reference of solids, lines or surfaces to refine: {reason}"),
            "leave `precision` out",
        )
        .under("precision");
    }
    Ok(composed)
}
