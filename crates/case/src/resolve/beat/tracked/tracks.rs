//! Tracked shapes, in the order of their times.

use stokeslet_geometry::Vector;
use stokeslet_input::limits::MAGNITUDE;

use super::along::shares_of_the_length;
use crate::require::{Checked, require};

/// A point that is nearer to the one before than this share of the longest link only repeats it.
const SAME_POINT: f64 = 1e-6;
/// A shape has lost an end if it is shorter than usual by this share. Twenty even points lose more with their last.
const LOST_END: f64 = 0.03;
/// It must also be so by this many times the usual scatter, or else the line does change its length.
const BEYOND_THE_SCATTER: f64 = 6.0;
/// A place along the line has the same range in every shape, to this share.
const SAME_RANGE: f64 = 0.01;
/// Or it follows the chords of a few noisy points to this share of its range.
const LIKE_AN_ARC: f64 = 0.05;
/// A count is even to this share of its range, even if it is written with three digits.
const LIKE_A_COUNT: f64 = 2.5e-3;

/// One tracked shape.
pub(crate) struct Shape {
    pub(crate) t: f64,
    /// Its points from base to tip.
    pub(crate) points: Vec<Vector>,
    /// The row of the table on which it starts, if it is from one.
    pub(super) row: Option<usize>,
}

pub(crate) struct Tracks {
    pub(crate) dimension: usize,
    pub(crate) shapes: Vec<Shape>,
    /// Whether the shapes were given times. Otherwise they are numbered.
    pub(crate) has_times: bool,
    /// How many points are marked as missing.
    pub(super) lost_points: usize,
    /// How many shapes are left out, since they lack an end.
    pub(super) short_shapes: usize,
    /// The first and the last time, those of frames without a shape included.
    pub(super) extent: [f64; 2],
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

impl Tracks {
    /// The tracks of some `shapes` that are in order.
    pub(super) fn new(dimension: usize, shapes: Vec<Shape>, has_times: bool) -> Self {
        let extent = [shapes.first(), shapes.last()].map(|shape| shape.map_or(0.0, |shape| shape.t));
        Self { dimension, shapes, has_times, lost_points: 0, short_shapes: 0, extent }
    }

    /// Leaves out the few shapes that are far shorter than the others. Their tracker has lost an end, and the line would
    /// seem to shrink.
    pub(super) fn drop_short_shapes(&mut self) {
        let usual = median(self.shapes.iter().map(Shape::length).collect());
        let scatter = median(self.shapes.iter().map(|shape| (shape.length() - usual).abs()).collect());
        let shortest = usual - (LOST_END * usual).max(BEYOND_THE_SCATTER * scatter);
        let before = self.shapes.len();
        self.shapes.retain(|shape| shape.length() >= shortest);
        self.short_shapes = before - self.shapes.len();
    }

    /// The one of three coordinates that may as well be a time or a place along the line, if there is one.
    pub(super) fn doubtful_axis(&self) -> Option<usize> {
        let shapes: Vec<_> = self.shapes.iter().filter(|shape| shape.points.len() > 1).collect();
        let first = shapes.first()?.points[0];
        // With one of them constant the beat is flat, and needs both others.
        let is_constant = |axis: usize| {
            shapes.iter().flat_map(|shape| &shape.points).all(|point| point[axis] == first[axis])
        };
        if (0..3).any(is_constant) {
            return None;
        }
        let is_a_time = |&axis: &usize| {
            shapes.iter().all(|shape| shape.points.iter().all(|point| point[axis] == shape.points[0][axis]))
        };
        let unlike_an_arc =
            |axis: usize| shapes.iter().map(|shape| shape.unlike_an_arc(axis)).fold(0.0, f64::max);
        let arcs = (0..3)
            .filter(|&axis| shapes.iter().all(|shape| shape.runs_along(axis)) && unlike_an_arc(axis) < 1.0);
        let arc = arcs.min_by(|&a, &b| unlike_an_arc(a).total_cmp(&unlike_an_arc(b)));
        let keeps_its_range = |&axis: &usize| {
            let is_usual =
                |shape: &Shape| (shape.range(axis) / shapes[0].range(axis) - 1.0).abs() < SAME_RANGE;
            shapes.iter().all(|shape| shape.runs_along(axis) && is_usual(shape))
        };
        // The likeliest comes first, since the question suggests leaving it out.
        (0..3).find(is_a_time).or(arc).or_else(|| (0..3).find(keeps_its_range))
    }
}

impl Shape {
    fn length(&self) -> f64 {
        self.points.array_windows().map(|&[from, to]| (to - from).length()).sum()
    }

    /// How far a coordinate goes from its first point to its last.
    fn range(&self, axis: usize) -> f64 {
        self.points[self.points.len() - 1][axis] - self.points[0][axis]
    }

    /// Whether a coordinate only grows along it, or only falls.
    fn runs_along(&self, axis: usize) -> bool {
        self.points.array_windows().all(|[from, to]| (to[axis] - from[axis]) * self.range(axis) >= 0.0)
            && self.range(axis) != 0.0
    }

    /// How far a coordinate is from counting its points, or from the arc length of the other two. Up to 1 it may be either.
    fn unlike_an_arc(&self, axis: usize) -> f64 {
        let others: Vec<_> =
            self.points.iter().map(|&point| point - Vector::unit(axis) * point[axis]).collect();
        let mut from_a_count: f64 = 0.0;
        let mut from_the_arc: f64 = 0.0;
        for (number, arc) in shares_of_the_length(&others).into_iter().enumerate() {
            let share = (self.points[number][axis] - self.points[0][axis]) / self.range(axis);
            from_a_count = from_a_count.max((share - number as f64 / (self.points.len() - 1) as f64).abs());
            from_the_arc = from_the_arc.max((share - arc).abs());
        }
        (from_a_count / LIKE_A_COUNT).min(from_the_arc / LIKE_AN_ARC)
    }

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
