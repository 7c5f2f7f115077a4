//! One variant of a reference: the bodies with one count of points on each line and surface, on any level.

use std::sync::{Arc, OnceLock};

use stokeslet_estimators::Cost;
use stokeslet_integrators::Fault;

use super::resampling::Resampling;
use super::steps::LevelSteps;
use crate::System;
use crate::solids::{Layers, Plan, Solids};

/// The local error on the first level is this share of a body's size for each point.
const FIRST_TOLERANCE: f64 = 1e-3;
/// A filament may bend on this share of its length, so that counts as its size.
const SIZE_OF_A_FILAMENT: f64 = 0.25;
/// One that moves by less has the size of its move, down to this share of its length.
const SMALLEST_SIZE_OF_A_FILAMENT: f64 = 1e-4;
/// The short waves of a surface carry its steps' errors, and its residual is read from them. So this share of its move
/// counts as its size.
const SIZE_OF_A_SURFACE: f64 = 0.1;
/// The bytes for each coordinate of a level's blobs: the model, the stages, and the sums' packed arrays.
pub(super) const BYTES_PER_COORDINATE: f64 = 600.0;

/// What takes the steps of a level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stepping {
    /// The level's own equation.
    Directly,
    /// Its blobs, which it corrects at a few instants. A stiff solver then never meets a tube.
    ByBlobs,
}

pub(crate) struct Variant {
    pub(crate) system: System,
    pub(crate) solids: Arc<Solids>,
    stepping: Stepping,
    pub(super) resampling: Resampling,
    fastest_rate: OnceLock<f64>,
}

/// What the levels of all variants are asked for.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    /// Whether they take implicit steps.
    pub(crate) is_stiff: bool,
    /// Whether the goal reads a force or a velocity.
    pub(crate) reads_the_flow: bool,
}

impl Variant {
    /// The variant that `system` is of the `given` one, in a run that lasts until `end`.
    pub(crate) fn new(given: &System, system: System, end: f64, stepping: Stepping) -> Self {
        Self {
            solids: Arc::new(Solids::of(&system, given, end)),
            resampling: Resampling::new(given, &system),
            fastest_rate: OnceLock::new(),
            stepping,
            system,
        }
    }

    /// About the fastest rate of its surfaces at the start.
    pub(super) fn fastest_rate(&self) -> f64 {
        if let Some(&rate) = self.fastest_rate.get() {
            return rate;
        }
        // The cell is not locked meanwhile, since the sums run on other threads.
        let rate = self.solids.fastest_rate();
        *self.fastest_rate.get_or_init(|| rate)
    }

    pub(super) fn steps(level: usize) -> LevelSteps {
        LevelSteps::new(level, FIRST_TOLERANCE)
    }

    /// The states of its own model that those of a `guide` stand for.
    pub(crate) fn own_states(&self, guide: &[Vec<f64>]) -> Vec<Vec<f64>> {
        guide.iter().map(|state| self.resampling.to_other(state)).collect()
    }

    /// The plan of a level, fitted to a `guide` in the run's own states.
    fn plan(&self, level: usize, guide: &[Vec<f64>], needs: Needs) -> Option<Plan> {
        if needs.reads_the_flow || !self.solids.are_all_prescribed() {
            return self.solids.plan(level, &self.own_states(guide));
        }
        // Only the steps are refined, and so only as often as their tolerance can fall.
        Self::steps(level).is_above_rounding().then(Plan::default)
    }

    /// What a level takes; `None` if there is none so fine.
    pub(crate) fn cost(&self, level: usize, guide: &[Vec<f64>], needs: Needs) -> Option<Cost> {
        let mut cost = self.solids.cost(&self.plan(level, guide, needs)?);
        if self.stepping == Stepping::ByBlobs {
            let model = &self.system.model;
            let of_the_steps = if needs.is_stiff { model.memory_of_an_implicit_step() } else { 0.0 };
            cost.memory += model.solver_memory() + of_the_steps;
        }
        Some(cost)
    }

    /// The work of one solve on a level, if that takes this many `products`.
    pub(super) fn work_of_a_solve(
        &self,
        level: usize,
        guide: &[Vec<f64>],
        needs: Needs,
        products: f64,
    ) -> f64 {
        self.plan(level, guide, needs).map_or(0.0, |plan| self.solids.work_of_a_solve(&plan, products))
    }

    /// The layers of a level that has a cost.
    pub(crate) fn layers(&self, level: usize, guide: &[Vec<f64>], needs: Needs) -> Result<Layers, Fault> {
        let plan = self.plan(level, guide, needs).ok_or_else(|| Fault("there is no level so fine".into()))?;
        Ok(Layers::new(&self.solids, &plan, &self.own_states(guide)))
    }

    /// The furthest that a point gets from its start along a `guide`.
    fn largest_move(&self, guide: &[Vec<f64>]) -> f64 {
        guide.iter().map(|state| self.resampling.largest_move(&guide[0], state)).fold(0.0, f64::max)
    }

    /// That distance, in lengths of the smallest solid or line.
    pub(super) fn bodies_passed(&self, guide: &[Vec<f64>]) -> f64 {
        let of_solids = self.solids.solids.iter().map(|solid| 2.0 * solid.shape.reach());
        let of_lines = self.solids.lines.iter().map(|line| line.slender.length);
        self.largest_move(guide) / of_solids.chain(of_lines).fold(f64::INFINITY, f64::min)
    }

    /// The local error to allow in the `steps` of an equation that has this `noise`, along a `guide`.
    pub(super) fn tolerance(&self, steps: LevelSteps, noise: f64, guide: &[Vec<f64>]) -> f64 {
        let Solids { solids, lines, surfaces, .. } = &*self.solids;
        let size = solids.iter().map(|solid| solid.shape.reach()).fold(f64::INFINITY, f64::min);
        let fewest_points = solids.iter().map(|solid| solid.points.len()).min().unwrap_or(1);
        let mut tolerance = steps.tolerance(size, fewest_points as f64, noise);
        let largest_move = self.largest_move(guide);
        for line in lines.iter().map(|line| &line.slender) {
            let mut size = line.length;
            if line.is_elastic() {
                size = largest_move.clamp(SMALLEST_SIZE_OF_A_FILAMENT * size, SIZE_OF_A_FILAMENT * size);
            }
            tolerance = tolerance.min(steps.tolerance(size, line.points.len() as f64, noise));
        }
        let own_states = if surfaces.is_empty() { Vec::new() } else { self.own_states(guide) };
        for surface in surfaces {
            let size = SIZE_OF_A_SURFACE * self.solids.move_of(surface, &own_states);
            tolerance = tolerance.min(steps.tolerance(size, surface.points.len() as f64, noise));
        }
        tolerance
    }
}
