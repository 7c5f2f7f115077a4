//! Interval arithmetic, without directed rounding: its bounds decide on refinement, and prove nothing.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Neg, Sub};

/// All numbers from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The least.
    pub low: f64,
    /// The greatest.
    pub high: f64,
}

impl Interval {
    pub(crate) const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// The numbers between two ends, in either order. An end that is NaN could be any number.
    pub fn between(a: f64, b: f64) -> Self {
        if a.is_nan() || b.is_nan() { Self::ALL } else { Self { low: a.min(b), high: a.max(b) } }
    }

    /// One number.
    pub fn point(value: f64) -> Self {
        Self::between(value, value)
    }

    pub(crate) fn around([a, b, c, d]: [f64; 4]) -> Self {
        let first = Self::between(a, b);
        let second = Self::between(c, d);
        Self { low: first.low.min(second.low), high: first.high.max(second.high) }
    }

    pub(crate) fn width(self) -> f64 {
        if self.low == self.high { 0.0 } else { self.high - self.low }
    }

    pub(crate) fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// The interval's image under a monotone `function`.
    pub(crate) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::between(function(self.low), function(self.high))
    }

    /// The part within a function's domain. Intervals overestimate, so the rest may never be reached.
    pub(crate) fn within(self, low: f64, high: f64) -> Self {
        self.map(|value| value.clamp(low, high))
    }

    pub(crate) fn abs(self) -> Self {
        let ends = self.map(f64::abs);
        if self.contains(0.0) { Self { low: 0.0, ..ends } } else { ends }
    }

    pub(crate) fn recip(self) -> Self {
        if self.contains(0.0) { Self::ALL } else { self.map(f64::recip) }
    }

    /// The greatest size over the least; infinite if it holds zero and more.
    pub(crate) fn ratio(self) -> f64 {
        let sizes = self.abs();
        if sizes.low == sizes.high { 1.0 } else { sizes.high / sizes.low }
    }

    /// The interval's image under a sine or cosine that has a crest at `crest`.
    pub(crate) fn wave(self, function: fn(f64) -> f64, crest: f64) -> Self {
        let holds = |phase: f64| ((self.low - phase) / TAU).ceil() <= ((self.high - phase) / TAU).floor();
        let ends = self.map(function);
        Self {
            low: if holds(crest + TAU / 2.0) { -1.0 } else { ends.low },
            high: if holds(crest) { 1.0 } else { ends.high },
        }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::between(self.low + other.low, self.high + other.high)
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        // An infinite end stands for large numbers, whose product with zero is zero.
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        Self::around([
            times(self.low, other.low),
            times(self.low, other.high),
            times(self.high, other.low),
            times(self.high, other.high),
        ])
    }
}
