//! How a tube is discretized on a level. Its knots follow the lengths on which its load varies: the distance from
//! an end, its bends, the waves of its stroke, and the changes of its gaps.

use stokeslet_geometry::Vector;

use super::centreline::Centreline;
use super::layer::{MOST_UNKNOWNS, ORDER, TubePlan};

/// On the first level the knots at an end are this many radii apart.
const KNOTS_AT_AN_END: f64 = 0.8;
/// Each interval is at most this share longer than its neighbour.
const WIDENING: f64 = 0.8;
/// On the first level a tube has at least this many intervals.
const FEWEST_INTERVALS: f64 = 6.0;
/// On the first level an interval spans at most this many radians of a bend or of a wave.
const RADIANS_OF_AN_INTERVAL: f64 = 1.2;
/// On the first level a gap changes by at most this share of itself within an interval.
const CHANGE_OF_A_GAP: f64 = 1.0;
/// Each level's intervals are this share of those before, which more than halves the splines' error.
pub(super) const SHRINKING: f64 = 0.8;
/// Bends are measured over this share of a line, so that the noise of single points does not count.
const SMOOTHING: f64 = 1.0 / 64.0;

/// The lines of sources on the first level, in open fluid.
const FEWEST_LINES: usize = 4;
/// A tube with a gap of this many radii takes one more line, and one with a narrower gap more still.
const GAP_OF_ONE_MORE_LINE: f64 = 8.0;
/// A narrower gap than this many radii gets no more lines. The residual then tells if they are too few.
const NARROWEST_GAP: f64 = 0.25;
/// More lines than this are too ill-conditioned to fit.
const MOST_LINES: usize = 16;
/// The stations of the sources are at most this share of the shortest interval apart.
const STATIONS_IN_THE_SHORTEST: f64 = 0.9;

/// The knots are placed by an integral with this many steps in the shortest interval.
const STEPS_IN_THE_SHORTEST: f64 = 8.0;

/// What a line asks of its discretization along a run.
pub(super) struct Demands<'a> {
    /// The line at the start.
    centreline: &'a Centreline,
    /// At each point, the square of the largest wave number of its bends and its velocities.
    squared_wave_numbers: Vec<f64>,
    /// The gap at each point, for each state that was looked at.
    pub(super) gaps: Vec<Vec<f64>>,
    /// The narrowest gap that is no part of a root.
    pub(super) narrowest: f64,
    /// The greatest length of the line.
    longest: f64,
}

impl<'a> Demands<'a> {
    /// The demands of a line that keeps its shape, and has nothing near.
    pub(super) fn new(centreline: &'a Centreline) -> Self {
        let mut demands = Self {
            centreline,
            squared_wave_numbers: vec![0.0; centreline.places.values.len()],
            gaps: Vec::new(),
            narrowest: f64::INFINITY,
            longest: 0.0,
        };
        demands.add_shape(centreline);
        demands
    }

    /// Takes note of a `shape` that the line has at some time.
    pub(super) fn add_shape(&mut self, shape: &Centreline) {
        let tangents: Vec<_> = (0..shape.places.values.len()).map(|point| shape.tangent(point)).collect();
        self.add_waves(&tangents, 1.0);
        self.longest = self.longest.max(shape.length());
    }

    /// Takes note of the second derivative of some `values` along the line, over their `size`.
    pub(super) fn add_waves(&mut self, values: &[Vector], size: f64) {
        let count = values.len();
        let stride = ((SMOOTHING * count as f64) as usize).max(1);
        let places = &self.centreline.places;
        for (point, square) in self.squared_wave_numbers.iter_mut().enumerate() {
            let middle = if places.is_closed { point } else { point.clamp(stride, count - 1 - stride) };
            let before = (middle + count - stride) % count;
            let after = (middle + stride) % count;
            let [back, on] = [-1, 1].map(|side| {
                (places.at_a_point(middle as isize + side * stride as isize) - places.values[middle]).length()
            });
            let bend = ((values[after] - values[middle]) / on - (values[middle] - values[before]) / back)
                / ((back + on) / 2.0);
            *square = square.max(bend.length() / size);
        }
    }

    /// The longest interval that the bends and waves allow at a `point` on the first level.
    fn interval(&self, point: usize) -> f64 {
        let square = self.squared_wave_numbers[point % self.squared_wave_numbers.len()];
        (RADIANS_OF_AN_INTERVAL / square.sqrt()).min(self.centreline.length() / FEWEST_INTERVALS)
    }

    /// The number of intervals that the bends and waves take on the first level.
    pub(super) fn intervals_of_the_bends(&self) -> f64 {
        let links = self.centreline.arcs.array_windows().enumerate();
        links.map(|(link, [from, to])| (to - from) / self.interval(link)).sum()
    }

    /// The plan on a `level` of a tube of this `radius`, of which a `span` is fitted; `None` if it would be too
    /// large.
    pub(super) fn plan(
        &self,
        radius: f64,
        span: [f64; 2],
        is_rooted: bool,
        level: usize,
    ) -> Option<TubePlan> {
        let shrinking = SHRINKING.powi(level as i32);
        let of_the_gap =
            (GAP_OF_ONE_MORE_LINE * radius / self.narrowest.max(NARROWEST_GAP * radius)).sqrt() as usize;
        // The flow in a gap has many more harmonics round the tube.
        let of_a_level = if of_the_gap > 0 { 2 } else { 1 };
        let [from, to] = span.map(|parameter| self.centreline.arc_at(parameter));
        let longest = (to - from) * self.longest / self.centreline.length();
        let stations_apart = STATIONS_IN_THE_SHORTEST * KNOTS_AT_AN_END * radius * shrinking;
        let knots = self.knots([from, to], KNOTS_AT_AN_END * radius, &self.intervals(radius), shrinking);
        // Each spline needs a source of its own.
        let stations = ((longest / stations_apart).ceil() as usize).max(knots.len()) + ORDER;
        let plan = TubePlan {
            radius,
            span,
            is_closed: self.centreline.places.is_closed,
            knots,
            is_beside_a_gap: of_the_gap > 0,
            lines: FEWEST_LINES + of_the_gap.max(usize::from(is_rooted)) + of_a_level * level,
            stations,
            rings_in_a_cap: 1 + level.div_ceil(2),
        };
        (plan.lines <= MOST_LINES && plan.unknowns() <= MOST_UNKNOWNS).then_some(plan)
    }

    /// The longest interval at the start of each link and at the end, for a tube of this `radius`.
    fn intervals(&self, radius: f64) -> Vec<f64> {
        let arcs = &self.centreline.arcs;
        let count = self.squared_wave_numbers.len();
        let mut intervals: Vec<_> = (0..arcs.len()).map(|point| self.interval(point)).collect();
        for gaps in &self.gaps {
            for link in 0..arcs.len() - 1 {
                // The flow in a gap varies as the distance from the centreline to the other side does.
                let [first, second] = [link, (link + 1) % count].map(|point| gaps[point].max(0.0) + radius);
                if first != second && (first + second).is_finite() {
                    let slope = (second - first).abs() / (arcs[link + 1] - arcs[link]);
                    intervals[link] = intervals[link].min(CHANGE_OF_A_GAP * first.min(second) / slope);
                }
            }
        }
        // Twice round reaches every point of a closed line from every other.
        for _ in 0..2 {
            for point in 1..arcs.len() {
                let widened = intervals[point - 1] + WIDENING * (arcs[point] - arcs[point - 1]);
                intervals[point] = intervals[point].min(widened);
            }
            for point in (1..arcs.len()).rev() {
                let widened = intervals[point] + WIDENING * (arcs[point] - arcs[point - 1]);
                intervals[point - 1] = intervals[point - 1].min(widened);
            }
            if self.centreline.places.is_closed {
                intervals[0] = intervals[0].min(intervals[count]);
                intervals[count] = intervals[0];
            }
        }
        intervals
    }

    /// The knots between two lengths along the line, as shares of the way. They are `shrinking` times as far
    /// apart as the `intervals` allow, and as the `shortest` at an end.
    fn knots(&self, [from, to]: [f64; 2], shortest: f64, intervals: &[f64], shrinking: f64) -> Vec<f64> {
        let arcs = &self.centreline.arcs;
        let interval_at = |arc: f64| {
            let inside =
                intervals[arcs.partition_point(|&known| known < arc).min(arcs.len() - 1)].max(shortest);
            let from_an_end =
                if self.centreline.places.is_closed { f64::INFINITY } else { (arc - from).min(to - arc) };
            shrinking * inside.min(shortest + WIDENING * (from_an_end - shortest / 2.0).max(0.0))
        };

        // The knots divide `∫ ds / interval` evenly.
        let steps = (STEPS_IN_THE_SHORTEST * (to - from) / shortest).ceil().max(1.0) as usize;
        let mut integrals = vec![0.0];
        for step in 0..steps {
            let middle = from + (to - from) * (step as f64 + 0.5) / steps as f64;
            integrals.push(integrals[step] + (to - from) / steps as f64 / interval_at(middle));
        }
        let total = integrals[steps];
        let count = (total.round() as usize).max(ORDER);
        let knot = |index: usize| {
            let wanted = total * index as f64 / count as f64;
            let step = integrals.partition_point(|&integral| integral <= wanted).clamp(1, steps) - 1;
            let within = (wanted - integrals[step]) / (integrals[step + 1] - integrals[step]);
            ((step as f64 + within) / steps as f64).min(1.0)
        };
        (0..=count).map(knot).collect()
    }
}
