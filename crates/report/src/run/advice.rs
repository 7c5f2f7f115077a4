//! Where a run's error comes from, and what to do about it, for the top of the page.

use super::summary::{is_unknown, remedy_for_space};
use crate::page::Share;
use crate::record::{Estimate, Report};

/// An error below this share of the result is not worth another run.
const WORTH_MENDING: f64 = 1e-3;

const FOR_THE_WHOLE_ERROR: &str = "For the error from ε and the spacing, leave out `against: Discrete`.";

/// The parts of the bar. An unknown spatial error gets most of it, since it is usually far the larger.
pub(super) fn shares(report: &Report, estimate: &Estimate) -> Vec<Share> {
    const UNKNOWN_OVER_TIME: f64 = 9.0;
    let time = estimate.time.total;
    let mut shares = Vec::new();
    if let Some(space) = estimate.space {
        shares.push(Share {
            class: "space",
            label: format!("{space:+.2e} from ε and the spacing of the points"),
            width: space.abs(),
        });
    } else {
        let label = "The error from ε and the spacing is unknown. It is usually far the larger, and is not drawn to scale".into();
        shares.push(Share { class: "unknown", label, width: UNKNOWN_OVER_TIME * time.abs() });
    }
    if !report.is_instant() {
        let size = if estimate.negligible_below.is_some() {
            "No more than rounding".into()
        } else {
            format!("{time:+.2e}")
        };
        shares.push(Share { class: "time", label: format!("{size} from the time steps"), width: time.abs() });
    }
    if let Some(uncertainty) = estimate.uncertainty {
        shares.push(Share {
            class: "uncertain",
            label: format!("About {uncertainty:.0e} is still uncertain after the correction"),
            width: uncertainty,
        });
    }
    if let Some(inputs) = &estimate.inputs {
        let label = format!(
            "± {:.2e} from how well the inputs are known, which no finer run would mend",
            inputs.total
        );
        shares.push(Share { class: "inputs", label, width: inputs.total });
    }
    shares
}

/// What would make the result better, in whole sentences. The bodies have this `extent`, and the case
/// `asks_for_less` than the whole error or does not.
pub(super) fn remedies(report: &Report, extent: f64, asks_for_less: bool) -> Vec<String> {
    let mut remedies = Vec::new();
    if report.failure.is_some() {
        remedies.push(
            "Follow the remedy above. The rest of this page shows the run up to where it stopped.".into(),
        );
    }
    match &report.estimate {
        None if report.failure.is_some() => {}
        None => remedies.push("Run it with an `estimate` to learn how wrong it is.".into()),
        Some(estimate) if is_unknown(report, estimate) && !asks_for_less => {}
        Some(estimate) if is_unknown(report, estimate) => remedies.push(FOR_THE_WHOLE_ERROR.into()),
        Some(estimate) if !estimate.reliable => remedies
            .push("Settle the doubts below first. Until then, do not rely on any of these figures.".into()),
        Some(estimate) => remedies.extend(of_a_reliable_estimate(report, estimate, extent, asks_for_less)),
    }
    remedies.extend(report.warnings.iter().map(|warning| format!("Warning: {warning}.")));
    remedies
}

fn of_a_reliable_estimate(
    report: &Report,
    estimate: &Estimate,
    extent: f64,
    asks_for_less: bool,
) -> Vec<String> {
    let mut remedies = Vec::new();
    if asks_for_less {
        remedies.push(FOR_THE_WHOLE_ERROR.into());
    } else if estimate.space.is_none() {
        remedies.push("To see how much ε and the spacing matter, repeat the run with other values of both, as `stokeslet sweep` does.".into());
    } else if estimate.value.is_some() {
        let can_go_on = estimate.reference.as_ref().is_some_and(|reference| !reference.is_at_its_limit);
        let how = if can_go_on { " For a smaller one, set `precision`." } else { "" };
        remedies.push(format!("Quote the corrected value with its uncertainty.{how}"));
    }

    let result = estimate.value.map_or(extent * (report.points as f64).sqrt(), f64::abs);
    let least = f64::max(WORTH_MENDING * result, estimate.uncertainty.unwrap_or(0.0));
    let [time, space] = [estimate.time.total, estimate.space.unwrap_or(0.0)].map(f64::abs);
    if time > least.max(space) && estimate.negligible_below.is_none() {
        let how = if report.tolerance.is_some() {
            "tighten the `Tolerance`"
        } else {
            "take more steps, or use `steps: Tolerance(...)`"
        };
        remedies.push(format!("For a smaller time error, {how}."));
    } else if let Some(remedy) = remedy_for_space(estimate).filter(|_| space > least) {
        remedies.push(format!("For a smaller error in the computed motion and flow: {remedy}."));
    }
    remedies
}
