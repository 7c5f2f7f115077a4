//! The corrections that have changed some cases' results. A checkpoint from before one holds wrong numbers.

use stokeslet_continuum::Reference;
use stokeslet_geometry::Vectors;
use stokeslet_integrators::Trajectory;

use super::Setup;
use crate::format::{Case, Goal};
use crate::resolve::{Resolved, named};

/// No goal or tracer changes the motion, and the flow of smooth membranes is not read from blobs.
const OF_GOALS_AND_MEMBRANES: u32 = 1;
/// Lines are measured against tubes and sheets, and resist a spin about themselves.
const OF_LINES: u32 = 2;
/// Filaments in 3D resist twisting, and their rest curvature turns with them.
const OF_TWIST: u32 = 3;
/// Short `Tube`s and motor-driven flagella have other levels, which must not be mixed with their earlier ones.
const OF_THE_LEVELS_OF_TUBES: u32 = 4;
/// The number of the latest correction, which a checkpoint stores. They count from 1.
pub const LATEST_CORRECTION: u32 = OF_THE_LEVELS_OF_TUBES;
/// A tube's torque below this share of its forces' moments is rounding, as it is in a planar beat.
const NO_COUPLE: f64 = 1e-9;

/// The numbers of the latest corrections that have changed a case; absent where none has.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Corrections {
    of_the_motion: Option<u32>,
    of_the_estimate: Option<u32>,
}

impl Corrections {
    /// Those of a `case` that has this `setup`.
    pub(super) fn of(case: &Case, resolved: &Resolved, setup: &Setup) -> Self {
        let has_moved_otherwise = a_tracer_chose_epsilon(resolved) || the_goal_closed_a_body(case, resolved);
        let reference = setup.reference.as_ref().ok();
        let of_the_estimate = if reference.is_some_and(Reference::has_slender_bodies) {
            Some(OF_THE_LEVELS_OF_TUBES)
        } else if reference.is_some() && resolved.bodies.iter().any(|body| body.twist.is_some()) {
            Some(OF_TWIST)
        } else if reference.is_some_and(|reference| reference.aim().is_none() && reference.reads_the_flow()) {
            Some(OF_GOALS_AND_MEMBRANES)
        } else {
            None
        };
        let of_the_motion = if setup.model.rods().is_empty() {
            has_moved_otherwise.then_some(OF_GOALS_AND_MEMBRANES)
        } else {
            Some(OF_TWIST)
        };
        Self { of_the_motion, of_the_estimate }
    }
}

impl Setup {
    /// Whether a run that had the corrections up to this `number`, and has this `solution`, has
    /// moved otherwise than it would now.
    pub fn outdates_the_motion(&self, number: u32, solution: &Trajectory) -> bool {
        let mut frames = self.model.held().frames_of_tubes().iter();
        // The state also holds a time average, which may be that of a torque.
        let spins_matter = frames.any(Option::is_some) || self.average_unit().is_some();
        self.corrections.of_the_motion > Some(number)
            || (number < OF_LINES && spins_matter && self.has_a_couple(solution))
    }

    /// Whether such a run has another estimate than it would now.
    pub fn outdates_the_estimate(&self, number: u32, solution: &Trajectory) -> bool {
        self.corrections.of_the_estimate > Some(number) || (number < OF_LINES && self.has_a_couple(solution))
    }

    /// Whether some tube resists a spin about itself at the start, or where a `solution` has got to.
    fn has_a_couple(&self, solution: &Trajectory) -> bool {
        let model = &self.model;
        let has_one_at = |t: f64, state: &[f64]| {
            let Ok(snapshot) = model.snapshot(t, state) else { return true };
            let forces: f64 =
                Vectors::new(&snapshot.forces, self.dimension()).iter().map(|force| force.length()).sum();
            let negligible = NO_COUPLE * forces * self.task.ivp.scale;
            snapshot.couples.iter().any(|(_, couple)| couple.torque.length() > negligible)
        };
        !model.tubes().is_empty()
            && (has_one_at(0.0, model.start())
                || has_one_at(solution.time(), model.state_within(solution.last())))
    }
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
