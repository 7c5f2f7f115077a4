//! A case measured without running it.

use std::fmt;

use stokeslet_case::{BodyPoints, Code, Memory, Setup, Warning};
use stokeslet_continuum::{Cause, Omission};
use stokeslet_diagnosis::{at_the_start, steps_that_would_do, too_stiff, what_lines_stand_for};
use stokeslet_estimators::Steps;
use stokeslet_geometry::typical_spacing;
use stokeslet_report::text::{Digits, counted, row, table};

use crate::InputError;

/// The size, resolution and stability of a valid case, at its start. Printing it gives a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The number of points.
    pub points: usize,
    /// The median distance to a point's nearest neighbour; absent for a single point.
    pub spacing: Option<f64>,
    /// The method's largest stable step; absent if no mode limits it.
    pub stable_step: Option<f64>,
    /// The expected memory, in bytes.
    pub memory: u64,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// The code of each of the `warnings`, in the same order.
    pub warning_codes: Vec<Code>,
    /// The table, but for its row on memory.
    rows: Vec<Vec<String>>,
    memory_plan: Memory,
}

impl Check {
    pub(crate) fn new(name: &str, setup: &Setup) -> Result<Self, InputError> {
        setup.check_start()?;
        let stable_step = setup.stable_step()?;
        let spacing = typical_spacing(setup.start());
        let mut warnings = setup.warnings.clone();
        warnings.extend(at_the_start(setup));
        if let (Steps::Fixed(steps), Some(limit)) = (setup.task.steps, stable_step) {
            let h = setup.end() / steps as f64;
            if h > limit {
                let enough = steps_that_would_do(setup.end(), limit);
                let text = format!("the step {h:.3e} is unstable: use at least {enough} steps");
                warnings.push(Warning::new(Code::UnstableStep, text));
            }
        }
        warnings.extend(stable_step.and_then(|limit| too_stiff(setup, limit)));
        let (warnings, warning_codes) = Warning::texts_and_codes(warnings);
        let mut rows = vec![
            row(["Case", &format!("{name} is valid")]),
            row(["Size", &size(setup)]),
            row(["Spacing", &resolution(setup, spacing)]),
        ];
        rows.extend(what_lines_stand_for(setup).map(|text| row(["Lines", &text])));
        rows.extend([
            row(["Steps", &steps(setup)]),
            row(["Stable step", &stability(setup, stable_step)]),
            row(["Sum", &summation(setup)]),
            row(["Estimate", &estimate(setup)]),
        ]);
        Ok(Self {
            points: setup.points(),
            spacing,
            stable_step,
            memory: setup.memory.expected as u64,
            warnings,
            warning_codes,
            rows,
            memory_plan: setup.memory,
        })
    }

    /// The table, in which a front end can call the memory budget by its own name.
    #[doc(hidden)]
    pub fn table(&self, budget: &str) -> String {
        let megabytes = |bytes: f64| (bytes / 1e6).ceil();
        let expected = megabytes(self.memory_plan.expected);
        let least = megabytes(self.memory_plan.least);
        let mut rows = self.rows.clone();
        rows.push(row(["Memory", &format!("about {expected} MB; at least {least} MB with {budget}")]));
        table(&rows)
    }
}

impl fmt::Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.table("a memory budget"))
    }
}

fn size(setup: &Setup) -> String {
    let points = counted(setup.points(), "point");
    let links = counted(setup.model.loads().links().len(), "link");
    format!("{points} in {}D, {links}, {} unknowns", setup.dimension(), setup.model.start().len())
}

fn resolution(setup: &Setup, spacing: Option<f64>) -> String {
    let Some(spacing) = spacing else { return "a single point".into() };
    if setup.model.kernel().has_unequal_widths() {
        let in_spacings = |body: &BodyPoints| {
            Some(body.epsilon / typical_spacing(setup.start().part(body.points.clone()))?)
        };
        let ratios: Vec<_> =
            setup.bodies.iter().filter(|body| body.form.may_exert_force).filter_map(in_spacings).collect();
        let [Some(least), Some(most)] = [f64::min, f64::max].map(|pick| ratios.iter().copied().reduce(pick))
        else {
            return format!("{:.3}; the bodies differ in epsilon", Digits(spacing));
        };
        return format!(
            "{:.3}; each body's epsilon is {:.3} to {:.3} times its own spacing",
            Digits(spacing),
            Digits(least),
            Digits(most)
        );
    }
    let epsilon = setup.epsilon;
    let chosen =
        if setup.has_chosen_epsilon { format!(", chosen as {:.4},", Digits(epsilon)) } else { String::new() };
    format!("{:.3}; epsilon{chosen} is {:.3} times that", Digits(spacing), Digits(epsilon / spacing))
}

fn steps(setup: &Setup) -> String {
    let steps = match setup.task.steps {
        _ if setup.task.is_instant() => "none: one solve at t = 0".into(),
        Steps::Fixed(steps) => format!("{steps} of size {}", Digits(setup.end() / steps as f64)),
        Steps::Tolerance(_) | Steps::Local(_) => "chosen to meet the tolerance".into(),
    };
    match setup.task.ivp.forcing.kinks.iter().filter(|kink| kink.before > 0.0).count() {
        0 => steps,
        kinks => format!("{steps}, and cut at {} in the formulas", counted(kinks, "kink")),
    }
}

fn stability(setup: &Setup, stable_step: Option<f64>) -> String {
    if setup.task.ivp.stepper.family().is_radau() {
        return "no limit, as the method is implicit".into();
    }
    let Some(limit) = stable_step else { return "no limit at the start".into() };
    format!(
        "{:.3} at the start; {} or more steps will do",
        Digits(limit),
        steps_that_would_do(setup.end(), limit)
    )
}

fn summation(setup: &Setup) -> String {
    match setup.model.kernel().accuracy() {
        Some(accuracy) => format!("fast, to {accuracy:.0e}"),
        None => "direct".into(),
    }
}

fn estimate(setup: &Setup) -> String {
    let Some(goal) = &setup.goal else { return "off".into() };
    let without_space = if setup.task.is_instant() { "no error is estimated" } else { "time stepping only" };
    let covered = match &setup.reference {
        Ok(reference) if reference.aim().is_none() => "time and space".into(),
        Ok(reference) => {
            format!("the whole error against {}, as far as work and memory allow", reference.against())
        }
        Err(Omission { cause: Cause::NothingTruer, .. }) => without_space.into(),
        Err(Omission { reason, .. }) => format!("{without_space}, as {reason}"),
    };
    format!("{}; {covered}", goal.description)
}
