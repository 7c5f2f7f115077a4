//! The run of a sweep that is nearest to the truth, where that means something.

use stokeslet_case::ask_the_same;
use stokeslet_case::format::Case;

use super::comparable;
use crate::record::Report;
use crate::run::is_of_tubes;

/// A run whose whole error is reliable.
struct Candidate {
    number: usize,
    /// The sizes of the error's two parts, added up. A run gains nothing where they happen to cancel.
    size: f64,
    uncertainty: f64,
    corrected: Option<f64>,
}

fn candidates(runs: &[(String, Report)]) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for (number, (_, report)) in runs.iter().enumerate() {
        if let Some(estimate) = report.estimate.as_ref().filter(|estimate| estimate.reliable)
            && let Some(space) = estimate.space
        {
            candidates.push(Candidate {
                number,
                size: comparable(report, estimate, space.abs() + estimate.time.total.abs()),
                uncertainty: comparable(report, estimate, estimate.uncertainty.unwrap_or(0.0)),
                corrected: estimate.corrected(),
            });
        }
    }
    candidates
}

/// The one of some `runs` with the smallest reliable whole error, if that is clearly below another's. There is none unless all
/// their `cases` have one exact answer: a smaller error in another problem is no better.
pub fn best(runs: &[(String, Report)], cases: &[&Case]) -> Option<usize> {
    let mut estimates = runs.iter().filter_map(|(_, report)| report.estimate.as_ref());
    let widths_are_sizes = estimates
        .any(|estimate| is_of_tubes(estimate) || (estimate.space.is_some() && estimate.space_note.is_some()));
    if !cases.iter().all(|case| ask_the_same([cases[0], case], widths_are_sizes)) {
        return None;
    }
    let candidates = candidates(runs);
    let best = candidates.iter().min_by(|first, second| first.size.total_cmp(&second.size))?;
    let leeway = |other: &Candidate| best.uncertainty + other.uncertainty;
    // A goal that names a point by its number, for one, asks something else at another count.
    let has_another_answer = |other: &Candidate| {
        best.corrected.zip(other.corrected).is_some_and(|(own, others)| (own - others).abs() > leeway(other))
    };
    let is_worse = |other: &Candidate| other.size > best.size + leeway(other);
    (candidates.iter().any(is_worse) && !candidates.iter().any(has_another_answer)).then_some(best.number)
}
