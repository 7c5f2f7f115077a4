//! States at which the continuum operator must not be trusted.

use stokeslet_geometry::{Lattice, Vector, Vectors, image_pairs_within};

use super::operator::Continuum;
use crate::truth::Membrane;

/// Closer than this many spacings, the trapezoid rule between two stretches of curve loses its digits.
const CONTACT: f64 = 1.5;
/// Two sides can cross only if their first points are within this many of the longest side.
const CROSSING_RANGE: f64 = 2.0;
/// Neighbours along a curve are close by nature. Two of its points are in contact only if the way along it,
/// in either direction, is this many times their distance.
const DETOUR: f64 = 3.0;
/// A strain down to this is a rest state with rounding, not compression.
const ROUNDING_STRAIN: f64 = -1e-9;

/// What is wrong with a membrane at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flaw {
    /// What it is.
    pub kind: FlawKind,
    /// The membrane's number.
    pub membrane: usize,
}

/// What can be wrong with a membrane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlawKind {
    /// The tension is negative, where the continuum problem is ill-posed.
    Compressed,
    /// It crosses itself or another.
    Crossing,
    /// It nearly touches itself, another, an image or a wall.
    NearContact,
}

/// The polygons through the points of all membranes.
struct Polygons<'a> {
    membranes: &'a [Membrane],
    x: Vectors<'a>,
    lattice: Lattice,
}

impl Polygons<'_> {
    fn owner(&self, point: usize) -> usize {
        self.membranes.partition_point(|membrane| membrane.points.end <= point)
    }

    /// The ends of the side that starts at `point`.
    fn side(&self, point: usize) -> [usize; 2] {
        let points = &self.membranes[self.owner(point)].points;
        [point, if point + 1 == points.end { points.start } else { point + 1 }]
    }

    fn spacing(&self, point: usize) -> f64 {
        self.x.span(self.side(point)).length()
    }

    /// Whether the line through one side passes between the ends of another, after a `shift` of that.
    fn separates(&self, [a, b]: [usize; 2], [c, d]: [usize; 2], shift: Vector) -> bool {
        let turn = |end: usize| self.x.span([a, b]).cross(self.x.span([a, end]) + shift).z;
        turn(c) * turn(d) < 0.0
    }

    fn cross(&self, i: usize, j: usize, shift: Vector) -> bool {
        self.separates(self.side(i), self.side(j), shift)
            && self.separates(self.side(j), self.side(i), -shift)
    }

    /// For points `i ≤ j`, after a `shift` of the second.
    fn nearly_touch(&self, i: usize, j: usize, shift: Vector) -> bool {
        let gap = (self.x.span([i, j]) + shift).length();
        if !(gap < CONTACT * self.spacing(i).max(self.spacing(j))) {
            return false;
        }
        let points = &self.membranes[self.owner(i)].points;
        !points.contains(&j)
            || shift != Vector::ZERO
            || (self.longer_than(i..j, DETOUR * gap)
                && self.longer_than((points.start..i).chain(j..points.end), DETOUR * gap))
    }

    /// Whether the sides that start at `points` add up to more than `limit`.
    fn longer_than(&self, points: impl Iterator<Item = usize>, limit: f64) -> bool {
        let mut length = 0.0;
        for point in points {
            length += self.spacing(point);
            if length > limit {
                return true;
            }
        }
        false
    }

    /// A crossing if there is one, or else a near contact.
    fn collision(&self) -> Option<Flaw> {
        let longest = (0..self.x.count()).map(|point| self.spacing(point)).fold(0.0, f64::max);
        let mut crossing = None;
        let mut contact = None;
        for ([i, j], shift) in image_pairs_within(self.x, CROSSING_RANGE * longest, self.lattice) {
            if self.cross(i, j, shift) {
                crossing = Some(Flaw { kind: FlawKind::Crossing, membrane: self.owner(i) });
            }
            if self.nearly_touch(i, j, shift) {
                contact = Some(Flaw { kind: FlawKind::NearContact, membrane: self.owner(i) });
            }
        }
        crossing.or(contact)
    }
}

impl Continuum {
    /// The flaws of the state `x`.
    pub fn flaws(&self, x: &[f64]) -> Vec<Flaw> {
        let is_compressed = |membrane: &Membrane| {
            membrane.slopes(x).into_iter().any(|a| membrane.strain(a) < ROUNDING_STRAIN)
        };
        let mut flaws = Vec::new();
        if let Some(membrane) = self.membranes.iter().position(is_compressed) {
            flaws.push(Flaw { kind: FlawKind::Compressed, membrane });
        }
        let polygons =
            Polygons { membranes: &self.membranes, x: Vectors::new(x, 2), lattice: self.singular.lattice() };
        flaws.extend(polygons.collision());
        if let Some(wall) = self.singular.boundary() {
            // A point is twice its height from its own image.
            let is_near =
                |&point: &usize| 2.0 * wall.depth(polygons.x.at(point)) < CONTACT * polygons.spacing(point);
            let near = (0..polygons.x.count()).find(is_near);
            flaws.extend(
                near.map(|point| Flaw { kind: FlawKind::NearContact, membrane: polygons.owner(point) }),
            );
        }
        flaws
    }
}
