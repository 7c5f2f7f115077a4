//! How the forward solve chooses its next step.

use crate::{Failure, Fault, Ivp, LocalError, Step};

/// Below this share of the run, the time no longer advances beyond rounding.
const SHORTEST_STEP: f64 = 1e-13;
/// The next step aims this far below the size that would just pass, so that few are rejected.
const SAFETY: f64 = 0.9;
/// A step is at least this share of the one that was tried, near which alone the error's power law holds.
const MOST_SHRINKAGE: f64 = 0.2;
/// A step is at most this many times the one that was tried, near which alone the error's power law holds.
const MOST_GROWTH: f64 = 3.0;
/// After the first of two even steps, what is left is one step exactly. A step may be this many times as long
/// to reach a stop, so that rounding, and with it the unit of time, does not decide.
const STRETCH: f64 = 1.001;
/// The bound on what a step leaves unresolved is well above its effect, so it may be this many tolerances.
const UNRESOLVED_TOLERANCES: f64 = 4.0;
/// A step that leaves too much unresolved is cut to this share, since the bound on that follows no power law.
const SHRINKAGE_IF_UNRESOLVED: f64 = 0.5;
/// At a jump the bound can be infinite for any step. It is not asked below this share of the run.
const SHORTEST_SCANNED_STEP: f64 = 10.0 * SHORTEST_STEP;

#[derive(Clone, Debug)]
pub(crate) enum StepRule {
    /// This many equal steps.
    Equal(usize),
    /// Steps between these times.
    Mesh(Vec<f64>),
    /// Steps between these times, of which one that fails is cut in half as long as there are cuts left.
    Mendable {
        times: Vec<f64>,
        cuts_left: usize,
    },
    Local(LocalControl),
}

/// Steps whose local error is at most `tolerance`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalControl {
    pub(crate) tolerance: f64,
    /// The size to try next.
    pub(crate) h: f64,
    /// The longest step that follows the growing modes.
    pub(crate) longest: f64,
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
            Self::Mendable { times, cuts_left } => loop {
                let until = times[n + 1];
                let step = take(until);
                if step.is_ok() || *cuts_left == 0 || until - t < SHORTEST_STEP * ivp.end {
                    return Ok(Attempt { until, step });
                }
                *cuts_left -= 1;
                times.insert(n + 1, (t + until) / 2.0);
            },
            Self::Local(control) if n < control.most_steps => return control.next(ivp, t, take),
            Self::Local(_) => return Err(Failure::StepTooSmall),
        };
        Ok(Attempt { until, step: take(until) })
    }

    /// About how many steps the run will have, as far as is known after `taken` of them.
    pub(crate) fn expected_steps(&self, taken: usize) -> usize {
        match self {
            Self::Equal(steps) => *steps,
            Self::Mesh(times) | Self::Mendable { times, .. } => times.len(),
            Self::Local(_) => taken,
        }
    }
}

impl LocalControl {
    /// Whether nothing that matters can hide between the step's samples.
    fn resolves(&self, ivp: &Ivp, step: &Step) -> bool {
        step.h <= SHORTEST_SCANNED_STEP * ivp.end
            || ivp.forcing.unresolved(step, 0.0..1.0) <= UNRESOLVED_TOLERANCES * self.tolerance
    }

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
            let h = self.h.min(ivp.longest_step * ivp.end).min(self.longest);
            let kink = ivp.forcing.next_kink(t).map(|kink| kink.before);
            let stop = kink.unwrap_or(ivp.end).min(ivp.end);
            let left = stop - t;
            // Two even steps before a stop, instead of a long one and a sliver.
            let until = if left <= STRETCH * h { stop } else { t + h.min(left / 2.0) };
            let taken = until - t;
            match take_and_judge(until) {
                // A step that the equation refuses may only have been too long.
                Err(_) => self.h = taken * MOST_SHRINKAGE,
                Ok((step, error)) => {
                    let factor = SAFETY * (self.tolerance / error.size).powf(1.0 / error.power as f64);
                    // An error that is NaN shrinks the step too.
                    let factor =
                        if factor > MOST_SHRINKAGE { factor.min(most_growth) } else { MOST_SHRINKAGE };
                    self.h = taken * factor;
                    if error.size <= self.tolerance {
                        if self.resolves(ivp, &step) {
                            // A step that a kink cut short says nothing against a long one.
                            if Some(until) == kink {
                                self.h = self.h.max(h);
                            }
                            return Ok(Attempt { until, step: Ok(step) });
                        }
                        self.h = taken * SHRINKAGE_IF_UNRESOLVED;
                    }
                }
            }
            most_growth = 1.0;
        }
        Err(Failure::StepTooSmall)
    }
}
