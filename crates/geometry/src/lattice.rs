//! The shifts under which a periodic fluid repeats itself.

use crate::{Bounds, Vector};

/// A period along each of some axes. The default has none, so that every place is its own only image.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lattice {
    periods: Vector,
}

impl Lattice {
    /// The lattice with these `periods`, of which those that are 0 mark axes that do not repeat.
    pub fn new(periods: Vector) -> Self {
        Self { periods }
    }

    /// The period along each axis, or 0.
    pub fn periods(self) -> Vector {
        self.periods
    }

    /// Whether any axis repeats.
    pub fn is_periodic(self) -> bool {
        self.periods != Vector::ZERO
    }

    /// The axes that repeat.
    pub fn axes(self) -> impl Iterator<Item = usize> + Clone {
        (0..3).filter(move |&axis| self.periods[axis] > 0.0)
    }

    /// The shortest period; infinite if there is none.
    pub fn shortest(self) -> f64 {
        self.axes().map(|axis| self.periods[axis]).fold(f64::INFINITY, f64::min)
    }

    /// The longest period; 0 if there is none.
    pub fn longest(self) -> f64 {
        self.axes().map(|axis| self.periods[axis]).fold(0.0, f64::max)
    }

    /// The product of the periods: a cell's length, area or volume.
    pub fn content(self) -> f64 {
        self.axes().map(|axis| self.periods[axis]).product()
    }

    /// The shift by whole periods that is closest to a `span`.
    pub fn shift_near(self, span: Vector) -> Vector {
        let mut shift = Vector::ZERO;
        for axis in self.axes() {
            shift[axis] = self.periods[axis] * (span[axis] / self.periods[axis]).round();
        }
        shift
    }

    /// The shortest of a `span`'s images.
    pub fn nearest(self, span: Vector) -> Vector {
        span - self.shift_near(span)
    }

    /// The image of a `place` that is nearest to an `other`.
    pub fn image_near(self, place: Vector, other: Vector) -> Vector {
        place + self.shift_near(other - place)
    }

    /// Every shift by whole periods that is within this finite `range` of a `span`.
    pub fn shifts_within(self, span: Vector, range: f64) -> impl Iterator<Item = Vector> + Clone {
        self.shifts_around(span, Vector::from([range; 3]))
            .filter(move |&shift| (span - shift).length_squared() <= range * range)
    }

    /// Every shift by whole periods that brings a `second` box within this `range` of a `first`.
    pub fn shifts_to_meet(self, first: Bounds, second: Bounds, range: f64) -> impl Iterator<Item = Vector> {
        let ranges = (first.sides() + second.sides()) / 2.0 + Vector::from([range; 3]);
        self.shifts_around(first.center() - second.center(), ranges)
            .filter(move |&shift| first.gap(second.shifted(shift)) <= range)
    }

    /// Every shift by whole periods that is within the `ranges` of a `span` along the axes that repeat.
    pub(crate) fn shifts_around(self, span: Vector, ranges: Vector) -> impl Iterator<Item = Vector> + Clone {
        let counts = move |axis: usize| {
            let (period, range) = (self.periods[axis], ranges[axis]);
            if period > 0.0 && span[axis].is_finite() {
                ((span[axis] - range) / period).ceil() as i64..=((span[axis] + range) / period).floor() as i64
            } else {
                0..=0
            }
        };
        let shift = move |whole: [i64; 3]| Vector::from_fn(|axis| whole[axis] as f64 * self.periods[axis]);
        counts(0).flat_map(move |i| counts(1).flat_map(move |j| counts(2).map(move |k| shift([i, j, k]))))
    }

    /// The distance between a box and the nearest image of another; zero if they overlap.
    pub fn gap(self, first: Bounds, second: Bounds) -> f64 {
        first.gap(second.shifted(self.shift_near(first.center() - second.center())))
    }
}
