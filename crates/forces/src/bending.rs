//! Bending of chains and loops.

use stokeslet_geometry::{Real, Vector, Vectors, VectorsMut};

use crate::force::add_energy_gradient;
use crate::{Force, Jacobian, Schedule};

/// The energy `∫ B/2 |κb - κ₀ e_z|² ds`, so B keeps its meaning as points are added.
///
/// At a joint between the edges a and b, `κb ds = 2 a×b / (|a||b| + a·b)`, of size `2 tan(θ/2)`. A
/// positive rest curvature turns anticlockwise about z.
pub struct Bending {
    /// 2 or 3.
    pub dimension: usize,
    /// Each joint's three points, in order along the curve.
    pub joints: Vec<[usize; 3]>,
    /// Where the numbers of a joint's points start again, the curve goes on with images at this shift.
    pub lap: Vector,
    /// The length of curve that each joint stands for.
    pub lengths: Vec<f64>,
    /// B.
    pub stiffness: f64,
    /// κ₀ at each joint.
    pub curvature: Schedule<f64>,
}

/// A joint at one instant.
struct Bent<R> {
    energy: R,
    /// On its three points.
    forces: [Vector<R>; 3],
}

/// `κb ds` at a joint between the edges `a` and `b`.
pub(crate) fn turn<R: Real>(a: Vector<R>, b: Vector<R>) -> Vector<R> {
    a.cross(b) * (a.length() * b.length() + a.dot(b)).recip() * 2.0
}

impl Bending {
    /// A joint whose rest curvature is `curvature`.
    fn bend<R: Real>(&self, joint: usize, curvature: f64, [p, q, r]: [Vector<R>; 3]) -> Bent<R> {
        let ds = self.lengths[joint];
        let [before, middle, after] = self.joints[joint];
        let mut a = q - p;
        let mut b = r - q;
        for axis in 0..self.dimension {
            a[axis] += self.lap[axis] * f64::from(middle < before);
            b[axis] += self.lap[axis] * f64::from(after < middle);
        }
        let length_a = a.length();
        let length_b = b.length();
        let scale = (length_a * length_b + a.dot(b)).recip();
        let turn = turn(a, b);
        let mut excess = turn;
        excess.z -= curvature * ds;
        let moment = excess * (self.stiffness / ds);

        // The energy's gradients in the two edges.
        let work = moment.dot(turn);
        let by_a = (b.cross(moment) * 2.0 - (a * length_b / length_a + b) * work) * scale;
        let by_b = (moment.cross(a) * 2.0 - (b * length_a / length_b + a) * work) * scale;
        Bent { energy: moment.dot(excess) * 0.5, forces: [by_a, by_b - by_a, -by_b] }
    }
}

impl Force for Bending {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        let x = Vectors::new(x, self.dimension);
        let mut f = VectorsMut::new(f, self.dimension);
        for (joint, points) in self.joints.iter().enumerate() {
            let bent = self.bend(joint, self.curvature.at(joint, t), points.map(|point| x.at(point)));
            for (&point, force) in points.iter().zip(bent.forces) {
                f.add(point, force);
            }
        }
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        let x = Vectors::new(x, self.dimension);
        let v = Vectors::new(v, self.dimension);
        let mut df = VectorsMut::new(df, self.dimension);
        for (joint, points) in self.joints.iter().enumerate() {
            let bent = self.bend(
                joint,
                self.curvature.at(joint, t),
                points.map(|point| x.at(point).moving_along(v.at(point))),
            );
            for (&point, force) in points.iter().zip(bent.forces) {
                df.add(point, force.derivative());
            }
        }
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.add_derivative(t, x, w, out);
    }

    fn add_jacobian(&self, t: f64, x: &[f64], jacobian: &mut Jacobian) {
        let d = self.dimension;
        let x = Vectors::new(x, d);
        for (joint, points) in self.joints.iter().enumerate() {
            let curvature = self.curvature.at(joint, t);
            for &moved in points {
                for axis in 0..d {
                    let motion = |point: usize| Vector::unit(axis) * f64::from(point == moved);
                    let bent = self.bend(
                        joint,
                        curvature,
                        points.map(|point| x.at(point).moving_along(motion(point))),
                    );
                    for (&point, force) in points.iter().zip(bent.forces) {
                        jacobian.add_vector(point, moved * d + axis, force.derivative());
                    }
                }
            }
        }
    }

    fn energy(&self, t: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        add_energy_gradient(self, t, x, gradient);
        let x = Vectors::new(x, self.dimension);
        let joints = self.joints.iter().enumerate();
        joints
            .map(|(joint, points)| {
                self.bend(joint, self.curvature.at(joint, t), points.map(|point| x.at(point))).energy
            })
            .sum()
    }
}
