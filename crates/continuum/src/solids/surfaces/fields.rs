//! The fields from outside on a surface: the background flow, and forces that are formulas.
//!
//! A narrow one may pass between the nodes of several levels. Those then agree, and no tail of theirs shows it. So forces
//! are taken on a finer grid than the nodes', and all fields are checked on one that is finer still.

use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::{Vector, Vectors, flatten};

use super::Surface;
use crate::solids::Solids;
use crate::surfaces::{Expansion, Figure, Grid};

/// Forces are taken on a grid of at least this size, whose nodes are less than 4° apart. That resolves the grip of optical
/// tweezers.
const SMALLEST_GRID: usize = 48;
/// The grid of the check has this many times that size.
const FINENESS_OF_THE_CHECK: f64 = 1.5;

/// A surface on a grid that is finer than its own.
struct Sampling {
    grid: Grid,
    /// The area that each node starts with, for a unit of solid angle.
    areas: Vec<f64>,
}

/// The samplings of one surface.
pub(super) struct Fields {
    of_the_forces: Sampling,
    of_the_check: Sampling,
}

/// The sum of the forces from outside on a piece of a `surface` at a `place` that started with this `area`.
fn force_on(surface: &Surface, t: f64, place: Vector, area: f64) -> Vector {
    surface.nodal.fields.iter().map(|field| field(place, t)).sum::<Vector>() * area
}

impl Sampling {
    fn new(size: usize, start: &Expansion) -> Self {
        let grid = Grid::new(start.degree(), size);
        Self { areas: Figure::new(&grid, start.clone()).normals().map(Vector::length).collect(), grid }
    }

    /// The density of those forces on a `surface` that has this `map`.
    fn density(&self, surface: &Surface, t: f64, map: &Expansion) -> Expansion {
        let places = self.grid.values(map).into_iter();
        self.grid.expand(places.zip(&self.areas).map(|(place, &area)| force_on(surface, t, place, area)))
    }
}

impl Fields {
    /// Those of a `surface` among some `solids`; `None` if no field could hide between its nodes.
    pub(super) fn new(solids: &Solids, surface: &Surface) -> Option<Self> {
        let is_plain = solids.model.background().flow().is_none_or(|flow| flow.is_linear());
        if is_plain && surface.nodal.fields.is_empty() {
            return None;
        }
        let start = surface.expand(solids.nodes_of(surface, solids.model.start()));
        // What the case's own points can see must not be missed.
        let size = SMALLEST_GRID.max(2 * start.degree()).max((surface.nodal.given_points / 2).isqrt());
        Some(Self {
            of_the_forces: Sampling::new(size, &start),
            of_the_check: Sampling::new((FINENESS_OF_THE_CHECK * size as f64) as usize, &start),
        })
    }

    /// The number of the places at which the forces on a `surface` are taken.
    pub(super) fn samples(&self, surface: &Surface) -> usize {
        surface.nodal.fields.len() * self.of_the_forces.grid.nodes()
    }

    /// Adds what the nodes of a `surface` miss of its forces from outside to their `loads`, if they are at `x`.
    pub(super) fn complete(&self, surface: &Surface, t: f64, x: Vectors, loads: &mut [f64]) {
        if surface.nodal.fields.is_empty() {
            return;
        }
        let grid = &surface.nodal.force.grid;
        let density = self.of_the_forces.density(surface, t, &surface.expand(x));
        add_scaled(loads, 1.0, &flatten(grid.shares(grid.values(&density)), 3));
        let as_sampled =
            x.iter().zip(&surface.nodal.areas).map(|(place, &area)| force_on(surface, t, place, area));
        add_scaled(loads, -1.0, &flatten(as_sampled, 3));
    }

    /// The speed that a `surface` still lacks by the check, if its nodes are at `x`.
    pub(super) fn missed_speed(&self, solids: &Solids, surface: &Surface, t: f64, x: Vectors) -> f64 {
        let map = surface.expand(x);
        let flow_on = |grid: &Grid| {
            let mut u = vec![0.0; 3 * grid.nodes()];
            solids.model.background().add(t, &flatten(grid.values(&map), 3), &mut u);
            grid.expand(Vectors::new(&u, 3).iter())
        };
        let mut flow = flow_on(&self.of_the_check.grid);
        flow.add(-1.0, &flow_on(&surface.nodal.force.grid));
        if surface.nodal.fields.is_empty() {
            return flow.size_from(0);
        }
        let mut density = self.of_the_check.density(surface, t, &map);
        density.add(-1.0, &self.of_the_forces.density(surface, t, &map));
        let resistance = solids.model.kernel().viscosity() * surface.nodal.force.size;
        flow.size_from(0) + density.smoothed().size_from(0) / resistance
    }
}
