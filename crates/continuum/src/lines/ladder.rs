//! The levels of a reference that has lines.

use std::sync::Arc;

use stokeslet_estimators::{Cost, Ladder, Level, Measure};
use stokeslet_integrators::{Fault, Ivp, Ode};
use stokeslet_model::Model;

use super::Resampling;
use super::metered::{Metered, NOISE};
use crate::steps::LevelSteps;

/// The local error on the first level is this share of a line's length for each point. A line bends on a
/// tenth of that.
const FIRST_TOLERANCE: f64 = 1e-4;

/// Before a level is solved, a climb expects six products in each solve. An implicit level spends about this
/// many iterations, its factors included, on each of those.
const PRODUCTS_IN_A_SOLVE: f64 = 6.0;
const ITERATIONS_IN_AN_IMPLICIT_PRODUCT: f64 = 15.0;

/// Gives the equation to solve in place of a level's own, and what to measure in its solution.
type Posing = Box<dyn Fn(Arc<dyn Ode>) -> (Arc<dyn Ode>, Measure) + Send + Sync>;

/// Ever finer steps for a model with no solids.
pub struct LineLadder {
    /// The model, with its lines at one spacing.
    pub model: Arc<Model>,
    /// Its problem. The levels keep the start, the end and the kinks of that.
    pub ivp: Ivp,
    /// Whether they need the implicit method.
    pub is_stiff: bool,
    /// The length of the shortest line.
    pub length: f64,
    /// The run's goal, for a level.
    pub posing: Posing,
}

impl LineLadder {
    fn work_of_a_product(&self) -> f64 {
        if self.is_stiff {
            ITERATIONS_IN_AN_IMPLICIT_PRODUCT * self.model.work_of_an_iteration()
        } else {
            self.model.work_of_an_evaluation() / PRODUCTS_IN_A_SOLVE
        }
    }
}

impl Ladder for LineLadder {
    fn cost(&self, number: usize, _: &[Vec<f64>]) -> Option<Cost> {
        let memory = self.model.solver_memory()
            + if self.is_stiff { self.model.memory_of_an_implicit_step() } else { 0.0 };
        let cost =
            Cost { size: self.model.layout().points, setup: 0.0, product: self.work_of_a_product(), memory };
        LevelSteps::new(number, FIRST_TOLERANCE).is_above_rounding().then_some(cost)
    }

    fn level(&self, number: usize, _: &[Vec<f64>]) -> Result<Level, Fault> {
        let metered = Arc::new(Metered::new(self.model.clone(), self.work_of_a_product()));
        let (ode, measure) = (self.posing)(metered.clone());
        let noise = self.model.noise().max(NOISE);
        let steps = LevelSteps::new(number, FIRST_TOLERANCE);
        let points_of_a_line = self.length / self.model.kernel().epsilon();
        Ok(Level {
            ivp: steps.ivp(&self.ivp, ode, self.is_stiff),
            tolerance: steps.tolerance(self.length, points_of_a_line.max(1.0), noise),
            measure,
            restrict: Arc::new(<[f64]>::to_vec),
            witness: metered,
            noise,
        })
    }
}

/// A ladder whose lines have other counts than the run's.
pub struct Resampled {
    /// The ladder, in its own terms.
    pub inner: Box<dyn Ladder>,
    /// Between the run's state and its own.
    pub resampling: Arc<Resampling>,
}

impl Resampled {
    fn own(&self, guide: &[Vec<f64>]) -> Vec<Vec<f64>> {
        guide.iter().map(|state| self.resampling.to_other(state)).collect()
    }
}

impl Ladder for Resampled {
    fn cost(&self, number: usize, guide: &[Vec<f64>]) -> Option<Cost> {
        self.inner.cost(number, &self.own(guide))
    }

    fn level(&self, number: usize, guide: &[Vec<f64>]) -> Result<Level, Fault> {
        let resampling = self.resampling.clone();
        let level = self.inner.level(number, &self.own(guide))?;
        Ok(Level { restrict: Arc::new(move |state| resampling.to_given(state)), ..level })
    }
}
