//! The estimate of one trajectory. For an explicit method: transport forward, the adjoint backward, then the
//! check. For an implicit one: half steps, the check, then the defects backward.

mod backward;
mod check;
mod defects;
mod findings;
mod halves;
mod neighbour;
mod question;
mod quick;
mod transport;

use stokeslet_integrators::{FEW_UNKNOWNS, Fault, March};

use crate::{Budget, BudgetRequest, Doubt, OtherError, Phase, Task};
pub(crate) use backward::BackwardPhase;
pub(crate) use check::CheckPhase;
pub(crate) use defects::DefectPhase;
pub(crate) use findings::Findings;
pub(crate) use halves::Halves;
use question::Question;
pub(crate) use transport::TransportPhase;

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
    Halves(Halves),
    CheckOfHalves(CheckPhase, Halves),
    Defects(DefectPhase, Halves),
    Done,
}

#[derive(Clone, Debug)]
pub(crate) struct Estimator {
    pub(crate) phase: PhaseState,
    /// The steps that the phase has done.
    pub(crate) done: usize,
    pub(crate) findings: Findings,
}

impl Estimator {
    pub(crate) fn new(task: &Task, request: &BudgetRequest, march: &March, against_reference: bool) -> Self {
        let unknowns = task.ivp.start.len();
        let budget =
            Budget { has_space: against_reference, errors: vec![vec![0.0; unknowns]], ..Budget::default() };
        let question = Question::new(task, request, against_reference);
        let phase = if task.ivp.stepper.family().is_radau() {
            PhaseState::Halves(Halves::new(&question, march))
        } else {
            PhaseState::Transport(TransportPhase::new(unknowns))
        };
        Self {
            phase,
            done: 0,
            findings: Findings {
                frames: march.trajectory.even_nodes(task.frames),
                plans: Vec::new(),
                budget,
                is_quick: question.may_be_quick(),
            },
        }
    }

    /// Follows a complete estimate of the time error by one against the linearized reference.
    pub(crate) fn against_the_reference(self, task: &Task, request: &BudgetRequest, march: &March) -> Self {
        let mut next = Self::new(task, request, march, true);
        if task.ivp.stepper.family().is_radau() {
            // Half steps of the reference give the whole error alone, so its time part is kept.
            next.findings.budget =
                Budget { has_space: true, check: None, missed_by_the_check: 0.0, ..self.findings.budget };
        }
        next
    }

    /// The complete estimate of a run with no steps, which has no time error.
    pub(crate) fn of_an_instant(task: &Task, request: &BudgetRequest) -> Self {
        let mut budget = Budget { errors: vec![vec![0.0; task.ivp.start.len()]], ..Budget::default() };
        if let (Some(neighbour), Some(goal)) = (&request.neighbour, request.measure.goal()) {
            let change = neighbour.goal.value(0.0, &neighbour.start) - goal.value(0.0, &task.ivp.start);
            budget.of_the_neighbour = Some(neighbour.magnification * change);
        }
        Self {
            phase: PhaseState::Done,
            done: 0,
            findings: Findings { frames: vec![0], plans: Vec::new(), budget, is_quick: false },
        }
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.findings.budget
    }

    pub(crate) fn phase(&self) -> Phase {
        match self.phase {
            PhaseState::Transport(_) | PhaseState::Halves(_) => Phase::Transport,
            PhaseState::Backward(_) | PhaseState::Defects(..) => Phase::Backward,
            PhaseState::Check(_) | PhaseState::CheckOfHalves(..) | PhaseState::Done => Phase::Check,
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
            PhaseState::Check(phase) => phase.step(&question, march, None, self.done, findings),
            PhaseState::Halves(halves) => halves.step(&question, march, self.done, findings)?,
            PhaseState::CheckOfHalves(phase, halves) => {
                phase.step(&question, march, Some(halves), self.done, findings)
            }
            PhaseState::Defects(phase, halves) => {
                phase.step(&question, march, halves, steps - 1 - self.done, findings)?
            }
            PhaseState::Done => return Ok(true),
        }
        self.done += 1;
        if self.done == steps {
            self.done = 0;
            self.phase = self.next_phase(&question, march)?;
        }
        Ok(matches!(self.phase, PhaseState::Done))
    }

    /// Concludes the current phase and starts the next.
    fn next_phase(&mut self, question: &Question, march: &March) -> Result<PhaseState, Fault> {
        let x = march.trajectory.last();
        let findings = &mut self.findings;
        let verify = question.request.verify;
        let check = || CheckPhase { state: question.task.ivp.start.clone() };
        let check_if_due = |findings: &Findings| {
            let Budget { suspect, others, .. } = &findings.budget;
            let is_due = verify
                .unwrap_or(*suspect || others.iter().any(|other| other.suspect) || x.len() <= FEW_UNKNOWNS);
            if is_due { PhaseState::Check(check()) } else { PhaseState::Done }
        };
        Ok(match std::mem::replace(&mut self.phase, PhaseState::Done) {
            PhaseState::Transport(_)
                if findings.is_quick && question.needs_exact_products(x, findings.final_error()) =>
            {
                let anew = Self::new(question.task, question.request, march, findings.budget.has_space);
                *findings = Findings { is_quick: false, ..anew.findings };
                anew.phase
            }
            PhaseState::Transport(phase) => {
                let psi = question.final_data(x, findings.final_error());
                phase.conclude(question, x, &psi, findings)?;
                if question.task.solves_the_adjoint() || findings.budget.has_space {
                    PhaseState::Backward(BackwardPhase::new(question, x, psi, findings)?)
                } else {
                    check_if_due(findings)
                }
            }
            PhaseState::Backward(_) => {
                BackwardPhase::conclude(question, x, findings)?;
                check_if_due(findings)
            }
            PhaseState::Check(phase) => {
                phase.conclude(question, x, findings);
                PhaseState::Done
            }
            PhaseState::Halves(halves) => {
                halves.conclude(question, x, findings)?;
                // The check also measures the order, so it is made at any size.
                if verify == Some(false) {
                    after_the_halves(question, march, halves, None, findings)
                } else {
                    PhaseState::CheckOfHalves(check(), halves)
                }
            }
            PhaseState::CheckOfHalves(phase, halves) => {
                phase.conclude(question, x, findings);
                after_the_halves(question, march, halves, Some(&phase.state), findings)
            }
            PhaseState::Defects(..) => {
                DefectPhase::conclude(findings)?;
                PhaseState::Done
            }
            PhaseState::Done => PhaseState::Done,
        })
    }

    /// How far an estimate that has this `rounding` and its check can be apart by that alone.
    pub(crate) fn noise(&self, rounding: f64) -> f64 {
        let substeps = self.findings.plans.iter().map(|plan| plan.substeps()).max().unwrap_or(1);
        rounding * (EXTRA_CHECK_STEPS + substeps as f64).sqrt()
    }

    /// What speaks against the complete estimate.
    pub(crate) fn doubt(&self) -> Option<Doubt> {
        let budget = self.budget();
        let Budget { check, missed_by_the_check, suspect, rounding, .. } = *budget;
        self.doubt_of(OtherError { error: budget.error(), check, missed_by_the_check, suspect, rounding })
    }

    /// What speaks against that which it has `found` for any goal.
    pub(crate) fn doubt_of(&self, found: OtherError) -> Option<Doubt> {
        if let Some(t) = self.budget().unresolved_at {
            return Some(Doubt::Unresolved(t));
        }
        let Some(check) = found.check else { return found.suspect.then_some(Doubt::Unchecked) };
        let by_the_check = check + found.missed_by_the_check;
        let agrees =
            (by_the_check - found.error).abs() <= AGREEMENT * by_the_check.abs() + self.noise(found.rounding);
        if agrees { None } else { Some(Doubt::Contradicted(check)) }
    }
}

/// Completes the total of an implicit method's error, given the check's final state `finer` if there was a
/// check.
fn after_the_halves(
    question: &Question,
    march: &March,
    halves: Halves,
    finer: Option<&[f64]>,
    findings: &mut Findings,
) -> PhaseState {
    if findings.budget.has_space {
        return PhaseState::Done;
    }
    let x = march.trajectory.last();
    let factor = halves.extrapolate(question, x, finer, findings);
    // The uncertainty of a linearized reference is weighted by the adjoint.
    if question.task.solves_the_adjoint() || question.request.linearized_reference().is_some() {
        PhaseState::Defects(DefectPhase::new(question, x, factor, findings, march.trajectory.steps()), halves)
    } else {
        PhaseState::Done
    }
}
