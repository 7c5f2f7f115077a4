//! The paper's terms and its adjoint over time.

use ndarray::Array1;

use super::Results;
use super::charts::{Term, over_time};
use crate::Frame;
use crate::plot::{Axis, Chart, Style};

impl Results<'_> {
    fn history_of(&self, title: &str, y: &str, points: Vec<[f64; 2]>) -> Chart {
        over_time(format!("{}: {title}", self.report.name), Axis::linear(y), points)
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

    /// The signed sums of the explicit, residual and regularization terms, and the adjoint's norm.
    pub fn histories(&self) -> Vec<Chart> {
        vec![
            self.history_of("explicit error", "signed sum so far", self.accumulated(|terms| terms.explicit)),
            self.history_of("residual error", "signed sum so far", self.accumulated(|terms| terms.residual)),
            self.history_of(
                "regularization error",
                "signed sum so far",
                self.accumulated(|terms| terms.regularization),
            ),
            self.history_of("adjoint", "norm of z", self.adjoint_norms().collect()),
        ]
    }

    /// The paper's panels: the norm over the points of each of those terms so far, and the adjoint with its
    /// components.
    pub fn norm_histories(&self) -> Vec<Chart> {
        let norms = |title: &str, parts: fn(&Frame) -> &Option<Array1<f64>>| {
            let points = self
                .frames
                .iter()
                .filter_map(|frame| Some([frame.t, parts(frame).as_ref()?.pow2().sum().sqrt()]));
            self.history_of(title, "ℓ₂ norm over the points", points.collect())
        };
        let mut adjoint = Chart::new(
            format!("{}: adjoint", self.report.name),
            Axis::linear("time"),
            Axis::linear("ℓ₂ norm over the points"),
        )
        .with("whole", Style::Line, self.adjoint_norms());
        for (axis, name) in
            ["along x", "along y", "along z"].into_iter().enumerate().take(self.report.dimension)
        {
            let norms = self.history.iter().filter_map(|step| Some([step.t, step.adjoint_by_axis?[axis]]));
            adjoint = adjoint.with(name, Style::Line, norms);
        }
        vec![
            norms("explicit error", |frame| &frame.explicit),
            norms("residual error", |frame| &frame.residual),
            norms("regularization error", |frame| &frame.regularization),
            adjoint,
        ]
    }
}
