//! The equation of motion on one level.

mod linearized;

use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_estimators::{LevelEquation, Residual};
use stokeslet_integrators::{Fault, Linearization, Ode};

use super::flow::Flow;
use super::layers::Layers;
use super::solved::Solved;
use linearized::Linearized;

/// GMRES may leave this share of a level's slip, which is a twentieth of the least that any slip counts for.
const SHARE_OF_THE_SLIP: f64 = 2e-3;
/// Below this work of a product, a solve takes a few hundredths of a second, and may as well keep all its digits.
const DEAR_PRODUCT: f64 = 2e6;

/// `F*`: the rates of the model's state if its solids have no slip. Its derivative is a difference, which is
/// good enough for Newton's method.
pub(crate) struct Equation {
    layers: Arc<Layers>,
    /// Whether the goal reads a force or a velocity.
    reads_the_flow: bool,
    /// A step's end is asked about again and again: for its slope, its residual and the goal.
    latest: Mutex<Option<Arc<Flow>>>,
}

impl Equation {
    pub(crate) fn new(layers: Layers, reads_the_flow: bool) -> Self {
        Self { layers: Arc::new(layers), reads_the_flow, latest: Mutex::new(None) }
    }

    /// This equation with solves that end far below the slip which it has at the start, and at the `loosest` relative
    /// residual or below. A level counts its largest slip, so that hides what they leave.
    pub(crate) fn with_loose_solves(mut self, loosest: f64) -> Self {
        let solids = self.layers.solids.clone();
        if self.has_sources()
            && self.layers.cost.product >= DEAR_PRODUCT
            && let Ok(flow) = self.flow(0.0, solids.model.start())
            && let Some(layers) = Arc::get_mut(&mut self.layers)
        {
            layers.enough_of_gmres = loosest.min(SHARE_OF_THE_SLIP * flow.slip(layers).residual().size);
        }
        self
    }

    /// The flow at a state.
    pub(crate) fn solved(&self, t: f64, state: &[f64]) -> Result<Solved, Fault> {
        Ok(Solved { layers: self.layers.clone(), flow: self.flow(t, state)? })
    }

    /// Whether it has any flow to solve for.
    pub(crate) fn has_sources(&self) -> bool {
        !self.layers.are_none()
    }

    /// The rates at a state in which the points bear these `loads`, which need not be their true ones.
    fn rates_under(&self, t: f64, state: &[f64], loads: Vec<f64>) -> Result<Vec<f64>, Fault> {
        if self.layers.solids.are_all_prescribed() {
            return Ok(self.layers.solids.prescribed_rates(t, state, &loads));
        }
        Ok(Flow::new(&self.layers, t, state, loads, None)?.rates)
    }

    /// The flow at a state, which may have more unknowns after the model's own.
    fn flow(&self, t: f64, state: &[f64]) -> Result<Arc<Flow>, Fault> {
        let state = self.layers.solids.model.state_within(state);
        // The lock is not held during the solve, which runs sums on other threads.
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(flow) = latest().clone()
            && flow.is_at(t, state)
        {
            return Ok(flow);
        }
        let flow = Arc::new(Flow::new(
            &self.layers,
            t,
            state,
            self.layers.solids.model.loads().forces(t, state),
            None,
        )?);
        *latest() = Some(flow.clone());
        Ok(flow)
    }
}

impl Ode for Equation {
    fn rhs(&self, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        let solids = &self.layers.solids;
        if solids.are_all_prescribed() {
            return Ok(solids.prescribed_rates(t, state, &solids.model.loads().forces(t, state)));
        }
        Ok(self.flow(t, state)?.rates.clone())
    }

    fn derivative(&self, t: f64, state: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.linearized(t, state, &self.carried(t, state))?.derivative(v)
    }

    fn carried(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.layers.solids.model.carried(t, state)
    }

    fn linearized(
        &self,
        t: f64,
        state: &[f64],
        tensions: &[f64],
    ) -> Result<Box<dyn Linearization + '_>, Fault> {
        Ok(Box::new(Linearized::new(self, t, state, tensions)?))
    }

    fn admits(&self, state: &[f64]) -> Result<(), Fault> {
        self.layers.solids.admits(state)
    }

    fn noise(&self) -> f64 {
        self.layers.noise
    }
}

impl LevelEquation for Equation {
    fn residual(&self, t: f64, state: &[f64]) -> Result<Residual, Fault> {
        if self.layers.are_none() {
            return Ok(Residual::default());
        }
        let flow = self.flow(t, state)?;
        let is_read = self.reads_the_flow && t >= self.layers.solids.end;
        Ok(flow.slip(&self.layers).residual().max(flow.residual_of_the_surfaces(&self.layers, is_read)))
    }

    fn hidden_growth(&self, state: &[f64]) -> Vec<f64> {
        self.layers.solids.wrinkling_of_all(state)
    }

    fn products(&self) -> f64 {
        self.layers.products()
    }
}
