//! Fine triangles: on a true shape, or rounded out between a body's points.

use std::collections::HashMap;

use stokeslet_geometry::Vector;
use stokeslet_geometry::solid::{Shape, Surface};

/// Faces that meet at a larger angle than this keep their edge. It is the cosine of 30°.
const CREASE: f64 = 0.866;
/// An edge whose ends' normals differ by more than 60° is a true corner, and is not rounded.
const SHARPEST_ROUNDED: f64 = 0.5;
/// A polyhedron of more faces than this is drawn by fewer, to keep the page small.
const MOST_FACES: usize = 50_000;
/// A polyhedron's faces are cut down to this many spacings of the wanted vertices, so that colours can vary over them.
const LONGEST_SIDE: f64 = 3.0;

/// A surface of triangles.
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    /// The corners of the faces.
    pub vertices: Vec<Vector>,
    /// Each face's corners, by their numbers.
    pub faces: Vec<[usize; 3]>,
}

/// The unit normal at each of some `vertices`, by the weights of Max (1999), which are exact on a sphere.
pub(crate) fn normals(vertices: &[Vector], faces: &[[usize; 3]]) -> Vec<Vector> {
    let mut sums = vec![Vector::ZERO; vertices.len()];
    for &[a, b, c] in faces {
        for [own, next, last] in [[a, b, c], [b, c, a], [c, a, b]] {
            let [first, second] = [next, last].map(|corner| vertices[corner] - vertices[own]);
            let term = first.cross(second) / first.length_squared() / second.length_squared();
            if term.length().is_finite() {
                sums[own] += term;
            }
        }
    }
    sums.into_iter().map(|sum| if sum.length() > 0.0 { sum / sum.length() } else { sum }).collect()
}

impl Triangles {
    /// About this `count` of vertices on a true `shape`. In 2D they go round it, and have no faces.
    pub(crate) fn on(shape: &Shape, count: usize) -> Self {
        if let Surface::Polyhedron(polyhedron) = shape.surface()
            && polyhedron.triangles().len() <= MOST_FACES
        {
            let longest = LONGEST_SIDE * (shape.area() / count as f64).sqrt();
            return Self::with_creases(polyhedron.vertices(), polyhedron.triangles()).cut_down_to(longest);
        }
        let mesh = shape.sample(count).mesh;
        Self { faces: mesh.closed_triangles().unwrap_or_default(), vertices: mesh.vertices }
    }

    /// Some `faces`, in which a vertex on a sharp edge has a copy for each side, so that each side gets its own normal.
    fn with_creases(vertices: &[Vector], faces: &[[usize; 3]]) -> Self {
        let mut creased = Self::default();
        // For each vertex its copies, each with the normal of the first face that took it.
        let mut copies: Vec<Vec<(usize, Vector)>> = vec![Vec::new(); vertices.len()];
        for &[a, b, c] in faces {
            let normal = (vertices[b] - vertices[a]).cross(vertices[c] - vertices[a]).direction();
            let face = [a, b, c].map(|corner| {
                if let Some(&(copy, _)) = copies[corner].iter().find(|(_, other)| other.dot(normal) > CREASE)
                {
                    return copy;
                }
                copies[corner].push((creased.vertices.len(), normal));
                creased.vertices.push(vertices[corner]);
                creased.vertices.len() - 1
            });
            creased.faces.push(face);
        }
        creased
    }

    /// The same surface, with every side that is longer than `longest` halved until it is not.
    fn cut_down_to(mut self, longest: f64) -> Self {
        let mut middles = HashMap::new();
        let mut waiting = std::mem::take(&mut self.faces);
        while let Some([a, b, c]) = waiting.pop() {
            let length = |&[from, to, _]: &[usize; 3]| (self.vertices[to] - self.vertices[from]).length();
            let mut face = [a, b, c];
            for turned in [[b, c, a], [c, a, b]] {
                if length(&turned) > length(&face) {
                    face = turned;
                }
            }
            if !(length(&face) > longest) || waiting.len() + self.faces.len() >= MOST_FACES {
                self.faces.push(face);
                continue;
            }
            let [from, to, apex] = face;
            let middle = *middles.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                self.vertices.push((self.vertices[from] + self.vertices[to]) / 2.0);
                self.vertices.len() - 1
            });
            waiting.extend([[from, middle, apex], [middle, to, apex]]);
        }
        self
    }
}

/// One cut of each of some faces into four.
#[derive(Clone, Debug)]
pub(crate) struct Subdivision {
    coarse_faces: Vec<[usize; 3]>,
    /// The sides that are halved. Their middles follow the coarse vertices, in this order.
    pub(crate) sides: Vec<[usize; 2]>,
}

impl Subdivision {
    /// That of some faces between this `count` of vertices, and the fine faces.
    pub(crate) fn of(coarse_faces: Vec<[usize; 3]>, count: usize) -> (Self, Vec<[usize; 3]>) {
        let mut sides = Vec::new();
        let mut middles = HashMap::new();
        let mut fine_faces = Vec::new();
        for &[a, b, c] in &coarse_faces {
            let [ab, bc, ca] = [[a, b], [b, c], [c, a]].map(|[from, to]| {
                *middles.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                    sides.push([from, to]);
                    count + sides.len() - 1
                })
            });
            fine_faces.extend([[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]);
        }
        (Self { coarse_faces, sides }, fine_faces)
    }

    /// Adds the middles to the coarse `vertices`. Each lies on the arc of a circle that has its ends' normals.
    pub(crate) fn refine(&self, vertices: &mut Vec<Vector>) {
        let normals = normals(vertices, &self.coarse_faces);
        for &[from, to] in &self.sides {
            let side = vertices[to] - vertices[from];
            let mut middle = vertices[from] + side / 2.0;
            if normals[from].dot(normals[to]) > SHARPEST_ROUNDED && side.length() > 0.0 {
                let half_angle = ((normals[to] - normals[from]).dot(side.direction()) / 2.0).asin();
                let rise = side.length() / 2.0 * (half_angle / 2.0).tan();
                middle += (normals[from] + normals[to]).direction() * rise;
            }
            vertices.push(middle);
        }
    }
}

#[test]
fn forty_points_are_rounded_out_to_their_sphere() {
    let mut vertices: Vec<_> = stokeslet_geometry::shapes::sphere(Vector::ZERO, 1.0, 40).collect();
    let mut faces = stokeslet_geometry::solid::sphere_triangles(40);
    for _ in 0..2 {
        let (subdivision, fine_faces) = Subdivision::of(faces, vertices.len());
        subdivision.refine(&mut vertices);
        faces = fine_faces;
    }
    assert_eq!([vertices.len(), faces.len()], [610, 16 * 76]);
    assert!(vertices.iter().all(|vertex| (vertex.length() - 1.0).abs() < 1e-12));
}
