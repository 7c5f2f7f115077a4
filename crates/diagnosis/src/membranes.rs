//! What speaks against an estimate against smooth membranes, and its uncertainty.

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_continuum::{Flaw, FlawKind, Inspection};
use stokeslet_estimators::Analysis;
use stokeslet_integrators::Fault;
use stokeslet_report::text::Digits;

use super::WELL_BELOW;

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
    /// How far the resolution of the curves may move the final points.
    pub(super) displacement: f64,
}

/// Empty unless there is an estimate, and the case has such a continuum problem.
pub(super) fn judge(setup: &Setup, analysis: &mut Analysis) -> MembraneVerdict {
    let (Ok(reference), Some(budget)) = (&setup.reference, analysis.budget().cloned()) else {
        return MembraneVerdict::default();
    };
    let (doubts, of_the_resolution, displacement) =
        match reference.inspect(&setup.task, &mut analysis.march.trajectory, &budget) {
            None => return MembraneVerdict::default(),
            Some(Ok(inspection)) => (doubts(setup, &inspection), inspection.effect, inspection.displacement),
            Some(Err(Fault(cause))) => {
                (vec![Warning::new(Code::ReferenceFailed, cause)], budget.error().abs(), f64::INFINITY)
            }
        };
    let uncertainty = uncertainty(budget.error(), budget.check, of_the_resolution)
        + analysis.lost_in_rounding().unwrap_or(0.0);
    MembraneVerdict { doubts, uncertainty: budget.has_space.then_some(uncertainty), displacement }
}

/// That of an `error`, given what any `check` has found and the effect `of_the_resolution`.
pub(super) fn uncertainty(error: f64, check: Option<f64>, of_the_resolution: f64) -> f64 {
    // The check solves the continuum problem with no linearization. Without one, nothing spoke for an error
    // this large.
    let of_the_linearization = match check {
        Some(check) if check.is_finite() => SAFETY * (check - error).abs() + ERROR_OF_THE_CHECK * check.abs(),
        Some(_) => error.abs(),
        None => WELL_BELOW * error.abs(),
    };
    of_the_linearization + SAFETY * of_the_resolution
}

fn doubts(setup: &Setup, inspection: &Inspection) -> Vec<Warning> {
    let mut doubts: Vec<_> = inspection.flaws.iter().map(|&(flaw, t)| describe(setup, flaw, t)).collect();
    if !inspection.is_resolved {
        let text =
            "a curve is under-resolved: it has a corner, or detail as fine as its spacing. Use more points";
        doubts.push(Warning::new(Code::UnderResolved, text));
    }
    doubts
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
