//! How the forward solve chooses its next step.

use crate::{Failure, Fault, Ivp, LocalError, Step};

/// As shares of the run. Below the first, the time no longer advances beyond rounding. The second
/// keeps a quiet start from hiding what comes later.
const SHORTEST_STEP: f64 = 1e-13;
const LONGEST_STEP: f64 = 0.25;
/// The next step aims this far below the size that would just pass, so that few are rejected.
const SAFETY: f64 = 0.9;
/// The error's power law holds only near the step that was tried, so the size changes within these factors.
const MOST_SHRINKAGE: f64 = 0.2;
const MOST_GROWTH: f64 = 3.0;

#[derive(Clone, Debug)]
pub(crate) enum StepRule {
    /// This many equal steps.
    Equal(usize),
    /// Steps between these times.
    Mesh(Vec<f64>),
    Local(LocalControl),
}

/// Steps whose local error is at most `tolerance`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalControl {
    pub(crate) tolerance: f64,
    /// The size to try next.
    pub(crate) h: f64,
    pub(crate) most_steps: usize,
}

/// The time that a step was to reach, and what came of it.
pub(crate) struct Attempt {
    pub(crate) until: f64,
    pub(crate) step: Result<Step, Fault>,
}

impl StepRule {
    /// Makes step number `n`, from the time `t`. `take(until)` steps from there to `until`.
    pub(crate) fn next(
        &mut self,
        ivp: &Ivp,
        n: usize,
        t: f64,
        take: impl Fn(f64) -> Result<Step, Fault>,
    ) -> Result<Attempt, Failure> {
        let until = match self {
            Self::Equal(steps) => ivp.end * ((n + 1) as f64 / *steps as f64),
            Self::Mesh(times) => times[n + 1],
            Self::Local(control) if n < control.most_steps => return control.next(ivp, t, take),
            Self::Local(_) => return Err(Failure::StepTooSmall),
        };
        Ok(Attempt { until, step: take(until) })
    }

    /// About how many steps the run will have, as far as is known after `taken` of them.
    pub(crate) fn expected_steps(&self, taken: usize) -> usize {
        match self {
            Self::Equal(steps) => *steps,
            Self::Mesh(times) => times.len(),
            Self::Local(_) => taken,
        }
    }
}

impl LocalControl {
    /// Tries steps from `t` until one passes.
    fn next(
        &mut self,
        ivp: &Ivp,
        t: f64,
        take: impl Fn(f64) -> Result<Step, Fault>,
    ) -> Result<Attempt, Failure> {
        let take_and_judge = |until: f64| -> Result<(Step, LocalError), Fault> {
            let step = take(until)?;
            let error = ivp.stepper.local_error(&*ivp.ode, &step)?;
            Ok((step, error))
        };
        let mut most_growth = MOST_GROWTH;
        while self.h > SHORTEST_STEP * ivp.end {
            let h = self.h.min(LONGEST_STEP * ivp.end);
            let left = ivp.end - t;
            // Two even steps at the end, instead of a long one and a sliver.
            let until = if left <= h { ivp.end } else { t + h.min(left / 2.0) };
            if let Ok((step, error)) = take_and_judge(until) {
                let factor = SAFETY * (self.tolerance / error.size).powf(1.0 / error.power as f64);
                // An error that is NaN shrinks the step too.
                let factor = if factor > MOST_SHRINKAGE { factor.min(most_growth) } else { MOST_SHRINKAGE };
                self.h = (until - t) * factor;
                if error.size <= self.tolerance {
                    return Ok(Attempt { until, step: Ok(step) });
                }
            } else {
                // A step that the equation refuses may only have been too long.
                self.h = (until - t) * MOST_SHRINKAGE;
            }
            most_growth = 1.0;
        }
        Err(Failure::StepTooSmall)
    }
}
