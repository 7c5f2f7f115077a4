//! The bodies on one level. Each is read as the thing that the level solves for.

use std::borrow::Cow;
use std::sync::Arc;

use stokeslet_estimators::Reading;
use stokeslet_geometry::{Enclosure, Symmetric, Vector};
use stokeslet_integrators::Fault;
use stokeslet_model::{Observable, Readings};

use super::variant::Variant;

/// Reads a quantity of a level's flow at a time and a state.
type Observer = Box<dyn Fn(Observable, f64, &[f64]) -> Result<Reading, Fault> + Send + Sync>;

pub(super) struct LevelBodies {
    pub(super) variant: Arc<Variant>,
    pub(super) observe: Observer,
}

impl Readings for LevelBodies {
    fn given_state<'a>(&self, state: &'a [f64]) -> Cow<'a, [f64]> {
        self.variant.resampling.to_given(state).into()
    }

    fn centroid(&self, body: usize, state: &[f64]) -> Vector {
        let system = &self.variant.system;
        let body = &system.bodies[body];
        body.truth_on_a_level().centroid(system.positions(body, state))
    }

    fn volume(&self, body: usize, enclosure: &Enclosure, state: &[f64]) -> f64 {
        let system = &self.variant.system;
        let body = &system.bodies[body];
        body.truth_on_a_level().volume(system.positions(body, state), enclosure)
    }

    fn spread(&self, body: usize, triangles: &[[usize; 3]], state: &[f64]) -> Symmetric {
        let system = &self.variant.system;
        let body = &system.bodies[body];
        body.truth_on_a_level().spread(system.positions(body, state), triangles)
    }

    fn energy(&self, t: f64, state: &[f64]) -> f64 {
        self.variant.system.blobs().energy(t, state)
    }

    fn observe(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        (self.observe)(observable, t, state)
    }
}
