//! What a run found, as `report.json` holds it. Error always means exact minus computed.

use std::path::Path;

use serde::{Deserialize, Serialize};

use stokeslet_case::Code;
use stokeslet_input::{InputError, text};

/// The findings of one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The format's version.
    pub version: u32,
    /// How the run ended.
    pub status: Status,
    /// When and why it failed, and the remedy.
    pub failure: Option<String>,
    /// The release of stokeslet that made it.
    pub program: String,
    /// The scenario's or the case file's name.
    pub name: String,
    /// 2 or 3.
    pub dimension: usize,
    /// The number of points.
    pub points: usize,
    /// The blob's width ε; absent in a report of the first release.
    #[serde(default)]
    pub epsilon: Option<f64>,
    /// Whether that was chosen from the spacing of the shapes.
    #[serde(default)]
    pub epsilon_chosen: bool,
    /// The widths of all points in their order, if the bodies differ in that.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub widths: Vec<Width>,
    /// The method's name.
    pub method: String,
    /// The number of steps taken; 0 for one instant.
    pub steps: usize,
    /// The time reached.
    pub end: f64,
    /// All that the user should know, the estimate's doubts included.
    pub warnings: Vec<String>,
    /// The code of each of the `warnings`, in the same order.
    #[serde(default)]
    pub warning_codes: Vec<Code>,
    /// The estimate; absent if it was turned off or could not be made.
    pub estimate: Option<Estimate>,
    /// Present for a run to a tolerance.
    pub tolerance: Option<Tolerance>,
    /// Absent if it was not measured: `Local` steps with no estimate need no such watch.
    pub stability: Option<Stability>,
    /// How the sum over points was done.
    pub summation: Summation,
    /// Each body at the end.
    pub bodies: Vec<Body>,
    /// Each swimmer over the run.
    #[serde(default)]
    pub swimmers: Vec<Swimmer>,
    /// Each of the case's `output.goals`.
    #[serde(default)]
    pub goals: Vec<Goal>,
    /// If the fluid repeats along every axis: the mean pressure gradient at the end, as computed. It is the net force on
    /// the fluid over the cell's volume.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_pressure_gradient: Option<Vec<f64>>,
}

/// One of a case's `output.goals`. A value that is not finite is absent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Goal {
    /// The goal, in words.
    pub goal: String,
    /// Its computed value at the end.
    pub value: Option<f64>,
    /// The exact value less that one; only the time error where there is no `uncertainty`. Absent if it is not estimated.
    pub error: Option<f64>,
    /// A bound on the distance from `value + error` to the exact value; absent if the spatial error is not estimated.
    pub uncertainty: Option<f64>,
    /// Whether there is an `error`, and no `doubts`.
    pub reliable: bool,
    /// The reasons not to trust that error.
    pub doubts: Vec<String>,
    /// The code of each of the `doubts`, in the same order.
    pub doubt_codes: Vec<Code>,
    /// What the error leaves out, or why there is none.
    pub note: Option<String>,
    /// The computed value at each frame; for an average, that up to the frame.
    pub values: Vec<Option<f64>>,
    /// The estimated error at each frame, which is checked only at the last. Empty where it is not known: for an average,
    /// a force or a velocity, or in doubt.
    #[serde(default)]
    pub errors: Vec<f64>,
}

impl Goal {
    /// The value plus its error, if that is reliable. Where there is no `uncertainty`, only the time error is removed.
    pub fn corrected(&self) -> Option<f64> {
        self.reliable.then_some(self.value? + self.error?)
    }
}

/// A swimmer's means over the run, or its values at one instant. They are as computed, with no correction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Swimmer {
    /// The name of the body whose frame it has.
    pub name: String,
    /// The names of all its bodies.
    pub bodies: Vec<String>,
    /// The velocity of the first one's centroid.
    pub velocity: Vec<f64>,
    /// The angular velocity of its frame; one number in 2D.
    pub spin: Vec<f64>,
    /// The rate at which all its bodies work on the fluid. That includes the fluid within a surface that
    /// slips or bends.
    pub power: f64,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// At the final time.
    Finished,
    /// Before it.
    Failed,
}

/// How wrong the result is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The goal, in words.
    pub goal: String,
    /// The goal's computed value; absent for `ErrorNorm` and `Random`.
    pub value: Option<f64>,
    /// `time.total` plus `space`.
    pub error: f64,
    /// The error from time stepping.
    pub time: TimeError,
    /// Why `time` lacks the paper's three terms, if they were asked for.
    #[serde(default)]
    pub time_note: Option<String>,
    /// The error from ε and the spacing; absent if only time stepping is covered.
    pub space: Option<f64>,
    /// A bound on the distance from `value + error` to the exact value, or for a norm from `error` to the
    /// true one; absent where `space` is.
    #[serde(default)]
    pub uncertainty: Option<f64>,
    /// Present if `space` is that of solids or lines.
    #[serde(default)]
    pub reference: Option<Reference>,
    /// Why the spatial error of bodies that are solved for is not estimated, or what `space` leaves out.
    #[serde(default)]
    pub space_note: Option<String>,
    /// The paper's regularization term, which is no part of `error`.
    pub regularization: Option<f64>,
    /// Whether there are no `doubts`.
    pub reliable: bool,
    /// The reasons not to trust the estimate.
    pub doubts: Vec<String>,
    /// The code of each of the `doubts`, in the same order.
    #[serde(default)]
    pub doubt_codes: Vec<Code>,
    /// Present if `error` is lost in rounding. It then has no digit of its own, and is below this.
    #[serde(default)]
    pub negligible_below: Option<f64>,
    /// The error that a finer solve found, if one was made.
    pub check: Option<f64>,
    /// What the case's `estimate.inputs` leave uncertain. It is no part of `error` or of `uncertainty`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inputs: Option<Inputs>,
    /// How far `value` moves, to first order, if all blobs are 10 % wider. It is present where `space` is not estimated
    /// and the adjoint is solved.
    #[serde(default)]
    pub epsilon_effect: Option<f64>,
    /// The goal's computed value at each frame, or that of what it averages. Empty if it has no value, and in older reports.
    #[serde(default)]
    pub values: Vec<Option<f64>>,
    /// The estimated error at each frame, which is checked only at the last. Empty where it is not known: for an average,
    /// a force or a velocity, or in doubt.
    #[serde(default)]
    pub errors: Vec<f64>,
}

impl Estimate {
    /// The value plus its error, if the goal has a value and the error is reliable. Where there is no `uncertainty`, only the
    /// time error is removed.
    pub fn corrected(&self) -> Option<f64> {
        self.reliable.then_some(self.value? + self.error)
    }
}

/// What the uncertain numbers of a case do to its goal, to first order and if they are independent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inputs {
    /// The root sum of squares of the shares.
    pub total: f64,
    /// Each input's share, from the largest down.
    pub shares: Vec<Share>,
    /// Whether neither the derivatives nor the estimate are in doubt.
    pub reliable: bool,
}

/// What one uncertain input does to a goal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Share {
    /// The input's path.
    pub path: String,
    /// Its standard deviation; for a vector or a table, that of each entry.
    pub sigma: f64,
    /// The goal's derivative by it; absent for a vector or a table.
    pub derivative: Option<f64>,
    /// `sigma` times the size of the derivative, or times the Euclidean norm of all.
    pub share: f64,
}

/// The ever finer solves that an error is measured against: of true solids, tubes and sheets, or of filaments at
/// their best spacing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reference {
    /// The number of sources on each level; with no solids, that of points.
    pub sources: Vec<usize>,
    /// The slip that the last level leaves on the surfaces, over the velocity that the solids cause there.
    pub slip: f64,
    /// The uncertainty that was asked for.
    pub precision: Option<f64>,
    /// What ended the refinement short of its aim.
    pub stopped_by: Option<String>,
    /// Only in older reports, which measured filaments against other blobs: the part of the uncertainty that came from
    /// how those end a line.
    #[serde(default)]
    pub ends: Option<f64>,
    /// What was solved, such as "true tubes". Older reports do not say.
    #[serde(default)]
    pub against: Option<String>,
    /// Whether the uncertainty is down to what no finer solve removes, so that a `precision` would not help.
    #[serde(default)]
    pub is_at_its_limit: bool,
    /// The spacing over ε of a line whose blobs would be nearer to its tube at another; absent if there is no such line.
    #[serde(default)]
    pub poor_spacing: Option<f64>,
}

/// The error from time stepping. The three terms are absent with `split: false`, and for the implicit method.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TimeError {
    /// From the polynomial's degree.
    pub residual: Option<f64>,
    /// From extrapolating to the stages.
    pub explicit: Option<f64>,
    /// From the method's quadrature rule.
    pub quadrature: Option<f64>,
    /// The whole time error, computed apart from the terms.
    pub total: f64,
    /// The part of `total` that the shares of the steps and points leave over. It is present where the
    /// implicit method has made such shares.
    #[serde(default)]
    pub unassigned: Option<f64>,
}

/// A run to a tolerance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tolerance {
    /// What was asked for.
    pub requested: f64,
    /// Whether it was delivered.
    pub met: bool,
    /// The number of steps in each pass.
    pub passes: Vec<usize>,
}

/// The step against the method's stability region, over all sampled times.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stability {
    /// Whether every sampled step was within it.
    pub stable: bool,
    /// The Jacobian's largest spectral radius.
    pub spectral_radius: f64,
    /// The largest stable step; absent if no mode limits it.
    pub stable_step: Option<f64>,
    /// A number of equal steps that would be stable, with a margin.
    pub stable_steps: Option<u64>,
}

/// How the sum over points was done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summation {
    /// `direct` or `fast`.
    pub method: String,
    /// The accuracy asked of a fast sum.
    pub accuracy: Option<f64>,
    /// The sum's error against direct sums, over the velocity. Each is a root mean square over sampled
    /// points, at the sampled time where it is largest.
    pub measured_error: Option<f64>,
    /// The accuracy asked of the Green's function of a slit or a periodic cell.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub greens_function: Option<f64>,
}

/// Some consecutive points whose blobs have one width.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Width {
    /// Their number.
    pub points: usize,
    /// Their ε.
    pub epsilon: f64,
}

/// A body at the end of the run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Body {
    /// The body's name.
    pub name: String,
    /// The body's number of points.
    pub points: usize,
    /// The mean of its points.
    pub centroid: Vec<f64>,
    /// The mean of their velocities.
    pub velocity: Vec<f64>,
    /// The angular velocity of the rigid motion that is nearest to theirs; one number in 2D. It is absent for
    /// a single point, and in 3D for a straight line.
    #[serde(default)]
    pub spin: Option<Vec<f64>>,
    /// The force that it exerts on the fluid. The fluid's force on it is the opposite.
    pub force: Vec<f64>,
    /// The torque that it exerts on the fluid, about its centroid; one number in 2D.
    pub torque: Vec<f64>,
}

impl Report {
    /// The newest version of the format.
    pub const VERSION: u32 = 1;

    /// Whether it is that of one solve, with no time stepping.
    pub fn is_instant(&self) -> bool {
        self.steps == 0 && self.status == Status::Finished
    }

    /// Reads a `report.json` of this or any earlier release.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        let text = text::decode_exactly(&text::read(path)?).map_err(|error| error.in_file(path))?.text;
        let invalid =
            |error: serde_json::Error| InputError::new(format!("this is no report: {error}")).in_file(path);
        // First, because a newer format would otherwise be refused for its changes.
        let json: serde_json::Value = serde_json::from_str(&text).map_err(invalid)?;
        if let Some(version) = json["version"].as_u64()
            && version > Self::VERSION.into()
        {
            let cause = format!(
                "the report has format version {version}, which is newer than this program's {}",
                Self::VERSION
            );
            return Err(InputError::new(cause).remedy("update stokeslet").in_file(path));
        }
        let mut report: Self = serde_json::from_str(&text).map_err(invalid)?;
        // The first release wrote no codes.
        report.warning_codes.resize(report.warnings.len(), Code::Unknown);
        if let Some(estimate) = &mut report.estimate {
            estimate.doubt_codes.resize(estimate.doubts.len(), Code::Unknown);
        }
        Ok(report)
    }
}
