//! An estimate needs three digits, so a large run carries its error with products that have four.
//!
//! The residual is a small difference, and is always taken in full precision. So is an estimate whose goal turns out to
//! cancel what the error does elsewhere, as by a symmetry: that is made again.

use stokeslet_integrators::{Fault, Ode, OdeWithAdjoint, Stepper, Tableau};

use super::Question;
use crate::Steps;
use crate::screen::size_without_cancellation;

/// A goal's error must be this many times the most that quick products leave in it. As a rule they leave a thirtieth of that.
const FEWEST_TIMES_THE_NOISE: f64 = 30.0;

/// An equation whose products are its quick ones, or else its exact ones.
pub(super) struct Products<'a> {
    pub(super) ode: &'a dyn OdeWithAdjoint,
    pub(super) are_quick: bool,
}

impl Ode for Products<'_> {
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        self.ode.rhs(t, x)
    }

    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        if self.are_quick { self.ode.quick_derivative(t, x, v) } else { self.ode.derivative(t, x, v) }
    }
}

impl OdeWithAdjoint for Products<'_> {
    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        if self.are_quick { self.ode.quick_adjoint(t, x, w) } else { self.ode.adjoint(t, x, w) }
    }
}

impl Question<'_> {
    /// Whether quick products are worth a try. The error of a method above RK4's order is what remains of far larger kicks.
    /// An estimate that chooses the steps is part of the run.
    pub(super) fn may_be_quick(&self) -> bool {
        self.exact_ode.error_of_quick_products() > 0.0
            && self.task.ivp.stepper.order() <= Tableau::rk4().order()
            && !matches!(self.task.steps, Steps::Tolerance(_))
    }

    /// Whether quick products have left some goal too few digits, if they found the error `e` of the final state `x`.
    pub(super) fn needs_exact_products(&self, x: &[f64], e: &[f64]) -> bool {
        let noise = self.exact_ode.error_of_quick_products();
        let is_too_small = |question: Self| {
            let size = size_without_cancellation(e, &question.final_data(x, e));
            question.error_given(x, e).abs() < FEWEST_TIMES_THE_NOISE * noise * size
        };
        self.of_others().chain([*self]).any(is_too_small)
    }
}
