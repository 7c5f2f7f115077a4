//! Tubes of one radius round a curve: rods, tori and helices.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use super::smooth::integral;
use super::{Path, Sample, Smooth, TubeAxis};
use crate::{Rotation, Vector, Vectors, flatten, pairs_within};

/// The centreline is tabulated on at least this many sides, which gives its length to about ten digits.
const FEWEST_SIDES: usize = 4096;
/// A long tube gets this many sides, and as many rows of cells, for each radius of its length.
const SIDES_PER_RADIUS: f64 = 3.0;
/// No centreline is tabulated on more sides than this, which bounds the memory.
const MOST_SIDES: usize = 30_000;
/// With this many rows, a short tube's caps are as finely shown as a sphere.
const FEWEST_ROWS: usize = 128;

/// A tube. An open one ends in hemispheres, and its first pole lies beyond the start of its centreline.
pub struct Tube {
    centerline: Path,
    radius: f64,
    closed: bool,
    /// The centreline at even steps of its parameter.
    corners: Vec<Vector>,
    /// The distance along the corners to each.
    distances: Vec<f64>,
    /// At each corner, a normal that turns as little as can be.
    normals: Vec<Vector>,
    /// The angle that brings the last normal of a closed tube back to the first.
    twist: f64,
}

impl Tube {
    /// The tube of this `radius` round `centerline`; `None` if that has no finite direction somewhere.
    pub fn new(centerline: Path, radius: f64, closed: bool) -> Option<Self> {
        let length = integral(&centerline.corners(FEWEST_SIDES), |from, to| (to - from).length());
        let sides = ((SIDES_PER_RADIUS * length / radius) as usize).clamp(FEWEST_SIDES, MOST_SIDES) / 2 * 2;
        let corners = centerline.corners(sides);
        let mut distances = vec![0.0];
        for &[from, to] in corners.array_windows() {
            distances.push(distances[distances.len() - 1] + (to - from).length());
        }
        let first_tangent = centerline.tangent(0.0);
        let mut normals = vec![any_normal(first_tangent)];
        for corner in 1..=sides {
            normals.push(across(normals[corner - 1], centerline.tangent(corner as f64 / sides as f64)));
        }
        let [first, last] = [normals[0], normals[sides]];
        let twist = if closed { last.cross(first).dot(first_tangent).atan2(last.dot(first)) } else { 0.0 };
        let is_regular = (distances[sides] + last.length()).is_finite();
        is_regular.then_some(Self { centerline, radius, closed, corners, distances, normals, twist })
    }

    /// The length of the polygon through the corners.
    fn span(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    /// The length of the centreline.
    fn length(&self) -> f64 {
        integral(&self.corners, |from, to| (to - from).length())
    }

    /// The way over one cap, from its pole to its rim; zero for a closed tube.
    fn cap(&self) -> f64 {
        if self.closed { 0.0 } else { FRAC_PI_2 * self.radius }
    }

    /// The centroid of the surface. What curvature moves to the outside of each bend, the caps' own offset
    /// from their rims takes back.
    pub fn centroid(&self) -> Vector {
        let moment = |axis: usize| integral(&self.corners, |a, b| (b - a).length() * (a + b)[axis] / 2.0);
        let each_cap = if self.closed { 0.0 } else { self.radius };
        let ends = self.corners[0] + self.corners[self.corners.len() - 1];
        (Vector::from_fn(moment) + ends * each_cap) / (self.length() + 2.0 * each_cap)
    }

    /// The outline of an open tube round a centreline in the x-y plane, which starts at its first pole.
    pub fn outline(self) -> Path {
        // The normals lie in that plane, so the outline is the two meridians through them.
        Path(Arc::new(move |s| {
            let parameters = if s <= 0.5 { [2.0 * s, 0.5] } else { [2.0 - 2.0 * s, 0.0] };
            self.at(parameters).point
        }))
    }
}

/// A unit vector across `tangent`. It lies in the x-y plane unless the tangent is nearer to z than to that.
fn any_normal(tangent: Vector) -> Vector {
    let axis = if tangent.z.abs() < tangent.x.hypot(tangent.y) { 2 } else { 0 };
    Vector::unit(axis).cross(tangent).direction()
}

/// The unit vector across `tangent` that is nearest to `normal`.
fn across(normal: Vector, tangent: Vector) -> Vector {
    (normal - tangent * normal.dot(tangent)).direction()
}

impl Smooth for Tube {
    fn dimension(&self) -> usize {
        3
    }

    fn at(&self, [along, round]: [f64; 2]) -> Sample {
        let way = along * (self.span() + 2.0 * self.cap()) - self.cap();
        let distance = way.clamp(0.0, self.span());
        let sides = self.corners.len() - 1;
        let side = self.distances.partition_point(|&before| before < distance).clamp(1, sides) - 1;
        let share = (distance - self.distances[side]) / (self.distances[side + 1] - self.distances[side]);
        let s = (side as f64 + share) / sides as f64;

        let tangent = self.centerline.tangent(s);
        let angle = TAU * round + self.twist * distance / self.span();
        let outwards = Rotation::about(tangent * angle).turn(across(self.normals[side], tangent));
        let latitude = (way - distance) / self.radius;
        let normal = outwards * latitude.cos() + tangent * latitude.sin();
        let core = self.centerline.at(s);
        Sample { point: core + normal * self.radius, normal, core }
    }

    fn axis(&self) -> Option<TubeAxis> {
        Some(TubeAxis { path: self.centerline.clone(), length: self.length(), radius: self.radius })
    }

    fn is_loop(&self) -> bool {
        self.closed
    }

    fn rows(&self) -> usize {
        ((SIDES_PER_RADIUS * self.span() / self.radius) as usize).clamp(FEWEST_ROWS, MOST_SIDES)
    }

    fn volume(&self) -> f64 {
        let of_the_caps = if self.closed { 0.0 } else { 4.0 / 3.0 * self.radius };
        PI * self.radius.powi(2) * (self.length() + of_the_caps)
    }

    /// It does where its centreline bends more sharply than its radius, or comes back within its diameter.
    fn crosses_itself(&self) -> bool {
        let mut corners = self.corners.clone();
        if self.closed {
            corners.pop();
            corners.extend_from_within(..2);
        }
        let bends_too_sharply = |&[a, b, c]: &[Vector; 3]| {
            let turn = ((c - b).direction() - (b - a).direction()).length();
            turn * self.radius >= ((b - a).length() + (c - b).length()) / 2.0
        };
        if corners.array_windows().any(bends_too_sharply) {
            return true;
        }
        let x = flatten(self.corners.iter().copied(), 3);
        pairs_within(Vectors::new(&x, 3), 2.0 * self.radius).any(|[i, j]| {
            let between = self.distances[j] - self.distances[i];
            let shortest_way = if self.closed { between.min(self.span() - between) } else { between };
            shortest_way > PI * self.radius
        })
    }
}
