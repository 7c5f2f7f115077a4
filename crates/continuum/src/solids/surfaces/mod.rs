//! Elastic surfaces among the solids. Their forces are known, so they add to the ambient flow and need no solve.

mod contact;
mod fields;
mod gaps;
mod stiffness;
mod wrinkles;

use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::Cost;
use stokeslet_geometry::flat::{max_norm, minus};
use stokeslet_geometry::{Vector, Vectors, flatten};

use super::Solids;
use crate::surfaces::{Expansion, Rules};
use crate::truth::NodalSurface;
use fields::Fields;
pub(crate) use gaps::Across;

/// A surface that moves by less than this share of its size counts as moving that far.
const SHORTEST_MOVE: f64 = 1e-4;
/// Three formulas at one place take as long as this many pairs.
const WORK_OF_A_SAMPLE: f64 = 200.0;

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
    pub(super) fn expand(&self, values: Vectors) -> Expansion {
        self.nodal.force.grid.expand(values.iter())
    }

    /// What its degree holds of some `velocities` of its nodes.
    pub(super) fn within_its_degree(&self, velocities: &[f64]) -> Vec<f64> {
        flatten(self.nodal.force.grid.values(&self.expand(Vectors::new(velocities, 3))), 3)
    }
}

/// What the surfaces have on one level.
pub(super) struct SurfacesOfALevel {
    pub(super) rules: Arc<Rules>,
    /// How far each moves.
    pub(super) moves: Vec<f64>,
    fields: Vec<Option<Fields>>,
}

impl SurfacesOfALevel {
    /// The speed that the surface with this `number` lacks in a `state`, as fields from outside pass between its nodes.
    pub(super) fn missed_speed(&self, solids: &Solids, number: usize, t: f64, state: &[f64]) -> f64 {
        let Some(fields) = &self.fields[number] else { return 0.0 };
        let surface = &solids.surfaces[number];
        fields.missed_speed(solids, surface, t, solids.nodes_of(surface, state))
    }

    /// Adds what the nodes miss of the forces from outside to the `loads` in a `state`. Returns the work of that.
    pub(super) fn complete(&self, solids: &Solids, t: f64, state: &[f64], loads: &mut [f64]) -> f64 {
        let mut samples = 0;
        for (surface, fields) in solids.surfaces.iter().zip(&self.fields) {
            let Some(fields) = fields else { continue };
            fields.complete(
                surface,
                t,
                solids.nodes_of(surface, state),
                &mut loads[solids.places_of(surface)],
            );
            samples += fields.samples(surface);
        }
        WORK_OF_A_SAMPLE * samples as f64
    }
}

impl Solids {
    /// The degree of all surfaces; `None` if there are none.
    pub(crate) fn degree(&self) -> Option<usize> {
        Some(self.surfaces.first()?.nodal.force.grid.degree)
    }

    /// The vectors in `all` of a `surface`'s nodes.
    pub(super) fn nodes_of<'a>(&self, surface: &Surface, all: &'a [f64]) -> Vectors<'a> {
        self.model.layout().vectors(all).part(surface.points.clone())
    }

    /// The places of a `surface`'s nodes in the state.
    pub(super) fn places_of(&self, surface: &Surface) -> Range<usize> {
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
            fields: self.surfaces.iter().map(|surface| Fields::new(self, surface)).collect(),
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
