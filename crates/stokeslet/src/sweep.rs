//! One case at several values of one setting.

use std::fmt;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use stokeslet_report::data;

use crate::plot::{Axis, Chart, Figure, Style};
use crate::report::{Estimate, Report};
use crate::summary::{Digits, write_table};
use crate::{Error, InputError, Options, Problem, Setting, output};

/// The runs of a sweep. Printing it gives a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The path that was varied.
    pub path: String,
    /// Each value with its run's report.
    pub runs: Vec<(String, Report)>,
    /// The run with the smallest reliable error. Errors of final positions count for a typical point.
    pub best: Option<usize>,
    /// Where the files were written.
    pub folder: PathBuf,
}

/// The parts of `list` between commas outside brackets and quotes.
fn values(list: &str) -> Vec<&str> {
    let (mut depth, mut quoted) = (0, false);
    let separates = |c: char| {
        quoted ^= c == '"';
        depth += i32::from(!quoted && "([{".contains(c)) - i32::from(!quoted && ")]}".contains(c));
        c == ',' && depth == 0 && !quoted
    };
    list.split(separates).map(str::trim).collect()
}

/// An error in a form that does not grow with the number of points.
fn comparable(report: &Report, estimate: &Estimate, error: f64) -> f64 {
    error.abs() / if estimate.value.is_none() { (report.points as f64).sqrt() } else { 1.0 }
}

impl Sweep {
    /// Runs a scenario or case file side by side for each value, and writes a table and a plot to
    /// `folder`. Exactly one of `settings` must list several values, with commas between.
    pub fn run(
        target: impl AsRef<Path>,
        settings: &[Setting],
        folder: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self, Error> {
        let lists: Vec<_> = (0..settings.len()).filter(|&at| values(&settings[at].value).len() > 1).collect();
        let [varied] = lists[..] else {
            let cause = format!("a sweep varies one setting, and {} list several values", lists.len());
            return Err(InputError::new(cause)
                .remedy("for example: --set fluid.epsilon=0.025,0.05,0.1")
                .into());
        };
        let (path, values) = (settings[varied].path.clone(), values(&settings[varied].value));
        let mut options = options.clone();
        options.memory =
            options.memory.map(|memory| memory / rayon::current_num_threads().min(values.len()) as u64);
        let load = |value: &&str| {
            let mut settings = settings.to_vec();
            settings[varied].value = value.to_string();
            let problem = Problem::load(&target, &settings)?;
            problem.setup(&options)?.check_start().map_err(|error| problem.locate(error)).map(|()| problem)
        };
        let problems = values.iter().map(load).collect::<Result<Vec<_>, _>>()?;
        let out = output::open(folder.as_ref(), "sweep", &["sweep.csv", "sweep.svg", "sweep.png"])?;
        let run = |(problem, value): (&Problem, &&str)| match problem.run_with(&options) {
            Ok(outcome) => Ok((value.to_string(), outcome.report)),
            Err(Error::Failed { so_far, .. }) => Ok((value.to_string(), so_far.report)),
            Err(error) => Err(error),
        };
        let runs =
            problems.par_iter().zip(&values).with_max_len(1).map(run).collect::<Result<Vec<_>, _>>()?;
        let size = |(index, (_, report)): (usize, &(String, Report))| {
            report
                .estimate
                .as_ref()
                .filter(|estimate| estimate.reliable)
                .map(|estimate| (index, comparable(report, estimate, estimate.error)))
        };
        let best = runs
            .iter()
            .enumerate()
            .filter_map(size)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index);
        let (sweep, mut batch) = (Self { path, runs, best, folder: folder.as_ref().to_owned() }, out.batch());
        if options.plots {
            batch.picture("sweep", &sweep.figure())?;
        }
        let rows = sweep
            .rows(data::number, data::number)
            .into_iter()
            .map(|row| row.iter().map(|cell| data::text(cell)).collect());
        batch.write("sweep.csv", |out| data::write_csv(out, &sweep.header(), rows))?;
        batch.commit()?;
        Ok(sweep)
    }

    fn header(&self) -> [&str; 10] {
        [
            &self.path,
            "points",
            "steps",
            "value",
            "error",
            "per_point",
            "time",
            "space",
            "regularization",
            "verdict",
        ]
    }

    fn rows(&self, value: fn(f64) -> String, error: fn(f64) -> String) -> Vec<Vec<String>> {
        let row = |(index, (setting, report)): (usize, &(String, Report))| {
            let (estimate, per_point) = (report.estimate.as_ref(), |e: &Estimate| {
                e.value.is_none().then(|| comparable(report, e, e.error))
            });
            let errors = estimate
                .map(|e| [Some(e.error), per_point(e), Some(e.time.total), e.space, e.regularization])
                .unwrap_or_default();
            let verdict = match estimate {
                _ if report.failure.is_some() => "failed",
                None => "no estimate",
                Some(estimate) if !estimate.reliable => "unreliable",
                Some(_) if self.best == Some(index) => "best",
                Some(_) => "reliable",
            };
            let first = [
                setting.clone(),
                report.points.to_string(),
                report.steps.to_string(),
                estimate.and_then(|e| e.value).map(value).unwrap_or_default(),
            ];
            first
                .into_iter()
                .chain(errors.map(|size| size.map(error).unwrap_or_default()))
                .chain([verdict.into()])
                .collect()
        };
        self.runs.iter().enumerate().map(row).collect()
    }

    fn figure(&self) -> Figure {
        let numbers: Option<Vec<f64>> = self
            .runs
            .iter()
            .map(|(value, _)| {
                value.trim_matches(|c: char| c.is_alphabetic() || "()".contains(c)).parse().ok()
            })
            .collect();
        let axis = || match &numbers {
            Some(numbers) if numbers.iter().all(|&number| number > 0.0) => Axis::log(&self.path),
            Some(_) => Axis::linear(&self.path),
            None => Axis::linear(
                self.runs
                    .iter()
                    .zip(1..)
                    .map(|((value, _), place)| format!("{place}: {value}"))
                    .collect::<Vec<_>>()
                    .join(", "),
            ),
        };
        let series = |of: &dyn Fn(usize, &Report, &Estimate) -> Option<f64>| {
            let point = |(index, (_, report)): (usize, &(String, Report))| {
                Some([
                    numbers.as_ref().map_or(index as f64 + 1.0, |numbers| numbers[index]),
                    of(index, report, report.estimate.as_ref()?)?,
                ])
            };
            let mut points: Vec<_> = self.runs.iter().enumerate().filter_map(point).collect();
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            points
        };
        let sizes = |of: &dyn Fn(usize, &Estimate) -> Option<f64>| {
            series(&|index, report, e| Some(comparable(report, e, of(index, e)?)))
        };
        let values = series(&|_, _, e| e.value);
        let has_space = !sizes(&|_, e| e.space).is_empty();
        let curves = [
            ("time", Style::Dotted, sizes(&|_, e| e.space.and(Some(e.time.total)))),
            ("space", Style::Dotted, sizes(&|_, e| e.space)),
            // Dashed beside its parts, since it often lies on one of them.
            ("error", if has_space { Style::Dashed } else { Style::Dotted }, sizes(&|_, e| Some(e.error))),
            ("best", Style::Rings, sizes(&|index, e| (self.best == Some(index)).then_some(e.error))),
        ];
        let budget = Chart::new(
            "The error budget",
            axis(),
            Axis::log(if values.is_empty() { "error of a typical point" } else { "size of the error" }),
        );
        let budget = curves
            .into_iter()
            .filter(|curve| !curve.2.is_empty())
            .fold(budget, |chart, (label, style, points)| chart.with(label, style, points));
        let corrected = series(&|_, _, e| Some(e.value? + e.error));
        let goal = (!values.is_empty()).then(|| {
            Chart::new("The goal", axis(), Axis::linear("value"))
                .with("computed", Style::Dotted, values)
                .with("plus its error", Style::Dotted, corrected)
        });
        Figure::new("", 2).with([budget]).with(goal)
    }
}

impl fmt::Display for Sweep {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut rows = self.rows(|value| format!("{:.10}", Digits(value)), |error| format!("{error:+.2e}"));
        let filled: Vec<_> = (0..self.header().len())
            .filter(|&column| rows.iter().any(|row| !row[column].is_empty()))
            .collect();
        rows.insert(0, self.header().map(String::from).to_vec());
        write_table(
            out,
            &rows
                .iter()
                .map(|row| filled.iter().map(|&column| row[column].clone()).collect())
                .collect::<Vec<_>>(),
        )?;
        if self
            .runs
            .iter()
            .any(|(_, report)| report.estimate.as_ref().is_some_and(|estimate| estimate.space.is_none()))
        {
            writeln!(
                out,
                "\nThe error shown covers time stepping only, so it cannot choose epsilon or the number of points."
            )?;
        }
        writeln!(out, "\nFiles  {}", self.folder.display())
    }
}
