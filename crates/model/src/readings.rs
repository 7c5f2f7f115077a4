//! What can be read from the bodies. The blobs and every reference supply these readings in their own way.

use std::borrow::Cow;

use stokeslet_estimators::Reading;
use stokeslet_geometry::{Enclosure, Symmetric, Vector};
use stokeslet_integrators::Fault;

use crate::{Bodies, Observable};

/// What can be read from the bodies in a state of one equation. Bodies are named by their numbers.
pub trait Readings: Send + Sync {
    /// The state of the case's own points that `state` stands for.
    fn given_state<'a>(&self, state: &'a [f64]) -> Cow<'a, [f64]> {
        state.into()
    }

    /// A body's centroid.
    fn centroid(&self, body: usize, state: &[f64]) -> Vector;

    /// A body's volume, or in 2D its area. It has the sign of the `enclosure` through the body's given points.
    fn volume(&self, body: usize, enclosure: &Enclosure, state: &[f64]) -> f64;

    /// The covariance of the places within a body in 3D, whose given points have these closed `triangles`.
    fn spread(&self, body: usize, triangles: &[[usize; 3]], state: &[f64]) -> Symmetric;

    /// The elastic energy of all bodies.
    fn energy(&self, t: f64, state: &[f64]) -> f64;

    /// A quantity of the flow.
    fn observe(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Reading, Fault>;
}

/// The gradients of the [`Readings`] in the state, which must be that of the case's own points.
pub trait Gradients: Readings {
    /// The gradient of the component `along` a vector of the centroid of some `bodies`.
    fn of_centroid(&self, bodies: Bodies, along: Vector, state: &[f64]) -> Vec<f64>;

    /// The gradient of the volume of some `bodies`.
    fn of_volume(&self, bodies: Bodies, enclosure: &Enclosure, state: &[f64]) -> Vec<f64>;

    /// The gradient of `weights : spread` for a body's spread.
    fn of_spread(&self, body: usize, triangles: &[[usize; 3]], weights: Symmetric, state: &[f64])
    -> Vec<f64>;

    /// The gradient of the elastic energy.
    fn of_energy(&self, t: f64, state: &[f64]) -> Vec<f64>;

    /// The gradient of a quantity of the flow.
    fn of_observable(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault>;
}
