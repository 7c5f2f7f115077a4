//! The fit of a sheet, which has a node for each source. `P` is a constant, and `E` solves for the sources.

use faer::Mat;
use stokeslet_geometry::Vector;
use stokeslet_geometry::flat::scaled;
use stokeslet_integrators::{DenseFactors, Factors};

use super::{Sites, share_of_each};

pub(super) struct Collocation {
    factors: DenseFactors,
    share: f64,
}

impl Collocation {
    /// That of some `sites`, whose matrix has this 2 by 2 `block`, in columns, for each node and source.
    pub(super) fn new(sites: &Sites, block: impl Fn(usize, usize) -> [Vector; 2]) -> Self {
        let count = sites.nodes.len();
        let mut matrix = Mat::zeros(2 * count, 2 * count);
        for source in 0..count {
            for node in 0..count {
                for (axis, u) in block(node, source).into_iter().enumerate() {
                    matrix[(2 * node, 2 * source + axis)] = u.x;
                    matrix[(2 * node + 1, 2 * source + axis)] = u.y;
                }
            }
        }
        Self { factors: DenseFactors::new(&matrix), share: share_of_each(&sites.nodes) }
    }

    /// `P u`.
    pub(super) fn project(&self, u: &[f64]) -> Vec<f64> {
        scaled(self.share, u)
    }

    /// `E y`.
    pub(super) fn forces(&self, y: &[f64]) -> Vec<f64> {
        self.factors.solve(&scaled(self.share.recip(), y))
    }

    /// `Eᵀ w`.
    pub(super) fn forces_transposed(&self, w: &[f64]) -> Vec<f64> {
        self.factors.solve_transposed(&scaled(self.share.recip(), w))
    }
}
