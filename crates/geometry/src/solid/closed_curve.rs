//! Closed curves in 2D.

use super::smooth::integral;
use super::{Path, Sample, Smooth};
use crate::{Vector, Vectors, flatten, pairs_within};

/// The curve is searched for its skeleton and its crossings at this many corners, and has as many rows.
const SIDES: usize = 1024;
/// With this many, its area is right to nine digits even if it has corners.
const SIDES_FOR_THE_AREA: usize = 1 << 16;
/// Nearer than this share of a side, a corner's height above a tangent is lost in rounding.
const NEAREST_CORNER: f64 = 0.25;

/// The outline of a solid in 2D.
pub struct ClosedCurve {
    path: Path,
    corners: Vec<Vector>,
    /// 1 if it runs anticlockwise, and otherwise -1.
    sense: f64,
}

impl ClosedCurve {
    /// The solid within `path`, which must end where it starts.
    pub fn new(path: Path) -> Self {
        let corners = path.corners(SIDES);
        Self { sense: signed_area(&corners).signum(), path, corners }
    }

    /// The mean of its points over its parameter.
    pub fn mean(&self) -> Vector {
        self.corners[..SIDES].iter().copied().sum::<Vector>() / SIDES as f64
    }

    /// The radius of the largest disc that touches the curve at `point` from either side and does not cross
    /// it.
    fn clearance(&self, point: Vector, normal: Vector) -> f64 {
        let mut radius = f64::INFINITY;
        for &[corner, next] in self.corners.array_windows() {
            let square = (corner - point).length_squared();
            if square > NEAREST_CORNER.powi(2) * (next - corner).length_squared() {
                radius = radius.min(square / (2.0 * (corner - point).dot(normal).abs()));
            }
        }
        radius
    }
}

fn signed_area(corners: &[Vector]) -> f64 {
    integral(corners, |from, to| (from - corners[0]).cross(to - from).z / 2.0)
}

impl Smooth for ClosedCurve {
    fn dimension(&self) -> usize {
        2
    }

    fn at(&self, [along, _]: [f64; 2]) -> Sample {
        let point = self.path.at(along);
        let tangent = self.path.tangent(along);
        let normal = Vector::new(tangent.y, -tangent.x, 0.0) * self.sense;
        Sample { point, normal, core: point - normal * self.clearance(point, normal) }
    }

    fn is_loop(&self) -> bool {
        true
    }

    fn rows(&self) -> usize {
        SIDES
    }

    fn volume(&self) -> f64 {
        signed_area(&self.path.corners(SIDES_FOR_THE_AREA)).abs()
    }

    fn crosses_itself(&self) -> bool {
        let x = flatten(self.corners[..SIDES].iter().copied(), 2);
        let x = Vectors::new(&x, 2);
        let side = |from: usize| [from, (from + 1) % SIDES];
        // An end on the other side's line counts, since a figure of eight often crosses at a corner.
        let separates = |[a, b]: [usize; 2], ends: [usize; 2]| {
            let [first, second] = ends.map(|end| x.span([a, b]).cross(x.span([a, end])).z);
            (first > 0.0) != (second > 0.0)
        };
        let length = |from: usize| x.span(side(from)).length();
        let longest = (0..SIDES).map(length).fold(0.0, f64::max);
        pairs_within(x, 2.0 * longest).any(|[i, j]| {
            let are_near_along_it = (j - i).min(SIDES + i - j) <= 4;
            let meet = x.span([i, j]).length() <= NEAREST_CORNER * length(i).min(length(j));
            let can_reach = x.span([i, j]).length() <= length(i) + length(j);
            let cross = can_reach && separates(side(i), side(j)) && separates(side(j), side(i));
            !are_near_along_it && (meet || cross)
        })
    }
}
