//! Rotations and rigid displacements.

use faer::Mat;

use crate::{Vector, Vectors};

/// A rotation about the origin. In 2D it is about z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rotation {
    /// The parts of its unit quaternion. The scalar part is not negative.
    scalar: f64,
    vector: Vector,
}

impl Rotation {
    /// The rotation that turns nothing.
    pub const NONE: Self = Self { scalar: 1.0, vector: Vector::ZERO };

    /// The rotation whose quaternion is a multiple of this one.
    pub fn from_quaternion(scalar: f64, vector: Vector) -> Self {
        let length = scalar.hypot(vector.length()).copysign(scalar);
        Self { scalar: scalar / length, vector: vector / length }
    }

    /// Anticlockwise about `turn`, by its length in radians.
    pub fn about(turn: Vector) -> Self {
        let angle = turn.length();
        if angle == 0.0 {
            return Self::NONE;
        }
        Self::from_quaternion((angle / 2.0).cos(), turn * ((angle / 2.0).sin() / angle))
    }

    /// The rotation that best turns the points `from` into the points `to`, each about their mean. It is
    /// unique if [`Vectors::show_every_turn`].
    pub fn between(from: Vectors, to: Vectors) -> Self {
        let mut products = [Vector::ZERO; 3];
        let mut moment = Vector::ZERO;
        for (a, b) in from.arms().zip(to.arms()) {
            moment += a.cross(b);
            for axis in 0..3 {
                products[axis] += b * a[axis];
            }
        }
        let trace = products[0].x + products[1].y + products[2].z;
        if from.dimension() == 2 {
            return Self::about(Vector::new(0.0, 0.0, moment.z.atan2(trace)));
        }
        // Horn's method: the quaternion is the eigenvector of this matrix's largest eigenvalue.
        let entry = |row: usize, column: usize| match (row, column) {
            (0, 0) => trace,
            (0, other) | (other, 0) => moment[other - 1],
            (i, j) => products[i - 1][j - 1] + products[j - 1][i - 1] - if i == j { trace } else { 0.0 },
        };
        let matrix = Mat::from_fn(4, 4, entry);
        let matrix = &matrix / matrix.norm_max();
        let Ok(eigen) = matrix.self_adjoint_eigen(faer::Side::Lower) else {
            // That takes points that are not finite.
            return Self { scalar: f64::NAN, vector: Vector::from([f64::NAN; 3]) };
        };
        let largest = eigen.U().col(3);
        Self::from_quaternion(largest[0], Vector::from_fn(|axis| largest[axis + 1]))
    }

    /// `v`, turned.
    #[inline]
    pub fn turn(self, v: Vector) -> Vector {
        let sideways = self.vector.cross(v) * 2.0;
        v + sideways * self.scalar + self.vector.cross(sideways)
    }

    /// The rotation that undoes it.
    pub fn inverse(self) -> Self {
        Self { vector: -self.vector, ..self }
    }

    /// The rotation that `first` and then this one make together.
    pub fn after(self, first: Self) -> Self {
        Self::from_quaternion(
            self.scalar * first.scalar - self.vector.dot(first.vector),
            first.vector * self.scalar + self.vector * first.scalar + self.vector.cross(first.vector),
        )
    }

    /// The rotation's unit quaternion, with the scalar part first and not negative.
    pub fn quaternion(self) -> [f64; 4] {
        [self.scalar, self.vector.x, self.vector.y, self.vector.z]
    }

    /// The angle of a rotation about z, from -π to π.
    pub fn angle_about_z(self) -> f64 {
        2.0 * self.vector.z.atan2(self.scalar)
    }
}

/// A rotation about the origin, and then a shift.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// The rotation.
    pub rotation: Rotation,
    /// The shift.
    pub shift: Vector,
}

impl Pose {
    /// A shift with no rotation.
    pub fn shifted(shift: Vector) -> Self {
        Self { rotation: Rotation::NONE, shift }
    }

    /// The pose that best takes the points `from` to the points `to`.
    pub fn between(from: Vectors, to: Vectors) -> Self {
        let rotation = Rotation::between(from, to);
        Self { rotation, shift: to.mean() - rotation.turn(from.mean()) }
    }

    /// Where it takes `point`.
    #[inline]
    pub fn place(self, point: Vector) -> Vector {
        self.rotation.turn(point) + self.shift
    }

    /// The pose that undoes it.
    pub fn inverse(self) -> Self {
        let rotation = self.rotation.inverse();
        Self { rotation, shift: -rotation.turn(self.shift) }
    }

    /// The pose that `first` and then this one make together.
    pub fn after(self, first: Self) -> Self {
        Self { rotation: self.rotation.after(first.rotation), shift: self.place(first.shift) }
    }
}
