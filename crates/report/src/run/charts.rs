//! A run's error over time and over its points.

use stokeslet_estimators::Terms;

use super::Results;
use crate::plot::{Axis, Chart, Figure, Style};

/// A long curve is cut into this many stretches, about one for each pixel.
const STRETCHES: usize = 500;

/// Picks one term.
type Term = fn(&Terms) -> f64;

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

fn over_time(title: impl Into<String>, y: Axis, points: Vec<[f64; 2]>) -> Chart {
    Chart::new(title, Axis::linear("time"), y).with("", Style::Line, points)
}

impl Results<'_> {
    fn adjoint_norms(&self) -> impl Iterator<Item = [f64; 2]> {
        self.history.iter().filter_map(|step| Some([step.t, step.adjoint_norm?]))
    }

    /// The page's figure on when and where the error arose.
    pub(super) fn origins(&self) -> Option<Figure> {
        self.report.estimate.as_ref().filter(|_| !self.report.is_instant())?;
        let growth = self.frames.iter().filter_map(|frame| {
            let squares: f64 = frame.error.as_ref()?.iter().map(|e| e * e).sum();
            Some([frame.t, squares.sqrt()])
        });
        let mut panels =
            vec![over_time("The error of all points", Axis::linear("norm of the error"), thinned(growth))];
        if !self.contributions.is_empty() {
            let mut terms: Vec<(&str, Term)> = vec![("time", |terms| terms.time)];
            // The distance to a reference that is solved by itself belongs to no step or point.
            if self.contributions.iter().any(|terms| terms.space != 0.0) {
                terms.push(("space", |terms| terms.space));
            }
            panels.push(self.by_step(&terms));
            panels.push(self.by_point(&terms));
            let norms = thinned(self.adjoint_norms());
            panels.push(over_time(
                "How much the goal feels an error",
                Axis::linear("norm of the adjoint"),
                norms,
            ));
        }
        if self.report.tolerance.is_some() {
            let sizes = thinned(self.history.iter().map(|step| [step.t, step.h]));
            panels.push(over_time("The chosen steps", Axis::log("step"), sizes));
        }
        Some(Figure::new("history.csv and point-errors.csv hold these numbers.", 2).with(panels))
    }

    fn by_step(&self, terms: &[(&str, Term)]) -> Chart {
        let mut chart =
            Chart::new("What each step adds", Axis::linear("time"), Axis::log("size of the contribution"));
        for (name, term) in terms {
            let sizes = self.history.iter().filter_map(|step| Some([step.t, term(&step.terms?).abs()]));
            chart = chart.with(*name, Style::Line, thinned(sizes));
        }
        chart
    }

    fn by_point(&self, terms: &[(&str, Term)]) -> Chart {
        let x = Axis::linear("number of the point");
        let mut chart = Chart::new("What each point adds", x, Axis::log("size of the contribution"));
        for (name, term) in terms {
            let sizes =
                self.contributions.iter().enumerate().map(|(point, terms)| [point as f64, term(terms).abs()]);
            chart = chart.with(*name, Style::Line, thinned(sizes));
        }
        chart
    }

    /// One term summed over the steps up to each time, as `[t, sum]`.
    fn accumulated(&self, term: Term) -> Vec<[f64; 2]> {
        let mut sum = 0.0;
        let mut curve = vec![[0.0, sum]];
        for step in self.history {
            let Some(terms) = &step.terms else { break };
            sum += term(terms);
            curve.push([step.t + step.h, sum]);
        }
        curve
    }

    /// The paper's four histories.
    pub fn histories(&self) -> Vec<Chart> {
        let chart = |title: &str, y: &str, points| {
            over_time(format!("{}: {title}", self.report.name), Axis::linear(y), points)
        };
        vec![
            chart("explicit error", "sum so far", self.accumulated(|terms| terms.explicit)),
            chart("residual error", "sum so far", self.accumulated(|terms| terms.residual)),
            chart("regularization error", "sum so far", self.accumulated(|terms| terms.regularization)),
            chart("adjoint", "norm of z", self.adjoint_norms().collect()),
        ]
    }
}
