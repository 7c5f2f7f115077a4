//! Drives an analysis to its end, with progress, checkpoints and interruption.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ndarray::Array2;
use stokeslet_estimators::{
    self as estimators, Analysis, Averaged, BudgetRequest, LastUnknown, LinearizedReference, Measure, Phase,
    Reference,
};
use stokeslet_integrators::{Ivp, Ode};
use stokeslet_nefem::{Projection, state_at};
use stokeslet_scenarios::case;

use crate::outcome::rows;
use crate::setup::Setup;
use crate::setup::estimate::Target;
use crate::{Error, InputError, Options, Outcome, Problem, Progress};

/// Calls `work` with the set-up in the terms of the physics-free crates.
fn posed<T>(setup: &Setup, work: impl FnOnce(&estimators::Task) -> T) -> T {
    let model = setup.model.clone();
    let mut ivp = Ivp::new(model.clone(), Arc::new(setup.method.clone()), model.start().to_vec(), setup.end);
    ivp.scale = setup.scale();
    ivp.memory = setup.memory.for_steps;
    ivp.watched = setup.estimating.is_some() || !matches!(setup.steps, estimators::Steps::Local(_));
    let mut task = estimators::Task {
        ivp,
        steps: setup.steps,
        layout: model.layout(),
        frames: setup.frames,
        request: None,
    };
    let Some(estimating) = &setup.estimating else { return work(&task) };
    let side = |ode: Arc<dyn Ode>, smooth: bool| -> (Arc<dyn Ode>, Measure) {
        match &estimating.target {
            Target::ErrorNorm => (ode, Measure::ErrorNorm),
            Target::Random(random) => (ode, Measure::Random(random.clone())),
            Target::Goal { discrete, continuum, averaged } => {
                let goal = if smooth { continuum.clone() } else { discrete.clone() };
                if *averaged {
                    (Arc::new(Averaged::new(ode, goal, setup.end)), Measure::Goal(Arc::new(LastUnknown)))
                } else {
                    (ode, Measure::Goal(goal))
                }
            }
        }
    };
    let (ode, measure) = side(model.clone(), false);
    task.ivp.ode = ode;
    if let Target::Goal { averaged: true, .. } = estimating.target {
        task.ivp.start.push(0.0);
    }
    let settings = &estimating.settings;
    let mut request = BudgetRequest::new(measure);
    request.adjoint_method = estimating.adjoint.clone();
    request.split = settings.split;
    request.degree = settings.degree;
    request.verify = settings.verify;
    if settings.projection == case::Projection::Linear {
        request.projection = Projection::Linear;
    }
    if let Some(continuum) = &estimating.continuum {
        let (ode, measure) = side(Arc::new(continuum.clone()), true);
        request.reference = Some(Reference::Linearized(LinearizedReference { ode, measure }));
    }
    if estimating.regularization {
        request.regularization =
            Some(Arc::new(move |t, x| model.singular_minus_regularized(t, model.state_within(x))));
    }
    task.request = Some(request);
    work(&task)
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

fn progress(analysis: &Analysis, posed: &estimators::Task) -> Progress {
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
        let mut analysis = Analysis::new(posed);
        let sample = |analysis: &mut Analysis| {
            while !analysis.advance(posed)? {}
            let trajectory = &mut analysis.march.trajectory;
            let at = |&t: &f64| Ok(rows(setup, &state_at(trajectory, &posed.ivp, t)?));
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
