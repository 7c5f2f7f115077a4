//! The stored form of a reference's levels, with its conversions.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use stokeslet_integrators::stored::March;

use super::rounds::Rounds;
use crate::{Climb, SolvedLevel, refinement};

#[derive(Serialize, Deserialize)]
pub(super) struct Refinement<'a> {
    level: usize,
    rungs: Vec<Rung>,
    work: f64,
    stop: Option<Stop>,
    guide: Cow<'a, [Vec<f64>]>,
    error: f64,
    solving: Option<Solving<'a>>,
    #[serde(default)]
    rounds: Rounds,
    #[serde(default)]
    others: Vec<OtherClimb>,
    #[serde(default)]
    details: Cow<'a, [f64]>,
}

#[derive(Serialize, Deserialize)]
struct OtherClimb {
    rungs: Vec<Rung>,
    error: f64,
    failure: Option<String>,
}

/// A [`SolvedLevel`]. Its residual is stored as `misfit`.
#[derive(Serialize, Deserialize)]
struct Rung {
    size: usize,
    misfit: f64,
    least_uncertainty: f64,
    #[serde(default)]
    has_a_bound: bool,
    change: f64,
    magnitude: f64,
    noise: f64,
    /// Where this is absent, it is the `noise`.
    #[serde(default)]
    effect_of_the_noise: Option<f64>,
    #[serde(default)]
    of_the_steps: f64,
    products: f64,
}

impl From<&SolvedLevel> for Rung {
    fn from(level: &SolvedLevel) -> Self {
        Self {
            size: level.size,
            misfit: level.residual,
            least_uncertainty: level.least_uncertainty,
            has_a_bound: level.has_a_bound,
            change: level.change,
            magnitude: level.magnitude,
            noise: level.noise,
            effect_of_the_noise: Some(level.effect_of_the_noise),
            of_the_steps: level.of_the_steps,
            products: level.products,
        }
    }
}

impl From<Rung> for SolvedLevel {
    fn from(rung: Rung) -> Self {
        Self {
            size: rung.size,
            residual: rung.misfit,
            least_uncertainty: rung.least_uncertainty,
            has_a_bound: rung.has_a_bound,
            change: rung.change,
            magnitude: rung.magnitude,
            noise: rung.noise,
            effect_of_the_noise: rung.effect_of_the_noise.unwrap_or(rung.noise),
            of_the_steps: rung.of_the_steps,
            products: rung.products,
        }
    }
}

impl From<&crate::OtherClimb> for OtherClimb {
    fn from(crate::OtherClimb { climb, error, failure }: &crate::OtherClimb) -> Self {
        Self { rungs: climb.solved.iter().map(Rung::from).collect(), error: *error, failure: failure.clone() }
    }
}

impl From<OtherClimb> for crate::OtherClimb {
    fn from(OtherClimb { rungs, error, failure }: OtherClimb) -> Self {
        let climb = Climb { solved: rungs.into_iter().map(SolvedLevel::from).collect(), ..Climb::default() };
        Self { climb, error, failure }
    }
}

#[derive(Serialize, Deserialize)]
enum Stop {
    Reached,
    Noise,
    Work(f64),
    Memory(f64),
    Finest,
    Failed(String),
}

#[derive(Serialize, Deserialize)]
struct Solving<'a> {
    march: March<'a>,
    size: usize,
    work_of_a_product: f64,
    misfit: f64,
    /// Absent in older checkpoints, whose levels had one ratio of this to the misfit.
    #[serde(default)]
    least_uncertainty: Option<f64>,
    products: f64,
}

impl<'a> From<&'a refinement::Refinement> for Refinement<'a> {
    fn from(refinement::Refinement { climb, results }: &'a refinement::Refinement) -> Self {
        let Climb { level, solved, work, stop } = climb.clone();
        let refinement::Results { guide, error, solving, rounds, others, details } = results;
        let stop = stop.map(|stop| match stop {
            crate::Stop::Reached => Stop::Reached,
            crate::Stop::Noise => Stop::Noise,
            crate::Stop::Work(work) => Stop::Work(work),
            crate::Stop::Memory(bytes) => Stop::Memory(bytes),
            crate::Stop::Finest => Stop::Finest,
            crate::Stop::Failed(cause) => Stop::Failed(cause),
        });
        let solving = solving.as_ref().map(|solving| {
            let refinement::Solving {
                ref march,
                size,
                work_of_a_product,
                residual,
                least_uncertainty,
                products,
                level: _,
            } = *solving;
            Solving {
                march: march.into(),
                size,
                work_of_a_product,
                misfit: residual,
                least_uncertainty,
                products,
            }
        });
        let rungs = solved.iter().map(Rung::from).collect();
        Self {
            level,
            rungs,
            work,
            stop,
            guide: guide.into(),
            error: *error,
            solving,
            rounds: rounds.into(),
            others: others.iter().map(OtherClimb::from).collect(),
            details: details.into(),
        }
    }
}

impl From<Refinement<'_>> for refinement::Refinement {
    fn from(
        Refinement { level, rungs, work, stop, guide, error, solving, rounds, others, details }: Refinement,
    ) -> Self {
        let stop = stop.map(|stop| match stop {
            Stop::Reached => crate::Stop::Reached,
            Stop::Noise => crate::Stop::Noise,
            Stop::Work(work) => crate::Stop::Work(work),
            Stop::Memory(bytes) => crate::Stop::Memory(bytes),
            Stop::Finest => crate::Stop::Finest,
            Stop::Failed(cause) => crate::Stop::Failed(cause),
        });
        let solving =
            solving.map(|Solving { march, size, work_of_a_product, misfit, least_uncertainty, products }| {
                refinement::Solving {
                    march: march.into(),
                    size,
                    work_of_a_product,
                    residual: misfit,
                    least_uncertainty,
                    products,
                    level: None,
                }
            });
        let solved = rungs.into_iter().map(SolvedLevel::from).collect();
        Self {
            climb: Climb { level, solved, work, stop },
            results: refinement::Results {
                guide: guide.into_owned(),
                error,
                solving,
                rounds: rounds.into(),
                others: others.into_iter().map(Into::into).collect(),
                details: details.into_owned(),
            },
        }
    }
}
