//! The forces on one range of points, and the state as they see it.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;
use stokeslet_forces::Force;
use stokeslet_geometry::flat::{add_scaled, sum_norm};
use stokeslet_geometry::{Layout, Vector, Vectors};

use crate::Weights;

/// A force is internal if it adds up to less than this share of its sizes.
const ROUNDING: f64 = 1e-9;
/// A group has this many forces where it holds a carpet of rods.
const FEWEST_FORCES_FOR_THREADS: usize = 32;
/// Those are cut into this many batches. Each batch takes an array of all points.
const BATCHES: usize = 8;

/// A force with the places of its own unknowns.
type WithItsOwn = (Box<dyn Force>, Range<usize>);

/// Forces on one range of points, with one set of weights.
pub(super) struct Group {
    pub(super) first_point: usize,
    /// Where its points are in the state.
    pub(super) layout: Layout,
    pub(super) weights: Weights,
    pub(super) forces: Vec<WithItsOwn>,
}

impl Group {
    /// Sums what `add` gives for each force. The part for the points is returned; the part for a
    /// force's own unknowns is added to their places in `own_parts`.
    pub(super) fn total(
        &self,
        own_parts: &mut [f64],
        add: impl FnMut(&dyn Force, &Range<usize>, &mut [f64]),
    ) -> Vec<f64> {
        let (sum, of_own_unknowns) = self.total_of(&self.forces, add);
        add_own_parts(&self.forces, &of_own_unknowns, own_parts);
        sum
    }

    /// The same, where many forces are shared among threads. Their batches do not depend on how many threads there are.
    pub(super) fn total_side_by_side(
        &self,
        own_parts: &mut [f64],
        add: impl Fn(&dyn Force, &Range<usize>, &mut [f64]) + Sync,
    ) -> Vec<f64> {
        if self.forces.len() < FEWEST_FORCES_FOR_THREADS {
            return self.total(own_parts, add);
        }
        let batches: Vec<_> = self.forces.chunks(self.forces.len().div_ceil(BATCHES)).collect();
        let totals: Vec<_> = batches.par_iter().map(|batch| self.total_of(batch, &add)).collect();
        let mut sum = vec![0.0; self.layout.places().len()];
        for (batch, (of_points, of_own_unknowns)) in batches.into_iter().zip(totals) {
            add_scaled(&mut sum, 1.0, &of_points);
            add_own_parts(batch, &of_own_unknowns, own_parts);
        }
        sum
    }

    /// The sum of what `add` gives the points for some `forces`, and what it gives their own unknowns one after another.
    fn total_of(
        &self,
        forces: &[WithItsOwn],
        mut add: impl FnMut(&dyn Force, &Range<usize>, &mut [f64]),
    ) -> (Vec<f64>, Vec<f64>) {
        let coordinates = self.layout.places().len();
        let mut sum = vec![0.0; coordinates];
        let mut of_own_unknowns = Vec::new();
        for (force, own) in forces {
            sum.resize(coordinates + own.len(), 0.0);
            add(&**force, own, &mut sum);
            of_own_unknowns.extend(sum.drain(coordinates..));
        }
        (sum, of_own_unknowns)
    }

    /// The forces on the points. The rates of the forces' own unknowns go to `rates`.
    pub(super) fn unweighted(&self, t: f64, x: &[f64], rates: &mut [f64]) -> Vec<f64> {
        self.total(rates, |force, own, f| force.add(t, &self.view(x, own), f))
    }

    /// The sum of the unweighted forces that add up to zero, and would still do so if the points moved.
    /// Tethers may balance too, but only by chance.
    pub(super) fn internal(&self, t: f64, x: &[f64]) -> Vec<f64> {
        let d = self.layout.dimension;
        let coordinates = self.layout.places().len();
        let balances = |f: &[f64]| {
            let net: Vector = Vectors::new(&f[..coordinates], d).iter().sum();
            net.length() <= ROUNDING * sum_norm(&f[..coordinates])
        };
        let mut sum = vec![0.0; coordinates];
        for (force, own) in &self.forces {
            let state = self.view(x, own);
            let mut f = vec![0.0; state.len()];
            force.add(t, &state, &mut f);
            let motion: Vec<_> =
                (0..state.len()).map(|place| (place as f64 + 1.0).sqrt().fract() + 1.0).collect();
            let mut change = vec![0.0; state.len()];
            force.add_derivative(t, &state, &motion, &mut change);
            if balances(&f) && balances(&change) {
                add_scaled(&mut sum, 1.0, &f[..coordinates]);
            }
        }
        sum
    }

    /// Where the unknown stands that a force with these `own` unknowns has at a `place` of its view.
    pub(super) fn place_in_the_state(&self, place: usize, own: &Range<usize>) -> usize {
        let coordinates = self.layout.places();
        if place < coordinates.len() {
            coordinates.start + place
        } else {
            own.start + place - coordinates.len()
        }
    }

    /// A state as one force sees it: the group's points, then the force's `own` unknowns.
    pub(super) fn view<'a>(&self, state: &'a [f64], own: &Range<usize>) -> Cow<'a, [f64]> {
        joined(self.layout.coordinates(state), &state[own.clone()])
    }
}

/// Most forces have no unknowns of their own, and then nothing is copied.
pub(super) fn joined<'a>(points: &'a [f64], own: &[f64]) -> Cow<'a, [f64]> {
    if own.is_empty() { points.into() } else { [points, own].concat().into() }
}

/// Adds the parts `of_own_unknowns` of some `forces` to their places in `all`.
fn add_own_parts(forces: &[WithItsOwn], of_own_unknowns: &[f64], all: &mut [f64]) {
    for (place, part) in forces.iter().flat_map(|(_, own)| own.clone()).zip(of_own_unknowns) {
        all[place] += part;
    }
}
