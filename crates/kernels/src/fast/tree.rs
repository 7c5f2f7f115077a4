//! The tree of clusters, and the passes up and down it.

use stokeslet_geometry::{Bounds, Vectors, VectorsMut};

use super::carriers::Carriers;
use super::grid::{Grid, Rule};
use crate::pairs::both;
use crate::products::POSITIONS;

/// Below this depth clusters are halved by count, which bounds the recursion for any points.
const DEEPEST_BY_SPACE: usize = 100;

pub(crate) struct Cluster<const I: usize, const O: usize> {
    /// Where its points start in the tree's order.
    pub(super) first: usize,
    pub(super) bounds: Bounds,
    /// A leaf's points, or a larger cluster's grid. One that is too wide for a grid has nothing here.
    pub(super) own: Carriers<I, O>,
    /// Ever smaller grids, which stand for the cluster at ever greater distances.
    coarser: Vec<Carriers<I, O>>,
    /// Absent for a leaf.
    pub(super) halves: Option<Box<[Self; 2]>>,
}

impl<const I: usize, const O: usize> Cluster<I, O> {
    /// The cluster of the points in `order`, which it sorts, with its forces gathered on its grids.
    pub(super) fn new(rule: Rule, all: [&[f64]; I], order: &mut [usize], first: usize, depth: usize) -> Self {
        let d = rule.dimension;
        let positions = Vectors::new(all[POSITIONS], d);
        let bounds = Bounds::around(order.iter().map(|&point| positions.at(point)));
        let grid = (bounds.sides().length() < rule.widest_grid).then(|| Grid::new(rule, bounds));
        let has_grids = grid.is_some();
        let in_a_leaf = grid
            .as_ref()
            .map_or(rule.smallest_split_without_a_grid, |grid| grid.len().max(rule.smallest_split));
        let (own, halves) = if order.len() <= in_a_leaf {
            let own =
                |input: &[f64]| order.iter().flat_map(|point| &input[point * d..][..d]).copied().collect();
            (Carriers::points(all.map(own)), None)
        } else {
            let middle = partition(positions, bounds, order, depth);
            let (left, right) = order.split_at_mut(middle);
            let (left, right) = rayon::join(
                || Self::new(rule, all, left, first, depth + 1),
                || Self::new(rule, all, right, first + middle, depth + 1),
            );
            let own = match grid {
                Some(grid) => Carriers::on_a_grid(d, grid, &[&left.own, &right.own]),
                None => Carriers::points(all.map(|_| Vec::new())),
            };
            (own, Some(Box::new([left, right])))
        };
        let mut coarser: Vec<Carriers<I, O>> = Vec::new();
        for rule in rule.coarser().filter(|_| has_grids) {
            let grid = Grid::new(rule, bounds);
            let finer = coarser.last().unwrap_or(&own);
            if grid.len() < finer.count(d) && own.count(d) > rule.smallest_split {
                coarser.push(Carriers::on_a_grid(d, grid, &[finer]));
            }
        }
        Self { first, bounds, own, coarser, halves }
    }

    /// Another cluster that is nearer than this must meet its halves.
    pub(super) fn clearance(&self) -> f64 {
        if self.halves.is_some() && self.own.grid.is_none() { f64::INFINITY } else { self.own.clearance() }
    }

    /// The fewest carriers that stand for it beyond a `gap`.
    pub(super) fn seen_across(&mut self, gap: f64) -> &mut Carriers<I, O> {
        self.coarser.iter_mut().rfind(|carriers| carriers.clearance() <= gap).unwrap_or(&mut self.own)
    }

    /// Hands what each grid has received down to the points.
    pub(super) fn pass_down(&mut self, d: usize) {
        while let Some(coarsest) = self.coarser.pop() {
            self.coarser.last_mut().unwrap_or(&mut self.own).receive(d, &coarsest);
        }
        let Some([left, right]) = self.halves.as_deref_mut() else { return };
        let visit = |half: &mut Self| {
            half.own.receive(d, &self.own);
            half.pass_down(d);
        };
        both(true, &mut || visit(left), &mut || visit(right));
    }

    /// Adds the leaves' sums to those of the points in their given order.
    pub(super) fn add_into(&self, d: usize, order: &[usize], all: &mut [&mut [f64]; O]) {
        if let Some(halves) = &self.halves {
            for half in halves.iter() {
                half.add_into(d, order, all);
            }
            return;
        }
        for (all, own) in all.iter_mut().zip(&self.own.sums) {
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
