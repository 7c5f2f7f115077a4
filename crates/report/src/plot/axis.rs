//! The range that an axis shows.

/// Larger values would overflow on their way to the page.
const LARGEST_SHOWN: f64 = 1e300;
/// Values below this share of the largest are rounding, and would squeeze the rest of a log axis.
const SMALLEST_ON_LOG_AXIS: f64 = 1e-20;
/// Values that differ by less than this share of their size are drawn as one constant.
const CONSTANT_WITHIN: f64 = 1e-9;
/// Dividing by a narrower range could overflow.
const NARROWEST_RANGE: f64 = 1e-300;
/// A smaller constant is drawn as zero: a range around it would be close to the narrowest.
const SMALLEST_CONSTANT: f64 = 1e-290;

/// An axis with its label.
#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    log: bool,
    /// The least that a log axis shows.
    floor: f64,
}

impl Axis {
    /// An ordinary axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: false, floor: 0.0 }
    }

    /// A logarithmic axis. Values below 1e-20 of the largest, zero among them, leave a gap.
    pub fn log(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: true, floor: NARROWEST_RANGE }
    }

    /// Takes note of a value that it is to show.
    pub(super) fn make_room_for(&mut self, value: f64) {
        if self.shows(value) {
            self.floor = self.floor.max(SMALLEST_ON_LOG_AXIS * value);
        }
    }

    pub(super) fn shows(&self, value: f64) -> bool {
        value.abs() < LARGEST_SHOWN && (!self.log || value >= self.floor)
    }

    /// The scale that holds `values`, with this fraction of their range to spare at each end.
    pub(super) fn fit(&self, values: impl IntoIterator<Item = f64>, margin: f64) -> Scale {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for value in values {
            if self.shows(value) {
                let place = if self.log { value.log10() } else { value };
                low = low.min(place);
                high = high.max(place);
            }
        }
        if low > high {
            low = 0.0;
            high = 1.0;
        }
        let size = if self.log { 1.0 } else { low.abs().max(high.abs()) };
        let spare = if high - low > CONSTANT_WITHIN * size + NARROWEST_RANGE {
            margin * (high - low)
        } else if size > SMALLEST_CONSTANT {
            size / 2.0
        } else {
            1.0
        };
        Scale { label: self.label.clone(), log: self.log, low: low - spare, high: high + spare }
    }
}

/// An axis with its range. On a log axis, `low` and `high` are exponents of ten.
pub(super) struct Scale {
    pub(super) label: String,
    pub(super) log: bool,
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Scale {
    /// From 0 at the low end to 1 at the high end.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let place = if self.log { value.log10() } else { value };
        (place - self.low) / (self.high - self.low)
    }
}
