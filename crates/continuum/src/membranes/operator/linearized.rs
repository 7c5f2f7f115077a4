//! The continuum problem at one state, for Newton's method.

use stokeslet_geometry::typical_spacing;
use stokeslet_integrators::{Factors, Fault, Linearization, Ode};
use stokeslet_model::Stiffness;

use super::Continuum;

/// Blobs of this width, in spacings, relax every wave that the points can hold at about the continuum's rate.
const MATCHING_WIDTH: f64 = 0.25;

pub(super) struct Linearized<'a> {
    pub(super) continuum: &'a Continuum,
    pub(super) t: f64,
    pub(super) x: Vec<f64>,
    pub(super) rhs: Vec<f64>,
}

impl Linearization for Linearized<'_> {
    fn rhs(&self) -> &[f64] {
        &self.rhs
    }

    fn derivative(&self, v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.continuum.derivative(self.t, &self.x, v)
    }

    /// The factors of the model's springs, with narrow blobs.
    fn factor(&self, shift: f64) -> Result<Box<dyn Factors>, Fault> {
        let model = &*self.continuum.model;
        let spacing = typical_spacing(model.layout().vectors(&self.x)).unwrap_or(model.kernel().epsilon());
        let kernel = &model.kernel().with_width(MATCHING_WIDTH * spacing);
        let loads = &model.loads().with_tensions(self.t, &self.x, &model.carried(self.t, &self.x));
        Stiffness { model, kernel, loads, pairs_in_a_product: kernel.work_of_a_sum(model.layout().points) }
            .factor(shift)
    }
}
