//! The blobs of a level, which count their work among that of its layers.

use std::sync::Arc;

use stokeslet_estimators::{LevelEquation, Residual};
use stokeslet_integrators::{Factors, Fault, Linearization, Ode};
use stokeslet_model::{Nudged, NudgedFlow};

use crate::solids::Layers;

/// Close points make the mobility ill-conditioned, so a velocity is trusted to no more than this.
const NOISE: f64 = 1e-8;

pub(super) struct Metered {
    blobs: Nudged,
    layers: Arc<Layers>,
}

impl Metered {
    pub(super) fn new(blobs: Nudged, layers: Arc<Layers>) -> Self {
        Self { blobs, layers }
    }

    /// Solves for the flow at a state.
    pub(super) fn flow(&self, t: f64, state: &[f64]) -> Result<NudgedFlow, Fault> {
        self.layers.count_work(self.blobs.model.work_of_an_evaluation());
        self.blobs.flow(t, state)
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
        self.blobs.derivative(t, state, v)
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
        Ok(Box::new(MeteredLinearization { meter: self, inner: self.blobs.linearized(t, state, carried)? }))
    }
}

struct MeteredLinearization<'a> {
    meter: &'a Metered,
    inner: Box<dyn Linearization + 'a>,
}

impl Linearization for MeteredLinearization<'_> {
    fn rhs(&self) -> &[f64] {
        self.inner.rhs()
    }

    fn derivative(&self, v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.meter.count_iterations(1.0);
        self.inner.derivative(v)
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

    fn products(&self) -> f64 {
        self.layers.products()
    }
}
