//! Points that keep their blobs while their forces are solved for: a line that moves as a whole, or a
//! filament's end.

use stokeslet_geometry::flat::scaled;
use stokeslet_geometry::{Vector, Vectors};
use stokeslet_integrators::{DenseFactors, Factors};
use stokeslet_kernels::Stokeslets;
use stokeslet_model::scaled_mobility;

use super::{Fit, Sites, share_of_each};

/// `P` is a constant, and `E` solves with the points' own mobility. They may bend, so this serves one
/// instant.
pub(super) struct HeldBlobs {
    sites: Sites,
    factors: DenseFactors,
    force_per_unknown: f64,
}

impl HeldBlobs {
    pub(super) fn new(kernel: &Stokeslets, x: Vectors) -> Self {
        let all: Vec<_> = (0..x.count()).collect();
        let points: Vec<Vector> = x.iter().collect();
        Self {
            factors: DenseFactors::new(&scaled_mobility(kernel, x, &all, x.dimension() * x.count())),
            force_per_unknown: (kernel.typical_mobility() * share_of_each(&points)).recip(),
            sites: Sites {
                sources: points.clone(),
                width: kernel.epsilon(),
                nodes: points,
                ..Sites::default()
            },
        }
    }
}

impl Fit for HeldBlobs {
    fn sites(&self) -> &Sites {
        &self.sites
    }

    fn project(&self, u: Vec<f64>) -> Vec<f64> {
        scaled(share_of_each(&self.sites.nodes), &u)
    }

    fn forces(&self, y: &[f64]) -> Vec<f64> {
        self.factors.solve(&scaled(self.force_per_unknown, y))
    }

    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64> {
        self.forces(&w)
    }
}
