//! The velocity of the continuum problem, with its derivative and adjoint.
//!
//! The singular single layer is the tuned singular sum plus each membrane's near field. Its error falls
//! faster than any power of N. A wall's images are smooth, and need nothing more.

mod linearized;

use std::f64::consts::PI;
use std::sync::Arc;

use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::{Vector, flatten};
use stokeslet_integrators::{Fault, Linearization, Ode, OdeWithAdjoint};
use stokeslet_kernels::Stokeslets;
use stokeslet_model::Model;

use crate::truth::{Loaded, Membrane};
use linearized::Linearized;

/// `F*`: the velocity of the continuum problem at the points.
#[derive(Clone)]
pub struct Continuum {
    pub(crate) singular: Stokeslets,
    pub(crate) model: Arc<Model>,
    pub(crate) membranes: Vec<Membrane>,
}

impl Continuum {
    /// The limit of `model`, whose state must be exactly the points of the `membranes`, in order.
    pub fn new(model: &Arc<Model>, membranes: Vec<Membrane>) -> Self {
        Self {
            singular: model.kernel().singular().with_the_finest_greens_function(),
            model: model.clone(),
            membranes,
        }
    }

    /// The elastic energy of the smooth membranes.
    pub(super) fn energy(&self, x: &[f64]) -> f64 {
        self.membranes.iter().map(|membrane| membrane.energy(&membrane.slopes(x))).sum()
    }

    /// The point forces of the smooth membranes, which are minus the gradient of their energy.
    pub(super) fn forces(&self, x: &[f64]) -> Vec<f64> {
        all_forces(&self.loaded(x))
    }

    /// The change of [`Self::forces`] when the points move by `v`. It is its own transpose.
    pub(super) fn force_changes(&self, x: &[f64], v: &[f64]) -> Vec<f64> {
        let mut changes = vec![0.0; x.len()];
        for membrane in &self.membranes {
            let stresses = membrane.stress_change(&membrane.slopes(x), &membrane.slopes(v));
            membrane.add_part(&mut changes, 1.0, &membrane.spectral.differentiate(stresses));
        }
        changes
    }

    /// The factor that the near field leaves out.
    fn mobility(&self) -> f64 {
        1.0 / (4.0 * PI * self.singular.viscosity())
    }

    fn loaded(&self, x: &[f64]) -> Vec<Loaded> {
        self.membranes.iter().map(|membrane| membrane.loaded(x)).collect()
    }
}

fn all_forces(loaded: &[Loaded]) -> Vec<f64> {
    let mut forces = Vec::new();
    for membrane in loaded {
        forces.append(&mut flatten(membrane.forces.iter().copied(), 2));
    }
    forces
}

/// The change of the diagonal limit `(a·g) a/|a|² - ln|a| g` when the tangent changes by `da`.
fn diagonal_derivative(a: Vector, g: Vector, da: Vector) -> Vector {
    let along = a.dot(g);
    let stretch = a.dot(da) / a.length_squared();
    (da * along + a * (da.dot(g) - 2.0 * along * stretch)) / a.length_squared() - g * stretch
}

/// The transpose of [`diagonal_derivative`], applied to `w`, times `|a|²`.
fn diagonal_adjoint(a: Vector, g: Vector, w: Vector) -> Vector {
    let w_a = w.dot(a);
    let g_a = g.dot(a);
    w * g_a + g * w_a - a * (w.dot(g) + 2.0 * w_a * g_a / a.length_squared())
}

impl Ode for Continuum {
    fn rhs(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Fault> {
        let loaded = self.loaded(x);
        let mut u = vec![0.0; x.len()];
        self.singular.velocity(x, &all_forces(&loaded), &mut u);
        for (membrane, Loaded { tangents, forces }) in self.membranes.iter().zip(&loaded) {
            membrane.add_part(&mut u, self.mobility(), &membrane.near_field(tangents, forces));
        }
        self.model.background().add(t, x, &mut u);
        Ok(u)
    }

    fn derivative(&self, t: f64, x: &[f64], v: &[f64]) -> Result<Vec<f64>, Fault> {
        let loaded = self.loaded(x);
        let mut force_changes = vec![0.0; x.len()];
        let mut near_changes = vec![0.0; x.len()];
        for (membrane, Loaded { tangents, forces }) in self.membranes.iter().zip(&loaded) {
            let da = membrane.slopes(v);
            let dg = membrane.spectral.differentiate(membrane.stress_change(tangents, &da));
            let mut near = membrane.near_field(tangents, &dg);
            for (i, &a) in tangents.iter().enumerate() {
                near[i] += diagonal_derivative(a, forces[i], da[i]);
            }
            membrane.add_part(&mut force_changes, 1.0, &dg);
            membrane.add_part(&mut near_changes, 1.0, &near);
        }
        let mut du = vec![0.0; x.len()];
        self.singular.derivative(x, &all_forces(&loaded), v, &force_changes, &mut du);
        add_scaled(&mut du, self.mobility(), &near_changes);
        self.model.background().add_derivative(t, x, v, &mut du);
        Ok(du)
    }

    fn linearized(&self, t: f64, x: &[f64], _: &[f64]) -> Result<Box<dyn Linearization + '_>, Fault> {
        Ok(Box::new(Linearized { continuum: self, t, x: x.to_vec(), rhs: self.rhs(t, x)? }))
    }
}

impl OdeWithAdjoint for Continuum {
    fn adjoint(&self, t: f64, x: &[f64], w: &[f64]) -> Result<Vec<f64>, Fault> {
        let loaded = self.loaded(x);
        let mut by_forces = vec![0.0; x.len()];
        let mut by_x = vec![0.0; x.len()];
        self.singular.adjoint(x, &all_forces(&loaded), w, &mut by_forces, &mut by_x);
        for (membrane, Loaded { tangents, forces }) in self.membranes.iter().zip(&loaded) {
            let w: Vec<_> = membrane.part(w).iter().collect();
            membrane.add_part(&mut by_forces, self.mobility(), &membrane.near_field(tangents, &w));
            // Minus the gradient in the tangents, as is each transposed d/dθ.
            let mut by_tangents = membrane.stress_change(tangents, &membrane.slopes(&by_forces));
            for (i, &a) in tangents.iter().enumerate() {
                by_tangents[i] -=
                    diagonal_adjoint(a, forces[i], w[i]) * (self.mobility() / a.length_squared());
            }
            membrane.add_part(&mut by_x, 1.0, &membrane.spectral.differentiate(by_tangents));
        }
        self.model.background().add_adjoint(t, x, w, &mut by_x);
        Ok(by_x)
    }
}
