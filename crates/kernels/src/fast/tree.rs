//! The tree of clusters, and the passes up and down it.
//!
//! Far from a cluster, its points act as forces on its grid do. The derivative and the adjoint are those
//! of that interpolated sum, so the grids stay fixed while the points move within them.

use std::array::from_fn;

use super::grid::{Grid, Rule};
use crate::pairs::both;
use crate::plain::{dot, padded};

/// The products, by their number of inputs.
pub(super) const VELOCITY: usize = 2;
pub(super) const ADJOINT: usize = 3;
pub(super) const DERIVATIVE: usize = 4;

/// Shorter rows than this waste the pair loop.
const SMALLEST_SPLIT: usize = 128;
/// Below this depth clusters are halved by count, which bounds the recursion for any points.
const DEEPEST_BY_SPACE: usize = 100;

/// A leaf with its points, or a larger cluster with its grid in their place.
pub(super) struct Cluster<const I: usize, const O: usize> {
    /// Where its points start in the tree's order.
    pub(super) first: usize,
    pub(super) bounds: [[f64; 3]; 2],
    pub(super) inputs: [Vec<f64>; I],
    pub(super) sums: [Vec<f64>; O],
    /// The velocity due to f, whose gradient the derivative and the adjoint need.
    pub(super) velocity: Vec<f64>,
    pub(super) inner: Option<Box<(Grid, [Self; 2])>>,
}

impl<const I: usize, const O: usize> Cluster<I, O> {
    /// The cluster of the points in `order`, which it sorts, with its forces gathered on its grid.
    pub(super) fn new(rule: Rule, all: [&[f64]; I], order: &mut [usize], [first, depth]: [usize; 2]) -> Self {
        let (d, count) = (rule.dimension, order.len());
        let at = |point: usize| padded(&all[0][point * d..][..d]);
        let start = [[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]];
        let bounds = order
            .iter()
            .map(|&point| at(point))
            .fold(start, |[low, high], x| [from_fn(|c| low[c].min(x[c])), from_fn(|c| high[c].max(x[c]))]);
        let grid = Grid::new(rule, bounds);
        let (inputs, inner) = if count <= grid.len().max(SMALLEST_SPLIT) {
            (
                all.map(|input| order.iter().flat_map(|point| &input[point * d..][..d]).copied().collect()),
                None,
            )
        } else {
            let [low, high] = bounds;
            let axis = (0..d).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
            let below =
                order.iter().filter(|&&point| at(point)[axis] < (low[axis] + high[axis]) / 2.0).count();
            let middle = if below == 0 || depth > DEEPEST_BY_SPACE { count / 2 } else { below };
            order.select_nth_unstable_by(middle, |&a, &b| {
                all[0][a * d + axis].total_cmp(&all[0][b * d + axis])
            });
            let (left, right) = order.split_at_mut(middle);
            let children = rayon::join(
                || Self::new(rule, all, left, [first, depth + 1]),
                || Self::new(rule, all, right, [first + middle, depth + 1]),
            );
            let mut inputs: [Vec<f64>; I] =
                from_fn(|k| if k == 0 { grid.points() } else { vec![0.0; grid.len() * d] });
            [&children.0, &children.1].into_iter().for_each(|child| child.pass_up(d, &grid, &mut inputs));
            (inputs, Some(Box::new((grid, children.into()))))
        };
        let zeros = || vec![0.0; inputs[0].len()];
        Self {
            first,
            bounds,
            sums: from_fn(|_| zeros()),
            velocity: if I == VELOCITY { Vec::new() } else { zeros() },
            inputs,
            inner,
        }
    }

    fn pass_up(&self, d: usize, grid: &Grid, parent: &mut [Vec<f64>; I]) {
        for (point, x) in self.inputs[0].chunks_exact(d).enumerate() {
            let (basis, input) = (grid.basis(x), |k: usize| &self.inputs[k][point * d..][..d]);
            grid.spread(&basis.0, 1.0, input(1), &mut parent[1]);
            if I != VELOCITY {
                grid.spread(&basis.0, 1.0, input(I - 1), &mut parent[I - 1]);
            }
            // A force that moves is a dipole.
            if I == DERIVATIVE && self.inner.is_none() {
                (0..d).for_each(|c| {
                    grid.spread(&grid.differentiated(basis, c), input(2)[c], input(1), &mut parent[I - 1])
                });
            }
        }
    }

    /// Hands what each grid has received down to the points.
    pub(super) fn pass_down(&mut self, d: usize) {
        let Some((grid, [left, right])) = self.inner.as_deref_mut() else { return };
        let fields = [&self.sums[0][..], &self.velocity];
        let visit = |child: &mut Self| {
            child.receive(d, grid, fields);
            child.pass_down(d);
        };
        both(true, &mut || visit(left), &mut || visit(right));
    }

    fn receive(&mut self, d: usize, grid: &Grid, [sum, velocity]: [&[f64]; 2]) {
        for (point, x) in self.inputs[0].chunks_exact(d).enumerate() {
            let (basis, input) = (grid.basis(x), |k: usize| padded(&self.inputs[k][point * d..][..d]));
            let add = |to: &mut [f64], factor: f64, value: [f64; 3]| {
                (0..d).for_each(|c| to[point * d + c] += factor * value[c])
            };
            add(&mut self.sums[0], 1.0, grid.gather(&basis.0, sum));
            match I {
                VELOCITY => {}
                _ if self.inner.is_some() => add(&mut self.velocity, 1.0, grid.gather(&basis.0, velocity)),
                _ => (0..d).for_each(|c| {
                    let along = grid.differentiated(basis, c);
                    let slope = grid.gather(&along, velocity);
                    if I == ADJOINT {
                        self.sums[O - 1][point * d + c] +=
                            dot(input(2), slope) + dot(input(1), grid.gather(&along, sum));
                    } else {
                        add(&mut self.sums[0], input(2)[c], slope);
                    }
                }),
            }
        }
    }

    /// Adds the leaves' sums to those of the points in their given order.
    pub(super) fn add_into(&self, d: usize, order: &[usize], all: &mut [&mut [f64]; O]) {
        if let Some((_, children)) = self.inner.as_deref() {
            return children.iter().for_each(|child| child.add_into(d, order, all));
        }
        for (all, own) in all.iter_mut().zip(&self.sums) {
            order[self.first..]
                .iter()
                .zip(own.chunks_exact(d))
                .for_each(|(point, own)| (0..d).for_each(|c| all[point * d + c] += own[c]));
        }
    }
}
