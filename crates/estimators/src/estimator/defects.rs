//! The last phase for an implicit method: the adjoint of its own steps divides the error among steps and
//! points.
//!
//! With `J_n` the derivative of step n, the error grows as `e_{n+1} = J_n e_n + d_n`. Step n's share of the
//! goal is `(z_{n+1}, d_n)`, where `z_n = J_nᵀ z_{n+1}`. The shares add up to the total as far as the goal is
//! quadratic and the linear solves are exact. The rest is [`crate::Budget::unassigned`].

use stokeslet_geometry::flat::{dot, minus, plus, scaled};
use stokeslet_integrators::{Fault, March, StepTangent};

use super::{Findings, Halves, Question, neighbour};
use crate::terms::Ledger;

#[derive(Clone, Debug)]
pub(crate) struct DefectPhase {
    /// The adjoint at the end of the next step.
    pub(crate) z: Vec<f64>,
    /// The ratio of the time error to the distance between the run and its half steps.
    pub(crate) factor: f64,
}

impl DefectPhase {
    /// Starts from `z = ψ` at the final state `x`.
    pub(super) fn new(
        question: &Question,
        x: &[f64],
        factor: f64,
        findings: &mut Findings,
        steps: usize,
    ) -> Self {
        let e = findings.final_error();
        // Halfway to the half steps, the gradient gives the goal's change to second order.
        let z = question.final_data(&plus(x, 0.5 / factor, e), e);
        findings.open_the_ledger(question, steps);
        neighbour::begin(question.task, question.request, x, &mut findings.budget);
        Self { z, factor }
    }

    /// Goes back over step `n`, and enters its share in the budget.
    pub(super) fn step(
        &mut self,
        question: &Question,
        march: &mut March,
        halves: &mut Halves,
        n: usize,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let task = question.task;
        let times = [n, n + 1].map(|node| march.trajectory.times()[node]);
        let step = march.trajectory.step(&task.ivp, n)?;
        let after = minus(&halves.at_node(question, times[1])?, &step.end);
        let before = minus(&halves.at_node(question, times[0])?, &step.start);
        let tangent = StepTangent::new(question.solved_ode(), step)?;

        let mut ledger = Ledger::new(task.layout);
        ledger.defect(scaled(self.factor, &minus(&after, &tangent.push_forward(&before)?)), self.z.clone());
        let pulled = tangent.pull_back(&self.z)?;
        if let Some(integrand) = question.regularization() {
            let mut values = Vec::new();
            for ((t, state), weights) in tangent.stages().iter().zip(&pulled.by_rates) {
                values.push(task.layout.embed(&integrand(*t, state, None)?, weights.len()));
            }
            ledger.regularization(&values, &pulled.by_rates);
        }
        neighbour::add_a_step(question.request, &mut findings.budget, |ode| {
            let mut sum = 0.0;
            for ((t, state), weights) in tangent.stages().iter().zip(&pulled.by_rates) {
                sum += dot(weights, &minus(&ode.rhs(*t, state)?, &question.solved_ode().rhs(*t, state)?));
            }
            Ok(sum)
        });
        self.z = pulled.at_the_start;
        findings.enter(question, step, n, ledger.parts, &self.z);
        Ok(())
    }

    /// Adds up the steps' terms. The time error stays that of the half steps, which no adjoint enters.
    pub(super) fn conclude(findings: &mut Findings) -> Result<(), Fault> {
        let total = findings.budget.total.time;
        findings.close_the_ledger(0.0)?;
        findings.budget.total.time = total;
        Ok(())
    }
}
