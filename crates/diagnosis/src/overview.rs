//! What can be said of a case before it runs.

use stokeslet_case::{BodyPoints, Setup};
use stokeslet_continuum::{Cause, Forecast, Omission};
use stokeslet_estimators::Steps;
use stokeslet_geometry::typical_spacing;
use stokeslet_report::text::{Digits, counted, row};

use crate::duration::{duration, time_of};
use crate::levels::obstacle;
use crate::{steps_that_would_do, what_lines_stand_for};

/// The work of a reference may be this many times its forecast.
const MISS_OF_A_FORECAST: f64 = 2.5;

/// The rows of a table on the case with this `name`, whose points have this typical `spacing`.
pub fn overview(
    name: &str,
    setup: &Setup,
    spacing: Option<f64>,
    stable_step: Option<f64>,
) -> Vec<Vec<String>> {
    let mut rows = vec![
        row(["Case", &format!("{name} is valid")]),
        row(["Size", &size(setup)]),
        row(["Spacing", &resolution(setup, spacing)]),
    ];
    let forecast =
        setup.reference.as_ref().ok().and_then(|reference| reference.forecast(setup.task.expected_steps()));
    rows.extend(what_lines_stand_for(setup).map(|text| row(["Lines", &text])));
    rows.extend([
        row(["Steps", &steps(setup)]),
        row(["Stable step", &stability(setup, stable_step)]),
        row(["Sum", &summation(setup)]),
        row(["Estimate", &estimate(setup, forecast.as_ref())]),
        row(["Time", &duration(setup, forecast.as_ref(), stable_step)]),
    ]);
    rows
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
    let kernel = setup.model.kernel();
    match (kernel.accuracy(), kernel.accuracy_of_the_greens_function()) {
        (Some(accuracy), _) => format!("fast, to {accuracy:.0e}"),
        (None, Some(accuracy)) => format!("direct, with a Green's function to {accuracy:.0e}"),
        (None, None) => "direct".into(),
    }
}

fn estimate(setup: &Setup, forecast: Option<&Forecast>) -> String {
    let Some(goal) = &setup.goal else { return "off".into() };
    let without_space = if setup.task.is_instant() { "no error is estimated" } else { "time stepping only" };
    let covered = match &setup.reference {
        Ok(reference) => match reference.aim().zip(forecast) {
            None => "time and space".into(),
            Some((aim, Forecast { obstacle: Some(stop), .. })) => {
                format!(
                    "{without_space}, since for the reference {}",
                    obstacle(stop, aim.allowance, reference)
                )
            }
            Some((_, Forecast { work, limit, .. })) if work > limit => format!(
                "probably {without_space}, as the reference would take about {} and is given up after {}. Ask for it with \
                 `against: Continuum` in `estimate`",
                time_of(*work),
                time_of(*limit)
            ),
            Some((_, Forecast { work, limit, .. })) if MISS_OF_A_FORECAST * work > *limit => format!(
                "probably the whole error against {}, but the reference is given up if it would take over {}. To be sure of it, put \
                 `against: Continuum` in `estimate`",
                reference.against(),
                time_of(*limit)
            ),
            Some(_) => format!("the whole error against {}", reference.against()),
        },
        Err(Omission { cause: Cause::NothingTruer, .. }) => without_space.into(),
        Err(Omission { reason, .. }) => format!("{without_space}, as {reason}"),
    };
    format!("{}; {covered}", goal.description)
}
