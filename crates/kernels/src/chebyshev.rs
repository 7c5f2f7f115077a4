//! Interpolation at Chebyshev points, by Lagrange's polynomials or by Chebyshev's.

use std::f64::consts::PI;

use crate::registers::MANTISSA_BITS;

/// Points along one axis, at most. That is enough for the finest accuracy on offer.
pub(crate) const MOST_NODES: usize = 24;

/// The interpolation points along one axis.
pub(crate) struct Nodes {
    pub(crate) places: Vec<f64>,
    /// `1 / Π (x_i - x_j)` for each node i, in units of half the box.
    weights: Vec<f64>,
    /// One over that unit.
    scale: f64,
}

impl Nodes {
    pub(crate) fn chebyshev(center: f64, half: f64, count: usize) -> Self {
        let place = |k: usize| center + half * point(k, count);
        let places: Vec<_> = (0..count).map(place).collect();
        let scale = 1.0 / half;
        // From the nodes as they were rounded, so that a thin box loses no accuracy.
        let weight = |x: &f64| {
            let others = places.iter().filter(|other| *other != x);
            others.map(|other| (x - other) * scale).product::<f64>().recip()
        };
        Self { weights: places.iter().map(weight).collect(), places, scale }
    }

    pub(crate) fn dummy() -> Self {
        Self { places: vec![0.0], weights: vec![1.0], scale: 1.0 }
    }

    /// Writes each node's Lagrange polynomial at `x`, and its derivative.
    #[inline]
    pub(crate) fn lagrange(&self, x: f64, values: &mut [f64; MOST_NODES], slopes: &mut [f64; MOST_NODES]) {
        // Products of the factors before each node, then of those after it, each with its derivative.
        let times = |(value, slope): (f64, f64), node: f64| {
            (value * (x - node) * self.scale, (slope * (x - node) + value) * self.scale)
        };
        let mut before = (1.0, 0.0);
        for (k, &node) in self.places.iter().enumerate() {
            (values[k], slopes[k]) = before;
            before = times(before, node);
        }
        let mut after = (1.0, 0.0);
        for (k, &node) in self.places.iter().enumerate().rev() {
            let (value, slope) = after;
            slopes[k] = self.weights[k] * (slopes[k] * value + values[k] * slope);
            values[k] *= self.weights[k] * value;
            after = times(after, node);
        }
    }
}

/// The Chebyshev point with this `number` among `count`, in [-1, 1].
pub(crate) fn point(number: usize, count: usize) -> f64 {
    (PI * (number as f64 + 0.5) / count as f64).cos()
}

/// What the value at that point adds to the interpolant's coefficient of this `degree`.
pub(crate) fn share(degree: usize, number: usize, count: usize) -> f64 {
    let factor = if degree == 0 { 1.0 } else { 2.0 };
    factor * (PI * degree as f64 * (number as f64 + 0.5) / count as f64).cos() / count as f64
}

/// The first `N` Chebyshev polynomials at `x`.
#[inline(always)]
pub(crate) fn polynomials<const N: usize>(x: f64) -> [f64; N] {
    let mut values = [1.0; N];
    values[1] = x;
    for degree in 2..N {
        values[degree] = 2.0 * x * values[degree - 1] - values[degree - 2];
    }
    values
}

/// The derivatives of the polynomials that have these `values`.
#[inline(always)]
pub(crate) fn slopes<const N: usize>(values: &[f64; N]) -> [f64; N] {
    let mut slopes = [0.0; N];
    slopes[1] = 1.0;
    for degree in 2..N {
        slopes[degree] = 2.0 * (values[degree - 1] + values[1] * slopes[degree - 1]) - slopes[degree - 2];
    }
    slopes
}

/// The coefficients of the powers of x in the sum with these Chebyshev `coefficients`.
pub(crate) fn powers(coefficients: &[f64]) -> Vec<f64> {
    let count = coefficients.len();
    let mut sum = vec![0.0; count];
    let mut before = vec![0.0; count + 1];
    let mut current = before.clone();
    current[0] = 1.0;
    for (degree, coefficient) in coefficients.iter().enumerate() {
        let factor = if degree == 0 { 1.0 } else { 2.0 };
        let mut next: Vec<f64> = before.iter().map(|entry| -entry).collect();
        for power in 0..count {
            sum[power] += coefficient * current[power];
            next[power + 1] += factor * current[power];
        }
        before = std::mem::replace(&mut current, next);
    }
    sum
}

/// Ever wider intervals that cover the numbers from 1 up, `PER_OCTAVE` of them to each doubling. A function whose
/// singularities lie at 0 or beyond takes equally many points on each.
#[derive(Clone, Copy)]
pub(crate) struct Piece<const PER_OCTAVE: usize>(pub(crate) usize);

impl<const PER_OCTAVE: usize> Piece<PER_OCTAVE> {
    /// They reach beyond the square of any ratio of a user's lengths.
    pub(crate) const COUNT: usize = 544 * PER_OCTAVE;

    /// The piece in which a `number` lies. One that is not finite gets the last.
    #[inline(always)]
    pub(crate) fn of(number: f64) -> Self {
        let steps = number.to_bits().wrapping_sub(1f64.to_bits()) >> (MANTISSA_BITS - PER_OCTAVE.ilog2());
        Self((steps as usize).min(Self::COUNT - 1))
    }

    /// Its middle, and half its width.
    #[inline(always)]
    pub(crate) fn span(self) -> (f64, f64) {
        let octave = f64::from_bits(1f64.to_bits() + (((self.0 / PER_OCTAVE) as u64) << MANTISSA_BITS));
        let half = octave / (2 * PER_OCTAVE) as f64;
        (octave + half * (2 * (self.0 % PER_OCTAVE) + 1) as f64, half)
    }
}
