//! Solids with flat faces.

use std::collections::HashMap;

use super::{Cell, Chart, Sample, Smooth};
use crate::{Enclosure, Mesh, Vector, Vectors, flatten};

/// A chart's cells have sides of at most this share of the root of the area.
const LONGEST_SIDE_OF_A_CELL: f64 = 0.03;
/// With this many rows from pole to pole and twice the columns, a polyhedron is within 10⁻⁴ of an ellipsoid's size.
const ROWS_FOR_A_SMOOTH_SURFACE: usize = 96;

/// A closed surface of triangles that turn anticlockwise seen from outside.
#[derive(Clone)]
pub struct Polyhedron {
    pub(super) vertices: Vec<Vector>,
    pub(super) triangles: Vec<[usize; 3]>,
}

impl Polyhedron {
    /// The solid within `mesh`; `None` unless its faces leave no hole and all turn the same way.
    pub fn new(mesh: &Mesh) -> Option<Self> {
        let mut polyhedron = Self { vertices: mesh.vertices.clone(), triangles: mesh.closed_triangles()? };
        if polyhedron.volume() < 0.0 {
            for triangle in &mut polyhedron.triangles {
                triangle.swap(1, 2);
            }
        }
        (polyhedron.area() > 0.0).then_some(polyhedron)
    }

    /// The corners of its faces.
    pub fn vertices(&self) -> &[Vector] {
        &self.vertices
    }

    /// Each face's corners, by their numbers.
    pub fn triangles(&self) -> &[[usize; 3]] {
        &self.triangles
    }

    /// One that follows a `smooth` surface about the origin from pole to pole, and has its volume.
    pub(super) fn close_to(smooth: &dyn Smooth) -> Self {
        let rows = ROWS_FOR_A_SMOOTH_SURFACE;
        let columns = 2 * rows;
        let mut inscribed = Self { vertices: Vec::new(), triangles: Vec::new() };
        for row in 0..=rows {
            for column in 0..columns {
                let parameters = [row as f64 / rows as f64, column as f64 / columns as f64];
                inscribed.vertices.push(smooth.at(parameters).point);
            }
        }
        let vertex = |row: usize, column: usize| {
            row * columns + if row == 0 || row == rows { 0 } else { column % columns }
        };
        for row in 0..rows {
            for column in 0..columns {
                let [a, b, c, d] = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| vertex(row + i, column + j));
                inscribed.triangles.extend((b != c).then_some([a, b, c]));
                inscribed.triangles.extend((a != d).then_some([a, c, d]));
            }
        }
        inscribed.scaled((smooth.volume() / inscribed.volume()).cbrt())
    }

    /// For each vertex, the number of the connected surface that it belongs to.
    pub(super) fn shells_of_the_vertices(&self) -> Vec<usize> {
        let mut neighbours = vec![Vec::new(); self.vertices.len()];
        for &[a, b, c] in &self.triangles {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                neighbours[from].push(to);
            }
        }
        let mut shells = vec![None; self.vertices.len()];
        let mut count = 0;
        for &[first, ..] in &self.triangles {
            if shells[first].is_some() {
                continue;
            }
            let mut waiting = vec![first];
            while let Some(vertex) = waiting.pop() {
                if shells[vertex].replace(count).is_none() {
                    waiting.extend(&neighbours[vertex]);
                }
            }
            count += 1;
        }
        shells.into_iter().map(Option::unwrap_or_default).collect()
    }

    pub(super) fn scaled(&self, factor: f64) -> Self {
        let vertices = self.vertices.iter().map(|&vertex| vertex * factor).collect();
        Self { vertices, triangles: self.triangles.clone() }
    }

    pub(super) fn corners(&self, triangle: [usize; 3]) -> [Vector; 3] {
        triangle.map(|vertex| self.vertices[vertex])
    }

    /// A triangle's normal, with its area as the length.
    pub(super) fn area_vector(&self, triangle: [usize; 3]) -> Vector {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a) / 2.0
    }

    fn middle(&self, triangle: [usize; 3]) -> Vector {
        self.corners(triangle).into_iter().sum::<Vector>() / 3.0
    }

    /// The area of all faces.
    pub fn area(&self) -> f64 {
        self.triangles.iter().map(|&triangle| self.area_vector(triangle).length()).sum()
    }

    /// The centroid of the faces.
    pub fn centroid(&self) -> Vector {
        let moment = |&triangle: &[usize; 3]| self.middle(triangle) * self.area_vector(triangle).length();
        self.triangles.iter().map(moment).sum::<Vector>() / self.area()
    }

    pub(super) fn volume(&self) -> f64 {
        let cone = |&triangle: &[usize; 3]| {
            (self.middle(triangle) - self.vertices[0]).dot(self.area_vector(triangle))
        };
        self.triangles.iter().map(cone).sum::<f64>() / 3.0
    }

    pub(super) fn contains(&self, point: Vector) -> bool {
        let x = flatten(self.vertices.iter().copied(), 3);
        Enclosure::Surface(self.triangles.clone()).contains(Vectors::new(&x, 3), point)
    }

    /// This surface, with sides halved until none is longer than `longest`. Two triangles always halve the
    /// side that they share alike, so no crack opens.
    pub(super) fn refined(&self, longest: f64) -> Self {
        let mut fine = Self { vertices: self.vertices.clone(), triangles: Vec::new() };
        let mut midpoints = HashMap::new();
        let mut waiting: Vec<_> = self.triangles.iter().rev().copied().collect();
        while let Some([a, b, c]) = waiting.pop() {
            let first_side = |&[from, to, _]: &[usize; 3]| {
                coarsely((fine.vertices[to] - fine.vertices[from]).length() / longest)
            };
            let turned =
                [[a, b, c], [b, c, a], [c, a, b]].into_iter().max_by_key(first_side).unwrap_or([a, b, c]);
            if first_side(&turned) <= coarsely(1.0) {
                fine.triangles.push(turned);
                continue;
            }
            let [a, b, c] = turned;
            let midpoint = *midpoints.entry([a.min(b), a.max(b)]).or_insert_with(|| {
                fine.vertices.push((fine.vertices[a] + fine.vertices[b]) / 2.0);
                fine.vertices.len() - 1
            });
            waiting.extend([[a, midpoint, c], [midpoint, b, c]]);
        }
        fine
    }

    /// Places with their parts of the area, which integrate a quadratic exactly on each of some triangles. No side of those
    /// is longer than this `share` of the root of the area.
    pub(super) fn quadrature(&self, share: f64) -> Vec<(Vector, f64)> {
        let fine = self.refined(share * self.area().sqrt());
        let mut rule = Vec::new();
        for &triangle in &fine.triangles {
            let part = fine.area_vector(triangle).length() / 3.0;
            rule.extend(fine.corners(triangle).map(|corner| ((corner + fine.middle(triangle)) / 2.0, part)));
        }
        rule
    }

    /// One column of small triangles. A polyhedron's skeleton reaches its edges, so no cell has a depth.
    pub(super) fn chart(&self) -> Chart {
        let fine = self.refined(LONGEST_SIDE_OF_A_CELL * self.area().sqrt());
        let mut cells = Vec::new();
        for &triangle in &fine.triangles {
            let area_vector = fine.area_vector(triangle);
            let point = fine.middle(triangle);
            let reach = fine
                .corners(triangle)
                .map(|corner| (corner - point).length())
                .into_iter()
                .fold(0.0, f64::max);
            if area_vector.length() > 0.0 {
                let middle = Sample { point, normal: area_vector.direction(), core: point };
                cells.push(Cell { middle, area: area_vector.length(), length: 2.0 * reach, reach });
            }
        }
        Chart { cells, columns: 1 }
    }
}

/// A ratio of lengths in whole steps of about a millionth. Regular meshes have many equal lengths, and the
/// rounding that comes with a unit or a turn must not decide between them.
pub(super) fn coarsely(ratio: f64) -> u64 {
    // The offset keeps simple fractions away from the steps.
    (ratio * 1e6 + 0.37) as u64
}
