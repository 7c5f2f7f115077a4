//! A whole run: passes of solving and estimating.

use stokeslet_integrators::{Failure, Fault, March};

use crate::estimator::Estimator;
use crate::gradient::Differentiation;
use crate::refinement::{Refinement, Run};
use crate::tolerance::{MOST_STEPS, PassControl, PassResult, scouting_tolerance};
use crate::{
    Budget, BudgetRequest, Climb, Derivatives, Doubt, OtherClimb, OtherError, Pass, Phase, Shortfall, Steps,
    Task,
};

/// An error must be this many times the noise for its first digit to be right.
const NOISES_IN_A_DIGIT: f64 = 10.0;

/// The steps' shares may miss the time error by this share of their sizes. The linear solves leave far less,
/// and a reliable estimate may itself be off by a tenth.
const MOST_UNASSIGNED: f64 = 0.05;

/// On a stiff problem the implicit method shows about this order, and not its own.
const STIFF_ORDER: usize = 4;

/// A run in progress. Saved as a [`crate::stored::Analysis`] and loaded between two calls of
/// [`Self::advance`], it goes on to the same bits. Every call must be given the same [`Task`], apart
/// from its memory.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The forward solve of the current pass.
    pub march: March,
    /// The times of the current pass, if step control chose them.
    pub(crate) mesh: Option<Vec<f64>>,
    /// Present once the forward solve is complete, unless the estimate failed.
    pub(crate) estimator: Option<Estimator>,
    /// Present once the time error is known, if there is a reference to refine.
    pub(crate) refinement: Option<Refinement>,
    /// Present once the derivatives have been begun.
    pub(crate) differentiation: Option<Differentiation>,
    pub(crate) control: PassControl,
    pub(crate) doubts: Vec<Doubt>,
    pub(crate) finished: bool,
}

impl Analysis {
    /// Nothing done yet.
    pub fn new(task: &Task) -> Self {
        let ivp = &task.ivp;
        let march = match task.steps {
            Steps::Fixed(steps) => March::equal(ivp, steps),
            Steps::Local(tolerance) => March::locally_controlled(ivp, tolerance, MOST_STEPS),
            Steps::Tolerance(tolerance) => {
                let sensitivity = task.request.as_ref().map_or(1.0, |request| request.sensitivity);
                March::locally_controlled(ivp, scouting_tolerance(ivp, tolerance / sensitivity), MOST_STEPS)
            }
        };
        let settled = !matches!(task.steps, Steps::Tolerance(_));
        Self {
            march,
            mesh: None,
            estimator: None,
            refinement: None,
            differentiation: None,
            control: PassControl { settled, ..PassControl::default() },
            doubts: Vec::new(),
            finished: false,
        }
    }

    /// Runs to the end.
    pub fn complete(task: &Task) -> Result<Self, Failure> {
        let mut analysis = Self::new(task);
        while !analysis.advance(task)? {}
        Ok(analysis)
    }

    /// Does one step's worth of work. Returns whether the analysis is complete.
    pub fn advance(&mut self, task: &Task) -> Result<bool, Failure> {
        if self.finished {
            return Ok(true);
        }
        let Some(request) = &task.request else {
            self.finished = self.march.advance(&task.ivp)?;
            return Ok(self.finished);
        };
        if self.differentiation.as_ref().is_some_and(|differentiation| !differentiation.is_complete()) {
            self.advance_derivatives(task, request);
        } else if self.refinement.is_some() {
            self.advance_reference(task, request);
        } else if task.is_instant() {
            self.estimator = Some(Estimator::of_an_instant(task, request));
            self.conclude_pass(task, request);
        } else if self.estimator.is_some() {
            self.advance_estimate(task, request);
        } else {
            self.advance_forward(task, request)?;
        }
        if self.finished && self.differentiation.is_none() {
            self.begin_the_derivatives(task);
        }
        Ok(self.finished)
    }

    fn begin_the_derivatives(&mut self, task: &Task) {
        if let Some(wanted) = task.derivatives() {
            let time_error = self.estimator.as_ref().map(|estimator| estimator.budget().total.time);
            self.differentiation =
                Some(Differentiation::new(task, &*wanted.sensitivity, &mut self.march, time_error));
            self.finished = false;
        }
    }

    /// Whether the derivatives come first, and the estimate only if they give cause. A tolerance needs the estimate,
    /// and so do kinks that nothing bounds: all trials might pass over them.
    fn may_skip_the_estimate(task: &Task) -> bool {
        let is_needed = task.is_instant()
            || matches!(task.steps, Steps::Tolerance(_))
            || task.ivp.forcing.has_unknown_kinks;
        !is_needed && task.derivatives().is_some_and(|wanted| !wanted.needs_the_estimate)
    }

    fn advance_derivatives(&mut self, task: &Task, request: &BudgetRequest) {
        let (Some(differentiation), Some(wanted)) = (&mut self.differentiation, task.derivatives()) else {
            self.finished = true;
            return;
        };
        differentiation.advance(task, &*wanted.sensitivity, &mut self.march);
        if !differentiation.is_complete() {
            return;
        }
        if differentiation.doubts_the_steps && Self::may_skip_the_estimate(task) {
            self.estimator = Some(self.first_estimator(task, request));
        } else {
            self.finished = true;
        }
    }

    fn advance_forward(&mut self, task: &Task, request: &BudgetRequest) -> Result<(), Failure> {
        match self.march.advance(&task.ivp) {
            Ok(false) => {}
            Ok(true) if Self::may_skip_the_estimate(task) => self.begin_the_derivatives(task),
            Ok(true) => self.estimator = Some(self.first_estimator(task, request)),
            Err(failure) => {
                // A mesh of our own choosing that fails is ours to mend.
                let mended = self.mesh.is_some() && self.start_another_pass(task);
                if !mended {
                    return Err(failure);
                }
            }
        }
        Ok(())
    }

    /// The estimator that follows a complete forward solve.
    fn first_estimator(&self, task: &Task, request: &BudgetRequest) -> Estimator {
        // The passes to a tolerance measure the time error alone, which is cheaper.
        // An implicit method needs that error first in any case.
        let against_reference = self.control.settled
            && request.linearized_reference().is_some()
            && !task.ivp.stepper.family().is_radau();
        Estimator::new(task, request, &self.march, against_reference)
    }

    /// Drops all work on the estimate, and keeps the forward solve. Returns whether there was any.
    pub fn restart_estimate(&mut self, task: &Task) -> bool {
        let (Some(request), Some(_)) = (&task.request, &self.estimator) else { return false };
        self.estimator = (!task.is_instant()).then(|| self.first_estimator(task, request));
        self.refinement = None;
        self.differentiation.take_if(|differentiation| !differentiation.is_complete());
        self.doubts.clear();
        self.finished = false;
        true
    }

    fn advance_estimate(&mut self, task: &Task, request: &BudgetRequest) {
        let Some(estimator) = &mut self.estimator else { return };
        match estimator.advance(task, request, &mut self.march) {
            Ok(false) => {}
            Ok(true) => self.conclude_pass(task, request),
            Err(Fault(cause)) if estimator.budget().has_space => {
                self.doubts.push(Doubt::ReferenceFailed(cause));
                self.estimator = Some(Estimator::new(task, request, &self.march, false));
            }
            Err(Fault(cause)) => {
                self.doubts.push(Doubt::Failed(cause));
                self.estimator = None;
                self.conclude_pass(task, request);
            }
        }
    }

    /// Decides what follows an estimate that is complete or has failed.
    fn conclude_pass(&mut self, task: &Task, request: &BudgetRequest) {
        if self.start_another_pass(task) {
            return;
        }
        let has_failed = self.doubts.iter().any(|doubt| matches!(doubt, Doubt::ReferenceFailed(_)));
        if request.linearized_reference().is_some()
            && !has_failed
            && let Some(of_the_time) = self.estimator.take_if(|estimator| !estimator.budget().has_space)
        {
            self.estimator = Some(of_the_time.against_the_reference(task, request, &self.march));
            return;
        }
        if self.march.instability().is_some() {
            self.doubts.push(Doubt::Unstable);
        }
        if let Some(estimator) = &self.estimator {
            self.doubts.extend(estimator.doubt());
            if request.refined_reference().is_some() {
                self.refinement = Some(Refinement::new(task, &mut self.march.trajectory));
            }
        }
        self.finished = self.refinement.is_none();
    }

    fn advance_reference(&mut self, task: &Task, request: &BudgetRequest) {
        self.finished = true;
        if let (Some(reference), Some(refinement), Some(estimator)) =
            (request.refined_reference(), &mut self.refinement, &mut self.estimator)
        {
            let computed = &mut self.march.trajectory;
            let budget = &mut estimator.findings.budget;
            self.finished = refinement.advance(Run { task, request, reference, computed }, budget);
        }
    }

    /// Starts a pass on new steps, if a tolerance calls for one. Returns whether it did.
    fn start_another_pass(&mut self, task: &Task) -> bool {
        let Steps::Tolerance(tolerance) = task.steps else { return false };
        if self.control.settled {
            return false;
        }
        let doubt = self.estimator.as_ref().and_then(Estimator::doubt);
        let taken = self.march.trajectory.times();
        let is_complete = self.march.trajectory.time() >= task.ivp.end;
        let stepper = &task.ivp.stepper;
        let result = PassResult {
            march: &self.march,
            times: self.mesh.as_deref().filter(|_| !is_complete).unwrap_or(taken),
            order: if stepper.family().is_radau() { STIFF_ORDER } else { stepper.order() },
            forcing: &task.ivp.forcing,
            budget: self.estimator.as_ref().map(Estimator::budget),
            contradicted: matches!(doubt, Some(Doubt::Contradicted(_))),
        };
        let Some(mesh) = self.control.next_mesh(tolerance, &result) else { return false };
        self.march = March::on_mesh(&task.ivp, mesh.clone());
        self.mesh = Some(mesh);
        self.estimator = None;
        self.doubts.clear();
        true
    }

    /// The current phase, and the fraction of it that is done.
    pub fn progress(&self, task: &Task) -> (Phase, f64) {
        let share_of_the_run = |march: &March| march.trajectory.time() / task.ivp.end.max(f64::MIN_POSITIVE);
        if let Some(differentiation) = self.differentiation.as_ref().filter(|begun| !begun.is_complete()) {
            (Phase::Derivatives, differentiation.progress(task, &self.march))
        } else if let Some(refinement) = &self.refinement {
            (
                Phase::Reference,
                refinement.results.solving.as_ref().map_or(0.0, |solving| share_of_the_run(&solving.march)),
            )
        } else if let Some(estimator) = &self.estimator {
            (estimator.phase(), estimator.done as f64 / self.march.trajectory.steps().max(1) as f64)
        } else {
            (Phase::Forward, share_of_the_run(&self.march))
        }
    }

    /// The estimate, once the analysis is complete and if it has one.
    pub fn budget(&self) -> Option<&Budget> {
        if self.finished { self.estimator.as_ref().map(Estimator::budget) } else { None }
    }

    /// The derivatives that its `task` asks for, or why there are none; `None` unless the analysis is complete.
    pub fn derivatives(&self, task: &Task) -> Option<Result<Derivatives, Fault>> {
        let differentiation = self.differentiation.as_ref().filter(|_| self.finished)?;
        Some(differentiation.derivatives(task, &*task.derivatives()?.sensitivity))
    }

    /// The size up to which the estimate is rounding, and has no digit of its own.
    pub fn lost_in_rounding(&self) -> Option<f64> {
        self.estimator
            .as_ref()
            .map(|estimator| NOISES_IN_A_DIGIT * estimator.noise(estimator.budget().rounding))
    }

    /// The part of the time error that belongs to no step, if it is too large to trust the shares of the
    /// steps and points. The total does not rest on those shares.
    pub fn doubt_of_the_shares(&self) -> Option<f64> {
        let budget = self.budget()?;
        let unassigned = budget.unassigned()?;
        let sizes: f64 = budget.steps.iter().map(|step| step.terms.time.abs()).sum();
        (unassigned.abs() > MOST_UNASSIGNED * sizes + self.lost_in_rounding()?).then_some(unassigned)
    }

    /// The levels of a refined reference, once that has begun.
    pub fn climb(&self) -> Option<&Climb> {
        self.refinement.as_ref().map(|refinement| &refinement.climb)
    }

    /// What those levels have found for each other goal.
    pub fn climbs_of_others(&self) -> &[OtherClimb] {
        self.refinement.as_ref().map_or(&[], |refinement| &refinement.results.others)
    }

    /// What speaks against an error in the budget's others, and the size up to which it is rounding.
    pub fn doubt_and_rounding_of(&self, found: OtherError) -> (Option<Doubt>, f64) {
        let Some(estimator) = &self.estimator else { return (None, 0.0) };
        (estimator.doubt_of(found), NOISES_IN_A_DIGIT * estimator.noise(found.rounding))
    }

    /// The details of the last level that has an uncertainty; empty if there are none.
    pub fn details(&self) -> &[f64] {
        self.refinement.as_ref().map_or(&[], |refinement| &refinement.results.details)
    }

    /// The best solution that those levels know, at even times from the start to the end.
    #[doc(hidden)]
    pub fn guide(&self) -> &[Vec<f64>] {
        self.refinement.as_ref().map_or(&[], |refinement| &refinement.results.guide)
    }

    /// The reasons not to trust the estimate, apart from those that [`Self::climb`] gives.
    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }

    /// The passes of a run to a tolerance.
    pub fn passes(&self) -> &[Pass] {
        &self.control.passes
    }

    /// Why the tolerance was not met, if it was not.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.control.shortfall
    }
}
