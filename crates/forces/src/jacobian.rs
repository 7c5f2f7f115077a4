//! What an implicit method needs of a force beside its products.

use stokeslet_geometry::Vector;

/// An entry of a sparse matrix. Entries in one place add up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct Entry {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

/// A link whose tension Newton's method carries as an unknown. An iterate's small error in length would
/// otherwise be a large error in tension, and so in how the link resists turning.
#[derive(Clone, Copy, Debug)]
pub struct TautLink {
    /// The link's two points.
    pub ends: [usize; 2],
    /// The way from the first to the second.
    pub span: Vector,
    /// T.
    pub tension: f64,
    /// `∂T/∂L`.
    pub slope: f64,
    /// If its rest length l is an unknown: the place of that in the state, and `∂T/∂l`.
    pub by_rest: Option<(usize, f64)>,
}

/// Collects the entries of a Jacobian, a vector at a time.
pub struct Jacobian<'a> {
    /// 2 or 3.
    pub dimension: usize,
    /// The entries that have been collected.
    pub entries: &'a mut Vec<Entry>,
}

impl Jacobian<'_> {
    /// Adds one entry, unless it is zero.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        if value != 0.0 {
            self.entries.push(Entry { row, column, value });
        }
    }

    /// Adds the `change` of the force on a `point` for a unit of the unknown at the place `column`.
    pub fn add_vector(&mut self, point: usize, column: usize, change: Vector) {
        for axis in 0..self.dimension {
            self.add(point * self.dimension + axis, column, change[axis]);
        }
    }

    /// Adds a link, given the change of the force on its first end when its span changes by a vector.
    pub fn add_link(&mut self, [first, second]: [usize; 2], force_change: impl Fn(Vector) -> Vector) {
        for axis in 0..self.dimension {
            let change = force_change(Vector::unit(axis));
            for (moved, sign) in [(first, -1.0), (second, 1.0)] {
                self.add_vector(first, moved * self.dimension + axis, change * sign);
                self.add_vector(second, moved * self.dimension + axis, change * -sign);
            }
        }
    }
}
