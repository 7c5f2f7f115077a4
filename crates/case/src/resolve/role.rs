//! What follows from the kind of a body's motion, before its points are known.

use crate::format::{Body, Motion, Movement, Selection, Swimming};

/// What follows from a body's motion for its forces and for the estimate.
#[derive(Clone, Copy)]
pub(crate) struct Role {
    /// Forces may act on it.
    pub(crate) takes_forces: bool,
    /// The body's forces alone decide how it moves and what the fluid feels of it.
    pub(crate) is_free: bool,
    /// Some of its points get their velocity from the sum over all.
    pub(crate) has_summed_points: bool,
    /// The body's velocity as a whole is solved for.
    pub(crate) has_solved_velocity: bool,
    /// The body's motion may take a net force on the fluid.
    pub(crate) may_push: bool,
    /// It has a stroke within a frame.
    pub(crate) swims: bool,
    /// The fluid is within it.
    pub(crate) is_a_container: bool,
}

impl Role {
    /// Whether some of its forces are solved for.
    pub(crate) fn is_solved_for(self) -> bool {
        self.takes_forces && !self.is_free
    }

    /// Whether the fluid sticks to all of its points, so that none of them is free.
    pub(crate) fn moves_as_a_whole(self) -> bool {
        !self.has_summed_points
    }

    pub(super) fn of(motion: &Motion) -> Self {
        let free = Self {
            takes_forces: true,
            is_free: true,
            has_summed_points: true,
            has_solved_velocity: false,
            may_push: false,
            swims: false,
            is_a_container: false,
        };
        let balanced = Self { is_free: false, has_summed_points: false, has_solved_velocity: true, ..free };
        match motion {
            Motion::Free => free,
            Motion::Tracer => Self { takes_forces: false, is_free: false, ..free },
            Motion::Prescribed { points, .. } => {
                Self { is_free: false, has_summed_points: *points != Selection::All, may_push: true, ..free }
            }
            Motion::Rigid { force, .. } => {
                Self { may_push: force.iter().any(|&component| component != 0.0), ..balanced }
            }
            Motion::Loaded(loaded) => {
                Self { may_push: loaded.force.iter().any(|formula| formula.parse() != Ok(0.0)), ..balanced }
            }
            Motion::Swimming(_) => Self { swims: true, ..balanced },
            Motion::Container => {
                Self { has_solved_velocity: false, may_push: true, is_a_container: true, ..balanced }
            }
        }
    }
}

/// The path that a body is given, in the laboratory or in its frame.
pub(super) fn movement(body: &Body) -> &Movement {
    match &body.motion {
        Motion::Prescribed { path, .. } | Motion::Swimming(Swimming { path, .. }) => path,
        Motion::Free | Motion::Tracer | Motion::Container | Motion::Rigid { .. } | Motion::Loaded(_) => {
            &Movement::Fixed
        }
    }
}

/// The name of the body in whose frame this one swims, if it gives one.
pub(super) fn frame_of(body: &Body) -> Option<&str> {
    if let Motion::Swimming(swimming) = &body.motion { swimming.frame.as_deref() } else { None }
}
