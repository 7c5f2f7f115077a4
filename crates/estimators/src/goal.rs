//! What the error is measured in.

use std::sync::Arc;

use stokeslet_adjoint::{Correlation, cao_petzold_factor, random_unit_vectors};
use stokeslet_geometry::Layout;
use stokeslet_geometry::flat::{combine, dot, norm, scaled};
use stokeslet_integrators::Fault;
use stokeslet_integrators::krylov::orthonormalized;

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

/// The value of a quantity of interest.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    /// The value.
    pub value: f64,
    /// The size of what the value is a part of, as in [`Goal::magnitude`].
    pub magnitude: f64,
}

/// A quantity of interest with no gradient, as a level of a reference has it.
pub trait Readout: Send + Sync {
    /// `Q(t, x)`.
    fn read(&self, t: f64, x: &[f64]) -> Result<Reading, Fault>;

    /// By how much two values differ that mean the same, if it is an angle.
    fn period(&self) -> Option<f64> {
        None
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

    /// The adjoint's final data: the ψ for which `(e, ψ)` is the error of the state `x` at the time `end`.
    /// Since transport has given `e`, any number of random samples needs one backward solve.
    pub(crate) fn final_data(&self, layout: Layout, end: f64, x: &[f64], e: &[f64]) -> Vec<f64> {
        let in_points = layout.coordinates(e);
        match self {
            Self::Goal(goal) => goal.gradient(end, x),
            Self::ErrorNorm => layout.embed(&unit(in_points), x.len()),
            Self::Random(random) => layout.embed(&random.direction(in_points, layout), x.len()),
        }
    }

    /// The error of the computed state `x` at the time `end`, with no linearization. The exact state differs
    /// from `x` by `e`, and gives a goal its `exact_value`.
    pub(crate) fn error(
        &self,
        layout: Layout,
        end: f64,
        x: &[f64],
        e: &[f64],
        exact_value: Option<f64>,
    ) -> f64 {
        if let (Some(goal), Some(exact_value)) = (self.goal(), exact_value) {
            exact_value - goal.value(end, x)
        } else {
            dot(&self.final_data(layout, end, x, e), e)
        }
    }
}

/// `v` scaled to length 1, unless it is zero.
fn unit(v: &[f64]) -> Vec<f64> {
    if norm(v) > 0.0 { scaled(1.0 / norm(v), v) } else { v.to_vec() }
}
