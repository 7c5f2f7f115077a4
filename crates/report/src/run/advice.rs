//! Where a run's error comes from, and what to do about it, for the top of the page.

use super::summary::is_of_tubes;
use crate::page::Share;
use crate::record::{Estimate, Report};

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

/// What would make the result better, in whole sentences.
pub(super) fn remedies(report: &Report) -> Vec<String> {
    let mut remedies = Vec::new();
    if report.failure.is_some() {
        remedies.push(
            "Follow the remedy above. The rest of this page shows the run up to where it stopped.".into(),
        );
    }
    match &report.estimate {
        None if report.failure.is_some() => {}
        None => remedies.push("Run it with an `estimate` to learn how wrong it is.".into()),
        Some(estimate) if !estimate.reliable => remedies
            .push("Settle the doubts below first. Until then, do not rely on any of these figures.".into()),
        Some(estimate) => remedies.extend(of_a_reliable_estimate(report, estimate)),
    }
    remedies.extend(report.warnings.iter().map(|warning| format!("Warning: {warning}.")));
    remedies
}

fn of_a_reliable_estimate(report: &Report, estimate: &Estimate) -> Vec<String> {
    let Some(space) = estimate.space else {
        let mut remedies = vec!["To see how much ε and the spacing matter, repeat the run with other values of both, as `stokeslet sweep` does.".to_owned()];
        if !report.is_instant() && estimate.negligible_below.is_none() {
            remedies.push(
                "For a smaller time error, take more steps, or ask for one with `steps: Tolerance(...)`."
                    .into(),
            );
        }
        return remedies;
    };
    let mut remedies = Vec::new();
    if estimate.value.is_some() {
        remedies.push(if estimate.reference.is_some() {
            "Quote the corrected value with its uncertainty. For a smaller one, set `precision`."
        } else {
            "Quote the corrected value with its uncertainty."
        });
    }
    remedies.push(match (space.abs() > estimate.time.total.abs(), is_of_tubes(estimate)) {
        (false, _) => "For a smaller error in the computed result, take more steps, or use `steps: Tolerance(...)`.",
        (true, true) => "For a smaller error in the computed result, space the points of each line by 0.4 to 0.8 ε.",
        (true, false) => "For a smaller error in the computed result, use more points, or find a better ε with `stokeslet sweep`.",
    });
    remedies.into_iter().map(String::from).collect()
}
