//! Quantities of interest. Ranges and indices count points through the whole state.

use std::ops::Range;
use std::sync::Arc;

use num_dual::Dual64;
use stokeslet_estimators::Goal;
use stokeslet_forces::Real;
use stokeslet_forces::point::{add, centroid, cross, get, length, pull, span};
use stokeslet_formula::Formula;

use crate::{Continuum, Membrane, Model};

/// A goal given by one function for its value and its gradient.
struct Paired<F>(F);

impl<F: Fn(f64, &[f64]) -> (f64, Vec<f64>) + Send + Sync> Goal for Paired<F> {
    fn value(&self, t: f64, x: &[f64]) -> f64 {
        self.0(t, x).0
    }

    fn gradient(&self, t: f64, x: &[f64]) -> Vec<f64> {
        self.0(t, x).1
    }
}

fn goal(function: impl Fn(f64, &[f64]) -> (f64, Vec<f64>) + Send + Sync + 'static) -> Arc<dyn Goal> {
    Arc::new(Paired(function))
}

/// A formula in x, y, z and t at the mean of `points`, which may be a single point.
pub fn at_centroid(d: usize, points: Range<usize>, formula: Formula) -> Arc<dyn Goal> {
    goal(move |t, state| {
        let ([x, y, z], mut gradient) =
            (centroid(&state[points.start * d..points.end * d], d), vec![0.0; state.len()]);
        let slope = [0, 1, 2].map(|c| formula.derivative(&[x, y, z, t], c));
        points.clone().for_each(|point| add(&mut gradient, d, point, 1.0 / points.len() as f64, slope));
        (formula.value(&[x, y, z, t]), gradient)
    })
}

/// The distance between two points.
pub fn distance(d: usize, ends: [usize; 2]) -> Arc<dyn Goal> {
    goal(move |_, x| {
        let (gap, mut gradient) = (span(x, d, ends), vec![0.0; x.len()]);
        pull(&mut gradient, d, ends, gap.map(|c| -c / length(gap)));
        (length(gap), gradient)
    })
}

/// The area of the polygon through `points` in 2D; negative if they run clockwise.
pub fn area(points: Range<usize>) -> Arc<dyn Goal> {
    goal(move |_, x| {
        let (mut area, mut gradient) = (0.0, vec![0.0; x.len()]);
        for (i, j) in points.clone().zip(points.clone().cycle().skip(1)) {
            area += cross(span(x, 2, [points.start, i]), span(x, 2, [i, j]))[2] / 2.0;
            let [dx, dy, _] = span(x, 2, [i, j]);
            [i, j].into_iter().for_each(|end| add(&mut gradient, 2, end, 0.5, [dy, -dx, 0.0]));
        }
        (area, gradient)
    })
}

/// The area inside the smooth curve through a membrane's points.
pub fn curve_area(membrane: Membrane) -> Arc<dyn Goal> {
    goal(move |_, x| membrane.area(x))
}

/// The elastic energy of the model's forces.
pub fn energy(model: Arc<Model>) -> Arc<dyn Goal> {
    goal(move |t, x| model.loads.energy(t, x))
}

/// The elastic energy of the smooth membranes.
pub fn curve_energy(continuum: Continuum) -> Arc<dyn Goal> {
    goal(move |_, x| continuum.energy(x))
}

/// A quantity of interest over dual numbers. [`by_formula`] makes it a [`Goal`].
pub trait GoalFormula: Send + Sync + 'static {
    /// The quantity, from the points that it was given. In 2D, z is zero.
    fn value<R: Real>(&self, t: f64, points: &[[R; 3]]) -> R;
}

/// `formula` of the chosen `points`. Its gradient evaluates it once for each of their coordinates.
pub fn by_formula(formula: impl GoalFormula, dimension: usize, points: Vec<usize>) -> Arc<dyn Goal> {
    Arc::new(ByFormula { formula, dimension, points })
}

struct ByFormula<F> {
    formula: F,
    dimension: usize,
    points: Vec<usize>,
}

impl<F: GoalFormula> Goal for ByFormula<F> {
    fn value(&self, t: f64, x: &[f64]) -> f64 {
        self.formula
            .value(t, &self.points.iter().map(|&point| get(x, self.dimension, point)).collect::<Vec<_>>())
    }

    fn gradient(&self, t: f64, x: &[f64]) -> Vec<f64> {
        let mut duals: Vec<_> =
            self.points.iter().map(|&point| get(x, self.dimension, point).map(Dual64::from)).collect();
        let mut gradient = vec![0.0; x.len()];
        for (index, point) in self.points.iter().enumerate() {
            for c in 0..self.dimension {
                duals[index][c].eps = 1.0;
                gradient[point * self.dimension + c] += self.formula.value(t, &duals).eps;
                duals[index][c].eps = 0.0;
            }
        }
        gradient
    }
}
