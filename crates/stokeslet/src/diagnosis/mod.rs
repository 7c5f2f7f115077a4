//! What speaks against a result, in the user's words.

mod membranes;
mod stability;
mod summation;

use stokeslet_case::{Code, Setup, Warning};
use stokeslet_estimators::{Analysis, Doubt, Shortfall, Steps};
use stokeslet_geometry::Vectors;
use stokeslet_geometry::flat::{max_norm, sum_norm};
use stokeslet_integrators::{Failure, Fault};
use stokeslet_report::record::{Stability, Summation, Tolerance};
use stokeslet_report::{Frame, build, flat};

pub(crate) use stability::steps_that_would_do;

/// An error that the estimate leaves out must stay below this share of it.
const WELL_BELOW: f64 = 0.1;
/// A spatial error of this many times the tolerance makes the tolerance pointless.
const DWARFS: f64 = 10.0;
/// A net force counts if it is above the first share of all forces, and would move the structure by more than
/// the second share of its size. Below either it is rounding.
const NET_SHARE_OF_FORCES: f64 = 1e-6;
const NET_SHARE_OF_SIZE: f64 = 1e-12;

pub(crate) struct Diagnosis {
    /// When and why the run failed, and the remedy.
    pub(crate) failure: Option<String>,
    /// The reasons not to trust the estimate.
    pub(crate) doubts: Vec<Warning>,
    /// All else that the user should know.
    pub(crate) warnings: Vec<Warning>,
    pub(crate) stability: Option<Stability>,
    pub(crate) tolerance: Option<Tolerance>,
    pub(crate) summation: Summation,
}

impl Diagnosis {
    pub(crate) fn new(
        setup: &Setup,
        analysis: &mut Analysis,
        frames: &[Frame],
        failure: Option<&Failure>,
    ) -> Self {
        let stability = stability::summary(&analysis.march, setup.end());
        let unstable = stability::warning(&analysis.march, stability);
        let failure =
            failure.map(|failure| explain(failure, analysis.march.trajectory.time(), unstable.as_ref()));
        let sum = summation::measure(setup, frames);

        let mut warnings = setup.warnings.clone();
        warnings.extend(unstable);
        warnings.extend(stokes_paradox(setup, frames));
        warnings.extend(flow_not_finite(frames));
        let mut doubts = membranes::doubts(setup, analysis);
        let of_the_analysis = analysis.doubts().iter().map(describe);
        if let Some(budget) = analysis.budget() {
            doubts.extend(of_the_analysis);
            doubts.extend(sum.doubt(setup, analysis.march.trajectory.last(), budget));
        } else {
            // With no estimate to doubt, they are plain warnings.
            warnings.extend(of_the_analysis);
        }

        let mut tolerance = None;
        if let Steps::Tolerance(requested) = setup.task.steps {
            warnings.extend(tolerance_warnings(requested, analysis));
            let met = analysis.shortfall().is_none() && analysis.budget().is_some();
            tolerance = Some(build::tolerance(
                requested,
                met,
                analysis.passes().iter().map(|pass| pass.steps).collect(),
            ));
        }
        Self { failure, doubts, warnings, stability, tolerance, summation: sum.summation }
    }

    /// The doubts, marked as such, and then the other warnings.
    pub(crate) fn all_warnings(&self) -> Vec<Warning> {
        let mut all = Vec::new();
        for doubt in &self.doubts {
            all.push(Warning::new(doubt.code, format!("the estimate is unreliable: {}", doubt.text)));
        }
        all.extend(self.warnings.iter().cloned());
        all
    }
}

/// Why the run stopped after the time `t`. If its step was `unstable`, this says so too.
fn explain(failure: &Failure, t: f64, unstable: Option<&Warning>) -> String {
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
             The solution may be singular there, or too stiff for an explicit method"
        ),
    }
}

fn describe(doubt: &Doubt) -> Warning {
    match doubt {
        Doubt::Unstable => {
            Warning::new(Code::UnstableStep, "the step is beyond the method's stability limit")
        }
        Doubt::Rounding(level) => Warning::new(
            Code::LostInRounding,
            format!(
                "the error is lost in rounding; all that can be said is that it is below about {level:.0e}"
            ),
        ),
        Doubt::Contradicted(check) if check.is_finite() => Warning::new(
            Code::CheckDisagrees,
            format!(
                "a finer solve finds an error of {check:.2e}. \
                 The error is too large for linearization, or its parts nearly cancel"
            ),
        ),
        Doubt::Contradicted(_) => {
            Warning::new(Code::CheckFailed, "the finer solve that should check it broke down")
        }
        Doubt::Unchecked => Warning::new(
            Code::Unchecked,
            "the error may be too large for linearization, and `verify: false` forbids the check",
        ),
        Doubt::ReferenceFailed(cause) => Warning::new(
            Code::ReferenceFailed,
            format!(
                "the continuum problem cannot be linearized here ({cause}), so the error shown covers time stepping only"
            ),
        ),
        Doubt::Failed(cause) => Warning::new(
            Code::NoEstimate,
            format!("there is no error estimate, so do not trust this result: {cause}"),
        ),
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

fn stokes_paradox(setup: &Setup, frames: &[Frame]) -> Option<Warning> {
    let kernel = setup.model.kernel();
    if setup.dimension() != 2 || kernel.boundary().is_some() {
        return None;
    }
    let mut net: f64 = 0.0;
    let mut all: f64 = 0.0;
    for frame in frames {
        let forces = flat(&frame.forces);
        net = net.max(Vectors::new(forces, 2).mean().length() * setup.points() as f64);
        all = all.max(sum_norm(forces));
    }
    let negligible = NET_SHARE_OF_SIZE * kernel.viscosity() * setup.task.ivp.scale / setup.end();
    if net <= NET_SHARE_OF_FORCES * all || net <= negligible {
        return None;
    }
    let text = format!(
        "a net force of {net:.2e} acts in 2D free space, so the result depends on the unit of length \
         (Stokes' paradox). Balance the forces, or add a wall"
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
