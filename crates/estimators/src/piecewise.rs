//! Arrays that are a polynomial in time on each of some pieces of a run.

use std::ops::Range;

use stokeslet_geometry::flat::{combine, max_norm, minus};
use stokeslet_integrators::{Fault, Ivp, Trajectory};
use stokeslet_nefem::{Reconstruction, gauss};

/// A step's velocity is taken at this many times. That is all that an implicit step knows of it.
const SAMPLES_OF_A_STEP: usize = 3;
/// A piece that is too long is tried again at about this share of its length.
const SHORTENING: f64 = 0.75;
/// A structure's first moves are too fast for any polynomial. So a piece may also miss by its share of this
/// much of the whole way, however little happens within it.
const SHARE_OF_THE_WAY: f64 = 0.5;
/// No more of the way counts for that than this share of the structure's size, so that a long run is followed
/// as closely as a short one.
const LONGEST_WAY: f64 = 0.2;
/// A piece's own way counts up to this share of that size. A structure that drifts far may change its shape
/// meanwhile.
const LONGEST_WAY_OF_A_PIECE: f64 = 0.5;

/// The polynomial through some `values` at its `times`.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// Its end, which belongs to it. It starts where the piece before ends.
    pub(crate) until: f64,
    pub(crate) times: Vec<f64>,
    /// Empty until they are known.
    pub(crate) values: Vec<Vec<f64>>,
}

impl Piece {
    /// The piece over a `span` that will have values at this `count` of Gauss points.
    fn on(span: Range<f64>, count: usize) -> Self {
        let times = gauss(count).iter().map(|(share, _)| span.start + share * (span.end - span.start));
        Self { until: span.end, times: times.collect(), values: Vec::new() }
    }

    /// The weight of each value at the time `t`.
    fn weights(&self, t: f64) -> Vec<f64> {
        let mut weights = vec![1.0; self.times.len()];
        for (weight, &own) in weights.iter_mut().zip(&self.times) {
            for &other in self.times.iter().filter(|&&other| other != own) {
                *weight *= (t - other) / (own - other);
            }
        }
        weights
    }

    fn at(&self, t: f64) -> Vec<f64> {
        combine(self.weights(t), &self.values)
    }
}

/// Pieces in the order of time, from 0 on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Piecewise(pub(crate) Vec<Piece>);

impl Piecewise {
    /// The value at a time; `None` if it has no pieces.
    pub(crate) fn at(&self, t: f64) -> Option<Vec<f64>> {
        let last = self.0.len().checked_sub(1)?;
        Some(self.0[self.number_at(t).min(last)].at(t))
    }

    fn number_at(&self, t: f64) -> usize {
        self.0.partition_point(|piece| piece.until < t)
    }

    /// The times that the piece with this `number` spans.
    pub(crate) fn span(&self, number: usize) -> Range<f64> {
        number.checked_sub(1).map_or(0.0, |before| self.0[before].until)..self.0[number].until
    }

    /// The velocity of a solution, with a piece for each step.
    fn velocity_of(solution: &mut Trajectory, ivp: &Ivp) -> Result<Self, Fault> {
        let mut pieces = Vec::new();
        for number in 0..solution.steps() {
            let span = solution.times()[number]..solution.times()[number + 1];
            let path = Reconstruction::new(&*ivp.ode, &*ivp.stepper, solution.step(ivp, number)?)?;
            let values = gauss(SAMPLES_OF_A_STEP).iter().map(|&(share, _)| path.slope(share)).collect();
            pieces.push(Piece { values, ..Piece::on(span, SAMPLES_OF_A_STEP) });
        }
        Ok(Self(pieces))
    }

    /// The integral over a `span` of a function of the time and of the value there.
    fn integral(&self, span: &Range<f64>, integrand: impl Fn(f64, Vec<f64>) -> f64) -> f64 {
        let mut sum = 0.0;
        for number in self.number_at(span.start)..=self.number_at(span.end).min(self.0.len() - 1) {
            let own = self.span(number);
            let from = own.start.max(span.start);
            let length = own.end.min(span.end) - from;
            for &(share, weight) in gauss(SAMPLES_OF_A_STEP) {
                let t = from + share * length;
                sum += weight * length * integrand(t, self.0[number].at(t));
            }
        }
        sum
    }

    /// The way that this velocity goes in a `span`.
    fn way(&self, span: &Range<f64>) -> f64 {
        self.integral(span, |_, velocity| max_norm(&velocity))
    }

    /// The way by which a polynomial through this `count` of its values in a `span` misses this velocity.
    fn miss(&self, span: &Range<f64>, count: usize) -> f64 {
        let mut piece = Piece::on(span.clone(), count);
        piece.values = piece.times.iter().filter_map(|&t| self.at(t)).collect();
        self.integral(span, |t, velocity| max_norm(&minus(&piece.at(t), &velocity)))
    }

    /// Pieces, with no values yet, on which polynomials through this `count` of times follow the velocity of
    /// a `solution` to this `share`. They end at the `kinks`, and the last has the final time too.
    pub(crate) fn fitted_to(
        solution: &mut Trajectory,
        ivp: &Ivp,
        kinks: &[f64],
        count: usize,
        share: f64,
    ) -> Result<Self, Fault> {
        if ivp.end == 0.0 {
            return Ok(Self(vec![Piece::on(0.0..0.0, 1)]));
        }
        let velocity = Self::velocity_of(solution, ivp)?;
        let least_way = SHARE_OF_THE_WAY * velocity.way(&(0.0..ivp.end)).min(LONGEST_WAY * ivp.scale);
        let is_too_long = |span: &Range<f64>| {
            velocity.number_at(span.start.next_up()) < velocity.number_at(span.end)
                && velocity.miss(span, count)
                    > share * velocity.way(span).max(least_way).min(LONGEST_WAY_OF_A_PIECE * ivp.scale)
        };
        let mut pieces: Vec<Piece> = Vec::new();
        let mut from = 0.0;
        for &until in kinks.iter().filter(|&&kink| 0.0 < kink && kink < ivp.end).chain([&ivp.end]) {
            while from < until {
                // Equal parts of what is left leave no sliver at the end.
                let mut parts: f64 = 1.0;
                let mut span = from..until;
                while is_too_long(&span) {
                    parts = (parts / SHORTENING).ceil();
                    span.end = from + (until - from) / parts;
                }
                from = span.end;
                pieces.push(Piece::on(span, count));
            }
        }
        // A stiff structure's last shape answers to the last load alone.
        if let Some(last) = pieces.last_mut() {
            last.times.push(ivp.end);
        }
        Ok(Self(pieces))
    }
}
