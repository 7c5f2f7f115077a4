//! Whether a surface of triangles passes through itself.

use std::collections::HashSet;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::Polyhedron;
use crate::{Bounds, Vector};

/// An end within this share of a side's length from a plane lies in it. Meshes are often stored in single
/// precision.
const IN_THE_PLANE: f64 = 1e-5;
/// A side that misses a triangle by this share of its size still meets it, so none slips between two.
const ON_THE_RIM: f64 = 1e-9;

/// It does if more than two faces meet at a side, or if a side passes through a face.
pub(super) fn crosses_itself(polyhedron: &Polyhedron) -> bool {
    let mut sides = HashSet::new();
    let mut boxes = Vec::new();
    for &[a, b, c] in &polyhedron.triangles {
        let is_a_triangle = a != b && b != c && c != a;
        if is_a_triangle && ![[a, b], [b, c], [c, a]].into_iter().all(|side| sides.insert(side)) {
            return true;
        }
        let around = box_around(polyhedron.corners([a, b, c]));
        boxes.push(GeomWithData::new(Rectangle::from_aabb(around), [a, b, c]));
    }
    let faces = RTree::bulk_load(boxes);
    sides.iter().filter(|[from, to]| from < to).any(|side| {
        let ends = side.map(|end| polyhedron.vertices[end]);
        faces.locate_in_envelope_intersecting(box_around(ends)).any(|face| {
            side.iter().all(|end| !face.data.contains(end)) && pierces(ends, polyhedron.corners(face.data))
        })
    })
}

fn box_around(points: impl IntoIterator<Item = Vector>) -> AABB<[f64; 3]> {
    let Bounds { low, high } = Bounds::around(points);
    AABB::from_corners(low.to_array(), high.to_array())
}

/// Whether the side between two `ends` passes from outside the face, or from within its plane, to behind it.
fn pierces(ends: [Vector; 2], [a, b, c]: [Vector; 3]) -> bool {
    let normal = (b - a).cross(c - a);
    let [first, second] = ends.map(|end| (end - a).dot(normal.direction()));
    let margin = IN_THE_PLANE * (ends[1] - ends[0]).length();
    if !(first.min(second) < -margin && first.max(second) > -margin) {
        return false;
    }
    let hit = ends[0] + (ends[1] - ends[0]) * (first / (first - second)).clamp(0.0, 1.0);
    let is_within = |[from, to]: [Vector; 2]| {
        (to - from).cross(hit - from).dot(normal) >= -ON_THE_RIM * normal.length_squared()
    };
    [[a, b], [b, c], [c, a]].into_iter().all(is_within)
}
