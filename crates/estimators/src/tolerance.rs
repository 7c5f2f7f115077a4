//! Global error control: judges each pass, and decides whether another follows.

use stokeslet_integrators::{Forcing, Ivp, March};

use crate::Budget;
use crate::remesh::StepSizes;

/// Two or three passes are the rule. More than this many do not converge.
const MOST_PASSES: usize = 8;
/// The steps are redistributed after this many passes. Later ones only rescale them, so that the error
/// follows h^p and lands where it is aimed.
const RESHAPING_PASSES: usize = 2;
/// After this many passes, a contradicted estimate no longer calls for finer steps.
const REFINING_PASSES: usize = MOST_PASSES / 2;
/// A run whose steps are chosen for it takes no more than this.
pub(crate) const MOST_STEPS: usize = 1_000_000;
/// The share of the tolerance that a pass aims at.
const AIM: f64 = 0.45;
/// A pass may deliver this share of the tolerance, which leaves room for the estimate's own error.
const HIGHEST_ACCEPTED: f64 = 0.88;
/// A pass whose error is below this share of the tolerance wastes steps.
const LOWEST_ACCEPTED: f64 = 0.06;
/// An error can be steered down to this many times the rounding.
const ABOVE_ROUNDING: f64 = 10.0;
/// A check that finds over this many times the estimate has broken down, and says nothing about the steps.
const MOST_CREDIBLE_EXCESS: f64 = 1e3;
/// The first pass only scouts. Its local error is at most this share of the solution's size, to stay in the
/// linear range.
const LOOSEST_SCOUTING: f64 = 1e-4;
/// The first pass may make a local error of this share of the solution's size, to stay above rounding.
const TIGHTEST_SCOUTING: f64 = 1e-13;
/// The first pass is not held to a smaller local error than steps of this share of the run would make.
const SHORTEST_SCOUTING_STEP: f64 = 1e-3;

/// One solve and estimate on the way to a tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pass {
    /// The number of steps in the pass.
    pub steps: usize,
    /// The size of the pass's time error; infinite if it failed.
    pub error: f64,
}

impl Pass {
    fn meets(self, tolerance: f64) -> bool {
        self.error <= HIGHEST_ACCEPTED * tolerance
    }

    /// Among passes that meet the tolerance the cheaper is better, and otherwise the more accurate.
    fn is_better_than(self, other: Self, tolerance: f64) -> bool {
        if other.meets(tolerance) {
            self.meets(tolerance) && self.steps < other.steps
        } else {
            self.error < other.error
        }
    }
}

/// Why a tolerance was not met.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shortfall {
    /// It is below this level, where rounding takes over.
    Rounding(f64),
    /// It would take about this many steps.
    TooManySteps(f64),
    /// The passes ran out.
    Passes,
}

/// What a pass has left to be judged by.
pub(crate) struct PassResult<'a> {
    pub(crate) march: &'a March,
    /// The times that it was to reach, even if it failed before.
    pub(crate) times: &'a [f64],
    /// The method's order.
    pub(crate) order: usize,
    pub(crate) forcing: &'a Forcing,
    /// Absent if the solve or the estimate failed.
    pub(crate) budget: Option<&'a Budget>,
    /// Whether the check contradicts the estimate.
    pub(crate) contradicted: bool,
}

impl PassResult<'_> {
    /// The larger of what the estimate and the check find; infinite if the pass cannot be trusted at all.
    fn error(&self) -> f64 {
        let Some(budget) = self.budget else { return f64::INFINITY };
        let check = budget.error_by_the_check().unwrap_or(0.0);
        if self.march.instability().is_some() || check.is_nan() {
            return f64::INFINITY;
        }
        budget.error().abs().max(check.abs())
    }
}

/// The local tolerance of the first pass.
pub(crate) fn scouting_tolerance(ivp: &Ivp, tolerance: f64) -> f64 {
    let tightest = SHORTEST_SCOUTING_STEP.powi(ivp.stepper.order() as i32 + 1).max(TIGHTEST_SCOUTING);
    tolerance.clamp(tightest * ivp.scale, LOOSEST_SCOUTING * ivp.scale)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PassControl {
    pub(crate) passes: Vec<Pass>,
    pub(crate) shortfall: Option<Shortfall>,
    /// The best pass so far, and its mesh.
    pub(crate) best: Option<(Pass, Vec<f64>)>,
    /// Whether a check has contradicted an estimate, so that coarser steps are no option.
    pub(crate) too_coarse: bool,
    /// Whether the steps are final.
    pub(crate) settled: bool,
}

impl PassControl {
    /// Judges a pass. Returns the mesh to solve on next, if there is to be another.
    pub(crate) fn next_mesh(&mut self, tolerance: f64, result: &PassResult) -> Option<Vec<f64>> {
        let pass = Pass { steps: result.times.len() - 1, error: result.error() };
        self.record(pass, result.times, tolerance);
        // Steps may meet the tolerance and still be too coarse for the estimate to hold.
        let must_refine = result.contradicted && self.passes.len() <= REFINING_PASSES;
        self.too_coarse |= must_refine;

        let floor = result.budget.map_or(0.0, |budget| ABOVE_ROUNDING * budget.rounding);
        let sizes = self.next_sizes(result, tolerance.max(floor), must_refine);
        let needed = sizes.steps_needed() + result.forcing.kinks.len() as f64;
        let wasteful =
            !self.too_coarse && pass.error < LOWEST_ACCEPTED * tolerance && needed.ceil() < pass.steps as f64;
        let shortfall = if tolerance < floor && pass.error <= floor {
            Some(Shortfall::Rounding(floor))
        } else if pass.meets(tolerance) && !wasteful && !must_refine {
            None
        } else if !(needed <= MOST_STEPS as f64) {
            Some(Shortfall::TooManySteps(needed))
        } else if self.passes.len() >= MOST_PASSES {
            Some(Shortfall::Passes)
        } else {
            return Some(result.forcing.with_kinks(&sizes.mesh()));
        };

        self.settled = true;
        let best = self.best.take();
        // With no shortfall this pass stands. Otherwise the best one does, and it may yet meet the tolerance.
        self.shortfall = Some(shortfall?);
        let (best, mesh) = best?;
        if best.meets(tolerance) && tolerance >= floor {
            self.shortfall = None;
        }
        if best == pass { None } else { Some(mesh) }
    }

    fn record(&mut self, pass: Pass, times: &[f64], tolerance: f64) {
        self.passes.push(pass);
        let is_best = match &self.best {
            Some((best, _)) => pass.is_better_than(*best, tolerance),
            None => pass.error.is_finite(),
        };
        if is_best {
            self.best = Some((pass, times.to_vec()));
        }
    }

    fn next_sizes<'a>(&self, result: &PassResult<'a>, tolerance: f64, must_refine: bool) -> StepSizes<'a> {
        let Some(budget) = result.budget else { return StepSizes::halved(result.times) };
        let error = result.error().min(MOST_CREDIBLE_EXCESS * budget.error().abs());
        let mut factor = AIM * tolerance / error;
        if must_refine {
            // At least halve the steps.
            factor = factor.min(0.5f64.powi(result.order as i32));
        }
        let reshape = self.passes.len() <= RESHAPING_PASSES && !must_refine;
        StepSizes::for_error_factor(result.march, budget, result.order, factor, reshape, tolerance)
    }
}
