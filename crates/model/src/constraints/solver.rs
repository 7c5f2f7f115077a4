//! The choice between dense factors and iteration.

use stokeslet_integrators::krylov::MOST_VECTORS;
use stokeslet_kernels::Stokeslets;

use super::preconditioner::LARGEST_CLUSTER;
use super::shapes::Shapes;
use crate::work::{WORK_OF_USING_AN_ENTRY, work_of_lu};

/// Up to this many unknowns, LU beats GMRES even if it must factor at every evaluation.
const LU_UP_TO: usize = 1500;
/// Up to this many unknowns, LU beats GMRES if one factorization serves the whole run.
const LU_ONCE_UP_TO: usize = 4000;
/// From this many unknowns, a few iterations with the factors of the bodies' shapes are quicker than fresh factors.
const SHAPES_PAY_FROM: usize = 200;
/// Such iterations stand in for LU only if they reach this relative residual.
pub(super) const AS_EXACT_AS_LU: f64 = 1e-14;
/// A shape of up to this many points is factored if that serves many solves. That takes seconds.
const LARGEST_SHAPE: usize = 2500;
/// A shape of up to this many points is factored even for one solve.
const LARGEST_SMALL_SHAPE: usize = 256;
/// About the smallest relative residual that rounding lets GMRES reach.
const FINEST_TOLERANCE: f64 = 1e-12;
/// Held at one time: the starting geometry's factors, the latest, and a matrix with its factors in the
/// making.
const DENSE_MATRICES: usize = 4;
/// A cluster's block is small, so it does not count while it is factored.
const PRECONDITIONERS: usize = 3;
/// GMRES takes about this many iterations.
const USUAL_ITERATIONS: f64 = 18.0;
/// It takes this many for one body that has its shape in free space.
const ITERATIONS_OF_A_LONE_SHAPE: f64 = 3.0;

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

/// What a run asks of the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workload {
    /// Nothing: the model is read only through [`crate::Multipliers`] that another has solved for.
    NoState,
    /// One instant.
    OneState,
    /// Explicit steps.
    ManyStates,
    /// Implicit steps.
    ManySolvesAtEachState,
}

impl Solver {
    /// The most points of a body whose shape is factored as a whole. `Gmres` keeps to O(N) memory.
    pub(super) fn largest_shape(self, workload: Workload) -> usize {
        if self == Self::Auto && workload != Workload::OneState { LARGEST_SHAPE } else { LARGEST_SMALL_SHAPE }
    }
}

/// A [`Solver`] that is settled for one case.
#[derive(Clone, Copy)]
pub(super) enum Strategy {
    Direct,
    /// GMRES to rounding, and LU if that takes more than these many products.
    IterativeFirst {
        most_products: usize,
    },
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

    /// This strategy, but trying GMRES before LU where most of the `unknowns` belong to shapes.
    pub(super) fn with_shapes(self, kernel: &Stokeslets, unknowns: usize, points_in_shapes: usize) -> Self {
        let points = unknowns / kernel.dimension();
        let pays =
            unknowns >= SHAPES_PAY_FROM && 2 * points_in_shapes >= points && kernel.accuracy().is_none();
        if !(pays && matches!(self, Self::Direct)) {
            return self;
        }
        // A factor in single precision is used at twice the speed.
        let iteration =
            kernel.work_of_a_sum(points) + WORK_OF_USING_AN_ENTRY / 2.0 * (unknowns as f64).powi(2);
        Self::IterativeFirst { most_products: (work_of_lu(unknowns) / iteration) as usize }
    }

    /// About the work of making a system of this many `unknowns` in the fluid of a `kernel`, and that of each solve with it.
    /// A body that `is_alone` in free space is all but solved by its shape.
    pub(super) fn work(
        self,
        kernel: &Stokeslets,
        unknowns: usize,
        shapes: &Shapes,
        is_alone: bool,
    ) -> [f64; 2] {
        let direct = [work_of_lu(unknowns), WORK_OF_USING_AN_ENTRY * (unknowns as f64).powi(2)];
        let points = unknowns / kernel.dimension();
        let in_a_cluster = (kernel.dimension() * LARGEST_CLUSTER).min(unknowns);
        let clusters = (kernel.dimension() * (points - shapes.points())) as f64 / in_a_cluster as f64;
        let entries = shapes.entries() + clusters * (in_a_cluster as f64).powi(2);
        let iterations =
            if is_alone && clusters == 0.0 { ITERATIONS_OF_A_LONE_SHAPE } else { USUAL_ITERATIONS };
        let of_a_solve = iterations * (kernel.work_of_a_sum(points) + WORK_OF_USING_AN_ENTRY * entries);
        match self {
            Self::Direct => direct,
            Self::IterativeFirst { .. } | Self::Iterative { .. } => {
                [clusters * work_of_lu(in_a_cluster), of_a_solve]
            }
        }
    }

    /// The bytes that it takes for this many `unknowns`.
    pub(super) fn memory(self, unknowns: usize) -> f64 {
        let for_each_unknown = match self {
            Self::Direct | Self::IterativeFirst { .. } => DENSE_MATRICES * unknowns,
            Self::Iterative { .. } => PRECONDITIONERS * 3 * LARGEST_CLUSTER + MOST_VECTORS,
        };
        (size_of::<f64>() * unknowns) as f64 * for_each_unknown as f64
    }
}
