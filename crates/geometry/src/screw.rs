//! Rigid motions, and forces with their torques.

use std::ops::{Add, Sub};

use crate::{Rotation, Vector, Vectors};

/// A velocity with an angular velocity, or a force with a torque.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Screw {
    /// The velocity or the force.
    pub linear: Vector,
    /// The angular velocity or the torque.
    pub angular: Vector,
}

impl Screw {
    /// How many components a screw has in this dimension.
    pub fn size(dimension: usize) -> usize {
        dimension + Vector::axial_count(dimension)
    }

    /// The screw's components in this dimension, the linear ones first.
    pub fn components(self, dimension: usize) -> Vec<f64> {
        [self.linear.components(dimension), self.angular.axial_components(dimension)].concat()
    }

    /// The inverse of [`Self::components`].
    pub fn from_components(components: &[f64], dimension: usize) -> Self {
        let (linear, angular) = components.split_at(dimension);
        Self { linear: Vector::from_components(linear), angular: Vector::from_axial_components(angular) }
    }

    /// The one whose component at this `place` is 1, and whose others are 0.
    pub fn unit(place: usize, dimension: usize) -> Self {
        let components: Vec<_> = (0..Self::size(dimension)).map(|other| f64::from(other == place)).collect();
        Self::from_components(&components, dimension)
    }

    /// This screw with no linear part.
    pub fn angular_part(self) -> Self {
        Self { linear: Vector::ZERO, ..self }
    }

    /// This screw, with its angular part only if what it belongs to `can_turn`.
    pub fn turning_if(self, can_turn: bool) -> Self {
        if can_turn { self } else { Self { angular: Vector::ZERO, ..self } }
    }

    /// Both parts, turned.
    pub fn turned(self, rotation: Rotation) -> Self {
        Self { linear: rotation.turn(self.linear), angular: rotation.turn(self.angular) }
    }

    /// The velocity that a motion has at the end of `arm`.
    #[inline]
    pub fn velocity_at(self, arm: Vector) -> Vector {
        self.linear + self.angular.cross(arm)
    }

    /// This motion, referred to the end of `arm`.
    pub fn motion_at(self, arm: Vector) -> Self {
        Self { linear: self.velocity_at(arm), ..self }
    }

    /// A load about the end of `arm`, as one about its start.
    pub fn load_from(self, arm: Vector) -> Self {
        Self { angular: self.angular + arm.cross(self.linear), ..self }
    }

    /// The power of a load on a motion.
    pub fn dot(self, other: Self) -> f64 {
        self.linear.dot(other.linear) + self.angular.dot(other.angular)
    }

    /// The sum of the forces `f` on the points `x`, and their torque about `center`.
    pub fn resultant(x: Vectors, f: Vectors, center: Vector) -> Self {
        let mut sum = Self::default();
        for (point, force) in x.iter().zip(f.iter()) {
            sum.linear += force;
            sum.angular += (point - center).cross(force);
        }
        sum
    }

    /// The rigid motion about the mean of the points `x` that is nearest to their velocities `u`. If the
    /// points lie on one line, it has no spin about that.
    pub fn nearest_motion(x: Vectors, u: Vectors) -> Self {
        let moment = Self::resultant(x, u, x.mean()).angular;
        Self { linear: u.mean(), angular: Inertia::of(x).spin(moment) }
    }
}

impl Add for Screw {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { linear: self.linear + other.linear, angular: self.angular + other.angular }
    }
}

impl Sub for Screw {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { linear: self.linear - other.linear, angular: self.angular - other.angular }
    }
}

/// `I = Σ (r² - r rᵀ)` over the arms r of some points.
pub struct Inertia {
    /// The rows of I over `size`, so that their triple product cannot overflow.
    rows: [Vector; 3],
    /// `Σ r²`.
    size: f64,
    /// Whether every spin that the points show is across all their arms, so that I is just `size` for it.
    is_scalar: bool,
}

impl Inertia {
    /// The inertia of the points `x` about their mean.
    pub fn of(x: Vectors) -> Self {
        let size: f64 = x.arms().map(Vector::length_squared).sum();
        let mut rows = [0, 1, 2].map(Vector::unit);
        for arm in x.arms() {
            for axis in 0..3 {
                rows[axis] -= arm * (arm[axis] / size);
            }
        }
        Self { rows, size, is_scalar: x.dimension() == 2 || !x.show_every_turn() }
    }

    /// The gradient of `a · I b` in one `arm`.
    pub fn gradient(&self, arm: Vector, a: Vector, b: Vector) -> Vector {
        let of_the_size = arm * (2.0 * a.dot(b));
        if self.is_scalar { of_the_size } else { of_the_size - a * arm.dot(b) - b * arm.dot(a) }
    }

    /// `I⁻¹ moment`: the angular velocity that gives the points this `Σ r × u`.
    pub fn spin(&self, moment: Vector) -> Vector {
        if self.is_scalar {
            return moment / self.size;
        }
        let [a, b, c] = self.rows;
        let by_cramer = b.cross(c) * moment.x + c.cross(a) * moment.y + a.cross(b) * moment.z;
        by_cramer / (a.dot(b.cross(c)) * self.size)
    }
}
