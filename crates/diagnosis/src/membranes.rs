//! Looks along a run for what invalidates its estimate against smooth membranes, and for its uncertainty.

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_continuum::{Continuum, Flaw, FlawKind};
use stokeslet_estimators::{Analysis, Budget};
use stokeslet_geometry::flat::{max_norm, minus, norm, plus};
use stokeslet_integrators::{Fault, Ode, Trajectory};
use stokeslet_report::text::Digits;

use super::WELL_BELOW;

/// The membranes are examined at this many times.
const INSPECTIONS: usize = 65;
/// Where the two operators agree to this share of the speed, their difference is rounding. It then says
/// nothing about the resolution.
const ROUNDING: f64 = 1e-10;

/// What the check and the doubled points find counts this many times in the uncertainty.
const SAFETY: f64 = 2.0;
/// The check's own steps may leave this share of the error.
const ERROR_OF_THE_CHECK: f64 = 2e-3;

/// The judgement on the spatial error of membranes.
#[derive(Default)]
pub(super) struct MembraneVerdict {
    pub(super) doubts: Vec<Warning>,
    /// Present if that error is estimated.
    pub(super) uncertainty: Option<f64>,
}

/// Empty unless there is an estimate, and the case has such a continuum problem.
pub(super) fn judge(setup: &Setup, analysis: &mut Analysis) -> MembraneVerdict {
    let (Some(continuum), Some(budget)) = (setup.truth.membranes(), analysis.budget().cloned()) else {
        return MembraneVerdict::default();
    };
    let inspected = inspect(setup, continuum, &mut analysis.march.trajectory, &budget);
    let (doubts, of_the_resolution) = inspected.unwrap_or_else(|Fault(cause)| {
        (vec![Warning::new(Code::ReferenceFailed, cause)], budget.error().abs())
    });
    // The check solves the continuum problem with no linearization. Without one, nothing spoke for an error
    // this large.
    let of_the_linearization = match budget.check {
        Some(check) if check.is_finite() => {
            SAFETY * (check - budget.error()).abs() + ERROR_OF_THE_CHECK * check.abs()
        }
        Some(_) => budget.error().abs(),
        None => WELL_BELOW * budget.error().abs(),
    };
    let uncertainty =
        of_the_linearization + SAFETY * of_the_resolution + analysis.lost_in_rounding().unwrap_or(0.0);
    MembraneVerdict { doubts, uncertainty: budget.has_space.then_some(uncertainty) }
}

/// The doubts, and a bound on what the continuum operator's own error does to the goal.
fn inspect(
    setup: &Setup,
    continuum: &Continuum,
    trajectory: &mut Trajectory,
    budget: &Budget,
) -> Result<(Vec<Warning>, f64), Fault> {
    let layout = setup.task.layout;
    let final_error = &budget.errors[budget.errors.len() - 1];
    let mut effect = 0.0;
    let mut t_before = 0.0;
    let mut weighted_before: f64 = 0.0;
    let doubled = continuum.doubled();
    let mut doubts: Vec<Warning> = Vec::new();
    // Summed over the times: the continuum operator's own error, and its distance from the model.
    let mut own_error = 0.0;
    let mut distance = 0.0;
    for node in trajectory.even_nodes(INSPECTIONS) {
        let t = trajectory.times()[node];
        let state = trajectory.state(&setup.task.ivp, node)?;
        let x = layout.coordinates(&state);
        let mut flaws = continuum.flaws(x);
        if node == trajectory.steps() {
            // The corrected curves must be sound too.
            flaws.extend(continuum.flaws(&plus(x, 1.0, layout.coordinates(final_error))));
        }
        for flaw in flaws {
            let doubt = describe(setup, flaw, t);
            if doubts.iter().all(|earlier| earlier.code != doubt.code) {
                doubts.push(doubt);
            }
        }
        let exact = continuum.rhs(t, x)?;
        let speed = max_norm(&exact) + setup.task.ivp.scale / setup.end();
        let own_error_now = continuum.resolution_error(&doubled, t, x)?;
        own_error += own_error_now;
        // This is `∫ |own error| |z| dt`, by the larger end of each stretch.
        let step = budget.steps.get(node).or(budget.steps.last());
        let weighted = own_error_now * step.map_or(0.0, |step| step.adjoint_norm);
        effect += (t - t_before) * weighted.max(weighted_before);
        t_before = t;
        weighted_before = weighted;
        distance += norm(&minus(&exact, &setup.model.rhs(t, x)?)) + ROUNDING * speed;
    }
    if !(own_error <= WELL_BELOW * distance) {
        let text =
            "a curve is under-resolved: it has a corner, or detail as fine as its spacing. Use more points";
        doubts.push(Warning::new(Code::UnderResolved, text));
    }
    Ok((doubts, effect))
}

fn describe(setup: &Setup, flaw: Flaw, t: f64) -> Warning {
    let name = &setup.bodies[flaw.membrane].name;
    let t = Digits(t);
    match flaw.kind {
        FlawKind::Compressed => Warning::new(
            Code::Compressed,
            format!(
                "`{name}` is compressed at t = {t:.4}, where the continuum problem is ill-posed. \
                 Pre-stretch it with a shorter `rest_length`"
            ),
        ),
        FlawKind::Crossing => {
            Warning::new(Code::Crossing, format!("`{name}` crosses itself or another membrane at t = {t:.4}"))
        }
        FlawKind::NearContact => Warning::new(
            Code::NearContact,
            format!(
                "`{name}` is in near contact with itself, another membrane or the wall at t = {t:.4}. Use more points"
            ),
        ),
    }
}
