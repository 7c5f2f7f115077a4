//! Points that share one rigid motion: a rigid body, or all bodies of a swimmer.

use std::f64::consts::PI;
use std::ops::Range;

use stokeslet_geometry::flat::dot;
use stokeslet_geometry::{Screw, Vector, Vectors, VectorsMut};
use stokeslet_kernels::Stokeslets;

use super::constraint::GivenLoad;
use crate::SpinDrag;

/// A frame's methods take the positions `x` of all held points.
#[derive(Clone)]
pub struct Frame {
    /// The frame's points, among the held ones.
    pub points: Range<usize>,
    /// Whether it can turn. Otherwise its spin is zero, whatever the torque.
    pub can_turn: bool,
    /// The given force and torque.
    pub(super) load: GivenLoad,
    /// The given force and torque act at the centroid of this many of its first points.
    pub(super) loaded: usize,
    /// For particles on one line, the torque that a unit of spin about its axis takes, over `Σ r²`. Otherwise zero.
    pub(super) axial_resistance: f64,
    /// Its lines, numbered among the held points.
    pub(super) tubes: Vec<SpinDrag>,
}

impl Frame {
    /// The `axial_resistance` of the points `x`. Blobs on one line do not resist a spin about it, so
    /// particles in a row get the resistance `4πμa²L` of a cylinder through them.
    pub(super) fn of_a_rod(kernel: &Stokeslets, x: Vectors) -> f64 {
        let of_the_cylinder = 4.0 * PI * kernel.viscosity() * kernel.radius_of_a_line().powi(2) * x.extent();
        of_the_cylinder / x.arms().map(Vector::length_squared).sum::<f64>()
    }

    /// The torque of the given force about the centroid, if its points are at `x`. It is linear in those.
    pub(super) fn torque_of_the_force(&self, t: f64, x: Vectors) -> Vector {
        (self.where_loaded(x) - self.centroid(x)).cross((self.load)(t).linear)
    }

    /// The centroid of its points, which its motion and its load refer to.
    pub fn centroid(&self, x: Vectors) -> Vector {
        x.part(self.points.clone()).mean()
    }

    /// The centroid of the points that bear the given load.
    pub fn where_loaded(&self, x: Vectors) -> Vector {
        x.part(self.points.clone()).part(0..self.loaded).mean()
    }

    /// L: the given force and torque about the centroid, if they act at this `place`.
    pub fn given_load(&self, t: f64, x: Vectors, place: Vector) -> Screw {
        (self.load)(t).load_from(place - self.centroid(x))
    }

    /// `C ξ`: the load that a `motion` takes beyond what the points' forces show.
    pub(super) fn own_load(&self, x: Vectors, motion: Screw) -> Screw {
        let of_tubes: Vector = self.tubes.iter().map(|tube| tube.torque_of_a_spin(x, motion.angular)).sum();
        Screw { linear: Vector::ZERO, angular: self.axial_torque(x, x, motion.angular) + of_tubes }
    }

    /// The load that its tubes take while it is at rest: by their twirls, and in the background flow.
    pub(super) fn load_at_rest(&self, t: f64, x: Vectors) -> Screw {
        Screw {
            linear: Vector::ZERO,
            angular: self.tubes.iter().map(|tube| tube.couple(t, x, Vector::ZERO).torque).sum(),
        }
    }

    /// Adds the gradient in the points of its tubes' torque `along` a vector, at this `spin`.
    pub(super) fn add_gradient_of_the_tubes(
        &self,
        t: f64,
        x: Vectors,
        spin: Vector,
        along: Vector,
        by_x: &mut [f64],
    ) {
        for tube in &self.tubes {
            tube.add_gradient_of_the_torque(t, x, spin, along, &mut VectorsMut::new(by_x, x.dimension()));
        }
    }

    /// The change of that torque when the points move by `v`.
    pub(super) fn change_of_the_tubes(&self, t: f64, x: Vectors, spin: Vector, v: &[f64]) -> Vector {
        if self.tubes.is_empty() {
            return Vector::ZERO;
        }
        Vector::from_fn(|axis| {
            let mut gradient = vec![0.0; v.len()];
            self.add_gradient_of_the_tubes(t, x, spin, Vector::unit(axis), &mut gradient);
            dot(&gradient, v)
        })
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
