//! Between waves and distances along a wall: Fourier's transform in 2D, and Hankel's in 3D.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use crate::confined::coupling::Coupling;
use crate::confined::mixture::rule_between;

/// A panel of the rule integrates a wave to 13 digits if its phase changes by no more than this.
const PHASE_OF_A_PANEL: f64 = 16.0;

/// A rule from 0 to the `end`, for waves up to a `frequency`. Its panels double from the `finest` width on, as far as
/// those allow.
pub(super) fn rule(finest: f64, end: f64, frequency: f64) -> Vec<(f64, f64)> {
    let mut rule = Vec::new();
    let mut low = 0.0;
    while low < end {
        let high = (low + finest.max(low).min(PHASE_OF_A_PANEL / frequency)).min(end);
        rule.extend(rule_between(low, high));
        low = high;
    }
    rule
}

/// One term of the transform, which has the same form both ways.
#[derive(Clone, Copy)]
pub(super) struct Term {
    even: f64,
    odd: f64,
    /// How much the difference between along and sideways counts.
    mixed: f64,
}

impl Term {
    /// What the wave number `k` with this `weight` adds at a `distance`.
    pub(super) fn to_a_distance(dimension: usize, distance: f64, (k, weight): (f64, f64)) -> Self {
        Self::new(dimension, k * distance, if dimension == 2 { weight / PI } else { weight * k / (2.0 * PI) })
    }

    /// What a `distance` with this `weight` adds at the wave number `k`.
    pub(super) fn to_a_wave(dimension: usize, k: f64, (distance, weight): (f64, f64)) -> Self {
        Self::new(
            dimension,
            k * distance,
            if dimension == 2 { 2.0 * weight } else { 2.0 * PI * distance * weight },
        )
    }

    fn new(dimension: usize, phase: f64, weight: f64) -> Self {
        if dimension == 2 {
            let (sine, cosine) = phase.sin_cos();
            return Self { even: weight * cosine, odd: weight * sine, mixed: 0.0 };
        }
        let first = libm::j1(phase);
        // This is (J₀ + J₂)/2.
        let mixed = if phase > 0.0 { first / phase } else { 0.5 };
        Self { even: weight * libm::j0(phase), odd: weight * first, mixed: weight * mixed }
    }

    /// Adds it to each of the `sums`, for each of some `couplings`.
    #[inline(always)]
    pub(super) fn add(self, couplings: &[Coupling], sums: &mut [Coupling]) {
        let Self { even, odd, mixed } = self;
        for (sum, coupling) in sums.iter_mut().zip(couplings) {
            let difference = mixed * (coupling.along - coupling.sideways);
            sum.along += even * coupling.along - difference;
            sum.sideways += even * coupling.sideways + difference;
            sum.along_across -= odd * coupling.along_across;
            sum.across_along += odd * coupling.across_along;
            sum.across += even * coupling.across;
            sum.pressure_along += odd * coupling.pressure_along;
            sum.pressure_across += even * coupling.pressure_across;
        }
    }
}

/// A factor that falls smoothly from 1 to 0 with the distance.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::confined) struct Window {
    /// Up to here it is 1.
    pub(in crate::confined) start: f64,
    /// From here on it is 0.
    pub(in crate::confined) end: f64,
    /// Both hold to `exp(-steepness²)`.
    pub(in crate::confined) steepness: f64,
}

impl Window {
    /// The wave number at which the transform of its fall has died out as far.
    pub(in crate::confined) fn band(self) -> f64 {
        4.0 * self.steepness.powi(2) / (self.end - self.start)
    }

    /// The factor at a `distance`, and its derivative.
    pub(super) fn at(self, distance: f64) -> (f64, f64) {
        let rate = 2.0 * self.steepness / (self.end - self.start);
        let x = rate * (distance - self.start) - self.steepness;
        (libm::erfc(x) / 2.0, -rate * FRAC_2_SQRT_PI / 2.0 * (-x * x).exp())
    }
}
