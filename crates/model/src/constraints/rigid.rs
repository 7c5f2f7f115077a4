//! The kinematics of one rigid body.

use std::ops::Range;

use stokeslet_geometry::{Screw, Vector, Vectors, VectorsMut};

#[derive(Clone)]
pub(super) struct Rigid {
    /// Its points, among the constrained ones.
    pub(super) points: Range<usize>,
    /// The given force and torque.
    pub(super) load: Screw,
}

impl Rigid {
    /// Each point, with its vector in `x` less the body's mean.
    pub(super) fn arms<'a>(&self, x: Vectors<'a>) -> impl Iterator<Item = (usize, Vector)> + 'a {
        self.points.clone().zip(x.part(self.points.clone()).arms())
    }

    /// `u += K ξ`.
    pub(super) fn add_motion(&self, x: Vectors, xi: Screw, u: &mut [f64]) {
        let mut u = VectorsMut::new(u, x.dimension());
        for (point, arm) in self.arms(x) {
            u.add(point, xi.velocity_at(arm));
        }
    }

    /// `Kᵀ f`: the force, and the torque about the centroid.
    pub(super) fn resultant(&self, x: Vectors, f: &[f64]) -> Screw {
        let own = x.part(self.points.clone());
        Screw::resultant(own, Vectors::new(f, x.dimension()).part(self.points.clone()), own.mean())
    }
}
