//! Closed curves in 2D and closed surfaces in 3D.

use crate::{Vector, Vectors, VectorsMut, shapes};

/// A ray in this direction is unlikely to graze an edge of a regular mesh.
const RAY: Vector = Vector::new(0.537_1, 0.289_3, 0.792_7);

/// How some points enclose a region.
#[derive(Clone, Debug)]
pub enum Enclosure {
    /// The polygon through the points with these numbers, in 2D.
    Polygon(Vec<usize>),
    /// Triangles that all turn the same way.
    Surface(Vec<[usize; 3]>),
}

impl Enclosure {
    /// The area or the volume, with the sign of the way in which it turns.
    pub fn content(&self, x: Vectors) -> f64 {
        let spoke = |point: usize| x.span([0, point]);
        match self {
            Self::Polygon(corners) => sides(corners).map(|[i, j]| spoke(i).cross(spoke(j)).z / 2.0).sum(),
            Self::Surface(faces) => {
                faces.iter().map(|&[a, b, c]| spoke(a).cross(spoke(b)).dot(spoke(c)) / 6.0).sum()
            }
        }
    }

    /// Adds `factor` times the gradient of [`Self::content`] in each point.
    pub fn add_gradient(&self, x: Vectors, factor: f64, gradient: &mut VectorsMut) {
        match self {
            Self::Polygon(corners) => {
                for ends in sides(corners) {
                    let side = x.span(ends);
                    for end in ends {
                        gradient.add(end, Vector::new(side.y, -side.x, 0.0) * (factor / 2.0));
                    }
                }
            }
            Self::Surface(faces) => {
                for &[a, b, c] in faces {
                    let normal = x.span([a, b]).cross(x.span([a, c]));
                    for corner in [a, b, c] {
                        gradient.add(corner, normal * (factor / 6.0));
                    }
                }
            }
        }
    }

    /// Whether a ray from `point` crosses it an odd number of times.
    pub fn contains(&self, x: Vectors, point: Vector) -> bool {
        let crossings = match self {
            Self::Polygon(corners) => {
                sides(corners).filter(|ends| crosses_side(ends.map(|end| x.at(end) - point))).count()
            }
            Self::Surface(faces) => {
                faces.iter().filter(|face| crosses_face(face.map(|corner| x.at(corner) - point))).count()
            }
        };
        crossings % 2 == 1
    }
}

fn sides(corners: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    shapes::sides(corners.len(), true).map(|ends| ends.map(|end| corners[end]))
}

/// Whether the positive x axis crosses the side between two points.
fn crosses_side([a, b]: [Vector; 2]) -> bool {
    (a.y > 0.0) != (b.y > 0.0) && (a.cross(b).z > 0.0) == (b.y > a.y)
}

/// Whether the ray from the origin crosses a triangle: it does if it is a positive mix of the corners.
fn crosses_face([a, b, c]: [Vector; 3]) -> bool {
    let turn = a.cross(b).dot(c).signum();
    [a.cross(b), b.cross(c), c.cross(a)].iter().all(|normal| turn * normal.dot(RAY) > 0.0)
}
