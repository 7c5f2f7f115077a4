//! The joints between a rod's links.

use stokeslet_geometry::{Real, Vector};

use super::hinge::{Elasticity, Hinge, Hinges, Responding, Response};
use super::triad::Triad;
use crate::local::ByGradient;
use crate::{ByFormula, Force, LocalForce};

/// The joints of a rod. Each one's group is its three points in order, and then the directors of its two links.
pub fn rod_joints(elasticity: Elasticity, groups: Vec<[usize; 5]>) -> Box<dyn Force> {
    Box::new(Hinges::new(Joint, elasticity, groups))
}

#[derive(Clone, Copy)]
struct Joint;

fn frames_of<R: Real>(group: [[R; 3]; 5]) -> [Triad<R>; 2] {
    let [p, q, r, director_before, director_after] = group.map(Vector::from);
    [Triad::new(q - p, director_before), Triad::new(r - q, director_after)]
}

impl Hinge<5> for Joint {
    fn turn<R: Real>(&self, group: [[R; 3]; 5]) -> Vector<R> {
        let [before, after] = frames_of(group);
        before.turn_to(&after)
    }

    fn force(self, response: Response, groups: Vec<[usize; 5]>) -> Box<dyn Force> {
        Box::new(ByGradient(ByFormula::new(Responding(self, response), 3, groups)))
    }
}

impl LocalForce<5> for Responding<Joint> {
    fn forces<R: Real>(&self, joint: usize, t: f64, group: [[R; 3]; 5]) -> [[R; 3]; 5] {
        let [before, after] = frames_of(group);
        let turn = before.turn_to(&after);
        let (_, gradient) = self.1.at(joint, t, turn);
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
