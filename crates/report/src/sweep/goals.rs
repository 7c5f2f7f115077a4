//! The saved goals of a sweep's runs. They go by their numbers in `output.goals`.

use super::Comparison;
use crate::plot::{Axis, Chart, Style};
use crate::record::Report;
use crate::text::row;
use crate::{data, digits};

/// The figure shows no more of them than this.
const MOST_CHARTS: usize = 6;
/// What the columns of each are called, after its number.
const COLUMNS: [&str; 5] = ["", "_value", "_error", "_uncertainty", "_reliable"];

impl Comparison<'_> {
    fn count_of_goals(&self) -> usize {
        self.runs.iter().map(|(_, report)| report.goals.len()).max().unwrap_or(0)
    }

    /// The goal with this `number` in words, if all runs that have it agree.
    fn name_of_a_goal(&self, number: usize) -> String {
        let mut names = self.runs.iter().filter_map(|(_, report)| Some(&report.goals.get(number)?.goal));
        let shared = names.next().filter(|&first| names.all(|name| name == first));
        shared.cloned().unwrap_or_else(|| format!("goal {number}"))
    }

    pub(super) fn header_of_the_goals(&self) -> Vec<String> {
        (0..self.count_of_goals())
            .flat_map(|number| COLUMNS.map(|column| format!("goal_{number}{column}")))
            .collect()
    }

    /// What one run's `report` has under that header.
    pub(super) fn cells_of_the_goals(&self, report: &Report) -> Vec<String> {
        let mut cells = Vec::new();
        for goal in &report.goals {
            cells.push(goal.goal.clone());
            cells.extend(
                [goal.value, goal.error, goal.uncertainty]
                    .map(|cell| cell.map(data::number).unwrap_or_default()),
            );
            cells.push(goal.reliable.to_string());
        }
        cells.resize(COLUMNS.len() * self.count_of_goals(), String::new());
        cells
    }

    /// A small table for each goal.
    pub(super) fn tables_of_the_goals(&self) -> Vec<Vec<Vec<String>>> {
        let mut tables = Vec::new();
        for number in 0..self.count_of_goals() {
            let mut rows = vec![row([self.path, &self.name_of_a_goal(number)])];
            for (setting, report) in self.runs {
                if let Some(goal) = report.goals.get(number).filter(|_| report.failure.is_none()) {
                    rows.push(row([setting, &digits::of_a_goal(goal)]));
                }
            }
            tables.push(rows);
        }
        tables
    }

    /// A chart of each goal against an axis `x`, on which the runs have these `places`.
    pub(super) fn charts_of_the_goals(&self, x: &Axis, places: &[f64]) -> Vec<Chart> {
        let mut finished: Vec<_> =
            places.iter().zip(self.runs).filter(|(_, (_, report))| report.failure.is_none()).collect();
        finished.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let mut charts = Vec::new();
        for number in 0..self.count_of_goals().min(MOST_CHARTS) {
            let mut computed = Vec::new();
            let mut corrected = Vec::new();
            let mut uncertainties = Vec::new();
            for &(&place, (_, report)) in &finished {
                let Some(goal) = report.goals.get(number) else { continue };
                computed.extend(goal.value.map(|value| [place, value]));
                if let (Some(value), Some(error), Some(uncertainty), true) =
                    (goal.value, goal.error, goal.uncertainty, goal.reliable)
                {
                    corrected.push([place, value + error]);
                    uncertainties.push(uncertainty);
                }
            }
            let mut chart = Chart::new(
                format!("Saved goal {number}"),
                x.clone(),
                Axis::linear(self.name_of_a_goal(number)),
            )
            .with("computed", Style::Dotted, computed);
            if !corrected.is_empty() {
                chart = chart
                    .with("corrected ± its uncertainty", Style::Dotted, corrected)
                    .with_error_bars(uncertainties);
            }
            charts.push(chart);
        }
        charts
    }
}
