//! A case measured without running it.

use std::fmt;

use stokeslet_estimators::Steps;
use stokeslet_forces::typical_spacing;
use stokeslet_integrators::Spectrum;

use crate::diagnosis::steps_that_would_do;
use crate::setup::Setup;
use crate::summary::{Digits, counted, write_table};
use crate::{InputError, Problem};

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
    rows: Vec<Vec<String>>,
}

impl Check {
    pub(crate) fn new(problem: &Problem, setup: &Setup) -> Result<Self, InputError> {
        setup.check_start().map_err(|error| problem.locate(error))?;
        let (model, d, mut warnings) = (&*setup.model, setup.dimension(), setup.warnings.clone());
        let spectrum = Spectrum::estimate(model, 0.0, model.start(), f64::INFINITY)
            .map_err(|fault| problem.locate(InputError::new(fault.0).under("bodies")))?;
        let stable_step = Some(spectrum.stable_step(&setup.method)).filter(|step| step.is_finite());
        let (spacing, epsilon) =
            (typical_spacing(model.layout().coordinates(model.start()), d), model.kernel().epsilon());
        let steps = match setup.steps {
            Steps::Fixed(steps) => {
                let h = setup.end / steps as f64;
                if let Some(limit) = stable_step.filter(|&limit| h > limit) {
                    warnings.push(format!(
                        "the step {h:.3e} is unstable: use at least {} steps",
                        steps_that_would_do(setup.end, limit)
                    ));
                }
                format!("{steps} of size {}", Digits(h))
            }
            _ => "chosen to meet the tolerance".into(),
        };
        let links = counted(model.loads().links().len(), "link");
        let megabytes = |bytes: f64| (bytes / 1e6).ceil();
        let rows = [
            ("Case", format!("{} is valid", problem.name())),
            (
                "Size",
                format!(
                    "{} in {d}D, {links}, {} unknowns",
                    counted(setup.points(), "point"),
                    model.start().len()
                ),
            ),
            (
                "Spacing",
                spacing.map_or("a single point".into(), |h| {
                    format!("{:.3}; epsilon is {:.3} times that", Digits(h), Digits(epsilon / h))
                }),
            ),
            ("Steps", steps),
            (
                "Stable step",
                stable_step.map_or("no limit at the start".into(), |limit| {
                    format!(
                        "{:.3} at the start; {} or more steps will do",
                        Digits(limit),
                        steps_that_would_do(setup.end, limit)
                    )
                }),
            ),
            (
                "Sum",
                if model.kernel().accuracy().unwrap_or(0.0) > 0.0 {
                    format!("fast, to {:.0e}", model.kernel().accuracy().unwrap_or(0.0))
                } else {
                    "direct".into()
                },
            ),
            (
                "Estimate",
                match &setup.estimating {
                    None => "off".into(),
                    Some(estimating) => format!(
                        "{}; {}",
                        estimating.description,
                        if estimating.continuum.is_some() { "time and space" } else { "time stepping only" }
                    ),
                },
            ),
            (
                "Memory",
                format!(
                    "about {} MB; at least {} MB with --memory",
                    megabytes(setup.memory.expected),
                    megabytes(setup.memory.least)
                ),
            ),
        ];
        let rows = rows.into_iter().map(|(name, text)| vec![name.into(), text]).collect();
        Ok(Self {
            points: setup.points(),
            spacing,
            stable_step,
            memory: setup.memory.expected as u64,
            warnings,
            rows,
        })
    }
}

impl fmt::Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write_table(out, &self.rows)
    }
}
