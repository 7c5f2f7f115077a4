//! The choice between dense factors and iteration.

use stokeslet_integrators::krylov::RESTART;
use stokeslet_kernels::Stokeslets;

use super::blocks::LARGEST_CLUSTER;

/// Up to this many unknowns, LU beats GMRES even if it must factor at every evaluation.
const LU_UP_TO: usize = 1500;
/// The same if one factorization serves the whole run.
const LU_ONCE_UP_TO: usize = 4000;
/// About the smallest relative residual that rounding lets GMRES reach.
const FINEST_TOLERANCE: f64 = 1e-12;
/// Held at one time: the starting geometry's factors, the latest, and a matrix with its factors in the making.
const DENSE_MATRICES: usize = 4;
/// A cluster's block is small, so it does not count while it is factored.
const PRECONDITIONERS: usize = 3;

/// How the reactions are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solver {
    /// LU for small systems, GMRES for large ones.
    Auto,
    /// Dense LU. In 2D the mobility can be indefinite, which rules out Cholesky.
    Lu,
    /// GMRES over the matrix-free sum, preconditioned by blocks of neighbours.
    Gmres,
}

/// A [`Solver`] that is settled for one case.
#[derive(Clone, Copy)]
pub(super) enum Strategy {
    Direct,
    /// GMRES, to this relative residual.
    Iterative {
        tolerance: f64,
    },
}

impl Strategy {
    /// `factored_once` says that one factorization is likely to serve the whole run.
    pub(super) fn choose(solver: Solver, kernel: &Stokeslets, unknowns: usize, factored_once: bool) -> Self {
        let iterative = match solver {
            Solver::Lu => false,
            Solver::Gmres => true,
            Solver::Auto if factored_once => unknowns > LU_ONCE_UP_TO,
            Solver::Auto => unknowns > LU_UP_TO,
        };
        if !iterative {
            return Self::Direct;
        }
        // A solve cannot be more accurate than the sum that it iterates on.
        Self::Iterative { tolerance: kernel.accuracy().unwrap_or(0.0).max(FINEST_TOLERANCE) }
    }

    /// The bytes that it takes for this many `unknowns`.
    pub(super) fn memory(self, unknowns: usize) -> f64 {
        let for_each_unknown = match self {
            Self::Direct => DENSE_MATRICES * unknowns,
            Self::Iterative { .. } => PRECONDITIONERS * 3 * LARGEST_CLUSTER + RESTART,
        };
        (size_of::<f64>() * unknowns) as f64 * for_each_unknown as f64
    }
}
