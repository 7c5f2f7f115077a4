//! Time averages, as one more unknown at the end of the state: `dq/dt = Q(t, x) / (T c)`.
//!
//! From zero, that unknown grows to the time average of `Q`, in the unit c. With the right unit it is a
//! length like the other unknowns, so that norms of the state mean something.

use std::sync::Arc;

use stokeslet_geometry::flat::{add_scaled, dot, max_norm, plus};
use stokeslet_integrators::{Fault, LinearizationWithAdjoint, Ode, OdeWithAdjoint};

use crate::{Goal, Measure, Posed, Reading, Readout};

/// A central difference moves the state by this share of its largest unknown. That is about the cube root of
/// the rounding, which balances the difference's two errors.
const DIFFERENCE: f64 = 1e-5;

/// How a time average is held in the state.
#[derive(Clone, Copy)]
pub struct Averaging {
    /// The final time T.
    pub end: f64,
    /// The average c that a unit of length stands for.
    pub unit: f64,
    /// About the [`Goal::magnitude`] of what is averaged, if that has one.
    pub magnitude: Option<f64>,
}

impl Averaging {
    /// The state at time 0, given that of the equation without the average.
    pub fn start(inner: Vec<f64>) -> Vec<f64> {
        appended(inner, 0.0)
    }

    /// The equation that also averages `goal`, measured in that average.
    pub fn of_a_goal(self, ode: Arc<dyn OdeWithAdjoint>, goal: Arc<dyn Goal>) -> Posed {
        let integrand = WithGradient { ode: ode.clone(), goal };
        let averaged = Averaged { ode, integrand, divisor: self.end * self.unit };
        Posed { ode: Arc::new(averaged), measure: Measure::Goal(Arc::new(Average(self))) }
    }

    /// The equation that also averages `readout`, and the readout of that average.
    pub fn of_a_readout(
        self,
        ode: Arc<dyn Ode>,
        readout: Arc<dyn Readout>,
    ) -> (Arc<dyn Ode>, Arc<dyn Readout>) {
        let averaged = Averaged { ode, integrand: readout, divisor: self.end * self.unit };
        (Arc::new(averaged), self.readout())
    }

    /// Reads the average from a state that ends with it.
    pub fn readout(self) -> Arc<dyn Readout> {
        Arc::new(Average(self))
    }
}

/// What is averaged.
trait Integrand: Send + Sync {
    /// `Q`.
    fn value(&self, t: f64, x: &[f64]) -> Result<f64, Fault>;

    /// `(∇Q, v)`.
    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<f64, Fault>;
}

/// A goal, with the equation of the state that it reads.
struct WithGradient {
    ode: Arc<dyn OdeWithAdjoint>,
    goal: Arc<dyn Goal>,
}

impl Integrand for WithGradient {
    fn value(&self, t: f64, x: &[f64]) -> Result<f64, Fault> {
        Ok(self.goal.value(t, x))
    }

    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<f64, Fault> {
        Ok(dot(&self.goal.gradient(t, x), v))
    }
}

impl Integrand for Arc<dyn Readout> {
    fn value(&self, t: f64, x: &[f64]) -> Result<f64, Fault> {
        Ok(self.read(t, x)?.value)
    }

    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<f64, Fault> {
        if max_norm(v) == 0.0 {
            return Ok(0.0);
        }
        let step = DIFFERENCE * max_norm(x).max(f64::MIN_POSITIVE) / max_norm(v);
        Ok((self.value(t, &plus(x, step, v))? - self.value(t, &plus(x, -step, v))?) / (2.0 * step))
    }
}

struct Averaged<I> {
    ode: Arc<dyn Ode>,
    integrand: I,
    /// `T c`.
    divisor: f64,
}

fn inner(x: &[f64]) -> &[f64] {
    &x[..x.len() - 1]
}

fn appended(mut vector: Vec<f64>, last: f64) -> Vec<f64> {
    vector.push(last);
    vector
}

impl<I: Integrand> Ode for Averaged<I> {
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(appended(self.ode.rhs(t, inner(x))?, self.integrand.value(t, inner(x))? / self.divisor))
    }

    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        let change = self.integrand.derivative(t, inner(x), inner(v))?;
        Ok(appended(self.ode.derivative(t, inner(x), inner(v))?, change / self.divisor))
    }

    fn quick_derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        let change = self.integrand.derivative(t, inner(x), inner(v))?;
        Ok(appended(self.ode.quick_derivative(t, inner(x), inner(v))?, change / self.divisor))
    }

    fn error_of_quick_products(&self) -> f64 {
        self.ode.error_of_quick_products()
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

impl Averaged<WithGradient> {
    /// `Aᵀ w`, given that `product` of the equation without the average.
    fn adjoint_given(&self, t: f64, x: &[f64], w: &[f64], mut product: Vec<f64>) -> Vec<f64> {
        add_scaled(&mut product, w[w.len() - 1] / self.divisor, &self.integrand.goal.gradient(t, inner(x)));
        appended(product, 0.0)
    }
}

impl OdeWithAdjoint for Averaged<WithGradient> {
    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(self.adjoint_given(t, x, w, self.integrand.ode.adjoint(t, inner(x), inner(w))?))
    }

    fn quick_adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(self.adjoint_given(t, x, w, self.integrand.ode.quick_adjoint(t, inner(x), inner(w))?))
    }

    fn jacobian(&self, t: f64, x: &[f64]) -> Result<Box<dyn LinearizationWithAdjoint + '_>, Fault> {
        self.integrand.ode.jacobian(t, x)
    }
}

/// Reads the average from the last unknown of the state.
struct Average(Averaging);

impl Goal for Average {
    fn value(&self, _: f64, x: &[f64]) -> f64 {
        self.0.unit * x[x.len() - 1]
    }

    fn gradient(&self, _: f64, x: &[f64]) -> Vec<f64> {
        appended(vec![0.0; x.len() - 1], self.0.unit)
    }

    fn magnitude(&self, t: f64, x: &[f64]) -> f64 {
        self.0.magnitude.map_or(0.0, |magnitude| magnitude.max(self.value(t, x).abs()))
    }
}

impl Readout for Average {
    fn read(&self, t: f64, x: &[f64]) -> Result<Reading, Fault> {
        Ok(Reading { value: self.value(t, x), magnitude: self.magnitude(t, x) })
    }
}
