//! Everything that a run gives.

use std::fmt;
use std::path::{Path, PathBuf};

use ndarray::{Array2, ArrayView2};
use stokeslet_case::{Code, GoalKind, Setup, Warning};
use stokeslet_diagnosis::Diagnosis;
use stokeslet_estimators::{Analysis, Terms};
use stokeslet_frames as frames;
use stokeslet_geometry::flat::max_norm;
use stokeslet_integrators::Failure;
use stokeslet_report::run::Results;
use stokeslet_report::{Drawing, Frame, StepRecord, build, inputs};

use crate::case::Case;
use crate::plot::{Chart, Shape};
use crate::report::{Report, Status};

/// The results of a run. Printing it gives the summary.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The findings.
    pub report: Report,
    /// The saved times, from the start to the end.
    pub frames: Vec<Frame>,
    /// Each step.
    pub history: Vec<StepRecord>,
    /// What each point contributes to the error; empty without a backward solve.
    pub contributions: Vec<Terms>,
    /// The linked pairs of points.
    pub links: Vec<[usize; 2]>,
    /// Where the results were written.
    pub folder: Option<PathBuf>,
    goal_kind: GoalKind,
    #[serde(skip)]
    drawing: Drawing,
    pub(crate) mobility: f64,
    /// The checksum of the files that the run has read.
    pub(crate) checksum: String,
}

impl Outcome {
    /// The outcome that a `folder` holds.
    pub(crate) fn saved(
        report: Report,
        frames: Vec<Frame>,
        links: Vec<[usize; 2]>,
        case: &Case,
        folder: &Path,
    ) -> Self {
        let drawing = Drawing::of_dots(report.dimension, report.points);
        let has_a_value = report.estimate.as_ref().is_some_and(|estimate| estimate.value.is_some());
        Self {
            report,
            frames,
            history: Vec::new(),
            contributions: Vec::new(),
            links,
            folder: Some(folder.to_owned()),
            goal_kind: GoalKind::of_a_run(case, has_a_value),
            mobility: 0.0,
            drawing,
            checksum: String::new(),
        }
    }

    /// The outcome of an `analysis` that is complete, or has ended in `failure`.
    pub(crate) fn new(
        name: &str,
        setup: &Setup,
        analysis: &mut Analysis,
        mut failure: Option<Failure>,
    ) -> Self {
        let budget = analysis.budget().cloned();
        let mut frames = Vec::new();
        let mut frames_missing = None;
        if let Err(fault) =
            frames::collect(setup, &mut analysis.march.trajectory, budget.as_ref(), &mut frames)
        {
            let text = format!("only the first {} frames could be computed: {fault}", frames.len());
            frames_missing = Some(Warning::new(Code::FramesMissing, text));
            failure.get_or_insert(fault.into());
        }
        let swimmers = frames::swimmers(setup, &mut analysis.march.trajectory).unwrap_or_else(|fault| {
            let text = format!("the swimmers' means could not be computed: {fault}");
            frames_missing.get_or_insert(Warning::new(Code::FramesMissing, text));
            Vec::new()
        });
        let mut diagnosis = Diagnosis::new(setup, analysis, &frames, failure.as_ref());
        diagnosis.warnings.extend(frames_missing);

        let are_inputs_reliable = diagnosis.all_doubts_of_the_derivatives().is_empty();
        let trajectory = &analysis.march.trajectory;
        let mut report = build::report(name, setup, trajectory.times(), diagnosis.summation.clone());
        (report.warnings, report.warning_codes) = Warning::texts_and_codes(diagnosis.all_warnings());
        if failure.is_some() {
            report.status = Status::Failed;
        }
        report.swimmers = swimmers;
        report.failure = diagnosis.failure;
        report.tolerance = diagnosis.tolerance;
        report.stability = diagnosis.stability;
        if let Some(last) = frames.last() {
            build::add_the_end(&mut report, setup, last);
        }
        for (number, (goal, findings)) in setup.saved_goals.iter().zip(diagnosis.of_saved_goals).enumerate() {
            report.goals.push(build::goal(number, &goal.description, &frames, findings));
        }
        let tractions = analysis.details();
        let is_sound =
            diagnosis.findings.doubts.is_empty() && failure.is_none() && max_norm(tractions).is_finite();
        if let Some(last) = frames.last_mut().filter(|_| is_sound && !tractions.is_empty()) {
            last.traction = Some(frames::rows(tractions, setup.dimension()));
        }
        let mut contributions = Vec::new();
        if let Some(budget) = &budget {
            report.estimate = build::estimate(setup, budget, trajectory.last(), diagnosis.findings);
            if let Some(estimate) = &mut report.estimate {
                build::add_the_frames(estimate, &frames);
                let record = |derivatives| inputs::record(&setup.inputs, derivatives, are_inputs_reliable);
                estimate.inputs = diagnosis.derivatives.as_ref().map(record);
            }
            contributions.extend(budget.points.iter().take(setup.points()));
        }
        Self {
            report,
            frames,
            history: build::history(trajectory.times(), budget.as_ref()),
            contributions,
            links: setup.model.loads().links(),
            folder: None,
            goal_kind: setup.goal.as_ref().map_or(GoalKind::Norm, |goal| goal.kind),
            mobility: setup.model.kernel().typical_mobility(),
            checksum: setup.checksum.clone(),
            drawing: Drawing::of(setup),
        }
    }

    #[doc(hidden)]
    pub fn results(&self) -> Results<'_> {
        let Self { report, frames, history, contributions, links, goal_kind, mobility, drawing, .. } = self;
        Results {
            report,
            goal_kind: *goal_kind,
            mobility: *mobility,
            frames,
            history,
            contributions,
            links,
            drawing,
        }
    }

    /// The final positions.
    pub fn positions(&self) -> ArrayView2<'_, f64> {
        self.frames.last().map_or(ArrayView2::from(&[[0.0; 0]; 0]), |frame| frame.positions.view())
    }

    /// The final positions plus their estimated error.
    pub fn corrected(&self) -> Option<Array2<f64>> {
        let last = self.frames.last()?;
        Some(&last.positions + last.error.as_ref()?)
    }

    /// A frame's bodies: surfaces, tubes, points and links, with any wall and the swimmers' paths.
    pub fn shape(&self, frame: &Frame, title: impl Into<String>) -> Shape {
        self.results().shape(frame, title)
    }

    /// Some `frames` laid over each other and coloured by their times, as for the beat of a cilium.
    pub fn beat<'a>(&self, frames: impl IntoIterator<Item = &'a Frame>, title: impl Into<String>) -> Shape {
        self.results().beat(frames, title)
    }

    /// Every frame, coloured by the size of each point's error.
    pub fn error_shapes(&self) -> Vec<Shape> {
        let results = self.results();
        results.coloured_shapes(results.error_label(), Frame::error_sizes)
    }

    /// Every frame, coloured by the size of each point's regularization term so far.
    pub fn regularization_shapes(&self) -> Vec<Shape> {
        let sizes =
            |frame: &Frame| Some(frame.regularization.as_ref()?.iter().map(|term| term.abs()).collect());
        self.results().coloured_shapes("regularization error", sizes)
    }

    /// The paper's four histories: the norm over the points of the explicit, residual and regularization
    /// terms as they accumulate, at each frame, and that of the adjoint and its components.
    pub fn norm_histories(&self) -> Vec<Chart> {
        self.results().norm_histories()
    }

    /// The signed sums of those three terms as they accumulate, and the adjoint's norm.
    pub fn histories(&self) -> Vec<Chart> {
        self.results().histories()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.results().summary(self.folder.as_deref()))
    }
}
