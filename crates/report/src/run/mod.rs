//! What is shown and written of one run.

mod advice;
mod bodies;
mod charts;
mod files;
mod finding;
mod flow;
mod histories;
mod matlab;
mod page;
mod saved;
mod scene;
mod summary;

use stokeslet_case::GoalKind;
use stokeslet_estimators::Terms;

use crate::record::Report;
use crate::{Drawing, Frame, StepRecord};
pub use files::{CASE_FILE, FILE_NAMES, MAT_FILE, PAGE_FILE, REPORT_FILE, write_flow};
pub use saved::read_frames;
pub(crate) use summary::{is_of_tubes, levels};

/// The results of a run.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    /// The findings.
    pub report: &'a Report,
    /// What kind of number the estimate's error is.
    pub goal_kind: GoalKind,
    /// About the velocity that a unit force gives a point, which tells what forces are negligible.
    pub mobility: f64,
    /// The saved times, from the start to the end.
    pub frames: &'a [Frame],
    /// Each step.
    pub history: &'a [StepRecord],
    /// What each point contributes to the error; empty without a backward solve.
    pub contributions: &'a [Terms],
    /// The linked pairs of points.
    pub links: &'a [[usize; 2]],
    /// What the points are drawn as.
    pub drawing: &'a Drawing,
}
