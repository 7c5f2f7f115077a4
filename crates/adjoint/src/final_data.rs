//! Random final data ψ for the adjoint.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex;
use stokeslet_geometry::flat::{norm, scaled};
use stokeslet_geometry::{Vector, flatten};

/// A sample in space adds up this many waves. Its covariance is exact on average for any number, and it is
/// nearer to Gaussian the more there are.
const WAVES: usize = 128;

/// How the entries of a random vector depend on each other.
#[derive(Clone, Debug)]

pub enum Correlation {
    /// Not at all.
    White,
    /// A Gaussian process around closed curves, with covariance `exp(-d²/2 length²)`.
    Periodic {
        /// The number of points of each curve, in the order of the state.
        curves: Vec<usize>,
        /// The correlation length, as a fraction of the way round.
        length: f64,
    },
    /// A Gaussian process in space, for points at these places in units of the correlation length.
    InSpace(Vec<Vector>),
}

/// The paper's random final data: `count` unit vectors for `points` points of `dimension` coordinates.
pub fn random_unit_vectors(
    count: usize,
    points: usize,
    dimension: usize,
    correlation: &Correlation,
    seed: u64,
) -> Vec<Vec<f64>> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut vectors = Vec::new();
    for _ in 0..count {
        let mut psi: Vec<f64> = (0..points * dimension).map(|_| rng.sample(StandardNormal)).collect();
        match correlation {
            Correlation::White => {}
            Correlation::InSpace(places) => psi = flatten(waves(places, &mut rng), dimension),
            Correlation::Periodic { curves, length } => {
                let mut start = 0;
                for points_of_curve in curves {
                    let end = start + points_of_curve * dimension;
                    for axis in 0..dimension {
                        smooth(&mut psi[start + axis..end], dimension, *length);
                    }
                    start = end;
                }
            }
        }
        vectors.push(scaled(1.0 / norm(&psi), &psi));
    }
    vectors
}

/// A smooth random field at some `places`, by the spectral method: the wave vectors have the covariance's
/// spectrum.
fn waves(places: &[Vector], rng: &mut ChaCha8Rng) -> Vec<Vector> {
    let mut field = vec![Vector::ZERO; places.len()];
    for _ in 0..WAVES {
        let [wave, of_cos, of_sin] =
            [(); 3].map(|()| Vector::from([(); 3].map(|()| rng.sample::<f64, _>(StandardNormal))));
        for (value, &place) in field.iter_mut().zip(places) {
            let (sin, cos) = wave.dot(place).sin_cos();
            *value += of_cos * cos + of_sin * sin;
        }
    }
    field
}

/// Filters every `stride`-th value by the square root of the covariance's spectrum.
fn smooth(values: &mut [f64], stride: usize, length: f64) {
    let mut modes: Vec<_> = values.iter().step_by(stride).map(|&value| Complex::new(value, 0.0)).collect();
    let n = modes.len();
    let mut planner = FftPlanner::new();
    planner.plan_fft_forward(n).process(&mut modes);
    for (k, mode) in modes.iter_mut().enumerate() {
        *mode *= (-(PI * length * k.min(n - k) as f64).powi(2)).exp() / (n as f64).sqrt();
    }
    planner.plan_fft_inverse(n).process(&mut modes);
    for (value, mode) in values.iter_mut().step_by(stride).zip(modes) {
        *value = mode.re;
    }
}

/// `E_k / E_n`, which turns the projection on `k` orthonormal samples into a norm in dimension `n`.
pub fn cao_petzold_factor(k: usize, n: usize) -> f64 {
    // E_1 = 1 and E_m E_{m+1} = 2 / (π m).
    let wallis = |n: usize| (1..n).fold(1.0, |before, m| 2.0 / (PI * m as f64 * before));
    wallis(k) / wallis(n)
}

#[test]
fn samples_in_space_have_the_gaussian_covariance() {
    let places = [0.0, 0.5, 1.0, 3.0].map(|distance| Vector::new(0.6, 0.0, 0.8) * distance);
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let samples: Vec<_> = (0..3000).map(|_| waves(&places, &mut rng)).collect();
    let covariance = |other: usize| samples.iter().map(|field| field[0].dot(field[other])).sum::<f64>();
    for (other, place) in places.iter().enumerate() {
        assert!((covariance(other) / covariance(0) - (-place.length_squared() / 2.0).exp()).abs() < 0.03);
    }
}
