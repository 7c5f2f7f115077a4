//! The fast sum: a dual tree traversal with Chebyshev interpolation.
//!
//! It knows no kernel. Two clusters that are far enough apart interact through their grids, by the same
//! tuned pair loops as points do. Like the direct sum, it takes each pair once and gives the same bits
//! for any number of threads.

mod carriers;
mod grid;
mod tree;

use std::f64::consts::SQRT_2;

use stokeslet_geometry::flat::max_norm;
use stokeslet_geometry::{Bounds, Lattice, Vector, Vectors, flatten};

use crate::direct::Product;
use crate::pairs::{Pairs, Share, Side, both};
use crate::products::{POSITIONS, VELOCITY};
use grid::Rule;
pub(crate) use tree::Cluster;

/// The interpolation bound holds for the worst source and target. A whole sum's error is far smaller, so in
/// 2D the bound may be this many times the accuracy. The tests hold that to clouds, curves and clusters.
const SLACK_2D: f64 = 2.0;
/// In 3D the interpolation bound may be this many times the accuracy of the whole sum. The tests hold that to
/// clouds, surfaces, curves and clusters.
const SLACK_3D: f64 = 24.0;
/// The distance at which two clusters in 2D interact through their grids, in halves of a box's longest side.
/// Nearer needs finer grids, and farther needs more pairs. [`SLACK_2D`] was fitted at this value.
const CLEARANCE_2D: f64 = 2.0;
/// The distance at which two clusters in 3D interact through their grids, in halves of a box's longest side.
/// [`SLACK_3D`] was fitted at this value.
const CLEARANCE_3D: f64 = 1.8;
/// Differentiating the interpolant loses about this factor in accuracy.
const LOSS_IN_GRADIENTS: f64 = 5.0;
/// Coarser grids have too few points for the bound to mean anything.
const LOOSEST_TOLERANCE: f64 = 0.01;

/// The interpolation error of a rough sum, which gives it three nodes along an axis.
const ROUGH_TOLERANCE: f64 = 0.25;
/// The clearance of a rough sum. Of the values tried with [`ROUGH_TOLERANCE`], it is the fastest with an
/// error of 5 %.
const ROUGH_CLEARANCE: f64 = 0.5;
/// Shorter rows than this waste the pair loop.
const SMALLEST_SPLIT: usize = 128;
/// A kernel with a cutoff has dearer pairs, so its rows may be shorter, and more of what is beyond is left out.
pub(crate) const POINTS_IN_A_SMALL_LEAF: usize = 96;
/// Such a kernel dies out like a Gaussian. On a box of up to this share of its cutoff, that adds nothing to a grid's error.
const WIDEST_GRID_IN_CUTOFFS: f64 = 0.3;

/// How closely the sum is approximated.
#[derive(Clone, Copy)]
pub(crate) enum Fineness {
    /// To about this relative error.
    Accuracy(f64),
    /// To a few percent.
    Rough,
    /// Not at all. The tree then only leaves out what is beyond the reach.
    Exact,
}

/// How far a kernel reaches, and where its images are.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) lattice: Lattice,
    pub(crate) cutoff: f64,
}

impl Reach {
    pub(crate) fn unlimited() -> Self {
        Self { lattice: Lattice::default(), cutoff: f64::INFINITY }
    }
}

/// One fast product.
pub(crate) struct Fast<'a, const I: usize, const O: usize> {
    pub(crate) dimension: usize,
    pub(crate) fineness: Fineness,
    pub(crate) reach: Reach,
    pub(crate) share: Share<'a>,
    pub(crate) product: for<'p> fn(Pairs<'p, I, O>) -> Product<'p>,
    /// Adds a direct product.
    pub(crate) direct: &'a (dyn Fn(Product) + Sync),
}

/// What to do with two clusters.
enum Next {
    Nothing,
    Interact,
    SplitFirst,
    SplitSecond,
}

impl<const I: usize, const O: usize> Fast<'_, I, O> {
    pub(crate) fn sum(&self, side: Side<I, O>) {
        let (mut root, order) = self.tree(side.inputs);
        self.within(&mut root);
        self.harvest(root, &order, side);
    }

    /// Adds to the sums of some `pairs`, through trees if those can save anything.
    pub(crate) fn add(&self, Pairs { a, b, .. }: &mut Pairs<I, O>) {
        let fewest =
            b.as_ref().map_or(usize::MAX, |b| b.inputs[POSITIONS].len()).min(a.inputs[POSITIONS].len());
        let saves_nothing = matches!(self.fineness, Fineness::Exact) && self.reach.cutoff == f64::INFINITY;
        if saves_nothing || fewest <= POINTS_IN_A_SMALL_LEAF * self.dimension {
            let pairs = Pairs { a: a.reborrow(), b: b.as_mut().map(Side::reborrow), share: self.share };
            return (self.direct)((self.product)(pairs));
        }
        // Neighbours must lie in the same cell to share a cluster.
        let origin = Vector::from_components(&a.inputs[POSITIONS][..self.dimension]);
        let plant = |inputs: [&[f64]; I]| {
            let places = Vectors::new(inputs[POSITIONS], self.dimension).iter();
            let wrapped =
                flatten(places.map(|place| self.reach.lattice.image_near(place, origin)), self.dimension);
            self.tree(std::array::from_fn(|input| if input == POSITIONS { &wrapped } else { inputs[input] }))
        };
        let (mut first, order) = plant(a.inputs);
        if let Some(b) = b {
            let (mut second, order) = plant(b.inputs);
            self.between(&mut first, &mut second);
            self.harvest(second, &order, b.reborrow());
        } else {
            self.within(&mut first);
        }
        self.harvest(first, &order, a.reborrow());
    }

    /// The tree of some points, and their order in it.
    pub(crate) fn tree(&self, inputs: [&[f64]; I]) -> (Cluster<I, O>, Vec<usize>) {
        let mut order: Vec<_> = (0..inputs[POSITIONS].len() / self.dimension).collect();
        (Cluster::new(self.rule(), inputs, &mut order, 0, 0), order)
    }

    /// Adds all that the tree with this `root` has received to the sums of its points.
    pub(crate) fn harvest(&self, mut root: Cluster<I, O>, order: &[usize], mut side: Side<I, O>) {
        root.pass_down(self.dimension);
        root.add_into(self.dimension, order, &mut side.sums);
    }

    fn rule(&self) -> Rule {
        let is_exact = matches!(self.fineness, Fineness::Exact);
        let widest_grid = if is_exact { 0.0 } else { WIDEST_GRID_IN_CUTOFFS * self.reach.cutoff };
        let Fineness::Accuracy(accuracy) = self.fineness else {
            return Rule {
                dimension: self.dimension,
                tolerance: ROUGH_TOLERANCE,
                clearance: ROUGH_CLEARANCE,
                gradients: false,
                smallest_split: SMALLEST_SPLIT / 2,
                widest_grid,
                smallest_split_without_a_grid: POINTS_IN_A_SMALL_LEAF,
            };
        };
        let gradients = I != VELOCITY;
        let mut slack = if self.dimension == 2 { SLACK_2D } else { SLACK_3D };
        if gradients {
            slack /= LOSS_IN_GRADIENTS;
        }
        Rule {
            dimension: self.dimension,
            tolerance: (slack * accuracy).min(LOOSEST_TOLERANCE),
            clearance: if self.dimension == 2 { CLEARANCE_2D } else { CLEARANCE_3D },
            gradients,
            smallest_split: SMALLEST_SPLIT,
            widest_grid,
            smallest_split_without_a_grid: POINTS_IN_A_SMALL_LEAF,
        }
    }

    pub(crate) fn within(&self, cluster: &mut Cluster<I, O>) {
        if let Some([a, b]) = cluster.halves.as_deref_mut() {
            both(true, &mut || self.within(a), &mut || self.within(b));
            self.between(a, b);
        } else if self.share.owns(cluster.first, cluster.first) {
            (self.direct)((self.product)(Pairs { a: cluster.own.side(), b: None, share: Share::ALL }));
        }
    }

    pub(crate) fn between(&self, a: &mut Cluster<I, O>, b: &mut Cluster<I, O>) {
        let (larger, other) = match next(self.reach, a, b) {
            Next::Nothing => return,
            Next::Interact => return self.interact(a, b),
            Next::SplitFirst => (a, b),
            Next::SplitSecond => (b, a),
        };
        let Some([a0, a1]) = larger.halves.as_deref_mut() else { return };
        let splits_other = |half: &Cluster<I, O>| matches!(next(self.reach, half, other), Next::SplitSecond);
        // Splitting both at once gives pairs that touch different points, and can run side by side.
        if splits_other(a0)
            && splits_other(a1)
            && let Some([b0, b1]) = other.halves.as_deref_mut()
        {
            both(true, &mut || self.between(a0, b0), &mut || self.between(a1, b1));
            both(true, &mut || self.between(a0, b1), &mut || self.between(a1, b0));
        } else {
            self.between(a0, other);
            self.between(a1, other);
        }
    }

    fn interact(&self, a: &mut Cluster<I, O>, b: &mut Cluster<I, O>) {
        if !self.share.owns(a.first, b.first) {
            return;
        }
        // A gradient is dominated by the nearest points, however few they are.
        let lattice = self.reach.lattice;
        let gap = if I == VELOCITY && !lattice.is_periodic() {
            effective_gap(a.bounds, b.bounds)
        } else {
            lattice.gap(a.bounds, b.bounds)
        };
        let a = a.seen_across(gap);
        let b = b.seen_across(gap);
        if a.grid.is_some() && b.grid.is_some() {
            // Grids do not move, so between them every product is a velocity sum.
            self.velocity([a.side_of_the_sources(), b.side_of_the_sources()]);
        } else {
            (self.direct)((self.product)(Pairs { a: a.side(), b: Some(b.side()), share: Share::ALL }));
        }
        if I != VELOCITY && (a.grid.is_some() || b.grid.is_some()) {
            self.velocity([a.side_of_the_forces(), b.side_of_the_forces()]);
        }
    }

    fn velocity(&self, [a, b]: [Side<2, 1>; 2]) {
        (self.direct)(Product::Velocity(Pairs { a, b: Some(b), share: Share::ALL }));
    }
}

/// The bound is for boxes that face each other. Where they lie obliquely, few of their points are that near.
fn effective_gap(a: Bounds, b: Bounds) -> f64 {
    let between = a.center() - b.center();
    let obliqueness = between.length() / max_norm(&between.to_array());
    a.gap(b) * obliqueness.min(SQRT_2)
}

/// Splits the larger of the clusters whose grid would be too near the other.
fn next<const I: usize, const O: usize>(reach: Reach, a: &Cluster<I, O>, b: &Cluster<I, O>) -> Next {
    let gap = reach.lattice.gap(a.bounds, b.bounds);
    if gap > reach.cutoff {
        return Next::Nothing;
    }
    let too_near = |cluster: &Cluster<I, O>| gap < cluster.clearance();
    let size = |cluster: &Cluster<I, O>| cluster.bounds.sides().length_squared();
    match (too_near(a), too_near(b)) {
        (false, false) => Next::Interact,
        (true, false) => Next::SplitFirst,
        (true, true) if size(a) >= size(b) => Next::SplitFirst,
        (_, true) => Next::SplitSecond,
    }
}
