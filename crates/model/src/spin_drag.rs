//! The drag of a tube on a spin about its own axis. Blobs on its centreline have none, so each link is given that of a
//! cylinder: a torque of `4πμa²` for each unit of its length, and of its spin beyond the background flow's.
//!
//! The torque is local. It stirs no fluid elsewhere, and no other body's flow turns it.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use stokeslet_geometry::{Real, Vector, Vectors, VectorsMut, shapes};
use stokeslet_kernels::Stokeslets;

use crate::Background;

/// A flow gives only its first derivatives, so its spin is differenced over this share of a tube's radius. That leaves
/// ten digits of a term that is small itself.
const DIFFERENCE: f64 = 1e-4;

/// `4πμa²`.
pub(crate) fn spin_resistance(viscosity: f64, radius: f64) -> f64 {
    4.0 * PI * viscosity * radius.powi(2)
}

/// The spin of the background flow round one place.
pub(crate) struct AmbientSpin {
    place: Vector,
    spin: Vector,
    /// Its derivative along each axis, or zero where none is needed.
    slopes: [Vector; 3],
}

impl AmbientSpin {
    pub(crate) fn at(background: &Background, t: f64, place: Vector) -> Self {
        Self { place, spin: background.spin(t, place), slopes: [Vector::ZERO; 3] }
    }

    /// With its derivatives, as a tube of this `radius` feels them.
    pub(crate) fn with_its_gradient(self, background: &Background, t: f64, radius: f64) -> Self {
        let step = DIFFERENCE * radius;
        let slope = |axis| {
            let [before, after] =
                [-step, step].map(|step| background.spin(t, self.place + Vector::unit(axis) * step));
            (after - before) / (2.0 * step)
        };
        Self { slopes: std::array::from_fn(slope), ..self }
    }

    /// The spin at a `place` that differs from its own only in its derivatives.
    pub(crate) fn near<R: Real>(&self, place: Vector<R>) -> Vector<R> {
        let shift = place - self.place.map(R::from);
        let mut spin = self.spin.map(R::from);
        for (axis, slope) in self.slopes.into_iter().enumerate() {
            spin += slope.map(R::from) * shift[axis];
        }
        spin
    }
}

/// The rate at a time at which the cross-section at each point of a line spins about its tangent, within its frame.
pub type Twirl = Arc<dyn Fn(f64) -> Vec<f64> + Send + Sync>;

/// A line in 3D that moves as a whole.
#[derive(Clone)]
pub struct Tube {
    /// Its points.
    pub points: Range<usize>,
    /// Whether its last point joins its first.
    pub is_closed: bool,
    /// Absent if its path does not spin its cross-sections.
    pub twirl: Option<Twirl>,
}

/// What a tube's spin about itself does to the fluid.
#[derive(Clone, Copy, Debug, Default)]
pub struct Couple {
    /// Its torque.
    pub torque: Vector,
    /// Its power.
    pub power: f64,
}

/// A [`Tube`] in a fluid. Its methods take the positions `x` of all the points that it is numbered among, and the
/// `spin` of its frame.
#[derive(Clone)]
pub struct SpinDrag {
    pub(crate) tube: Tube,
    radius: f64,
    /// `4πμa²`.
    resistance: f64,
    background: Background,
}

/// A link of a tube at one instant.
struct Link {
    ends: [usize; 2],
    span: Vector,
    middle: Vector,
    twirl: f64,
    /// The spin of its frame less that of the background flow.
    against_the_flow: Vector,
}

impl Link {
    /// Its spin about itself, beyond the background flow's.
    fn slip(&self) -> f64 {
        self.span.direction().dot(self.against_the_flow) + self.twirl
    }
}

/// The weight of each link's torque in a sum: its part `along` a vector, and this many times its twirl.
#[derive(Clone, Copy)]
struct Weights {
    along: Vector,
    of_the_twirl: f64,
}

impl SpinDrag {
    pub(crate) fn new(tube: Tube, kernel: &Stokeslets, background: Background) -> Self {
        let radius = kernel.radius_of_a_line();
        Self { tube, radius, resistance: spin_resistance(kernel.viscosity(), radius), background }
    }

    /// The tube's points.
    pub fn points(&self) -> Range<usize> {
        self.tube.points.clone()
    }

    /// This drag, if the tube's points are numbered from `first` on.
    pub(crate) fn numbered_from(&self, first: usize) -> Self {
        let mut renumbered = self.clone();
        renumbered.tube.points = first..first + self.tube.points.len();
        renumbered
    }

    fn sides(&self) -> impl Iterator<Item = [usize; 2]> {
        shapes::sides(self.tube.points.len(), self.tube.is_closed)
    }

    fn links(&self, t: f64, x: Vectors, spin: Vector) -> impl Iterator<Item = Link> {
        let twirls = self.tube.twirl.as_ref().map(|twirl| twirl(t));
        self.sides().map(move |side| {
            let ends = side.map(|point| self.tube.points.start + point);
            let middle = (x.at(ends[0]) + x.at(ends[1])) / 2.0;
            let twirl = twirls.as_ref().map_or(0.0, |twirls| (twirls[side[0]] + twirls[side[1]]) / 2.0);
            Link {
                ends,
                span: x.span(ends),
                middle,
                twirl,
                against_the_flow: spin - self.background.spin(t, middle),
            }
        })
    }

    /// What it does to the fluid.
    pub(crate) fn couple(&self, t: f64, x: Vectors, spin: Vector) -> Couple {
        let mut couple = Couple::default();
        for link in self.links(t, x, spin) {
            let torque = link.span * (self.resistance * link.slip());
            couple.torque += torque;
            couple.power += torque.dot(spin + link.span.direction() * link.twirl);
        }
        couple
    }

    /// The part of that torque which is linear in the spin.
    pub(crate) fn torque_of_a_spin(&self, x: Vectors, spin: Vector) -> Vector {
        let own = x.part(self.points());
        let spans = self.sides().map(|side| own.span(side));
        spans.map(|span| span * span.direction().dot(spin)).sum::<Vector>() * self.resistance
    }

    /// Adds the gradient in the points of a sum of the links' torques to `by_x`. Returns that in the spin.
    fn add_gradient(
        &self,
        t: f64,
        x: Vectors,
        spin: Vector,
        weights: Weights,
        by_x: &mut VectorsMut,
    ) -> Vector {
        let mut by_spin = Vector::ZERO;
        for link in self.links(t, x, spin) {
            let tangent = link.span.direction();
            let direction = (weights.along + tangent * (weights.of_the_twirl * link.twirl)) * self.resistance;
            let weight = link.span.dot(direction);
            let turning = link.against_the_flow - tangent * tangent.dot(link.against_the_flow);
            by_x.add_opposite(
                link.ends,
                -(direction * link.slip() + turning * (weight / link.span.length())),
            );
            let ambient = AmbientSpin::at(&self.background, t, link.middle).with_its_gradient(
                &self.background,
                t,
                self.radius,
            );
            let by_the_middle = Vector::from(ambient.slopes.map(|slope| slope.dot(tangent))) * -weight;
            for end in link.ends {
                by_x.add(end, by_the_middle / 2.0);
            }
            by_spin += tangent * weight;
        }
        by_spin
    }

    /// Adds the gradient in the points of its torque `along` a vector to `by_x`. Returns that in the spin.
    pub(crate) fn add_gradient_of_the_torque(
        &self,
        t: f64,
        x: Vectors,
        spin: Vector,
        along: Vector,
        by_x: &mut VectorsMut,
    ) -> Vector {
        self.add_gradient(t, x, spin, Weights { along, of_the_twirl: 0.0 }, by_x)
    }

    /// The same for its power.
    pub(crate) fn add_gradient_of_the_power(
        &self,
        t: f64,
        x: Vectors,
        spin: Vector,
        by_x: &mut VectorsMut,
    ) -> Vector {
        self.add_gradient(t, x, spin, Weights { along: spin, of_the_twirl: 1.0 }, by_x)
            + self.couple(t, x, spin).torque
    }

    /// The ends of a straight tube, and its mean spin about itself, which its points do not show; `None` if it is
    /// bent.
    fn hidden(&self, t: f64, x: Vectors, spin: Vector) -> Option<([usize; 2], f64)> {
        if x.part(self.points()).show_every_turn() {
            return None;
        }
        let ends = [self.tube.points.start, self.tube.points.end - 1];
        let twirl: f64 = self.links(t, x, spin).map(|link| link.twirl).sum();
        Some((ends, x.span(ends).direction().dot(spin) + twirl / self.sides().count() as f64))
    }

    /// The part of its angular velocity that its points do not show.
    pub(crate) fn hidden_spin(&self, t: f64, x: Vectors, spin: Vector) -> Vector {
        self.hidden(t, x, spin).map_or(Vector::ZERO, |(ends, rate)| x.span(ends).direction() * rate)
    }

    /// Adds the gradient in the points of that part `along` a vector to `by_x`. Returns that in the spin.
    pub(crate) fn add_gradient_of_the_hidden_spin(
        &self,
        t: f64,
        x: Vectors,
        spin: Vector,
        along: Vector,
        by_x: &mut VectorsMut,
    ) -> Vector {
        let Some((ends, rate)) = self.hidden(t, x, spin) else { return Vector::ZERO };
        let axis = x.span(ends).direction();
        let by_axis = along * rate + spin * axis.dot(along);
        by_x.add_opposite(ends, -(by_axis - axis * axis.dot(by_axis)) / x.span(ends).length());
        axis * axis.dot(along)
    }
}
