//! A case measured without running it.

use std::fmt;

use stokeslet_case::{Code, Memory, Setup, Warning};
use stokeslet_diagnosis::{at_the_start, overview, steps_that_would_do, too_stiff};
use stokeslet_estimators::Steps;
use stokeslet_geometry::typical_spacing;
use stokeslet_report::text::{row, table};

use crate::InputError;

/// Only a growing mode limits the implicit method. Above this many points, looking for one would take minutes.
const MOST_POINTS_OF_A_SPECTRUM: usize = 20_000;

/// The size, resolution and stability of a valid case, at its start. Printing it gives a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The number of points.
    pub points: usize,
    /// The median distance to a point's nearest neighbour; absent for a single point.
    pub spacing: Option<f64>,
    /// The method's largest stable step; absent if no mode limits it, or if a very large case is implicit.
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
        let is_spared =
            setup.task.ivp.stepper.family().is_radau() && setup.points() > MOST_POINTS_OF_A_SPECTRUM;
        let stable_step = if is_spared { None } else { setup.stable_step()? };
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
        Ok(Self {
            points: setup.points(),
            spacing,
            stable_step,
            memory: setup.memory.expected as u64,
            warnings,
            warning_codes,
            rows: overview(name, setup, spacing, stable_step),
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
