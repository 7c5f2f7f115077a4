//! How far a link of a line is from a solid.

use std::cmp::Ordering;

use stokeslet_continuum::truth::Positions;
use stokeslet_geometry::solid::Shape;
use stokeslet_geometry::{Bounds, Enclosure, Lattice, Pose, Segment, Vector, Vectors};

use super::Moment;
use super::enclosures::Enclosures;

/// A link is cut into this many parts, and its distance from a shape is taken at their ends.
const PARTS_OF_A_LINK: usize = 4;

/// A solid at one moment.
pub(super) struct SolidSurface<'a> {
    center: Vector,
    /// None of it is further than this from its centre.
    reach: f64,
    known_as: Known<'a>,
    lattice: Lattice,
}

/// What is known of a solid's surface, the best first.
enum Known<'a> {
    /// It is all of its reach.
    Ball,
    /// Its true shape, with the pose that leads into that.
    Shape(&'a Shape, Pose),
    /// It is all that lies outside this shape, which this pose leads into.
    Container(&'a Shape, Pose),
    /// Its points alone, and what they enclose.
    Points(Vectors<'a>, Option<&'a Enclosure>),
}

impl<'a> SolidSurface<'a> {
    /// The body with this `number`.
    pub(super) fn new(moment: Moment<'a>, enclosures: &'a Enclosures, number: usize) -> Self {
        let body = &moment.setup.bodies[number];
        let x = moment.points(number);
        let placed = body
            .truth
            .placed_shape(Positions { start: moment.setup.start().part(body.points.clone()), now: x });
        let center = placed.map_or(x.mean(), |(shape, pose)| pose.place(shape.center()));
        let (reach, known_as) = match (body.form.radius, placed) {
            (_, Some((shape, pose))) if body.form.is_a_container => {
                (f64::INFINITY, Known::Container(shape, pose.inverse()))
            }
            (_, None) if body.form.is_a_container => (f64::INFINITY, Known::Points(x, None)),
            (Some(radius), _) => (radius, Known::Ball),
            (None, Some((shape, pose))) => (shape.reach(), Known::Shape(shape, pose.inverse())),
            (None, None) => {
                (x.arms().map(Vector::length).fold(0.0, f64::max), Known::Points(x, enclosures.of(number)))
            }
        };
        Self { center, reach, known_as, lattice: moment.lattice() }
    }

    /// The distance to the nearest image of a `link`, which is 0 or less within the solid, and the place on the link; `None`
    /// if it is surely beyond the `widest`.
    pub(super) fn distance_to(&self, link: Segment, widest: f64) -> Option<(f64, Vector)> {
        let of_an_image = |shift: Vector| {
            let (distance, place) = self.distance_to_one(Segment(link.0.map(|end| end + shift)), widest)?;
            Some((distance, place - shift))
        };
        let shifts = self.lattice.shifts_to_meet(
            Bounds::around([self.center]),
            Bounds::around(link.0),
            self.reach + widest,
        );
        shifts.filter_map(of_an_image).min_by(closer)
    }

    fn distance_to_one(&self, link: Segment, widest: f64) -> Option<(f64, Vector)> {
        let nearest = link.nearest(self.center);
        let beyond_its_reach = (nearest - self.center).length() - self.reach;
        if beyond_its_reach > widest {
            return None;
        }
        let Segment([from, to]) = link;
        match self.known_as {
            Known::Ball => Some((beyond_its_reach, nearest)),
            Known::Shape(shape, into_shape) | Known::Container(shape, into_shape) => {
                let side = if matches!(self.known_as, Known::Container(..)) { -1.0 } else { 1.0 };
                let places = (0..=PARTS_OF_A_LINK)
                    .map(|part| from + (to - from) * (part as f64 / PARTS_OF_A_LINK as f64));
                places.map(|place| (side * shape.height(into_shape.place(place)), place)).min_by(closer)
            }
            Known::Points(x, enclosure) => {
                let is_within = |end: &Vector| {
                    beyond_its_reach < 0.0 && enclosure.is_some_and(|enclosure| enclosure.contains(x, *end))
                };
                if let Some(end) = link.0.into_iter().find(is_within) {
                    return Some((0.0, end));
                }
                x.iter()
                    .map(|point| ((link.nearest(point) - point).length(), link.nearest(point)))
                    .min_by(closer)
            }
        }
    }
}

fn closer(first: &(f64, Vector), second: &(f64, Vector)) -> Ordering {
    first.0.total_cmp(&second.0)
}
