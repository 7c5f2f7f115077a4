//! Fourier operators on a closed plane curve. A point is one complex number, so that one transform
//! serves both coordinates.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

pub(super) type Curve = Vec<Complex64>;

pub(super) fn curve(x: &[f64]) -> Curve {
    x.chunks_exact(2).map(|x| Complex64::new(x[0], x[1])).collect()
}

pub(super) fn flat(curve: &[Complex64]) -> impl Iterator<Item = f64> + '_ {
    curve.iter().flat_map(|z| [z.re, z.im])
}

pub(super) fn dot(a: Complex64, b: Complex64) -> f64 {
    a.re * b.re + a.im * b.im
}

#[derive(Clone)]
pub(super) struct Spectral {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// Multipliers, with the transform's 1/N.
    derivative: Curve,
    logarithm: Curve,
}

/// The wave number of mode `k` of `n`.
fn wave(k: usize, n: usize) -> f64 {
    if 2 * k <= n { k as f64 } else { k as f64 - n as f64 }
}

impl Spectral {
    pub(super) fn new(n: usize) -> Self {
        let (mut planner, count) = (FftPlanner::new(), n as f64);
        let (forward, inverse) = (planner.plan_fft_forward(n), planner.plan_fft_inverse(n));
        let derivative =
            (0..n).map(|k| Complex64::new(0.0, if 2 * k == n { 0.0 } else { wave(k, n) / count })).collect();
        let ln_chord = |j: usize| if j == 0 { 0.0 } else { (2.0 * (PI * j as f64 / count).sin()).ln() };
        let mut logarithm: Curve = (0..n).map(|j| ln_chord(j).into()).collect();
        forward.process(&mut logarithm);
        for (k, mode) in logarithm.iter_mut().enumerate() {
            let exact = if k == 0 { 0.0 } else { PI / wave(k, n).abs() * count / TAU };
            *mode = ((exact + mode.re) / count).into();
        }
        Self { forward, inverse, derivative, logarithm }
    }

    fn multiply(&self, mut values: Curve, multipliers: &[Complex64]) -> Curve {
        self.forward.process(&mut values);
        values.iter_mut().zip(multipliers).for_each(|(value, multiplier)| *value *= multiplier);
        self.inverse.process(&mut values);
        values
    }

    /// `d/dθ`. Its transpose is its negative.
    pub(super) fn differentiate(&self, values: Curve) -> Curve {
        self.multiply(values, &self.derivative)
    }

    /// For point forces: the exact convolution with `-ln|2 sin((θ-θ')/2)|`, less its punctured
    /// trapezoid rule. It is symmetric.
    pub(super) fn logarithm_correction(&self, forces: Curve) -> Curve {
        self.multiply(forces, &self.logarithm)
    }

    /// The trigonometric interpolant at twice the points.
    pub(super) fn doubled(&self, values: Curve) -> Curve {
        let n = values.len();
        let half_step =
            |k| if 2 * k == n { 0.0.into() } else { Complex64::cis(PI * wave(k, n) / n as f64) / n as f64 };
        let between = self.multiply(values.clone(), &(0..n).map(half_step).collect::<Curve>());
        values.into_iter().zip(between).flat_map(<[Complex64; 2]>::from).collect()
    }
}
