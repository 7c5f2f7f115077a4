//! The paper's adjoint problem, `-dz/dt = Aᵀ z` with `z(T) = ψ`.

use stokeslet_geometry::flat::add_scaled;
use stokeslet_integrators::{Fault, OdeWithAdjoint, Tableau};
use stokeslet_nefem::Reconstruction;

use crate::Plan;

/// The adjoint `z` at a node.
#[derive(Clone, Debug)]
pub struct Adjoint {
    pub(crate) z: Vec<f64>,
    /// `Aᵀ z`: the slope of z as time runs backward.
    pub(crate) backward_slope: Vec<f64>,
}

impl Adjoint {
    /// `z = ψ` at the final time `t` and state `x`.
    pub fn new(ode: &dyn OdeWithAdjoint, t: f64, x: &[f64], psi: Vec<f64>) -> Result<Self, Fault> {
        Ok(Self { backward_slope: ode.adjoint(t, x, &psi)?, z: psi })
    }

    /// `z`.
    pub fn value(&self) -> &[f64] {
        &self.z
    }

    /// Solves the adjoint problem back over the step `x`. Returns a vector `Z_j` for each node of `plan`,
    /// such that `∫ (g, z) dt = Σ_j (g(s_j), Z_j)` for any smooth `g`.
    pub fn step_back(
        &mut self,
        ode: &dyn OdeWithAdjoint,
        method: &Tableau,
        x: &Reconstruction,
        plan: Plan,
    ) -> Result<Vec<Vec<f64>>, Fault> {
        let h = x.step().h;
        let slope = |s: f64, z: &[f64]| ode.adjoint(x.time(s), &x.value(s), z);
        let mut weighted: Vec<_> = plan.quadrature().map(|_| vec![0.0; self.z.len()]).collect();
        for index in (0..plan.substeps()).rev() {
            let substep = plan.substep(index, h);
            let share = substep.to - substep.from;
            let first = self.backward_slope.clone();
            let (z, _) =
                method.advance(&self.z, first, share * h, |c, z| slope(substep.to - c * share, z))?;
            let earlier = Self { backward_slope: slope(substep.from, &z)?, z };
            for (sum, weights) in weighted[substep.nodes].iter_mut().zip(substep.weights) {
                add_scaled(sum, weights.value_at_start, &earlier.z);
                add_scaled(sum, -weights.slope_at_start, &earlier.backward_slope);
                add_scaled(sum, weights.value_at_end, &self.z);
                add_scaled(sum, -weights.slope_at_end, &self.backward_slope);
            }
            *self = earlier;
        }
        if x.starts_on_a_kink() {
            self.backward_slope = ode.adjoint(x.step().t, &x.step().start, &self.z)?;
        }
        Ok(weighted)
    }
}
