//! What the error is measured in.

use stokeslet_adjoint::{Correlation, cao_petzold_factor, orthonormalized, random_unit_vectors};
use stokeslet_integrators::vector::{add_scaled, combine, dot, norm, scaled};
use stokeslet_integrators::{Fault, Ode};

/// A quantity of interest `Q(t, x)`.
pub trait Goal: Send + Sync {
    /// `Q`.
    fn value(&self, t: f64, x: &[f64]) -> f64;
    /// `∇Q`, as long as `x`.
    fn gradient(&self, t: f64, x: &[f64]) -> Vec<f64>;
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

/// What to estimate the error of, at the final time.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Target<'a> {
    /// The Euclidean norm of the error in the points.
    ErrorNorm,
    /// A quantity of interest.
    Goal(&'a dyn Goal),
    /// The error in the points along random directions.
    Random(&'a Random),
}

impl Target<'_> {
    /// The ψ for which `(e, ψ)` is the error. Since transport has given `e`, any number of random
    /// samples needs one backward solve.
    pub(crate) fn final_data(self, t: f64, x: &[f64], e: &[f64], layout: [usize; 2]) -> Vec<f64> {
        let e = &e[..layout[0] * layout[1]];
        let unit = |v: &[f64]| if norm(v) > 0.0 { scaled(1.0 / norm(v), v) } else { v.to_vec() };
        let mut psi = match self {
            Self::Goal(goal) => goal.gradient(t, x),
            Self::ErrorNorm => unit(e),
            Self::Random(Random::Maximum { samples, seed, correlation }) => {
                let samples = random_unit_vectors(*samples, layout, correlation, *seed).into_iter();
                let worst = samples.max_by(|a, b| dot(a, e).abs().total_cmp(&dot(b, e).abs()));
                worst.map_or_else(Vec::new, |psi| scaled(dot(&psi, e).signum(), &psi))
            }
            Self::Random(Random::Norm { samples, seed }) => {
                let basis =
                    orthonormalized(random_unit_vectors(*samples, layout, &Correlation::White, *seed));
                let projection = combine(basis.iter().map(|psi| dot(psi, e)), &basis);
                scaled(cao_petzold_factor(basis.len(), e.len()), &unit(&projection))
            }
        };
        psi.resize(x.len(), 0.0);
        psi
    }
}

/// An equation with one more unknown at the end, `dq/dt = Q(t, x) / T`. As a [`Goal`] it is that
/// unknown: the time average of `Q`.
pub struct Averaged<'a> {
    ode: &'a dyn Ode,
    goal: &'a dyn Goal,
    duration: f64,
}

impl<'a> Averaged<'a> {
    /// The average of `goal` over `[0, duration]`. The state starts with a zero appended.
    pub fn new(ode: &'a dyn Ode, goal: &'a dyn Goal, duration: f64) -> Self {
        Self { ode, goal, duration }
    }
}

fn inner(x: &[f64]) -> &[f64] {
    &x[..x.len() - 1]
}

fn appended(mut vector: Vec<f64>, last: f64) -> Vec<f64> {
    vector.push(last);
    vector
}

impl Ode for Averaged<'_> {
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(appended(self.ode.rhs(t, inner(x))?, self.goal.value(t, inner(x)) / self.duration))
    }

    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        let change = dot(&self.goal.gradient(t, inner(x)), inner(v));
        Ok(appended(self.ode.derivative(t, inner(x), inner(v))?, change / self.duration))
    }

    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        let mut pull = self.ode.adjoint(t, inner(x), inner(w))?;
        add_scaled(&mut pull, w[w.len() - 1] / self.duration, &self.goal.gradient(t, inner(x)));
        Ok(appended(pull, 0.0))
    }

    fn admits(&self, x: &[f64]) -> Result<(), Fault> {
        self.ode.admits(inner(x))
    }

    fn noise(&self) -> f64 {
        self.ode.noise()
    }
}

impl Goal for Averaged<'_> {
    fn value(&self, _: f64, x: &[f64]) -> f64 {
        x[x.len() - 1]
    }

    fn gradient(&self, _: f64, x: &[f64]) -> Vec<f64> {
        appended(vec![0.0; x.len() - 1], 1.0)
    }
}
