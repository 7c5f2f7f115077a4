//! Cheap signs, gathered during transport, that an estimate may be off. They decide whether a large
//! run pays for a finer solve, so they err towards suspicion.

use stokeslet_adjoint::Sampled;
use stokeslet_geometry::flat::{add_scaled, max_norm, norm, plus};
use stokeslet_integrators::{Fault, Ode};
use stokeslet_nefem::Reconstruction;

/// The relative uncertainty that counts as cause for a check. The check allows five times as much.
const SUSPECT_FROM: f64 = 0.02;
/// Between the nodes the error is about the residual times this share of the step, since the residual
/// changes sign within it.
const BETWEEN_NODES: f64 = 0.25;

/// The share of the solution's size over which a second difference is taken: the fourth root of
/// rounding, which balances that against truncation.
const PROBE: f64 = 1e-4;
/// The relative error of the adjoint and the quadrature at a coarseness of 1. It is fitted, and taken to
/// go with the square.
const ERROR_AT_UNIT_COARSENESS: f64 = 1e-3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Screen {
    /// The largest `|F''(v, v)| / 2` met for a unit `v` along the error.
    pub(crate) curvature: f64,
    /// `∫ |e|² dt`, with the error between the nodes.
    pub(crate) squares: f64,
    /// `∫ |e|² dt`, with each part divided by the largest `|e|` until then.
    pub(crate) relative_squares: f64,
    /// The largest `|e|` so far.
    pub(crate) peak: f64,
    /// The largest [`Sampled::coarseness`] so far.
    pub(crate) coarseness: f64,
    /// Whether the residual of some step was rough.
    pub(crate) rough: bool,
}

impl Screen {
    /// Takes note of a step after which the error is `e`.
    pub(crate) fn record(&mut self, h: f64, sampled: &Sampled, residuals: &[Vec<f64>], e: &[f64]) {
        let largest_residual = residuals.iter().map(|residual| norm(residual)).fold(0.0, f64::max);
        let square = h * (norm(e) + BETWEEN_NODES * h * largest_residual).powi(2);
        self.peak = self.peak.max(norm(e));
        self.squares += square;
        self.relative_squares += square / self.peak.max(f64::MIN_POSITIVE);
        self.coarseness = self.coarseness.max(sampled.coarseness);
        self.rough |= sampled.is_rough;
    }

    /// Measures the curvature of `F` along the error, by a second difference at the step's end.
    pub(crate) fn probe(
        &mut self,
        ode: &dyn Ode,
        x: &Reconstruction,
        e: &[f64],
        residual: &[f64],
        scale: f64,
    ) -> Result<(), Fault> {
        let step = x.step();
        let v = plus(e, BETWEEN_NODES * step.h, residual);
        if max_norm(&v) > 0.0 {
            let t = x.time(1.0);
            let factor = PROBE * scale / max_norm(&v);
            let mut second_difference = ode.rhs(t, &plus(&step.end, factor, &v))?;
            add_scaled(&mut second_difference, -2.0, &ode.rhs(t, &step.end)?);
            add_scaled(&mut second_difference, 1.0, &ode.rhs(t, &plus(&step.end, -factor, &v))?);
            self.curvature = self.curvature.max(norm(&second_difference) / 2.0 / (factor * norm(&v)).powi(2));
        }
        Ok(())
    }

    /// Whether `error = (e, ψ)` deserves a check. Cancellation in that product magnifies what the
    /// linearization and the quadrature leave out. `corrected` is the error with the goal taken at `X + e`.
    /// An uncertainty within `rounding` is none that a check could remove.
    pub(crate) fn suspects(&self, e: &[f64], psi: &[f64], error: f64, corrected: f64, rounding: f64) -> bool {
        let from_linearization = self.curvature * self.relative_squares.max(self.squares / norm(e));
        let from_quadrature = ERROR_AT_UNIT_COARSENESS * self.coarseness.powi(2);
        let uncertainty = (from_linearization + from_quadrature) * size_without_cancellation(e, psi)
            + (corrected - error).abs();
        self.rough || uncertainty > SUSPECT_FROM * error.abs() + rounding
    }
}

/// What a relative change of the error `e` is a share of in `(e, ψ)`. It lies where the error does, or else is spread over all
/// unknowns.
pub(crate) fn size_without_cancellation(e: &[f64], psi: &[f64]) -> f64 {
    let aligned: f64 = e.iter().zip(psi).map(|(e, psi)| (e * psi).abs()).sum();
    let spread = norm(e) * norm(psi) / (e.len() as f64).sqrt();
    aligned.max(spread)
}
