//! The kinematics of one rigid body.

use std::f64::consts::PI;
use std::ops::Range;

use stokeslet_geometry::{Screw, Vector, Vectors, VectorsMut};
use stokeslet_kernels::Stokeslets;

#[derive(Clone)]
pub(super) struct Rigid {
    /// Its points, among the constrained ones.
    pub(super) points: Range<usize>,
    /// The given force and torque.
    pub(super) load: Screw,
    /// For a straight rod, the torque that a unit of spin about its axis takes, over `Σ r²`. Otherwise zero.
    pub(super) axial_resistance: f64,
}

impl Rigid {
    /// A body whose `points` start among `x`. Blobs on one line do not resist a spin about it, so a straight rod gets the
    /// resistance `4πμa²L` of the cylinder that it stands for.
    pub(super) fn new(kernel: &Stokeslets, x: Vectors, points: Range<usize>, load: Screw) -> Self {
        let own = x.part(points.clone());
        let mut axial_resistance = 0.0;
        if !own.show_every_turn() {
            let of_the_cylinder =
                4.0 * PI * kernel.viscosity() * kernel.radius_of_a_line().powi(2) * own.extent();
            axial_resistance = of_the_cylinder / own.arms().map(Vector::length_squared).sum::<f64>();
        }
        Self { points, load, axial_resistance }
    }

    /// `c Σ a (b·Ω)` over the arms in `a` and `b`. With both the body's own, that is `C Ω`.
    pub(super) fn axial_torque(&self, a: Vectors, b: Vectors, spin: Vector) -> Vector {
        if self.axial_resistance == 0.0 {
            return Vector::ZERO;
        }
        let terms = self.arms(a).zip(self.arms(b)).map(|((_, a), (_, b))| a * b.dot(spin));
        terms.sum::<Vector>() * self.axial_resistance
    }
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
