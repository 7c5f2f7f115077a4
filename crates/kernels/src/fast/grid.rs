//! A tensor grid of Chebyshev points in a box, and Lagrange interpolation on it.

use stokeslet_geometry::{Bounds, Vector};

use crate::chebyshev::{MOST_NODES, Nodes};

/// A cluster has at most this many coarser grids, since more are seldom used.
const COARSER_GRIDS: usize = 3;
/// A coarser grid has at least this many nodes along an axis. Fewer are too few for the bound on its error.
const FEWEST_NODES: usize = 4;
/// A count that is meant to be whole is taken this much lower, so that it is not rounded up.
const ROUNDING: f64 = 1e-9;
/// A box is at least this wide beside its distance from the origin, so that its nodes stay distinct.
const THINNEST_BY_ROUNDING: f64 = 1e-9;
/// Stands in for that distance when all points are at the origin.
const TINY: f64 = 1e-100;
/// To be differentiated across, a flat box gets this thickness beside its length.
const THINNEST_FOR_GRADIENTS: f64 = 1e-4;

/// What decides a grid's size.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub(super) dimension: usize,
    /// The interpolation error to allow at the nearest source.
    pub(super) tolerance: f64,
    /// The nearest source's distance from the box, in halves of its longest side.
    pub(super) clearance: f64,
    /// Whether the interpolant will be differentiated, also across a flat box.
    pub(super) gradients: bool,
    /// A cluster of no more points than this is a leaf, however small its grid.
    pub(super) smallest_split: usize,
    /// A cluster whose box has a diagonal as long as this has no grid.
    pub(super) widest_grid: f64,
    /// Such a cluster is a leaf if it has no more points than this.
    pub(super) smallest_split_without_a_grid: usize,
}

impl Rule {
    /// The rules whose grids have one, two and more nodes fewer along their longest side, and so need more
    /// clearance.
    pub(super) fn coarser(self) -> impl Iterator<Item = Self> {
        let digits = -self.tolerance.ln();
        let nodes = (digits / self.clearance.asinh()).ceil() as usize;
        let counts = (FEWEST_NODES..nodes).rev().take(COARSER_GRIDS);
        counts.map(move |count| Self { clearance: (digits / (count as f64 - ROUNDING)).sinh(), ..self })
    }
}

pub(super) struct Grid {
    dimension: usize,
    /// In 2D the first is a dummy with one node, which keeps the innermost loop long.
    axes: [Nodes; 3],
    /// Other points must keep this far from the box.
    pub(super) clearance: f64,
}

/// A number for each node of each axis. Their products weight the grid's points.
#[derive(Clone, Copy)]
pub(super) struct Factors([[f64; MOST_NODES]; 3]);

/// The Lagrange polynomials at one point.
pub(super) struct Basis {
    pub(super) values: Factors,
    slopes: Factors,
}

impl Default for Basis {
    fn default() -> Self {
        Self { values: Factors([[1.0; MOST_NODES]; 3]), slopes: Factors([[0.0; MOST_NODES]; 3]) }
    }
}

impl Grid {
    pub(super) fn new(rule: Rule, bounds: Bounds) -> Self {
        let d = rule.dimension;
        let farthest = (0..d).map(|c| bounds.low[c].abs().max(bounds.high[c].abs())).fold(TINY, f64::max);
        let halves = (bounds.sides() / 2.0).map(|half| half.max(THINNEST_BY_ROUNDING * farthest));
        let longest = (0..d).map(|c| halves[c]).fold(0.0, f64::max);
        let along = |c: usize| {
            let mut half = halves[c];
            let mut tolerance = rule.tolerance;
            if rule.gradients {
                half = half.max(THINNEST_FOR_GRADIENTS * longest);
                tolerance *= half / longest;
            }
            // The error falls with each point by the size of the largest Bernstein ellipse.
            let rate = (rule.clearance * longest / half).asinh();
            let count = ((-tolerance.ln() / rate).ceil() as usize).clamp(1, MOST_NODES);
            Nodes::chebyshev(bounds.center()[c], half, count)
        };
        let axes = if d == 2 { [Nodes::dummy(), along(0), along(1)] } else { [along(0), along(1), along(2)] };
        Self { dimension: d, axes, clearance: rule.clearance * longest }
    }

    pub(super) fn len(&self) -> usize {
        self.axes.iter().map(|axis| axis.places.len()).product()
    }

    /// Where the axis `c` of space stands among the grid's axes.
    fn slot(&self, c: usize) -> usize {
        c + 3 - self.dimension
    }

    /// The grid's points, with the last axis running fastest.
    pub(super) fn points(&self) -> Vec<f64> {
        let mut points = Vec::with_capacity(self.len() * self.dimension);
        for &first in &self.axes[0].places {
            for &second in &self.axes[1].places {
                for &third in &self.axes[2].places {
                    points.extend_from_slice(&[first, second, third][self.slot(0)..]);
                }
            }
        }
        points
    }

    /// Makes `basis` that at `x`.
    pub(super) fn find_basis(&self, x: &[f64], basis: &mut Basis) {
        for (c, &coordinate) in x.iter().enumerate() {
            let slot = self.slot(c);
            self.axes[slot].lagrange(coordinate, &mut basis.values.0[slot], &mut basis.slopes.0[slot]);
        }
    }

    /// The basis differentiated along the axis `c`.
    pub(super) fn differentiated(&self, basis: &Basis, c: usize) -> Factors {
        let mut factors = basis.values;
        factors.0[self.slot(c)] = basis.slopes.0[self.slot(c)];
        factors
    }

    /// The weight of each line of the grid along its last axis.
    fn lines<'a>(&'a self, Factors(factors): &'a Factors) -> impl Iterator<Item = f64> + 'a {
        let first = &factors[0][..self.axes[0].places.len()];
        let second = &factors[1][..self.axes[1].places.len()];
        first.iter().flat_map(move |a| second.iter().map(move |b| a * b))
    }

    /// Adds `size * vector` at a point to the grid's `field`: the transpose of [`Self::gather`].
    pub(super) fn spread(&self, factors: &Factors, size: f64, vector: &[f64], field: &mut [f64]) {
        let mut buffer = [0.0; 3 * MOST_NODES];
        let line = &mut buffer[..self.axes[2].places.len() * self.dimension];
        for (node, weight) in line.chunks_exact_mut(self.dimension).zip(factors.0[2]) {
            for (entry, value) in node.iter_mut().zip(vector) {
                *entry = size * weight * value;
            }
        }
        for (weight, field) in self.lines(factors).zip(field.chunks_exact_mut(line.len())) {
            for (sum, value) in field.iter_mut().zip(&*line) {
                *sum += weight * value;
            }
        }
    }

    /// The grid's `field` at a point.
    pub(super) fn gather(&self, factors: &Factors, field: &[f64]) -> Vector {
        let mut buffer = [0.0; 3 * MOST_NODES];
        let line = &mut buffer[..self.axes[2].places.len() * self.dimension];
        for (weight, field) in self.lines(factors).zip(field.chunks_exact(line.len())) {
            for (sum, value) in line.iter_mut().zip(field) {
                *sum += weight * value;
            }
        }
        let mut value = Vector::ZERO;
        for (node, weight) in line.chunks_exact(self.dimension).zip(factors.0[2]) {
            value += Vector::from_components(node) * weight;
        }
        value
    }
}
