//! The bending and twisting of a rod's end against the frame that it is clamped to.

use stokeslet_geometry::{Real, Vector};

use super::hinge::{Elasticity, Hinge, Hinges, Responding, Response};
use super::triad::Triad;
use crate::{ByEnergy, Force};

/// A direction that is fixed in the laboratory, or that four points carry.
#[derive(Clone, Copy, Debug, Default)]
pub struct Carried {
    /// The direction, if it is fixed; otherwise zero.
    pub fixed: Vector,
    /// The weights with which the points add themselves to it, whose sum is zero.
    pub weights: [f64; 4],
}

impl Carried {
    fn by<R: Real>(&self, points: &[Vector<R>]) -> Vector<R> {
        let mut direction = self.fixed.map(R::from);
        for (&point, weight) in points.iter().zip(self.weights) {
            direction += point * weight;
        }
        direction
    }
}

/// The frame that a rod's end is clamped to.
#[derive(Clone, Copy)]
pub struct RodClamp {
    /// The frame's tangent, in the rod's direction.
    pub tangent: Carried,
    /// Any direction across that, with the components that the frame's first director has in the triad of the two.
    /// Without one the clamp lets the link spin.
    pub side: Option<(Carried, Vector)>,
    /// Whether it holds the rod's first link, or its last.
    pub is_at_the_start: bool,
}

impl RodClamp {
    /// The force of the half link between this frame and that of the end's link, which is one joint. Its `group` is that
    /// link's two points in the rod's order, its director, and four points that carry the frame.
    pub fn with(self, elasticity: Elasticity, group: [usize; 7]) -> Box<dyn Force> {
        Box::new(Hinges::new(self, elasticity, vec![group]))
    }
}

impl Hinge<7> for RodClamp {
    fn turn<R: Real>(&self, group: [[R; 3]; 7]) -> Vector<R> {
        let [p, q, director, carriers @ ..] = group.map(Vector::from);
        let link = Triad::new(q - p, director);
        let tangent = self.tangent.by(&carriers);
        let held_director = match &self.side {
            Some((side, components)) => {
                Triad::new(tangent, side.by(&carriers)).vector(components.map(R::from))
            }
            None => director,
        };
        let turn = Triad::new(tangent, held_director).turn_to(&link);
        if self.is_at_the_start { turn } else { -turn }
    }

    fn force(self, response: Response, groups: Vec<[usize; 7]>) -> Box<dyn Force> {
        Box::new(ByEnergy::new(Responding(self, response), 3, groups))
    }
}
