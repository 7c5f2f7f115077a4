//! The model as the crates that know no physics see it.

use stokeslet_geometry::flat::scaled;
use stokeslet_integrators::{Fault, Linearization, LinearizationWithAdjoint, Ode, OdeWithAdjoint, Product};
use stokeslet_kernels::ERROR_IN_SINGLE_PRECISION;

use super::Model;
use super::linearized::{Jacobian, Linearized};

impl Ode for Model {
    fn rhs(&self, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        let is_the_start = t == 0.0 && state == self.start();
        if is_the_start && let Some(rates) = self.rates_at_the_start.get() {
            return Ok(rates.clone());
        }
        let rates = self.rates(t, state, &self.loaded(t, state)?);
        if is_the_start {
            self.rates_at_the_start.get_or_init(|| rates.clone());
        }
        Ok(rates)
    }

    fn derivative(&self, t: f64, state: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.push_forward(t, state, &self.loaded(t, state)?, v, self.loads.derivative(t, state, v))
    }

    fn quick_derivative(&self, t: f64, state: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.push_forward(t, state, &self.loaded(t, state)?.quick(), v, self.loads.derivative(t, state, v))
    }

    fn error_of_quick_products(&self) -> f64 {
        let pays = match &self.constraints {
            Some(constraints) => constraints.always_iterate(),
            None => self.kernel.single_precision_pays(self.layout().points),
        };
        if pays { ERROR_IN_SINGLE_PRECISION } else { 0.0 }
    }

    fn rough_jacobian<'a>(&'a self, t: f64, state: &'a [f64]) -> Option<Product<'a>> {
        let layout = self.layout();
        // A solve for reactions would magnify a rough sum's error.
        let kernel = self.kernel.summed_roughly(layout.points).filter(|_| self.constraints.is_none())?;
        if !self.rods.is_empty() {
            // The directors' rates follow from the points', which would take an exact sum.
            return None;
        }
        let loads = self.loads.forces(t, state);
        Some(self.jacobian_with(t, state, move |dx, df| {
            let mut du = vec![0.0; dx.len()];
            kernel.derivative(layout.coordinates(state), layout.coordinates(&loads), dx, df, &mut du);
            du
        }))
    }

    fn local_jacobian<'a>(&'a self, t: f64, state: &'a [f64]) -> Option<Product<'a>> {
        Some(self.jacobian_with(t, state, |_, df| {
            let d = self.layout().dimension;
            let of_a_point = |(point, df)| scaled(self.kernel.typical_mobility_of(point), df);
            df.chunks(d).enumerate().flat_map(of_a_point).collect()
        }))
    }

    fn carried(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.loads.tensions(t, state)
    }

    fn linearized(
        &self,
        t: f64,
        state: &[f64],
        tensions: &[f64],
    ) -> Result<Box<dyn Linearization + '_>, Fault> {
        Ok(Box::new(Linearized::new(self, t, state, tensions)?))
    }

    fn admits(&self, state: &[f64]) -> Result<(), Fault> {
        self.check_the_boundary(state)?;
        self.loads.flaw(state).map_or(Ok(()), |flaw| Err(Fault(flaw)))
    }

    fn noise(&self) -> f64 {
        self.noise_of_the_solver().max(self.kernel.noise())
    }
}

impl OdeWithAdjoint for Model {
    /// The paper's adjoint operator `(DS_ε[x])*(φ)`.
    fn adjoint(&self, t: f64, state: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(self.pull_back(t, state, &self.loaded(t, state)?, w, None)?.by_state)
    }

    fn quick_adjoint(&self, t: f64, state: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(self.pull_back(t, state, &self.loaded(t, state)?.quick(), w, None)?.by_state)
    }

    fn jacobian(&self, t: f64, state: &[f64]) -> Result<Box<dyn LinearizationWithAdjoint + '_>, Fault> {
        Ok(Box::new(Jacobian::new(self, t, state)?))
    }
}
