//! Goals beside the one that steers an analysis. They are measured by its solves, and have no say in them.

use std::sync::Arc;

use stokeslet_integrators::Fault;

use crate::rounds::Settled;
use crate::{BoundedGrid, Climb, Goal, Measure, Reading, SolvedLevel};

/// A goal at the final time.
#[derive(Clone)]
pub struct OtherGoal {
    /// The goal of the solved equation.
    pub measure: Measure,
    /// The goal as a linearized reference has it, if there is one.
    pub of_the_reference: Option<Measure>,
    /// About how much it changes when the state moves by a unit.
    pub sensitivity: f64,
}

impl OtherGoal {
    /// A goal that only a reference's levels hold, as they do a time average. The run's value counts as zero, so its
    /// error on a level is its value there.
    pub fn of_the_levels_alone(sensitivity: f64) -> Self {
        Self { measure: Measure::Goal(Arc::new(Zero)), of_the_reference: None, sensitivity }
    }
}

struct Zero;

impl Goal for Zero {
    fn value(&self, _: f64, _: &[f64]) -> f64 {
        0.0
    }

    fn gradient(&self, _: f64, x: &[f64]) -> Vec<f64> {
        vec![0.0; x.len()]
    }
}

/// What the error that was carried to the end does to one such goal. It is against the same equation as the
/// [`crate::Budget`] was before any levels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OtherError {
    /// The exact value less the computed one.
    pub error: f64,
    /// The error that a finer solve found, if one was made.
    pub check: Option<f64>,
    /// What an implicit method's check misses at the least.
    pub missed_by_the_check: f64,
    /// Whether the estimate gave cause for a check.
    pub suspect: bool,
    /// Errors below this cannot be told from rounding.
    pub rounding: f64,
}

/// What the levels of a reference have found for one such goal.
#[derive(Clone, Debug, Default)]
pub struct OtherClimb {
    /// Its levels since it last had no value.
    pub climb: Climb,
    /// The distance from the computed value to that of the last of them.
    pub error: f64,
    /// Why it had no value on some level.
    pub failure: Option<String>,
}

/// One such goal on one level.
pub(crate) struct OtherResult {
    /// The distance from the computed value.
    pub(crate) error: f64,
    /// The size of what it is a part of.
    pub(crate) magnitude: f64,
    /// Whether it is a force or a velocity.
    pub(crate) is_of_the_flow: bool,
}

impl OtherResult {
    /// That of a goal which has this `computed` value and this `reading`. A move of the points along their whole way
    /// changes it by about `of_the_way`, which says little where a stiff level `is_corrected`.
    pub(crate) fn new(
        computed: f64,
        reading: Reading,
        of_the_way: f64,
        is_corrected: bool,
    ) -> Result<Self, Fault> {
        let error = reading.value - computed;
        if !error.is_finite() {
            return Err(Fault("it is not finite at the final state".into()));
        }
        let is_of_the_flow = reading.magnitude > 0.0;
        let magnitude = if is_of_the_flow && is_corrected {
            reading.magnitude
        } else {
            of_the_way.max(reading.magnitude)
        };
        Ok(Self { error, magnitude, is_of_the_flow })
    }
}

/// What all goals share of a level that has been solved.
pub(crate) struct Shared {
    /// The level as the first goal has it.
    pub(crate) level: SolvedLevel,
    pub(crate) settled: Settled,
    /// The share of any result that a hidden growth leaves uncertain.
    pub(crate) of_growth: f64,
}

impl OtherClimb {
    /// Takes note of the `result` of the goal with this `number`, on a level whose number is `level`.
    pub(crate) fn enter(
        &mut self,
        number: usize,
        level: usize,
        result: Result<OtherResult, Fault>,
        shared: &Shared,
        grid: Option<BoundedGrid>,
    ) {
        let OtherResult { error, magnitude, is_of_the_flow } = match result {
            Ok(result) => result,
            Err(Fault(cause)) => {
                *self = Self { failure: Some(cause), ..Self::default() };
                return;
            }
        };
        let Shared { settled, .. } = shared;
        let residual = settled.residual_for(is_of_the_flow);
        // The goal may have had no value in the round before, and then nothing is known of its rest.
        let own_rest = settled
            .rests_of_others
            .get(number)
            .map_or(0.0, |rest| if *rest == 0.0 { 0.0 } else { (rest / magnitude).min(1.0) });
        let solved = SolvedLevel {
            residual: residual.size,
            least_uncertainty: (residual.least_uncertainty + settled.rest.max(own_rest))
                .max(shared.of_growth),
            has_a_bound: residual.is_a_bound(),
            change: (error - self.error).abs(),
            magnitude,
            effect_of_the_noise: shared.level.noise,
            ..shared.level
        };
        self.error = error;
        self.climb.level = level;
        self.climb.enter(solved, grid);
    }
}
