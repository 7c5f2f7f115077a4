//! Surfaces on a level whose blobs do the stepping. A node is then a blob to all other bodies, and their correction makes
//! up for that. Its own surface it meets as a true one, since blobs would get the short waves wholly wrong.

use stokeslet_geometry::flat::{add_scaled, max_norm, minus, plus, scaled};
use stokeslet_geometry::{Vectors, flatten};

use crate::solids::{Layers, Solids};
use crate::surfaces::{DEGREES, Expansion};

/// A derivative is a difference over this share of the smallest surface's size.
const DIFFERENCE: f64 = 1e-7;

impl Layers {
    /// For each surface in a `state`, the velocities that its nodes' blobs lack of its flow on itself.
    pub(crate) fn lacks_of_the_surfaces(&self, t: f64, state: &[f64]) -> Vec<Vec<f64>> {
        let solids = &*self.solids;
        if solids.surfaces.is_empty() {
            return Vec::new();
        }
        let loads = solids.model.loads().forces(t, state);
        let single_layers = self.single_layers(t, state, &mut loads.clone());
        let mut lacks = Vec::new();
        for (surface, layer) in solids.surfaces.iter().zip(&single_layers) {
            let places = solids.places_of(surface);
            let mut of_the_blobs = vec![0.0; places.len()];
            let blobs = self.kernel.with_width(self.kernel.epsilon_of(surface.points.start));
            blobs.velocity(&state[places.clone()], &loads[places], &mut of_the_blobs);
            lacks.push(minus(&layer.velocity_on_itself(), &of_the_blobs));
        }
        self.count_work_of(&single_layers);
        lacks
    }

    /// The derivative along `v` of the `lacks` that the surfaces have in a `state`.
    pub(crate) fn change_of_the_lacks(
        &self,
        t: f64,
        state: &[f64],
        lacks: &[Vec<f64>],
        v: &[f64],
    ) -> Vec<Vec<f64>> {
        let sizes = self.solids.surfaces.iter().map(|surface| surface.nodal.force.size);
        if lacks.is_empty() || max_norm(v) == 0.0 {
            return lacks.iter().map(|lack| vec![0.0; lack.len()]).collect();
        }
        let step = DIFFERENCE * sizes.fold(f64::INFINITY, f64::min) / max_norm(v);
        let moved = self.lacks_of_the_surfaces(t, &plus(state, step, v));
        moved.iter().zip(lacks).map(|(moved, lack)| scaled(step.recip(), &minus(moved, lack))).collect()
    }
}

impl Solids {
    /// Adds each surface's `lacks` to the `velocities` of all points, and keeps them within its degree.
    pub(crate) fn add_lacks(&self, lacks: &[Vec<f64>], velocities: &mut [f64]) {
        for (surface, lack) in self.surfaces.iter().zip(lacks) {
            let own = &mut velocities[3 * surface.points.start..3 * surface.points.end];
            own.copy_from_slice(&surface.within_its_degree(&plus(own, 1.0, lack)));
        }
    }

    /// For each surface, the coefficients of its `exact` velocities less those `of_the_blobs`. They go up to the finest
    /// level's degree, and so serve any level.
    pub(in crate::solids) fn defects_of_the_surfaces(
        &self,
        exact: &[f64],
        of_the_blobs: &[f64],
    ) -> Vec<Vec<f64>> {
        let mut defects = Vec::new();
        for surface in &self.surfaces {
            let places = 3 * surface.points.start..3 * surface.points.end;
            let defect =
                surface.expand(Vectors::new(&minus(&exact[places.clone()], &of_the_blobs[places]), 3));
            defects.push(flatten(defect.with_degree(DEGREES[DEGREES.len() - 1]).0, 3));
        }
        defects
    }

    /// Adds such `defects` to the `velocities` of all points.
    pub(in crate::solids) fn nudge_the_surfaces(&self, defects: &[Vec<f64>], velocities: &mut [f64]) {
        for (surface, defect) in self.surfaces.iter().zip(defects) {
            let grid = &surface.nodal.force.grid;
            let field = Expansion(Vectors::new(defect, 3).iter().collect()).with_degree(grid.degree);
            let own = &mut velocities[3 * surface.points.start..3 * surface.points.end];
            add_scaled(own, 1.0, &flatten(grid.values(&field), 3));
        }
    }
}
