//! The steps against the method's stability limit, and when the implicit method would be faster.

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_integrators::{March, Spectrum};
use stokeslet_report::build;
use stokeslet_report::record::Stability;
use stokeslet_report::text::Digits;

/// Advice asks for this many times the fewest stable steps, which leaves room for the eigenvalue's error and
/// its drift.
const MARGIN: f64 = 1.25;

/// An implicit run of a few dozen steps takes as long as this many explicit evaluations, as measured on
/// filaments and gels.
const EVALUATIONS_OF_AN_IMPLICIT_RUN: f64 = 12_000.0;
/// The implicit method is not advised for a saving below this factor, which is within the error of the
/// predicted cost.
const WORTH_CHANGING: f64 = 2.0;
/// A run is bound by stability if it has no more than this many times the fewest stable steps.
const BOUND: f64 = 4.0;

/// A number of equal steps that is stable.
pub fn steps_that_would_do(end: f64, stable_step: f64) -> u64 {
    (MARGIN * end / stable_step).ceil() as u64
}

/// About how many times as fast the implicit method is as these many `steps` of the explicit one, if that is
/// worth it.
fn saving(setup: &Setup, steps: f64) -> Option<f64> {
    let stepper = &setup.task.ivp.stepper;
    let factor = steps * stepper.stages() as f64 / EVALUATIONS_OF_AN_IMPLICIT_RUN;
    (factor >= WORTH_CHANGING && !stepper.family().is_radau()).then_some(factor)
}

fn recommendation(saving: f64) -> String {
    let unit = 10f64.powf(saving.log10().floor());
    format!(
        "`method: Implicit` with `steps: Tolerance(...)`, which should be about {} times as fast",
        (saving / unit).round() * unit
    )
}

/// The warning for a case whose explicit method needs many steps of this `stable_step`.
pub fn too_stiff(setup: &Setup, stable_step: f64) -> Option<Warning> {
    let steps = steps_that_would_do(setup.end(), stable_step);
    let text = format!(
        "the structure is stiff: stability alone asks for {steps} steps. Use {}",
        recommendation(saving(setup, steps as f64)?)
    );
    Some(Warning::new(Code::Stiff, text))
}

/// The advice to use the implicit method, for a run whose steps were about as short as stability made them.
pub(super) fn bound_by_stability(
    setup: &Setup,
    march: &March,
    summary: Option<Stability>,
) -> Option<Warning> {
    let trajectory = &march.trajectory;
    let taken = trajectory.steps() as f64 * setup.end() / trajectory.time();
    saving(setup, taken)?;
    let stable_step = match summary {
        Some(summary) => summary.stable_step?,
        None => {
            let ivp = &setup.task.ivp;
            Spectrum::estimate(&*ivp.ode, trajectory.time(), trajectory.last(), f64::INFINITY)
                .ok()?
                .stable_step(&*ivp.stepper)
        }
    };
    too_stiff(setup, stable_step).filter(|_| taken <= BOUND * setup.end() / stable_step)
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

pub(super) fn warning(setup: &Setup, march: &March, summary: Option<Stability>) -> Option<Warning> {
    let sample = march.instability()?;
    let steps = summary?.stable_steps?;
    let t = Digits(sample.t);
    if sample.is_growing {
        let text = format!(
            "the step {:.3e} damps a mode that should grow, as in buckling: at t = {t:.4} the limit is {:.3e}. \
             Use at least {steps} steps, or `steps: Tolerance(...)`",
            sample.h, sample.stable_step
        );
        return Some(Warning::new(Code::FastGrowth, text));
    }
    let implicit = match saving(setup, steps as f64) {
        Some(saving) => format!("Better, use {}", recommendation(saving)),
        None => "`method: Implicit` is stable at any step, but would save no time here".into(),
    };
    let text = format!(
        "the step {:.3e} is unstable: at t = {t:.4} the limit is {:.3e}. \
         Use at least {steps} steps, or `steps: Tolerance(...)`. {implicit}",
        sample.h, sample.stable_step
    );
    Some(Warning::new(Code::UnstableStep, text))
}
