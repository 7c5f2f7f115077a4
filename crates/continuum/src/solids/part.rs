//! The parts of a level where they stand, alone and in the model's frames.

use std::sync::Arc;

use stokeslet_geometry::{Pose, Screw, Vector};
use stokeslet_integrators::Fault;
use stokeslet_model::Balance;

use super::layer::Layer;

/// A layer, where it stands.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) layer: Arc<Layer>,
    pub(super) pose: Pose,
    /// The numbers of its test points that lie within a tube which is rooted in it.
    pub(super) buried_test_points: Vec<usize>,
}

impl Part {
    pub(super) fn new(layer: Arc<Layer>, pose: Pose) -> Self {
        Self { layer, pose, buried_test_points: Vec::new() }
    }

    pub(super) fn center(&self) -> Vector {
        self.pose.place(self.layer.center)
    }

    /// The load of its unknowns `y`, about its centre.
    pub(super) fn load(&self, y: &[f64]) -> Screw {
        self.layer.load(y).turned(self.pose.rotation)
    }

    /// A motion about its centre, in its layer's coordinates.
    pub(super) fn own(&self, motion: Screw) -> Screw {
        motion.turned(self.pose.rotation.inverse())
    }
}

/// The parts that make up one of the model's frames.
pub(super) struct PartsOfAFrame {
    /// The numbers of the parts.
    pub(super) members: Vec<usize>,
    /// The frame's centroid, which its motion and its load refer to.
    pub(super) center: Vector,
    /// What the parts must together pass on to the fluid.
    pub(super) load: Screw,
    /// Whether it can turn. Otherwise it bears any torque.
    pub(super) can_turn: bool,
}

impl PartsOfAFrame {
    /// The frame's balance, if each of its `parts` were alone in the fluid.
    pub(super) fn balance(&self, parts: &[Part], dimension: usize) -> Result<Balance, Fault> {
        Balance::new(dimension, |unit| {
            if unit >= dimension && !self.can_turn {
                return Screw::unit(unit, dimension);
            }
            let mut load = Screw::default();
            for part in self.members.iter().map(|&member| &parts[member]) {
                let arm = part.center() - self.center;
                let motion = part.own(Screw::unit(unit, dimension).motion_at(arm));
                load = load + part.layer.load_of(motion).turned(part.pose.rotation).load_from(arm);
            }
            load.turning_if(self.can_turn)
        })
    }
}
