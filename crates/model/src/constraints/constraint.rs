//! What a case asks of the points that it holds.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_forces::Schedule;
use stokeslet_geometry::{Screw, Vector};

use super::swimming::Swimming;

/// A force and a torque at each time.
pub type GivenLoad = Arc<dyn Fn(f64) -> Screw + Send + Sync>;

/// Points whose motion does not follow from their forces alone.
pub enum Constraint {
    /// Points that move as told.
    Prescribed {
        /// The points' numbers among all points.
        points: Vec<usize>,
        /// The velocity of each of them.
        velocity: Schedule<Vector>,
    },
    /// Points that move as one body. They must not all coincide.
    Rigid {
        /// The points' numbers among all points.
        points: Range<usize>,
        /// The force at the body's centroid, and the torque on it.
        load: GivenLoad,
        /// Whether it can turn. A line that closes through the period cannot, and bears any torque.
        can_turn: bool,
    },
    /// Bodies that share a frame, which moves so that together they balance their forces.
    Swimming {
        /// The points of each body. The first body bears the load.
        bodies: Vec<Range<usize>>,
        /// The force at that body's centroid, and the torque on it.
        load: GivenLoad,
        /// Whether it can turn. A line that closes through the period cannot, and bears any torque.
        can_turn: bool,
        /// What the points do within the frame.
        swimming: Swimming,
    },
}

impl Constraint {
    /// The points that it holds.
    pub fn points(&self) -> Vec<usize> {
        match self {
            Self::Prescribed { points, .. } => points.clone(),
            Self::Rigid { points, .. } => points.clone().collect(),
            Self::Swimming { bodies, .. } => bodies.iter().cloned().flatten().collect(),
        }
    }

    /// How many points each of its bodies has.
    pub(super) fn sizes_of_bodies(&self) -> Vec<usize> {
        match self {
            Self::Prescribed { points, .. } => vec![points.len()],
            Self::Rigid { points, .. } => vec![points.len()],
            Self::Swimming { bodies, .. } => bodies.iter().map(Range::len).collect(),
        }
    }
}
