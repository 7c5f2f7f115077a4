//! The `output` of a case.

use serde::{Deserialize, Serialize};

use super::{Goal, Points};

/// What to save beside the final state.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Output {
    /// At how many times to save the points; by default 41, or fewer for a large run.
    pub frames: Option<usize>,
    /// Where to save velocity and pressure for each frame.
    pub probes: Option<Points>,
    /// A grid on which to save them. In 2D, or as a plane in 3D, it also gives a picture with streamlines.
    pub grid: Option<Grid>,
    /// Goals to save for each frame. If there is an estimate, each gets its own error at the end.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<Goal>,
}

/// A regular grid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Grid {
    /// The grid's lowest corner.
    pub min: Vec<f64>,
    /// The grid's highest corner.
    pub max: Vec<f64>,
    /// The number of points along each axis. A plane in 3D has 1 along the axis on which its two corners
    /// agree.
    pub count: Vec<usize>,
}

impl Grid {
    /// The grid from `min` to `max`.
    pub fn new(min: Vec<f64>, max: Vec<f64>, count: Vec<usize>) -> Self {
        Self { min, max, count }
    }
}
