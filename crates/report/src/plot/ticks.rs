//! Round values along an axis, and their labels.

use std::ops::Range;

use super::axis::Scale;
use super::canvas::Label;

/// The white space between neighbouring labels.
const LABEL_GAP: f64 = 6.0;
/// A log axis of fewer decades may hold only one of 1, 2 and 5 times a power of ten, so it gets even ticks.
const FEWEST_DECADES: f64 = 0.6;
/// On a log axis of fewer decades, the powers of ten are too few to read values by.
const DECADES_FOR_POWERS_ALONE: f64 = 2.0;
/// Numbers of these orders of magnitude are short enough to write out.
const WRITTEN_OUT: Range<i32> = -2..4;
/// Ticks that lie more steps than this from zero share their first three digits.
const STEPS_FOR_AN_OFFSET: f64 = 2e3;
/// Keeps the logarithm of a rounded power of ten on the right side of a whole number.
const LOGARITHM_ROUNDING: f64 = 1e-9;

pub(super) struct Tick {
    /// From 0 at the low end of the axis to 1 at the high end.
    pub(super) fraction: f64,
    pub(super) label: Label,
}

pub(super) struct Ticks {
    /// The label of the whole axis, with any offset or factor that the ticks leave out.
    pub(super) title: Label,
    pub(super) ticks: Vec<Tick>,
}

impl Ticks {
    /// As many ticks as have room for their labels, side by side, within `length`.
    pub(super) fn fitting(scale: &Scale, length: f64) -> Self {
        for most in [7.0, 5.0, 3.0] {
            let ticks = Self::about(most, scale);
            if ticks.have_room(length) {
                return ticks;
            }
        }
        Self::about(2.0, scale)
    }

    fn have_room(&self, length: f64) -> bool {
        self.ticks.array_windows().all(|[left, right]| {
            let needed = (left.label.width() + right.label.width()) / 2.0 + LABEL_GAP;
            (right.fraction - left.fraction) * length > needed
        })
    }

    fn about(most: f64, scale: &Scale) -> Self {
        if scale.log && scale.high - scale.low > FEWEST_DECADES {
            Self::at_powers_of_ten(most, scale)
        } else {
            Self::evenly_spaced(most, scale)
        }
    }

    fn at_powers_of_ten(most: f64, scale: &Scale) -> Self {
        let decades = scale.high - scale.low;
        // A power of ten is a short label, so two more of them fit.
        let stride = (decades / (most + 2.0)).ceil() as i32;
        let is_short = decades < DECADES_FOR_POWERS_ALONE;
        let digits: &[i32] = if is_short { &[1, 2, 5] } else { &[1] };
        let written_out = is_short
            && scale.low > f64::from(WRITTEN_OUT.start - 1)
            && scale.high < f64::from(WRITTEN_OUT.end);

        let mut ticks = Vec::new();
        for exponent in scale.low.floor() as i32..=scale.high.ceil() as i32 {
            for &digit in digits {
                let value = f64::from(digit) * 10f64.powi(exponent);
                let fraction = scale.fraction(value);
                if exponent % stride != 0 || !(0.0..=1.0).contains(&fraction) {
                    continue;
                }
                let label = if written_out {
                    let decimals = exponent.min(0).unsigned_abs() as usize;
                    Label::new(&format!("{value:.decimals$}"))
                } else if digit == 1 {
                    Label::power("", exponent)
                } else {
                    Label::power(&format!("{digit}×"), exponent)
                };
                ticks.push(Tick { fraction, label });
            }
        }
        Self { title: Label::new(&scale.label), ticks }
    }

    fn evenly_spaced(most: f64, scale: &Scale) -> Self {
        let [low, high] = [scale.low, scale.high].map(|end| if scale.log { 10f64.powf(end) } else { end });
        let step = round_step(high - low, most);
        // Many shared digits go into the title as an offset, and a large or small size as a factor.
        let shares_digits = low.abs().min(high.abs()) > STEPS_FOR_AN_OFFSET * step;
        let offset = if shares_digits { (low / step).ceil() * step } else { 0.0 };
        let magnitude = (low - offset).abs().max((high - offset).abs()).log10().floor() as i32;
        let exponent = if WRITTEN_OUT.contains(&magnitude) { 0 } else { magnitude };
        let unit = 10f64.powi(exponent);

        let mut ticks = Vec::new();
        for multiple in (low / step).ceil() as i64..=(high / step).floor() as i64 {
            let value = multiple as f64 * step;
            let text = format!("{:.*}", decimals(step / unit), (value - offset) / unit);
            ticks
                .push(Tick { fraction: scale.fraction(value), label: Label::new(&text.replace('-', "−")) });
        }

        let mut name = scale.label.clone();
        if offset != 0.0 {
            let sign = if offset > 0.0 { '−' } else { '+' };
            name += &format!(" {sign} {:.*}", decimals(step), offset.abs());
        }
        let title = if exponent == 0 {
            Label::new(&name)
        } else {
            Label::power(&format!("{name}, in units of "), exponent)
        };
        Self { title, ticks }
    }
}

/// The smallest of 1, 2 or 5 times a power of ten that cuts `range` into at most `most` steps.
fn round_step(range: f64, most: f64) -> f64 {
    let decade = 10f64.powf((range / most).log10().floor());
    for digit in [1.0, 2.0, 5.0] {
        if range / (digit * decade) <= most {
            return digit * decade;
        }
    }
    10.0 * decade
}

/// The decimals that multiples of a round `step` need.
fn decimals(step: f64) -> usize {
    (-step.log10() - LOGARITHM_ROUNDING).ceil().max(0.0) as usize
}
