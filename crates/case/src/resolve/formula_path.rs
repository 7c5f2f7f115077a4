//! Formulas in where a point starts, its s and the time.

use stokeslet_formula::Formula;
use stokeslet_geometry::Vector;
use stokeslet_model::scan::Arguments;

use crate::require::{Checked, Under, refuse};
use crate::resolve::sampled::Sampled;

/// A path may miss its point at the start by this share of the point's distance from the origin, which is the
/// rounding of its formula.
const MISS_BY_POSITION: f64 = 1e-12;
/// Near the origin it may miss by this share of the body's size.
const MISS_BY_SIZE: f64 = 1e-9;

/// The number of s among the variables.
const NUMBERING: usize = 3;
/// The number of t among the variables.
const TIME: usize = 4;

/// A vector at some of a body's points, as formulas in x0, y0, z0, s and t.
#[derive(Clone)]
pub(crate) struct FormulaPath {
    formulas: Vec<Formula>,
    /// Where each point starts, and its s.
    starts: Vec<(Vector, f64)>,
}

impl FormulaPath {
    pub(crate) fn new(body: &Sampled, points: &[usize], texts: &[String]) -> Checked<Self> {
        Self::of_a_list(body, points, texts).under(0)
    }

    /// A path whose formulas are a plain list in the case, and stand in no variant.
    pub(crate) fn of_a_list(body: &Sampled, points: &[usize], texts: &[String]) -> Checked<Self> {
        let d = body.dimension();
        let variables = ["x0", "y0", if d == 3 { "z0" } else { "" }, "s", "t"];
        Ok(Self {
            formulas: body.parameters.formulas(texts, d, &variables)?,
            starts: points.iter().map(|&point| (body.points().at(point), body.parameter(point))).collect(),
        })
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len()
    }

    /// Whether it uses s, which only the body's own points have a value of.
    pub(crate) fn follows_the_numbering(&self) -> bool {
        self.formulas.iter().any(|formula| formula.uses(NUMBERING))
    }

    /// Whether it moves nothing along an `axis`, and all places along that alike.
    pub(super) fn is_mirrored_across(&self, axis: usize) -> bool {
        let mut formulas = self.formulas.iter().enumerate();
        formulas.all(|(component, formula)| !formula.uses(if component == axis { TIME } else { axis }))
    }

    /// Each of its formulas, with where that is evaluated.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (&Formula, Arguments)> {
        let rows = || self.starts.iter().map(|&(start, s)| vec![start.x, start.y, start.z, s]).collect();
        self.formulas.iter().map(move |formula| (formula, Arguments::Rows(rows())))
    }

    /// The formula's value at one of the body's points.
    pub(crate) fn value(&self, index: usize, t: f64) -> Vector {
        self.evaluate(self.starts[index], t, Formula::value)
    }

    /// The formula's derivative in t at one of the body's points.
    pub(crate) fn rate(&self, index: usize, t: f64) -> Vector {
        self.evaluate(self.starts[index], t, |formula, arguments| formula.derivative(arguments, TIME))
    }

    /// The formula's value for any other place to `start` from.
    pub(crate) fn value_between(&self, start: Vector, t: f64) -> Vector {
        self.evaluate((start, 0.0), t, Formula::value)
    }

    pub(super) fn rate_between(&self, start: Vector, t: f64) -> Vector {
        self.evaluate((start, 0.0), t, |formula, arguments| formula.derivative(arguments, TIME))
    }

    /// The formula's value and its derivative in t, where an endless line has come round to this `image` of its start.
    pub(super) fn at_the_end_of_a_lap(&self, image: Vector, t: f64) -> [Vector; 2] {
        let rate = |formula: &Formula, arguments: &[f64]| formula.derivative(arguments, TIME);
        [self.evaluate((image, 1.0), t, Formula::value), self.evaluate((image, 1.0), t, rate)]
    }

    fn evaluate(&self, (start, s): (Vector, f64), t: f64, of: impl Fn(&Formula, &[f64]) -> f64) -> Vector {
        let mut vector = Vector::ZERO;
        for (axis, formula) in self.formulas.iter().enumerate() {
            vector[axis] = of(formula, &[start.x, start.y, start.z, s, t]);
        }
        vector
    }

    /// A path that starts elsewhere than its points would silently be shifted.
    pub(super) fn check_start(&self, body: &Sampled, points: &[usize]) -> Checked<()> {
        let size = body.points().extent();
        for (index, &point) in points.iter().enumerate() {
            let start = body.points().at(point);
            let given = self.value(index, 0.0);
            if !((start - given).length() <= (MISS_BY_POSITION * start.length()).max(MISS_BY_SIZE * size)) {
                let cause = format!(
                    "at t = 0 the path puts point {point} at {:?}, but it starts at {:?}",
                    given.components(body.dimension()),
                    start.components(body.dimension())
                );
                return refuse(cause, "give the position, as in \"x0 + sin(t)\"");
            }
        }
        Ok(())
    }
}
