//! The elastic surfaces in a level's flow: their velocities, their residual, and what is read from them.

mod among_blobs;
mod reading;

use stokeslet_estimators::Residual;
use stokeslet_geometry::flat::{add_scaled, minus};
use stokeslet_geometry::{Vector, Vectors};

use super::Solids;
use super::configuration::Configuration;
use super::flow::Flow;
use super::layers::Layers;
use crate::surfaces::SingleLayer;

/// The share of a result that a unit of a surface's residual leaves uncertain. It lies above what was measured.
const ERROR_PER_RESIDUAL: f64 = 0.1;
/// Forces leave at least this share of the speed that they would cause if they did not balance.
const ROUNDING_OF_BALANCED_FORCES: f64 = 1e-6;

impl Layers {
    /// The single layer of each surface, at a state in which the points bear these `loads`. Those get what the nodes miss
    /// of the forces from outside.
    pub(super) fn single_layers(&self, t: f64, state: &[f64], loads: &mut [f64]) -> Vec<SingleLayer> {
        let Some(level) = &self.of_surfaces else { return Vec::new() };
        self.count_work(level.complete(&self.solids, t, state, loads));
        let mut single_layers = Vec::new();
        for surface in &self.solids.surfaces {
            let [x, f] = [state, &*loads].map(|all| self.solids.nodes_of(surface, all));
            single_layers.push(SingleLayer::new(&surface.nodal.force, &level.rules, &self.kernel, x, f));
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

    /// The root mean square of the velocity beyond the background flow, on the surface where that is largest.
    pub(super) fn disturbance_on_the_surfaces(&self, solids: &Solids) -> f64 {
        let mut largest: f64 = 0.0;
        for surface in &solids.surfaces {
            let places = solids.places_of(surface);
            let mut background = vec![0.0; places.len()];
            solids.model.background().add(
                self.configuration.t,
                &self.configuration.state[places.clone()],
                &mut background,
            );
            let beyond = minus(&self.rates[places], &background);
            largest = largest.max(surface.expand(Vectors::new(&beyond, 3)).size_from(0));
        }
        largest
    }

    /// What the surfaces' degree leaves out. Where the flow `is_read`, that of their velocities counts too.
    pub(super) fn residual_of_the_surfaces(&self, layers: &Layers, is_read: bool) -> Residual {
        let Some(level) = &layers.of_surfaces else { return Residual::default() };
        let solids = &*layers.solids;
        let Configuration { t, state, .. } = &self.configuration;
        let mut residual = Residual::default();
        for (number, surface) in solids.surfaces.iter().enumerate() {
            let places = solids.places_of(surface);
            let moved = minus(&state[places.clone()], &solids.model.start()[places]);
            let missed_speed = level.missed_speed(solids, number, *t, state);
            let mut of_tails = surface.expand(Vectors::new(&moved, 3)).tail() / level.moves[number];
            let mut of_fields = missed_speed * solids.end / level.moves[number];
            if is_read {
                let [speed, tail] = self.speed_and_tail(solids, number);
                of_tails = of_tails.max(tail / speed);
                of_fields = of_fields.max(missed_speed / speed);
            }
            // The whole result is in doubt beside a gap that is missed, and no more than that beside a field.
            let of_a_gap = if solids.missed_gap(surface, state).is_some() { 1.0 } else { 0.0 };
            let least_uncertainty = (ERROR_PER_RESIDUAL * of_tails).max(of_fields.min(1.0)).max(of_a_gap);
            residual = residual.max(Residual { size: of_tails, least_uncertainty });
        }
        residual
    }
}
