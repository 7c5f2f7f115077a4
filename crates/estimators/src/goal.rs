//! What the error is measured in.

use std::sync::Arc;

use stokeslet_adjoint::{Correlation, cao_petzold_factor, random_unit_vectors};
use stokeslet_geometry::Layout;
use stokeslet_geometry::flat::{combine, dot, norm, scaled};
use stokeslet_integrators::krylov::orthonormalized;

use crate::Task;

/// A quantity of interest `Q(t, x)`.
pub trait Goal: Send + Sync {
    /// `Q`.
    fn value(&self, t: f64, x: &[f64]) -> f64;
    /// `∇Q`, as long as `x`.
    fn gradient(&self, t: f64, x: &[f64]) -> Vec<f64>;

    /// The size of what `Q` is a part of, such as the whole force for one of its components. It tells when
    /// `Q` is zero but for rounding. The default suits a plain function of the points.
    fn magnitude(&self, _t: f64, _x: &[f64]) -> f64 {
        0.0
    }
}

/// Random final data.
#[derive(Clone, Debug)]
pub enum Random {
    /// The paper's choice: the largest error over the samples.
    Maximum {
        /// How many.
        samples: usize,
        /// The generator's seed.
        seed: u64,
        /// White or smooth.
        correlation: Correlation,
    },
    /// Cao and Petzold's estimate of the norm, from orthonormal white samples.
    Norm {
        /// How many.
        samples: usize,
        /// The generator's seed.
        seed: u64,
    },
}

impl Random {
    /// The direction among the samples along which the error `e` of the points is taken.
    fn direction(&self, e: &[f64], Layout { points, dimension, .. }: Layout) -> Vec<f64> {
        match self {
            Self::Maximum { samples, seed, correlation } => {
                let samples = random_unit_vectors(*samples, points, dimension, correlation, *seed);
                match samples.iter().max_by(|a, b| dot(a, e).abs().total_cmp(&dot(b, e).abs())) {
                    Some(worst) => scaled(dot(worst, e).signum(), worst),
                    None => vec![0.0; e.len()],
                }
            }
            Self::Norm { samples, seed } => {
                let samples = random_unit_vectors(*samples, points, dimension, &Correlation::White, *seed);
                let basis = orthonormalized(samples);
                let projection = combine(basis.iter().map(|psi| dot(psi, e)), &basis);
                scaled(cao_petzold_factor(basis.len(), e.len()), &unit(&projection))
            }
        }
    }
}

/// What the error is measured in, at the final time.
#[derive(Clone)]
pub enum Measure {
    /// The Euclidean norm of the error in the points.
    ErrorNorm,
    /// A quantity of interest.
    Goal(Arc<dyn Goal>),
    /// The error in the points along random directions.
    Random(Random),
}

impl Measure {
    /// The quantity of interest, if the error is measured in one.
    pub fn goal(&self) -> Option<&dyn Goal> {
        match self {
            Self::Goal(goal) => Some(&**goal),
            Self::ErrorNorm | Self::Random(_) => None,
        }
    }

    /// The adjoint's final data: the ψ for which `(e, ψ)` is the error. Since transport has given `e`, any
    /// number of random samples needs one backward solve.
    pub(crate) fn final_data(&self, task: &Task, x: &[f64], e: &[f64]) -> Vec<f64> {
        let in_points = task.layout.coordinates(e);
        match self {
            Self::Goal(goal) => goal.gradient(task.ivp.end, x),
            Self::ErrorNorm => task.layout.embed(&unit(in_points), x.len()),
            Self::Random(random) => task.layout.embed(&random.direction(in_points, task.layout), x.len()),
        }
    }

    /// The error of the computed state `x`, with no linearization. The exact solution has its own measure
    /// and state, and differs from `x` by `e`.
    pub(crate) fn error(&self, task: &Task, x: &[f64], exact: &Self, exact_state: &[f64], e: &[f64]) -> f64 {
        if let (Some(computed), Some(exact)) = (self.goal(), exact.goal()) {
            exact.value(task.ivp.end, exact_state) - computed.value(task.ivp.end, x)
        } else {
            dot(&self.final_data(task, x, e), e)
        }
    }
}

/// `v` scaled to length 1, unless it is zero.
fn unit(v: &[f64]) -> Vec<f64> {
    if norm(v) > 0.0 { scaled(1.0 / norm(v), v) } else { v.to_vec() }
}
