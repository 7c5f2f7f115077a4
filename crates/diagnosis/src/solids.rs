//! What the levels of the solids' reference say of the estimate.

use stokeslet_case::{Code, Form, NoSolids, Setup, Truth, Warning};
use stokeslet_estimators::{Allowance, Budget, Climb, Stop};
use stokeslet_report::build;
use stokeslet_report::record::Reference;

/// An uncertainty above this share of the error is worth a warning, unless it is below the second share of
/// the result's own size.
const LARGE_BESIDE_THE_ERROR: f64 = 0.25;
const SMALL_ANYWAY: f64 = 1e-3;

/// The judgement on the spatial error of solids.
#[derive(Default)]
pub struct SolidVerdict {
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
fn obstacle(stop: &Stop, allowance: Allowance) -> String {
    match stop {
        Stop::Reached => "it reached its aim".into(),
        Stop::Noise => "it is down to the noise of its solves".into(),
        Stop::Work(work) => format!(
            "it would take a work of {work:.1e} pairs or more, and {:.0e} are allowed unasked",
            allowance.work
        ),
        Stop::Memory(bytes) => format!(
            "its next level needs {:.0} MB of memory, and {:.0} MB are left",
            (bytes / 1e6).ceil(),
            (allowance.memory / 1e6).max(0.0).floor()
        ),
        Stop::Finest => "a finer level would have too many sources for one solid".into(),
        Stop::Failed(cause) => format!("a level failed, because {cause}"),
    }
}

fn held_by_the_ends(precision: f64, spread: f64) -> Warning {
    let text = format!(
        "the precision {precision:e} was not reached: {spread:.1e} of the uncertainty comes from how blobs end a line, and no \
         refinement removes it"
    );
    Warning::new(Code::PrecisionNotMet, text)
}

impl SolidVerdict {
    /// That of lines which were solved once at each of these `sizes`, with this `spread`.
    pub fn of_a_bracket(sizes: Vec<usize>, precision: Option<f64>, spread: f64) -> Self {
        let missed = precision
            .filter(|&precision| spread > precision)
            .map(|precision| held_by_the_ends(precision, spread));
        let reference = build::reference(sizes, 0.0, precision, None, Some(spread));
        Self { reference: Some(reference), warnings: missed.into_iter().collect(), ..Self::default() }
    }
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

    /// That of a case whose truth is no solids.
    pub fn without_solids(setup: &Setup) -> Self {
        let is_instant = setup.task.is_instant();
        match &setup.truth {
            Truth::Unknown(NoSolids { reason, is_surprising }) => {
                Self::unknown(reason, is_instant, *is_surprising)
            }
            Truth::Points if is_instant => {
                Self::unknown("no body is a solid, or `against` is `Discrete`", true, false)
            }
            Truth::Lines if is_instant => Self::unknown(
                "a matrix has a reference for lines or for solids, and not for both. `run` has one for any single force",
                true,
                false,
            ),
            Truth::Points | Truth::Lines | Truth::Membranes(_) | Truth::Solids(_) => Self::default(),
        }
    }

    /// That of a `climb` which has ended. It aimed at `precision`, and found this `error`.
    pub fn of_a_climb(
        setup: &Setup,
        climb: &Climb,
        allowance: Allowance,
        precision: Option<f64>,
        error: f64,
    ) -> Self {
        let has_lines = matches!(setup.truth, Truth::Lines);
        let subject = if has_lines { "the lines' reference" } else { "the solids' reference" };
        let stop = climb.stop.as_ref().unwrap_or(&Stop::Finest);
        let obstacle = obstacle(stop, allowance);
        let has_failed = matches!(stop, Stop::Failed(_));
        let is_for_want_of_work = matches!(stop, Stop::Work(_));
        let (Some(uncertainty), Some(last)) = (climb.uncertainty(), climb.rungs.last()) else {
            let remedy =
                if is_for_want_of_work { ". Ask for it with `against: Continuum` in `estimate`" } else { "" };
            let reason = format!("{subject} stopped, as {obstacle}{remedy}");
            // A reference that is only too dear or too large to begin says nothing against the run. One that
            // cannot follow it does, since that takes a contact or a shape that the blobs cannot show either.
            // The work of stiff lines is known only once a level is solved.
            let is_only_too_dear =
                (climb.work == 0.0 || has_lines) && matches!(stop, Stop::Work(_) | Stop::Memory(_));
            return Self::unknown(&reason, !is_only_too_dear || setup.task.is_instant(), true);
        };

        let sources = climb.rungs.iter().map(|rung| rung.size).collect();
        let stopped_by = (*stop != Stop::Reached).then(|| obstacle.clone());
        let mut verdict = Self {
            reference: Some(build::reference(
                sources,
                last.misfit,
                precision,
                stopped_by,
                has_lines.then_some(climb.spread),
            )),
            ..Self::default()
        };
        let remedy = if is_for_want_of_work { ". Ask for more with a `precision`" } else { "" };
        if has_failed || climb.bracket_left > 0 || !climb.is_steady() {
            let cause = if last.misfit > 0.0 {
                format!(
                    "Its slip is {:.1e} of the flow. A gap may be too narrow, a shape too thin or sharp, or the flow not divergence-free",
                    last.misfit
                )
            } else {
                "The motion may be too sensitive to follow for so long".into()
            };
            let text =
                format!("{subject} does not converge steadily, and stopped as {obstacle}. {cause}{remedy}");
            verdict.doubts.push(Warning::new(Code::NotConverging, text));
        } else if let Some(precision) = precision.filter(|&precision| climb.spread >= precision) {
            verdict.warnings.push(held_by_the_ends(precision, climb.spread));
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

    /// That of a run which has an estimate.
    pub(crate) fn of_a_run(setup: &Setup, climb: Option<&Climb>, budget: &Budget) -> Self {
        let reference = setup.task.request.as_ref().and_then(|request| request.refined_reference());
        let (Some(climb), Some(reference)) = (climb, reference) else {
            return Self::without_solids(setup);
        };
        let mut verdict =
            Self::of_a_climb(setup, climb, reference.allowance, reference.precision, budget.error());
        let keeps_its_blobs = |form: &Form| form.may_exert_force && !form.is_solid && !form.is_slender;
        let mut pushing = setup.bodies.iter().filter(|body| keeps_its_blobs(&body.form));
        if verdict.reference.is_some()
            && let Some(first) = pushing.next()
        {
            let others =
                if pushing.next().is_some() { " and the other free bodies keep their" } else { " keeps its" };
            let covered = if matches!(setup.truth, Truth::Lines) { "lines' and solids'" } else { "solids'" };
            verdict.note = Some(format!(
                "only the {covered} spatial error is covered: `{}`{others} points and epsilon",
                first.name
            ));
        }
        verdict
    }
}
