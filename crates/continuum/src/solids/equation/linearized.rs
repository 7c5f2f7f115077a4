//! The equation of one level at one state, for Newton's method.

use stokeslet_estimators::PRODUCTS_IN_A_SOLVE;
use stokeslet_geometry::flat::{max_norm, minus, plus, scaled};
use stokeslet_integrators::{Factors, Fault, Linearization, Ode};
use stokeslet_model::{CarriedLoads, Stiffness};

use super::Equation;

/// A difference moves the points by at least this share of ε, which keeps it far above rounding.
const SMALLEST_DIFFERENCE: f64 = 1e-5;

/// The stiff forces are linearized exactly. Only their flow is differenced, and that is smooth on the scale
/// of ε.
pub(super) struct Linearized<'a> {
    equation: &'a Equation,
    loads: CarriedLoads<'a>,
    rhs: Vec<f64>,
    /// The forces with the carried tensions, and the rates that they cause.
    forces: Vec<f64>,
    rates: Vec<f64>,
}

impl<'a> Linearized<'a> {
    pub(super) fn new(
        equation: &'a Equation,
        t: f64,
        state: &[f64],
        tensions: &[f64],
    ) -> Result<Self, Fault> {
        let model = &equation.layers.solids.model;
        let loads = model.loads().with_tensions(t, state, tensions);
        let rhs = equation.rhs(t, state)?;
        let true_forces = model.loads().forces(t, state);
        Ok(match loads.forces(&true_forces) {
            Some(forces) => {
                Self { equation, rates: equation.rates_under(t, state, forces.clone())?, loads, rhs, forces }
            }
            None => Self { equation, rates: rhs.clone(), loads, rhs, forces: true_forces },
        })
    }
}

impl Linearization for Linearized<'_> {
    fn rhs(&self) -> &[f64] {
        &self.rhs
    }

    fn derivative(&self, v: &[f64]) -> Result<Vec<f64>, Fault> {
        if max_norm(v) == 0.0 {
            return Ok(v.to_vec());
        }
        let share = self.equation.layers.finest_tolerance().sqrt().max(SMALLEST_DIFFERENCE);
        let factor = share * self.equation.layers.solids.model.kernel().epsilon() / max_norm(v);
        let forces = plus(&self.forces, factor, &self.loads.derivative(v));
        let moved =
            self.equation.rates_under(self.loads.t(), &plus(self.loads.state(), factor, v), forces)?;
        Ok(scaled(factor.recip(), &minus(&moved, &self.rates)))
    }

    fn carried_after(&self, change: &[f64]) -> Vec<f64> {
        self.loads.tensions_after(change)
    }

    /// The blobs' own factors serve.
    fn factor(&self, shift: f64) -> Result<Box<dyn Factors>, Fault> {
        let model = &*self.equation.layers.solids.model;
        let layers = &self.equation.layers;
        let pairs_in_a_product = PRODUCTS_IN_A_SOLVE * layers.cost.product;
        let factors = Stiffness { model, kernel: model.kernel(), loads: &self.loads, pairs_in_a_product }
            .factor(shift)?;
        layers.count_work(pairs_in_a_product * factors.cost());
        Ok(factors)
    }
}
