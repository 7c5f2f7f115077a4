//! Paths, and swimmers with their strokes.

use serde::{Deserialize, Serialize};

use super::Rows;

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
    /// For a `Line`: its curvature about z, as a formula in s and t. It keeps its first point, its direction
    /// there and its length, and starts in the shape of t = 0.
    Curvature(String),
    /// Through the tracked shapes of a line, again and again.
    Shapes(Shapes),
}

/// A body that moves within a frame. The frame starts as the laboratory's. The default stays in a frame of
/// its own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Swimming {
    /// The rigid or swimming body whose frame it shares.
    pub frame: Option<String>,
    /// The body's path within the frame.
    pub path: Movement,
    /// The fluid's velocity relative to its surface, in the frame: a formula in x0, y0, z0, s and t for each
    /// component.
    pub slip: Vec<String>,
}

impl Swimming {
    /// Along a `path` in the frame of the body that has this name.
    pub fn in_frame_of(body: impl Into<String>, path: Movement) -> Self {
        Self { frame: Some(body.into()), path, slip: Vec::new() }
    }
}

/// The tracked shapes of a line, over one beat or several.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Shapes {
    /// A table with the columns t, x, y and perhaps z, and a row for each point of each shape from its start to its
    /// end; or a matrix for each coordinate.
    pub table: Rows,
    /// The time of one beat. By default the shapes are one beat, and their times give it.
    #[serde(default)]
    pub period: Option<f64>,
    /// How much t grows in one beat, if it counts frames or is a phase.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cycle: Option<f64>,
    /// The axis of a matrix that counts the frames, from 0, where the times do not tell.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub frames_axis: Option<usize>,
    /// Smooths the beat in time, to this many harmonics.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub harmonics: Option<usize>,
    /// Smooths each shape along the line, to a polynomial of this degree.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub degree: Option<usize>,
    /// Gives the line this length at all times, in the table's units.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
}

impl Shapes {
    /// The shapes in a table whose first column holds the times.
    pub fn new(table: Rows) -> Self {
        Self {
            table,
            period: None,
            cycle: None,
            frames_axis: None,
            harmonics: None,
            degree: None,
            length: None,
        }
    }
}

/// Points along the first of a path's [`Shapes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FirstShape {
    /// How many. It need not be the number that was tracked.
    pub count: usize,
    /// 3 puts shapes that have no z into the x-y plane in 3D. By default it is the table's.
    #[serde(default)]
    pub dimension: Option<usize>,
}

impl FirstShape {
    /// This many points, in the table's dimension.
    pub fn new(count: usize) -> Self {
        Self { count, dimension: None }
    }
}
