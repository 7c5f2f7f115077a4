//! What the levels of a reference say of the estimate.

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_continuum::{self as continuum, Cause, Omission, WORK_OF_A_SECOND};
use stokeslet_estimators::{Allowance, Analysis, Budget, Climb, Stop};
use stokeslet_report::build;
use stokeslet_report::record::Reference;

use crate::lines::poor_spacing;
use crate::surfaces;

/// An uncertainty above this share of the error is worth a warning.
const LARGE_BESIDE_THE_ERROR: f64 = 0.25;
/// An uncertainty below this share of the result's own size is not.
const SMALL_ANYWAY: f64 = 1e-3;

/// The judgement on the spatial error against a reference that has levels.
#[derive(Default)]
pub struct LevelVerdict {
    /// Present if that error is estimated.
    pub reference: Option<Reference>,
    /// Why it is not, or what it leaves out.
    pub note: Option<String>,
    /// The reasons not to trust the estimate.
    pub doubts: Vec<Warning>,
    /// All else that the user should know.
    pub warnings: Vec<Warning>,
}

/// What ended a climb short of its aim.
pub(crate) fn obstacle(stop: &Stop, allowance: Allowance, reference: &continuum::Reference) -> String {
    match stop {
        Stop::Reached => "it reached its aim".into(),
        Stop::Noise if reference.has_filaments() => {
            "it is down to what the shortest links and beam theory leave open on the scale of epsilon".into()
        }
        Stop::Noise => "it is down to the noise of its solves".into(),
        Stop::Work(work) => format!(
            "it would take {:.0} s or more on one core, which is more than is allowed by default",
            (work / WORK_OF_A_SECOND).ceil()
        ),
        Stop::Memory(bytes) => format!(
            "its next level needs {:.0} MB of memory, and {:.0} MB are left",
            (bytes / 1e6).ceil(),
            (allowance.memory / 1e6).max(0.0).floor()
        ),
        Stop::Finest if reference.has_surfaces() => {
            "a finer level would have too many sources for one body".into()
        }
        Stop::Finest => "a finer level would have too many sources for one solid".into(),
        Stop::Failed(cause) => format!("a level failed, because {cause}"),
    }
}

impl LevelVerdict {
    /// There is no estimate, for this `reason`. At one instant nothing else is estimated either, so no number
    /// may then pass for an error.
    fn unknown(reason: &str, is_a_doubt: bool, is_surprising: bool) -> Self {
        let note = format!("the spatial error is not estimated: {reason}");
        let mut verdict = Self { note: Some(note.clone()), ..Self::default() };
        if is_a_doubt {
            verdict.doubts.push(Warning::new(Code::SpaceNotEstimated, note));
        } else if is_surprising {
            verdict.warnings.push(Warning::new(Code::SpaceNotEstimated, note));
        }
        verdict
    }

    /// The verdict on a case whose reference, if it has one, has no levels.
    pub fn without_levels(setup: &Setup) -> Self {
        let is_instant = setup.task.is_instant();
        match &setup.reference {
            Ok(_) => Self::default(),
            Err(Omission { cause: Cause::NothingTruer, .. }) if is_instant => {
                Self::unknown("no body is a solid, or `against` is `Discrete`", true, false)
            }
            Err(Omission { cause: Cause::NothingTruer, .. }) => Self::default(),
            Err(Omission { reason, cause: Cause::Unsupported }) => Self::unknown(reason, is_instant, false),
            Err(Omission { reason, cause: Cause::Surprising | Cause::Memory }) => {
                Self::unknown(reason, is_instant, true)
            }
        }
    }

    /// The verdict on a `climb` that has ended, and has found this `error`.
    pub fn of_a_climb(setup: &Setup, climb: &Climb, error: f64) -> Self {
        let reference = setup.reference.as_ref().ok();
        let Some((reference, aim)) = reference.zip(reference.and_then(continuum::Reference::aim)) else {
            return Self::without_levels(setup);
        };
        let precision = aim.precision;
        let subject = format!("{} reference", reference.whose());
        let stop = climb.stop.as_ref().unwrap_or(&Stop::Finest);
        let obstacle = obstacle(stop, aim.allowance, reference);
        let has_failed = matches!(stop, Stop::Failed(_));
        let is_for_want_of_work = matches!(stop, Stop::Work(_));
        let (Some(uncertainty), Some(last)) = (climb.uncertainty(), climb.solved.last()) else {
            let remedy =
                if is_for_want_of_work { ". Ask for it with `against: Continuum` in `estimate`" } else { "" };
            let reason = format!("{subject} stopped, as {obstacle}{remedy}");
            // A reference that is only too dear or too large to begin says nothing against the run. One that
            // cannot follow it does, since that takes a contact or a shape that the blobs cannot show either.
            // The work of stiff filaments is known only once a level is solved.
            let is_only_too_dear = (climb.work == 0.0 || reference.has_filaments())
                && matches!(stop, Stop::Work(_) | Stop::Memory(_));
            return Self::unknown(&reason, !is_only_too_dear || setup.task.is_instant(), true);
        };

        let sources = climb.solved.iter().map(|level| level.size).collect();
        let stopped_by = (*stop != Stop::Reached).then(|| obstacle.clone());
        let mut record = build::reference(sources, last.residual, precision, stopped_by, reference.against());
        record.is_at_its_limit = !matches!(stop, Stop::Reached | Stop::Work(_));
        record.poor_spacing = poor_spacing(setup);
        let mut verdict = Self { reference: Some(record), ..Self::default() };
        let remedy = if is_for_want_of_work { ". Ask for more with a `precision`" } else { "" };
        if has_failed || !climb.is_steady() {
            let cause = if reference.has_surfaces() {
                surfaces::POSSIBLE_CAUSES.into()
            } else if last.residual > 0.0 {
                format!(
                    "Its slip is {:.1e} of the flow. A gap may be too narrow, a shape too thin or sharp, or the flow not divergence-free{remedy}",
                    last.residual
                )
            } else {
                format!("The motion may be too sensitive to follow for so long{remedy}")
            };
            let text = format!("{subject} does not converge steadily, and stopped as {obstacle}. {cause}");
            verdict.doubts.push(Warning::new(Code::NotConverging, text));
        } else if let Some(precision) = precision.filter(|&precision| uncertainty > precision) {
            let text = format!(
                "the precision {precision:e} was not reached: the reference stopped at {uncertainty:.1e}, as {obstacle}"
            );
            verdict.warnings.push(Warning::new(Code::PrecisionNotMet, text));
        } else if precision.is_none()
            && *stop != Stop::Reached
            && uncertainty > (LARGE_BESIDE_THE_ERROR * error.abs()).max(SMALL_ANYWAY * last.magnitude)
        {
            let text = format!(
                "the uncertainty is large beside the error: the reference stopped, as {obstacle}{remedy}"
            );
            verdict.warnings.push(Warning::new(Code::PrecisionNotMet, text));
        }
        verdict
    }

    /// The verdict on a run that has an estimate.
    pub(crate) fn of_a_run(setup: &Setup, analysis: &Analysis, budget: &Budget) -> Self {
        let (Some(climb), Ok(reference)) = (analysis.climb(), &setup.reference) else {
            return Self::without_levels(setup);
        };
        let mut verdict = Self::of_a_climb(setup, climb, budget.error());
        if !verdict.doubts.is_empty() {
            verdict.doubts.splice(..0, reference.troubles(analysis.guide()).iter().map(surfaces::describe));
        }
        if let ([first, others @ ..], Some(_)) = (&reference.left_out()[..], &verdict.reference) {
            let keep = if others.is_empty() { " keeps its" } else { " and the other free bodies keep their" };
            verdict.note = Some(format!(
                "only {} spatial error is covered: `{first}`{keep} points and epsilon",
                reference.whose()
            ));
        }
        verdict
    }
}
