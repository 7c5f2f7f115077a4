//! A goal's value, to no more digits than are known.

use crate::record::{Estimate, Goal};
use crate::text::Digits;

/// Where the spatial error is unknown, it is seldom below a thousandth. More digits would pose as known.
const MOST_WITHOUT_SPACE: usize = 4;
/// Beyond this, a value's own rounding shows.
const MOST: usize = 12;
/// An uncertainty gets a second digit while its first is below this.
const TWO_DIGITS_BELOW: f64 = 3.0;
/// Numbers with these powers of ten are written without an exponent.
const PLAIN_POWERS: std::ops::RangeInclusive<i32> = -3..=5;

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
    if estimate.space.is_none() {
        return Some(down_to(estimate.value?, error_size(estimate), MOST_WITHOUT_SPACE));
    }
    // Beside its correction, it needs the digits that the error has.
    let in_doubt = error_size(estimate).max(estimate.uncertainty.unwrap_or(0.0));
    Some(down_to(estimate.value?, if estimate.reliable { in_doubt / 100.0 } else { in_doubt }, MOST))
}

/// The value plus its error, with its uncertainty, if that is the whole error and is reliable.
pub(crate) fn corrected(estimate: &Estimate) -> Option<String> {
    estimate.reliable.then_some(plus_or_minus(estimate.value? + estimate.error, estimate.uncertainty?))
}

/// A saved goal's value, with what is known of its error.
pub(crate) fn of_a_goal(goal: &Goal) -> String {
    let Some(value) = goal.value else { return "not finite".into() };
    let computed = down_to(value, goal.error.map_or(0.0, f64::abs), MOST_WITHOUT_SPACE);
    match (goal.doubts.first(), goal.error, goal.uncertainty) {
        (Some(doubt), _, _) => format!("{computed}, as computed; its error is UNRELIABLE: {doubt}"),
        (None, Some(error), Some(uncertainty)) => {
            format!("{}, corrected", plus_or_minus(value + error, uncertainty))
        }
        (None, Some(error), None) => {
            format!("{computed}, as computed; time error {error:+.2e}, the rest is unknown")
        }
        (None, None, _) => format!("{computed}, as computed"),
    }
}

/// `value ± uncertainty`, both down to the uncertainty's first digit or two. What is shown still holds all
/// that the two numbers do.
pub(crate) fn plus_or_minus(value: f64, uncertainty: f64) -> String {
    let uncertainty = uncertainty.max(value.abs() * 0.1f64.powi(MOST as i32));
    if !(uncertainty.is_normal() && value.is_finite()) {
        return format!("{} ± {}", Digits(value), Digits(uncertainty));
    }
    let last_place = (uncertainty / TWO_DIGITS_BELOW).log10().floor() as i32;
    let unit = 10f64.powi(last_place);
    // Adding zero turns -0 into 0.
    let shown = (value / unit).round() + 0.0;
    let bound = (uncertainty / unit + (value / unit - shown).abs()).ceil();
    let power = last_place + shown.abs().max(bound).log10().floor() as i32;
    let exponent = if PLAIN_POWERS.contains(&power) { 0 } else { power };
    let decimals = (exponent - last_place).max(0) as usize;
    let [shown, bound] =
        [shown, bound].map(|count| format!("{:.decimals$}", count * 10f64.powi(last_place - exponent)));
    if exponent == 0 { format!("{shown} ± {bound}") } else { format!("({shown} ± {bound})e{exponent}") }
}

#[test]
fn the_digits_that_are_shown_hold_the_whole_interval() {
    assert_eq!(plus_or_minus(18.849_555_9, 4.2e-5), "18.84956 ± 0.00005");
    assert_eq!(plus_or_minus(-1.061_033e-5, 1.26e-9), "(-1.06103 ± 0.00013)e-5");
    assert_eq!(plus_or_minus(-1e-12, 4.9e-7), "(0 ± 5)e-7");
    assert_eq!(plus_or_minus(1234.0, 95.0), "1230 ± 100");
    assert_eq!(plus_or_minus(0.0, 0.0), "0 ± 0");
}
