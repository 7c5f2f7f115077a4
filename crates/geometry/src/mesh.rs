//! A surface made of flat faces.

use std::collections::{HashMap, HashSet};

use crate::Vector;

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

    /// The sides of all faces, each in the direction in which its face turns.
    fn sides(&self) -> Vec<[usize; 2]> {
        let mut sides = Vec::new();
        for face in &self.faces {
            for (corner, &from) in face.iter().enumerate() {
                sides.push([from, face[(corner + 1) % face.len()]]);
            }
        }
        sides
    }

    /// The faces as triangles, if they leave no hole and all turn the same way.
    pub fn closed_triangles(&self) -> Option<Vec<[usize; 3]>> {
        let sides: HashSet<_> = self.sides().into_iter().collect();
        if sides.is_empty() || sides.iter().any(|&[from, to]| !sides.contains(&[to, from])) {
            return None;
        }
        let mut triangles = Vec::new();
        for face in &self.faces {
            triangles.extend(face[1..].array_windows().map(|&[b, c]| [face[0], b, c]));
        }
        Some(triangles)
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

    /// Adds up a fan of triangles from the first corner.
    fn face_area(&self, face: &[usize]) -> f64 {
        let spoke = |vertex: usize| self.vertices[vertex] - self.vertices[face[0]];
        let normal: Vector = face.windows(2).map(|pair| spoke(pair[0]).cross(spoke(pair[1]))).sum();
        normal.x.hypot(normal.y).hypot(normal.z) / 2.0
    }
}
