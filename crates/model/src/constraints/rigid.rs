//! The kinematics of one rigid body.

use std::ops::Range;

use stokeslet_geometry::{Vector, Vectors, VectorsMut};

/// A velocity with an angular velocity, or a force with a torque.
#[derive(Clone, Copy, Default)]
pub(super) struct Screw {
    pub(super) linear: Vector,
    pub(super) angular: Vector,
}

impl Screw {
    /// How many numbers one has in this dimension.
    pub(super) fn size(dimension: usize) -> usize {
        dimension + Vector::axial_count(dimension)
    }

    pub(super) fn components(self, dimension: usize) -> Vec<f64> {
        [self.linear.components(dimension), self.angular.axial_components(dimension)].concat()
    }

    pub(super) fn from_components(components: &[f64], dimension: usize) -> Self {
        let (linear, angular) = components.split_at(dimension);
        Self { linear: Vector::from_components(linear), angular: Vector::from_axial_components(angular) }
    }

    pub(super) fn angular_part(self) -> Self {
        Self { linear: Vector::ZERO, ..self }
    }
}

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
        let center = x.part(self.points.clone()).mean();
        self.points.clone().map(move |point| (point, x.at(point) - center))
    }

    /// `u += K ξ`.
    pub(super) fn add_motion(&self, x: Vectors, xi: Screw, u: &mut [f64]) {
        let mut u = VectorsMut::new(u, x.dimension());
        for (point, arm) in self.arms(x) {
            u.add(point, xi.linear + xi.angular.cross(arm));
        }
    }

    /// `Kᵀ f`: the force, and the torque about the centroid.
    pub(super) fn resultant(&self, x: Vectors, f: &[f64]) -> Screw {
        let f = Vectors::new(f, x.dimension());
        let mut sum = Screw::default();
        for (point, arm) in self.arms(x) {
            sum.linear += f.at(point);
            sum.angular += arm.cross(f.at(point));
        }
        sum
    }
}
