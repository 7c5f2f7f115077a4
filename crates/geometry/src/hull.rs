//! The convex hull of points in 3D, built by adding them one at a time.

use std::collections::BTreeSet;

use crate::Vectors;

/// A point within this share of the points' extent from a plane lies in it.
const IN_THE_PLANE: f64 = 1e-9;

/// The hull of the `chosen` points, in triangles that turn anticlockwise seen from outside; `None` if they
/// lie in one plane. It takes the product of their number and the triangles'.
pub fn convex_hull(x: Vectors, chosen: &[usize]) -> Option<Vec<[usize; 3]>> {
    let flat = IN_THE_PLANE * x.extent();
    let normal = |[a, b, c]: [usize; 3]| x.span([a, b]).cross(x.span([a, c]));
    let height =
        |face: [usize; 3], point: usize| normal(face).dot(x.span([face[0], point])) / normal(face).length();
    let farthest = |distance: &dyn Fn(usize) -> f64| {
        chosen.iter().copied().max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    };

    let a = *chosen.first()?;
    let b = farthest(&|point| x.span([a, point]).length())?;
    let c = farthest(&|point| normal([a, b, point]).length())?;
    let apex = farthest(&|point| height([a, b, c], point).abs())?;
    if !(height([a, b, c], apex).abs() > flat) {
        return None;
    }
    // The two sides of one triangle are the hull of its corners.
    let mut faces = vec![[a, b, c], [a, c, b]];
    for &point in [apex].iter().chain(chosen) {
        let mut lit_edges = BTreeSet::new();
        faces.retain(|&face| {
            let is_lit = height(face, point) > flat;
            if is_lit {
                let [p, q, r] = face;
                lit_edges.extend([[p, q], [q, r], [r, p]]);
            }
            !is_lit
        });
        for &[p, q] in &lit_edges {
            if !lit_edges.contains(&[q, p]) {
                faces.push([p, q, point]);
            }
        }
    }
    Some(faces)
}
