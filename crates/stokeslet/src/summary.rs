//! The short table that ends a run.

use std::fmt;

use crate::Outcome;
use crate::report::{Estimate, Report};

/// `1 step`, `2 steps`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = if noun.ends_with('s') { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { ending })
}

/// Rows with their columns aligned. Control characters in users' names do not reach the terminal.
pub(crate) fn write_table(out: &mut fmt::Formatter, rows: &[Vec<String>]) -> fmt::Result {
    let width = |column: usize| {
        rows.iter()
            .filter(|row| column + 1 < row.len())
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    for row in rows {
        let cells: Vec<_> =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}", width(column))).collect();
        writeln!(out, "{}", cells.join("  ").trim_end().replace(char::is_control, "\u{fffd}"))?;
    }
    Ok(())
}

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).to_vec()
}

/// Components that are rounding beside the largest are shown as zero.
fn vector(values: &[f64]) -> String {
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let shown = |value: &f64| if value.abs() <= 1e-9 * largest { "0".into() } else { format!("{value:.4e}") };
    format!("({})", values.iter().map(shown).collect::<Vec<_>>().join(", "))
}

impl Estimate {
    fn headline(&self, points: usize) -> String {
        match self.value {
            Some(value) => format!(
                "{:+.2e} (exact minus computed), which corrects it to {:.10}",
                self.error,
                Digits(value + self.error)
            ),
            None if self.goal.contains("worst") => {
                format!("{:.2e} along that direction; the error's norm is larger", self.error)
            }
            None if self.goal.contains("random") => {
                format!("{:.2e} over all points, by chance within a factor of a few", self.error)
            }
            None => format!(
                "{:.2e} over all points, or {:.2e} for a typical point",
                self.error,
                self.error / (points as f64).sqrt()
            ),
        }
    }

    /// Where the error comes from: a name, a size and a meaning.
    pub(crate) fn budget(&self) -> Vec<Vec<String>> {
        let parts = [
            ("space", self.space, "from epsilon and the spacing of the points"),
            ("time", Some(self.time.total), "from the time steps"),
            ("  residual", self.time.residual, "  the polynomial between the steps"),
            ("  explicit", self.time.explicit, "  extrapolating to the stages"),
            ("  quadrature", self.time.quadrature, "  the method's rule of integration"),
            ("regularization", self.regularization, "the paper's term; no part of the error"),
        ];
        parts
            .into_iter()
            .filter_map(|(name, size, meaning)| Some(row([name, &format!("{:+.2e}", size?), meaning])))
            .collect()
    }

    fn trust(&self) -> String {
        match (self.doubts.first(), self.check) {
            (Some(doubt), _) => format!("UNRELIABLE: {doubt}"),
            (None, Some(check)) => format!("reliable: a finer solve finds {check:.2e}"),
            (None, None) => {
                "reliable: the steps are stable, and the error is small enough to linearize".into()
            }
        }
    }

    fn scope(&self) -> &'static str {
        match self.space {
            None => "the error shown covers time stepping only, not epsilon or the spacing of the points",
            Some(space) if space.abs() > 10.0 * self.time.total.abs() => {
                "smaller steps will not help; try more points, or another epsilon (see `sweep`)"
            }
            Some(_) => "the error is the distance to the continuum solution",
        }
    }
}

/// A number with as many significant digits as the precision says.
pub(crate) struct Digits(pub(crate) f64);

impl fmt::Display for Digits {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let rounded = format!("{:.*e}", out.precision().unwrap_or(6).saturating_sub(1), self.0)
            .parse()
            .unwrap_or(self.0);
        write!(out, "{}", format!("{rounded:?}").trim_end_matches(".0"))
    }
}

impl Report {
    pub(crate) fn title(&self) -> String {
        let (points, steps) = (counted(self.points, "point"), counted(self.steps, "step"));
        format!(
            "{}: {points} in {}D, {steps} of {} to t = {}",
            self.name,
            self.dimension,
            self.method,
            Digits(self.end)
        )
    }

    /// The finding in one sentence, and whether it can be trusted.
    pub(crate) fn verdict(&self) -> (bool, String) {
        match (&self.failure, &self.estimate) {
            (Some(failure), _) => (false, format!("Failed: {failure}.")),
            (None, None) => (false, "There is no error estimate for this run.".into()),
            (None, Some(estimate)) => (
                estimate.reliable,
                format!(
                    "Error in {}: {}. The estimate is {}.",
                    estimate.goal,
                    estimate.headline(self.points),
                    estimate.trust()
                ),
            ),
        }
    }

    /// The summary's rows after the budget.
    pub(crate) fn remarks(&self) -> Vec<Vec<String>> {
        let mut rows: Vec<_> = self.estimate.iter().map(|estimate| row(["Note", estimate.scope()])).collect();
        if let Some(tolerance) = &self.tolerance {
            let met = if tolerance.met { "met" } else { "NOT met" };
            rows.push(row([
                "Tolerance",
                &format!("{:e} {met} after {}", tolerance.requested, counted(tolerance.passes.len(), "pass")),
            ]));
        }
        if let (Some(accuracy), Some(measured)) = (self.summation.accuracy, self.summation.measured_error) {
            rows.push(row([
                "Sum",
                &format!("fast, asked for {accuracy:.0e} and measured at {measured:.1e}"),
            ]));
        } else if self.points >= 1000 {
            rows.push(row(["Sum", "direct, over all pairs"]));
        }
        rows
    }

    pub(crate) fn body_table(&self) -> Vec<Vec<String>> {
        let header = row(["body", "points", "centroid", "force on the fluid", "torque on the fluid"]);
        let rows = self.bodies.iter().map(|body| {
            row([
                &body.name,
                &body.points.to_string(),
                &vector(&body.centroid),
                &vector(&body.force),
                &vector(&body.torque),
            ])
        });
        [header].into_iter().chain(rows).collect()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let report = &self.report;
        write_table(out, &[vec![report.title()], Vec::new()])?;
        let mut rows = Vec::new();
        if let Some(estimate) = &report.estimate {
            let result = estimate
                .value
                .map_or(estimate.goal.clone(), |value| format!("{} = {:.10}", estimate.goal, Digits(value)));
            rows.extend([row(["Result", &result]), row(["Error", &estimate.headline(report.points)])]);
            rows.extend(
                estimate
                    .budget()
                    .into_iter()
                    .map(|part| row([&format!("  {}", part[0]), &format!("{:9}  {}", part[1], part[2])])),
            );
            rows.push(row(["Estimate", &estimate.trust()]));
        } else {
            rows.extend([row(["Result", "final positions"]), row(["Error", "not estimated"])]);
        }
        rows.extend(report.remarks());
        // A body whose forces balance has nothing to report.
        let forces = self
            .frames
            .iter()
            .map(|frame| frame.forces.iter().map(|f| f.abs()).sum::<f64>())
            .fold(0.0, f64::max);
        let reach = self.positions().iter().fold(0.0, |reach, x| x.abs().max(reach));
        let matters = |values: &[f64], scale: f64| {
            values.iter().any(|value| value.abs() > 1e-8 * scale && scale > 1e-12)
        };
        for body in report.bodies.iter().take(8) {
            let loads =
                [("force", &body.force, forces), ("torque", &body.torque, forces * reach)].into_iter();
            let loads: Vec<_> = loads
                .filter(|(_, values, scale)| matters(values, *scale))
                .map(|(name, values, _)| format!("the {name} {}", vector(values)))
                .collect();
            rows.extend((!loads.is_empty()).then(|| {
                row(["Body", &format!("`{}` exerts {} on the fluid", body.name, loads.join(" and "))])
            }));
        }
        rows.extend(self.folder.iter().map(|folder| row(["Files", &folder.display().to_string()])));
        write_table(out, &rows)
    }
}
