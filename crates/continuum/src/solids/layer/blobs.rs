//! Ever more and ever narrower blobs on a surface. Their error falls only with their spacing, but they need
//! no dense factors, and so serve shapes with too much detail for the other fits.

use std::f64::consts::PI;

use stokeslet_geometry::flat::scaled;
use stokeslet_geometry::solid::{Scattered, Shape, Surface, spacing};

use super::{Fit, Sites, TEST_POINTS, share_of_each, spread_evenly};

/// Blobs of this width, in spacings, leak about as much as they add in thickness: a little more on a smooth
/// surface, and a little less at edges.
const WIDTH: f64 = 0.32;

/// `P` and `E` are constants.
pub(super) struct Blobs {
    sites: Sites,
    force_per_unknown: f64,
}

impl Blobs {
    pub(super) fn new(shape: &Shape, count: usize, viscosity: f64) -> Self {
        let sources = match shape.surface() {
            Surface::Smooth(_) => spread_evenly(shape, count),
            Surface::Polyhedron(polyhedron) => Scattered::over(polyhedron, count).points(),
        };
        let width = WIDTH * spacing(shape.area(), sources.len(), 3);
        Self {
            // The resistance of a blob on its own.
            force_per_unknown: 4.0 * PI * viscosity * width / share_of_each(&sources),
            sites: Sites {
                nodes: sources.clone(),
                sources,
                width,
                test_points: spread_evenly(shape, TEST_POINTS),
                ..Sites::default()
            },
        }
    }
}

impl Fit for Blobs {
    fn sites(&self) -> &Sites {
        &self.sites
    }

    fn project(&self, u: Vec<f64>) -> Vec<f64> {
        scaled(share_of_each(&self.sites.nodes), &u)
    }

    fn forces(&self, y: &[f64]) -> Vec<f64> {
        scaled(self.force_per_unknown, y)
    }

    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64> {
        self.forces(&w)
    }
}
