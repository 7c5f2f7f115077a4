//! Unit normals along a curve that turn about its tangent as little as they can.

use crate::Vector;

/// A unit `normal` of one unit tangent, turned the shortest way with that to another.
pub fn transported(normal: Vector, from: Vector, to: Vector) -> Vector {
    (normal - (from + to) * (to.dot(normal) / (1.0 + from.dot(to)))).direction()
}

/// A normal for each of these unit `tangents`, from the `first` on.
pub fn along(tangents: &[Vector], first: Vector) -> Vec<Vector> {
    let mut normals = vec![first];
    for (before, &[from, to]) in tangents.array_windows().enumerate() {
        normals.push(transported(normals[before], from, to));
    }
    normals
}

/// Those of a closed curve, whose last tangent is its first again and gets none. The twist that is left once round is
/// spread evenly over the `arcs`, which are the lengths up to each tangent.
pub fn around(tangents: &[Vector], first: Vector, arcs: &[f64]) -> Vec<Vector> {
    let mut normals = along(tangents, first);
    let last = normals.pop().unwrap_or(first);
    let twist = last.cross(first).dot(tangents[0]).atan2(last.dot(first));
    for (index, normal) in normals.iter_mut().enumerate() {
        let (sin, cos) = (twist * arcs[index] / arcs[arcs.len() - 1]).sin_cos();
        *normal = *normal * cos + tangents[index].cross(*normal) * sin;
    }
    normals
}
