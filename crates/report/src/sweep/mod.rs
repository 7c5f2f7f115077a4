//! The table and the figure of a sweep.

mod best;
mod goals;
mod page;

use std::path::Path;

use crate::mat::{self, Array};
use crate::plot::{Axis, Chart, Figure, Style};
use crate::record::{Estimate, Report};
use crate::text::table;
use crate::{Extras, Folder, OutputError, data, digits};
pub use best::best;

/// The file that holds a sweep's values and reports for MATLAB.
pub const MAT_FILE: &str = "sweep.mat";

/// The files that a sweep writes.
pub const FILE_NAMES: &[&str] = &["sweep.csv", "sweep.svg", "sweep.png", "sweep.html"];

/// Programs may read the released columns by their places, so newer ones come after the verdict.
const COLUMNS_BEFORE_THE_VERDICT: usize = 9;
/// People get the corrected value first, and the verdict last.
const ORDER_ON_THE_TERMINAL: [usize; 12] = [0, 1, 2, 10, 3, 4, 11, 5, 6, 7, 8, 9];

/// An error in a form that does not grow with the number of points.
fn comparable(report: &Report, estimate: &Estimate, error: f64) -> f64 {
    match estimate.value {
        Some(_) => error.abs(),
        None => error.abs() / (report.points as f64).sqrt(),
    }
}

/// Runs of one case at several values of one setting.
pub struct Comparison<'a> {
    /// The path that was varied.
    pub path: &'a str,
    /// Each value with its run's report.
    pub runs: &'a [(String, Report)],
    /// The run to mark as the best.
    pub best: Option<usize>,
}

impl Comparison<'_> {
    /// Replaces the last sweep's files in `folder`.
    pub fn write(&self, folder: &Folder, extras: Extras) -> Result<(), OutputError> {
        let mut batch = folder.batch();
        if extras.mat {
            let (values, reports): (Vec<_>, Vec<_>) = self.runs.iter().cloned().unzip();
            mat::write(&mut batch, MAT_FILE, |file| {
                file.add("path", Array::of(&self.path))?;
                file.add("values", Array::of(&values))?;
                file.add("reports", Array::of(&reports))
            })?;
        }
        if extras.plots {
            let figure = self.figure();
            batch.picture("sweep", &figure)?;
            batch.text("sweep.html", &self.page(&figure))?;
        }
        let corrected = |estimate: &Estimate| {
            estimate.space.and(estimate.value).map(|value| data::number(value + estimate.error))
        };
        let mut rows = self.rows([|estimate| estimate.value.map(data::number), corrected], data::number);
        for (row, (_, report)) in rows.iter_mut().zip(self.runs) {
            row.extend(self.cells_of_the_goals(report));
        }
        let of_the_goals = self.header_of_the_goals();
        let header: Vec<_> =
            self.header().into_iter().chain(of_the_goals.iter().map(String::as_str)).collect();
        let rows = rows.iter().map(|row| row.iter().map(|cell| data::text(cell)).collect());
        batch.write("sweep.csv", |out| data::write_csv(out, &header, rows))?;
        batch.commit()
    }

    /// The page, for a notebook.
    pub fn whole_page(&self) -> String {
        self.page(&self.figure())
    }

    /// The table, without its empty columns.
    fn table_for_people(&self) -> Vec<Vec<String>> {
        let mut rows = self.rows([digits::computed, digits::corrected], |error| format!("{error:+.2e}"));
        // A corrected value is shown with its uncertainty.
        let is_repeated = |column: usize| {
            self.header()[column] == "uncertainty" && rows.iter().all(|row| !row[column - 1].is_empty())
        };
        let is_filled =
            |&column: &usize| rows.iter().any(|row| !row[column].is_empty()) && !is_repeated(column);
        let filled: Vec<_> = ORDER_ON_THE_TERMINAL.into_iter().filter(is_filled).collect();
        rows.insert(0, self.header().map(String::from).to_vec());
        for row in &mut rows {
            *row = filled.iter().map(|&column| row[column].clone()).collect();
        }
        rows
    }

    /// Whether any run has its whole error.
    fn has_a_whole_error(&self) -> bool {
        self.runs
            .iter()
            .any(|(_, report)| report.estimate.as_ref().is_some_and(|estimate| estimate.space.is_some()))
    }

    /// What the errors leave out, if anything.
    fn caveat(&self) -> Option<&'static str> {
        let mut estimates = self.runs.iter().filter_map(|(_, report)| report.estimate.as_ref());
        if estimates.all(|estimate| estimate.space.is_some()) {
            None
        } else if self.runs.iter().any(|(_, report)| report.is_instant()) {
            Some("Where no error is shown it is unknown.")
        } else if self.has_a_whole_error() {
            Some("Where no `space` is shown, the error covers time stepping only, and the rest is unknown.")
        } else {
            Some(
                "The time error only; the rest is unknown. No run can be called best for time stepping only.",
            )
        }
    }

    /// The text for the terminal.
    pub fn summary(&self, folder: &Path) -> String {
        let mut text = self.caveat().map_or(String::new(), |caveat| format!("{caveat}\n\n"));
        text += &table(&self.table_for_people());
        for rows in self.tables_of_the_goals() {
            text += &format!("\n{}", table(&rows));
        }
        if folder.as_os_str().is_empty() { text } else { text + &format!("\nFiles  {}\n", folder.display()) }
    }

    fn header(&self) -> [&str; 12] {
        [
            self.path,
            "points",
            "steps",
            "value",
            "error",
            "per_point",
            "time",
            "space",
            "regularization",
            "verdict",
            "corrected",
            "uncertainty",
        ]
    }

    fn rows(
        &self,
        [show_value, show_corrected]: [fn(&Estimate) -> Option<String>; 2],
        show_error: fn(f64) -> String,
    ) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        for (index, (setting, report)) in self.runs.iter().enumerate() {
            let mut row = vec![setting.clone(), report.points.to_string(), report.steps.to_string()];
            if let Some(estimate) = &report.estimate {
                let per_point =
                    estimate.value.is_none().then(|| comparable(report, estimate, estimate.error));
                row.push(show_value(estimate).unwrap_or_default());
                for error in [
                    Some(estimate.error),
                    per_point,
                    Some(estimate.time.total).filter(|_| !report.is_instant()),
                    estimate.space,
                    estimate.regularization,
                ] {
                    let is_known = estimate.space.is_some() || !report.is_instant();
                    row.push(error.filter(|_| is_known).map(show_error).unwrap_or_default());
                }
            }
            row.resize(COLUMNS_BEFORE_THE_VERDICT, String::new());
            row.push(self.verdict(index, report).into());
            let estimate = report.estimate.as_ref();
            row.push(estimate.and_then(show_corrected).unwrap_or_default());
            row.push(
                estimate
                    .and_then(|estimate| estimate.uncertainty)
                    .map(show_error)
                    .unwrap_or_default()
                    .replace('+', ""),
            );
            rows.push(row);
        }
        rows
    }

    fn verdict(&self, index: usize, report: &Report) -> &'static str {
        match &report.estimate {
            _ if report.failure.is_some() => "failed",
            None => "no estimate",
            Some(estimate) if report.is_instant() && estimate.space.is_none() => "no estimate",
            Some(estimate) if !estimate.reliable => "unreliable",
            Some(_) if self.best == Some(index) => "best",
            Some(_) => "reliable",
        }
    }

    /// The axis for the setting, and each run's place on it. Values that are no numbers are counted.
    fn abscissa(&self) -> (Axis, Vec<f64>) {
        // A value such as Fixed(40) counts as its number.
        let number =
            |value: &str| value.trim_matches(|c: char| c.is_alphabetic() || "()".contains(c)).parse().ok();
        let numbers: Option<Vec<f64>> = self.runs.iter().map(|(value, _)| number(value)).collect();
        match numbers {
            Some(numbers) if numbers.iter().all(|&number| number > 0.0) => (Axis::log(self.path), numbers),
            Some(numbers) => (Axis::linear(self.path), numbers),
            None => {
                let key: Vec<_> = self
                    .runs
                    .iter()
                    .zip(1..)
                    .map(|((value, _), place)| format!("{place}: {value}"))
                    .collect();
                (Axis::linear(key.join(", ")), (1..=self.runs.len()).map(|place| place as f64).collect())
            }
        }
    }

    /// `of` each run that has an estimate, against its place.
    fn series(&self, places: &[f64], of: impl Fn(usize, &Report, &Estimate) -> Option<f64>) -> Vec<[f64; 2]> {
        let mut points = Vec::new();
        for (index, (_, report)) in self.runs.iter().enumerate() {
            if let Some(estimate) = &report.estimate
                && let Some(y) = of(index, report, estimate)
            {
                points.push([places[index], y]);
            }
        }
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        points
    }

    fn figure(&self) -> Figure {
        let (x, places) = self.abscissa();
        let values = self.series(&places, |_, _, estimate| estimate.value);
        let error = if self.has_a_whole_error() { "error" } else { "time error" };
        let y = Axis::log(if values.is_empty() {
            format!("{error} of a typical point")
        } else {
            format!("size of the {error}")
        });
        let mut charts = vec![self.with_errors(Chart::new("The error budget", x.clone(), y), &places)];
        if !values.is_empty() {
            let goal = Chart::new("The goal", x.clone(), Axis::linear(self.goal())).with(
                "computed",
                Style::Dotted,
                values,
            );
            charts.insert(0, self.with_error_bars(goal, &places));
        }
        charts.extend(self.charts_of_the_goals(&x, &places));
        Figure::new("", 2).with(charts)
    }

    /// The goal in words, if all runs have the same.
    fn goal(&self) -> &str {
        let mut goals = self.runs.iter().filter_map(|(_, report)| Some(&report.estimate.as_ref()?.goal));
        goals.next().filter(|&first| goals.all(|goal| goal == first)).map_or("value", |goal| goal)
    }

    /// Adds what the reliable estimates say. A bar of the time error alone is a series of its own, so that it
    /// poses as no more.
    fn with_error_bars(&self, mut chart: Chart, places: &[f64]) -> Chart {
        let mut of_the_time = Vec::new();
        let mut whole = Vec::new();
        for ((_, report), &place) in self.runs.iter().zip(places) {
            let Some(estimate) = report.estimate.as_ref().filter(|estimate| estimate.reliable) else {
                continue;
            };
            let Some(value) = estimate.value else { continue };
            if estimate.space.is_none() && !report.is_instant() {
                of_the_time.push(([place, value], estimate.error.abs()));
            }
            if let Some(uncertainty) = estimate.uncertainty {
                whole.push(([place, value + estimate.error], uncertainty));
            }
        }
        for (label, style, mut bars) in [
            ("± its time error; the rest is unknown", Style::Rings, of_the_time),
            ("corrected ± its uncertainty", Style::Dotted, whole),
        ] {
            bars.sort_by(|([a, _], _), ([b, _], _)| a.total_cmp(b));
            let (points, reaches): (Vec<_>, Vec<_>) = bars.into_iter().unzip();
            if !points.is_empty() {
                chart = chart.with(label, style, points).with_error_bars(reaches);
            }
        }
        chart
    }

    fn with_errors(&self, mut chart: Chart, places: &[f64]) -> Chart {
        let sizes = |of: &dyn Fn(usize, &Estimate) -> Option<f64>| {
            self.series(places, |index, report, estimate| {
                Some(comparable(report, estimate, of(index, estimate)?))
            })
        };
        let space = sizes(&|_, estimate| estimate.space);
        // Beside whole errors, a time error alone is a part and no whole.
        let has_parts = self.has_a_whole_error();
        let time = sizes(&|_, estimate| Some(estimate.time.total).filter(|&time| has_parts && time != 0.0));
        let error = sizes(&|_, estimate| (estimate.space.is_some() || !has_parts).then_some(estimate.error));
        let best = sizes(&|index, estimate| (self.best == Some(index)).then_some(estimate.error));
        // Dashed beside its parts, since it often lies on one of them.
        let error_style = if space.is_empty() { Style::Dotted } else { Style::Dashed };
        let curves = [
            ("time", Style::Dotted, time),
            ("space", Style::Dotted, space),
            ("error", error_style, error),
            ("best", Style::Rings, best),
        ];
        for (label, style, points) in curves {
            if !points.is_empty() {
                chart = chart.with(label, style, points);
            }
        }
        chart
    }
}
