//! Constructors for the front door. They are functions and not methods, so that they are no part of the
//! API that comes with the types.

use ndarray::{Array1, Array2};
use stokeslet_case::{BodyPoints, Setup, Warning};
use stokeslet_estimators::Budget;
use stokeslet_geometry::{Screw, Vector, Vectors};

use crate::record::{
    Body, Estimate, Goal, Reference, Report, Stability, Status, Summation, TimeError, Tolerance, Width,
};
use crate::{Field, Frame, StepRecord, flat};

/// The report of a run that finished with no estimate and no findings, after steps between these `times`.
pub fn report(name: &str, setup: &Setup, times: &[f64], summation: Summation) -> Report {
    let steps = times.len() - 1;
    Report {
        version: Report::VERSION,
        status: Status::Finished,
        failure: None,
        program: env!("CARGO_PKG_VERSION").into(),
        name: name.into(),
        dimension: setup.dimension(),
        points: setup.points(),
        epsilon: Some(setup.epsilon),
        widths: widths(setup),
        epsilon_chosen: setup.has_chosen_epsilon,
        method: setup.method.clone(),
        steps,
        end: times[steps],
        warnings: Vec::new(),
        warning_codes: Vec::new(),
        estimate: None,
        tolerance: None,
        stability: None,
        summation,
        bodies: Vec::new(),
        swimmers: Vec::new(),
        goals: Vec::new(),
        mean_pressure_gradient: None,
    }
}

/// The widths of all points, unless they have the fluid's.
fn widths(setup: &Setup) -> Vec<Width> {
    if !setup.model.kernel().has_unequal_widths() {
        return Vec::new();
    }
    let alike = setup.bodies.chunk_by(|first, second| first.epsilon == second.epsilon);
    alike
        .map(|bodies| Width {
            points: bodies.iter().map(|body| body.points.len()).sum(),
            epsilon: bodies[0].epsilon,
        })
        .collect()
}

/// What is known of an estimate beside its budget. The fields are those of [`Estimate`].
#[derive(Default)]
#[expect(missing_docs, reason = "each is explained there")]
pub struct Findings {
    pub doubts: Vec<Warning>,
    pub negligible_below: Option<f64>,
    pub uncertainty: Option<f64>,
    pub reference: Option<Reference>,
    pub note: Option<String>,
}

/// What is known of the error of a saved goal. The fields are those of [`Goal`].
#[derive(Default)]
#[expect(missing_docs, reason = "each is explained there")]
pub struct GoalFindings {
    pub error: Option<f64>,
    pub uncertainty: Option<f64>,
    pub doubts: Vec<Warning>,
    pub note: Option<String>,
}

/// A goal's errors at the frames are kept if the last is within this share of its estimate, which is what "reliable" means.
const AGREEMENT: f64 = 0.1;

/// A goal's `errors` at the frames, if they end in the reliable `error` that has this `uncertainty`. They follow from those of
/// the points, which miss what a true surface or a tube does between those.
fn confirmed(errors: Vec<f64>, error: Option<f64>, uncertainty: Option<f64>) -> Vec<f64> {
    let (Some(last), Some(error)) = (errors.last(), error) else { return Vec::new() };
    let agrees = (last - error).abs() <= AGREEMENT * error.abs() + uncertainty.unwrap_or(0.0);
    if agrees && errors.len() > 1 && errors.iter().all(|error| error.is_finite()) {
        errors
    } else {
        Vec::new()
    }
}

/// Adds to an `estimate` its goal's values and errors at the `frames`.
pub fn add_the_frames(estimate: &mut Estimate, frames: &[Frame]) {
    if estimate.value.is_some() {
        estimate.values = frames.iter().map(|frame| frame.goal.filter(|value| value.is_finite())).collect();
        let errors =
            frames.iter().map(|frame| frame.goal_errors.last().copied().unwrap_or(f64::NAN)).collect();
        estimate.errors =
            confirmed(errors, estimate.reliable.then_some(estimate.error), estimate.uncertainty);
    }
}

/// The record of the saved goal with this `number` and this `description`.
pub fn goal(number: usize, description: &str, frames: &[Frame], findings: GoalFindings) -> Goal {
    let GoalFindings { error, uncertainty, doubts, note } = findings;
    let values: Vec<_> =
        frames.iter().map(|frame| Some(frame.goals[number]).filter(|value| value.is_finite())).collect();
    let errors =
        frames.iter().map(|frame| frame.goal_errors.get(number).copied().unwrap_or(f64::NAN)).collect();
    let errors = confirmed(errors, error.filter(|_| doubts.is_empty()), uncertainty);
    let (doubts, doubt_codes) = Warning::texts_and_codes(doubts);
    Goal {
        goal: description.into(),
        value: values.last().copied().flatten(),
        error,
        uncertainty,
        reliable: error.is_some() && doubts.is_empty(),
        doubts,
        doubt_codes,
        note,
        values,
        errors,
    }
}

/// The record of a reference's levels, from the fields of [`Reference`].
pub fn reference(
    sources: Vec<usize>,
    slip: f64,
    precision: Option<f64>,
    stopped_by: Option<String>,
    against: String,
) -> Reference {
    Reference {
        sources,
        slip,
        precision,
        stopped_by,
        ends: None,
        against: Some(against),
        is_at_its_limit: false,
        poor_spacing: None,
    }
}

/// The estimate for a run that ended in `state`; `None` if the case asks for none.
pub fn estimate(setup: &Setup, budget: &Budget, state: &[f64], findings: Findings) -> Option<Estimate> {
    let Findings { doubts, negligible_below, uncertainty, reference, note } = findings;
    let request = setup.task.request.as_ref()?;
    let total = budget.total;
    let term = |value: f64| setup.task.has_terms().then_some(value);
    let has_regularization = request.split && request.regularization.is_some();
    let (doubts, doubt_codes) = Warning::texts_and_codes(doubts);
    Some(Estimate {
        goal: setup.goal.as_ref()?.description.clone(),
        value: request.measure.goal().map(|goal| goal.value(setup.end(), state)),
        error: budget.error(),
        time: TimeError {
            residual: term(total.residual),
            explicit: term(total.explicit),
            quadrature: term(total.quadrature),
            total: total.time,
            unassigned: budget.unassigned().filter(|_| setup.task.ivp.stepper.family().is_radau()),
        },
        time_note: (request.split && setup.task.ivp.stepper.family().is_radau()).then(|| {
            "the paper's residual, explicit and quadrature terms exist only for explicit methods".into()
        }),
        space: budget.has_space.then_some(total.space),
        uncertainty,
        reference,
        space_note: note,
        regularization: has_regularization.then_some(total.regularization),
        reliable: doubts.is_empty(),
        doubts,
        doubt_codes,
        negligible_below,
        check: budget.check.filter(|check| check.is_finite()),
        inputs: None,
        epsilon_effect: budget.of_the_neighbour.filter(|effect| effect.is_finite()),
        values: Vec::new(),
        errors: Vec::new(),
    })
}

/// The record of a run to a tolerance, from the fields of [`Tolerance`].
pub fn tolerance(requested: f64, met: bool, passes: Vec<usize>) -> Tolerance {
    Tolerance { requested, met, passes }
}

/// The record of a run's stability, from the fields of [`Stability`].
pub fn stability(
    stable: bool,
    spectral_radius: f64,
    stable_step: Option<f64>,
    stable_steps: Option<u64>,
) -> Stability {
    Stability { stable, spectral_radius, stable_step, stable_steps }
}

/// A sum over all pairs.
pub fn direct_sum() -> Summation {
    Summation { method: "direct".into(), accuracy: None, measured_error: None, greens_function: None }
}

/// The sum of a `setup` that is fast, or whose Green's function has no closed form.
pub fn inexact_sum(setup: &Setup, measured_error: f64) -> Summation {
    let kernel = setup.model.kernel();
    Summation {
        method: if kernel.accuracy().is_some() { "fast" } else { "direct" }.into(),
        accuracy: kernel.accuracy(),
        measured_error: Some(measured_error),
        greens_function: kernel.accuracy_of_the_greens_function(),
    }
}

/// Adds to a `report` what the `last` frame of a `setup` shows.
pub fn add_the_end(report: &mut Report, setup: &Setup, last: &Frame) {
    report.bodies = setup.bodies.iter().map(|points| body(points, last)).collect();
    let gradient = setup.model.kernel().mean_pressure_gradient(flat(&last.forces));
    report.mean_pressure_gradient = gradient.map(|gradient| gradient.components(setup.dimension()));
}

/// A body as it is in `frame`.
pub(crate) fn body(body: &BodyPoints, frame: &Frame) -> Body {
    let d = frame.positions.ncols();
    let count = body.points.len();
    let own = |array| Vectors::new(flat(array), d).part(body.points.clone());
    let x = own(&frame.positions);
    let f = own(&frame.forces);
    let center = x.mean();
    let u = own(&frame.velocities);
    let of_its_spin = frame.couples.iter().find(|&&(first, _)| first == body.points.start);
    let torque =
        Screw::resultant(x, f, center).angular + of_its_spin.map_or(Vector::ZERO, |&(_, torque)| torque);
    Body {
        name: body.name.clone(),
        points: count,
        centroid: center.components(d),
        velocity: u.mean().components(d),
        spin: x.show_every_turn().then(|| Screw::nearest_motion(x, u).angular.axial_components(d)),
        force: (f.mean() * count as f64).components(d),
        torque: torque.axial_components(d),
    }
}

/// A frame with no error and no flow.
pub fn frame(t: f64, positions: Array2<f64>, velocities: Array2<f64>, forces: Array2<f64>) -> Frame {
    Frame {
        t,
        positions,
        velocities,
        forces,
        error: None,
        regularization: None,
        explicit: None,
        residual: None,
        goal: None,
        goals: Vec::new(),
        traction: None,
        probes: None,
        grid: None,
        couples: Vec::new(),
        goal_errors: Vec::new(),
    }
}

/// A `frame` with the first point of each tube, and the torque of its spin about itself.
pub fn with_couples(frame: Frame, couples: impl Iterator<Item = (usize, Vector)>) -> Frame {
    Frame { couples: couples.collect(), ..frame }
}

/// A `frame` with what the points' errors do to each saved goal, and then to the estimate's.
pub fn with_goal_errors(frame: Frame, goal_errors: Vec<f64>) -> Frame {
    Frame { goal_errors, ..frame }
}

/// The flow at some places, from the fields of [`Field`].
pub fn field(velocity: Array2<f64>, pressure: Array1<f64>) -> Field {
    Field { velocity, pressure }
}

/// A record for each step between these `times`.
pub fn history(times: &[f64], budget: Option<&Budget>) -> Vec<StepRecord> {
    let mut history = Vec::new();
    for (n, pair) in times.windows(2).enumerate() {
        let part = budget.and_then(|budget| budget.steps.get(n));
        history.push(StepRecord {
            t: pair[0],
            h: pair[1] - pair[0],
            terms: part.map(|part| part.terms),
            adjoint_norm: part.map(|part| part.adjoint_norm),
            adjoint_by_axis: part.and_then(|part| part.adjoint_by_axis),
        });
    }
    history
}
