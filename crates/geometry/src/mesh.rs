//! A surface made of flat faces.

use crate::Vector;

/// A surface made of flat faces.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The corners.
    pub vertices: Vec<Vector>,
    /// The numbers of the vertices around each face.
    pub faces: Vec<Vec<usize>>,
}

impl Mesh {
    /// The faces' sides, each once, in order.
    pub fn edges(&self) -> Vec<[usize; 2]> {
        let mut edges = Vec::new();
        for face in &self.faces {
            for (corner, &from) in face.iter().enumerate() {
                let to = face[(corner + 1) % face.len()];
                if from != to {
                    edges.push([from.min(to), from.max(to)]);
                }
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
