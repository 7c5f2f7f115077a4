//! The rigid motion with which some parts together meet a given load.

use std::sync::Arc;

use faer::Mat;
use stokeslet_geometry::{Pose, Screw, Vector};
use stokeslet_integrators::{DenseFactors, Factors};

use super::layer::Layer;

/// A layer, where it stands.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) layer: Arc<Layer>,
    pub(super) pose: Pose,
}

impl Part {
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

/// Parts that share one rigid motion beyond their given velocities.
pub(super) struct Frame {
    /// Their numbers.
    pub(super) members: Vec<usize>,
    /// What its motion and its load refer to.
    pub(super) center: Vector,
    /// What they must together pass on to the fluid.
    pub(super) load: Screw,
    /// For a straight rod, its axis times the root of its resistance about that. Otherwise zero.
    pub(super) axis: Vector,
}

/// A frame, with the factors of its resistance scaled to a unit diagonal.
pub(super) struct Balance<'a> {
    pub(super) frame: &'a Frame,
    factors: DenseFactors,
    scales: Vec<f64>,
    dimension: usize,
}

impl<'a> Balance<'a> {
    pub(super) fn new(frame: &'a Frame, parts: &[Part], dimension: usize) -> Self {
        let mut columns = Vec::new();
        for place in 0..Screw::size(dimension) {
            let motion = Screw::unit(place, dimension);
            let mut load =
                Screw { linear: Vector::ZERO, angular: frame.axis * frame.axis.dot(motion.angular) };
            for part in frame.members.iter().map(|&member| &parts[member]) {
                let arm = part.center() - frame.center;
                load = load
                    + part
                        .layer
                        .load_of(part.own(motion.motion_at(arm)))
                        .turned(part.pose.rotation)
                        .load_from(arm);
            }
            columns.push(load.components(dimension));
        }
        let scales: Vec<_> = (0..columns.len()).map(|i| columns[i][i].abs().sqrt().recip()).collect();
        let scaled = Mat::from_fn(scales.len(), scales.len(), |i, j| scales[i] * columns[j][i] * scales[j]);
        Self { frame, factors: DenseFactors::new(&scaled), scales, dimension }
    }

    /// The frame's motion that adds this `load`.
    pub(super) fn motion_for(&self, load: Screw) -> Screw {
        let scale = |v: Vec<f64>| -> Vec<f64> {
            v.iter().zip(&self.scales).map(|(entry, scale)| entry * scale).collect()
        };
        Screw::from_components(
            &scale(self.factors.solve(&scale(load.components(self.dimension)))),
            self.dimension,
        )
    }
}
