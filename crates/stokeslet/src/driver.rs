//! Drives an analysis to its end, with progress, checkpoints and interruption.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ndarray::Array2;
use stokeslet_estimators::{self as estimators, Analysis, Averaged, Estimation, Phase, Reference};
use stokeslet_integrators::{Marching, Ode};
use stokeslet_nefem::{Projection, Reconstruction};
use stokeslet_scenarios::case;

use crate::outcome::rows;
use crate::setup::Setup;
use crate::setup::estimate::Target;
use crate::{Error, InputError, Options, Outcome, Problem, Progress};

/// Calls `work` with the set-up in the terms of the physics-free crates.
fn posed<T>(setup: &Setup, work: impl FnOnce(&estimators::Problem) -> T) -> T {
    let (model, estimating) = (&*setup.model, setup.estimating.as_ref());
    let continuum = estimating.and_then(|estimating| estimating.continuum.as_ref());
    let averages = match estimating.map(|estimating| &estimating.target) {
        Some(Target::Goal { discrete, continuum: smooth, averaged: true }) => [
            Some(Averaged::new(model, &**discrete, setup.end)),
            continuum.map(|ode| Averaged::new(ode, &**smooth, setup.end)),
        ],
        _ => [None, None],
    };
    let start = [model.start(), if averages[0].is_some() { &[0.0] } else { &[] }].concat();
    let mut marching =
        Marching::new(averages[0].as_ref().map_or(model as &dyn Ode, |ode| ode), &setup.method, setup.end);
    (marching.scale, marching.memory) = (setup.scale(), setup.memory.for_steps);
    marching.watched = estimating.is_some() || !matches!(setup.steps, estimators::Steps::Local(_));
    let mut problem = estimators::Problem::new(marching, &start, setup.steps);
    (problem.layout, problem.frames) = ([setup.points(), setup.dimension()], setup.frames);
    let comparison = |t: f64, x: &[f64]| model.singular_minus_regularized(t, x);
    problem.estimation = estimating.map(|estimating| {
        let target = |side: usize| match (&averages[side], &estimating.target) {
            (Some(average), _) => estimators::Target::Goal(average),
            (_, Target::Goal { discrete, continuum, .. }) => {
                estimators::Target::Goal(&**[discrete, continuum][side])
            }
            (_, Target::Random(random)) => estimators::Target::Random(random),
            (_, Target::ErrorNorm) => estimators::Target::ErrorNorm,
        };
        let (settings, mut estimation) =
            (&estimating.settings, Estimation::new(target(0), &estimating.adjoint));
        (estimation.split, estimation.degree, estimation.verify) =
            (settings.split, settings.degree, settings.verify);
        estimation.projection = if settings.projection == case::Projection::Linear {
            Projection::Linear
        } else {
            Projection::Shifted
        };
        estimation.reference = continuum.map(|ode| Reference {
            ode: averages[1].as_ref().map_or(ode as &dyn Ode, |ode| ode),
            target: target(1),
        });
        estimation.regularization = estimating.regularization.then_some(&comparison);
        estimation
    });
    work(&problem)
}

/// Runs from the start, or from `resumed`. `save` is given the analysis whenever a checkpoint is due.
pub(crate) fn run(
    problem: &Problem,
    setup: &Setup,
    options: &Options,
    resumed: Option<Analysis>,
    save: &mut dyn FnMut(&Analysis) -> Result<(), Error>,
) -> Result<Outcome, Error> {
    posed(setup, |posed| {
        let mut analysis = resumed.unwrap_or_else(|| Analysis::new(posed));
        let (mut saved, mut wait) = (Instant::now(), options.checkpoint_interval);
        let failure = loop {
            match analysis.advance(posed) {
                Ok(false) => {}
                finished => break finished.err(),
            }
            options.progress.iter().for_each(|report| report(progress(&analysis, posed)));
            // Only the first rank stops, since it alone can save; its caller then ends the others.
            let stop = options.stop.load(Ordering::Relaxed)
                && options.ranks.as_ref().is_none_or(|ranks| ranks.rank() == 0);
            if stop || saved.elapsed() >= wait {
                let before = Instant::now();
                save(&analysis)?;
                // A slow disk stretches the interval, up to about tenfold, so that the run still advances.
                let interval = options.checkpoint_interval;
                let longest = interval.saturating_add(Duration::from_millis(20)).saturating_mul(10);
                (saved, wait) = (Instant::now(), (before.elapsed() * 10).clamp(interval, longest));
            }
            if stop {
                return Err(Error::Interrupted);
            }
        };
        // Writing the results can fail too, and must not cost a long run.
        if failure.is_none() && saved.elapsed() > Duration::from_secs(2) {
            save(&analysis)?;
        }
        let outcome = Outcome::new(problem, setup, posed, &mut analysis, failure.as_ref());
        match outcome.report.failure.clone() {
            Some(reason) => Err(Error::Failed { reason, so_far: Box::new(outcome) }),
            None => Ok(outcome),
        }
    })
}

fn progress(analysis: &Analysis, posed: &estimators::Problem) -> Progress {
    let (phase, fraction) = analysis.progress(posed);
    let phase = match phase {
        Phase::Forward => "solving",
        Phase::Transport => "estimating the error",
        Phase::Backward => "tracing the error back",
        _ => "checking the estimate",
    };
    Progress { phase, fraction, pass: analysis.passes().len() + 1 }
}

pub(crate) fn positions_at(
    problem: &Problem,
    setup: &Setup,
    times: &[f64],
) -> Result<Vec<Array2<f64>>, Error> {
    if let Some(t) = times.iter().find(|t| !(0.0..=setup.end).contains(*t)) {
        return Err(InputError::new(format!("t = {t} is outside the run"))
            .remedy(format!("ask for times from 0 to {}", setup.end))
            .into());
    }
    posed(setup, |posed| {
        let (Marching { ode, method, .. }, mut analysis) = (posed.marching, Analysis::new(posed));
        let sample = |analysis: &mut Analysis| {
            while !analysis.advance(posed)? {}
            let trajectory = &mut analysis.march.trajectory;
            let at = |&t: &f64| {
                let n = trajectory.times().partition_point(|&node| node < t).max(1) - 1;
                let step = trajectory.step(ode, method, n)?;
                Ok(rows(setup, &Reconstruction::new(ode, method, step)?.value((t - step.t) / step.h)))
            };
            times.iter().map(at).collect::<Result<_, _>>().map_err(stokeslet_integrators::Failure::Fault)
        };
        sample(&mut analysis).map_err(|failure| {
            let outcome = Outcome::new(problem, setup, posed, &mut analysis, Some(&failure));
            Error::Failed {
                reason: outcome.report.failure.clone().unwrap_or_default(),
                so_far: Box::new(outcome),
            }
        })
    })
}
