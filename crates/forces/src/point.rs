//! Points of flat arrays, as three coordinates. In 2D the third is zero.

use std::array::from_fn;

/// A position, force or velocity.
pub type Vector = [f64; 3];

/// Point `index` of `x`.
#[inline]
pub fn get(x: &[f64], dimension: usize, index: usize) -> Vector {
    let x = &x[index * dimension..][..dimension];
    [x[0], x[1], if dimension == 3 { x[2] } else { 0.0 }]
}

/// Adds `factor * v` to point `index` of `x`.
#[inline]
pub fn add(x: &mut [f64], dimension: usize, index: usize, factor: f64, v: Vector) {
    let x = &mut x[index * dimension..][..dimension];
    x[0] += factor * v[0];
    x[1] += factor * v[1];
    if dimension == 3 {
        x[2] += factor * v[2];
    }
}

/// The vector from the first of two points of `x` to the second.
#[inline]
pub fn span(x: &[f64], dimension: usize, [from, to]: [usize; 2]) -> Vector {
    mix(1.0, get(x, dimension, to), -1.0, get(x, dimension, from))
}

/// Adds `v` to the first of two points and takes it from the second.
#[inline]
pub fn pull(x: &mut [f64], dimension: usize, [from, to]: [usize; 2], v: Vector) {
    add(x, dimension, from, 1.0, v);
    add(x, dimension, to, -1.0, v);
}

/// The mean of all points of `x`.
pub fn centroid(x: &[f64], dimension: usize) -> Vector {
    let count = x.len() / dimension;
    (0..count)
        .fold([0.0; 3], |sum, index| mix(1.0, sum, 1.0, get(x, dimension, index)))
        .map(|sum| sum / count as f64)
}

/// The lowest and highest corner of the box around `x`.
pub fn bounds(x: &[f64], dimension: usize) -> [Vector; 2] {
    let points = (0..x.len() / dimension).map(|index| get(x, dimension, index));
    points.fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], |[low, high], x| {
        [from_fn(|c| low[c].min(x[c])), from_fn(|c| high[c].max(x[c]))]
    })
}

/// The diagonal of the box around `x`.
pub fn extent(x: &[f64], dimension: usize) -> f64 {
    let [low, high] = bounds(x, dimension);
    length(mix(1.0, high, -1.0, low))
}

/// `p a + q b`.
#[inline]
pub fn mix(p: f64, a: Vector, q: f64, b: Vector) -> Vector {
    from_fn(|c| p * a[c] + q * b[c])
}

/// `a·b`.
#[inline]
pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// `|a|`.
#[inline]
pub fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// `a × b`.
#[inline]
pub fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|c| a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3])
}
