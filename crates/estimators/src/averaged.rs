//! Time averages, as one more unknown.

use std::sync::Arc;

use stokeslet_geometry::flat::{add_scaled, dot};
use stokeslet_integrators::{Fault, Ode};

use crate::Goal;

/// An equation with one more unknown at the end, `dq/dt = Q(t, x) / (T c)`. From zero, that unknown grows to
/// the time average of `Q`, in the unit c. With the right unit it is a length like the other unknowns, so
/// that norms of the state mean something.
pub struct Averaged {
    ode: Arc<dyn Ode>,
    goal: Arc<dyn Goal>,
    /// `T c`.
    divisor: f64,
}

impl Averaged {
    /// The average of `goal` over `[0, duration]`.
    pub fn new(ode: Arc<dyn Ode>, goal: Arc<dyn Goal>, duration: f64, unit: f64) -> Self {
        Self { ode, goal, divisor: duration * unit }
    }

    /// Its state at time 0, given that of the inner equation.
    pub fn start(inner: Vec<f64>) -> Vec<f64> {
        appended(inner, 0.0)
    }
}

fn inner(x: &[f64]) -> &[f64] {
    &x[..x.len() - 1]
}

fn appended(mut vector: Vec<f64>, last: f64) -> Vec<f64> {
    vector.push(last);
    vector
}

impl Ode for Averaged {
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(appended(self.ode.rhs(t, inner(x))?, self.goal.value(t, inner(x)) / self.divisor))
    }

    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        let change = dot(&self.goal.gradient(t, inner(x)), inner(v));
        Ok(appended(self.ode.derivative(t, inner(x), inner(v))?, change / self.divisor))
    }

    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        let mut product = self.ode.adjoint(t, inner(x), inner(w))?;
        add_scaled(&mut product, w[w.len() - 1] / self.divisor, &self.goal.gradient(t, inner(x)));
        Ok(appended(product, 0.0))
    }

    fn admits(&self, x: &[f64]) -> Result<(), Fault> {
        self.ode.admits(inner(x))
    }

    fn noise(&self) -> f64 {
        self.ode.noise()
    }

    fn without_sum(&self) -> Option<&dyn Ode> {
        Some(&*self.ode)
    }
}

/// The goal that reads the average from the state of an [`Averaged`] equation.
pub struct LastUnknown {
    /// That equation's unit.
    pub unit: f64,
    /// About the [`Goal::magnitude`] of what is averaged, if that has one.
    pub magnitude: Option<f64>,
}

impl Goal for LastUnknown {
    fn value(&self, _: f64, x: &[f64]) -> f64 {
        self.unit * x[x.len() - 1]
    }

    fn gradient(&self, _: f64, x: &[f64]) -> Vec<f64> {
        appended(vec![0.0; x.len() - 1], self.unit)
    }

    fn magnitude(&self, t: f64, x: &[f64]) -> f64 {
        self.magnitude.map_or(0.0, |magnitude| magnitude.max(self.value(t, x).abs()))
    }
}
