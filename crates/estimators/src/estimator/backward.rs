//! The second phase: the adjoint goes back over each step, and divides the error among terms, steps
//! and points.

use stokeslet_adjoint::{Adjoint, Samples};
use stokeslet_geometry::flat::{dot, minus};
use stokeslet_integrators::{Fault, March};

use super::{Findings, Question, neighbour};
use crate::Terms;
use crate::terms::{Integrands, Ledger};

#[derive(Clone, Debug)]
pub(crate) struct BackwardPhase {
    /// The adjoint of the equation that the error is measured against.
    pub(crate) adjoint: Adjoint,
    /// The regularization term needs the solved equation's adjoint. It is here if the other is a reference's.
    pub(crate) solved_adjoint: Option<Adjoint>,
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
        findings.open_the_ledger(question, findings.plans.len());
        neighbour::begin(question.task, question.request, x, &mut findings.budget);
        let mut solved_adjoint = None;
        if findings.budget.has_space && question.regularization().is_some() {
            solved_adjoint = Some(Adjoint::new(question.solved_ode(), end, x, psi.clone())?);
        }
        Ok(Self { adjoint: Adjoint::new(&findings.carrier(question), end, x, psi)?, solved_adjoint })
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
        let step = march.trajectory.step(&question.task.ivp, n)?;
        findings.enter(question, step, n, parts, self.adjoint.value());
        Ok(())
    }

    /// Each point's part of each term on step `n`.
    fn weigh(
        &mut self,
        question: &Question,
        march: &mut March,
        n: usize,
        findings: &mut Findings,
    ) -> Result<Vec<Terms>, Fault> {
        let Question { task, request, .. } = *question;
        let exact_ode = &**question.exact_ode;
        let solved_ode = question.solved_ode();
        let x = question.reconstruct(march.trajectory.step(&task.ivp, n)?)?;
        let mut plan = findings.plans[n];
        if request.split {
            // At only q nodes z - πz would vanish, and the residual term with it.
            plan = plan.resolving(x.test_degree());
        }
        let z = self.adjoint.step_back(&findings.carrier(question), &request.adjoint_method, &x, plan)?;
        let samples = Samples::new(plan, findings.plans[n], solved_ode, &x)?;
        let integrands = Integrands { x: &x, plan, slope: &plan.slopes(&x), rhs: &samples.rhs, z: &z };

        let mut ledger = Ledger::new(task.layout);
        ledger.time(&integrands);
        if findings.budget.has_space {
            ledger.space(&integrands, &plan.rhs(exact_ode, &x)?);
        }
        if request.split
            && let Some(table) = task.ivp.stepper.family().explicit_table()
        {
            ledger.split(&integrands, &samples, solved_ode, table, request.projection)?;
        }
        neighbour::add_a_step(request, &mut findings.budget, |ode| {
            let changes = samples.roughly(|s, rhs| Ok(minus(&x.rhs(ode, s)?, rhs)))?;
            Ok(changes.iter().zip(&z).map(|(change, z)| dot(change, z)).sum())
        });
        if let Some(integrand) = question.regularization() {
            let unknowns = task.ivp.start.len();
            let values = samples.roughly(|s, rhs| {
                Ok(task.layout.embed(&integrand(x.time(s), &x.value(s), Some(rhs))?, unknowns))
            })?;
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
        findings.close_the_ledger(of_the_goal)
    }
}
