//! The second phase: the adjoint goes back over each step, and divides the error among terms, steps
//! and points.

use stokeslet_adjoint::Adjoint;
use stokeslet_geometry::flat::{dot, minus, norm};
use stokeslet_integrators::{Fault, March};

use super::{Findings, Question};
use crate::terms::{Integrands, Ledger};
use crate::{RegularizationIntegrand, StepBudget, Terms};

#[derive(Clone, Debug)]
pub(crate) struct BackwardPhase {
    /// That of the equation which the error is measured against.
    pub(crate) adjoint: Adjoint,
    /// The regularization term needs the solved equation's adjoint. It is here if the other is a reference's.
    pub(crate) solved_adjoint: Option<Adjoint>,
}

impl Question<'_> {
    fn regularization(&self) -> Option<&RegularizationIntegrand> {
        if self.request.split { self.request.regularization.as_ref() } else { None }
    }
}

impl BackwardPhase {
    /// Starts from `z = ψ` at the final state `x`.
    pub(super) fn new(
        question: &Question,
        x: &[f64],
        psi: Vec<f64>,
        findings: &mut Findings,
    ) -> Result<Self, Fault> {
        let end = question.task.ivp.end;
        let budget = &mut findings.budget;
        budget.steps = vec![StepBudget::default(); findings.plans.len()];
        budget.points = Ledger::new(question.task.layout).parts;
        let mut solved_adjoint = None;
        if budget.has_space && question.regularization().is_some() {
            solved_adjoint = Some(Adjoint::new(question.solved_ode(), end, x, psi.clone())?);
        }
        Ok(Self { adjoint: Adjoint::new(question.exact_ode, end, x, psi)?, solved_adjoint })
    }

    /// Goes back over step `n`, and enters its terms in the budget.
    pub(super) fn step(
        &mut self,
        question: &Question,
        march: &mut March,
        n: usize,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let parts = self.weigh(question, march, n, findings)?;
        let ivp = &question.task.ivp;
        let unresolved = ivp.forcing.unresolved_nearby(march.trajectory.step(ivp, n)?, ivp.end);
        let is_frame = findings.is_frame(n);
        let budget = &mut findings.budget;
        let mut terms = Terms::default();
        for (sum, part) in budget.points.iter_mut().zip(parts) {
            *sum += part;
            terms += part;
        }
        let adjoint_norm = norm(self.adjoint.value());
        budget.steps[n] = StepBudget { terms, adjoint_norm, at_stake: unresolved * adjoint_norm };
        if is_frame && question.regularization().is_some() {
            // For now this is what arises after the frame; `conclude` turns it round.
            budget
                .regularization_frames
                .push(budget.points.iter().map(|point| point.regularization).collect());
        }
        Ok(())
    }

    /// Each point's part of each term on step `n`.
    fn weigh(
        &mut self,
        question: &Question,
        march: &mut March,
        n: usize,
        findings: &Findings,
    ) -> Result<Vec<Terms>, Fault> {
        let Question { task, request, exact_ode, .. } = *question;
        let solved_ode = question.solved_ode();
        let x = question.reconstruct(march.trajectory.step(&task.ivp, n)?)?;
        let mut plan = findings.plans[n];
        if request.split {
            // At only q nodes z - πz would vanish, and the residual term with it.
            plan = plan.resolving(x.test_degree());
        }
        let z = self.adjoint.step_back(exact_ode, &request.adjoint_method, &x, plan)?;
        let integrands =
            Integrands { x: &x, plan, slope: &plan.slopes(&x), rhs: &plan.rhs(solved_ode, &x)?, z: &z };

        let mut ledger = Ledger::new(task.layout);
        ledger.time(&integrands);
        if findings.budget.has_space {
            ledger.space(&integrands, &plan.rhs(exact_ode, &x)?);
        }
        if request.split
            && let Some(table) = task.ivp.stepper.explicit_table()
        {
            ledger.split(&integrands, solved_ode, table, request.projection)?;
        }
        if let Some(integrand) = question.regularization() {
            let mut values = Vec::new();
            for (s, _) in plan.quadrature() {
                values.push(task.layout.embed(&integrand(x.time(s), &x.value(s))?, task.ivp.start.len()));
            }
            let solved_z = match &mut self.solved_adjoint {
                Some(adjoint) => adjoint.step_back(solved_ode, &request.adjoint_method, &x, plan)?,
                None => z,
            };
            ledger.regularization(&values, &solved_z);
        }
        Ok(ledger.parts)
    }

    /// Adds up the steps. `x` is the final state.
    pub(super) fn conclude(question: &Question, x: &[f64], findings: &mut Findings) -> Result<(), Fault> {
        let of_the_goal = if findings.budget.has_space {
            // A spatial error is large enough for the goal's curvature to count, and that is known.
            let e = findings.final_error();
            question.error_given(x, e) - dot(&question.final_data(x, e), e)
        } else {
            question.goal_offset(x)
        };
        let budget = &mut findings.budget;
        budget.total = Terms { space: of_the_goal, ..Terms::default() };
        for step in &budget.steps {
            budget.total += step.terms;
        }
        budget.regularization_frames = until_each_frame(&budget.regularization_frames);

        let Terms { residual, explicit, quadrature, time, space, regularization } = budget.total;
        if !(residual + explicit + quadrature + time + space + regularization).is_finite() {
            return Err(Fault("the adjoint grows without bound".into()));
        }
        Ok(())
    }
}

/// What has arisen up to each frame, given what arises after each, from the last but one to the first.
fn until_each_frame(after_each_frame: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let Some(whole) = after_each_frame.last() else { return Vec::new() };
    let mut until: Vec<_> = after_each_frame.iter().rev().map(|after| minus(whole, after)).collect();
    until.push(whole.clone());
    until
}
