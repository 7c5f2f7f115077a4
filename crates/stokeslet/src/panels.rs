//! The paper's kinds of panel, from any outcome.

use crate::plot::{Axis, Chart, Shape, Style};
use crate::summary::Digits;
use crate::{Frame, Outcome, Terms};

impl Outcome {
    /// A frame's points and links.
    pub fn shape(&self, frame: &Frame, title: impl Into<String>) -> Shape {
        Shape::new(title, self.report.dimension, crate::outcome::flat(&frame.positions)).linked(&self.links)
    }

    /// Every frame, coloured by the size of each point's error.
    pub fn error_shapes(&self) -> Vec<Shape> {
        self.coloured_shapes("estimated error", Frame::error_sizes)
    }

    /// Every frame, coloured by the size of each point's regularization term so far.
    pub fn regularization_shapes(&self) -> Vec<Shape> {
        self.coloured_shapes("regularization error", |frame| {
            Some(frame.regularization.as_ref()?.iter().map(|term| term.abs()).collect())
        })
    }

    fn coloured_shapes(&self, label: &str, values: fn(&Frame) -> Option<Vec<f64>>) -> Vec<Shape> {
        let shape = |frame: &Frame| {
            let shape = self.shape(frame, format!("{}, t = {:.4}", self.report.name, Digits(frame.t)));
            values(frame).into_iter().fold(shape, |shape, values| shape.coloured(label, values))
        };
        self.frames.iter().map(shape).collect()
    }

    /// One term summed over the steps up to each time, as `[t, sum]`.
    fn accumulated(&self, term: impl Fn(&Terms) -> f64) -> Vec<[f64; 2]> {
        let sums = self.history.iter().scan(0.0, |sum, step| {
            *sum += term(step.terms.as_ref()?);
            Some([step.t + step.h, *sum])
        });
        [[0.0; 2]].into_iter().chain(sums).collect()
    }

    /// The paper's four histories: the explicit, residual and regularization terms as they accumulate, and
    /// the adjoint's norm.
    pub fn histories(&self) -> Vec<Chart> {
        let adjoint = self.history.iter().filter_map(|step| Some([step.t, step.adjoint_norm?])).collect();
        let curves = [
            ("explicit error", "sum so far", self.accumulated(|terms| terms.explicit)),
            ("residual error", "sum so far", self.accumulated(|terms| terms.residual)),
            ("regularization error", "sum so far", self.accumulated(|terms| terms.regularization)),
            ("adjoint", "norm of z", adjoint),
        ];
        let chart =
            |(title, y, points)| {
                Chart::new(format!("{}: {title}", self.report.name), Axis::linear("time"), Axis::linear(y))
                    .with("", Style::Line, points)
            };
        curves.map(chart).into()
    }
}
