//! What speaks against a result, in the user's words.

use stokeslet_continuum::{Continuum, Flaw, FlawKind};
use stokeslet_estimators::{self as estimators, Analysis, Budget, Doubt, Shortfall, Steps};
use stokeslet_forces::point::{centroid, length};
use stokeslet_geometry::flat::{max_norm, norm, plus};
use stokeslet_integrators::{Failure, Fault, Ode, StabilitySample};

use crate::Frame;
use crate::outcome::flat;
use crate::report::{Stability, Summation, Tolerance};
use crate::setup::Setup;
use crate::setup::estimate::Target;

/// An error that the estimate leaves out must stay below this share of it.
const WELL_BELOW: f64 = 0.1;
/// The membranes are examined at this many times.
const INSPECTIONS: usize = 65;

pub(crate) struct Diagnosis {
    pub(crate) failure: Option<String>,
    pub(crate) doubts: Vec<String>,
    pub(crate) stability: Option<Stability>,
    pub(crate) tolerance: Option<Tolerance>,
    pub(crate) summation: Summation,
    warnings: Vec<String>,
}

/// A number of equal steps that is stable, with room for the eigenvalue's error and its drift.
pub(crate) fn steps_that_would_do(end: f64, stable_step: f64) -> u64 {
    (1.25 * end / stable_step).ceil() as u64
}

impl Diagnosis {
    pub(crate) fn new(
        setup: &Setup,
        posed: &estimators::Task,
        analysis: &mut Analysis,
        frames: &[Frame],
        failure: Option<&Failure>,
    ) -> Self {
        let (unstable, t) = (analysis.march.instability(), analysis.march.trajectory.time());
        let stability = stability(setup, analysis.march.samples(), unstable);
        let too_large = unstable.map(|sample| {
            let steps = stability.and_then(|stability| stability.stable_steps).unwrap_or_default();
            format!(
                "the step {:.3e} is unstable: at t = {:.4} the limit is {:.3e}. Use at least {steps} steps (--set time.steps={steps}), or `steps: Tolerance(...)`",
                sample.h, sample.t, sample.stable_step
            )
        });
        let failure = failure.map(|failure| match (failure, &too_large) {
            (Failure::Fault(Fault(cause)), None) => format!("the run stopped after t = {t:.6}: {cause}"),
            (Failure::Fault(Fault(cause)), Some(remedy)) => format!("the run stopped after t = {t:.6}: {cause}. Also, {remedy}"),
            (Failure::BlowUp, Some(remedy)) => format!("the run blew up after t = {t:.6}, because {remedy}"),
            (Failure::BlowUp, None) => format!("the run blew up after t = {t:.6}: a velocity is no longer finite. Check the formulas at that time, or take smaller steps"),
            _ => format!("the run stopped after t = {t:.6}: no step is both accurate and long enough to finish. The solution may be singular there, or too stiff for an explicit method"),
        });
        let (summation, velocity_error) = summation(setup, frames);
        let mut diagnosis = Self {
            failure,
            doubts: Vec::new(),
            stability,
            tolerance: None,
            summation,
            warnings: setup.warnings.clone(),
        };
        diagnosis.warnings.extend(too_large.into_iter().chain(stokes_paradox(setup, frames)));
        let mut fields = frames.iter().flat_map(|frame| frame.probes.iter().chain(&frame.grid));
        if fields.any(|field| !max_norm(flat(&field.velocity)).is_finite()) {
            diagnosis.warnings.push(
                "the background flow is not finite at some probes or grid points, which hold NaN or infinity"
                    .into(),
            );
        }
        for doubt in analysis.doubts() {
            let list =
                if analysis.budget().is_some() { &mut diagnosis.doubts } else { &mut diagnosis.warnings };
            list.push(describe(doubt));
        }
        if let Some(budget) = analysis.budget().cloned() {
            diagnosis.doubts.extend(inexact_sum(
                setup,
                analysis.march.trajectory.last(),
                &budget,
                velocity_error,
            ));
            if let Some(continuum) =
                setup.estimating.as_ref().and_then(|estimating| estimating.continuum.as_ref())
            {
                let found = inspect(setup, continuum, posed, analysis, &budget);
                diagnosis.doubts.splice(..0, found.unwrap_or_else(|fault| vec![fault.0]));
            }
        }
        if let Steps::Tolerance(requested) = setup.steps {
            diagnosis.judge_tolerance(requested, analysis);
        }
        diagnosis
    }

    pub(crate) fn all_warnings(&self) -> Vec<String> {
        self.doubts
            .iter()
            .map(|doubt| format!("the estimate is unreliable: {doubt}"))
            .chain(self.warnings.iter().cloned())
            .collect()
    }

    fn judge_tolerance(&mut self, requested: f64, analysis: &Analysis) {
        let reason = analysis.shortfall().map(|shortfall| match shortfall {
            Shortfall::Rounding(level) => format!("it is below rounding, which takes over near {level:.0e}"),
            Shortfall::TooManySteps(steps) => {
                format!("it would take about {steps:.0e} steps, so choose a method of higher order")
            }
            _ => format!("the limit of {} passes was reached", analysis.passes().len()),
        });
        self.warnings.extend(reason.iter().map(|reason| {
            format!("the tolerance {requested:e} was not met: {reason}. The best result is kept")
        }));
        if let Some(space) =
            analysis.budget().map(|budget| budget.total.space.abs()).filter(|space| *space > 10.0 * requested)
        {
            self.warnings.push(format!(
                "the spatial error {space:.1e} dwarfs the tolerance {requested:e}, which covers time stepping only. Use more points or another epsilon"
            ));
        }
        let passes = analysis.passes().iter().map(|pass| pass.steps).collect();
        self.tolerance =
            Some(Tolerance { requested, met: reason.is_none() && analysis.budget().is_some(), passes });
    }
}

fn describe(doubt: &Doubt) -> String {
    match doubt {
        Doubt::Unstable => "the step is beyond the method's stability limit".into(),
        Doubt::Rounding(level) => format!(
            "the error is lost in rounding; all that can be said is that it is below about {level:.0e}"
        ),
        Doubt::Contradicted(check) if check.is_finite() => {
            format!(
                "a finer solve finds an error of {check:.2e}. The error is too large for linearization, or its parts nearly cancel"
            )
        }
        Doubt::Contradicted(_) => "the finer solve that should check it broke down".into(),
        Doubt::ReferenceFailed(cause) => format!(
            "the continuum problem cannot be linearized here ({cause}), so the error shown covers time stepping only"
        ),
        Doubt::Failed(cause) => format!("there is no error estimate, so do not trust this result: {cause}"),
        _ => "the error may be too large for linearization, and `verify: false` forbids the check".into(),
    }
}

fn stability(
    setup: &Setup,
    samples: &[StabilitySample],
    unstable: Option<StabilitySample>,
) -> Option<Stability> {
    // After an unstable step the states are wrong, and so are their eigenvalues.
    let sound = samples.iter().filter(|sample| unstable.is_none_or(|first| sample.node <= first.node));
    let stable_step =
        sound.clone().map(|sample| sample.stable_step).reduce(f64::min).filter(|step| step.is_finite());
    Some(Stability {
        stable: unstable.is_none(),
        spectral_radius: sound.map(|sample| sample.radius).reduce(f64::max)?,
        stable_step,
        stable_steps: stable_step.map(|step| steps_that_would_do(setup.end, step)),
    })
}

fn stokes_paradox(setup: &Setup, frames: &[Frame]) -> Option<String> {
    let net = |frame: &Frame| length(centroid(flat(&frame.forces), 2)) * setup.points() as f64;
    let free_plane = setup.dimension() == 2 && setup.model.kernel().boundary().is_none();
    let largest = frames
        .iter()
        .filter(|_| free_plane)
        .map(|frame| (net(frame), frame.forces.iter().map(|f| f.abs()).sum::<f64>()));
    let (net, all) = largest.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))?;
    (net > 1e-6 * all && net > 1e-12 * setup.model.kernel().viscosity() * setup.scale() / setup.end).then(|| {
        format!("a net force of {net:.2e} acts in 2D free space, so the result depends on the unit of length (Stokes' paradox). Balance the forces, or add a wall")
    })
}

/// How the sum was done, and the typical error of one velocity component beyond rounding.
fn summation(setup: &Setup, frames: &[Frame]) -> (Summation, f64) {
    let (kernel, d) = (setup.model.kernel(), setup.dimension());
    let typical = |v: &[f64]| norm(v) / (v.len() as f64).sqrt();
    if kernel.accuracy().unwrap_or(0.0) == 0.0 {
        let speed = frames.iter().map(|frame| typical(flat(&frame.velocities))).fold(0.0, f64::max);
        return (
            Summation { method: "direct".into(), accuracy: None, measured_error: None },
            setup.model.noise() * speed,
        );
    }
    let (mut absolute, mut speed) = (0.0f64, 0.0f64);
    for frame in frames.iter().rev().step_by((frames.len() / 2).max(1)) {
        let (x, f) = (flat(&frame.positions), flat(&frame.forces));
        let sampled = |all: &[f64]| {
            all.chunks(d).step_by(setup.points() / 500 + 1).flatten().copied().collect::<Vec<_>>()
        };
        let (direct, mut fast) = (kernel.velocity_at(&sampled(x), x, f), vec![0.0; x.len()]);
        kernel.velocity(x, f, &mut fast);
        let error = typical(&plus(&sampled(&fast), -1.0, &direct));
        (absolute, speed) = (absolute.max(error), speed.max(typical(&direct)));
    }
    (
        Summation {
            method: "fast".into(),
            accuracy: Some(kernel.accuracy().unwrap_or(0.0)),
            measured_error: Some(absolute / speed.max(f64::MIN_POSITIVE)),
        },
        absolute,
    )
}

/// The doubt, if a steady `velocity_error` in every component could matter beside the time error.
fn inexact_sum(setup: &Setup, x: &[f64], budget: &Budget, velocity_error: f64) -> Option<String> {
    let sensitivity = match &setup.estimating.as_ref()?.target {
        Target::Goal { discrete, .. } => discrete
            .gradient(setup.end, &x[..setup.model.start().len()])
            .iter()
            .map(|slope| slope.abs())
            .sum(),
        _ => ((setup.points() * setup.dimension()) as f64).sqrt(),
    };
    let effect = velocity_error * setup.end * sensitivity;
    let (source, remedy) = match setup.model.kernel().accuracy().unwrap_or(0.0) {
        0.0 => ("GMRES", "`solver: Lu`"),
        _ => ("the fast sum", "a smaller accuracy in `summation: Fast(...)`, or `Direct`"),
    };
    (effect > WELL_BELOW * budget.total.time.abs()).then(|| {
        format!(
            "{source} may add an error of {effect:.1e}, which is not well below the time error. Use {remedy}"
        )
    })
}

/// Looks along the run for what invalidates the continuum estimate.
fn inspect(
    setup: &Setup,
    continuum: &Continuum,
    posed: &estimators::Task,
    analysis: &mut Analysis,
    budget: &Budget,
) -> Result<Vec<String>, Fault> {
    let (trajectory, doubled) = (&mut analysis.march.trajectory, continuum.doubled());
    let (mut flaws, mut own_error, mut difference) = (Vec::<(Flaw, f64)>::new(), 0.0, 0.0);
    for node in trajectory.even_nodes(INSPECTIONS) {
        let (t, state) = (trajectory.times()[node], trajectory.state(&posed.ivp, node)?);
        let x = setup.model.layout().coordinates(&state);
        let corrected =
            budget.errors.last().filter(|_| node == trajectory.steps()).map(|e| plus(x, 1.0, &e[..x.len()]));
        for flaw in continuum.flaws(x).into_iter().chain(corrected.iter().flat_map(|x| continuum.flaws(x))) {
            if !flaws.iter().any(|(seen, _)| seen.kind == flaw.kind) {
                flaws.push((flaw, t));
            }
        }
        let exact = continuum.rhs(t, x)?;
        own_error += continuum.resolution_error(&doubled, t, x)?;
        difference += norm(&plus(&exact, -1.0, &setup.model.rhs(t, x)?))
            + 1e-10 * (max_norm(&exact) + setup.scale() / setup.end);
    }
    let name = |body: usize| &setup.bodies[body].0;
    let described = flaws.into_iter().map(|(flaw, t)| match flaw {
        Flaw { kind: FlawKind::Compressed, membrane: body } => format!("`{}` is compressed at t = {t:.4}, where the continuum problem is ill-posed. Pre-stretch it with a shorter `rest_length`", name(body)),
        Flaw { kind: FlawKind::Crossing, membrane: body } => format!("`{}` crosses itself or another membrane at t = {t:.4}", name(body)),
        Flaw { kind: FlawKind::NearContact, membrane: body } => format!("`{}` is in near contact with itself or another membrane at t = {t:.4}. Use more points", name(body)),
    });
    let unresolved = !(own_error <= WELL_BELOW * difference);
    Ok(described.chain(unresolved.then(|| "a curve is under-resolved: it has a corner, or detail as fine as its spacing. Use more points".into())).collect())
}
