//! The smooth curve through the points of a line.

use stokeslet_geometry::{Bounds, Vector, Vectors, normals, shapes};

/// The curve is the polynomial through this many of the nearest points. They are closer than the line's
/// radius, so its error is far below that of the sources.
const STENCIL: isize = 6;
/// Newton's method takes the nearest place on the polygon to that on the curve in this many steps.
const STEPS_TO_THE_NEAREST: usize = 3;

/// A line's own stretch is another body to it once the way along the line is this many times their distance.
const DETOUR: f64 = 2.0;
/// The gaps of a line to itself are sought among about this many of its points.
const SAMPLES_OF_ITSELF: usize = 300;
/// A direction with less than this share across a tangent is too near to it to give a normal that varies slowly.
const LEAST_PART_ACROSS: f64 = 0.5;

/// Two shifts by whole periods are the same if they differ by less than this share, which is rounding.
const SAME_SHIFT: f64 = 1e-9;

/// Vectors at even steps of a parameter, which runs from 0 at the first to 1 at the last, or once round.
#[derive(Clone)]
pub(crate) struct Along {
    pub(super) values: Vec<Vector>,
    pub(super) is_closed: bool,
    /// What each time round adds to them.
    pub(super) lap: Vector,
}

impl Along {
    pub(crate) fn new(values: Vectors, is_closed: bool) -> Self {
        Self::of(values.iter().collect(), is_closed)
    }

    pub(super) fn of(values: Vec<Vector>, is_closed: bool) -> Self {
        Self { values, is_closed, lap: Vector::ZERO }
    }

    pub(crate) fn with_a_lap(self, lap: Vector) -> Self {
        Self { lap, ..self }
    }

    /// The value at a `point`, whose number may go round any number of times.
    pub(super) fn at_a_point(&self, point: isize) -> Vector {
        let count = self.values.len() as isize;
        if (0..count).contains(&point) {
            // This spares two divisions.
            return self.values[point as usize];
        }
        self.values[point.rem_euclid(count) as usize] + self.lap * point.div_euclid(count) as f64
    }

    /// The values at the two ends of each link.
    pub(super) fn ends_of_links(&self) -> impl Iterator<Item = [Vector; 2]> {
        (0..self.links() as isize).map(|link| [self.at_a_point(link), self.at_a_point(link + 1)])
    }

    pub(super) fn links(&self) -> usize {
        shapes::sides(self.values.len(), self.is_closed).len()
    }

    /// The value at a `parameter`, and its derivative by that.
    pub(crate) fn at(&self, parameter: f64) -> (Vector, Vector) {
        let count = self.values.len() as isize;
        let width = STENCIL.min(count);
        let place = parameter * self.links() as f64;
        let mut first = place.floor() as isize - (width / 2 - 1);
        if !self.is_closed {
            first = first.clamp(0, count - width);
        }
        // Differences from one point lose no digits far from the origin.
        let base = self.at_a_point(first);
        let mut value = base;
        let mut slope = Vector::ZERO;
        for node in first + 1..first + width {
            let mut weight = 1.0;
            let mut weight_slope = 0.0;
            let mut divisor = 1.0;
            for other in (first..first + width).filter(|&other| other != node) {
                weight_slope = weight_slope * (place - other as f64) + weight;
                weight *= place - other as f64;
                divisor *= (node - other) as f64;
            }
            let difference = (self.at_a_point(node) - base) * divisor.recip();
            value += difference * weight;
            slope += difference * weight_slope;
        }
        (value, slope * self.links() as f64)
    }
}

/// The places of a line's points, with the lengths between them.
#[derive(Clone)]
pub(super) struct Centreline {
    pub(super) places: Along,
    /// The length of the polygon up to the start of each link, and then its whole length.
    pub(super) arcs: Vec<f64>,
    /// The box around its points.
    pub(super) bounds: Bounds,
}

impl Centreline {
    pub(super) fn new(places: Along) -> Self {
        let mut arcs = vec![0.0];
        for [from, to] in places.ends_of_links() {
            arcs.push(arcs[arcs.len() - 1] + (to - from).length());
        }
        let bounds = Bounds::around(places.ends_of_links().flatten());
        Self { places, arcs, bounds }
    }

    /// Whether a `shift` by whole periods takes the whole of an endless line to itself. No shift at all does so for any.
    pub(super) fn is_its_own_image(&self, shift: Vector) -> bool {
        let lap = self.places.lap;
        let laps = (shift.dot(lap) / lap.length_squared().max(f64::MIN_POSITIVE)).round();
        (shift - lap * laps).length() <= SAME_SHIFT * lap.length()
    }

    pub(super) fn length(&self) -> f64 {
        self.arcs[self.arcs.len() - 1]
    }

    /// The length up to a `parameter`.
    pub(super) fn arc_at(&self, parameter: f64) -> f64 {
        let place = parameter * self.places.links() as f64;
        let link = (place as usize).min(self.places.links() - 1);
        self.arcs[link] + (place - link as f64) * (self.arcs[link + 1] - self.arcs[link])
    }

    /// The parameter at which the length is `arc`.
    pub(super) fn parameter_at(&self, arc: f64) -> f64 {
        let link = self.arcs.partition_point(|&known| known <= arc).clamp(1, self.places.links()) - 1;
        let within = (arc - self.arcs[link]) / (self.arcs[link + 1] - self.arcs[link]);
        (link as f64 + within) / self.places.links() as f64
    }

    /// The unit tangent at one of its points, or once round at the first again.
    pub(super) fn tangent(&self, point: usize) -> Vector {
        self.places.at(point as f64 / self.places.links() as f64).1.direction()
    }

    /// The shorter way along it between two of its points.
    pub(super) fn way_between(&self, first: usize, second: usize) -> f64 {
        let way = (self.arcs[first] - self.arcs[second]).abs();
        if self.places.is_closed { way.min(self.length() - way) } else { way }
    }

    /// The distance from a `point` to the nearest other stretch of the line; infinite if there is none.
    pub(super) fn distance_to_itself(&self, point: usize) -> f64 {
        let x = &self.places.values;
        let mut nearest = f64::INFINITY;
        for other in (0..x.len()).step_by(x.len() / SAMPLES_OF_ITSELF + 1) {
            let distance = (x[other] - x[point]).length();
            if self.way_between(point, other) > DETOUR * distance {
                nearest = nearest.min(distance);
            }
        }
        nearest
    }

    /// The parameter of the curve's point that is nearest to a `place`, and the distance to that.
    pub(super) fn nearest(&self, place: Vector) -> (f64, f64) {
        let mut closest = 0;
        for (point, &x) in self.places.values.iter().enumerate() {
            if (x - place).length_squared() < (self.places.values[closest] - place).length_squared() {
                closest = point;
            }
        }
        let step = (self.places.links() as f64).recip();
        let mut bounds = [(closest as f64 - 1.0) * step, (closest as f64 + 1.0) * step];
        if !self.places.is_closed {
            bounds = bounds.map(|bound| bound.clamp(0.0, 1.0));
        }
        let mut parameter = closest as f64 * step;
        for _ in 0..STEPS_TO_THE_NEAREST {
            let (x, slope) = self.places.at(parameter);
            parameter =
                (parameter + (place - x).dot(slope) / slope.length_squared()).clamp(bounds[0], bounds[1]);
        }
        (parameter, (place - self.places.at(parameter).0).length())
    }

    /// A unit normal at each point that turns about the tangent as little as it can. The first is as near to
    /// `preferred` as it can be. On a closed curve the twist that is left once round is spread evenly.
    pub(super) fn normals(&self, preferred: Vector) -> Along {
        let tangents: Vec<_> = (0..=self.places.links()).map(|point| self.tangent(point)).collect();
        let first = across(tangents[0], preferred);
        let normals = if self.places.is_closed {
            normals::around(&tangents, first, &self.arcs)
        } else {
            normals::along(&tangents, first)
        };
        Along::of(normals, self.places.is_closed)
    }
}

/// A unit vector across a unit `tangent`: the one nearest to `preferred`, unless that is nearly along it.
pub(super) fn across(tangent: Vector, preferred: Vector) -> Vector {
    for candidate in [preferred, Vector::unit(2), Vector::unit(1)] {
        let rest = candidate - tangent * tangent.dot(candidate);
        if rest.length() > LEAST_PART_ACROSS {
            return rest.direction();
        }
    }
    Vector::unit(0)
}
