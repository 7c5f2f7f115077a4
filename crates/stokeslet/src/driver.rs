//! Drives an analysis to its end, with progress, checkpoints and interruption.

use std::sync::atomic::Ordering;
use std::sync::mpsc;

use ndarray::Array2;
use stokeslet_case::Setup;
use stokeslet_estimators::{Analysis, Phase, Task};
use stokeslet_frames::rows;
use stokeslet_integrators::Failure;
use stokeslet_nefem::state_at;

use crate::report::Status;
use crate::saver::Saver;
use crate::{Error, InputError, Options, Outcome, Progress};

/// Runs from the start, or from `resumed`. Without a `saver` it writes no checkpoints.
pub(crate) fn run(
    name: &str,
    setup: &Setup,
    options: &Options,
    resumed: Option<Analysis>,
    saver: Option<&Saver>,
) -> Result<Outcome, Error> {
    let (mut analysis, failure) = analyse(setup, options, resumed, saver)?;
    // Without its last frame there is no result, so a complete analysis may fail after all.
    let outcome = Outcome::new(name, setup, &mut analysis, failure);
    if outcome.report.status == Status::Finished { Ok(outcome) } else { Err(Error::of_a_failed(outcome)) }
}

/// The complete analysis of such a run, or as far as it came with the reason why it failed.
pub(crate) fn analyse(
    setup: &Setup,
    options: &Options,
    resumed: Option<Analysis>,
    saver: Option<&Saver>,
) -> Result<(Analysis, Option<Failure>), Error> {
    let mut analysis = resumed.unwrap_or_else(|| Analysis::new(&setup.task));
    let failure = std::thread::scope(|scope| {
        let (_stepping, watched) = mpsc::channel();
        if let Some(saver) = saver
            && let Err(error) = std::thread::Builder::new().spawn_scoped(scope, || saver.watch(watched))
        {
            tracing::warn!(
                "a request to stop will wait for the current step, as no thread can watch: {error}"
            );
        }
        step_to_the_end(&mut analysis, &setup.task, options, saver)
    })?;
    Ok((analysis, failure))
}

/// Returns why the analysis failed, if it did.
fn step_to_the_end(
    analysis: &mut Analysis,
    task: &Task,
    options: &Options,
    saver: Option<&Saver>,
) -> Result<Option<Failure>, Error> {
    loop {
        if let Some(saver) = saver {
            saver.between_steps(analysis)?;
        }
        match analysis.advance(task) {
            Ok(false) => {}
            Ok(true) => break,
            Err(failure) => return Ok(Some(failure)),
        }
        if let Some(report) = &options.progress {
            report(progress(analysis, task));
        }
        // Only the first rank stops, since it alone can save; its caller then ends the others.
        if options.stop.load(Ordering::Relaxed) && options.is_first_rank() {
            if let Some(saver) = saver {
                saver.save(analysis)?;
            }
            return Err(Error::Interrupted);
        }
    }
    if let Some(saver) = saver {
        saver.finished(analysis)?;
    }
    Ok(None)
}

fn progress(analysis: &Analysis, task: &Task) -> Progress {
    let (phase, fraction) = analysis.progress(task);
    let phase = match phase {
        Phase::Forward => "solving",
        Phase::Transport => "estimating the error",
        Phase::Backward => "tracing the error back",
        Phase::Check => "checking the estimate",
        Phase::Reference => "solving the reference",
        Phase::Derivatives => "finding the derivatives",
    };
    let passes_before = analysis.climb().map_or(analysis.passes().len(), |climb| climb.level);
    Progress { phase, fraction, pass: passes_before + 1 }
}

pub(crate) fn positions_at(name: &str, setup: &Setup, times: &[f64]) -> Result<Vec<Array2<f64>>, Error> {
    if let Some(t) = times.iter().find(|t| !(0.0..=setup.end()).contains(*t)) {
        let remedy = format!("ask for times from 0 to {}", setup.end());
        return Err(InputError::new(format!("t = {t} is outside the run")).remedy(remedy).into());
    }
    let mut analysis = Analysis::new(&setup.task);
    sample(&setup.task, &mut analysis, times)
        .map_err(|failure| Error::of_a_failed(Outcome::new(name, setup, &mut analysis, Some(failure))))
}

fn sample(task: &Task, analysis: &mut Analysis, times: &[f64]) -> Result<Vec<Array2<f64>>, Failure> {
    // The estimate may choose the steps, but a reference changes nothing.
    while !analysis.advance(task)? && analysis.climb().is_none() {}
    let mut positions = Vec::new();
    for &t in times {
        let state = state_at(&mut analysis.march.trajectory, &task.ivp, t)?;
        positions.push(rows(task.layout.coordinates(&state), task.layout.dimension));
    }
    Ok(positions)
}
