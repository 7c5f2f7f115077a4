//! Triangles that no longer stand for a surface.

use stokeslet_geometry::Vector;

use super::Surface;
use super::energy::Laplacian;

/// A triangle has degenerated once its height is below this share of its longest side, and of what that was at the start.
const FLATTEST: f64 = 0.02;
/// Neighbours have folded once the cosine between their normals has fallen by this much, as from flat to 120°.
const FOLDED: f64 = 1.5;
/// A point's curvature is its bend over its Voronoi area, which says nothing below this share of its triangles' third.
const SMALLEST_CELL: f64 = 0.05;

/// What a surface's triangles are judged by.
#[derive(Clone, Default)]
pub(super) struct Looks {
    /// Each triangle's height over its longest side.
    plumpness: Vec<f64>,
    /// For each edge, the cosine between the normals beside it.
    cosines: Vec<f64>,
}

impl Surface {
    pub(super) fn looks(&self, x: &[Vector]) -> Looks {
        let mut normals = Vec::new();
        let mut plumpness = Vec::new();
        for &[a, b, c] in &self.net.triangles {
            let sides = [x[b] - x[a], x[c] - x[b], x[a] - x[c]];
            let normal = sides[0].cross(sides[1]);
            plumpness
                .push(normal.length() / sides.into_iter().map(Vector::length_squared).fold(0.0, f64::max));
            normals.push(normal.direction());
        }
        let cosine = |beside: &Vec<usize>| {
            if let [one, other] = beside[..] { normals[one].dot(normals[other]) } else { 1.0 }
        };
        Looks { plumpness, cosines: self.net.beside.iter().map(cosine).collect() }
    }

    /// What is wrong with the triangles of the points `x`, as the end of a sentence about them.
    pub(super) fn flaw_at(&self, x: &[Vector]) -> Option<String> {
        let now = self.looks(x);
        for (number, corners) in self.net.triangles.iter().enumerate() {
            if !(now.plumpness[number] > FLATTEST * self.first_looks.plumpness[number]) {
                return Some(format!("degenerate: that of the points {corners:?} has become a sliver"));
            }
        }
        for (edge, [from, to]) in self.net.edges.iter().enumerate() {
            if now.cosines[edge] < self.first_looks.cosines[edge] - FOLDED {
                return Some(format!("fold at the edge from point {from} to point {to}"));
            }
        }
        if self.material.bending == 0.0 {
            return None;
        }
        let cells = Laplacian::new(&self.net, &self.net.squares(x)).areas;
        let mut thirds = vec![0.0; x.len()];
        for &[a, b, c] in &self.net.triangles {
            for corner in [a, b, c] {
                thirds[corner] += (x[b] - x[a]).cross(x[c] - x[a]).length() / 6.0;
            }
        }
        let point = (0..x.len())
            .find(|&point| self.net.is_inner[point] && cells[point] < SMALLEST_CELL * thirds[point])?;
        Some(format!("are too obtuse round point {point} to show its curvature"))
    }
}
