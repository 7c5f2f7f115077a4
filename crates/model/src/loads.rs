//! All forces of all bodies, weighted, as one function of the state.

use std::borrow::Cow;
use std::ops::Range;

use stokeslet_forces::Force;
use stokeslet_integrators::vector::add_scaled;

use crate::Weights;

/// Forces on one range of points, with one set of weights.
struct Group {
    /// Places in the state, not points.
    places: Range<usize>,
    weights: Weights,
    /// Each force with the places of its own unknowns.
    forces: Vec<(Box<dyn Force>, Range<usize>)>,
}

/// The points with their forces. An output has the shape of the state: the forces on the fluid, then
/// the rates of the forces' own unknowns.
pub struct Loads {
    pub(crate) dimension: usize,
    /// The number of coordinates in the state.
    pub(crate) coordinates: usize,
    pub(crate) start: Vec<f64>,
    groups: Vec<Group>,
}

impl Loads {
    /// Points with no forces yet.
    pub fn new(dimension: usize, points: Vec<f64>) -> Self {
        Self { dimension, coordinates: points.len(), start: points, groups: Vec::new() }
    }

    /// Adds forces on a range of `points`, which they number from 0.
    pub fn push(&mut self, points: Range<usize>, weights: Weights, forces: Vec<Box<dyn Force>>) {
        let place = |force: Box<dyn Force>| {
            let first = self.start.len();
            self.start.extend(force.own_state());
            (force, first..self.start.len())
        };
        let forces = forces.into_iter().map(place).collect();
        self.groups.push(Group {
            places: points.start * self.dimension..points.end * self.dimension,
            weights,
            forces,
        });
    }

    /// The links of all forces, between points of the whole state.
    pub fn links(&self) -> Vec<[usize; 2]> {
        let of_group = |group: &Group| {
            let first = group.places.start / self.dimension;
            group
                .forces
                .iter()
                .flat_map(|(force, _)| force.links())
                .map(|ends| ends.map(|end| first + end))
                .collect::<Vec<_>>()
        };
        self.groups.iter().flat_map(of_group).collect()
    }

    pub(crate) fn forces(&self, t: f64, x: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; x.len()];
        for group in &self.groups {
            let mut f = group.unweighted(t, x, &mut sum);
            group.weights.apply(&x[group.places.clone()], self.dimension, &mut f);
            add_scaled(&mut sum[group.places.clone()], 1.0, &f);
        }
        sum
    }

    pub(crate) fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; x.len()];
        for group in &self.groups {
            let (points, moved) = (&x[group.places.clone()], &v[group.places.clone()]);
            let mut df = group.total(&mut sum, |force, own, df| {
                force.add_derivative(t, &joined(points, x, own), &joined(moved, v, own), df)
            });
            group.weights.apply(points, self.dimension, &mut df);
            if group.weights.depend_on_state() {
                let f = group.unweighted(t, x, &mut vec![0.0; x.len()]);
                group.weights.add_derivative(points, self.dimension, &f, moved, &mut df);
            }
            add_scaled(&mut sum[group.places.clone()], 1.0, &df);
        }
        sum
    }

    pub(crate) fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; x.len()];
        for group in &self.groups {
            let (points, mut weighted) = (&x[group.places.clone()], w[group.places.clone()].to_vec());
            group.weights.apply(points, self.dimension, &mut weighted);
            let mut out = group.total(&mut sum, |force, own, out| {
                force.add_adjoint(t, &joined(points, x, own), &joined(&weighted, w, own), out)
            });
            if group.weights.depend_on_state() {
                let f = group.unweighted(t, x, &mut vec![0.0; x.len()]);
                group.weights.add_adjoint(points, self.dimension, &f, &w[group.places.clone()], &mut out);
            }
            add_scaled(&mut sum[group.places.clone()], 1.0, &out);
        }
        sum
    }

    /// The stored elastic energy and its gradient. A uniform weight scales both; other weights belong
    /// to no energy, and are left out.
    pub(crate) fn energy(&self, t: f64, x: &[f64]) -> (f64, Vec<f64>) {
        let (mut energy, mut gradient) = (0.0, vec![0.0; x.len()]);
        for group in &self.groups {
            let weight = if let Weights::Uniform(weight) = group.weights { weight } else { 1.0 };
            let mut part = vec![0.0; x.len()];
            let on_points = group.total(&mut part, |force, own, gradient| {
                energy += weight * force.energy(t, &joined(&x[group.places.clone()], x, own), Some(gradient));
            });
            part[group.places.clone()].copy_from_slice(&on_points);
            add_scaled(&mut gradient, weight, &part);
        }
        (energy, gradient)
    }
}

impl Group {
    /// Sums what `add` gives for each force. The part for the points is returned; the part for a
    /// force's own unknowns goes to their places in `own_parts`.
    fn total(
        &self,
        own_parts: &mut [f64],
        mut add: impl FnMut(&dyn Force, &Range<usize>, &mut [f64]),
    ) -> Vec<f64> {
        let (len, mut sum) = (self.places.len(), vec![0.0; self.places.len()]);
        for (force, own) in &self.forces {
            sum.resize(len + own.len(), 0.0);
            add(&**force, own, &mut sum);
            own_parts[own.clone()].copy_from_slice(&sum[len..]);
            sum.truncate(len);
        }
        sum
    }

    fn unweighted(&self, t: f64, x: &[f64], rates: &mut [f64]) -> Vec<f64> {
        self.total(rates, |force, own, f| force.add(t, &joined(&x[self.places.clone()], x, own), f))
    }
}

/// A vector as a force sees it: its points, then its `own` places of `whole`.
fn joined<'a>(points: &'a [f64], whole: &[f64], own: &Range<usize>) -> Cow<'a, [f64]> {
    if own.is_empty() { points.into() } else { [points, &whole[own.clone()]].concat().into() }
}
