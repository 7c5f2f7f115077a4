//! The stored form of a reference's rounds, with its conversions.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::piecewise::{self, Piecewise};
use crate::rounds::{self, RoundsOfALevel, Sums};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Rounds {
    correction: Correction,
    contraction: Option<f64>,
    outcome: Option<Outcome>,
    rounds: usize,
    change: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    next_correction: Option<Correction>,
    sum_of_speeds: f64,
    sum_of_residuals: Residual,
    sum_of_noises: f64,
    #[serde(default)]
    sum_of_lasting_noises: f64,
    #[serde(default)]
    sum_of_felt_speeds: Option<f64>,
    sum_of_magnitudes: f64,
    last_residual: Residual,
    last_magnitude: f64,
}

#[derive(Default, Serialize, Deserialize)]
struct Residual {
    size: f64,
    least_uncertainty: f64,
}

#[derive(Default, Serialize, Deserialize)]
struct Correction {
    pieces: Vec<Piece>,
    lengths: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
struct Piece {
    until: f64,
    times: Vec<f64>,
    values: Vec<Vec<f64>>,
}

#[derive(Serialize, Deserialize)]
struct Outcome {
    error: f64,
    motion: Vec<f64>,
    #[serde(default)]
    others: Vec<f64>,
}

impl From<&crate::Correction> for Correction {
    fn from(crate::Correction { values, lengths }: &crate::Correction) -> Self {
        let piece = |piecewise::Piece { until, times, values }| Piece { until, times, values };
        Self { pieces: values.0.iter().cloned().map(piece).collect(), lengths: lengths.clone() }
    }
}

impl From<Correction> for crate::Correction {
    fn from(Correction { pieces, lengths }: Correction) -> Self {
        let piece = |Piece { until, times, values }| piecewise::Piece { until, times, values };
        Self { values: Piecewise(pieces.into_iter().map(piece).collect()), lengths }
    }
}

impl From<&rounds::Rounds> for Rounds {
    fn from(rounds::Rounds { correction, contraction, on_this_level }: &rounds::Rounds) -> Self {
        let RoundsOfALevel { rounds, outcome, change, next, sums } = on_this_level;
        let residual = |crate::Residual { size, least_uncertainty }| Residual { size, least_uncertainty };
        Self {
            correction: correction.as_ref().into(),
            contraction: *contraction,
            outcome: outcome.clone().map(|rounds::Outcome { error, motion, others }| Outcome {
                error,
                motion,
                others,
            }),
            rounds: *rounds,
            change: *change,
            next_correction: next.as_ref().map(Correction::from),
            sum_of_speeds: sums.of_speeds,
            sum_of_residuals: residual(sums.of_residuals),
            sum_of_noises: sums.of_noises,
            sum_of_lasting_noises: sums.of_lasting_noises,
            sum_of_felt_speeds: sums.of_felt_speeds,
            last_residual: residual(sums.last_residual),
            sum_of_magnitudes: sums.of_magnitudes,
            last_magnitude: sums.last_magnitude,
        }
    }
}

impl From<Rounds> for rounds::Rounds {
    fn from(stored: Rounds) -> Self {
        let residual = |Residual { size, least_uncertainty }| crate::Residual { size, least_uncertainty };
        let on_this_level = RoundsOfALevel {
            outcome: stored.outcome.map(|Outcome { error, motion, others }| rounds::Outcome {
                error,
                motion,
                others,
            }),
            rounds: stored.rounds,
            change: stored.change,
            next: stored.next_correction.map(crate::Correction::from),
            sums: Sums {
                of_speeds: stored.sum_of_speeds,
                of_residuals: residual(stored.sum_of_residuals),
                of_noises: stored.sum_of_noises,
                of_lasting_noises: stored.sum_of_lasting_noises,
                of_felt_speeds: stored.sum_of_felt_speeds,
                last_residual: residual(stored.last_residual),
                of_magnitudes: stored.sum_of_magnitudes,
                last_magnitude: stored.last_magnitude,
            },
        };
        Self {
            correction: Arc::new(stored.correction.into()),
            contraction: stored.contraction,
            on_this_level,
        }
    }
}
