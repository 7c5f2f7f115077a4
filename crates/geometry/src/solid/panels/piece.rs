//! What cuts leave of one of a polyhedron's triangles.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::Tile;
use crate::solid::Polyhedron;
use crate::{Segment, Symmetric, Vector};

/// A triangle with less than this share of the square of its longest side for an area has no normal to speak of.
const DEGENERATE: f64 = 1e-9;

#[derive(Clone, Copy)]
struct Corner {
    place: Vector,
    /// Half the angle by which the surface turns at the side that starts here. It is positive at a ridge.
    turn: f64,
    /// Its share of the angle that the faces round a vertex lack of a whole turn.
    peak: f64,
}

/// A flat, convex polygon.
pub(super) struct Piece {
    corners: Vec<Corner>,
    pub(super) normal: Vector,
    pub(super) shell: usize,
    pub(super) area: f64,
    pub(super) centroid: Vector,
    /// The second moments of its area about its centroid.
    pub(super) moments: Symmetric,
    /// The sum of `turn × length × t tᵀ` over its sides, with their directions t. Over many pieces that is the integral
    /// of the curvature (Cohen-Steiner and Morvan, 2003), in which the ups and downs of roughness cancel.
    pub(super) bend: Symmetric,
    /// The sum of its corners' peaks. Over a tip that comes to 2π.
    pub(super) peak: f64,
}

/// A plane through a `place`.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) place: Vector,
    pub(super) normal: Vector,
    /// A corner this near to the plane lies in it.
    pub(super) margin: f64,
}

impl Cut {
    fn height(self, place: Vector) -> f64 {
        let height = (place - self.place).dot(self.normal);
        if height.abs() > self.margin { height } else { 0.0 }
    }
}

/// The triangles of a `polyhedron` that have an area.
pub(super) fn pieces_of(polyhedron: &Polyhedron) -> Vec<Piece> {
    let sides = |[a, b, c]: [usize; 3]| [[a, b], [b, c], [c, a]];
    let span = |[from, to]: [usize; 2]| polyhedron.vertices[to] - polyhedron.vertices[from];
    let mut normals = HashMap::new();
    let mut triangles = Vec::new();
    for &triangle in &polyhedron.triangles {
        let area_vector = polyhedron.area_vector(triangle);
        let longest = sides(triangle).into_iter().map(|side| span(side).length_squared()).fold(0.0, f64::max);
        if area_vector.length() > DEGENERATE * longest {
            normals.extend(sides(triangle).map(|side| (side, area_vector.direction())));
            triangles.push((triangle, area_vector.direction()));
        }
    }
    let mut lacks = vec![TAU; polyhedron.vertices.len()];
    let mut faces_around = vec![0.0; polyhedron.vertices.len()];
    for &[a, b, c] in &polyhedron.triangles {
        for [vertex, next, before] in [[a, b, c], [b, c, a], [c, a, b]] {
            let [one, other] = [span([vertex, next]), span([vertex, before])];
            lacks[vertex] -= one.cross(other).length().atan2(one.dot(other));
            faces_around[vertex] += 1.0;
        }
    }
    let shells = polyhedron.shells_of_the_vertices();
    let mut pieces = Vec::new();
    for (triangle, normal) in triangles {
        let corner = |[from, to]: [usize; 2]| {
            let other = normals.get(&[to, from]).copied().unwrap_or(normal);
            let angle = normal.cross(other).dot(span([from, to]).direction()).atan2(normal.dot(other));
            Corner {
                place: polyhedron.vertices[from],
                turn: angle / 2.0,
                peak: lacks[from] / faces_around[from],
            }
        };
        pieces.push(Piece::new(sides(triangle).map(corner).to_vec(), normal, shells[triangle[0]]));
    }
    pieces
}

impl Piece {
    fn new(corners: Vec<Corner>, normal: Vector, shell: usize) -> Self {
        let origin = corners[0].place;
        let mut area = 0.0;
        let mut first = Vector::ZERO;
        let mut second = Symmetric::default();
        for [from, to] in corners[1..].array_windows() {
            let [a, b] = [from.place - origin, to.place - origin];
            let of_the_triangle = a.cross(b).length() / 2.0;
            area += of_the_triangle;
            first += (a + b) * (of_the_triangle / 3.0);
            second += (Symmetric::square_of(a) + Symmetric::square_of(b) + Symmetric::square_of(a + b))
                * (of_the_triangle / 12.0);
        }
        let arm = first / area;
        let mut bend = Symmetric::default();
        for (number, corner) in corners.iter().enumerate().filter(|(_, corner)| corner.turn != 0.0) {
            let side = corners[(number + 1) % corners.len()].place - corner.place;
            bend += Symmetric::square_of(side.direction()) * (corner.turn * side.length());
        }
        let moments = second + Symmetric::square_of(arm) * -area;
        let peak = corners.iter().map(|corner| corner.peak).sum();
        Self { corners, normal, shell, area, centroid: origin + arm, moments, bend, peak }
    }

    /// Adds what lies behind a `cut` to the first of two `halves`, and the rest to the second.
    pub(super) fn cut_into(self, cut: Cut, halves: &mut [Vec<Self>; 2]) {
        let heights = || self.corners.iter().map(|corner| cut.height(corner.place));
        let is_behind = heights().any(|height| height < 0.0);
        let is_before = heights().any(|height| height > 0.0);
        if is_behind && is_before {
            for (half, sign) in halves.iter_mut().zip([-1.0, 1.0]) {
                half.extend(Some(self.part(cut, sign)).filter(|part| part.area > 0.0));
            }
        } else {
            // A piece within the plane goes with the solid behind it.
            let goes_before = is_before || (!is_behind && self.normal.dot(cut.normal) < 0.0);
            halves[usize::from(goes_before)].push(self);
        }
    }

    /// The part whose heights over a `cut` have this `sign`.
    fn part(&self, cut: Cut, sign: f64) -> Self {
        let mut corners = Vec::new();
        for (number, &from) in self.corners.iter().enumerate() {
            let to = self.corners[(number + 1) % self.corners.len()];
            let [start, end] = [from, to].map(|corner| sign * cut.height(corner.place));
            if start >= 0.0 {
                let follows_the_cut = start == 0.0 && end < 0.0;
                corners.push(Corner { turn: if follows_the_cut { 0.0 } else { from.turn }, ..from });
            }
            if (start > 0.0 && end < 0.0) || (start < 0.0 && end > 0.0) {
                let place = from.place + (to.place - from.place) * (start / (start - end));
                corners.push(Corner { place, turn: if end > 0.0 { from.turn } else { 0.0 }, peak: 0.0 });
            }
        }
        Self::new(corners, self.normal, self.shell)
    }

    /// Its place that is nearest to a `point`, and whether that lies on its rim.
    pub(super) fn nearest(&self, point: Vector) -> (Vector, bool) {
        let foot = point - self.normal * (point - self.centroid).dot(self.normal);
        let mut on_the_rim: Option<Vector> = None;
        for (number, from) in self.corners.iter().enumerate() {
            let to = self.corners[(number + 1) % self.corners.len()].place;
            if (to - from.place).cross(foot - from.place).dot(self.normal) < 0.0 {
                let place = Segment([from.place, to]).nearest(foot);
                if on_the_rim.is_none_or(|best| (place - foot).length() < (best - foot).length()) {
                    on_the_rim = Some(place);
                }
            }
        }
        (on_the_rim.unwrap_or(foot), on_the_rim.is_some())
    }

    /// A fan of tiles that covers it.
    pub(super) fn tiles(&self) -> impl Iterator<Item = Tile> {
        let last = self.corners.len() - 1;
        (1..last).step_by(2).map(move |second| {
            [0, second, second + 1, last.min(second + 2)].map(|corner| self.corners[corner].place)
        })
    }
}
