//! One variant of a reference: the bodies at one spacing of their lines, on any level.

use std::sync::Arc;

use stokeslet_estimators::{Cost, LevelEquation, PRODUCTS_IN_A_SOLVE};
use stokeslet_integrators::Fault;

use super::metered::Metered;
use super::resampling::Resampling;
use super::steps::LevelSteps;
use crate::System;
use crate::solids::{Equation, Layers, Plan, Solids};
use crate::truth::Discretization;

/// Beside solids, the local error on the first level is this share of a solid's size for each point.
const FIRST_TOLERANCE_OF_SOLIDS: f64 = 1e-3;
/// Otherwise it is this share of a line's length, since a line bends on a tenth of that.
const FIRST_TOLERANCE_OF_LINES: f64 = 1e-4;
/// An implicit level spends about this many iterations, its factors included, on each product that an
/// explicit one would take.
const ITERATIONS_IN_AN_IMPLICIT_PRODUCT: f64 = 15.0;
/// The bytes for each coordinate of a level's blobs: the model, the stages, and the sums' packed arrays.
pub(super) const BYTES_PER_COORDINATE: f64 = 600.0;

pub(crate) struct Variant {
    pub(crate) system: System,
    /// Absent if every body keeps blobs, so that the model's own equation serves.
    pub(crate) solids: Option<Arc<Solids>>,
    pub(super) resampling: Resampling,
}

/// What the levels of all variants are asked for.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    /// Whether they take implicit steps.
    pub(crate) is_stiff: bool,
    /// Whether the goal reads a force or a velocity.
    pub(crate) reads_the_flow: bool,
}

/// A level's equation and its steps.
pub(super) struct Prepared {
    pub(super) equation: Arc<dyn LevelEquation>,
    /// The level's equation in its own type, if it has solids.
    pub(super) of_solids: Option<Arc<Equation>>,
    pub(super) steps: LevelSteps,
    pub(super) tolerance: f64,
}

impl Variant {
    /// The variant that `system` is of the `given` one, in a run that lasts until `end`.
    pub(crate) fn new(given: &System, system: System, end: f64) -> Self {
        Self {
            solids: Solids::of(&system, given, end).map(Arc::new),
            resampling: Resampling::new(given, &system),
            system,
        }
    }

    /// The plan of a level of the `solids`, fitted to a `guide` in the run's own states.
    fn plan(&self, solids: &Solids, number: usize, guide: &[Vec<f64>], needs: Needs) -> Option<Plan> {
        if needs.reads_the_flow || !solids.are_all_prescribed() {
            let own: Vec<_> = guide.iter().map(|state| self.resampling.to_other(state)).collect();
            return solids.plan(number, &own);
        }
        // Only the steps are refined, and so only as often as their tolerance can fall.
        LevelSteps::new(number, FIRST_TOLERANCE_OF_SOLIDS).is_above_rounding().then(Plan::default)
    }

    fn work_of_a_product_of_blobs(&self, needs: Needs) -> f64 {
        let model = &self.system.model;
        if needs.is_stiff {
            ITERATIONS_IN_AN_IMPLICIT_PRODUCT * model.work_of_an_iteration()
        } else {
            model.work_of_an_evaluation() / PRODUCTS_IN_A_SOLVE
        }
    }

    /// What a level takes; `None` if there is none so fine.
    pub(crate) fn cost(&self, number: usize, guide: &[Vec<f64>], needs: Needs) -> Option<Cost> {
        if let Some(solids) = &self.solids {
            return Some(solids.cost(&self.plan(solids, number, guide, needs)?));
        }
        let model = &self.system.model;
        let of_the_steps = if needs.is_stiff { model.memory_of_an_implicit_step() } else { 0.0 };
        let cost = Cost {
            size: model.layout().points,
            setup: 0.0,
            product: self.work_of_a_product_of_blobs(needs),
            memory: model.solver_memory() + of_the_steps,
        };
        LevelSteps::new(number, FIRST_TOLERANCE_OF_LINES).is_above_rounding().then_some(cost)
    }

    /// The layers of the solids on a level that has a cost; absent if there are no solids.
    pub(crate) fn layers(
        &self,
        number: usize,
        guide: &[Vec<f64>],
        needs: Needs,
    ) -> Result<Option<Layers>, Fault> {
        let Some(solids) = &self.solids else { return Ok(None) };
        let plan = self
            .plan(solids, number, guide, needs)
            .ok_or_else(|| Fault("there is no level so fine".into()))?;
        Ok(Some(Layers::new(solids, &plan)))
    }

    /// Sets up a level that has a cost.
    pub(super) fn prepare(&self, number: usize, guide: &[Vec<f64>], needs: Needs) -> Result<Prepared, Fault> {
        let Some(layers) = self.layers(number, guide, needs)? else {
            return Ok(self.prepare_blobs(number, needs));
        };
        let solids = &layers.solids;
        let steps = LevelSteps::new(number, FIRST_TOLERANCE_OF_SOLIDS);
        let noise = layers.accuracy.noise;
        let size = solids.solids.iter().map(|solid| solid.shape.reach()).fold(f64::INFINITY, f64::min);
        let fewest_points = solids.solids.iter().map(|solid| solid.points.len()).min().unwrap_or(1);
        let mut tolerance = steps.tolerance(size, fewest_points as f64, noise);
        for line in solids.lines.iter().map(|line| &line.slender) {
            tolerance = tolerance.min(steps.tolerance(line.length, line.points.len() as f64, noise));
        }
        let equation = Arc::new(Equation::new(layers));
        Ok(Prepared { equation: equation.clone(), of_solids: Some(equation), steps, tolerance })
    }

    fn prepare_blobs(&self, number: usize, needs: Needs) -> Prepared {
        let model = &self.system.model;
        let equation: Arc<dyn LevelEquation> =
            Arc::new(Metered::new(model.clone(), self.work_of_a_product_of_blobs(needs)));
        let mut shortest = f64::INFINITY;
        for body in &self.system.bodies {
            if let Discretization::Spacings(line) = body.truth.discretization() {
                shortest = shortest.min(line.length);
            }
        }
        let steps = LevelSteps::new(number, FIRST_TOLERANCE_OF_LINES);
        let points_of_a_line = (shortest / model.kernel().epsilon()).max(1.0);
        let tolerance = steps.tolerance(shortest, points_of_a_line, equation.noise());
        Prepared { equation, of_solids: None, steps, tolerance }
    }
}
