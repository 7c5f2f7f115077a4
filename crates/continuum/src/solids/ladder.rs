//! The levels of a run's reference.

use std::sync::Arc;

use stokeslet_estimators::{Cost, Ladder, Level, Measure};
use stokeslet_integrators::{Fault, Ivp, Ode};

use super::layers::Layers;
use super::plan::Plan;
use super::{Equation, Solids};
use crate::steps::LevelSteps;

/// The local error on the first level is this share of a solid's size for each point.
const FIRST_TOLERANCE: f64 = 1e-3;

/// Gives the equation to solve in place of a level's own, and what to measure in its solution.
pub type Posing = Box<dyn Fn(&Arc<Equation>) -> (Arc<dyn Ode>, Measure) + Send + Sync>;

/// Ever more sources in the solids, and ever finer steps.
pub struct SolidLadder {
    /// The solids.
    pub solids: Arc<Solids>,
    /// The run's own problem. The levels keep its start, its end and its kinks.
    pub ivp: Ivp,
    /// Whether they need the implicit method.
    pub is_stiff: bool,
    /// The run's goal, for a level.
    pub posing: Posing,
    /// Whether that goal reads a force or a velocity.
    pub reads_the_flow: bool,
}

impl SolidLadder {
    fn plan(&self, number: usize, guide: &[Vec<f64>]) -> Option<Plan> {
        if self.reads_the_flow || !self.solids.are_all_prescribed() {
            return self.solids.plan(number, guide);
        }
        // Only the steps are refined, and so only as often as their tolerance can fall.
        LevelSteps::new(number, FIRST_TOLERANCE).is_above_rounding().then(Plan::default)
    }
}

impl Ladder for SolidLadder {
    fn cost(&self, number: usize, guide: &[Vec<f64>]) -> Option<Cost> {
        Some(self.solids.cost(&self.plan(number, guide)?))
    }

    fn level(&self, number: usize, guide: &[Vec<f64>]) -> Result<Level, Fault> {
        let plan = self.plan(number, guide).ok_or_else(|| Fault("there is no level so fine".into()))?;
        let layers = Layers::new(&self.solids, &plan);
        let noise = layers.accuracy.noise;
        let equation = Arc::new(Equation::new(self.solids.clone(), layers));
        let (ode, measure) = (self.posing)(&equation);
        let steps = LevelSteps::new(number, FIRST_TOLERANCE);
        let ivp = steps.ivp(&self.ivp, ode, self.is_stiff);
        let size = self.solids.solids.iter().map(|solid| solid.shape.reach()).fold(f64::INFINITY, f64::min);

        let fewest_points = self.solids.solids.iter().map(|solid| solid.points.len()).min().unwrap_or(1);
        let tolerance = steps.tolerance(size, fewest_points as f64, noise);
        Ok(Level { ivp, tolerance, measure, restrict: Arc::new(<[f64]>::to_vec), witness: equation, noise })
    }
}
