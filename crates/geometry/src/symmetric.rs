//! Symmetric tensors, such as the second moments of a surface.

use std::ops::{Add, AddAssign, Mul};

use faer::{Mat, Side};

use crate::{Rotation, Vector};

/// The rows of a symmetric matrix.
#[derive(Clone, Copy, Debug, Default)]
pub struct Symmetric([Vector; 3]);

impl Symmetric {
    /// `v vᵀ`.
    pub fn square_of(v: Vector) -> Self {
        Self([v * v.x, v * v.y, v * v.z])
    }

    /// `(u vᵀ + v uᵀ)/2`.
    pub fn product_of(u: Vector, v: Vector) -> Self {
        Self([0, 1, 2].map(|row| (v * u[row] + u * v[row]) / 2.0))
    }

    /// The symmetric part of `Σ r f` over some arms, each with its force.
    pub fn moment_of(pushes: impl IntoIterator<Item = (Vector, Vector)>) -> Self {
        let mut moment = Self::default();
        for (arm, force) in pushes {
            moment += Self::product_of(arm, force);
        }
        moment
    }

    /// The sum of the products of its entries and those of an `other`.
    pub fn contracted_with(self, other: Self) -> f64 {
        (0..3).map(|row| self.0[row].dot(other.0[row])).sum()
    }

    /// The same tensor of a body that has made a `rotation`.
    pub fn turned(self, rotation: Rotation) -> Self {
        Self(
            [0, 1, 2].map(|axis| rotation.turn(self.applied_to(rotation.inverse().turn(Vector::unit(axis))))),
        )
    }

    /// `A v`.
    pub fn applied_to(self, v: Vector) -> Vector {
        Vector::from(self.0.map(|row| row.dot(v)))
    }

    /// `vᵀ A v`.
    pub fn along(self, v: Vector) -> f64 {
        self.applied_to(v).dot(v)
    }

    /// The sum of its diagonal.
    pub fn trace(self) -> f64 {
        self.0[0].x + self.0[1].y + self.0[2].z
    }

    /// The part of it that lies across a unit `direction`.
    pub fn across(self, direction: Vector) -> Self {
        let across = |v: Vector| v - direction * direction.dot(v);
        Self([0, 1, 2].map(|axis| across(self.applied_to(across(Vector::unit(axis))))))
    }

    /// Its eigenvalues from the largest down, each with a unit eigenvector.
    pub fn axes(self) -> [(f64, Vector); 3] {
        let matrix = Mat::from_fn(3, 3, |row, column| self.0[row][column]);
        let size = matrix.norm_max();
        match (&matrix / size).self_adjoint_eigen(Side::Lower) {
            Ok(eigen) if size > 0.0 => {
                [2, 1, 0].map(|k| (size * eigen.S()[k], Vector::from_fn(|axis| eigen.U()[(axis, k)])))
            }
            // It is zero, or is not finite.
            Ok(_) | Err(_) => [0, 1, 2].map(|axis| (self.0[axis][axis], Vector::unit(axis))),
        }
    }
}

impl Add for Symmetric {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([0, 1, 2].map(|row| self.0[row] + other.0[row]))
    }
}

impl AddAssign for Symmetric {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f64> for Symmetric {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|row| row * factor))
    }
}
