//! The model at one state, for Newton's method.

use stokeslet_integrators::{Factors, Fault, Linearization, LinearizationWithAdjoint};

use super::{Loaded, Model};
use crate::{CarriedLoads, Stiffness};

pub(crate) struct Linearized<'a> {
    model: &'a Model,
    loads: CarriedLoads<'a>,
    /// The forces with the carried tensions, and the reactions to those.
    loaded: Loaded<'a>,
    rhs: Vec<f64>,
}

impl<'a> Linearized<'a> {
    pub(crate) fn new(model: &'a Model, t: f64, state: &[f64], tensions: &[f64]) -> Result<Self, Fault> {
        let true_forces = model.loads().forces(t, state);
        let loaded = model.loaded_by(t, state, true_forces.clone())?;
        Self::under(model, t, state, tensions, &true_forces, loaded)
    }

    /// The model at a state that is `loaded` by these `true_forces`.
    pub(super) fn under(
        model: &'a Model,
        t: f64,
        state: &[f64],
        tensions: &[f64],
        true_forces: &[f64],
        mut loaded: Loaded<'a>,
    ) -> Result<Self, Fault> {
        let loads = model.loads().with_tensions(t, state, tensions);
        let rhs = model.rates(t, state, &loaded);
        if let Some(forces) = loads.forces(true_forces) {
            loaded = model.reloaded(t, state, &loaded, forces)?;
        }
        Ok(Self { model, loads, loaded, rhs })
    }
}

impl Linearization for Linearized<'_> {
    fn rhs(&self) -> &[f64] {
        &self.rhs
    }

    fn derivative(&self, v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.model.push_forward(self.loads.t(), self.loads.state(), &self.loaded, v, self.loads.derivative(v))
    }

    fn carried_after(&self, change: &[f64]) -> Vec<f64> {
        self.loads.tensions_after(change)
    }

    fn factor(&self, shift: f64) -> Result<Box<dyn Factors>, Fault> {
        let kernel = self.model.kernel();
        let pairs = kernel.work_of_a_sum(self.model.layout().points);
        Stiffness { model: self.model, kernel, loads: &self.loads, pairs_in_a_product: pairs }.factor(shift)
    }
}

/// The model at one state with its true tensions, where the loads' own adjoint is the transpose.
pub(crate) struct Jacobian<'a>(Linearized<'a>);

impl<'a> Jacobian<'a> {
    pub(crate) fn new(model: &'a Model, t: f64, state: &[f64]) -> Result<Self, Fault> {
        Linearized::new(model, t, state, &model.loads().tensions(t, state)).map(Self)
    }
}

impl Linearization for Jacobian<'_> {
    fn rhs(&self) -> &[f64] {
        self.0.rhs()
    }

    fn derivative(&self, v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.0.derivative(v)
    }

    fn factor(&self, shift: f64) -> Result<Box<dyn Factors>, Fault> {
        self.0.factor(shift)
    }
}

impl LinearizationWithAdjoint for Jacobian<'_> {
    fn adjoint(&self, w: &[f64]) -> Result<Vec<f64>, Fault> {
        let Linearized { model, loads, loaded, .. } = &self.0;
        Ok(model.pull_back(loads.t(), loads.state(), loaded, w, None)?.by_state)
    }
}
