//! The tree of clusters, and the passes up and down it.
//!
//! Far from a cluster, its points act as forces on its grid do. The derivative and the adjoint are those
//! of that interpolated sum, so the grids stay fixed while the points move within them.

use std::array::from_fn;

use stokeslet_geometry::{Bounds, Vector, Vectors, VectorsMut};

use super::grid::{Grid, Rule};
use crate::pairs::both;

/// The products, by their number of inputs.
pub(super) const VELOCITY: usize = 2;
const ADJOINT: usize = 3;
const DERIVATIVE: usize = 4;

/// Every product's first two inputs.
pub(super) const POSITIONS: usize = 0;
pub(super) const FORCES: usize = 1;
/// The derivative's third input.
const DISPLACEMENTS: usize = 2;

/// Shorter rows than this waste the pair loop.
const SMALLEST_SPLIT: usize = 128;
/// Below this depth clusters are halved by count, which bounds the recursion for any points.
const DEEPEST_BY_SPACE: usize = 100;

/// A leaf with its points, or a larger cluster with its grid in their place.
pub(super) struct Cluster<const I: usize, const O: usize> {
    /// Where its points start in the tree's order.
    pub(super) first: usize,
    pub(super) bounds: Bounds,
    pub(super) inputs: [Vec<f64>; I],
    pub(super) sums: [Vec<f64>; O],
    /// The velocity due to f, whose gradient the derivative and the adjoint need.
    pub(super) velocity: Vec<f64>,
    /// Absent for a leaf.
    pub(super) inner: Option<Box<Inner<I, O>>>,
}

pub(super) struct Inner<const I: usize, const O: usize> {
    pub(super) grid: Grid,
    pub(super) halves: [Cluster<I, O>; 2],
}

impl<const I: usize, const O: usize> Cluster<I, O> {
    /// The last input, to which the first sum is the mobility's response: f, its change, or φ.
    pub(super) const SOURCES: usize = I - 1;

    /// The cluster of the points in `order`, which it sorts, with its forces gathered on its grid.
    pub(super) fn new(rule: Rule, all: [&[f64]; I], order: &mut [usize], first: usize, depth: usize) -> Self {
        let d = rule.dimension;
        let positions = Vectors::new(all[POSITIONS], d);
        let bounds = Bounds::around(order.iter().map(|&point| positions.at(point)));
        let grid = Grid::new(rule, bounds);
        if order.len() <= grid.len().max(SMALLEST_SPLIT) {
            let own =
                |input: &[f64]| order.iter().flat_map(|point| &input[point * d..][..d]).copied().collect();
            return Self::with_no_sums(first, bounds, all.map(own), None);
        }

        let middle = partition(positions, bounds, order, depth);
        let (left, right) = order.split_at_mut(middle);
        let halves: [Self; 2] = rayon::join(
            || Self::new(rule, all, left, first, depth + 1),
            || Self::new(rule, all, right, first + middle, depth + 1),
        )
        .into();
        let mut inputs = from_fn(|k| if k == POSITIONS { grid.points() } else { vec![0.0; grid.len() * d] });
        for half in &halves {
            half.pass_up(d, &grid, &mut inputs);
        }
        Self::with_no_sums(first, bounds, inputs, Some(Box::new(Inner { grid, halves })))
    }

    fn with_no_sums(
        first: usize,
        bounds: Bounds,
        inputs: [Vec<f64>; I],
        inner: Option<Box<Inner<I, O>>>,
    ) -> Self {
        let zeros = || vec![0.0; inputs[POSITIONS].len()];
        let sums = from_fn(|_| zeros());
        let velocity = if I == VELOCITY { Vec::new() } else { zeros() };
        Self { first, bounds, inputs, sums, velocity, inner }
    }

    /// Spreads its sources over the grid of its parent.
    fn pass_up(&self, d: usize, grid: &Grid, parent: &mut [Vec<f64>; I]) {
        for (point, x) in self.inputs[POSITIONS].chunks_exact(d).enumerate() {
            let basis = grid.basis(x);
            let input = |k: usize| &self.inputs[k][point * d..][..d];
            grid.spread(&basis.values, 1.0, input(FORCES), &mut parent[FORCES]);
            if I != VELOCITY {
                grid.spread(&basis.values, 1.0, input(Self::SOURCES), &mut parent[Self::SOURCES]);
            }
            // A force that moves is a dipole.
            if I == DERIVATIVE && self.inner.is_none() {
                for c in 0..d {
                    let along = grid.differentiated(&basis, c);
                    grid.spread(&along, input(DISPLACEMENTS)[c], input(FORCES), &mut parent[Self::SOURCES]);
                }
            }
        }
    }

    /// Hands what each grid has received down to the points.
    pub(super) fn pass_down(&mut self, d: usize) {
        let Some(Inner { grid, halves: [left, right] }) = self.inner.as_deref_mut() else { return };
        let visit = |half: &mut Self| {
            half.receive(d, grid, &self.sums[0], &self.velocity);
            half.pass_down(d);
        };
        both(true, &mut || visit(left), &mut || visit(right));
    }

    /// Interpolates the `response` and the `velocity` on the grid of its parent.
    fn receive(&mut self, d: usize, grid: &Grid, response: &[f64], velocity: &[f64]) {
        for (point, x) in self.inputs[POSITIONS].chunks_exact(d).enumerate() {
            let basis = grid.basis(x);
            let input = |k: usize| Vector::from_components(&self.inputs[k][point * d..][..d]);
            VectorsMut::new(&mut self.sums[0], d).add(point, grid.gather(&basis.values, response));
            if I == VELOCITY {
                continue;
            }
            if self.inner.is_some() {
                VectorsMut::new(&mut self.velocity, d).add(point, grid.gather(&basis.values, velocity));
                continue;
            }
            // Only a leaf's points move, and so feel the gradient of the flow.
            for c in 0..d {
                let along = grid.differentiated(&basis, c);
                let slope = grid.gather(&along, velocity);
                if I == ADJOINT {
                    self.sums[O - 1][point * d + c] +=
                        input(Self::SOURCES).dot(slope) + input(FORCES).dot(grid.gather(&along, response));
                } else {
                    VectorsMut::new(&mut self.sums[0], d).add(point, slope * input(DISPLACEMENTS)[c]);
                }
            }
        }
    }

    /// Adds the leaves' sums to those of the points in their given order.
    pub(super) fn add_into(&self, d: usize, order: &[usize], all: &mut [&mut [f64]; O]) {
        if let Some(inner) = &self.inner {
            for half in &inner.halves {
                half.add_into(d, order, all);
            }
            return;
        }
        for (all, own) in all.iter_mut().zip(&self.sums) {
            let mut all = VectorsMut::new(all, d);
            for (&point, sum) in order[self.first..].iter().zip(Vectors::new(own, d).iter()) {
                all.add(point, sum);
            }
        }
    }
}

/// Sorts `order` into two parts across the longest side of their box. Returns where the second starts.
fn partition(positions: Vectors, bounds: Bounds, order: &mut [usize], depth: usize) -> usize {
    let axis = bounds.longest_axis(positions.dimension());
    let center = bounds.center()[axis];
    let coordinate = |point: usize| positions.coordinate(point, axis);
    let below = order.iter().filter(|&&point| coordinate(point) < center).count();
    let middle = if below == 0 || depth > DEEPEST_BY_SPACE { order.len() / 2 } else { below };
    order.select_nth_unstable_by(middle, |&a, &b| coordinate(a).total_cmp(&coordinate(b)));
    middle
}
