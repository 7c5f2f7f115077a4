//! The estimate of one trajectory: transport forward, the adjoint backward, then the check.

mod backward;
mod check;
mod transport;

use stokeslet_adjoint::Plan;
use stokeslet_geometry::flat::plus;
use stokeslet_integrators::{Fault, March, Ode, Step};
use stokeslet_nefem::Reconstruction;

use crate::{Budget, BudgetRequest, Doubt, Measure, Phase, Steps, Task};
pub(crate) use backward::BackwardPhase;
pub(crate) use check::CheckPhase;
pub(crate) use transport::TransportPhase;

/// Up to this many unknowns a finer solve is cheap, so every estimate is checked by one.
const ALWAYS_CHECKED: usize = 1000;
/// The check contradicts an estimate that is off by more than this fraction. A reliable estimate is to be
/// within a tenth of the error, and the rest is left for the check's own.
const AGREEMENT: f64 = 0.08;
/// The check takes several steps for each of the run's, and its rounding grows as the root of their
/// number. They are counted as the plan's substeps and this many more.
const EXTRA_CHECK_STEPS: f64 = 3.0;

/// The current phase, with what it carries from one step to the next.
#[derive(Clone, Debug)]
pub(crate) enum PhaseState {
    Transport(TransportPhase),
    Backward(BackwardPhase),
    Check(CheckPhase),
    Done,
}

#[derive(Clone, Debug)]
pub(crate) struct Estimator {
    pub(crate) phase: PhaseState,
    /// The steps that the phase has done.
    pub(crate) done: usize,
    pub(crate) findings: Findings,
}

/// What the phases hand on to each other.
#[derive(Clone, Debug)]
pub(crate) struct Findings {
    /// The nodes at which the error is kept.
    pub(crate) frames: Vec<usize>,
    /// Transport's plan for each step.
    pub(crate) plans: Vec<Plan>,
    pub(crate) budget: Budget,
}

/// The task as one estimate sees it.
struct Question<'a> {
    task: &'a Task,
    request: &'a BudgetRequest,
    /// The equation that the error is measured against, and its measure.
    exact_ode: &'a dyn Ode,
    exact_measure: &'a Measure,
}

impl<'a> Question<'a> {
    fn new(task: &'a Task, request: &'a BudgetRequest, against_reference: bool) -> Self {
        if against_reference && let Some(reference) = request.linearized_reference() {
            Self { task, request, exact_ode: &*reference.ode, exact_measure: &reference.measure }
        } else {
            Self { task, request, exact_ode: &*task.ivp.ode, exact_measure: &request.measure }
        }
    }

    fn solved_ode(&self) -> &'a dyn Ode {
        &*self.task.ivp.ode
    }

    fn reconstruct<'s>(&self, step: &'s Step) -> Result<Reconstruction<'s>, Fault> {
        let stepper = &*self.task.ivp.stepper;
        match (self.request.degree, stepper.explicit_table()) {
            (None, _) => Reconstruction::new(self.solved_ode(), stepper, step),
            (Some(q), Some(table)) => Ok(Reconstruction::of_degree(q, table, step)),
            (Some(_), None) => {
                Err(Fault("only an explicit method has a reconstruction of a given degree".into()))
            }
        }
    }

    fn final_data(&self, x: &[f64], e: &[f64]) -> Vec<f64> {
        self.exact_measure.final_data(self.task, x, e)
    }

    /// The error if the exact state is `x + e`, with no linearization.
    fn error_given(&self, x: &[f64], e: &[f64]) -> f64 {
        self.request.measure.error(self.task, x, self.exact_measure, &plus(x, 1.0, e), e)
    }

    /// The goal's own discretization: what differs even if the state `x` is exact.
    fn goal_offset(&self, x: &[f64]) -> f64 {
        self.error_given(x, &vec![0.0; x.len()])
    }
}

impl Findings {
    fn is_frame(&self, node: usize) -> bool {
        self.frames.binary_search(&node).is_ok()
    }

    /// `e(T)`, once transport is complete.
    fn final_error(&self) -> &[f64] {
        &self.budget.errors[self.budget.errors.len() - 1]
    }
}

impl Estimator {
    pub(crate) fn new(task: &Task, march: &March, against_reference: bool) -> Self {
        let unknowns = task.ivp.start.len();
        let budget =
            Budget { has_space: against_reference, errors: vec![vec![0.0; unknowns]], ..Budget::default() };
        Self {
            phase: PhaseState::Transport(TransportPhase::new(unknowns)),
            done: 0,
            findings: Findings {
                frames: march.trajectory.even_nodes(task.frames),
                plans: Vec::new(),
                budget,
            },
        }
    }

    /// The complete estimate of a run with no steps, which has no time error.
    pub(crate) fn of_an_instant(task: &Task) -> Self {
        let budget = Budget { errors: vec![vec![0.0; task.ivp.start.len()]], ..Budget::default() };
        Self {
            phase: PhaseState::Done,
            done: 0,
            findings: Findings { frames: vec![0], plans: Vec::new(), budget },
        }
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.findings.budget
    }

    pub(crate) fn phase(&self) -> Phase {
        match self.phase {
            PhaseState::Transport(_) => Phase::Transport,
            PhaseState::Backward(_) => Phase::Backward,
            PhaseState::Check(_) | PhaseState::Done => Phase::Check,
        }
    }

    /// Does one step of the current phase. Returns whether the estimate is complete.
    pub(crate) fn advance(
        &mut self,
        task: &Task,
        request: &BudgetRequest,
        march: &mut March,
    ) -> Result<bool, Fault> {
        let question = Question::new(task, request, self.budget().has_space);
        let steps = march.trajectory.steps();
        let findings = &mut self.findings;
        match &mut self.phase {
            PhaseState::Transport(phase) => phase.step(&question, march, self.done, findings)?,
            PhaseState::Backward(phase) => phase.step(&question, march, steps - 1 - self.done, findings)?,
            PhaseState::Check(phase) => phase.step(&question, march, self.done, findings),
            PhaseState::Done => return Ok(true),
        }
        self.done += 1;
        if self.done == steps {
            self.done = 0;
            self.phase = self.next_phase(&question, march.trajectory.last())?;
        }
        Ok(matches!(self.phase, PhaseState::Done))
    }

    /// Concludes the current phase and starts the next. `x` is the final state.
    fn next_phase(&mut self, question: &Question, x: &[f64]) -> Result<PhaseState, Fault> {
        let Question { task, request, .. } = question;
        let findings = &mut self.findings;
        match &self.phase {
            PhaseState::Transport(phase) => {
                let psi = question.final_data(x, findings.final_error());
                phase.conclude(question, x, &psi, findings)?;
                // Transport gives the total. Only the adjoint divides it among terms, steps and equations.
                if request.split || findings.budget.has_space || matches!(task.steps, Steps::Tolerance(_)) {
                    return Ok(PhaseState::Backward(BackwardPhase::new(question, x, psi, findings)?));
                }
            }
            PhaseState::Backward(_) => BackwardPhase::conclude(question, x, findings)?,
            PhaseState::Check(phase) => {
                findings.budget.check = Some(phase.error(question, x));
                return Ok(PhaseState::Done);
            }
            PhaseState::Done => return Ok(PhaseState::Done),
        }
        if request.verify.unwrap_or(findings.budget.suspect || x.len() <= ALWAYS_CHECKED) {
            Ok(PhaseState::Check(CheckPhase { state: task.ivp.start.clone() }))
        } else {
            Ok(PhaseState::Done)
        }
    }

    /// How far the estimate and its check can be apart by rounding alone.
    pub(crate) fn noise(&self) -> f64 {
        let substeps = self.findings.plans.iter().map(|plan| plan.substeps()).max().unwrap_or(1);
        self.budget().rounding * (EXTRA_CHECK_STEPS + substeps as f64).sqrt()
    }

    /// What speaks against the complete estimate.
    pub(crate) fn doubt(&self) -> Option<Doubt> {
        let budget = self.budget();
        if let Some(t) = budget.unresolved_at {
            return Some(Doubt::Unresolved(t));
        }
        let Some(check) = budget.check else { return budget.suspect.then_some(Doubt::Unchecked) };
        let agrees = (check - budget.error()).abs() <= AGREEMENT * check.abs() + self.noise();
        if agrees { None } else { Some(Doubt::Contradicted(check)) }
    }
}
