//! The first phase: the error is carried forward over each step, which gives its total.

use stokeslet_adjoint::{Plan, Sampled, Transport};
use stokeslet_geometry::flat::{dot, norm};
use stokeslet_integrators::{FEW_UNKNOWNS, Fault, March, Spectrum, Stepper, Tableau};
use stokeslet_nefem::Reconstruction;

use super::{Findings, Question};
use crate::OtherError;
use crate::screen::Screen;
use crate::terms::differences;

/// The share of the reference's spectral radius that the substeps resolve. Its stiff modes hold little of
/// the error, so they must be stable but need less accuracy.
const RESOLVED_SHARE_OF_REFERENCE: f64 = 0.7;

/// A method of lower order may carry the error if it is off by no more than this share over the whole run,
/// even in the fastest mode and if that never decays.
const MOST_DRIFT: f64 = 0.01;
/// The kicks of one step are off by a share of about the square of its coarseness, so that must stay below
/// this.
const COARSEST_FOR_LOW_ORDER: f64 = 0.3;

#[derive(Clone, Debug)]
pub(crate) struct TransportPhase {
    pub(crate) error: Transport,
    pub(crate) screen: Screen,
    /// The rate that the substeps resolve for the reference's sake.
    pub(crate) reference_radius: f64,
}

impl TransportPhase {
    pub(super) fn new(unknowns: usize) -> Self {
        Self { error: Transport::new(unknowns), screen: Screen::default(), reference_radius: 0.0 }
    }

    /// Carries the error over step `n`.
    pub(super) fn step(
        &mut self,
        question: &Question,
        march: &mut March,
        n: usize,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let ivp = &question.task.ivp;
        let exact = &**question.exact_ode;
        let has_space = findings.budget.has_space;
        let samples = march.samples_around(n);
        let solved_radius = samples.iter().map(|sample| sample.radius).fold(0.0, f64::max);
        let sampled_here = samples.iter().any(|sample| sample.node == n);
        let is_last = n + 1 == march.trajectory.steps();
        let step = march.trajectory.step(ivp, n)?;
        // The powers of two add samples early on, when a shape changes fastest.
        if has_space && (sampled_here || n.is_power_of_two()) {
            let spectrum = Spectrum::estimate(exact, step.t, &step.start, f64::INFINITY)?;
            self.reference_radius = RESOLVED_SHARE_OF_REFERENCE * spectrum.radius();
        }

        let x = question.reconstruct(step)?;
        let radius = solved_radius.max(self.reference_radius);
        let sampled = Plan::sample(question.solved_ode(), &ivp.forcing, &x, ivp.stepper.order(), radius)?;
        let plan = sampled.plan;
        let residuals = if has_space {
            residuals(&x, plan, &plan.rhs(exact, &x)?)
        } else {
            residuals(&x, plan, &sampled.rhs)
        };
        // The error of a method above RK4's order is what remains of far larger kicks, and needs every digit
        // of them.
        let cheaper = if has_space || ivp.stepper.order() > Tableau::rk4().order() {
            None
        } else {
            cheaper_method(&sampled, step.start.len(), ivp.end / step.h)
        };
        let method = cheaper.as_ref().unwrap_or(&question.request.adjoint_method);
        let carrier = findings.carrier(question);
        self.error.step(&carrier, method, &x, plan, &residuals)?;
        let e = self.error.rough_error();
        if !norm(e).is_finite() {
            return Err(Fault(format!("the error grows without bound by t = {:.3e}", x.time(1.0))));
        }

        self.screen.record(step.h, &sampled, &residuals, e);
        if sampled_here || is_last {
            self.screen.probe(exact, &x, e, &residuals[0], ivp.scale)?;
        }
        if findings.is_frame(n + 1) {
            findings.budget.errors.push(self.error.error(&carrier, x.time(1.0), &step.end)?);
        }
        findings.plans.push(plan);
        Ok(())
    }

    /// Enters the total `(e, ψ)` in the budget, and whether it needs a check. `x` is the final state.
    pub(super) fn conclude(
        &self,
        question: &Question,
        x: &[f64],
        psi: &[f64],
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let Question { task, request, .. } = question;
        let e = findings.final_error();
        let linearized = dot(psi, e);
        let corrected = question.error_given(x, e);
        if !(linearized + corrected).is_finite() {
            return Err(Fault("the goal or its gradient is not finite at the final state".into()));
        }
        let rounding = question.rounding(x, psi, findings.plans.len());
        // A degree that the user chose may be too low for the method.
        let is_all_suspect = request.degree.is_some() || task.ivp.forcing.has_unknown_kinks;
        let suspect = is_all_suspect
            || self.screen.suspects(e, psi, linearized + question.goal_offset(x), corrected, rounding);
        let mut others = Vec::new();
        for other in question.of_others() {
            let psi = other.final_data(x, e);
            let error = other.error_given(x, e);
            let rounding = other.rounding(x, &psi, findings.plans.len());
            let suspect = is_all_suspect
                || self.screen.suspects(e, &psi, dot(&psi, e) + other.goal_offset(x), error, rounding);
            others.push(OtherError { error, suspect, rounding, ..OtherError::default() });
        }
        let budget = &mut findings.budget;
        budget.others = others;
        budget.total.time = linearized;
        budget.suspect = suspect;
        budget.rounding = rounding;
        Ok(())
    }
}

/// A method with fewer stages that is good enough for a large system, in a run of this many `steps` like the
/// `sampled` one.
fn cheaper_method(sampled: &Sampled, unknowns: usize, steps: f64) -> Option<Tableau> {
    let z = sampled.coarseness;
    if unknowns <= FEW_UNKNOWNS
        || sampled.is_rough
        || sampled.plan.substeps() > 1
        || z > COARSEST_FOR_LOW_ORDER
    {
        return None;
    }
    // Each leaves out the next term of the exponential series.
    if z <= COARSEST_FOR_LOW_ORDER / 3.0 && steps * z.powi(3) / 6.0 <= MOST_DRIFT {
        Some(Tableau::heun())
    } else {
        (steps * z.powi(4) / 24.0 <= MOST_DRIFT).then(Tableau::rk3)
    }
}

/// The paper's residual, `R = dX/dt - F(t, X)`, given `F` at the nodes of `plan`.
fn residuals(x: &Reconstruction, plan: Plan, rhs: &[Vec<f64>]) -> Vec<Vec<f64>> {
    differences(&plan.slopes(x), rhs)
}
