//! The velocity at other points than the sources.

use stokeslet_geometry::Vector;

use super::Stokeslets;
use crate::Blob;
use crate::blob::Cortez3;
use crate::boundary::Pipelined;
use crate::direct::Product;
use crate::free::Free;
use crate::pairs::{Pairs, Side, sum};
use crate::tile::OneWay;

/// With fewer targets or sources than this, a direct sum between them is quicker than a fast one among all.
const FAST_SUM_PAYS_FROM_TARGETS: usize = 2000;

impl Stokeslets {
    /// The velocity at other points than the sources, summed directly by this process alone.
    pub fn velocity_at(&self, targets: &[f64], x: &[f64], f: &[f64]) -> Vec<f64> {
        if let Some(sum) = self.for_each_width(x, f, &|one, x, f| one.velocity_at(targets, x, f)) {
            return sum;
        }
        let mut u = self.sum_at(targets, x, f, &|pairs| self.add_at_the_targets(pairs));
        self.add_outer_flow(f, &mut u);
        u
    }

    /// The part of [`Self::velocity_at`] that the boundary and the periodic images cause. It is smooth at the sources too.
    pub fn reflection_at(&self, targets: &[f64], x: &[f64], f: &[f64]) -> Vec<f64> {
        if let Some(sum) = self.for_each_width(x, f, &|one, x, f| one.reflection_at(targets, x, f)) {
            return sum;
        }
        if let Some(u) = self.confined_reflection(targets, x, f) {
            return u;
        }
        let Some(boundary) = &self.boundary else { return vec![0.0; targets.len()] };
        self.sum_at(targets, x, f, &|pairs| boundary.0.add(self.kernel, &mut Product::Velocity(pairs)))
    }

    /// The velocity at `targets` from the terms that `add` sums in the boundary's frame.
    fn sum_at(&self, targets: &[f64], x: &[f64], f: &[f64], add: &dyn Fn(Pairs<2, 1>)) -> Vec<f64> {
        assert_eq!(x.len(), f.len());
        let mut u = match self.mirror() {
            Some(mirror) => {
                let [targets, x, f] = [targets, x, f].map(|vectors| mirror.reflected(vectors));
                mirror.reflected(&self.pair_loop_at(&targets, &x, &f, add))
            }
            None => self.pair_loop_at(targets, x, f, add),
        };
        self.normalize(&mut u);
        u
    }

    /// Adds the velocities at the first side of some `pairs`. Point forces in 3D, of which references are made, have loops that
    /// work one way. Those keep the targets in their lanes.
    fn add_at_the_targets(&self, pairs: Pairs<2, 1>) {
        let walls = self.boundary.as_ref().map(|boundary| boundary.0.walls());
        let is_plain = self.confined.is_none() && walls.as_ref().is_none_or(|walls| !walls.is_empty());
        let has_its_loops = is_plain && self.dimension() == 3 && self.kernel.blob == Blob::Singular;
        match pairs {
            Pairs { a: targets, b: Some(sources), share } if has_its_loops => {
                let mut pairs = Pairs { a: sources, b: Some(targets), share };
                let radial = Cortez3::<true>(0.0);
                sum::<_, 3, 2, 1>(OneWay(Free(radial)), &mut pairs);
                for wall in walls.unwrap_or_default() {
                    sum::<_, 3, 2, 1>(OneWay(Pipelined { wall, radial }), &mut pairs);
                }
            }
            pairs => self.add(self.kernel, Product::Velocity(pairs), None),
        }
    }

    fn pair_loop_at(&self, targets: &[f64], x: &[f64], f: &[f64], add: &dyn Fn(Pairs<2, 1>)) -> Vec<f64> {
        // Most pair loops work both ways. The targets exert no force, and what the sources receive is dropped.
        let no_forces = vec![0.0; targets.len()];
        let mut u = vec![0.0; targets.len()];
        let mut dropped = vec![0.0; x.len()];
        let a = Side { inputs: [targets, &no_forces], sums: [&mut u] };
        let b = Side { inputs: [x, f], sums: [&mut dropped] };
        add(Pairs { a, b: Some(b), share: self.whole() });
        u
    }

    /// [`Self::velocity_at`], by the fast sum if that is asked for and there are enough targets for it to
    /// pay.
    pub fn velocity_at_many(&self, targets: &[f64], x: &[f64], f: &[f64]) -> Vec<f64> {
        if let Some(sum) = self.for_each_width(x, f, &|one, x, f| one.velocity_at_many(targets, x, f)) {
            return sum;
        }
        if self.fast.is_none() || targets.len().min(x.len()) < FAST_SUM_PAYS_FROM_TARGETS * self.dimension() {
            return self.velocity_at(targets, x, f);
        }
        if self.confined.is_some() {
            return self.sum_at(targets, x, f, &|pairs| {
                self.add(self.kernel, Product::Velocity(pairs), self.needed_fineness())
            });
        }
        let mut all = [targets, x].concat();
        if let Some(boundary) = &self.boundary {
            // No box may reach beyond the wall, where the images are.
            for target in all[..targets.len()].chunks_mut(self.dimension()) {
                let at = Vector::from_components(target);
                if boundary.depth(at) < 0.0 {
                    target.copy_from_slice(&boundary.nearest(at).components(self.dimension()));
                }
            }
        }
        let mut u = vec![0.0; all.len()];
        self.velocity(&all, &[&vec![0.0; targets.len()], f].concat(), &mut u);
        u.truncate(targets.len());
        u
    }
}
