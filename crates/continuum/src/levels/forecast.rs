//! What the levels up to a first uncertainty will take, as far as the start tells.
//!
//! Their sizes are known. Their steps and iterations are guessed, so that the work is good to a factor of two or three.

use stokeslet_estimators::{Aim, FEWEST_LEVELS, Stop};
use stokeslet_geometry::flat::{max_norm, minus, plus};
use stokeslet_integrators::{Fault, Ode, Radau, Tableau};

use super::Levels;
use super::variant::{Stepping, Variant};
use crate::System;

/// The change of the rates is sampled over this share of one of the run's steps. No period is likely to divide it.
const SHARE_OF_A_STEP: f64 = 0.618;
/// The run counts as having at least this many steps there.
const FEWEST_SAMPLED_STEPS: usize = 10;
/// The first level takes this many explicit steps for each radian through which the rates turn.
const STEPS_IN_A_RADIAN: f64 = 0.6;
/// Each level takes this many times the steps, as its tolerance falls.
const GROWTH_OF_THE_STEPS: f64 = 1.38;
/// Where no tolerance binds, the first level takes this many steps, and each further one a step more.
const FEWEST_STEPS: f64 = 2.0;
/// An implicit level takes this many steps more, through the time scales of its start.
const STEPS_OF_AN_OPENING: f64 = 6.0;
/// An explicit step makes this many solves.
const SOLVES_OF_A_STEP: f64 = 6.0;
/// An implicit step of a level's own equation makes about this many.
const SOLVES_OF_AN_IMPLICIT_STEP: f64 = 40.0;
/// An explicit step is stable up to this many times the fastest time scale.
const LONGEST_STABLE_STEP: f64 = 3.3;
/// Blobs are run this often on each level, with the steps to their instants counted as a run.
const RUNS_OF_THE_BLOBS: f64 = 3.0;
/// They are corrected at about this many instants for each of their steps.
const INSTANTS_OF_A_STEP: f64 = 0.8;
/// A solve for several parts takes about this many products, with the one for its slip.
const PRODUCTS_FOR_SEVERAL: f64 = 12.0;
/// That for one part takes this many.
const PRODUCTS_FOR_ONE: f64 = 4.0;

/// What a reference is expected to come to.
#[derive(Clone, Debug)]
pub struct Forecast {
    /// Its work up to a first uncertainty.
    pub work: f64,
    /// The work at which it would be given up before that.
    pub limit: f64,
    /// The work beyond which it begins no finer level.
    pub most_work: f64,
    /// What else than work will keep it from an uncertainty.
    pub obstacle: Option<Stop>,
}

/// About the angle through which the rates of a `system` turn in the `steps` of a run until `end`. A change of their size
/// counts too.
fn radians(system: &System, end: f64, steps: usize) -> Result<f64, Fault> {
    let model = &system.model;
    let first = model.rhs(0.0, model.start())?;
    let t = SHARE_OF_A_STEP * end / steps.max(FEWEST_SAMPLED_STEPS) as f64;
    let later = model.rhs(t, &plus(model.start(), t, &first))?;
    let mut size = max_norm(&first).max(max_norm(&later));
    if max_norm(&first) < size / 2.0 {
        // It starts from rest, and takes more than a step to show its speed.
        size = size
            .max(max_norm(&model.rhs(SHARE_OF_A_STEP * end / FEWEST_SAMPLED_STEPS as f64, model.start())?));
    }
    Ok(max_norm(&minus(&later, &first)) / size.max(f64::MIN_POSITIVE) * end / t)
}

impl Levels {
    /// The forecast for the `given` system with this `aim`, whose run takes this many `steps`.
    pub(crate) fn forecast(&self, given: &System, aim: &Aim, steps: usize) -> Forecast {
        let allowance = aim.allowance.beside(steps);
        let mut forecast =
            Forecast { work: 0.0, limit: allowance.limit(), most_work: allowance.work, obstacle: None };
        // The start of a stiff run says nothing of the rest, which its own steps follow.
        let of_the_run = steps as f64 / 3.0;
        let by_the_rates =
            || radians(given, self.run.end, steps).map_or(of_the_run, |radians| STEPS_IN_A_RADIAN * radians);
        let first_steps =
            if self.needs.is_stiff || steps == 0 { of_the_run } else { by_the_rates().min(steps as f64) };
        let guide = [given.model.start().to_vec()];
        for level in 0..FEWEST_LEVELS {
            let variant = match self.variants.of(level) {
                Ok(variant) => variant,
                Err(Fault(cause)) => return Forecast { obstacle: Some(Stop::Failed(cause)), ..forecast },
            };
            let Some(cost) = variant.cost(level, &guide, self.needs) else {
                return Forecast { obstacle: Some(Stop::Finest), ..forecast };
            };
            if cost.memory > aim.allowance.memory {
                forecast.obstacle.get_or_insert(Stop::Memory(cost.memory));
            }
            let steps =
                (first_steps * GROWTH_OF_THE_STEPS.powi(level as i32)).max(FEWEST_STEPS + level as f64);
            let (solves, of_the_blobs) = self.solves_of(&variant, steps);
            let products = if variant.solids.count() > 1 { PRODUCTS_FOR_SEVERAL } else { PRODUCTS_FOR_ONE };
            let of_a_solve = variant.work_of_a_solve(level, &guide, self.needs, products);
            forecast.work += cost.setup + solves * of_a_solve + of_the_blobs;
        }
        forecast
    }

    /// The solves of a level that has this `variant` and takes about this many `steps`, and the work of any blobs that step it.
    fn solves_of(&self, variant: &Variant, steps: f64) -> (f64, f64) {
        let model = &variant.system.model;
        let end = self.run.end;
        let of_stability =
            if variant.solids.surfaces.is_empty() { 0.0 } else { variant.fastest_rate() * end };
        match (self.variants.stepping, self.needs.is_stiff) {
            _ if end == 0.0 => (1.0, 0.0),
            (Stepping::Directly, false) => {
                // Beyond that, Chebyshev's stages take over, and grow far more slowly.
                let stable_steps = of_stability.min(super::STIFF_RUN) / LONGEST_STABLE_STEP;
                (SOLVES_OF_A_STEP * steps.max(stable_steps), 0.0)
            }
            (Stepping::Directly, true) => (SOLVES_OF_AN_IMPLICIT_STEP * (steps + STEPS_OF_AN_OPENING), 0.0),
            (Stepping::ByBlobs, false) => {
                let of_a_step = model.work_of_a_step(&Tableau::dormand_prince());
                (2.0 * INSTANTS_OF_A_STEP * steps, RUNS_OF_THE_BLOBS * steps * of_a_step)
            }
            (Stepping::ByBlobs, true) => {
                let steps = steps + STEPS_OF_AN_OPENING;
                // Their Newton's method ends early, and takes half the work of the run's.
                let of_a_step = model.work_of_a_step(&Radau::default()) / 2.0;
                (INSTANTS_OF_A_STEP * steps, RUNS_OF_THE_BLOBS * steps * of_a_step)
            }
        }
    }
}
