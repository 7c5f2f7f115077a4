//! Bending of chains and loops.

use std::array::from_fn;

use crate::force::add_energy_gradient;
use crate::point::{add, get};
use crate::{Force, Real, Schedule};

/// The energy `∫ B/2 |κb - κ₀ e_z|² ds`, so B keeps its meaning as points are added.
///
/// At a joint between the edges a and b, `κb ds = 2 a×b / (|a||b| + a·b)`, of size `2 tan(θ/2)`. A
/// positive rest curvature turns anticlockwise about z.
pub struct Bending {
    /// 2 or 3.
    pub dimension: usize,
    /// Each joint's three points, in order along the curve.
    pub joints: Vec<[usize; 3]>,
    /// The length of curve that each joint stands for.
    pub lengths: Vec<f64>,
    /// B.
    pub stiffness: f64,
    /// κ₀ at each joint.
    pub curvature: Schedule<f64>,
}

type Vector<R> = [R; 3];

fn dot<R: Real>(a: Vector<R>, b: Vector<R>) -> R {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross<R: Real>(a: Vector<R>, b: Vector<R>) -> Vector<R> {
    from_fn(|c| a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3])
}

impl Bending {
    /// A joint's energy, and the forces on its three points.
    fn joint<R: Real>(&self, joint: usize, t: f64, [p, q, r]: [Vector<R>; 3]) -> (R, [Vector<R>; 3]) {
        let (a, b): (Vector<R>, Vector<R>) = (from_fn(|c| q[c] - p[c]), from_fn(|c| r[c] - q[c]));
        let (la, lb, ds) = (dot(a, a).sqrt(), dot(b, b).sqrt(), self.lengths[joint]);
        let scale = (la * lb + dot(a, b)).recip();
        let turn = cross(a, b).map(|c| c * scale * 2.0);
        let mut excess = turn;
        excess[2] -= self.curvature.at(joint, t) * ds;
        let moment = excess.map(|c| c * (self.stiffness / ds));
        let (work, around_b, around_a) = (dot(moment, turn), cross(b, moment), cross(moment, a));
        let by_a: Vector<R> = from_fn(|c| (around_b[c] * 2.0 - work * (a[c] * lb / la + b[c])) * scale);
        let by_b: Vector<R> = from_fn(|c| (around_a[c] * 2.0 - work * (b[c] * la / lb + a[c])) * scale);
        (dot(moment, excess) * 0.5, [by_a, from_fn(|c| by_b[c] - by_a[c]), by_b.map(|c| -c)])
    }
}

impl Force for Bending {
    fn add(&self, t: f64, x: &[f64], f: &mut [f64]) {
        for (joint, points) in self.joints.iter().enumerate() {
            let (_, forces) = self.joint(joint, t, points.map(|point| get(x, self.dimension, point)));
            (0..3).for_each(|k| add(f, self.dimension, points[k], 1.0, forces[k]));
        }
    }

    fn add_derivative(&self, t: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        let d = self.dimension;
        let dual = |point| from_fn(|c| num_dual::Dual64::new(get(x, d, point)[c], get(v, d, point)[c]));
        for (joint, points) in self.joints.iter().enumerate() {
            let (_, forces) = self.joint(joint, t, points.map(dual));
            (0..3).for_each(|k| add(df, d, points[k], 1.0, forces[k].map(|f| f.eps)));
        }
    }

    fn add_adjoint(&self, t: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        self.add_derivative(t, x, w, out);
    }

    fn energy(&self, t: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        add_energy_gradient(self, t, x, gradient);
        let joints = self.joints.iter().enumerate();
        joints
            .map(|(joint, points)| self.joint(joint, t, points.map(|point| get(x, self.dimension, point))).0)
            .sum()
    }
}
