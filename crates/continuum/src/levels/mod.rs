//! The levels of a reference that is solved by itself: ever more sources in its solids, and ever finer steps.

mod bodies;
mod by_blobs;
mod forecast;
mod inclination;
mod metered;
mod onlookers;
mod resampling;
mod sharing;
mod steps;
mod variant;
mod variants;

use std::sync::Arc;

use stokeslet_estimators::{
    BoundedGrid, Corrector, Cost, FEWEST_LEVELS, Ladder, Level, LevelEquation, Onlookers,
};
use stokeslet_integrators::{Chebyshev, Fault, Ivp, Radau, Stepper, Tableau};
use stokeslet_model::{Objective, Observable, Quantity};

use crate::solids::Equation;
use crate::truth::GROWTH_OF_THE_LINKS;
use bodies::LevelBodies;
use by_blobs::ByBlobs;
pub use forecast::Forecast;
use onlookers::Solve;
pub(crate) use onlookers::Wishes;
use variant::Variant;
pub(crate) use variant::{Needs, Stepping};
pub(crate) use variants::Variants;
pub use variants::WithCounts;

/// Once a run lasts this many times as long as a surface's fastest mode, Chebyshev's stages are fewer than those of a method
/// of higher order whose steps that mode bounds.
const STIFF_RUN: f64 = 500.0;
/// The stages allow for this many times the rate that is found at the start, since a surface stiffens as it stretches.
const MARGIN_OF_THE_RATE: f64 = 1.6;
/// Newton's method may leave this share of an implicit step's local tolerance.
const SHARE_FOR_NEWTON: f64 = 1e-3;

/// A level's tolerance falls by this factor for an average that may have a peak while the points move evenly. Over so few
/// steps as the points need, the embedded error can miss that peak. For that reason too, each body's length of way gets the
/// steps that a whole run would.
const TOLERANCE_OF_A_FREE_AVERAGE: f64 = 0.01;
/// The embedded errors then count this many times. Over 150 random peaks the error reached 1.2 times them.
const SAFETY_OF_A_FREE_AVERAGE: f64 = 5.0;

/// The levels of a run's reference.
pub(crate) struct Levels {
    pub(crate) variants: Variants,
    /// The run's own problem. The levels keep its end, its scale and its memory.
    pub(crate) run: Ivp,
    pub(crate) wishes: Arc<Wishes>,
    pub(crate) needs: Needs,
}

impl Levels {
    /// The method of the level that has this `variant` and this local `tolerance`. All levels have one kind, or their changes would not show its error.
    fn stepper(&self, variant: &Variant, tolerance: f64) -> Result<Arc<dyn Stepper>, Fault> {
        if self.needs.is_stiff {
            return Ok(Arc::new(Radau::within(SHARE_FOR_NEWTON * tolerance)));
        }
        let has_moving_surfaces = !variant.solids.surfaces.is_empty() && self.run.end > 0.0;
        if has_moving_surfaces
            && self.variants.of(FEWEST_LEVELS - 1)?.fastest_rate() * self.run.end > STIFF_RUN
        {
            return Ok(Arc::new(Chebyshev::new(MARGIN_OF_THE_RATE * variant.fastest_rate())));
        }
        Ok(Arc::new(Tableau::dormand_prince()))
    }
}

impl Ladder for Levels {
    fn cost(&self, level: usize, guide: &[Vec<f64>]) -> Option<Cost> {
        self.variants.of(level).ok()?.cost(level, guide, self.needs)
    }

    fn bounded_grid(&self, other: Option<usize>) -> Option<BoundedGrid> {
        let objective =
            other.map_or(Some(&self.wishes.objective), |other| self.wishes.others[other].as_ref().ok());
        let quantity = objective.and_then(Objective::quantity);
        // The half link at each end of a filament has no joint, and so none of its energy.
        let counts_energy = self.needs.is_stiff
            && matches!(
                quantity.map(Arc::as_ref),
                Some(Quantity::Energy | Quantity::Flow(Observable::Power))
            );
        let order = if counts_energy { 1 } else { 2 };
        let finest_level = self.variants.level_of_the_shortest_links()?;
        Some(BoundedGrid { finest_level, fall: GROWTH_OF_THE_LINKS.powi(-order) })
    }

    fn level(&self, level: usize, guide: &[Vec<f64>]) -> Result<Level, Fault> {
        let variant = self.variants.of(level)?;
        let layers = variant.layers(level, guide, self.needs)?;
        let steps = Variant::steps(level);
        let mut corrector: Option<Arc<dyn Corrector>> = None;
        let mut onlookers = Onlookers::default();
        let (equation, (ode, readout)): (Arc<dyn LevelEquation>, _) = match self.variants.stepping {
            Stepping::Directly => {
                let mut equation = Equation::new(layers, self.needs.reads_the_flow);
                // Newton's method takes differences of solves, which need all their digits.
                if self.run.end > 0.0 && !self.needs.is_stiff {
                    equation = equation.with_loose_solves(steps.harmless_noise());
                }
                let equation = Arc::new(equation);
                let bodies = || {
                    let (observed, points) = (equation.clone(), variant.system.blobs().bodies);
                    let observe = move |observable, t, state: &[f64]| {
                        Ok(observed.solved(t, state)?.observe(observable, &points))
                    };
                    LevelBodies { variant: variant.clone(), observe: Box::new(observe) }
                };
                let looked_at = equation.clone();
                let solve: Solve = Arc::new(move |t, state, _| looked_at.solved(t, state));
                onlookers = self.wishes.onlookers(
                    &variant,
                    Stepping::Directly,
                    equation.has_sources().then_some(solve),
                    &[],
                );
                (equation.clone(), self.wishes.posed(equation.clone(), bodies(), |_| bodies()))
            }
            Stepping::ByBlobs => {
                let by_blobs =
                    ByBlobs::new(level, variant.clone(), layers, &self.wishes, self.variants.memory)?;
                let uncorrected =
                    (by_blobs.equation(&Arc::default()) as _, by_blobs.corrected(&Arc::default()));
                corrector = Some(Arc::new(by_blobs));
                uncorrected
            }
        };
        let problem = Ivp {
            start: self.wishes.start(&variant),
            forcing: variant.system.forcing.clone(),
            watched: self.needs.is_stiff,
            ..self.run.clone()
        };
        let mut tolerance = variant.tolerance(steps, equation.noise(), guide);
        let mut ivp = steps.ivp(&problem, ode, self.stepper(&variant, tolerance)?);
        let mut safety_of_the_steps = 1.0;
        if corrector.is_none() && self.wishes.has_a_free_average(&variant) {
            tolerance *= TOLERANCE_OF_A_FREE_AVERAGE;
            safety_of_the_steps = SAFETY_OF_A_FREE_AVERAGE;
            ivp.longest_step /= variant.bodies_passed(guide).max(1.0);
        }
        let own_unknowns = self.wishes.own_unknowns(&variant);
        let restrict = Arc::new(move |state: &[f64]| variant.resampling.to_given(&state[..own_unknowns]));
        Ok(Level { ivp, tolerance, safety_of_the_steps, readout, onlookers, restrict, equation, corrector })
    }
}
