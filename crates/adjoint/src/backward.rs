//! The backward solve `-dz/dt = Aᵀ z`.

use serde::{Deserialize, Serialize};
use stokeslet_integrators::vector::add_scaled;
use stokeslet_integrators::{Fault, Ode, Tableau};
use stokeslet_nefem::Reconstruction;

use crate::Plan;

/// The dual solution `z` at a node.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dual {
    z: Vec<f64>,
    /// `Aᵀ z`.
    pull: Vec<f64>,
}

impl Dual {
    /// `z = ψ` at the final time `t` and state `x`.
    pub fn new(ode: &dyn Ode, t: f64, x: &[f64], psi: Vec<f64>) -> Result<Self, Fault> {
        Ok(Self { pull: ode.adjoint(t, x, &psi)?, z: psi })
    }

    /// `z`.
    pub fn value(&self) -> &[f64] {
        &self.z
    }

    /// Goes back over the step `x`. Returns a vector `Z_j` for each node of `plan`, such that
    /// `∫ (g, z) dt = Σ_j (g(s_j), Z_j)` for any smooth `g`.
    pub fn step_back(
        &mut self,
        ode: &dyn Ode,
        method: &Tableau,
        x: &Reconstruction,
        plan: Plan,
    ) -> Result<Vec<Vec<f64>>, Fault> {
        let h = x.step().h;
        let pull = |s: f64, z: &[f64]| ode.adjoint(x.time(s), &x.value(s), z);
        let mut weights: Vec<_> = plan.quadrature().map(|_| vec![0.0; self.z.len()]).collect();
        for part in (0..plan.substeps()).rev().map(|index| plan.substep(index, h)) {
            let size = part.to - part.from;
            let (z, _) =
                method.advance(&self.z, self.pull.clone(), size * h, |c, z| pull(part.to - c * size, z))?;
            let earlier = Self { pull: pull(part.from, &z)?, z };
            for (sum, [a, da, b, db]) in weights[part.first_node..].iter_mut().zip(part.weights) {
                for (factor, vector) in
                    [(a, &earlier.z), (-da, &earlier.pull), (b, &self.z), (-db, &self.pull)]
                {
                    add_scaled(sum, factor, vector);
                }
            }
            *self = earlier;
        }
        Ok(weights)
    }
}
