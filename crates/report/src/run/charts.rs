//! A run's error over time and over its points.

use stokeslet_estimators::Terms;

use stokeslet_case::AVERAGE_OF;

use super::Results;
use crate::plot::{Axis, Chart, Figure, Panel, Style};
use crate::record::Estimate;

/// More charts of goals than this would bury the rest of a page.
const MOST_GOALS: usize = 12;
/// A long curve is cut into this many stretches, about one for each pixel.
const STRETCHES: usize = 500;

/// Picks one term.
pub(super) type Term = fn(&Terms) -> f64;

/// The lowest and the highest point of each stretch, which draws the same picture as all would.
fn thinned(points: impl IntoIterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    let points: Vec<_> = points.into_iter().collect();
    let by_height = |a: &[f64; 2], b: &[f64; 2]| a[1].total_cmp(&b[1]);
    let mut kept = Vec::new();
    for stretch in points.chunks(points.len() / STRETCHES + 1) {
        let mut extremes = Vec::new();
        extremes.extend(stretch.iter().copied().min_by(by_height));
        extremes.extend(stretch.iter().copied().max_by(by_height));
        extremes.sort_by(|a, b| a[0].total_cmp(&b[0]));
        extremes.dedup();
        kept.append(&mut extremes);
    }
    kept
}

pub(super) fn over_time(title: impl Into<String>, y: Axis, points: Vec<[f64; 2]>) -> Chart {
    Chart::new(title, Axis::linear("time"), y).with("", Style::Line, points)
}

/// Adds to a `chart` the corrected result at the `end`, with its `uncertainty`.
fn with_the_result(chart: Chart, end: [f64; 2], uncertainty: f64) -> Chart {
    chart.with("the corrected result", Style::Dotted, [end]).with_error_bars([uncertainty])
}

impl Results<'_> {
    pub(super) fn adjoint_norms(&self) -> impl Iterator<Item = [f64; 2]> {
        self.history.iter().filter_map(|step| Some([step.t, step.adjoint_norm?]))
    }

    /// The page's figure of the first saved goals, unless the run has one instant.
    pub(super) fn goals_over_time(&self) -> Option<Figure> {
        let mut charts = Vec::new();
        for goal in self.report.goals.iter().take(MOST_GOALS) {
            let chart = Chart::new(&goal.goal, Axis::linear("time"), Axis::linear("value"));
            let mut chart = self.with_values(chart, &goal.values, &goal.errors, goal.uncertainty.is_some());
            if let (Some(corrected), Some(uncertainty)) = (goal.corrected(), goal.uncertainty) {
                chart = with_the_result(chart, [self.report.end, corrected], uncertainty);
            }
            charts.push(chart);
        }
        (!self.report.is_instant())
            .then(|| Figure::new("`goals.csv` holds each goal at each frame.", 2).with(charts))
    }

    /// The page's figure on when and where the error arose.
    pub(super) fn origins(&self) -> Option<Figure> {
        let estimate = self.report.estimate.as_ref().filter(|_| !self.report.is_instant())?;
        let growth = self.frames.iter().filter_map(|frame| {
            let squares: f64 = frame.error.as_ref()?.iter().map(|e| e * e).sum();
            Some([frame.t, squares.sqrt()])
        });
        let mut panels: Vec<Panel> = self.goal_over_time(estimate).into_iter().map(Panel::from).collect();
        let title =
            if estimate.space.is_some() { "The error of all points" } else { "The time error of all points" };
        panels.push(over_time(title, Axis::linear("norm of the error"), thinned(growth)).into());
        if !self.contributions.is_empty() {
            let mut terms: Vec<(&str, Term)> = vec![("time", |terms| terms.time)];
            // The distance to a reference that is solved by itself belongs to no step or point.
            if self.contributions.iter().any(|terms| terms.space != 0.0) {
                terms.push(("space", |terms| terms.space));
            }
            panels.push(self.by_step(&terms).into());
            let label = if terms.len() > 1 { "part of the error" } else { "part of the time error" };
            let sizes = self.contributions.iter().map(|terms| (terms.time + terms.space).abs()).collect();
            panels.push(
                self.panel(self.frames.last()?, "What each point adds".into(), Some((label, sizes))).into(),
            );
            let norms = thinned(self.adjoint_norms());
            panels.push(
                over_time("How much the goal feels an error", Axis::linear("norm of the adjoint"), norms)
                    .into(),
            );
        }
        if self.report.tolerance.is_some() {
            let sizes = thinned(self.history.iter().map(|step| [step.t, step.h]));
            panels.push(over_time("The chosen steps", Axis::log("step"), sizes).into());
        }
        Some(
            Figure::new(
                "`history.csv` and `point-errors.csv` hold each step's and each point's part of the error.",
                2,
            )
            .with(panels),
        )
    }

    /// The goal at each frame, or what it averages, and the corrected result at the end.
    fn goal_over_time(&self, estimate: &Estimate) -> Option<Chart> {
        let value = estimate.value?;
        let end = self.report.end;
        let averaged = estimate.goal.strip_prefix(AVERAGE_OF);
        let y = Axis::linear(averaged.unwrap_or(&estimate.goal));
        let chart = Chart::new("The goal over time", Axis::linear("time"), y);
        let mut chart = self.with_values(chart, &estimate.values, &estimate.errors, estimate.space.is_some());
        if averaged.is_some() {
            chart = chart.with("its average", Style::Dashed, [[0.0, value], [end, value]]);
        }
        if let Some(uncertainty) = estimate.uncertainty.filter(|_| estimate.reliable) {
            chart = with_the_result(chart, [end, value + estimate.error], uncertainty);
        }
        Some(chart)
    }

    /// Adds to a `chart` a goal's `values` at the frames, with the band of any `errors`. Those `are_whole`, or of the steps alone.
    fn with_values(&self, chart: Chart, values: &[Option<f64>], errors: &[f64], are_whole: bool) -> Chart {
        let points = self.frames.iter().zip(values).filter_map(|(frame, &value)| Some([frame.t, value?]));
        if errors.is_empty() || errors.len() > STRETCHES {
            return chart.with("computed", Style::Line, thinned(points));
        }
        let label =
            if are_whole { "its error, checked at the end" } else { "its time error; the rest is unknown" };
        chart.with("computed", Style::Line, points).with_band(label, errors.to_vec())
    }

    fn by_step(&self, terms: &[(&str, Term)]) -> Chart {
        let y = Axis::log(if terms.len() > 1 { "part of the error" } else { "part of the time error" });
        let mut chart = Chart::new("What each step adds", Axis::linear("time"), y);
        for (name, term) in terms {
            let sizes = self.history.iter().filter_map(|step| Some([step.t, term(&step.terms?).abs()]));
            chart = chart.with(*name, Style::Line, thinned(sizes));
        }
        chart
    }
}
