//! A surface made of flat faces.

mod mend;
mod seams;

use std::collections::{HashMap, HashSet};

use crate::Vector;
pub use mend::{Flaws, Mended, Places, Repairs};

/// A surface made of flat faces.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The corners.
    pub vertices: Vec<Vector>,
    /// The numbers of the vertices around each face.
    pub faces: Vec<Vec<usize>>,
    /// Pairs of vertices that are joined apart from the faces.
    pub lines: Vec<[usize; 2]>,
}

/// The sides of a face with these `corners`, in the direction in which it turns.
fn sides_of(corners: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    (0..corners.len()).map(|corner| [corners[corner], corners[(corner + 1) % corners.len()]])
}

impl Mesh {
    /// Makes one of all vertices that are exactly equal, in the place of the first. Returns how many went.
    pub fn merge_equal_vertices(&mut self) -> usize {
        let mut known = HashMap::new();
        let mut numbers = Vec::new();
        for vertex in std::mem::take(&mut self.vertices) {
            let number = *known.entry(vertex.key()).or_insert(self.vertices.len());
            if number == self.vertices.len() {
                self.vertices.push(vertex);
            }
            numbers.push(number);
        }
        for vertex in self.faces.iter_mut().flatten().chain(self.lines.as_flattened_mut()) {
            *vertex = numbers[*vertex];
        }
        numbers.len() - self.vertices.len()
    }

    /// Leaves out the vertices that no face and no line uses.
    pub fn drop_unused_vertices(&mut self) {
        let mut used = [&self.faces.concat(), self.lines.as_flattened()].concat();
        used.sort_unstable();
        used.dedup();
        for vertex in self.faces.iter_mut().flatten().chain(self.lines.as_flattened_mut()) {
            *vertex = used.partition_point(|&earlier| earlier < *vertex);
        }
        self.vertices = used.into_iter().map(|vertex| self.vertices[vertex]).collect();
    }

    /// The sides of all faces, each in the direction in which its face turns.
    fn sides(&self) -> Vec<[usize; 2]> {
        self.faces.iter().flat_map(|face| sides_of(face)).collect()
    }

    /// The faces as triangles, if they leave no hole and all turn the same way.
    pub fn closed_triangles(&self) -> Option<Vec<[usize; 3]>> {
        let sides: HashSet<_> = self.sides().into_iter().collect();
        if sides.is_empty() || sides.iter().any(|&[from, to]| !sides.contains(&[to, from])) {
            return None;
        }
        Some(self.triangles())
    }

    /// The faces as triangles.
    pub fn triangles(&self) -> Vec<[usize; 3]> {
        let mut triangles = Vec::new();
        for face in &self.faces {
            self.cut_into_triangles(face, &mut triangles);
        }
        triangles
    }

    /// Cuts off one corner after another. A fan would reach outside a face that is not convex.
    fn cut_into_triangles(&self, face: &[usize], triangles: &mut Vec<[usize; 3]>) {
        let normal = self.face_normal(face);
        let turn = |[a, b, c]: [usize; 3]| {
            (self.vertices[b] - self.vertices[a]).cross(self.vertices[c] - self.vertices[a]).dot(normal)
        };
        let mut left = face.to_vec();
        while left.len() >= 3 {
            let corner = |at: usize| [0, 1, 2].map(|step| left[(at + step) % left.len()]);
            let is_an_ear = |&at: &usize| {
                let [a, b, c] = corner(at);
                let holds =
                    |p: usize| [[a, b, p], [b, c, p], [c, a, p]].into_iter().all(|part| turn(part) >= 0.0);
                turn([a, b, c]) > 0.0 && !left.iter().any(|&p| ![a, b, c].contains(&p) && holds(p))
            };
            let at = (0..left.len()).find(is_an_ear).unwrap_or(0);
            triangles.push(corner(at));
            left.remove((at + 1) % left.len());
        }
    }

    /// The faces' sides and the lines, each once, in order.
    pub fn edges(&self) -> Vec<[usize; 2]> {
        let mut edges = Vec::new();
        for &[from, to] in self.sides().iter().chain(&self.lines) {
            if from != to {
                edges.push([from.min(to), from.max(to)]);
            }
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Each vertex's equal share of the area of the faces around it.
    pub fn vertex_areas(&self) -> Vec<f64> {
        let mut areas = vec![0.0; self.vertices.len()];
        for face in &self.faces {
            let share = self.face_area(face) / face.len() as f64;
            for &vertex in face {
                areas[vertex] += share;
            }
        }
        areas
    }

    /// The normal with twice the area as its length, from a fan of triangles about the first corner.
    fn face_normal(&self, face: &[usize]) -> Vector {
        let spoke = |vertex: usize| self.vertices[vertex] - self.vertices[face[0]];
        face.windows(2).map(|pair| spoke(pair[0]).cross(spoke(pair[1]))).sum()
    }

    fn face_area(&self, face: &[usize]) -> f64 {
        let normal = self.face_normal(face);
        normal.x.hypot(normal.y).hypot(normal.z) / 2.0
    }
}
