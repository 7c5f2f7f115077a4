//! The kinematics of one rigid body.

use std::ops::Range;

use stokeslet_forces::point::{Vector, add, centroid, cross, get, mix};

#[derive(Clone)]
pub(super) struct Rigid {
    pub(super) dimension: usize,
    /// Among the constrained points.
    pub(super) points: Range<usize>,
    pub(super) force: Vector,
    pub(super) torque: Vector,
}

impl Rigid {
    /// The number of degrees of freedom.
    pub(super) fn freedoms(&self) -> usize {
        3 * (self.dimension - 1)
    }

    /// A linear and an angular vector as the body's degrees of freedom.
    pub(super) fn pack(&self, [linear, angular]: [Vector; 2]) -> Vec<f64> {
        [&linear[..self.dimension], &angular[6 - 2 * self.dimension..]].concat()
    }

    pub(super) fn unpack(&self, xi: &[f64]) -> [Vector; 2] {
        [get(xi, self.dimension, 0), if self.dimension == 3 { get(xi, 3, 1) } else { [0.0, 0.0, xi[2]] }]
    }

    /// Each point, with its vector in `x` less the body's mean.
    pub(super) fn arms<'a>(&self, x: &'a [f64]) -> impl Iterator<Item = (usize, Vector)> + 'a {
        let d = self.dimension;
        let center = centroid(&x[self.points.start * d..self.points.end * d], d);
        self.points.clone().map(move |point| (point, mix(1.0, get(x, d, point), -1.0, center)))
    }

    /// `u += K ξ`.
    pub(super) fn add_motion(&self, x: &[f64], [linear, angular]: [Vector; 2], u: &mut [f64]) {
        self.arms(x).for_each(|(point, arm)| {
            add(u, self.dimension, point, 1.0, mix(1.0, linear, 1.0, cross(angular, arm)))
        });
    }

    /// `Kᵀ f`: the force, and the torque about the centroid.
    pub(super) fn resultant(&self, x: &[f64], f: &[f64]) -> [Vector; 2] {
        self.arms(x).fold([[0.0; 3]; 2], |[force, torque], (point, arm)| {
            let f = get(f, self.dimension, point);
            [mix(1.0, force, 1.0, f), mix(1.0, torque, 1.0, cross(arm, f))]
        })
    }
}
