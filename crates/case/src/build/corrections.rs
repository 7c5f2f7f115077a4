//! The corrections that have changed how some cases move. A checkpoint from before one holds the wrong motion.

use crate::format::{Case, Goal};
use crate::resolve::{Resolved, named};

/// The number of the latest correction, which a checkpoint stores. They count from 1.
pub const LATEST_CORRECTION: u32 = 1;

/// The number of the latest correction that has changed the motion of this `case`, or 0.
pub(super) fn latest_for(case: &Case, resolved: &Resolved) -> u32 {
    u32::from(a_tracer_chose_epsilon(resolved) || the_goal_closed_a_body(case, resolved))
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
