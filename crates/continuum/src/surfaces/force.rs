//! The force of a smooth surface on the nodes that are its points on a level.

use std::sync::Arc;

use stokeslet_forces::{Force, Jacobian};
use stokeslet_geometry::flat::{add_scaled, max_norm, minus, plus, scaled};
use stokeslet_geometry::{Vector, Vectors, flatten};

use super::elasticity::{Elasticity, Metric, Tensions, by_tangents, metric_of};
use super::expansion::Expansion;
use super::figure::Figure;
use super::grid::Grid;

/// A derivative is a central difference over this share of the surface's size, which leaves it nine digits.
const DIFFERENCE: f64 = 1e-6;

/// Minus the gradient of a surface's energy in the nodes of its grid.
///
/// The rest metrics of its plies that relax are its own unknowns. They are held over a length, so that a step's error
/// control counts them as it does the points.
#[derive(Clone)]
pub struct SurfaceForce {
    pub(crate) grid: Arc<Grid>,
    pub(crate) elasticity: Arc<Elasticity>,
    /// The surface's size, which is that length.
    pub(crate) size: f64,
}

impl SurfaceForce {
    /// The surface whose nodes are at `x`.
    pub(crate) fn figure(&self, x: Vectors) -> Figure {
        Figure::new(&self.elasticity.grid, self.grid.expand(x.iter()))
    }

    /// The number of the nodes' coordinates, after which the own unknowns follow.
    fn coordinates(&self) -> usize {
        3 * self.grid.nodes()
    }

    /// The surface in a `state`, and the rest metrics of each ply.
    fn unknowns(&self, state: &[f64]) -> (Figure, Vec<Vec<Metric>>) {
        let (x, own) = state.split_at(self.coordinates());
        let mut relaxed = own.as_chunks().0.iter().map(|held: &Metric| held.map(|entry| entry * self.size));
        let mut rests = Vec::new();
        for ply in &self.elasticity.plies {
            let relaxes = ply.material.relaxation.is_some();
            rests.push(if relaxes {
                relaxed.by_ref().take(ply.rests.len()).collect()
            } else {
                ply.rests.clone()
            });
        }
        (self.figure(Vectors::new(x, 3)), rests)
    }

    /// The tensions in a `state`.
    pub(crate) fn tensions(&self, state: &[f64]) -> Tensions {
        let (figure, rests) = self.unknowns(state);
        self.elasticity.tensions(&figure, &rests)
    }

    /// The number and the relaxation time of each ply that has one.
    fn relaxing(&self) -> impl Iterator<Item = (usize, f64)> {
        let plies = self.elasticity.plies.iter().enumerate();
        plies.filter_map(|(number, ply)| Some((number, ply.material.relaxation?)))
    }

    /// The gradient in the nodes of what has this one in the map.
    fn at_the_nodes(&self, by_the_map: &Expansion) -> Vec<f64> {
        flatten(self.grid.shares(self.grid.values(by_the_map)), 3)
    }

    /// The energy, and its gradient in the whole `state`.
    fn energy_with_gradient(&self, state: &[f64]) -> (f64, Vec<f64>) {
        let (figure, rests) = self.unknowns(state);
        let energy = self.elasticity.energy(&figure, &rests);
        let mut gradient = self.at_the_nodes(&energy.by_the_map);
        for (ply, _) in self.relaxing() {
            gradient.extend(scaled(self.size, energy.by_rests[ply].as_flattened()));
        }
        (energy.value, gradient)
    }

    /// The forces on the nodes, and then the rates of the own unknowns.
    fn output(&self, state: &[f64]) -> Vec<f64> {
        let (figure, rests) = self.unknowns(state);
        let mut output =
            scaled(-1.0, &self.at_the_nodes(&self.elasticity.energy(&figure, &rests).by_the_map));
        for (ply, time) in self.relaxing() {
            for (&tangents, rest) in figure.tangents.iter().zip(&rests[ply]) {
                let now = metric_of(tangents);
                output.extend([0, 1, 2].map(|entry| (now[entry] - rest[entry]) / (time * self.size)));
            }
        }
        output
    }

    /// The derivative of a `function` of the `state` along `v`.
    fn difference(&self, state: &[f64], v: &[f64], function: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
        if max_norm(v) == 0.0 {
            return vec![0.0; state.len()];
        }
        let step = DIFFERENCE * self.size / max_norm(v);
        scaled(0.5 / step, &minus(&function(&plus(state, step, v)), &function(&plus(state, -step, v))))
    }
}

impl Force for SurfaceForce {
    fn add(&self, _: f64, x: &[f64], f: &mut [f64]) {
        add_scaled(f, 1.0, &self.output(x));
    }

    fn add_derivative(&self, _: f64, x: &[f64], v: &[f64], df: &mut [f64]) {
        add_scaled(df, 1.0, &self.difference(x, v, |state| self.output(state)));
    }

    fn add_adjoint(&self, _: f64, x: &[f64], w: &[f64], out: &mut [f64]) {
        // The energy's second derivative is symmetric.
        let mut on_nodes = w.to_vec();
        on_nodes[self.coordinates()..].fill(0.0);
        add_scaled(out, -1.0, &self.difference(x, &on_nodes, |state| self.energy_with_gradient(state).1));

        let (figure, _) = self.unknowns(x);
        let mut place = self.coordinates();
        for (_, time) in self.relaxing() {
            let mut pulls: Vec<[Vector; 2]> = Vec::new();
            for &tangents in &figure.tangents {
                let by_the_creep = [0, 1, 2].map(|entry| w[place + entry] / time);
                pulls.push(by_tangents(tangents, by_the_creep.map(|entry| entry / self.size)));
                add_scaled(&mut out[place..place + 3], -1.0, &by_the_creep);
                place += 3;
            }
            add_scaled(
                &mut out[..self.coordinates()],
                1.0,
                &self.at_the_nodes(&self.elasticity.pulled_back(&pulls)),
            );
        }
    }

    fn energy(&self, _: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        let (energy, own_gradient) = self.energy_with_gradient(x);
        if let Some(gradient) = gradient {
            add_scaled(gradient, 1.0, &own_gradient);
        }
        energy
    }

    fn own_state(&self) -> Vec<f64> {
        let mut own = Vec::new();
        for (ply, _) in self.relaxing() {
            own.extend(scaled(self.size.recip(), self.elasticity.plies[ply].rests.as_flattened()));
        }
        own
    }

    /// Every node moves the force on every other, so a sparse preconditioner has no use for the entries.
    fn add_jacobian(&self, _: f64, _: &[f64], _: &mut Jacobian) {}
}
