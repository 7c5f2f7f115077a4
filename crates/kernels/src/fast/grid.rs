//! A tensor grid of Chebyshev points in a box, and Lagrange interpolation on it.

use std::array::from_fn;
use std::f64::consts::PI;

use crate::plain::padded;

/// Points along one axis, at most.
const MOST: usize = 24;

/// What decides a grid's size.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub(super) dimension: usize,
    /// The interpolation error to allow at the nearest source.
    pub(super) tolerance: f64,
    /// That source's distance from the box, in halves of its longest side.
    pub(super) clearance: f64,
    /// Whether the interpolant will be differentiated, also across a flat box.
    pub(super) gradients: bool,
}

/// The interpolation points along each axis. In 2D the first axis is a dummy with one point, which
/// keeps the innermost loop long.
pub(super) struct Grid {
    dimension: usize,
    nodes: [Vec<f64>; 3],
    /// `1 / Π (x_i - x_j)`, in units of the box, and one over that unit.
    weights: [(Vec<f64>, f64); 3],
    /// Other points must keep this far from the box.
    pub(super) clearance: f64,
}

/// The Lagrange polynomials of each axis at one point.
#[derive(Clone, Copy)]
pub(super) struct Basis([[f64; MOST]; 3]);

impl Grid {
    pub(super) fn new(rule: Rule, [low, high]: [[f64; 3]; 2]) -> Self {
        let d = rule.dimension;
        let rounding = 1e-9 * (0..d).map(|c| low[c].abs().max(high[c].abs())).fold(1e-100, f64::max);
        let longest = (0..d).map(|c| (high[c] - low[c]) / 2.0).fold(rounding, f64::max);
        let axis = |c: usize| {
            let half = ((high[c] - low[c]) / 2.0).max(rounding).max(if rule.gradients {
                1e-4 * longest
            } else {
                0.0
            });
            // The error falls with each point by the size of the largest Bernstein ellipse.
            let rate = (rule.clearance * longest / half).asinh();
            let tolerance = rule.tolerance * if rule.gradients { half / longest } else { 1.0 };
            let count = ((-tolerance.ln() / rate).ceil() as usize).clamp(1, MOST);
            let node =
                |k: usize| (low[c] + high[c]) / 2.0 + half * (PI * (k as f64 + 0.5) / count as f64).cos();
            ((0..count).map(node).collect::<Vec<_>>(), 1.0 / half)
        };
        let axes: [_; 3] = from_fn(|slot| (slot + d).checked_sub(3).map_or((vec![0.0], 1.0), axis));
        // From the nodes as they were rounded, so that a thin box loses no accuracy.
        let weights = axes.each_ref().map(|(nodes, scale)| {
            let weight = |x: &f64| {
                nodes
                    .iter()
                    .filter(|other| *other != x)
                    .map(|other| (x - other) * scale)
                    .product::<f64>()
                    .recip()
            };
            (nodes.iter().map(weight).collect(), *scale)
        });
        Self { dimension: d, nodes: axes.map(|axis| axis.0), weights, clearance: rule.clearance * longest }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.iter().map(Vec::len).product()
    }

    /// The grid's points, with the last axis running fastest.
    pub(super) fn points(&self) -> Vec<f64> {
        let [first, second, third] = &self.nodes;
        let all = first
            .iter()
            .flat_map(|&a| second.iter().flat_map(move |&b| third.iter().map(move |&c| [a, b, c])));
        all.flat_map(|point| point.into_iter().skip(3 - self.dimension)).collect()
    }

    /// The basis at `x`, and the derivative of each axis's polynomials.
    pub(super) fn basis(&self, x: &[f64]) -> (Basis, Basis) {
        let (mut values, mut slopes) = ([[1.0; MOST]; 3], [[0.0; MOST]; 3]);
        for (slot, &x) in (3 - self.dimension..).zip(x) {
            let (nodes, (weights, scale)) = (&self.nodes[slot], &self.weights[slot]);
            // Products of the factors before each node, then of those after it, each with its derivative.
            let times = |(value, slope): (f64, f64), node: f64| {
                (value * (x - node) * scale, (slope * (x - node) + value) * scale)
            };
            let (mut before, mut after) = ((1.0, 0.0), (1.0, 0.0));
            for (k, &node) in nodes.iter().enumerate() {
                (values[slot][k], slopes[slot][k]) = before;
                before = times(before, node);
            }
            for (k, &node) in nodes.iter().enumerate().rev() {
                slopes[slot][k] = weights[k] * (slopes[slot][k] * after.0 + values[slot][k] * after.1);
                values[slot][k] *= weights[k] * after.0;
                after = times(after, node);
            }
        }
        (Basis(values), Basis(slopes))
    }

    /// The basis differentiated along the axis `c`.
    pub(super) fn differentiated(&self, (mut values, slopes): (Basis, Basis), c: usize) -> Basis {
        let slot = c + 3 - self.dimension;
        values.0[slot] = slopes.0[slot];
        values
    }

    /// The weight of each line of the grid along its last axis.
    fn lines<'a>(&'a self, Basis(basis): &'a Basis) -> impl Iterator<Item = f64> + 'a {
        basis[0][..self.nodes[0].len()]
            .iter()
            .flat_map(|a| basis[1][..self.nodes[1].len()].iter().map(move |b| a * b))
    }

    /// Adds `factor * vector` at a point to the grid's `field`: the transpose of [`Self::gather`].
    pub(super) fn spread(&self, basis: &Basis, factor: f64, vector: &[f64], field: &mut [f64]) {
        let (d, mut line) = (self.dimension, [0.0; 3 * MOST]);
        let line = &mut line[..self.nodes[2].len() * d];
        for (entry, weight) in line.chunks_exact_mut(d).zip(basis.0[2]) {
            entry.iter_mut().zip(vector).for_each(|(entry, value)| *entry = factor * weight * value);
        }
        for (weight, field) in self.lines(basis).zip(field.chunks_exact_mut(line.len())) {
            field.iter_mut().zip(&*line).for_each(|(field, value)| *field += weight * value);
        }
    }

    /// The grid's `field` at a point.
    pub(super) fn gather(&self, basis: &Basis, field: &[f64]) -> [f64; 3] {
        let (d, mut line) = (self.dimension, [0.0; 3 * MOST]);
        let line = &mut line[..self.nodes[2].len() * d];
        for (weight, field) in self.lines(basis).zip(field.chunks_exact(line.len())) {
            line.iter_mut().zip(field).for_each(|(sum, value)| *sum += weight * value);
        }
        line.chunks_exact(d)
            .map(padded)
            .zip(basis.0[2])
            .fold([0.0; 3], |sum, (value, weight)| from_fn(|c| sum[c] + weight * value[c]))
    }
}
