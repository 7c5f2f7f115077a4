//! Tracked shapes, in the order of their times.

use stokeslet_geometry::Vector;
use stokeslet_input::limits::MAGNITUDE;

use crate::require::{Checked, require};

/// A point that is nearer to the one before than this share of the longest link only repeats it.
const SAME_POINT: f64 = 1e-6;

/// One tracked shape.
pub(super) struct Shape {
    pub(super) t: f64,
    /// Its points from base to tip.
    pub(super) points: Vec<Vector>,
    /// The row of the table on which it starts, if it is from one.
    pub(super) row: Option<usize>,
}

pub(super) struct Tracks {
    pub(super) dimension: usize,
    pub(super) shapes: Vec<Shape>,
    /// Whether the shapes were given times. Otherwise they are numbered.
    pub(super) has_times: bool,
    /// How many points are marked as missing.
    pub(super) lost_points: usize,
}

impl Shape {
    /// Drops the points that repeat the one before, and refuses what is then no line.
    pub(super) fn tidy(&mut self) -> Checked<()> {
        let t = self.t;
        let is_in_range = |x: f64| x.abs() <= MAGNITUDE;
        let are_in_range =
            is_in_range(t) && self.points.iter().all(|point| point.to_array().into_iter().all(is_in_range));
        require(
            are_in_range,
            format!("the shape at {t:?} has a number that is not finite, or far too large"),
            "correct it",
        )?;
        let longest = self.points.array_windows().map(|&[from, to]| (to - from).length()).fold(0.0, f64::max);
        self.points.dedup_by(|point, before| (*point - *before).length() <= SAME_POINT * longest);
        let cause = format!("the shape at {t:?} has a single point");
        require(
            self.points.len() >= 2,
            cause,
            "give each shape two or more points, all with one t in the first column",
        )
    }
}
