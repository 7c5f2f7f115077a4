//! Elastic surfaces among the solids. Their forces are known, so they add to the ambient flow and need no solve.

mod among_blobs;
mod contact;
mod reading;
mod stiffness;
mod troubles;

use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::{Cost, Residual};
use stokeslet_geometry::flat::{add_scaled, max_norm, minus};
use stokeslet_geometry::{Vector, Vectors, flatten};

use super::Solids;
use super::configuration::Configuration;
use super::flow::Flow;
use super::layers::Layers;
use crate::surfaces::{Expansion, Rules, SingleLayer};
use crate::truth::NodalSurface;
pub(crate) use troubles::Across;

/// A surface that moves by less than this share of its size counts as moving that far.
const SHORTEST_MOVE: f64 = 1e-4;
/// The share of a result that a unit of a surface's residual leaves uncertain. It lies above what was measured.
const ERROR_PER_RESIDUAL: f64 = 0.1;
/// Forces leave at least this share of the speed that they would cause if they did not balance.
const ROUNDING_OF_BALANCED_FORCES: f64 = 1e-6;

/// A body that is an elastic surface.
pub(crate) struct Surface {
    pub(crate) name: String,
    /// Its nodes, among the points of all bodies.
    pub(crate) points: Range<usize>,
    pub(crate) nodal: NodalSurface,
}

impl Surface {
    pub(super) fn new(name: &str, points: Range<usize>, nodal: &NodalSurface) -> Self {
        Self { name: name.into(), points, nodal: nodal.clone() }
    }

    /// The field that is nearest to some `values` at its nodes.
    fn expand(&self, values: Vectors) -> Expansion {
        self.nodal.force.grid.expand(values.iter())
    }

    /// What its degree holds of some `velocities` of its nodes.
    fn within_its_degree(&self, velocities: &[f64]) -> Vec<f64> {
        flatten(self.nodal.force.grid.values(&self.expand(Vectors::new(velocities, 3))), 3)
    }
}

/// What the surfaces of one level share, and how far each moves.
pub(super) struct SurfacesOfALevel {
    rules: Arc<Rules>,
    moves: Vec<f64>,
}

impl Solids {
    /// The degree of all surfaces; `None` if there are none.
    pub(crate) fn degree(&self) -> Option<usize> {
        Some(self.surfaces.first()?.nodal.force.grid.degree)
    }

    /// The vectors in `all` of a `surface`'s nodes.
    fn nodes_of<'a>(&self, surface: &Surface, all: &'a [f64]) -> Vectors<'a> {
        self.model.layout().vectors(all).part(surface.points.clone())
    }

    /// The places of a `surface`'s nodes in the state.
    fn places_of(&self, surface: &Surface) -> Range<usize> {
        self.model.layout().places_of(surface.points.clone())
    }

    /// A `state` as the force of a `surface` sees it: its nodes, and then its own unknowns.
    fn own_state(&self, surface: &Surface, state: &[f64]) -> Vec<f64> {
        let places = self.places_of(surface).chain(self.model.loads().own_unknowns_of(&surface.points));
        places.map(|place| state[place]).collect()
    }

    /// The nodes of all surfaces in a `state`.
    pub(super) fn nodes(&self, state: &[f64]) -> Vec<Vector> {
        self.surfaces.iter().flat_map(|surface| self.nodes_of(surface, state).iter()).collect()
    }

    /// The furthest that a node of a `surface` gets along a `guide`, up to that surface's size.
    pub(crate) fn move_of(&self, surface: &Surface, guide: &[Vec<f64>]) -> f64 {
        let places = self.places_of(surface);
        let start = &self.model.start()[places.clone()];
        let furthest =
            guide.iter().map(|state| max_norm(&minus(&state[places.clone()], start))).fold(0.0, f64::max);
        let size = surface.nodal.force.size;
        furthest.clamp(SHORTEST_MOVE * size, size)
    }

    /// The rules for the surfaces, in a run along a `guide`; `None` if there are none.
    pub(super) fn surfaces_of_a_level(&self, guide: &[Vec<f64>]) -> Option<SurfacesOfALevel> {
        let rules = Arc::new(Rules::new(self.degree()?));
        Some(SurfacesOfALevel {
            rules,
            moves: self.surfaces.iter().map(|surface| self.move_of(surface, guide)).collect(),
        })
    }

    /// What the surfaces take by themselves.
    pub(super) fn cost_of_the_surfaces(&self) -> Cost {
        let Some(degree) = self.degree() else {
            return Cost { size: 0, setup: 0.0, product: 0.0, memory: 0.0 };
        };
        Rules::cost(degree, self.surfaces.len(), self.model.kernel().work_of_a_pair())
    }
}

impl Layers {
    /// The single layer of each surface, at a state in which the points bear these `loads`.
    pub(super) fn single_layers(&self, state: &[f64], loads: &[f64]) -> Vec<SingleLayer> {
        let Some(SurfacesOfALevel { rules, .. }) = &self.of_surfaces else { return Vec::new() };
        let mut single_layers = Vec::new();
        for surface in &self.solids.surfaces {
            let [x, f] = [state, loads].map(|all| self.solids.nodes_of(surface, all));
            single_layers.push(SingleLayer::new(&surface.nodal.force, rules, &self.kernel, x, f));
        }
        single_layers
    }

    /// Counts what some `single_layers` have done since they were last counted.
    pub(super) fn count_work_of(&self, single_layers: &[SingleLayer]) {
        self.count_work(single_layers.iter().map(SingleLayer::take_work).sum());
    }
}

impl Flow {
    /// The velocities of the nodes of the surface that has this `number`.
    pub(super) fn of_a_surface(&self, solids: &Solids, number: usize) -> Vec<f64> {
        let surface = &solids.surfaces[number];
        let configuration = &self.configuration;
        let nodes = &configuration.state[solids.places_of(surface)];
        let mut u = configuration.of_the_blobs(solids, nodes);
        add_scaled(&mut u, 1.0, &self.solution.forces.velocity(&configuration.parts, Vectors::new(nodes, 3)));
        for (source, layer) in configuration.single_layers.iter().enumerate() {
            if source == number {
                add_scaled(&mut u, 1.0, &layer.velocity_on_itself());
            } else {
                layer.add_velocity_at(nodes, &mut u);
            }
        }
        surface.within_its_degree(&u)
    }

    /// The root mean square of the velocity of the surface that has this `number`, and the tail of that velocity.
    fn speed_and_tail(&self, solids: &Solids, number: usize) -> [f64; 2] {
        let surface = &solids.surfaces[number];
        let velocity = surface.expand(solids.nodes_of(surface, &self.rates));
        let forces: f64 =
            solids.nodes_of(surface, &self.configuration.loads).iter().map(Vector::length).sum();
        let unbalanced = forces / (solids.model.kernel().viscosity() * surface.nodal.force.size);
        [
            velocity.size_from(0).max(ROUNDING_OF_BALANCED_FORCES * unbalanced).max(f64::MIN_POSITIVE),
            velocity.tail(),
        ]
    }

    /// The speed of the fastest surface.
    pub(super) fn speed_of_the_surfaces(&self, solids: &Solids) -> f64 {
        (0..solids.surfaces.len()).map(|number| self.speed_and_tail(solids, number)[0]).fold(0.0, f64::max)
    }

    /// What the surfaces' degree leaves out: the tail of each one's shape, as a share of its move. Where the flow
    /// `is_read`, the tail of its velocity counts too. A surface that misses a gap, or wrinkles, leaves all uncertain.
    pub(super) fn residual_of_the_surfaces(&self, layers: &Layers, is_read: bool) -> Residual {
        let Some(SurfacesOfALevel { moves, .. }) = &layers.of_surfaces else { return Residual::default() };
        let solids = &*layers.solids;
        let mut size: f64 = 0.0;
        let mut is_troubled = false;
        for (number, surface) in solids.surfaces.iter().enumerate() {
            let places = solids.places_of(surface);
            let Configuration { t, state, .. } = &self.configuration;
            is_troubled |=
                solids.missed_gap(surface, state).is_some() || solids.wrinkling(surface, state, *t) > 1.0;
            let moved = minus(&state[places.clone()], &solids.model.start()[places]);
            size = size.max(surface.expand(Vectors::new(&moved, 3)).tail() / moves[number]);
            if is_read {
                let [speed, tail] = self.speed_and_tail(solids, number);
                size = size.max(tail / speed);
            }
        }
        Residual { size, least_uncertainty: if is_troubled { 1.0 } else { ERROR_PER_RESIDUAL * size } }
    }
}
