//! Quantities of interest that depend on the flow: on velocities and forces as well as on positions.

use std::ops::Range;

use stokeslet_estimators::Reading;
use stokeslet_geometry::{Symmetric, Vector};

/// The numbers of the bodies that a goal takes as one: a single body, or all copies of one.
#[derive(Clone, Copy, Debug)]
pub struct Bodies {
    /// The number of the first.
    pub first: usize,
    /// How many follow each other from there, with as many points each.
    pub count: usize,
}

impl Bodies {
    /// The body with this `number` alone.
    pub fn one(number: usize) -> Self {
        Self { first: number, count: 1 }
    }

    /// The number of each.
    pub fn numbers(self) -> Range<usize> {
        self.first..self.first + self.count
    }

    /// All of their points, if each body has these `points`.
    pub fn points(self, points: &[Range<usize>]) -> Range<usize> {
        points[self.first].start..points[self.first + self.count - 1].end
    }

    /// The mean of what each `has`.
    pub fn mean(self, has: impl Fn(usize) -> Vector) -> Vector {
        self.numbers().map(has).sum::<Vector>() / self.count as f64
    }
}

/// What is asked of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// The force that the body exerts on the fluid.
    Force,
    /// The torque that the body exerts on the fluid, about its centroid.
    Torque,
    /// The velocity of the body's centroid.
    Velocity,
    /// The angular velocity of the rigid motion that is nearest to the body's own. That of several bodies is the mean of theirs.
    Spin,
}

/// A quantity of the flow at one instant. Each `along` is the unit vector of its component.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Observable {
    /// An `aspect` of some `bodies`.
    OfBody { aspect: Aspect, bodies: Bodies, along: Vector },
    /// `weights : Σ r f` over the forces of some `bodies` on the fluid, with the arms from their centroid.
    Moment { bodies: Bodies, weights: Symmetric },
    /// The fluid's velocity `at` a place.
    FluidVelocity { at: Vector, along: Vector },
    /// The rate at which all bodies work on the fluid.
    Power,
    /// The volume that the forces pump along the walls in a unit of time.
    Flux { along: Vector },
}

/// A vector that is read from a flow.
#[derive(Clone, Copy, Debug, Default)]
pub struct VectorReading {
    /// The vector.
    pub value: Vector,
    /// The size of the terms that it is made of.
    pub magnitude: f64,
}

impl VectorReading {
    fn along(self, direction: Vector) -> Reading {
        Reading { value: self.value.dot(direction), magnitude: self.magnitude }
    }
}

/// What can be read from the flow at one instant, whatever the bodies stand for.
pub trait FlowReadings {
    /// An `aspect` of the body that has this number.
    fn of_body(&self, aspect: Aspect, body: usize) -> VectorReading;

    /// The centroid of a body, which its torque and its moment refer to.
    fn center(&self, body: usize) -> Vector;

    /// The symmetric part of `Σ r f` over the forces of a body on the fluid.
    fn moment(&self, body: usize) -> Symmetric;

    /// The fluid's velocity at a place.
    fn velocity_at(&self, place: Vector) -> VectorReading;

    /// The rate at which all bodies work on the fluid.
    fn power(&self) -> Reading;

    /// The flux of all forces, in a fluid that has a [`crate::Pumping`].
    fn flux(&self) -> VectorReading;
}

/// An `aspect` of some `bodies` in a `flow`, as if they were one.
fn together(flow: &dyn FlowReadings, aspect: Aspect, bodies: Bodies) -> VectorReading {
    if bodies.count == 1 {
        return flow.of_body(aspect, bodies.first);
    }
    let center = bodies.mean(|body| flow.center(body));
    let share = match aspect {
        Aspect::Force | Aspect::Torque => 1.0,
        Aspect::Velocity | Aspect::Spin => 1.0 / bodies.count as f64,
    };
    let mut sum = VectorReading::default();
    for body in bodies.numbers() {
        let own = flow.of_body(aspect, body);
        sum.value += own.value * share;
        sum.magnitude += own.magnitude * share;
        if aspect == Aspect::Torque {
            let (arm, force) = (flow.center(body) - center, flow.of_body(Aspect::Force, body));
            sum.value += arm.cross(force.value);
            sum.magnitude += arm.length() * force.magnitude;
        }
    }
    sum
}

impl Observable {
    /// The observable's value in a `flow`.
    pub fn read(self, flow: &dyn FlowReadings) -> Reading {
        match self {
            Self::OfBody { aspect, bodies, along } => together(flow, aspect, bodies).along(along),
            Self::Moment { bodies, weights } => {
                let center = bodies.mean(|body| flow.center(body));
                let mut moment = Symmetric::default();
                for body in bodies.numbers() {
                    let force = flow.of_body(Aspect::Force, body).value;
                    moment += flow.moment(body) + Symmetric::product_of(flow.center(body) - center, force);
                }
                let value = weights.contracted_with(moment);
                let size = moment.contracted_with(moment).sqrt();
                Reading { value, magnitude: together(flow, Aspect::Torque, bodies).magnitude.max(size) }
            }
            Self::FluidVelocity { at, along } => flow.velocity_at(at).along(along),
            Self::Power => flow.power(),
            Self::Flux { along } => flow.flux().along(along),
        }
    }
}
