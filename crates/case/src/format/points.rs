//! Where points are, and which of them are meant.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Axis, Ellipsoid, FirstShape, RedCell, SampledMesh, Table, Tube};

/// Positions: of a body's points, or of a tether's anchors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Points {
    /// A table with the columns x, y and perhaps z; a `.npy` array; or the vertices of a mesh.
    File(PathBuf),
    /// A file as for `File`, with options for reading it.
    Table(Table),
    /// Written out.
    List(#[serde(deserialize_with = "crate::syntax::rows")] Vec<Vec<f64>>),
    /// Anticlockwise from the x axis; with a centre in 3D, parallel to the x-y plane.
    Circle { center: Vec<f64>, radius: f64, count: usize },
    /// Evenly spaced, with both ends.
    Line { from: Vec<f64>, to: Vec<f64>, count: usize },
    /// A formula in s for each coordinate, at even steps of s. A `closed` curve leaves out s = `to`.
    Curve {
        coordinates: Vec<String>,
        from: f64,
        to: f64,
        count: usize,
        #[serde(default)]
        closed: bool,
    },
    /// `count` points on a sphere, in a Fibonacci lattice.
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
    /// Even points on the biconcave disc of a red blood cell.
    RedCell(RedCell),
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
    /// The points that start with the coordinate `axis` at most `at`.
    Below { axis: Axis, at: f64 },
    /// The points that start with the coordinate `axis` at least `at`.
    Above { axis: Axis, at: f64 },
}
