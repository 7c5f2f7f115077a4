//! What can be read from smooth membranes, with its gradients.

use stokeslet_estimators::Reading;
use stokeslet_geometry::flat::scaled;
use stokeslet_geometry::{Enclosure, Vector};
use stokeslet_integrators::Fault;
use stokeslet_model::{Blobs, Gradients, Observable, Readings};

use super::operator::Continuum;
use crate::{System, Truth};

/// The smooth curves through the points of a system whose bodies are all membranes.
pub(crate) struct Curves {
    system: System,
    blobs: Blobs,
    continuum: Continuum,
}

impl Curves {
    pub(crate) fn new(system: &System, continuum: &Continuum) -> Self {
        Self { system: system.clone(), blobs: system.blobs(), continuum: continuum.clone() }
    }
}

impl Readings for Curves {
    fn centroid(&self, body: usize, state: &[f64]) -> Vector {
        self.blobs.centroid(body, state)
    }

    fn volume(&self, body: usize, enclosure: &Enclosure, state: &[f64]) -> f64 {
        self.continuum.membranes[body]
            .volume(self.system.positions(&self.system.bodies[body], state), enclosure)
    }

    fn energy(&self, _: f64, state: &[f64]) -> f64 {
        self.continuum.energy(state)
    }

    fn observe(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        self.blobs.observe(observable, t, state)
    }
}

impl Gradients for Curves {
    fn of_centroid(&self, body: usize, along: Vector, state: &[f64]) -> Vec<f64> {
        self.blobs.of_centroid(body, along, state)
    }

    fn of_volume(&self, body: usize, _: &Enclosure, state: &[f64]) -> Vec<f64> {
        let membrane = &self.continuum.membranes[body];
        let mut gradient = vec![0.0; state.len()];
        membrane.add_part(&mut gradient, 1.0, &membrane.area_gradient(membrane.part(state)));
        gradient
    }

    fn of_energy(&self, _: f64, state: &[f64]) -> Vec<f64> {
        scaled(-1.0, &self.continuum.forces(state))
    }

    fn of_observable(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        self.blobs.of_observable(observable, t, state)
    }
}
