//! The short table that ends a run, and the sentences that the page shares with it.

use std::path::Path;

use stokeslet_case::GoalKind;
use stokeslet_geometry::flat::max_norm;

use super::Results;
use crate::record::{Estimate, Reference, Report, Swimmer};
use crate::text::{Digits, counted, row, table};
use crate::{digits, inputs};

/// A component below this share of a vector's largest is rounding, and is shown as zero.
const ROUNDED_COMPONENT: f64 = 1e-9;
/// A body's force balances if it is below this share of all forces in the run.
const BALANCED: f64 = 1e-8;
/// Forces that cause less than this share of the points' speed are rounding.
const NO_FORCES: f64 = 1e-12;
/// The summary is short. `report.json` has all bodies.
const MOST_BODIES: usize = 8;
/// Nobody reads a longer table on a page.
const MOST_BODIES_ON_A_PAGE: usize = 200;
/// A spatial error this many times the time error makes the steps irrelevant.
const SPACE_DOMINATES: f64 = 10.0;
/// From this many points on, users wonder how the sum was done.
const MANY_POINTS: usize = 1000;

pub(super) fn vector(values: &[f64]) -> String {
    let largest = max_norm(values);
    let shown = |value: &f64| {
        if value.abs() <= ROUNDED_COMPONENT * largest { "0".into() } else { format!("{value:.4e}") }
    };
    format!("({})", values.iter().map(shown).collect::<Vec<_>>().join(", "))
}

/// One line of the error budget.
pub(super) struct Part {
    pub(super) name: &'static str,
    pub(super) size: String,
    pub(super) meaning: &'static str,
}

/// Where the error comes from. Spaces in front mark the parts of a part.
pub(super) fn budget(report: &Report, estimate: &Estimate) -> Vec<Part> {
    let all = [
        ("space", estimate.space, "from epsilon and the spacing of the points"),
        ("time", Some(estimate.time.total), "from the time steps"),
        ("  residual", estimate.time.residual, "  the polynomial between the steps"),
        ("  explicit", estimate.time.explicit, "  extrapolating to the stages"),
        ("  quadrature", estimate.time.quadrature, "  the method's rule of integration"),
        ("regularization", estimate.regularization, "the paper's term; no part of the error"),
    ];
    let mut parts = Vec::new();
    if estimate.negligible_below.is_some() || report.is_instant() {
        // The parts of rounding are rounding too, and an instant's error has only one.
        return parts;
    }
    for (name, size, meaning) in all {
        if let Some(size) = size {
            parts.push(Part { name, size: format!("{size:+.2e}"), meaning });
        }
    }
    parts
}

pub(super) fn trust(estimate: &Estimate) -> String {
    if let (true, Some(reference)) = (estimate.reliable, &estimate.reference) {
        return format!("reliable: {}", levels(reference));
    }
    match (estimate.doubts.first(), estimate.check) {
        (Some(doubt), _) => format!("UNRELIABLE: {doubt}"),
        (None, Some(_)) if estimate.negligible_below.is_some() => "reliable: a finer solve agrees".into(),
        (None, Some(check)) => format!("reliable: a finer solve finds {check:.2e}"),
        (None, None) => "reliable: the steps are stable, and the error is small enough to linearize".into(),
    }
}

/// How a reference came about.
pub(crate) fn levels(reference: &Reference) -> String {
    let sources = reference.sources.last().unwrap_or(&0);
    if *sources == 0 {
        return "all points move as told. For the error of a force, make that the goal".into();
    }
    let count = reference.sources.len();
    let against = reference.against.as_deref().unwrap_or("true solids");
    format!("{count} ever finer solves of the {against} converge, the last with {sources} sources")
}

/// Whether the error is that of some tubes, whose ε is their radius and so is not free to choose.
pub(crate) fn is_of_tubes(estimate: &Estimate) -> bool {
    let against = estimate.reference.as_ref().and_then(|reference| reference.against.as_deref());
    against.is_some_and(|against| against.contains("tubes"))
}

/// What would bring the computed result nearer to the truth than its spatial error has it, if anything is known to.
pub(super) fn remedy_for_space(estimate: &Estimate) -> Option<String> {
    if !is_of_tubes(estimate) {
        return Some("try more points, or another epsilon (see `sweep`)".into());
    }
    let spacing = estimate.reference.as_ref()?.poor_spacing?;
    Some(format!(
        "a line is spaced by {:.2} epsilon, and blobs come nearest to a tube at 0.4 to 0.8",
        Digits(spacing)
    ))
}

fn scope(report: &Report, estimate: &Estimate) -> Option<String> {
    if report.is_instant() {
        return None;
    }
    Some(match estimate.space {
        None => "the error shown covers time stepping only, not epsilon or the spacing of the points".into(),
        Some(space) if space.abs() > SPACE_DOMINATES * estimate.time.total.abs() => {
            let remedy = remedy_for_space(estimate).map_or(String::new(), |remedy| format!("; {remedy}"));
            format!("smaller steps will not help{remedy}")
        }
        Some(_) => "the error is the distance to the continuum solution".into(),
    })
}

/// Whether nothing at all is known of the error: one instant has no time error to estimate.
pub(super) fn is_unknown(report: &Report, estimate: &Estimate) -> bool {
    report.is_instant() && estimate.space.is_none()
}

pub(super) fn title(report: &Report) -> String {
    let points = counted(report.points, "point");
    let what = if report.is_instant() {
        "one instant".into()
    } else {
        format!("{} of {} to t = {}", counted(report.steps, "step"), report.method, Digits(report.end))
    };
    let coverage = match &report.estimate {
        Some(estimate) if estimate.space.is_some() && estimate.space_note.is_some() => {
            "; the free bodies' spatial error is unknown"
        }
        Some(estimate) if estimate.space.is_some() => "",
        _ if report.is_instant() => "; the error is unknown",
        Some(_) => "; time error only, the rest is unknown",
        None => "; no estimate, so the time error and the rest are unknown",
    };
    format!("{}: {points} in {}D, {what}{coverage}", report.name, report.dimension)
}

/// What the estimated number is called.
fn error_name(estimate: &Estimate) -> &'static str {
    if estimate.space.is_some() { "Error" } else { "Time error" }
}

/// A row for each saved goal, and for each note on them that the estimate does not have too.
pub(super) fn goal_rows(report: &Report) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let mut notes = Vec::new();
    for goal in &report.goals {
        rows.push(row(["Goal", &format!("{} = {}", goal.goal, digits::of_a_goal(goal))]));
        let of_the_estimate = report.estimate.as_ref().map(|estimate| &estimate.space_note);
        if let Some(note) =
            goal.note.as_ref().filter(|note| of_the_estimate != Some(&goal.note) && !notes.contains(note))
        {
            notes.push(note);
        }
    }
    rows.extend(notes.into_iter().map(|note| row(["Note", note])));
    rows
}

/// The summary's rows after the budget.
pub(super) fn remarks(report: &Report) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    if let Some(estimate) = &report.estimate {
        let scope = scope(report, estimate);
        let notes = [
            estimate.space_note.as_deref().filter(|_| !is_unknown(report, estimate)),
            scope.as_deref(),
            estimate.time_note.as_deref(),
        ];
        rows.extend(notes.into_iter().flatten().map(|note| row(["Note", note])));
        if let (Some(precision), Some(uncertainty)) =
            (estimate.reference.as_ref().and_then(|reference| reference.precision), estimate.uncertainty)
        {
            let met = if uncertainty <= precision && estimate.reliable { "met" } else { "NOT met" };
            rows.push(row(["Precision", &format!("{precision:e} {met}")]));
        }
    }
    let mean = if report.is_instant() { "" } else { "mean " };
    for Swimmer { name, velocity, spin, power, .. } in report.swimmers.iter().take(MOST_BODIES) {
        let text = format!(
            "`{name}` has the {mean}velocity {}, {mean}spin {} and {mean}power {power:.4e}, as computed",
            vector(velocity),
            vector(spin)
        );
        rows.push(row(["Swimmer", &text]));
    }
    if let Some(gradient) = &report.mean_pressure_gradient {
        let text = format!(
            "its mean gradient is {}, as computed: the net force over the cell's volume",
            vector(gradient)
        );
        rows.push(row(["Pressure", &text]));
    }
    if let (true, Some(epsilon)) = (report.epsilon_chosen, report.epsilon) {
        rows.push(row([
            "Epsilon",
            &format!("{:.4}, chosen from the spacing of the points", Digits(epsilon)),
        ]));
    }
    if let Some(tolerance) = &report.tolerance {
        let met = if tolerance.met { "met" } else { "NOT met" };
        let passes = counted(tolerance.passes.len(), "pass");
        rows.push(row(["Tolerance", &format!("{:e} {met} after {passes}", tolerance.requested)]));
    }
    if let (Some(accuracy), Some(measured)) = (report.summation.accuracy, report.summation.measured_error) {
        rows.push(row(["Sum", &format!("fast, asked for {accuracy:.0e} and measured at {measured:.1e}")]));
    } else if let (Some(accuracy), Some(measured)) =
        (report.summation.greens_function, report.summation.measured_error)
    {
        let text =
            format!("its Green's function was asked for {accuracy:.0e}, and measured at {measured:.1e}");
        rows.push(row(["Sum", &text]));
    } else if report.points >= MANY_POINTS {
        rows.push(row(["Sum", "direct, over all pairs"]));
    }
    rows
}

pub(super) fn body_table(report: &Report) -> Vec<Vec<String>> {
    let mut rows = vec![row(["body", "points", "centroid", "force on the fluid", "torque on the fluid"])];
    for body in report.bodies.iter().take(MOST_BODIES_ON_A_PAGE) {
        let points = body.points.to_string();
        rows.push(row([
            &body.name,
            &points,
            &vector(&body.centroid),
            &vector(&body.force),
            &vector(&body.torque),
        ]));
    }
    if let Some(more @ 1..) = report.bodies.len().checked_sub(MOST_BODIES_ON_A_PAGE) {
        rows.push(row([&format!("{more} more in bodies.csv"), "", "", "", ""]));
    }
    rows
}

impl Results<'_> {
    /// The summary, for results that were written to `folder` if there is one.
    pub fn summary(&self, folder: Option<&Path>) -> String {
        let mut rows = match &self.report.estimate {
            Some(estimate) => self.estimate_rows(estimate),
            None => {
                let result =
                    if self.report.is_instant() { "forces and velocities" } else { "final positions" };
                vec![row(["Result", result]), row(["Error", "not estimated"])]
            }
        };
        rows.extend(self.report.estimate.iter().flat_map(inputs::summary_rows));
        rows.extend(goal_rows(self.report));
        rows.extend(remarks(self.report));
        rows.extend(self.load_rows());
        if let Some(folder) = folder {
            rows.push(row(["Files", &folder.display().to_string()]));
        }
        table(&[vec![title(self.report)], Vec::new()]) + &table(&rows)
    }

    /// The size of the error, and whether there is more.
    pub(super) fn headline(&self, estimate: &Estimate) -> String {
        let size = match estimate.negligible_below {
            Some(level) => format!("negligible, below about {level:.0e}"),
            None => self.size(estimate),
        };
        match estimate.space {
            Some(_) => size,
            None => format!("{size}; the rest of the error is unknown"),
        }
    }

    fn size(&self, estimate: &Estimate) -> String {
        let error = estimate.error;

        match self.goal_kind {
            GoalKind::Value => format!("{error:+.2e} (exact minus computed)"),
            GoalKind::WorstDirection => {
                format!("{error:.2e} along that direction; the error's norm is larger")
            }
            GoalKind::SampledNorm => {
                format!("{error:.2e} over all points, by chance within a factor of a few")
            }
            GoalKind::Norm => {
                let typical = error / (self.report.points as f64).sqrt();
                match estimate.uncertainty {
                    Some(uncertainty) => format!(
                        "{} over all points, or {typical:.2e} for a typical point",
                        digits::plus_or_minus(error, uncertainty)
                    ),
                    None => format!("{error:.2e} over all points, or {typical:.2e} for a typical point"),
                }
            }
        }
    }

    fn estimate_rows(&self, estimate: &Estimate) -> Vec<Vec<String>> {
        let mut rows = match (digits::corrected(estimate), digits::computed(estimate)) {
            (Some(corrected), Some(computed)) => {
                vec![
                    row(["Result", &format!("{} = {corrected}, corrected", estimate.goal)]),
                    row(["Computed", &computed]),
                ]
            }
            (_, Some(computed)) => vec![row(["Result", &format!("{} = {computed}", estimate.goal)])],
            (_, None) => vec![row(["Result", &estimate.goal])],
        };
        if is_unknown(self.report, estimate) {
            rows.push(row(["Error", estimate.space_note.as_deref().unwrap_or("not estimated")]));
            return rows;
        }
        rows.push(row([error_name(estimate), &self.headline(estimate)]));
        for Part { name, size, meaning } in budget(self.report, estimate) {
            rows.push(row([&format!("  {name}"), &format!("{size:9}  {meaning}")]));
        }
        rows.push(row(["Estimate", &trust(estimate)]));
        rows
    }

    /// A row for each body whose forces do not balance.
    fn load_rows(&self) -> Vec<Vec<String>> {
        let mut all_forces: f64 = 0.0;
        let mut speed: f64 = 0.0;
        for frame in self.frames {
            speed = speed.max(max_norm(crate::flat(&frame.velocities)));
            all_forces = all_forces.max(frame.forces.iter().map(|force| force.abs()).sum());
        }
        if all_forces * self.mobility <= NO_FORCES * speed {
            return Vec::new();
        }
        let longest_arm = self.frames.last().map_or(0.0, |frame| max_norm(crate::flat(&frame.positions)));
        let matters = |load: &[f64], scale: f64| max_norm(load) > BALANCED * scale;

        let mut rows = Vec::new();
        for body in self.report.bodies.iter().take(MOST_BODIES) {
            let mut loads = Vec::new();
            if matters(&body.force, all_forces) {
                loads.push(format!("the force {}", vector(&body.force)));
            }
            if matters(&body.torque, all_forces * longest_arm) {
                loads.push(format!("the torque {}", vector(&body.torque)));
            }
            if !loads.is_empty() {
                rows.push(row([
                    "Body",
                    &format!("`{}` exerts {} on the fluid, as computed", body.name, loads.join(" and ")),
                ]));
            }
        }
        rows
    }
}
