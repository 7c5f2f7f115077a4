//! Arithmetic on whole flat arrays, such as the state of an equation.
//!
//! Every function panics if the lengths of its arrays differ. To work on a part, slice it first.

use ndarray::ArrayView1;

/// The inner product `(a, b)`.
#[track_caller]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    ArrayView1::from(a).dot(&ArrayView1::from(b))
}

/// The Euclidean norm.
pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// The largest magnitude; NaN if there is one.
pub fn max_norm(a: &[f64]) -> f64 {
    // Without their signs, numbers are in the order of their bits, and NaN comes last. That needs no branch.
    f64::from_bits(a.iter().map(|entry| entry.abs().to_bits()).max().unwrap_or(0))
}

/// The sum of the magnitudes.
pub fn sum_norm(a: &[f64]) -> f64 {
    a.iter().map(|entry| entry.abs()).sum()
}

/// `sum += factor * a`. A factor of zero adds nothing, even where `a` is not finite.
#[track_caller]
pub fn add_scaled(sum: &mut [f64], factor: f64, a: &[f64]) {
    assert_eq!(sum.len(), a.len());
    if factor != 0.0 {
        for (sum, a) in sum.iter_mut().zip(a) {
            *sum += factor * a;
        }
    }
}

/// `a + factor * b`.
#[track_caller]
pub fn plus(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
}

/// `a - b`.
#[track_caller]
pub fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    plus(a, -1.0, b)
}

/// `factor * a`.
pub fn scaled(factor: f64, a: &[f64]) -> Vec<f64> {
    a.iter().map(|a| factor * a).collect()
}

/// `Σ factors[i] * arrays[i]`, of at least one array and with one factor for each.
#[track_caller]
pub fn combine(factors: impl IntoIterator<Item = f64>, arrays: &[Vec<f64>]) -> Vec<f64> {
    let mut sum = vec![0.0; arrays[0].len()];
    let mut count = 0;
    for factor in factors {
        add_scaled(&mut sum, factor, &arrays[count]);
        count += 1;
    }
    assert_eq!(count, arrays.len());
    sum
}
