//! A model that counts its work, in pairs of the direct sum.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_estimators::LevelEquation;
use stokeslet_integrators::{Factors, Fault, Linearization, Ode};
use stokeslet_model::Model;

/// Close points make the mobility ill-conditioned, so a velocity is trusted to no more than this.
const NOISE: f64 = 1e-8;

pub(super) struct Metered {
    model: Arc<Model>,
    /// The work that counts as one product.
    unit: f64,
    work: AtomicU64,
    /// The time and the state that it was last asked about, which cost nothing more.
    latest: Mutex<(f64, Vec<f64>)>,
}

impl Metered {
    pub(super) fn new(model: Arc<Model>, unit: f64) -> Self {
        Self { model, unit, work: AtomicU64::new(0), latest: Mutex::default() }
    }

    fn count(&self, work: f64) {
        self.work.fetch_add(work as u64, Ordering::Relaxed);
    }

    fn count_an_evaluation(&self, t: f64, state: &[f64]) {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if latest.0 != t || latest.1 != state {
            self.count(self.model.work_of_an_evaluation());
            *latest = (t, state.to_vec());
        }
    }
}

impl Ode for Metered {
    fn rhs(&self, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        self.count_an_evaluation(t, state);
        self.model.rhs(t, state)
    }

    fn derivative(&self, t: f64, state: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.count(self.model.work_of_an_iteration());
        self.model.derivative(t, state, v)
    }

    fn admits(&self, state: &[f64]) -> Result<(), Fault> {
        self.model.admits(state)
    }

    fn noise(&self) -> f64 {
        self.model.noise().max(NOISE)
    }

    fn carried(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.model.carried(t, state)
    }

    fn linearized(
        &self,
        t: f64,
        state: &[f64],
        carried: &[f64],
    ) -> Result<Box<dyn Linearization + '_>, Fault> {
        self.count(self.model.work_of_an_evaluation());
        Ok(Box::new(MeteredLinearization { meter: self, inner: self.model.linearized(t, state, carried)? }))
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
        self.meter.count(self.meter.model.work_of_an_iteration());
        self.inner.derivative(v)
    }

    fn carried_after(&self, change: &[f64]) -> Vec<f64> {
        self.inner.carried_after(change)
    }

    fn factor(&self, shift: f64) -> Result<Box<dyn Factors>, Fault> {
        let factors = self.inner.factor(shift)?;
        self.meter.count(factors.cost() * self.meter.model.work_of_an_iteration());
        Ok(factors)
    }
}

/// Blobs are their own truth here, so only their steps are in doubt.
impl LevelEquation for Metered {
    fn residual(&self, t: f64, state: &[f64]) -> Result<f64, Fault> {
        self.count_an_evaluation(t, self.model.state_within(state));
        Ok(0.0)
    }

    fn error_per_residual(&self) -> f64 {
        0.0
    }

    fn products(&self) -> f64 {
        self.work.load(Ordering::Relaxed) as f64 / self.unit
    }
}
