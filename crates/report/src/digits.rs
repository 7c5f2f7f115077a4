//! A goal's value, to no more digits than are known.

use crate::record::Estimate;
use crate::text::Digits;

/// Where the spatial error is unknown, it is seldom below a thousandth. More digits would pose as known.
const MOST_WITHOUT_SPACE: usize = 4;
/// Beyond this, a value's own rounding shows.
const MOST: usize = 12;
/// A reliable estimate is within this share of the error.
const UNCERTAINTY_OF_AN_ESTIMATE: f64 = 0.1;

/// `value` down to the first digit that `uncertainty` puts in doubt, and in at least one.
fn down_to(value: f64, uncertainty: f64, most: usize) -> String {
    let digits = value.abs().log10().floor() - uncertainty.log10().floor() + 1.0;
    format!("{:.*}", (digits as usize).clamp(1, most), Digits(value))
}

/// The size of the error, as far as anything is known of it.
fn error_size(estimate: &Estimate) -> f64 {
    let found = estimate.error.abs().max(estimate.check.unwrap_or(0.0).abs());
    found.max(estimate.negligible_below.unwrap_or(0.0))
}

/// The computed value, if the goal has one.
pub(crate) fn computed(estimate: &Estimate) -> Option<String> {
    let most = if estimate.space.is_some() { MOST } else { MOST_WITHOUT_SPACE };
    Some(down_to(estimate.value?, error_size(estimate), most))
}

/// The value plus its error, if that is the whole error and is reliable.
pub(crate) fn corrected(estimate: &Estimate) -> Option<String> {
    if estimate.space.is_none() || !estimate.reliable {
        return None;
    }
    Some(down_to(estimate.value? + estimate.error, UNCERTAINTY_OF_AN_ESTIMATE * error_size(estimate), MOST))
}
