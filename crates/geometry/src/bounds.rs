//! The box around a set of points.

use crate::Vector;

/// A box whose sides run along the axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub low: Vector,
    /// The highest corner.
    pub high: Vector,
}

impl Bounds {
    /// The smallest box that holds `points`. With no points, `low` lies above `high`.
    pub fn around(points: impl IntoIterator<Item = Vector>) -> Self {
        let mut low = Vector::from([f64::INFINITY; 3]);
        let mut high = -low;
        for point in points {
            for axis in 0..3 {
                low[axis] = low[axis].min(point[axis]);
                high[axis] = high[axis].max(point[axis]);
            }
        }
        Self { low, high }
    }

    /// The box's length along each axis.
    pub fn sides(self) -> Vector {
        self.high - self.low
    }

    /// The centre of the box.
    pub fn center(self) -> Vector {
        (self.low + self.high) / 2.0
    }

    /// The axis along which it is longest, among those of this dimension. A tie goes to the last.
    pub fn longest_axis(self, dimension: usize) -> usize {
        let sides = self.sides();
        (0..dimension).max_by(|&a, &b| sides[a].total_cmp(&sides[b])).unwrap_or(0)
    }

    /// This box, moved by a `shift`.
    pub fn shifted(self, shift: Vector) -> Self {
        Self { low: self.low + shift, high: self.high + shift }
    }

    /// The distance between two boxes; zero if they overlap.
    pub fn gap(self, other: Self) -> f64 {
        let above = self.low - other.high;
        let below = other.low - self.high;
        Vector::from_fn(|axis| above[axis].max(below[axis]).max(0.0)).length()
    }
}
