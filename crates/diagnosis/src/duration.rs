//! About how long each part of a run will take.

use stokeslet_case::Setup;
use stokeslet_continuum::{Forecast, WORK_OF_A_SECOND};
use stokeslet_estimators::{Steps, Task};
use stokeslet_integrators::FEW_UNKNOWNS;

/// The total time error of an explicit method takes as long as this many runs.
const RUNS_OF_A_TRANSPORT: f64 = 2.0;
/// That of the implicit method takes this many, on half steps and on quarter steps.
const RUNS_OF_THE_HALVES: f64 = 4.5;
/// The check by a finer solve takes this many.
const RUNS_OF_A_CHECK: f64 = 3.5;
/// The backward solve of an explicit method takes this many, with the terms of the budget.
const RUNS_OF_A_SPLIT: f64 = 3.5;
/// That of the implicit method takes this many.
const RUNS_OF_THE_DEFECTS: f64 = 1.0;
/// Against a linearized reference the estimate takes this many times as long.
const COST_OF_A_LINEARIZED_REFERENCE: f64 = 3.0;
/// The estimate cuts a step at the stability limit into this many.
const SUBSTEPS_AT_THE_LIMIT: f64 = 3.0;
/// A tolerance takes about this many passes.
const PASSES_OF_A_TOLERANCE: f64 = 3.0;

/// The time that one core takes for some `work`, to one or two digits.
pub(crate) fn time_of(work: f64) -> String {
    let seconds = work / WORK_OF_A_SECOND;
    let rounded = |value: f64| {
        let unit = 10f64.powf(value.log10().floor()) / if value < 10.0 { 1.0 } else { 2.0 };
        (value / unit).round() * unit
    };
    match seconds {
        ..0.1 => "under 0.1 s".into(),
        ..0.95 => format!("{seconds:.1} s"),
        ..300.0 => format!("{:.0} s", rounded(seconds)),
        ..18_000.0 => format!("{:.0} min", rounded(seconds / 60.0)),
        _ => format!("{:.0} h", rounded(seconds / 3600.0)),
    }
}

/// The work of the estimate of a `task`'s time error, in runs. That of an explicit method takes this many `substeps`.
fn runs_of_the_estimate(task: &Task, substeps: f64) -> Option<f64> {
    let request = task.request.as_ref().filter(|_| !task.is_instant())?;
    let is_checked = request.verify.unwrap_or(task.ivp.start.len() <= FEW_UNKNOWNS);
    let [of_the_total, of_the_split] = match (task.ivp.stepper.family().is_radau(), is_checked) {
        (true, _) => [RUNS_OF_THE_HALVES, RUNS_OF_THE_DEFECTS],
        (false, true) => [RUNS_OF_A_TRANSPORT + RUNS_OF_A_CHECK, RUNS_OF_A_SPLIT].map(|runs| substeps * runs),
        (false, false) => [RUNS_OF_A_TRANSPORT, RUNS_OF_A_SPLIT].map(|runs| substeps * runs),
    };
    Some(of_the_total + if task.solves_the_adjoint() { of_the_split } else { 0.0 })
}

/// The time of each part of a run, whose reference may have levels with this `forecast`. Its method may have a largest `stable_step`.
pub(crate) fn duration(setup: &Setup, forecast: Option<&Forecast>, stable_step: Option<f64>) -> String {
    let Setup { task, model, .. } = setup;
    let is_guessed = !task.is_instant() && !matches!(task.steps, Steps::Fixed(_));
    let stable_steps = stable_step.map_or(0.0, |limit| setup.end() / limit);
    let steps = task.expected_steps().max(if is_guessed { stable_steps.ceil() as usize } else { 0 });
    let substeps = (SUBSTEPS_AT_THE_LIMIT * (stable_steps / steps as f64).min(1.0)).ceil().max(1.0);
    let passes = if matches!(task.steps, Steps::Tolerance(_)) { PASSES_OF_A_TOLERANCE } else { 1.0 };
    let of_the_steps = passes * steps as f64 * model.work_of_a_step(&*task.ivp.stepper);
    let of_the_run = model.work_of_the_setup() + model.work_of_an_evaluation() + of_the_steps;
    let mut parts = vec![format!("the run {}", time_of(of_the_run))];
    if let Some(runs) = runs_of_the_estimate(task, substeps) {
        parts.push(match &setup.reference {
            Ok(reference) if reference.aim().is_none() => {
                format!("its error {}", time_of(COST_OF_A_LINEARIZED_REFERENCE * runs * of_the_steps))
            }
            Ok(_) | Err(_) => format!("its time error {}", time_of(runs * of_the_steps)),
        });
    }
    if let Some(&Forecast { work, most_work, obstacle: None, .. }) = forecast {
        let narrower = match most_work {
            f64::INFINITY => ", and more until that is as narrow as `precision` asks".into(),
            most if most > work => format!(", and up to {} if that needs narrowing", time_of(most)),
            _ => String::new(),
        };
        parts.push(format!("the reference {} for a first error bar{narrower}", time_of(work)));
    }
    let guess = if is_guessed { format!(", if it takes {steps} steps") } else { String::new() };
    format!("roughly, on one core{guess}: {}", parts.join("; "))
}

#[test]
fn a_time_has_one_or_two_digits_and_a_fitting_unit() {
    let times =
        [0.0, 0.34, 0.97, 7.4, 23.0, 140.0, 1000.0, 1e5].map(|seconds| time_of(seconds * WORK_OF_A_SECOND));
    assert_eq!(times, ["under 0.1 s", "0.3 s", "1 s", "7 s", "25 s", "150 s", "15 min", "30 h"]);
}
