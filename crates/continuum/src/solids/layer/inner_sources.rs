//! The method of fundamental solutions: singular Stokeslets inside a smooth solid, fitted to its surface by
//! least squares. Their flow is an exact one, and its slip falls faster than any power of their number.

use faer::Mat;
use rayon::prelude::*;
use stokeslet_geometry::flat::{norm, scaled};
use stokeslet_geometry::solid::{Shape, Smooth, Spread, spacing};

use super::least_squares::{Qr, columns_of};
use super::{Fit, Sites, alone};

/// With twice as many nodes as sources, a fit is as good between the nodes as at them.
pub(in crate::solids) const NODES_PER_SOURCE: usize = 2;
/// A source lies this many spacings deep, where its neighbours blend with it to eight digits.
const DEEPEST_IN_SPACINGS: f64 = 3.0;
/// But it lies no deeper than this share of the way to where the flow is singular.
const DEEPEST_SHARE: f64 = 0.75;
/// A node's rows are weighted by this power of its area. Equal weights leave the force on a flat ellipsoid
/// too low, and those of an integral, with the power 1/2, leave it too high.
pub(super) const POWER_OF_THE_AREA: f64 = 0.25;
/// The weight of the row that fixes the pressure within: far above rounding, and far below what would disturb
/// the fit.
const GAUGE: f64 = 1e-10;

/// `P` is `Qᵀ` and `E` is `R⁻¹`, each times a constant.
pub(super) struct InnerSources {
    sites: Sites,
    /// The weight of each node's rows. Their squares add up to 1.
    weights: Vec<f64>,
    qr: Qr,
    force_per_unknown: f64,
}

impl InnerSources {
    /// `count` sources, whose spacing follows the `depths` of the chart's cells. Those of a container `are_outside` its shape.
    pub(super) fn new(
        shape: &Shape,
        smooth: &dyn Smooth,
        depths: &[f64],
        are_outside: bool,
        count: usize,
        viscosity: f64,
    ) -> Self {
        let d = smooth.dimension();
        let chart = shape.chart();
        let spread = Spread::new(chart, |cell| chart.cells[cell].area / depths[cell].powi(d as i32 - 1));
        let spacing_in_depths = spacing(spread.total(), count, d);
        let mut sources = Vec::new();
        let mut normals = Vec::new();
        for parameters in spread.lattice(count) {
            let sample = smooth.at(parameters);
            let depth = chart.interpolate(depths, parameters);

            let below = (DEEPEST_IN_SPACINGS * spacing_in_depths * depth)
                .min(DEEPEST_SHARE * depth.min(sample.depth()));
            let off_the_fluid =
                if are_outside { sample.normal } else { (sample.core - sample.point).direction() };
            sources.push(sample.point + off_the_fluid * below);
            normals.push(sample.normal);
        }
        let on_the_surface = |count| -> Vec<_> {
            spread.lattice(count).map(|parameters| smooth.at(parameters).point).collect()
        };
        let nodes = on_the_surface(NODES_PER_SOURCE * count);

        let weight =
            |parameters| chart.interpolate(depths, parameters).powf(POWER_OF_THE_AREA * (d - 1) as f64);
        let weights: Vec<_> = spread.lattice(nodes.len()).map(weight).collect();
        let weights = scaled(norm(&weights).recip(), &weights);

        // In this unit of force the matrix holds pure numbers.
        let force = viscosity * shape.reach().powi(d as i32 - 2);
        let kernel = alone(shape, viscosity);
        let mut matrix = Mat::zeros(d * nodes.len() + 1, d * count);
        let mut columns = columns_of(&mut matrix);
        columns.par_chunks_mut(d).enumerate().for_each(|(source, columns)| {
            for (node, &target) in nodes.iter().enumerate() {
                for (column, u) in columns.iter_mut().zip(kernel.block(target, sources[source])) {
                    for axis in 0..d {
                        column[d * node + axis] = weights[node] * force * u[axis];
                    }
                }
            }
            // Forces along the normals only raise the pressure within. The last row keeps them from growing.
            for (axis, column) in columns.iter_mut().enumerate() {
                column[d * nodes.len()] = GAUGE * normals[source][axis];
            }
        });
        Self {
            force_per_unknown: force,
            weights,
            sites: Sites {
                sources,
                width: 0.0,
                nodes,
                test_points: on_the_surface(count + 1),
                ..Sites::default()
            },
            qr: Qr::by_reflections(matrix),
        }
    }
}

impl Fit for InnerSources {
    fn sites(&self) -> &Sites {
        &self.sites
    }

    fn project(&self, mut u: Vec<f64>) -> Vec<f64> {
        let dimension = u.len() / self.weights.len();
        for (place, component) in u.iter_mut().enumerate() {
            *component *= self.weights[place / dimension];
        }
        self.qr.project(u)
    }

    fn has_point_sources(&self) -> bool {
        true
    }

    fn is_exact_alone(&self) -> bool {
        true
    }

    fn forces(&self, y: &[f64]) -> Vec<f64> {
        self.qr.solve(scaled(self.force_per_unknown, y))
    }

    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64> {
        self.qr.solve_transposed(scaled(self.force_per_unknown, &w))
    }
}
