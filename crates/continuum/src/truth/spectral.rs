//! Fourier operators on a closed plane curve.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use stokeslet_geometry::Vector;

#[derive(Clone)]
pub(crate) struct Spectral {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// The multipliers of [`Self::differentiate`], with the transform's 1/N.
    derivative: Vec<Complex64>,
    /// The multipliers of [`Self::logarithm_correction`], with the transform's 1/N.
    logarithm: Vec<Complex64>,
}

/// The wave number of mode `k` of `n`.
fn wave(k: usize, n: usize) -> f64 {
    if 2 * k <= n { k as f64 } else { k as f64 - n as f64 }
}

/// The mode at the grid's own frequency has no direction of travel, so it cannot be shifted or
/// differentiated.
fn is_nyquist(k: usize, n: usize) -> bool {
    2 * k == n
}

impl Spectral {
    pub(crate) fn new(n: usize) -> Self {
        let count = n as f64;
        let mut planner = FftPlanner::new();
        let forward = planner.plan_fft_forward(n);
        let inverse = planner.plan_fft_inverse(n);
        let derivative = (0..n)
            .map(|k| Complex64::new(0.0, if is_nyquist(k, n) { 0.0 } else { wave(k, n) / count }))
            .collect();
        let ln_chord = |j: usize| if j == 0 { 0.0 } else { (2.0 * (PI * j as f64 / count).sin()).ln() };
        let mut logarithm: Vec<Complex64> = (0..n).map(|j| ln_chord(j).into()).collect();
        forward.process(&mut logarithm);
        for (k, mode) in logarithm.iter_mut().enumerate() {
            let exact = if k == 0 { 0.0 } else { PI / wave(k, n).abs() * count / TAU };
            *mode = ((exact + mode.re) / count).into();
        }
        Self { forward, inverse, derivative, logarithm }
    }

    /// A vector is taken as one complex number, so that one transform serves both coordinates.
    fn multiply(&self, values: impl Iterator<Item = Vector>, multipliers: &[Complex64]) -> Vec<Vector> {
        let mut modes: Vec<_> = values.map(|value| Complex64::new(value.x, value.y)).collect();
        self.forward.process(&mut modes);
        for (mode, multiplier) in modes.iter_mut().zip(multipliers) {
            *mode *= multiplier;
        }
        self.inverse.process(&mut modes);
        modes.iter().map(|value| Vector::new(value.re, value.im, 0.0)).collect()
    }

    /// `d/dθ`. Its transpose is its negative.
    pub(crate) fn differentiate(&self, values: impl IntoIterator<Item = Vector>) -> Vec<Vector> {
        self.multiply(values.into_iter(), &self.derivative)
    }

    /// For point forces: the exact convolution with `-ln|2 sin((θ-θ')/2)|`, less its punctured
    /// trapezoid rule. It is symmetric.
    pub(crate) fn logarithm_correction(&self, forces: &[Vector]) -> Vec<Vector> {
        self.multiply(forces.iter().copied(), &self.logarithm)
    }

    /// The trigonometric interpolant halfway between each point and the next.
    pub(crate) fn halfway(&self, values: impl IntoIterator<Item = Vector>) -> Vec<Vector> {
        self.shifted(values, 0.5)
    }

    /// The interpolant halfway between each point and the one before. It is the transpose of [`Self::halfway`].
    pub(crate) fn halfway_back(&self, values: impl IntoIterator<Item = Vector>) -> Vec<Vector> {
        self.shifted(values, -0.5)
    }

    /// The interpolant this many `spacings` on from each point.
    fn shifted(&self, values: impl IntoIterator<Item = Vector>, spacings: f64) -> Vec<Vector> {
        let n = self.derivative.len();
        let shift = |k| {
            if is_nyquist(k, n) {
                Complex64::ZERO
            } else {
                Complex64::cis(TAU * spacings * wave(k, n) / n as f64) / n as f64
            }
        };
        self.multiply(values.into_iter(), &(0..n).map(shift).collect::<Vec<_>>())
    }
}
