//! Looks along a run for what invalidates its estimate against the continuum.

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_continuum::{Continuum, Flaw, FlawKind};
use stokeslet_estimators::Analysis;
use stokeslet_geometry::flat::{max_norm, minus, norm, plus};
use stokeslet_integrators::{Fault, Ode, Trajectory};
use stokeslet_report::text::Digits;

use super::WELL_BELOW;

/// The membranes are examined at this many times.
const INSPECTIONS: usize = 65;
/// Where the two operators agree to this share of the speed, their difference is rounding. It then says
/// nothing about the resolution.
const ROUNDING: f64 = 1e-10;

/// None unless there is an estimate, and the case has a continuum problem.
pub(super) fn doubts(setup: &Setup, analysis: &mut Analysis) -> Vec<Warning> {
    let final_error = analysis.budget().and_then(|budget| budget.errors.last().cloned());
    let (Some(continuum), Some(final_error)) = (&setup.continuum, final_error) else { return Vec::new() };
    match inspect(setup, continuum, &mut analysis.march.trajectory, &final_error) {
        Ok(doubts) => doubts,
        Err(Fault(cause)) => vec![Warning::new(Code::ReferenceFailed, cause)],
    }
}

fn inspect(
    setup: &Setup,
    continuum: &Continuum,
    trajectory: &mut Trajectory,
    final_error: &[f64],
) -> Result<Vec<Warning>, Fault> {
    let layout = setup.task.layout;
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
        own_error += continuum.resolution_error(&doubled, t, x)?;
        distance += norm(&minus(&exact, &setup.model.rhs(t, x)?)) + ROUNDING * speed;
    }
    if !(own_error <= WELL_BELOW * distance) {
        let text =
            "a curve is under-resolved: it has a corner, or detail as fine as its spacing. Use more points";
        doubts.push(Warning::new(Code::UnderResolved, text));
    }
    Ok(doubts)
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
                "`{name}` is in near contact with itself or another membrane at t = {t:.4}. Use more points"
            ),
        ),
    }
}
