//! The first phase for an implicit method: the run is made again on half steps, which gives the error's
//! total.
//!
//! Nothing is linearized about the polynomial between the nodes. Its small error in a stiff link's length
//! would be a large error in the tension.

use stokeslet_geometry::flat::{dot, minus, norm, plus, scaled};
use stokeslet_integrators::{Failure, Fault, Ivp, March};

use super::{Findings, Question};
use crate::OtherError;
use crate::remesh::halved;

/// Half steps leave this share of the error, unless the check measures another. It is that of order 4.
const TYPICAL_REMAINDER: f64 = 1.0 / 16.0;
/// Half steps leave at most this share of the error, since stiffness lowers the order from 5 to no less than
/// 3.
const LARGEST_REMAINDER: f64 = 1.0 / 8.0;

/// Newton's method leaves about this many roundings in each step.
pub(super) const ROUNDINGS_OF_NEWTON: f64 = 10.0;

/// If the local errors of the half steps add up to more than this share of the whole steps', the steps are
/// too long for any order to show.
const SUSPECT_FALL: f64 = 0.15;

/// The solution on half steps.
#[derive(Clone, Debug)]
pub(crate) struct Halves {
    pub(crate) march: March,
    /// The sums of the local errors of the run's steps, and of the half steps.
    pub(crate) local_errors: [f64; 2],
}

/// The share of the error that half steps leave, if the check has `measured` this.
fn remainder_given(measured: f64) -> f64 {
    if measured.is_finite() { measured.clamp(0.0, LARGEST_REMAINDER) } else { TYPICAL_REMAINDER }
}

impl Question<'_> {
    /// The problem that the half steps solve. Their trajectory is twice as long, and so is its budget.
    pub(super) fn of_halves(&self) -> Ivp {
        let own = &self.task.ivp;
        Ivp { ode: self.exact_ode.clone(), memory: 2.0 * own.memory, watched: false, ..own.clone() }
    }
}

impl Halves {
    pub(super) fn new(question: &Question, march: &March) -> Self {
        let times = halved(march.trajectory.times());
        Self { march: March::on_mesh(&question.of_halves(), times), local_errors: [0.0; 2] }
    }

    /// Follows the run over its step `n`.
    pub(super) fn step(
        &mut self,
        question: &Question,
        march: &mut March,
        n: usize,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let ivp = &question.task.ivp;
        let of_halves = question.of_halves();
        let until = march.trajectory.times()[n + 1];
        while self.march.trajectory.time() < until {
            self.march.advance(&of_halves).map_err(|failure| match failure {
                Failure::Fault(Fault(cause)) => Fault(format!("on half steps, {cause}")),
                Failure::BlowUp | Failure::StepTooSmall => {
                    Fault("the solution on half steps is not finite".into())
                }
            })?;
            let trajectory = &mut self.march.trajectory;
            let half = trajectory.step(&of_halves, trajectory.steps() - 1)?;
            self.local_errors[1] += ivp.stepper.local_error(&*of_halves.ode, half)?.size;
        }

        let step = march.trajectory.step(ivp, n)?;
        self.local_errors[0] += ivp.stepper.local_error(&*ivp.ode, step)?.size;
        let difference = minus(self.march.trajectory.last(), &step.end);
        let budget = &mut findings.budget;
        budget.suspect |= ivp.forcing.unresolved(step, 0.0..1.0) > f64::EPSILON * norm(&step.end);
        if let Ok(frame) = findings.frames.binary_search(&(n + 1)) {
            if budget.has_space {
                // The time error is known by now, and so is what half steps leave of it.
                budget.errors[frame] = plus(&difference, TYPICAL_REMAINDER, &budget.errors[frame]);
            } else {
                budget.errors.push(difference);
            }
        }
        Ok(())
    }

    /// Enters the distance to the half steps in the budget. `x` is the final state.
    pub(super) fn conclude(
        &self,
        question: &Question,
        x: &[f64],
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let e = findings.final_error();
        let error = question.error_given(x, e);
        let psi = question.final_data(x, e);
        if !(error + norm(&psi)).is_finite() {
            return Err(Fault("the goal or its gradient is not finite at the final state".into()));
        }
        let rounding = ROUNDINGS_OF_NEWTON * question.rounding(x, &psi, self.march.trajectory.steps());
        let [whole, halves] = self.local_errors;
        let is_above_noise = norm(e) > ROUNDINGS_OF_NEWTON * f64::EPSILON * norm(x);
        let mut others = Vec::new();
        for other in question.of_others() {
            let rounding = ROUNDINGS_OF_NEWTON
                * other.rounding(x, &other.final_data(x, e), self.march.trajectory.steps());
            others.push(OtherError { error: other.error_given(x, e), rounding, ..OtherError::default() });
        }
        let budget = &mut findings.budget;
        if budget.has_space {
            budget.total.space = error - budget.total.time;
        } else {
            budget.total.time = error;
            budget.rounding = rounding;
            budget.suspect |= question.task.ivp.forcing.has_unknown_kinks
                || (is_above_noise && halves > SUSPECT_FALL * whole);
        }
        budget.others =
            others.into_iter().map(|other| OtherError { suspect: budget.suspect, ..other }).collect();
        Ok(())
    }

    /// The state at a time that is a node of the run.
    pub(super) fn at_node(&mut self, question: &Question, t: f64) -> Result<Vec<f64>, Fault> {
        let node = self.march.trajectory.times().partition_point(|&time| time < t);
        self.march.trajectory.state(&question.of_halves(), node)
    }

    /// Adds what the half steps leave of the time error, as measured by the check's solution `finer` if there
    /// is one. Returns the factor by which the error has grown.
    ///
    /// The check keeps the value that its solve found. Extrapolated by the same ratio, it would be the
    /// estimate itself wherever that ratio is one that an order of the method explains.
    pub(super) fn extrapolate(
        &self,
        question: &Question,
        x: &[f64],
        finer: Option<&[f64]>,
        findings: &mut Findings,
    ) -> f64 {
        let halves = self.march.trajectory.last();
        let budget = &mut findings.budget;
        let mut remainder = TYPICAL_REMAINDER;
        if let (Some(finer), Some(check)) = (finer, budget.check) {
            let gained = check - budget.total.time;
            let measured = if question.exact_measure.goal().is_some() {
                gained / budget.total.time
            } else {
                let e = minus(halves, x);
                dot(&minus(finer, halves), &e) / dot(&e, &e)
            };
            remainder = remainder_given(measured);
            budget.missed_by_the_check = gained * remainder / (1.0 - remainder);
        }
        for other in &mut budget.others {
            let gained = other.check.map(|check| check - other.error);
            let remainder = gained.map_or(TYPICAL_REMAINDER, |gained| remainder_given(gained / other.error));
            other.missed_by_the_check = gained.unwrap_or(0.0) * remainder / (1.0 - remainder);
            other.error /= 1.0 - remainder;
        }
        let factor = 1.0 / (1.0 - remainder);
        budget.total.time *= factor;
        for error in &mut budget.errors {
            *error = scaled(factor, error);
        }
        factor
    }
}
