//! Cheap signs, gathered during transport, that an estimate may be off. They decide whether a large
//! run pays for a finer solve, so they err towards suspicion.

use serde::{Deserialize, Serialize};
use stokeslet_adjoint::Sampled;
use stokeslet_integrators::vector::{add_scaled, max_norm, norm, plus};
use stokeslet_integrators::{Fault, Ode};
use stokeslet_nefem::Reconstruction;

/// The relative uncertainty that counts as cause for a check.
const SUSPECT_FROM: f64 = 0.02;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Screen {
    /// The largest `|F''(v, v)| / 2` met for a unit `v` along the error.
    curvature: f64,
    /// `∫ |e|² dt`, with the error between the nodes; and the same over the largest `|e|` until then.
    squares: f64,
    relative_squares: f64,
    peak: f64,
    reach: f64,
    rough: bool,
}

impl Screen {
    /// Takes note of a step after which the error is `e`.
    pub(crate) fn record(&mut self, h: f64, sampled: &Sampled, residuals: &[Vec<f64>], e: &[f64]) {
        let between = h / 4.0 * residuals.iter().map(|r| norm(r)).fold(0.0, f64::max);
        let square = h * (norm(e) + between).powi(2);
        self.peak = self.peak.max(norm(e));
        self.squares += square;
        self.relative_squares += square / self.peak.max(f64::MIN_POSITIVE);
        self.reach = self.reach.max(sampled.reach);
        self.rough |= sampled.plan.panels() > 2;
    }

    /// Measures the curvature of `F` along the error, by a second difference at the step's end.
    pub(crate) fn probe(
        &mut self,
        ode: &dyn Ode,
        x: &Reconstruction,
        [e, residual]: [&[f64]; 2],
        scale: f64,
    ) -> Result<(), Fault> {
        let step = x.step();
        let v = plus(e, step.h / 4.0, residual);
        if max_norm(&v) > 0.0 {
            let (t, size) = (x.time(1.0), 1e-4 * scale / max_norm(&v));
            let mut second = plus(&ode.rhs(t, &plus(&step.end, size, &v))?, -2.0, &ode.rhs(t, &step.end)?);
            add_scaled(&mut second, 1.0, &ode.rhs(t, &plus(&step.end, -size, &v))?);
            self.curvature = self.curvature.max(norm(&second) / 2.0 / (size * norm(&v)).powi(2));
        }
        Ok(())
    }

    /// Whether `error = (e, ψ)` deserves a check. Cancellation in that product magnifies what the
    /// linearization and the quadrature leave out. `corrected` is the error with the goal taken at `X + e`.
    pub(crate) fn suspects(&self, e: &[f64], psi: &[f64], error: f64, corrected: f64) -> bool {
        let nonlinear = self.curvature * self.relative_squares.max(self.squares / norm(e));
        // What is left out lies where the error does, or else is spread over all unknowns.
        let aligned: f64 = e.iter().zip(psi).map(|(e, psi)| (e * psi).abs()).sum();
        let exposure = aligned.max(norm(e) * norm(psi) / (e.len() as f64).sqrt());
        let uncertainty = (nonlinear + 1e-3 * self.reach.powi(2)) * exposure + (corrected - error).abs();
        self.rough || uncertainty > SUSPECT_FROM * error.abs()
    }
}
