//! The periodic motion of some points, as a trigonometric series.

use std::f64::consts::TAU;

use faer::Mat;
use stokeslet_geometry::Vector;
use stokeslet_model::Moving;

use super::along::resampled;
use super::least_squares;
use super::phases::Phases;
use crate::require::{Checked, Under, require};
use crate::resolve::shapes::Placement;
use crate::resolve::sources::Sources;

/// Each evaluation sums all harmonics, so more than this would outweigh the flow.
const MOST_HARMONICS: usize = 1000;
/// Even shapes leave one sine undecided at most. This penalty drops it, and changes the rest in the seventh digit.
const PENALTY_IF_EVEN: f64 = 1e-7;
/// Uneven shapes hardly decide their highest harmonic. With this penalty it magnifies their noise fivefold at most.
const PENALTY_IF_UNEVEN: f64 = 1e-2;
/// The penalty grows with this power of the harmonic, so half the highest one is damped by less than 10⁻⁴.
const POWER_OF_THE_PENALTY: i32 = 8;

/// For each point the mean, and then the coefficients of each harmonic's cosine and sine.
pub(super) struct Series(Vec<Vec<Vector>>);

/// The value of a `term` at a `phase`, which counts beats, and its derivative by that.
fn wave(term: usize, phase: f64) -> [f64; 2] {
    let rate = TAU * term.div_ceil(2) as f64;
    let (sin, cos) = (rate * phase).sin_cos();
    if term == 0 || term % 2 == 1 { [cos, -rate * sin] } else { [sin, rate * cos] }
}

impl Series {
    /// The series that is nearest to some `shapes` at these `phases`. By default it has all the harmonics that they show.
    pub(super) fn fit(
        sources: &Sources,
        phases: &Phases,
        shapes: &[Vec<Vector>],
        harmonics: Option<usize>,
    ) -> Checked<Self> {
        let shown = phases.harmonics_shown.round() as usize;
        let most = shown.min(MOST_HARMONICS);
        let harmonics = harmonics.unwrap_or(most);
        let cause = format!("the shapes show 1 to {most} harmonics");
        require((1..=most).contains(&harmonics), cause, "ask for that many").under("harmonics")?;

        let (rows, terms) = (phases.of_shapes.len(), 2 * harmonics + 1);
        let columns = terms + 3 * shapes[0].len();
        sources.room.check((size_of::<f64>() * (2 * rows + 4 * terms) * columns) as f64)?;
        let basis = Mat::from_fn(rows, terms, |shape, term| wave(term, phases.of_shapes[shape])[0]);
        let of_the_highest = if phases.are_even { PENALTY_IF_EVEN } else { PENALTY_IF_UNEVEN };
        let penalty = |term: usize| {
            of_the_highest * (term.div_ceil(2) as f64 / phases.harmonics_shown).powi(POWER_OF_THE_PENALTY)
        };
        Ok(Self(least_squares::fit(&basis, &shapes[..rows], penalty)))
    }

    pub(super) fn terms(&self) -> usize {
        self.0.len()
    }

    pub(super) fn harmonics(&self) -> usize {
        self.0.len() / 2
    }

    /// Puts the whole motion in its place.
    pub(super) fn place(&mut self, placement: &Placement) {
        for (term, coefficients) in self.0.iter_mut().enumerate() {
            for coefficient in coefficients {
                *coefficient = if term == 0 {
                    placement.place(*coefficient)
                } else {
                    placement.turn_and_scale(*coefficient)
                };
            }
        }
    }

    /// Makes it the motion of `count` points along the same line.
    pub(super) fn resample(&mut self, count: usize) {
        for coefficients in &mut self.0 {
            *coefficients = resampled(coefficients.iter().copied(), count);
        }
    }

    /// The points at a `phase` of a beat that has this `period`.
    pub(super) fn at(&self, phase: f64, period: f64) -> Vec<Moving> {
        let mut points = vec![Moving::default(); self.0[0].len()];
        for (term, coefficients) in self.0.iter().enumerate() {
            let [value, rate] = wave(term, phase);
            for (point, &coefficient) in points.iter_mut().zip(coefficients) {
                point.place += coefficient * value;
                point.velocity += coefficient * (rate / period);
            }
        }
        points
    }
}
