//! The steps against the method's stability limit.

use stokeslet_case::{Code, Warning};
use stokeslet_integrators::March;
use stokeslet_report::build;
use stokeslet_report::record::Stability;
use stokeslet_report::text::Digits;

/// Advice asks for this many times the fewest stable steps, which leaves room for the eigenvalue's error and
/// its drift.
const MARGIN: f64 = 1.25;

/// A number of equal steps that is stable.
pub fn steps_that_would_do(end: f64, stable_step: f64) -> u64 {
    (MARGIN * end / stable_step).ceil() as u64
}

/// `None` if stability was never sampled.
pub(super) fn summary(march: &March, end: f64) -> Option<Stability> {
    let unstable = march.instability();
    // After an unstable step the states are wrong, and so are their eigenvalues.
    let sound =
        march.samples().iter().filter(|sample| unstable.is_none_or(|first| sample.node <= first.node));
    let radius = sound.clone().map(|sample| sample.radius).reduce(f64::max)?;
    let limit = sound.map(|sample| sample.stable_step).fold(f64::INFINITY, f64::min);
    let stable_step = limit.is_finite().then_some(limit);
    let stable_steps = stable_step.map(|step| steps_that_would_do(end, step));
    Some(build::stability(unstable.is_none(), radius, stable_step, stable_steps))
}

pub(super) fn warning(march: &March, summary: Option<Stability>) -> Option<Warning> {
    let sample = march.instability()?;
    let steps = summary?.stable_steps?;
    let text = format!(
        "the step {:.3e} is unstable: at t = {:.4} the limit is {:.3e}. \
         Use at least {steps} steps, or `steps: Tolerance(...)`",
        sample.h,
        Digits(sample.t),
        sample.stable_step
    );
    Some(Warning::new(Code::UnstableStep, text))
}
