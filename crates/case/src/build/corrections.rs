//! The corrections that have changed some cases' results. A checkpoint from before one holds wrong numbers.

use crate::format::{Case, Goal};
use crate::resolve::{Resolved, named};
use stokeslet_continuum::Reference;

/// The number of the latest correction, which a checkpoint stores. They count from 1.
pub const LATEST_CORRECTION: u32 = 2;

/// The numbers of the latest corrections that have changed a case, or 0 where none has.
#[derive(Clone, Copy, Debug, Default)]
pub struct Corrections {
    /// An older checkpoint is of no use.
    pub of_the_motion: u32,
    /// Only the motion in an older checkpoint is of use.
    pub of_the_estimate: u32,
}

/// The corrections of a `case` that has this `reference`, if any.
pub(super) fn latest_for(case: &Case, resolved: &Resolved, reference: Option<&Reference>) -> Corrections {
    Corrections {
        of_the_motion: u32::from(a_tracer_chose_epsilon(resolved) || the_goal_closed_a_body(case, resolved)),
        of_the_estimate: reference.map_or(0, latest_of_the_estimate),
    }
}

/// Before correction 2, a line that moves as a whole was measured against blobs. Before correction 1, the flow
/// of smooth membranes was read from blobs on them.
fn latest_of_the_estimate(reference: &Reference) -> u32 {
    if reference.has_tubes_or_sheets() {
        return 2;
    }
    u32::from(reference.aim().is_none() && reference.reads_the_flow())
}

/// Before correction 1, the shape of a tracer counted in a chosen ε.
fn a_tracer_chose_epsilon(case: &Resolved) -> bool {
    case.fluid.has_chosen_epsilon
        && case.sampled.iter().any(|body| body.exerts_force)
        && case.sampled.iter().any(|body| !body.exerts_force && body.positions.has_a_shape())
}

/// Before correction 1, the goal `Area` made its body a closed curve. That dropped a repeated last point, and
/// changed the s of the body's formulas.
fn the_goal_closed_a_body(case: &Case, resolved: &Resolved) -> bool {
    let Some(Goal::Area { body: name }) = case.estimate.as_ref().map(|estimate| &estimate.goal) else {
        return false;
    };
    let Ok((number, body)) = named(&resolved.sampled, name) else { return false };
    !body.has_a_topology()
        && (body.positions.repeats_its_first_point() || resolved.may_read_the_numbering(number))
}
