//! One body as it is drawn: vertices that follow its points, and take their values from them.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_geometry::{Pose, Vector, Vectors};

use crate::curve::{Curve, Ending};
use crate::surface::{Subdivision, Triangles};

/// A vertex of a true shape takes its value from this many of the nearest points.
const NEIGHBOURS: usize = 5;

/// What a body's vertices are drawn as.
#[derive(Clone, Debug)]
pub enum Look {
    /// Each is a dot.
    Dots,
    /// A line through them.
    Line {
        /// That of its tube; 0 if it has none.
        radius: f64,
    },
    /// A line that encloses a body in 2D. Its last vertex repeats its first.
    Outline,
    /// A surface of these faces.
    Surface(Arc<Vec<[usize; 3]>>),
}

impl Look {
    /// What the page and the Python package call it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Dots => "dots",
            Self::Line { .. } => "line",
            Self::Outline => "outline",
            Self::Surface(_) => "surface",
        }
    }
}

/// How a body's vertices follow from its points.
#[derive(Clone, Debug)]
enum Making {
    /// They are the points.
    Points,
    Curve(Curve),
    Rounded(Vec<Subdivision>),
    /// They lie on a true shape. Both they and the points are given at the start, and move as one piece.
    Rigid {
        vertices: Vec<Vector>,
        points: Vec<f64>,
    },
}

/// A body's points, by their numbers within it, each with its share in a vertex's value.
type Blend = Vec<(usize, f64)>;

/// How one body is drawn.
#[derive(Clone, Debug)]
pub struct Skin {
    /// The body's name, which its copies share.
    pub name: String,
    /// The number of that name among all, which chooses its colour.
    pub number: usize,
    /// The body's points, among those of all bodies.
    pub points: Range<usize>,
    /// What the vertices are drawn as.
    pub look: Look,
    /// Whether it holds the fluid or another body, and so must hide nothing.
    pub is_see_through: bool,
    /// Whether there is no fluid within it.
    pub is_solid: bool,
    making: Making,
    /// One for each vertex, unless those are the points.
    blends: Vec<Blend>,
}

impl Skin {
    /// Some `points` as dots.
    pub(crate) fn dots(points: Range<usize>) -> Self {
        Self {
            name: String::new(),
            number: 0,
            points,
            look: Look::Dots,
            is_see_through: false,
            is_solid: false,
            making: Making::Points,
            blends: Vec::new(),
        }
    }

    /// Its points as a smooth curve of at least this many `sides`, which has this `look`.
    pub(crate) fn into_a_curve(self, look: Look, ending: Ending, sides: usize) -> Self {
        let count = self.points.len();
        let curve = Curve { ending, parts: sides.div_ceil(count).max(1) };
        let blend = |(link, share)| vec![(link, 1.0 - share), ((link + 1) % count, share)];
        Self { look, making: Making::Curve(curve), blends: curve.places(count).map(blend).collect(), ..self }
    }

    /// Its points as the corners of some `faces`, rounded out to no more than about the `wanted` number of vertices.
    pub(crate) fn into_a_surface(self, mut faces: Vec<[usize; 3]>, wanted: usize) -> Self {
        let mut blends: Vec<Blend> = (0..self.points.len()).map(|point| vec![(point, 1.0)]).collect();
        let mut subdivisions = Vec::new();
        // Each subdivision gives four times the vertices.
        while 2 * blends.len() <= wanted {
            let (subdivision, fine_faces) = Subdivision::of(faces, blends.len());
            for ends in &subdivision.sides {
                let of_both = ends.iter().flat_map(|&end| &blends[end]);
                blends.push(of_both.map(|&(point, share)| (point, share / 2.0)).collect());
            }
            subdivisions.push(subdivision);
            faces = fine_faces;
        }
        Self { look: Look::Surface(faces.into()), making: Making::Rounded(subdivisions), blends, ..self }
    }

    /// It as a true `shape`, which has this `pose` when the body's points are at their `start`.
    pub(crate) fn into_a_solid(self, shape: &Triangles, pose: Pose, start: Vectors) -> Self {
        let mut vertices: Vec<_> = shape.vertices.iter().map(|&vertex| pose.place(vertex)).collect();
        let look = if start.dimension() == 2 {
            vertices.push(vertices[0]);
            Look::Outline
        } else {
            Look::Surface(shape.faces.clone().into())
        };
        let blends = vertices.iter().map(|&vertex| blend_near(vertex, start)).collect();
        let points = stokeslet_geometry::flatten(start.iter(), start.dimension());
        Self { look, making: Making::Rigid { vertices, points }, blends, ..self }
    }

    /// The vertices, when the points of all bodies are at `x`.
    pub fn vertices(&self, x: Vectors) -> Vec<Vector> {
        let own = x.part(self.points.clone());
        match &self.making {
            Making::Points => own.iter().collect(),
            Making::Curve(curve) => curve.through(own),
            Making::Rounded(subdivisions) => {
                let mut vertices = own.iter().collect();
                for subdivision in subdivisions {
                    subdivision.refine(&mut vertices);
                }
                vertices
            }
            Making::Rigid { vertices, points } => {
                let pose = Pose::between(Vectors::new(points, own.dimension()), own);
                vertices.iter().map(|&vertex| pose.place(vertex)).collect()
            }
        }
    }

    /// The value at each vertex, given those `of_all_points`.
    pub fn values(&self, of_all_points: &[f64]) -> Vec<f64> {
        let own = &of_all_points[self.points.clone()];
        if self.blends.is_empty() {
            return own.to_vec();
        }
        self.blends.iter().map(|blend| blend.iter().map(|&(point, share)| share * own[point]).sum()).collect()
    }

    /// The radius of its tube; 0 if it has none.
    pub fn radius(&self) -> f64 {
        if let Look::Line { radius } = self.look { radius } else { 0.0 }
    }
}

/// The points of `x` that are nearest to a `place`. Their shares fall to zero at the next point's distance, so that values
/// have no jumps.
fn blend_near(place: Vector, x: Vectors) -> Blend {
    let mut nearest: Vec<(usize, f64)> = Vec::with_capacity(NEIGHBOURS + 2);
    for (point, other) in x.iter().enumerate() {
        let squared = (other - place).length_squared();
        if nearest.get(NEIGHBOURS).is_none_or(|&(_, farthest)| squared < farthest) {
            nearest.insert(nearest.partition_point(|&(_, nearer)| nearer <= squared), (point, squared));
            nearest.truncate(NEIGHBOURS + 1);
        }
    }
    let farthest = nearest[nearest.len() - 1].1;
    let weight = |squared: f64| (1.0 - (squared / farthest).sqrt()).powi(2);
    let total: f64 = nearest.iter().map(|&(_, squared)| weight(squared)).sum();
    if !(total > 0.0) {
        return vec![(nearest[0].0, 1.0)];
    }
    nearest.into_iter().map(|(point, squared)| (point, weight(squared) / total)).collect()
}
