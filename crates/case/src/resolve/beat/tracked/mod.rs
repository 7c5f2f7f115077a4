//! A line's tracked shapes as a stroke: a spline in the arc length, and a trigonometric series in time.

mod along;
mod film;
mod least_squares;
mod matrices;
mod phases;
mod reading;
mod series;
mod tracks;

use stokeslet_geometry::{Segment, Vector};
use stokeslet_input::limits;
use stokeslet_model::Moving;

use crate::Code;
use crate::format::{FirstShape, Place, Shapes};
use crate::require::{self, Checked, Under, positive, require};
use crate::resolve::shapes::Placement;
use crate::resolve::sources::Sources;
use along::resampled;
use phases::{Phases, rounded};
use series::Series;
pub(crate) use tracks::Tracks;

/// The stroke is fitted on at least this many links. Their chords then have the arc's length to four digits.
const FEWEST_LINKS: usize = 200;
/// It has twice the links of the finest shape, up to this many.
const MOST_LINKS: usize = 2000;
/// The distance from the data is measured on about this many shapes.
const MEASURED_SHAPES: usize = 300;
/// A polynomial of a higher degree smooths nothing, and its fit loses its digits.
const HIGHEST_DEGREE: usize = 30;

pub(crate) struct Tracked {
    pub(super) dimension: usize,
    period: f64,
    /// The number of the body's points.
    count: usize,
    /// The motion of those points; or of many more, if the length is fixed.
    series: Series,
    length: Option<f64>,
}

impl Tracked {
    pub(super) fn load(
        sources: &mut Sources,
        given: &Shapes,
        first: FirstShape,
        place: Option<&Place>,
    ) -> Checked<Self> {
        let tracks = Tracks::load(sources, given)?;
        let dimension = first.dimension.unwrap_or(tracks.dimension);
        require::dimension(dimension)?;
        require(
            dimension >= tracks.dimension,
            "the shapes have a z, and the body is 2D",
            "leave `dimension` out",
        )?;
        if let Some(degree) = given.degree {
            require::count(degree, 1, HIGHEST_DEGREE).under("degree")?;
        }
        let length = given.length.map(positive).transpose().under("length")?;

        let most_points = tracks.shapes.iter().map(|shape| shape.points.len()).max().unwrap_or(0);
        let points = (2 * most_points).clamp(FEWEST_LINKS, MOST_LINKS) + 1;
        require::count(tracks.shapes.len() * points, 1, limits::POINTS).under("table")?;
        sources.room.check((size_of::<Vector>() * points * tracks.shapes.len()) as f64)?;
        let even: Vec<_> =
            tracks.shapes.iter().map(|shape| along::evenly(&shape.points, given.degree, points)).collect();

        let phases = Phases::of(sources, given, &tracks, &even)?;
        let series = Series::fit(sources, &phases, &even, given.harmonics)?;
        let mut tracked = Self { dimension, period: phases.period, count: points, series, length };
        let is_smoothed = given.harmonics.is_some() || given.degree.is_some() || length.is_some();
        if is_smoothed || !phases.are_even || tracks.lost_points + tracks.short_shapes > 0 {
            sources.warn(Code::FittedStroke, tracked.account(&tracks, &phases));
        }

        require::count(first.count * tracked.series.terms(), 1, limits::POINTS)?;
        sources.room.take_points(first.count * tracked.series.terms(), dimension)?;
        let default = Place::default();
        let place = place.unwrap_or(&default);
        tracked.series.place(&Placement::new(place, dimension)?);
        tracked.count = first.count;
        tracked.length = length.map(|length| length * place.scale);
        if length.is_none() {
            tracked.series.resample(first.count);
        }
        Ok(tracked)
    }

    pub(super) fn at(&self, t: f64) -> Vec<Moving> {
        let mut points = self.series.at(t / self.period, self.period);
        let Some(length) = self.length else { return points };
        fix_the_length(&mut points, length);
        let places = resampled(points.iter().map(|point| point.place), self.count);
        let velocities = resampled(points.iter().map(|point| point.velocity), self.count);
        places
            .into_iter()
            .zip(velocities)
            .map(|(place, velocity)| Moving { place, velocity, ..Moving::default() })
            .collect()
    }

    /// What the stroke was made from, and how far it is from that.
    fn account(&self, tracks: &Tracks, phases: &Phases) -> String {
        let mut squares = Vec::new();
        let mut lengths = Vec::new();
        let mut farthest = (0.0, 0.0);
        let stride = phases.of_shapes.len() / MEASURED_SHAPES + 1;
        for (shape, phase) in tracks.shapes.iter().zip(&phases.of_shapes).step_by(stride) {
            let line = self.at(phase * self.period);
            let links = || line.array_windows().map(|[from, to]| Segment([from.place, to.place]));
            lengths.push(links().map(|Segment([from, to])| (to - from).length()).sum());
            for &point in &shape.points {
                let distance =
                    links().map(|link| (link.nearest(point) - point).length()).fold(f64::INFINITY, f64::min);
                squares.push(distance * distance);
                if distance > farthest.0 {
                    farthest = (distance, shape.t);
                }
            }
        }
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let length = mean(&lengths);
        let mut lost = String::new();
        for (count, what) in
            [(tracks.lost_points, "missing points"), (tracks.short_shapes, "shapes that lack an end")]
        {
            if count > 0 {
                lost += &format!(", less {count} {what}");
            }
        }
        format!(
            "a stroke of {} harmonics, a period of {period} and a mean length of {length} is fitted to {} tracked shapes over {:.1} beats{lost}. \
             The tracked points are {:.2} % of that length from it in the root mean square, and {:.2} % at most, at t = {}. \
             The estimate is for this stroke, and leaves the error of the tracking out",
            self.series.harmonics(),
            phases.of_shapes.len(),
            phases.beats,
            100.0 * mean(&squares).sqrt() / length,
            100.0 * farthest.0 / length,
            farthest.1,
            length = rounded(length),
            period = rounded(self.period),
        )
    }
}

/// Gives each link of a line its share of a `length`. The first point and the links' directions stay.
fn fix_the_length(points: &mut [Moving], length: f64) {
    let of_a_link = length / (points.len() - 1) as f64;
    let mut before = points[0];
    for number in 1..points.len() {
        let link = points[number].place - before.place;
        let rate = points[number].velocity - before.velocity;
        let direction = link.direction();
        let turning = (rate - direction * direction.dot(rate)) / link.length();
        before = points[number];
        points[number].place = points[number - 1].place + direction * of_a_link;
        points[number].velocity = points[number - 1].velocity + turning * of_a_link;
    }
}
