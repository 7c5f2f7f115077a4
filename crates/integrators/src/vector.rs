//! Arithmetic on flat state vectors.

use ndarray::ArrayView1;

/// `(a, b)`.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    ArrayView1::from(a).dot(&ArrayView1::from(b))
}

/// The Euclidean norm.
pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// The largest magnitude; NaN if there is one.
pub fn max_norm(a: &[f64]) -> f64 {
    a.iter().fold(0.0, |max, a| if a.abs() > max || a.is_nan() { a.abs() } else { max })
}

/// `sum += factor * a`.
pub fn add_scaled(sum: &mut [f64], factor: f64, a: &[f64]) {
    if factor != 0.0 {
        sum.iter_mut().zip(a).for_each(|(sum, a)| *sum += factor * a);
    }
}

/// `a + factor * b`.
pub fn plus(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
}

/// `factor * a`.
pub fn scaled(factor: f64, a: &[f64]) -> Vec<f64> {
    a.iter().map(|a| factor * a).collect()
}

/// `Σ factors[i] * vectors[i]`, of at least one vector.
pub fn combine(factors: impl IntoIterator<Item = f64>, vectors: &[Vec<f64>]) -> Vec<f64> {
    let mut sum = vec![0.0; vectors[0].len()];
    factors.into_iter().zip(vectors).for_each(|(factor, vector)| add_scaled(&mut sum, factor, vector));
    sum
}
