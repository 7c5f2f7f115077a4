//! Quantities of interest that depend on the flow: on velocities and forces as well as on positions.

use stokeslet_estimators::Reading;
use stokeslet_geometry::Vector;

/// What is asked of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// The force that the body exerts on the fluid.
    Force,
    /// The torque that the body exerts on the fluid, about its centroid.
    Torque,
    /// The velocity of the body's centroid.
    Velocity,
    /// The angular velocity of the rigid motion that is nearest to the body's own.
    Spin,
}

/// A quantity of the flow at one instant. Each `along` is the unit vector of its component.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Observable {
    /// An `aspect` of the `body` that has this number.
    OfBody { aspect: Aspect, body: usize, along: Vector },
    /// The fluid's velocity `at` a place.
    FluidVelocity { at: Vector, along: Vector },
    /// The rate at which all bodies work on the fluid.
    Power,
    /// The volume that the forces pump along a wall in 3D in a unit of time.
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

    /// The fluid's velocity at a place.
    fn velocity_at(&self, place: Vector) -> VectorReading;

    /// The rate at which all bodies work on the fluid.
    fn power(&self) -> Reading;

    /// `∫ height f / (πμ)` over all forces by a wall in 3D. Its part along the wall is the flux.
    fn flux(&self) -> VectorReading;
}

impl Observable {
    /// The observable's value in a `flow`.
    pub fn read(self, flow: &dyn FlowReadings) -> Reading {
        match self {
            Self::OfBody { aspect, body, along } => flow.of_body(aspect, body).along(along),
            Self::FluidVelocity { at, along } => flow.velocity_at(at).along(along),
            Self::Power => flow.power(),
            Self::Flux { along } => flow.flux().along(along),
        }
    }
}
