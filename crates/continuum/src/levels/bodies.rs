//! The bodies on one level. Each is read as the thing that the level solves for.

use std::borrow::Cow;
use std::sync::Arc;

use stokeslet_estimators::{Reading, Readout};
use stokeslet_geometry::{Enclosure, Symmetric, Vector};
use stokeslet_integrators::{Fault, Ode};
use stokeslet_model::{Objective, Observable, Readings};

use super::inclination;
use super::variant::Variant;

/// Reads a quantity of a level's flow at a time and a state.
type Observer = Box<dyn Fn(Observable, f64, &[f64]) -> Result<Reading, Fault> + Send + Sync>;

pub(super) struct LevelBodies {
    pub(super) variant: Arc<Variant>,
    pub(super) observe: Observer,
}

impl LevelBodies {
    /// The equation to solve in place of the `ode` that moves them, and the readout of an `objective`.
    pub(super) fn posed(
        self,
        objective: &Objective,
        ode: Arc<dyn Ode>,
    ) -> (Arc<dyn Ode>, Option<Arc<dyn Readout>>) {
        let variant = self.variant.clone();
        let (ode, readout) = objective.posed_on_a_level(ode, Arc::new(self));
        (ode, readout.map(|readout| inclination::checked(readout, &variant, objective)))
    }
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
