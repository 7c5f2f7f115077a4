//! The equation of motion on one level.

use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_estimators::Witness;
use stokeslet_integrators::{Fault, Linearization, Ode};

use super::Solids;
use super::flow::Flow;
use super::layers::Layers;
use super::linearized::Linearized;

/// `F*`: the rates of the model's state if its solids have no slip. Its derivative is good enough for
/// Newton's method alone.
pub struct Equation {
    pub(super) solids: Arc<Solids>,
    pub(super) layers: Layers,
    /// A step's end is asked about again and again: for its slope, its misfit and the goal.
    latest: Mutex<Option<Arc<Flow>>>,
}

impl Equation {
    pub(super) fn new(solids: Arc<Solids>, layers: Layers) -> Self {
        Self { solids, layers, latest: Mutex::new(None) }
    }

    /// The flow at a state, which may have more unknowns after the model's own.
    pub(super) fn flow(&self, t: f64, state: &[f64]) -> Result<Arc<Flow>, Fault> {
        let state = self.solids.model.state_within(state);
        // The lock is not held during the solve, which runs sums on other threads.
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(flow) = latest().clone()
            && flow.is_at(t, state)
        {
            return Ok(flow);
        }
        let flow = Arc::new(Flow::new(self, t, state, self.solids.model.loads().forces(t, state))?);
        *latest() = Some(flow.clone());
        Ok(flow)
    }
}

impl Ode for Equation {
    fn rhs(&self, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        match self.solids.rates_if_all_prescribed(t, state) {
            Some(rates) => Ok(rates),
            None => Ok(self.flow(t, state)?.rates.clone()),
        }
    }

    fn derivative(&self, t: f64, state: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.linearized(t, state, &self.carried(t, state))?.derivative(v)
    }

    fn carried(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.solids.model.carried(t, state)
    }

    fn linearized(
        &self,
        t: f64,
        state: &[f64],
        tensions: &[f64],
    ) -> Result<Box<dyn Linearization + '_>, Fault> {
        Ok(Box::new(Linearized::new(self, t, state, tensions)?))
    }

    fn adjoint(&self, _: f64, _: &[f64], _: &[f64]) -> Result<Vec<f64>, Fault> {
        Err(Fault("the solids' reference has no adjoint".into()))
    }

    fn admits(&self, state: &[f64]) -> Result<(), Fault> {
        self.solids.admits(state)
    }

    fn noise(&self) -> f64 {
        self.layers.accuracy.noise
    }
}

impl Witness for Equation {
    fn misfit(&self, t: f64, state: &[f64]) -> Result<f64, Fault> {
        if self.layers.of_solids.is_empty() {
            return Ok(0.0);
        }
        Ok(self.flow(t, state)?.misfit(self))
    }

    fn least_uncertainty(&self, misfit: f64) -> f64 {
        self.layers.accuracy.least_uncertainty(misfit)
    }

    fn products(&self) -> f64 {
        self.layers.products() as f64
    }
}
