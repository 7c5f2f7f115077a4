//! Points on simple shapes.

use std::f64::consts::{PI, TAU};

use crate::{Vector, Vectors};

/// Interpolation along a curve is cubic.
const STENCIL: usize = 4;

/// `count` points anticlockwise from the x axis, parallel to the x-y plane.
pub fn circle(center: Vector, radius: f64, count: usize) -> impl Iterator<Item = Vector> {
    (0..count).map(move |index| {
        let angle = TAU * index as f64 / count as f64;
        center + Vector::new(angle.cos(), angle.sin(), 0.0) * radius
    })
}

/// `count` evenly spaced points, at least two, with both ends.
pub fn line(from: Vector, to: Vector, count: usize) -> impl Iterator<Item = Vector> {
    (0..count).map(move |index| from + (to - from) * index as f64 / (count - 1) as f64)
}

/// A Fibonacci lattice: `count` points that each stand for an equal area, from the top down.
pub fn sphere(center: Vector, radius: f64, count: usize) -> impl Iterator<Item = Vector> {
    (0..count).map(move |index| {
        let z = 1.0 - (2.0 * index as f64 + 1.0) / count as f64;
        let from_axis = (1.0 - z * z).sqrt();
        // Each point turns on by the golden angle.
        let angle = index as f64 * PI * (3.0 - 5f64.sqrt());
        center + Vector::new(from_axis * angle.cos(), from_axis * angle.sin(), z) * radius
    })
}

/// A regular grid with `counts` points along each axis of its dimension. x runs fastest.
pub fn grid(low: Vector, high: Vector, counts: &[usize]) -> impl Iterator<Item = Vector> {
    (0..counts.iter().product()).map(move |index: usize| {
        let mut point = low;
        let mut rest = index;
        for (axis, &count) in counts.iter().enumerate() {
            point[axis] += (high[axis] - low[axis]) * (rest % count) as f64 / (count - 1).max(1) as f64;
            rest /= count;
        }
        point
    })
}

/// The sides of a curve through `count` points: each to the next, and if `closed` the last to the first.
pub fn sides(count: usize, closed: bool) -> impl ExactSizeIterator<Item = [usize; 2]> {
    let sides = if closed { count } else { count.saturating_sub(1) };
    (0..sides).map(move |from| [from, (from + 1) % count])
}

/// How far along a curve one of its `count` points is, from 0 to 1.
pub fn share(point: usize, count: usize, closed: bool) -> f64 {
    point as f64 / sides(count, closed).len().max(1) as f64
}

/// The place at this `share` of the curve through the points `x`, by Lagrange's formula.
pub fn along(x: Vectors, closed: bool, share: f64) -> Vector {
    let count = x.count() as isize;
    let width = STENCIL.min(x.count()) as isize;
    let at = share * sides(x.count(), closed).len() as f64;
    let mut first = at.floor() as isize - (width / 2 - 1);
    if !closed {
        first = first.clamp(0, count - width);
    }
    let mut place = Vector::ZERO;
    for node in first..first + width {
        let others = (first..first + width).filter(|&other| other != node);
        let weight: f64 = others.map(|other| (at - other as f64) / (node - other) as f64).product();
        place += x.at(node.rem_euclid(count) as usize) * weight;
    }
    place
}
