//! The fast sum: a dual tree traversal with Chebyshev interpolation.
//!
//! It knows no kernel. Two clusters that are far enough apart interact through their grids, by the same
//! tuned pair loops as points do. Like the direct sum, it takes each pair once and gives the same bits
//! for any number of threads.

mod grid;
mod tree;

use crate::direct::Product;
use crate::pairs::{Pairs, Share, Side, both};
use grid::Rule;
use tree::{Cluster, VELOCITY};

/// One fast product.
pub(crate) struct Fast<'a, const I: usize, const O: usize> {
    pub(crate) dimension: usize,
    pub(crate) accuracy: f64,
    pub(crate) share: Share,
    pub(crate) product: for<'p> fn(Pairs<'p, I, O>) -> Product<'p>,
    /// Adds a direct product.
    pub(crate) direct: &'a (dyn Fn(Product) + Sync),
}

enum Next {
    Interact,
    SplitFirst,
    SplitSecond,
}

impl<const I: usize, const O: usize> Fast<'_, I, O> {
    pub(crate) fn sum(&self, mut side: Side<I, O>) {
        let d = self.dimension;
        // The bound holds for the worst source and target. Over a whole sum the error is far smaller,
        // and `slack` takes that back; the tests hold it to clouds, surfaces, curves and clusters.
        let (clearance, slack) = if d == 2 { (2.0, 2.0) } else { (1.8, 40.0) };
        // Differentiating the interpolant costs digits.
        let slack = if I == VELOCITY { slack } else { slack / 5.0 };
        let rule = Rule {
            dimension: d,
            tolerance: (slack * self.accuracy).min(0.01),
            clearance,
            gradients: I != VELOCITY,
        };
        let mut order: Vec<_> = (0..side.inputs[0].len() / d).collect();
        let mut root = Cluster::new(rule, side.inputs, &mut order, [0, 0]);
        self.within(&mut root);
        root.pass_down(d);
        root.add_into(d, &order, &mut side.sums);
    }

    fn within(&self, cluster: &mut Cluster<I, O>) {
        if let Some((_, [a, b])) = cluster.inner.as_deref_mut() {
            both(true, &mut || self.within(a), &mut || self.within(b));
            self.between(a, b);
        } else if self.share.owns(cluster.first, cluster.first) {
            (self.direct)((self.product)(Pairs { a: cluster.side(), b: None, share: Share::ALL }));
        }
    }

    fn between(&self, a: &mut Cluster<I, O>, b: &mut Cluster<I, O>) {
        let (larger, other) = match next(a, b) {
            Next::Interact => return self.interact(a, b),
            Next::SplitFirst => (a, b),
            Next::SplitSecond => (b, a),
        };
        let Some((_, [a0, a1])) = larger.inner.as_deref_mut() else { return };
        let splits_other = |half: &Cluster<I, O>| matches!(next(half, other), Next::SplitSecond);
        if splits_other(a0)
            && splits_other(a1)
            && let Some((_, [b0, b1])) = other.inner.as_deref_mut()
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
        let grids = [&a, &b].iter().filter(|cluster| cluster.inner.is_some()).count();
        if grids == 2 {
            // Grids do not move, so between them every product is a velocity sum.
            self.velocity([&mut *a, &mut *b].map(|grid| Side {
                inputs: [&grid.inputs[0], &grid.inputs[I - 1]],
                sums: [&mut grid.sums[0]],
            }));
        } else {
            (self.direct)((self.product)(Pairs { a: a.side(), b: Some(b.side()), share: Share::ALL }));
        }
        if I != VELOCITY && grids > 0 {
            self.velocity([a, b].map(|cluster| Side {
                inputs: [&cluster.inputs[0], &cluster.inputs[1]],
                sums: [&mut cluster.velocity],
            }));
        }
    }

    fn velocity(&self, [a, b]: [Side<2, 1>; 2]) {
        (self.direct)(Product::Velocity(Pairs { a, b: Some(b), share: Share::ALL }));
    }
}

impl<const I: usize, const O: usize> Cluster<I, O> {
    fn side(&mut self) -> Side<'_, I, O> {
        Side {
            inputs: self.inputs.each_ref().map(Vec::as_slice),
            sums: self.sums.each_mut().map(Vec::as_mut_slice),
        }
    }
}

/// Splits the larger of the clusters whose grid would be too near the other.
fn next<const I: usize, const O: usize>(a: &Cluster<I, O>, b: &Cluster<I, O>) -> Next {
    let ([a_low, a_high], [b_low, b_high]) = (a.bounds, b.bounds);
    let gap =
        (0..3).map(|c| (a_low[c] - b_high[c]).max(b_low[c] - a_high[c]).max(0.0).powi(2)).sum::<f64>().sqrt();
    let size_if_too_near = |cluster: &Cluster<I, O>| {
        let [low, high] = cluster.bounds;
        cluster
            .inner
            .as_ref()
            .filter(|inner| gap < inner.0.clearance)
            .map(|_| (0..3).map(|c| (high[c] - low[c]).powi(2)).sum::<f64>())
    };
    match (size_if_too_near(a), size_if_too_near(b)) {
        (None, None) => Next::Interact,
        (first, second) if first >= second => Next::SplitFirst,
        _ => Next::SplitSecond,
    }
}
