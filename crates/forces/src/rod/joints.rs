//! The joints between a rod's links.

use stokeslet_geometry::{Real, Vector};

use super::Triad;
use crate::{LocalEnergy, LocalForce, Schedule};

/// The energy `∫ B/2 ((κ₁ - κ₁⁰)² + (κ₂ - κ₂⁰)²) + C/2 (τ - τ⁰)² ds`, at some joints.
pub struct Elasticity {
    /// B.
    pub bending: f64,
    /// C.
    pub twisting: f64,
    /// The length of rod that each joint stands for.
    pub lengths: Vec<f64>,
    /// κ₁⁰, κ₂⁰ and τ⁰ at each joint.
    pub rest: [Schedule<f64>; 3],
}

impl Elasticity {
    /// The energy of a `joint` that makes this `turn`, and its gradient in that.
    pub(super) fn at<R: Real>(&self, joint: usize, t: f64, turn: Vector<R>) -> (R, Vector<R>) {
        let length = self.lengths[joint];
        let moduli = [self.bending, self.bending, self.twisting];
        let excess = Vector::from_fn(|axis| turn[axis] - self.rest[axis].at(joint, t) * length);
        let gradient = Vector::from_fn(|axis| excess[axis] * (moduli[axis] / length));
        (gradient.dot(excess) * 0.5, gradient)
    }
}

/// The joints of a rod. A joint's group is its three points in order, and then the directors of its two links.
pub struct RodJoints(pub Elasticity);

fn frames_of<R: Real>(group: [[R; 3]; 5]) -> [Triad<R>; 2] {
    let [p, q, r, director_before, director_after] = group.map(Vector::from);
    [Triad::new(q - p, director_before), Triad::new(r - q, director_after)]
}

impl LocalEnergy<5> for RodJoints {
    fn energy<R: Real>(&self, joint: usize, t: f64, group: [[R; 3]; 5]) -> R {
        let [before, after] = frames_of(group);
        self.0.at(joint, t, before.turn_to(&after)).0
    }
}

impl LocalForce<5> for RodJoints {
    fn forces<R: Real>(&self, joint: usize, t: f64, group: [[R; 3]; 5]) -> [[R; 3]; 5] {
        let [before, after] = frames_of(group);
        let turn = before.turn_to(&after);
        let (_, gradient) = self.0.at(joint, t, turn);
        // When the second frame turns by a small angle δ, the turn w changes by δ - w × δ / 2 + w (w · δ) / 4.
        let moment =
            before.vector(gradient + turn.cross(gradient) * 0.5 + turn * (turn.dot(gradient) * 0.25));
        let [on_the_first_span, on_the_first_director] = before.forces_of(moment);
        let [on_the_second_span, on_the_second_director] = after.forces_of(-moment);
        let on_the_middle = on_the_first_span - on_the_second_span;
        [-on_the_first_span, on_the_middle, on_the_second_span, on_the_first_director, on_the_second_director]
            .map(Vector::to_array)
    }
}
