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
    products: f64,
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
        let refinement::Results { guide, error, solving, rounds } = results;
        let rung = |SolvedLevel {
                        size,
                        residual,
                        least_uncertainty,
                        has_a_bound,
                        change,
                        magnitude,
                        noise,
                        products,
                    }| {
            Rung {
                size,
                misfit: residual,
                least_uncertainty,
                has_a_bound,
                change,
                magnitude,
                noise,
                products,
            }
        };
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
        let rungs = solved.into_iter().map(rung).collect();
        Self { level, rungs, work, stop, guide: guide.into(), error: *error, solving, rounds: rounds.into() }
    }
}

impl From<Refinement<'_>> for refinement::Refinement {
    fn from(Refinement { level, rungs, work, stop, guide, error, solving, rounds }: Refinement) -> Self {
        let solved =
            |Rung { size, misfit, least_uncertainty, has_a_bound, change, magnitude, noise, products }| {
                SolvedLevel {
                    size,
                    residual: misfit,
                    least_uncertainty,
                    has_a_bound,
                    change,
                    magnitude,
                    noise,
                    products,
                }
            };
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
        let solved = rungs.into_iter().map(solved).collect();
        Self {
            climb: Climb { level, solved, work, stop },
            results: refinement::Results { guide: guide.into_owned(), error, solving, rounds: rounds.into() },
        }
    }
}
