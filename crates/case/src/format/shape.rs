//! Shapes that know their true surface, and where a body is put.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize};

/// An ellipsoid with its axes along the coordinates, or in 2D an ellipse. Its first point is the positive end
/// of the axis that differs most from the other two, and in 2D that of the x axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Ellipsoid {
    /// The ellipsoid's centre.
    pub center: Vec<f64>,
    /// Half its length along each axis.
    pub semi_axes: Vec<f64>,
    /// The number of points.
    pub count: usize,
}

impl Ellipsoid {
    /// An ellipsoid with this centre, these semi-axes and this many points.
    pub fn new(center: Vec<f64>, semi_axes: Vec<f64>, count: usize) -> Self {
        Self { center, semi_axes, count }
    }
}

/// Evans and Fung's shape of a red blood cell, whose axis is z. Its first point is the middle of its upper dimple.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RedCell {
    /// The cell's centre.
    pub center: Vec<f64>,
    /// The distance of its rim from its axis.
    pub radius: f64,
    /// The number of points.
    pub count: usize,
}

impl RedCell {
    /// A cell with this centre, this radius and this many points.
    pub fn new(center: Vec<f64>, radius: f64, count: usize) -> Self {
        Self { center, radius, count }
    }
}

/// The surface at one distance from a curve. An open tube ends in hemispheres, and its first point is the tip
/// beyond s = `from`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Tube {
    /// A formula in s for each coordinate.
    pub centerline: Vec<String>,
    /// The first s.
    pub from: f64,
    /// The last s.
    pub to: f64,
    /// Whether the centreline ends where it starts; by default it does not.
    #[serde(default)]
    pub closed: bool,
    /// The distance from the centreline.
    pub radius: f64,
    /// The number of points.
    pub count: usize,
}

impl Tube {
    /// An open tube, with s running from the first of two values to the second.
    pub fn new(centerline: Vec<String>, [from, to]: [f64; 2], radius: f64, count: usize) -> Self {
        Self { centerline, from, to, closed: false, radius, count }
    }
}

/// Even points on a closed mesh, in place of its own vertices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SampledMesh {
    /// An OBJ, STL, OFF or PLY file.
    pub path: PathBuf,
    /// The number of points.
    pub count: usize,
}

impl SampledMesh {
    /// `count` points on the mesh at `path`.
    pub fn new(path: impl Into<PathBuf>, count: usize) -> Self {
        Self { path: path.into(), count }
    }
}

/// What is done to a body's points, in this order and about the origin. The default does nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Place {
    /// The factor on all lengths.
    pub scale: f64,
    /// A rotation vector, whose length is the angle in radians; in 2D one angle.
    #[serde(deserialize_with = "one_or_more")]
    pub turn: Vec<f64>,
    /// A displacement.
    pub shift: Vec<f64>,
}

impl Default for Place {
    fn default() -> Self {
        Self { scale: 1.0, turn: Vec::new(), shift: Vec::new() }
    }
}

/// A list of numbers. A single one needs no brackets.
fn one_or_more<'de, D: Deserializer<'de>>(text: D) -> Result<Vec<f64>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a rotation vector such as [0, 0, 1.57], or in 2D one angle")]
    enum Numbers {
        One(f64),
        More(Vec<f64>),
    }
    Ok(match Numbers::deserialize(text)? {
        Numbers::One(number) => vec![number],
        Numbers::More(numbers) => numbers,
    })
}
