//! A kernel whose points differ in width. Each pair of widths is summed by the loops that serve one.

use std::sync::Arc;

use stokeslet_geometry::flat::add_scaled;

use super::Stokeslets;
use crate::direct::{Kernel, Product};
use crate::fast::{Cluster, Fast, Fineness, Reach};
use crate::groups::{self, Numbered};
use crate::pairs::{Pairs, Share, Side};
use crate::widths::{self, Widths};

/// A group of fewer points than this fills about one tile, so that its work is shared out by whole groups.
const SMALL_GROUP: usize = 256;

/// Something that the points of one width cause, given their fluid, their places and their forces.
type Evaluate<'a> = &'a dyn Fn(&Stokeslets, &[f64], &[f64]) -> Vec<f64>;

/// The arrays of one group of points.
struct Gathered<const I: usize, const O: usize> {
    inputs: [Vec<f64>; I],
    sums: [Vec<f64>; O],
}

impl<const I: usize, const O: usize> Gathered<I, O> {
    fn side(&mut self) -> Side<'_, I, O> {
        Side {
            inputs: self.inputs.each_ref().map(Vec::as_slice),
            sums: self.sums.each_mut().map(Vec::as_mut_slice),
        }
    }
}

impl Stokeslets {
    /// This fluid for points that have the positive widths `of_each`, or none where they are tracers, which must never
    /// exert a force. Unless the widths are all the same, every later call must be for just these points.
    pub fn with_widths(&self, of_each: impl IntoIterator<Item = Option<f64>>) -> Self {
        let widths = Widths::new(of_each);
        let epsilon = widths.of_sources().reduce(f64::min).unwrap_or(self.epsilon());
        // A confined sum is split by its points. Tracers are kept apart there, so that they do not change the motion.
        let differ =
            widths.of_sources().count() > 1 || (self.confined.is_some() && widths.of_groups.len() > 1);
        Self { widths: differ.then(|| Arc::new(widths)), ..self.with_one_width(epsilon) }
    }

    fn with_one_width(&self, epsilon: f64) -> Self {
        Self { kernel: Kernel { epsilon, ..self.kernel }, widths: None, ..self.clone() }
    }

    /// Whether its points differ in width.
    pub fn has_unequal_widths(&self) -> bool {
        self.widths.is_some()
    }

    /// The ε of one `point`; for a tracer, the smallest of all.
    pub fn epsilon_of(&self, point: usize) -> f64 {
        self.widths.as_ref().and_then(|widths| widths.of(point)).unwrap_or(self.epsilon())
    }

    /// This fluid for any points that are as wide as this `point`.
    pub fn of_a_point(&self, point: usize) -> Self {
        self.with_one_width(self.epsilon_of(point))
    }

    /// This fluid for some of its `points`, in this order.
    pub fn of_points(&self, points: impl IntoIterator<Item = usize>) -> Self {
        let Some(widths) = &self.widths else { return self.clone() };
        self.with_widths(points.into_iter().map(|point| widths.of(point)))
    }

    /// This fluid for its points and one tracer after them.
    pub fn with_a_tracer(&self) -> Self {
        let Some(widths) = &self.widths else { return self.clone() };
        self.with_widths((0..widths.count()).map(|point| widths.of(point)).chain([None]))
    }

    /// The part of `M(x) f` at some of its `points`, summed directly by this process alone.
    pub fn velocity_of(&self, points: &[usize], x: &[f64], f: &[f64]) -> Vec<f64> {
        let d = self.dimension();
        let width = |point: &usize| self.widths.as_ref().and_then(|widths| widths.of(*point));
        let mut u = Vec::new();
        for alike in points.chunk_by(|first, second| width(first) == width(second)) {
            let targets: Vec<_> = alike.iter().flat_map(|point| &x[point * d..][..d]).copied().collect();
            u.extend(self.as_felt_with(width(&alike[0])).velocity_at(&targets, x, f));
        }
        u
    }

    /// This fluid with each source as wide as a point of this `width` feels it.
    fn as_felt_with(&self, width: Option<f64>) -> Self {
        let Some(own) = &self.widths else { return self.clone() };
        let mut widths = Widths::clone(own);
        for of_a_source in widths.of_groups.iter_mut().filter(|of_a_group| of_a_group.is_some()) {
            *of_a_source = widths::between(*of_a_source, width);
        }
        Self { widths: Some(Arc::new(widths)), ..self.clone() }
    }

    /// The blob with which two of its points meet.
    pub(super) fn kernel_between(&self, [first, second]: [usize; 2]) -> Kernel {
        let epsilon =
            self.widths.as_ref().and_then(|widths| widths::between(widths.of(first), widths.of(second)));
        Kernel { epsilon: epsilon.unwrap_or(self.epsilon()), ..self.kernel }
    }

    /// The sum of what `evaluate` gives for the points `x` of each width, with their forces `f`; `None` if there is one
    /// width.
    pub(super) fn for_each_width(&self, x: &[f64], f: &[f64], evaluate: Evaluate) -> Option<Vec<f64>> {
        let widths = self.widths.as_ref()?;
        let mut sum = Vec::new();
        for (group, &width) in widths.of_groups.iter().enumerate() {
            let Some(epsilon) = width else { continue };
            let [x, f] = [x, f].map(|all| widths.gather(group, self.dimension(), all));
            let term = evaluate(&self.with_one_width(epsilon), &x, &f);
            sum.resize(term.len(), 0.0);
            add_scaled(&mut sum, 1.0, &term);
        }
        Some(sum)
    }
}

/// One product over points that differ in width, in the boundary's frame.
pub(super) struct Unequal<'a, const I: usize, const O: usize> {
    pub(super) fluid: &'a Stokeslets,
    pub(super) widths: &'a Widths,
    pub(super) share: Share<'a>,
    pub(super) product: for<'p> fn(Pairs<'p, I, O>) -> Product<'p>,
}

impl<const I: usize, const O: usize> Unequal<'_, I, O> {
    /// Sets the sums of `all` points, by a fast sum of this `fineness` if there is one.
    pub(super) fn sum(&self, mut all: Side<I, O>, fineness: Option<Fineness>) {
        let d = self.fluid.dimension();
        let mut groups = Vec::new();
        for group in 0..self.widths.of_groups.len() {
            let inputs = all.inputs.map(|input| self.widths.gather(group, d, input));
            let sums = std::array::from_fn(|_| vec![0.0; inputs[0].len()]);
            groups.push((group, Gathered { inputs, sums }));
        }
        match fineness {
            Some(fineness) if self.fluid.confined.is_none() => self.add_fast(&mut groups, fineness),
            Some(_) | None => self.add_one_by_one(&mut groups, fineness),
        }
        for (group, gathered) in &groups {
            for (part, sum) in gathered.sums.iter().zip(&mut all.sums) {
                self.widths.scatter(*group, d, part, sum);
            }
        }
    }

    /// The blob with which two `groups` meet, and this process's share of their pairs; `None` if it has none.
    fn meeting(&self, groups: [usize; 2]) -> Option<(Kernel, Share<'_>)> {
        let [first, second] = groups.map(|group| self.widths.of_groups[group]);
        let kernel = Kernel { epsilon: widths::between(first, second)?, ..self.fluid.kernel };
        if groups.iter().any(|&group| self.widths.members[group].len() >= SMALL_GROUP) {
            return Some((kernel, self.share));
        }
        self.share.owns(groups[0], groups[1]).then_some((kernel, Share::ALL))
    }

    /// Each pair of groups is a sum of its own.
    fn add_one_by_one(&self, groups: &mut [Numbered<Gathered<I, O>>], fineness: Option<Fineness>) {
        groups::within(groups, &|(first, a), other| {
            let second = other.as_ref().map_or(*first, |(second, _)| *second);
            if let Some((kernel, share)) = self.meeting([*first, second]) {
                let pairs = Pairs { a: a.side(), b: other.map(|(_, b)| b.side()), share };
                self.fluid.add(kernel, (self.product)(pairs), fineness);
            }
        });
    }

    /// Each group has a tree of its own, since a grid stands for blobs of one width.
    fn add_fast(&self, groups: &mut [Numbered<Gathered<I, O>>], fineness: Fineness) {
        let (dimension, product) = (self.fluid.dimension(), self.product);
        let planted = Fast {
            dimension,
            fineness,
            reach: Reach::unlimited(),
            share: self.share,
            product,
            direct: &|_| {},
        };
        let mut orders = Vec::new();
        let mut trees: Vec<Numbered<Cluster<I, O>>> = Vec::new();
        for (group, gathered) in groups.iter_mut() {
            let (tree, order) = planted.tree(gathered.side().inputs);
            trees.push((*group, tree));
            orders.push(order);
        }
        groups::within(&mut trees, &|(first, a), other| {
            let second = other.as_ref().map_or(*first, |(second, _)| *second);
            let Some((kernel, share)) = self.meeting([*first, second]) else { return };
            let fast = Fast {
                dimension,
                fineness,
                reach: Reach::unlimited(),
                share,
                product,
                direct: &|product| self.fluid.add(kernel, product, None),
            };
            match other {
                Some((_, b)) => fast.between(a, b),
                None => fast.within(a),
            }
        });
        for (((_, gathered), (_, tree)), order) in groups.iter_mut().zip(trees).zip(orders) {
            planted.harvest(tree, &order, gathered.side());
        }
    }
}
