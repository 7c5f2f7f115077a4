//! The blobs of a level, which count their work among that of its layers. Each surface meets itself as a true one.

use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_estimators::{LevelEquation, Residual};
use stokeslet_integrators::{Factors, Fault, Linearization, Ode};
use stokeslet_model::{Nudged, NudgedFlow};

use crate::solids::Layers;

/// Close points make the mobility ill-conditioned, so a velocity is trusted to no more than this.
const NOISE: f64 = 1e-8;

pub(super) struct Metered {
    blobs: Nudged,
    layers: Arc<Layers>,
    /// The latest time and state with their flow, which each time average reads again.
    latest: Mutex<Option<(f64, Vec<f64>, NudgedFlow)>>,
}

impl Metered {
    pub(super) fn new(blobs: Nudged, layers: Arc<Layers>) -> Self {
        Self { blobs, layers, latest: Mutex::default() }
    }

    /// Solves for the flow at a state.
    pub(super) fn flow(&self, t: f64, state: &[f64]) -> Result<NudgedFlow, Fault> {
        // The lock is not held during the solve, which runs sums on other threads.
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((time, at, flow)) = &*latest()
            && (*time, &at[..]) == (t, state)
        {
            return Ok(flow.clone());
        }
        self.layers.count_work(self.blobs.model.work_of_an_evaluation());
        let mut flow = self.blobs.flow(t, state)?;
        let lacks = self.layers.lacks_of_the_surfaces(t, state);
        self.add_to_the_rates(&lacks, &mut flow.rates);
        self.layers.solids.add_lacks(&lacks, &mut flow.snapshot.velocities);
        self.layers.solids.add_lacks(&lacks, &mut flow.snapshot.of_the_fluid);
        *latest() = Some((t, state.to_vec(), flow.clone()));
        Ok(flow)
    }

    /// Adds what the surfaces' blobs lack to some `rates`, or a change of it to a change of those.
    fn add_to_the_rates(&self, lacks: &[Vec<f64>], rates: &mut [f64]) {
        self.layers.solids.add_lacks(lacks, self.blobs.model.layout().coordinates_mut(rates));
    }

    fn count_iterations(&self, iterations: f64) {
        self.layers.count_work(iterations * self.blobs.model.work_of_an_iteration());
    }
}

impl Ode for Metered {
    fn rhs(&self, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(self.flow(t, state)?.rates)
    }

    fn derivative(&self, t: f64, state: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.count_iterations(1.0);
        let mut changes = self.blobs.derivative(t, state, v)?;
        let lacks = self.layers.lacks_of_the_surfaces(t, state);
        self.add_to_the_rates(&self.layers.change_of_the_lacks(t, state, &lacks, v), &mut changes);
        Ok(changes)
    }

    fn admits(&self, state: &[f64]) -> Result<(), Fault> {
        self.blobs.admits(state)?;
        self.layers.solids.admits(state)
    }

    fn noise(&self) -> f64 {
        self.blobs.noise().max(NOISE)
    }

    fn carried(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.blobs.carried(t, state)
    }

    fn linearized(
        &self,
        t: f64,
        state: &[f64],
        carried: &[f64],
    ) -> Result<Box<dyn Linearization + '_>, Fault> {
        self.layers.count_work(self.blobs.model.work_of_an_evaluation());
        let inner = self.blobs.linearized(t, state, carried)?;
        let lacks = self.layers.lacks_of_the_surfaces(t, state);
        let mut rhs = inner.rhs().to_vec();
        self.add_to_the_rates(&lacks, &mut rhs);
        Ok(Box::new(MeteredLinearization { meter: self, inner, t, state: state.to_vec(), lacks, rhs }))
    }
}

struct MeteredLinearization<'a> {
    meter: &'a Metered,
    inner: Box<dyn Linearization + 'a>,
    t: f64,
    state: Vec<f64>,
    /// What the blobs of each surface lack there.
    lacks: Vec<Vec<f64>>,
    rhs: Vec<f64>,
}

impl Linearization for MeteredLinearization<'_> {
    fn rhs(&self) -> &[f64] {
        &self.rhs
    }

    fn derivative(&self, v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.meter.count_iterations(1.0);
        let mut changes = self.inner.derivative(v)?;
        let of_the_lacks = self.meter.layers.change_of_the_lacks(self.t, &self.state, &self.lacks, v);
        self.meter.add_to_the_rates(&of_the_lacks, &mut changes);
        Ok(changes)
    }

    fn carried_after(&self, change: &[f64]) -> Vec<f64> {
        self.inner.carried_after(change)
    }

    fn factor(&self, shift: f64) -> Result<Box<dyn Factors>, Fault> {
        let factors = self.inner.factor(shift)?;
        self.meter.count_iterations(factors.cost());
        Ok(factors)
    }
}

impl LevelEquation for Metered {
    /// The level's own is measured where it corrects the blobs.
    fn residual(&self, _: f64, _: &[f64]) -> Result<Residual, Fault> {
        Ok(Residual::default())
    }

    fn hidden_growth(&self, state: &[f64]) -> Vec<f64> {
        self.layers.solids.wrinkling_of_all(state)
    }

    fn products(&self) -> f64 {
        self.layers.products()
    }
}
