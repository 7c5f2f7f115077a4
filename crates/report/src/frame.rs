//! A run over time: its frames and its steps.

use ndarray::{Array, Array1, Array2, Dimension};
use serde::{Deserialize, Serialize};
use stokeslet_estimators::Terms;
use stokeslet_geometry::Vector;

/// The points at one time. Arrays have a row for each point, the bodies one after another.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Frame {
    /// The time.
    pub t: f64,
    /// The positions X.
    pub positions: Array2<f64>,
    /// The velocities.
    pub velocities: Array2<f64>,
    /// The forces on the fluid.
    pub forces: Array2<f64>,
    /// The estimated error e; X + e is the corrected solution.
    pub error: Option<Array2<f64>>,
    /// Each point's part of the regularization term up to this time.
    pub regularization: Option<Array1<f64>>,
    /// Each point's part of the explicit term up to this time.
    pub explicit: Option<Array1<f64>>,
    /// Each point's part of the residual term up to this time.
    pub residual: Option<Array1<f64>>,
    /// The computed value of the goal at this time, or of what it averages.
    pub goal: Option<f64>,
    /// The computed value of each of the case's `output.goals`; for an average, that up to this time.
    pub goals: Vec<f64>,
    /// The force that the true solids exert on a unit of area of the fluid at their points, and zero at all others. Only
    /// the last frame has it, and only if the estimate has solved their flow and is reliable.
    pub traction: Option<Array2<f64>>,
    /// The flow at the case's probes.
    pub probes: Option<Field>,
    /// The flow on the case's grid, with x running fastest.
    pub grid: Option<Field>,
    /// The first point of each tube, with the torque of its spin about itself, which the forces do not show.
    #[serde(skip)]
    pub(crate) couples: Vec<(usize, Vector)>,
    /// What the points' errors do to each saved goal, and then to the estimate's; NaN for one that needs more than the points.
    #[serde(skip)]
    pub(crate) goal_errors: Vec<f64>,
}

impl Frame {
    /// The length of each point's error.
    pub fn error_sizes(&self) -> Option<Vec<f64>> {
        self.error.as_ref().map(row_lengths)
    }

    /// The frame with X + e as its positions, for drawing. All else stays as it was computed.
    pub fn corrected(&self) -> Self {
        let mut corrected = self.clone();
        if let Some(error) = corrected.error.take() {
            corrected.positions += &error;
        }
        corrected
    }
}

/// The flow at chosen places. Outside the fluid it is zero.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Field {
    /// A row for each place.
    pub velocity: Array2<f64>,
    /// The pressure due to the points, without the background flow's.
    pub pressure: Array1<f64>,
}

/// One time step.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StepRecord {
    /// The time at which the step starts.
    pub t: f64,
    /// The step's size.
    pub h: f64,
    /// What it contributes to the error; absent without a backward solve.
    pub terms: Option<Terms>,
    /// The adjoint's norm at its start.
    pub adjoint_norm: Option<f64>,
    /// The norms of its x, y and z components over the points.
    pub adjoint_by_axis: Option<[f64; 3]>,
}

/// The numbers of an array, row after row. It must come straight from a run, since a user may rearrange one.
pub fn flat<D: Dimension>(array: &Array<f64, D>) -> &[f64] {
    array.as_slice().expect("a run makes its arrays row after row")
}

pub(crate) fn row_lengths(array: &Array2<f64>) -> Vec<f64> {
    array.rows().into_iter().map(|row| row.dot(&row).sqrt()).collect()
}
