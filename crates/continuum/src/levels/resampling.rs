//! Between the states of a model and of the same model with other points on its lines and its surfaces.

use stokeslet_geometry::flat::{max_norm, minus};
use stokeslet_geometry::shapes::share;
use stokeslet_geometry::{Vector, flatten};

use crate::System;
use crate::solids::Along;
use crate::truth::Discretization;

pub(super) struct Resampling {
    /// The given system, and then the other.
    systems: [System; 2],
    /// For each of those, which of the unknowns after the points are directors, or those of a surface. The other has none like them.
    are_unshared: [Vec<bool>; 2],
}

impl Resampling {
    /// The conversions between the `given` system and an `other` with the same bodies.
    pub(super) fn new(given: &System, other: &System) -> Self {
        let are_unshared = [given, other].map(|system| {
            let first = system.model.layout().places().end;
            let mut is_unshared = vec![false; system.model.start().len() - first];
            is_unshared[..system.model.rods().places().len()].fill(true);
            for (body, as_given) in system.bodies.iter().zip(&given.bodies) {
                if let Discretization::Harmonics(_) = as_given.truth.discretization() {
                    for place in system.model.loads().own_unknowns_of(&body.points) {
                        is_unshared[place - first] = true;
                    }
                }
            }
            is_unshared
        });
        Self { systems: [given.clone(), other.clone()], are_unshared }
    }

    /// The most that an unknown of the given model moves between two states. A director's turn is no move.
    pub(super) fn largest_move(&self, from: &[f64], to: &[f64]) -> f64 {
        let mut moves = minus(to, from);
        moves[self.systems[0].model.rods().places()].fill(0.0);
        max_norm(&moves)
    }

    /// The given model's state, from the other's.
    pub(super) fn to_given(&self, state: &[f64]) -> Vec<f64> {
        self.convert(state, 1, 0)
    }

    /// The other model's state, from the given one's.
    pub(super) fn to_other(&self, state: &[f64]) -> Vec<f64> {
        self.convert(state, 0, 1)
    }

    /// Directors and a surface's own unknowns are left as they start. No goal reads the given ones, and no plan the others.
    fn convert(&self, state: &[f64], from: usize, to: usize) -> Vec<f64> {
        let layout = self.systems[from].model.layout();
        let mut converted = state[..layout.first].to_vec();
        for body in 0..self.systems[from].bodies.len() {
            converted.extend(flatten(self.points_of(body, state, from, to), layout.dimension));
        }
        let is_shared = |&(place, _): &(usize, &f64)| self.are_unshared[from].get(place) != Some(&true);
        let mut shared =
            state[layout.places().end..].iter().enumerate().filter(is_shared).map(|(_, &value)| value);
        for &is_unshared in &self.are_unshared[to] {
            let at_first = self.systems[to].model.start()[converted.len()];
            converted.extend(if is_unshared { Some(at_first) } else { shared.next() });
        }
        // An average over time may follow.
        converted.extend(shared);
        converted
    }

    /// The points that a `body` has in one system, from a `state` of the other.
    fn points_of(&self, body: usize, state: &[f64], from: usize, to: usize) -> Vec<Vector> {
        let [source, target] = [from, to].map(|side| &self.systems[side].bodies[body]);
        let x = self.systems[from].positions(source, state);
        let starts = self.systems[to].positions(target, self.systems[to].model.start()).start;
        let moves: Vec<_> = match (source.truth.discretization(), target.truth.discretization()) {
            (Discretization::Harmonics(surface), Discretization::Nodes(nodal)) => {
                let grid = &nodal.force.grid;
                grid.values(&surface.displacement(x).with_degree(grid.degree))
            }
            (Discretization::Nodes(nodal), Discretization::Harmonics(surface)) => {
                let moves = x.now.iter().zip(x.start.iter()).map(|(now, start)| now - start);
                surface.at_its_points(&nodal.force.grid.expand(moves)).collect()
            }
            _ if starts.count() == x.now.count() => return x.now.iter().collect(),
            _ => {
                let mut curve = Along::new(x.now, source.is_closed);
                if let Discretization::Centreline(line) = source.truth.discretization() {
                    curve = curve.with_a_lap(line.lap);
                }
                let count = starts.count();
                return (0..count).map(|point| curve.at(share(point, count, source.is_closed)).0).collect();
            }
        };
        starts.iter().zip(moves).map(|(start, moved)| start + moved).collect()
    }
}
