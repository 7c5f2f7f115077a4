//! Even points on a polyhedron, however uneven its own triangles are.
//!
//! The surface is refined far below the wanted spacing. Each new point is then the vertex that is farthest
//! from those before, with corners and edges preferred.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::polyhedron::coarsely;
use super::{Polyhedron, Sampling, spacing};
use crate::{Mesh, Vector};

/// The refined sides are at most this share of the spacing.
const LONGEST_FINE_SIDE: f64 = 0.4;
/// Faces meet in an edge if their normals differ by more than 30°, which has this cosine.
const SHARP: f64 = 0.866;
/// Distances count this many times for a vertex on an edge. The points of an edge then come first, at about
/// the same spacing as the others.
const EDGE_PREFERENCE: f64 = 1.5;
/// Distances count this many times for a corner, so that corners come before edges.
const CORNER_PREFERENCE: f64 = 3.0;

/// Points on a polyhedron, each with the part of its surface that is nearest.
pub(super) struct Scattered {
    fine: Polyhedron,
    /// The vertices that were chosen.
    chosen: Vec<usize>,
    /// For each vertex, the number of the nearest chosen one, and the distance to it.
    nearest: Vec<(usize, f64)>,
}

impl Scattered {
    /// Exactly `count` points.
    pub(super) fn over(polyhedron: &Polyhedron, count: usize) -> Self {
        let area = polyhedron.area();
        let wanted = spacing(area, count, 3);
        let fine = polyhedron.refined(LONGEST_FINE_SIDE * wanted);
        let mut neighbours = vec![Vec::new(); fine.vertices.len()];
        for &[a, b, c] in &fine.triangles {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                neighbours[from].push(to);
            }
        }
        let preferences = preferences(&fine);
        // No distance is near this, so each piece of the surface gets a point before any gets two.
        let unreached = area * count as f64 / wanted;
        let mut scattered =
            Self { nearest: vec![(0, unreached); fine.vertices.len()], fine, chosen: Vec::new() };

        // Distances only fall, so an entry may be too high, and is then put back with its true rank.
        let rank = |vertex: usize, distance: f64| {
            (coarsely(preferences[vertex] * distance / wanted), Reverse(vertex))
        };
        let on_faces = (0..neighbours.len()).filter(|&vertex| !neighbours[vertex].is_empty());
        let mut farthest: BinaryHeap<_> = on_faces.map(|vertex| rank(vertex, unreached)).collect();
        while scattered.chosen.len() < count
            && let Some(entry) = farthest.pop()
        {
            let (_, Reverse(vertex)) = entry;
            let current = rank(vertex, scattered.nearest[vertex].1);
            if current == entry {
                scattered.choose(vertex, &neighbours);
            } else {
                farthest.push(current);
            }
        }
        scattered
    }

    /// Hands `vertex` all that is nearer to it, by flooding over the surface. Nothing jumps through a thin
    /// wall.
    fn choose(&mut self, vertex: usize, neighbours: &[Vec<usize>]) {
        let number = self.chosen.len();
        self.chosen.push(vertex);
        let mut waiting = vec![vertex];
        while let Some(other) = waiting.pop() {
            let distance = (self.fine.vertices[other] - self.fine.vertices[vertex]).length();
            if coarsely(distance / self.nearest[other].1) < coarsely(1.0) && self.nearest[other].1 > 0.0 {
                self.nearest[other] = (number, distance);
                waiting.extend(&neighbours[other]);
            }
        }
    }

    /// The points.
    fn points(&self) -> Vec<Vector> {
        self.chosen.iter().map(|&vertex| self.fine.vertices[vertex]).collect()
    }

    /// Three points make a face where their parts meet. With very few points those faces may leave holes.
    pub(super) fn sampling(&self) -> Sampling {
        let mut mesh = Mesh { vertices: self.points(), ..Mesh::default() };
        let mut areas = vec![0.0; self.chosen.len()];
        for &triangle in &self.fine.triangles {
            let [a, b, c] = triangle.map(|vertex| self.nearest[vertex].0);
            for owner in [a, b, c] {
                areas[owner] += self.fine.area_vector(triangle).length() / 3.0;
            }
            if a != b && b != c && c != a {
                mesh.faces.push(vec![a, b, c]);
            }
        }
        Sampling { mesh, areas }
    }
}

/// How many times each vertex's distance counts.
fn preferences(polyhedron: &Polyhedron) -> Vec<f64> {
    let mut normals = HashMap::new();
    let mut edges_from = vec![Vec::new(); polyhedron.vertices.len()];
    for &[a, b, c] in &polyhedron.triangles {
        let normal = polyhedron.area_vector([a, b, c]).direction();
        for [from, to] in [[a, b], [b, c], [c, a]] {
            let Some(other) = normals.remove(&[to, from]) else {
                normals.insert([from, to], normal);
                continue;
            };
            if normal.dot(other) < SHARP {
                let along = (polyhedron.vertices[to] - polyhedron.vertices[from]).direction();
                edges_from[from].push(along);
                edges_from[to].push(-along);
            }
        }
    }
    let preference = |edges: &Vec<Vector>| match edges[..] {
        [] => 1.0,
        [one, other] if -one.dot(other) >= SHARP => EDGE_PREFERENCE,
        _ => CORNER_PREFERENCE,
    };
    edges_from.iter().map(preference).collect()
}
