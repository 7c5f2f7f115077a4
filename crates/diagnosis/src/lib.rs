//! What speaks against a result, in the user's words.

mod derivatives;
mod doubts;
mod duration;
mod goals;
mod levels;
mod lines;
mod membranes;
mod overview;
mod physics;
mod stability;
mod summation;
mod surfaces;

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_estimators::{Analysis, Budget, Climb, Derivatives, Doubt, Shortfall, Steps};
use stokeslet_geometry::Vectors;
use stokeslet_geometry::flat::{max_norm, sum_norm};
use stokeslet_integrators::{Failure, Fault};
use stokeslet_report::build::{Findings, GoalFindings};
use stokeslet_report::record::{Stability, Summation, Tolerance};
use stokeslet_report::text::Digits;
use stokeslet_report::{Frame, build, flat};

use doubts::describe;
pub use levels::LevelVerdict;
pub use lines::what_lines_stand_for;
pub use overview::overview;
use physics::Unphysical;
pub use physics::at_the_start;
pub use stability::{steps_that_would_do, too_stiff};

/// An error that the estimate leaves out must stay below this share of it.
const WELL_BELOW: f64 = 0.1;
/// A spatial error of this many times the tolerance makes the tolerance pointless.
const DWARFS: f64 = 10.0;
/// A net force below this share of all forces is rounding.
const NET_SHARE_OF_FORCES: f64 = 1e-6;
/// A net force that would move the structure by less than this share of its size is rounding.
const NET_SHARE_OF_SIZE: f64 = 1e-12;
/// A solve for the forces that hold a body leaves this share of the drag at its speed.
const ROUNDING_OF_A_SOLVE: f64 = 1e-12;

/// The judgement on a run.
pub struct Diagnosis {
    /// When and why the run failed, and the remedy.
    pub failure: Option<String>,
    /// What is known of the estimate, with the reasons not to trust it.
    pub findings: Findings,
    /// The same for each saved goal.
    pub of_saved_goals: Vec<GoalFindings>,
    /// The derivatives that were asked for, if they were found.
    pub derivatives: Option<Derivatives>,
    /// The reasons not to trust them, beside those of the estimate.
    doubts_of_the_derivatives: Vec<Warning>,
    /// All else that the user should know.
    pub warnings: Vec<Warning>,
    /// The steps against the stability limit, if that was sampled.
    pub stability: Option<Stability>,
    /// Present for a run to a tolerance.
    pub tolerance: Option<Tolerance>,
    /// How the sum was done, and how well.
    pub summation: Summation,
}

impl Diagnosis {
    /// Judges an analysis that is complete, or has ended in `failure`.
    pub fn new(setup: &Setup, analysis: &mut Analysis, frames: &[Frame], failure: Option<&Failure>) -> Self {
        let Unphysical { warnings: unphysical, has_a_contact, has_a_narrow_field } =
            physics::along(setup, &mut analysis.march);
        let stability = stability::summary(&analysis.march, setup.end());
        let unstable = stability::warning(setup, &analysis.march, stability);
        // With a negative mobility the solution itself runs away, and smaller steps would not help.
        let runaway = unphysical.iter().find(|warning| warning.code == Code::IndefiniteMobility);
        let failure = failure.map(|failure| {
            let t = analysis.march.trajectory.time();
            match runaway {
                Some(runaway) => format!("the run stopped after t = {}, and {}", Digits(t), runaway.text),
                None => explain(failure, t, unstable.as_ref()),
            }
        });
        let sum = summation::measure(setup, frames);
        let sum_effect = sum.effect(setup, analysis.march.trajectory.last());

        let mut warnings = setup.warnings.clone();
        let has_run_away = runaway.is_some() && failure.is_some();
        warnings.extend(unphysical);
        if !has_run_away {
            warnings.extend(
                unstable.or_else(|| stability::bound_by_stability(setup, &analysis.march, stability)),
            );
        }
        warnings.extend(stokes_paradox(setup, frames));
        warnings.extend(flow_not_finite(frames));
        warnings.extend(goals::not_finite(setup, frames));
        let of_membranes = membranes::judge(setup, analysis);
        let displacement = of_membranes.displacement;
        let mut findings =
            judge_the_estimate(setup, analysis, of_membranes, &sum, &sum_effect, &mut warnings);
        let found = analysis.derivatives(&setup.task);
        if has_a_contact && (analysis.budget().is_some() || found.is_some()) {
            let text = "a line enters something that a real tube or sheet could not";
            findings.doubts.push(Warning::new(Code::Overlap, text));
            findings.negligible_below = None;
        }
        if has_a_narrow_field && analysis.budget().is_some_and(|budget| budget.has_space) {
            let text = "the links of a filament are too long for its magnetic field";
            findings.doubts.push(Warning::new(Code::UnderResolved, text));
            findings.negligible_below = None;
        }

        let of_saved_goals =
            goals::Evidence { setup, analysis, frames, findings: &findings, displacement }.judge();

        let mut tolerance = None;
        if let Steps::Tolerance(requested) = setup.task.steps {
            warnings.extend(tolerance_warnings(requested, analysis));
            let unproven = why_unproven(requested, analysis, sum_effect.size);
            let met = analysis.shortfall().is_none() && analysis.budget().is_some() && unproven.is_none();
            if let Some(reason) = unproven {
                let text = format!("the tolerance {requested:e} is not known to be met: {reason}");
                warnings.push(Warning::new(Code::ToleranceNotMet, text));
            }
            tolerance = Some(build::tolerance(
                requested,
                met,
                analysis.passes().iter().map(|pass| pass.steps).collect(),
            ));
        }
        Self {
            failure,
            findings,
            of_saved_goals,
            doubts_of_the_derivatives: found
                .iter()
                .flat_map(|found| derivatives::doubts(setup, found))
                .collect(),
            derivatives: found.and_then(Result::ok),
            warnings,
            stability,
            tolerance,
            summation: sum.summation,
        }
    }

    /// All reasons not to trust the derivatives. They claim no spatial correction, so the lack of one is none.
    pub fn all_doubts_of_the_derivatives(&self) -> Vec<Warning> {
        let of_the_estimate =
            self.findings.doubts.iter().filter(|doubt| doubt.code != Code::SpaceNotEstimated);
        // An estimate that has failed leaves its doubt among the warnings.
        let of_no_estimate = self.warnings.iter().filter(|warning| warning.code == Code::NoEstimate);
        of_the_estimate.chain(of_no_estimate).chain(&self.doubts_of_the_derivatives).cloned().collect()
    }

    /// The doubts, marked as such, and then the other warnings.
    pub fn all_warnings(&self) -> Vec<Warning> {
        let mut all = Vec::new();
        for doubt in &self.findings.doubts {
            all.push(Warning::new(doubt.code, format!("the estimate is unreliable: {}", doubt.text)));
        }
        for doubt in &self.doubts_of_the_derivatives {
            all.push(Warning::new(
                doubt.code,
                format!("the shares of the inputs are unreliable: {}", doubt.text),
            ));
        }
        all.extend(self.warnings.iter().cloned());
        all
    }
}

fn judge_the_estimate(
    setup: &Setup,
    analysis: &Analysis,
    of_membranes: membranes::MembraneVerdict,
    sum: &summation::MeasuredSum,
    sum_effect: &summation::Effect,
    warnings: &mut Vec<Warning>,
) -> Findings {
    let mut of_the_steps: Vec<_> = analysis.doubts().iter().map(|doubt| describe(setup, doubt)).collect();
    let Some(budget) = analysis.budget() else {
        // With no estimate to doubt, they are plain warnings.
        warnings.append(&mut of_the_steps);
        return Findings::default();
    };
    let mut floor = analysis.lost_in_rounding().unwrap_or(0.0);
    if sum_effect.is_like_rounding {
        floor = floor.max(sum_effect.size / WELL_BELOW);
    } else {
        of_the_steps.extend(sum.doubt(sum_effect.size, budget));
    }

    let LevelVerdict { reference, note, mut doubts, warnings: of_the_levels } =
        LevelVerdict::of_a_run(setup, analysis, budget);
    warnings.extend(of_the_levels);
    doubts.extend(of_membranes.doubts);
    for doubt in of_the_steps {
        // The distance to a reference that is solved by itself owes nothing to the estimate of the time
        // error.
        if reference.is_none() || doubt.code == Code::UnstableStep {
            doubts.push(doubt);
        } else if split_matters(budget, sum_effect.size) {
            let text =
                format!("the whole error holds, but its split into time and space may not: {}", doubt.text);
            warnings.push(Warning::new(Code::SplitUncertain, text));
        }
    }
    if let Some(unassigned) = analysis.doubt_of_the_shares() {
        let text = format!(
            "the shares of the steps and points miss the time error {:.2e} by {unassigned:.2e}, so do not rely on \
             them. The total does not rest on them. Take more steps, or choose a smoother goal",
            budget.total.time
        );
        warnings.push(Warning::new(Code::SplitUncertain, text));
    }
    let has_sources =
        reference.as_ref().is_some_and(|reference| reference.sources.iter().any(|&count| count > 0));
    let is_negligible = doubts.is_empty() && !has_sources && budget.error().abs() <= floor;
    let of_the_levels = analysis.climb().and_then(Climb::uncertainty);
    let rounding = analysis.lost_in_rounding().unwrap_or(0.0);
    Findings {
        doubts,
        negligible_below: is_negligible.then_some(floor),
        uncertainty: of_membranes.uncertainty.or(of_the_levels.map(|uncertainty| uncertainty.max(rounding))),
        reference,
        note,
    }
}

/// Whether a time error that is in doubt could be more than a trifle beside the spatial error.
fn split_matters(budget: &Budget, sum_effect: f64) -> bool {
    let sizes = [budget.total.time, budget.check.unwrap_or(0.0), sum_effect];
    !sizes.iter().all(|size| size.abs() <= WELL_BELOW * budget.total.space.abs())
}

/// Why the run stopped after the time `t`. If its step was `unstable`, this says so too.
fn explain(failure: &Failure, t: f64, unstable: Option<&Warning>) -> String {
    let t = Digits(t);
    match (failure, unstable) {
        (Failure::Fault(Fault(cause)), None) => format!("the run stopped after t = {t:.6}: {cause}"),
        (Failure::Fault(Fault(cause)), Some(unstable)) => {
            format!("the run stopped after t = {t:.6}: {cause}. Also, {}", unstable.text)
        }
        (Failure::BlowUp, Some(unstable)) => {
            format!("the run blew up after t = {t:.6}, because {}", unstable.text)
        }
        (Failure::BlowUp, None) => format!(
            "the run blew up after t = {t:.6}: a velocity is no longer finite. \
             Check the formulas at that time, or take smaller steps"
        ),
        (Failure::StepTooSmall, _) => format!(
            "the run stopped after t = {t:.6}: no step is both accurate and long enough to finish. \
             The solution may be singular there, or too stiff for an explicit method, in which case use `method: Implicit`"
        ),
    }
}

/// Why an estimate within the tolerance does not show that the error is.
fn why_unproven(requested: f64, analysis: &Analysis, sum_effect: f64) -> Option<&'static str> {
    let error = analysis.budget()?.total.time.abs();
    if analysis.shortfall().is_some() {
        None
    } else if analysis.doubts().contains(&Doubt::Unchecked) {
        Some("the estimate needs its check")
    } else if error + sum_effect > requested {
        Some("the sum's own error or GMRES may add more than the steps leave of it")
    } else {
        None
    }
}

fn tolerance_warnings(requested: f64, analysis: &Analysis) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if let Some(shortfall) = analysis.shortfall() {
        let reason = match shortfall {
            Shortfall::Rounding(level) => format!("it is below rounding, which takes over near {level:.0e}"),
            Shortfall::TooManySteps(steps) => {
                format!("it would take about {steps:.0e} steps, so choose a method of higher order")
            }
            Shortfall::Passes => format!("the limit of {} passes was reached", analysis.passes().len()),
        };
        let text = format!("the tolerance {requested:e} was not met: {reason}. The best result is kept");
        warnings.push(Warning::new(Code::ToleranceNotMet, text));
    }
    let space = analysis.budget().map_or(0.0, |budget| budget.total.space.abs());
    if space > DWARFS * requested {
        let text = format!(
            "the spatial error {space:.1e} dwarfs the tolerance {requested:e}, which covers time stepping only. \
             Use more points or another epsilon"
        );
        warnings.push(Warning::new(Code::SpaceDwarfsTolerance, text));
    }
    warnings
}

fn has_no_outer_length(setup: &Setup) -> bool {
    setup.dimension() == 2 && setup.model.kernel().is_free_space() && setup.outer_length.is_none()
}

/// The warning that a resistance matrix depends on the unit of length, if it does.
pub fn paradox_of_a_resistance(setup: &Setup) -> Option<Warning> {
    let text = "in 2D free space the resistance to a translation depends on the unit of length (Stokes' paradox). \
                Add a wall, or set `outer_length` in `fluid`";
    has_no_outer_length(setup).then(|| Warning::new(Code::StokesParadox, text))
}

fn stokes_paradox(setup: &Setup, frames: &[Frame]) -> Option<Warning> {
    let kernel = setup.model.kernel();
    if !has_no_outer_length(setup) {
        return None;
    }
    let mut net: f64 = 0.0;
    let mut all: f64 = 0.0;
    let mut speed = setup.negligible_speed(NET_SHARE_OF_SIZE);
    for frame in frames {
        // A body may move with no force at all, as one does that slips through a fluid at rest.
        speed = speed.max(ROUNDING_OF_A_SOLVE * max_norm(flat(&frame.velocities)));
        let forces = flat(&frame.forces);
        net = net.max(Vectors::new(forces, 2).mean().length() * setup.points() as f64);
        all = all.max(sum_norm(forces));
    }
    let negligible = kernel.viscosity() * speed;
    if net <= NET_SHARE_OF_FORCES * all || net <= negligible {
        return None;
    }
    let text = format!(
        "a net force of {net:.2e} acts in 2D free space, so the result depends on the unit of length \
         (Stokes' paradox). Balance the forces, add a wall, or set `outer_length` in `fluid`"
    );
    Some(Warning::new(Code::StokesParadox, text))
}

fn flow_not_finite(frames: &[Frame]) -> Option<Warning> {
    let mut fields = frames.iter().flat_map(|frame| [&frame.probes, &frame.grid]).flatten();
    if fields.all(|field| max_norm(flat(&field.velocity)).is_finite()) {
        return None;
    }
    let text = "the background flow is not finite at some probes or grid points, which hold NaN or infinity";
    Some(Warning::new(Code::FlowNotFinite, text))
}
