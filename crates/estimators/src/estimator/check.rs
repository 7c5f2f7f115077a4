//! The check: the exact equation is solved again on finer steps, by the sixth-order method, or by the run's
//! own if that is implicit. That finds the error with no linearization.
//!
//! Where `F` is rough, finer steps alone could share the run's fault. There each is halved until nothing
//! that matters can hide within it, and two half steps agree with it.

use std::ops::Range;

use stokeslet_geometry::flat::{max_norm, minus, norm};
use stokeslet_integrators::{FEW_UNKNOWNS, Fault, March, Radau, Step, Stepper, Tableau};
use stokeslet_nefem::state_at;

use super::halves::ROUNDINGS_OF_NEWTON;
use super::{Findings, Halves, Question};

/// The errors of the check's rough steps are to add up to about this share of the error that it checks.
const OWN_ERROR: f64 = 1e-3;
/// What Newton's method leaves in all of a large implicit check is to add up to no more than this share of that error.
const ERROR_OF_NEWTON: f64 = 3e-3;
/// The bound on what a step leaves unresolved is at least this many times its effect.
const SLACK_OF_THE_BOUND: f64 = 10.0;
/// A difference between two solves means nothing below this many roundings, or this many times the noise.
const ABOVE_NOISE: f64 = 10.0;
/// A step of this many roundings of the final time cannot be halved.
const SHORTEST_STEP: f64 = 4.0;
/// A step that cannot be halved may have this many times the allowed error, since there are few such steps.
const EXCESS_OF_SHORTEST_STEP: f64 = 30.0;
/// The check gives up after halving this often within one of the run's steps.
const MOST_HALVINGS: usize = 5000;
/// For a run of this order, two steps of the check for every three substeps are still far more accurate.
const ORDER_WITH_SHORT_SUBSTEPS: usize = 5;
/// The check of an implicit method cuts each step into this many, which halves each half step once more.
const IMPLICIT_REFINEMENT: usize = 4;
/// The check gives up after this many implicit steps have failed within one of the run's, as each is dear.
const MOST_FAILURES: usize = 50;

#[derive(Clone, Debug)]
pub(crate) struct CheckPhase {
    /// The finer solution; NaN once it has broken down, which then contradicts the estimate.
    pub(crate) state: Vec<f64>,
}

/// Why the check ends early.
enum Breakdown {
    Fault,
    /// It cannot resolve `F` at this time.
    Unresolved(f64),
}

impl From<Fault> for Breakdown {
    fn from(_: Fault) -> Self {
        Self::Fault
    }
}

/// Into how many parts the check cuts each panel, so that its own error is far below that of a method
/// of this `order`. The nearer that is to its own 6, the more it needs.
fn refinement(order: usize) -> usize {
    match order {
        ..=4 => 2,
        5 | 6 => 3,
        7.. => 10,
    }
}

impl CheckPhase {
    /// Solves over the time of step `n`. An implicit method has its solution on `halves`.
    pub(super) fn step(
        &mut self,
        question: &Question,
        march: &mut March,
        halves: Option<&mut Halves>,
        n: usize,
        findings: &mut Findings,
    ) {
        if !max_norm(&self.state).is_finite() {
            return;
        }
        if let Err(breakdown) = self.solve(question, march, halves, n, findings) {
            self.state.fill(f64::NAN);
            if let Breakdown::Unresolved(t) = breakdown {
                findings.budget.unresolved_at = Some(t);
            }
        }
    }

    fn solve(
        &mut self,
        question: &Question,
        march: &mut March,
        mut halves: Option<&mut Halves>,
        n: usize,
        findings: &Findings,
    ) -> Result<(), Breakdown> {
        let ivp = &question.task.ivp;
        let ode = &**question.exact_ode;
        let plan = findings.plans.get(n).copied();
        let count = plan.map_or(IMPLICIT_REFINEMENT, |plan| {
            // Halving finds the places that a rough step's many panels are there for.
            let panels = if plan.is_rough() { 1 } else { plan.panels() };
            let mut for_stiffness = if plan.substeps() > plan.panels() { plan.substeps() } else { 1 };
            if ivp.stepper.order() == ORDER_WITH_SHORT_SUBSTEPS {
                for_stiffness = (2 * for_stiffness).div_ceil(3);
            }
            for_stiffness.max(refinement(ivp.stepper.order()) * panels)
        });

        let times = march.trajectory.times();
        let Range { start: mut t, end } = ivp.forcing.seen(times[n]..times[n + 1]);
        // The times still to reach, the next one last.
        let mut stops = vec![end];
        stops.extend((1..count).rev().map(|part| t + (end - t) * (part as f64 / count as f64)));

        let explicit = Tableau::rk6();
        let implicit = match &mut halves {
            Some(halves) if self.state.len() > FEW_UNKNOWNS => {
                Radau::within(allowed_to_newton(question, march, halves, n, findings)?)
            }
            Some(_) | None => Radau::default(),
        };
        let mut judge = Judge {
            question,
            method: if halves.is_some() { &implicit } else { &explicit },
            allowed: allowed_error(question, march, findings),
            is_rough: plan.is_some_and(|plan| plan.is_rough()) || ivp.forcing.has_unknown_kinks,
        };
        let mut slope = ivp.forcing.first_slope(ode, t, &self.state, None)?;
        let mut halvings = 0;
        let mut failures = 0;
        while let Some(&until) = stops.last() {
            let step = match &mut halves {
                None => explicit.step(ode, t..until, self.state.clone(), slope.clone())?,
                Some(halves) => match self.implicit_step(implicit, question, halves, t..until, &slope) {
                    Ok(step) => step,
                    Err(_) if failures < MOST_FAILURES => {
                        failures += 1;
                        stops.push((t + until) / 2.0);
                        continue;
                    }
                    Err(fault) => return Err(fault.into()),
                },
            };
            if judge.accepts(&step)? {
                stops.pop();
                t = until;
                self.state = step.end;
                slope = step.end_slope;
            } else if halvings < MOST_HALVINGS {
                halvings += 1;
                stops.push((t + until) / 2.0);
            } else {
                return Err(Breakdown::Unresolved(t));
            }
        }
        Ok(())
    }

    /// A step of a `method`, whose Newton iteration starts from the way that the half steps have taken.
    fn implicit_step(
        &self,
        method: Radau,
        question: &Question,
        halves: &mut Halves,
        times: Range<f64>,
        slope: &[f64],
    ) -> Result<Step, Fault> {
        let ivp = question.of_halves();
        let trajectory = &mut halves.march.trajectory;
        let from = state_at(trajectory, &ivp, times.start)?;
        let mut guess = |t: f64| Ok(minus(&state_at(trajectory, &ivp, t)?, &from));
        method.step_from(&*ivp.ode, times, self.state.clone(), slope.to_vec(), &mut guess)
    }

    /// Enters the errors that the computed final state `x` has, if the finer solution is exact.
    pub(super) fn conclude(&self, question: &Question, x: &[f64], findings: &mut Findings) {
        let e = minus(&self.state, x);
        findings.budget.check = Some(question.error_given(x, &e));
        for (other, found) in question.of_others().zip(&mut findings.budget.others) {
            found.check = Some(other.error_given(x, &e));
        }
    }
}

/// The smallest change of the final state `x` that could cause the `error` of a `question`, if that state is off by `e`.
/// Cancellation in a goal makes it far smaller than that.
fn displacement(question: &Question, x: &[f64], e: &[f64], error: f64) -> f64 {
    let Some(goal) = question.exact_measure.goal() else { return norm(e) };
    norm(e).min(error.abs() / norm(&goal.gradient(question.task.ivp.end, x)))
}

/// The error in the state that one of the check's steps may make.
fn allowed_error(question: &Question, march: &March, findings: &Findings) -> f64 {
    let x = march.trajectory.last();
    let displacement = displacement(question, x, findings.final_error(), findings.budget.error());
    OWN_ERROR * displacement / (march.trajectory.steps() as f64).sqrt()
}

/// What Newton's method may leave in each of the check's steps within the run's step `n`. An early error may grow as the
/// run's own does, so this is a share of the distance to the `halves` so far.
fn allowed_to_newton(
    question: &Question,
    march: &mut March,
    halves: &mut Halves,
    n: usize,
    findings: &Findings,
) -> Result<f64, Fault> {
    let x = march.trajectory.last();
    let e = findings.final_error();
    let mut least = displacement(question, x, e, findings.budget.error());
    for (other, found) in question.of_others().zip(&findings.budget.others) {
        least = least.min(displacement(&other, x, e, found.error));
    }
    let of_the_halves = halves.at_node(question, march.trajectory.times()[n + 1])?;
    let so_far = norm(&minus(&of_the_halves, &march.trajectory.state(&question.task.ivp, n + 1)?));
    let steps = IMPLICIT_REFINEMENT * march.trajectory.steps();
    Ok(ERROR_OF_NEWTON * least * (so_far / norm(e)).min(1.0) / steps as f64)
}

/// Decides whether a step of the check is fine enough.
struct Judge<'a> {
    question: &'a Question<'a>,
    method: &'a dyn Stepper,
    allowed: f64,
    /// Whether steps must be compared with their halves.
    is_rough: bool,
}

impl Judge<'_> {
    fn accepts(&mut self, step: &Step) -> Result<bool, Breakdown> {
        let ivp = &self.question.task.ivp;
        let ode = &**self.question.exact_ode;
        let size = norm(&step.start).max(ivp.scale);
        let roundings = if self.method.family().is_radau() { ROUNDINGS_OF_NEWTON } else { 1.0 };
        let noise = roundings * f64::EPSILON * size + ode.noise() * step.h * norm(step.start_slope());
        let allowed = self.allowed.max(ABOVE_NOISE * noise);
        let unresolved = ivp.forcing.unresolved(step, 0.0..1.0) / SLACK_OF_THE_BOUND;
        self.is_rough |= unresolved > allowed;
        if !self.is_rough {
            return Ok(true);
        }
        if step.h > SHORTEST_STEP * f64::EPSILON * ivp.end {
            return Ok(unresolved <= allowed && self.method.local_error(ode, step)?.size <= allowed);
        }
        // At a jump such as x/abs(x) the bound is infinite, and says nothing.
        let bounded = if unresolved.is_finite() { unresolved } else { 0.0 };
        if bounded + self.method.local_error(ode, step)?.size <= EXCESS_OF_SHORTEST_STEP * allowed {
            Ok(true)
        } else {
            Err(Breakdown::Unresolved(step.t))
        }
    }
}
