//! The `bodies` of a case.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Axis, Ellipsoid, FirstShape, Force, Place, SampledMesh, Shapes, Swimming, Table, Tube};

/// A set of points with their forces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Body {
    /// What goals and interactions call it.
    pub name: String,
    /// Where it starts.
    pub points: Points,
    /// How its points are scaled, turned and shifted before anything else reads them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub place: Option<Place>,
    /// What each point's force is multiplied by.
    #[serde(default)]
    pub weights: Weights,
    /// The forces on its points.
    #[serde(default)]
    pub forces: Vec<Force>,
    /// How it moves.
    #[serde(default)]
    pub motion: Motion,
}

impl Body {
    /// A free body with weights of 1.
    pub fn new(name: impl Into<String>, points: Points, forces: Vec<Force>) -> Self {
        Self {
            name: name.into(),
            points,
            place: None,
            weights: Weights::default(),
            forces,
            motion: Motion::default(),
        }
    }

    /// The same body in another place.
    pub fn with_place(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    /// The same body with other weights.
    pub fn with_weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// The same body with another kind of motion.
    pub fn with_motion(self, motion: Motion) -> Self {
        Self { motion, ..self }
    }
}

/// Positions: of a body's points, or of a tether's anchors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Points {
    /// A table with the columns x, y and perhaps z; a `.npy` array; or the vertices of a mesh.
    File(PathBuf),
    /// The same, with options.
    Table(Table),
    /// Written out.
    List(#[serde(deserialize_with = "crate::syntax::rows")] Vec<Vec<f64>>),
    /// Anticlockwise from the x axis; with a centre in 3D, parallel to the x-y plane.
    Circle { center: Vec<f64>, radius: f64, count: usize },
    /// Evenly spaced, with both ends.
    Line { from: Vec<f64>, to: Vec<f64>, count: usize },
    /// A formula in s for each coordinate, at even steps of s. A `closed` curve leaves out s = `to`.
    Curve { coordinates: Vec<String>, from: f64, to: f64, count: usize, closed: bool },
    /// A Fibonacci lattice on a sphere.
    Sphere { center: Vec<f64>, radius: f64, count: usize },
    /// Uniformly random in the box from `min` to `max`.
    Cloud { min: Vec<f64>, max: Vec<f64>, count: usize, seed: u64 },
    /// For anchors: where the points start.
    Initial,
    /// For anchors: a formula in x0, y0, z0, s and t for each coordinate.
    Formula(Vec<String>),
    /// Even points on an ellipsoid or an ellipse.
    Ellipsoid(Ellipsoid),
    /// Even points on a rod, a torus, a helix or any other tube.
    Tube(Tube),
    /// Even points on a closed mesh.
    Mesh(SampledMesh),
    /// The first of the `Shapes` that the body's path goes through.
    FirstShape(FirstShape),
}

/// The weights that turn a body's forces into forces on the fluid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Weights {
    /// One for all points; 1 by default.
    Uniform(f64),
    /// Half the current length of the sides that meet at the point.
    ArcLength,
    /// The point's share of the starting area, for a mesh or a shape; in 2D, of a shape's length.
    Area,
    /// A table with one column, or with the column `weight`.
    File(PathBuf),
    /// The same, with options.
    Table(Table),
    /// Written out.
    List(Vec<f64>),
}

impl Default for Weights {
    fn default() -> Self {
        Self::Uniform(1.0)
    }
}

/// Some of a body's points.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Selection {
    /// Every one.
    #[default]
    All,
    /// By number.
    List(Vec<usize>),
    /// Those that start with the coordinate `axis` at most `at`.
    Below { axis: Axis, at: f64 },
    /// Those that start with the coordinate `axis` at least `at`.
    Above { axis: Axis, at: f64 },
}

/// How a body moves.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Motion {
    /// With the fluid.
    #[default]
    Free,
    /// With the fluid, and never exerting a force.
    Tracer,
    /// The chosen `points` follow the `path`, and the fluid sticks to them; the others are free.
    Prescribed {
        #[serde(default)]
        points: Selection,
        #[serde(default)]
        path: Movement,
    },
    /// As one piece, under a `force` at its centroid and a `torque` (one number in 2D); zero by default.
    Rigid {
        #[serde(default)]
        force: Vec<f64>,
        #[serde(default)]
        torque: Vec<f64>,
    },
    /// Along a path within a frame, which moves so that all bodies in it together balance force and torque.
    Swimming(Swimming),
}

/// The path of prescribed points, or of a swimmer's within its frame.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Movement {
    /// They stay.
    #[default]
    Fixed,
    /// At this velocity.
    Translate(Vec<f64>),
    /// About `center`, at the angular velocity `rate` (one number in 2D).
    Rotate { center: Vec<f64>, rate: Vec<f64> },
    /// The position: a formula in x0, y0, z0, s and t for each coordinate.
    Formula(Vec<String>),
    /// For a `Line`: its tangent's angle about z from its own direction, as a formula in s and t. It keeps
    /// its first point and its length, and starts in the shape of t = 0.
    Angle(String),
    /// The same by its curvature. It also keeps its direction at its first point.
    Curvature(String),
    /// Through the tracked shapes of a line, again and again.
    Shapes(Shapes),
}
