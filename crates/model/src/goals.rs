//! Goals that are functions of single points, and goals from other crates. Indices count the points of all bodies together.

use std::sync::Arc;

use num_dual::Dual64;
use stokeslet_estimators::Goal;
use stokeslet_formula::{Formula, VectorField};
use stokeslet_geometry::{Layout, Real, Vector, Vectors, VectorsMut};

/// A goal from a function of the time and the points, which returns the value and adds up the gradient.
struct OfPoints<F> {
    layout: Layout,
    function: F,
}

impl<F: Fn(f64, Vectors, &mut VectorsMut) -> f64> OfPoints<F> {
    fn value_and_gradient(&self, t: f64, state: &[f64]) -> (f64, Vec<f64>) {
        let mut gradient = vec![0.0; state.len()];
        let mut at_points =
            VectorsMut::new(self.layout.coordinates_mut(&mut gradient), self.layout.dimension);
        let value = (self.function)(t, self.layout.vectors(state), &mut at_points);
        (value, gradient)
    }
}

impl<F: Fn(f64, Vectors, &mut VectorsMut) -> f64 + Send + Sync> Goal for OfPoints<F> {
    fn value(&self, t: f64, state: &[f64]) -> f64 {
        self.value_and_gradient(t, state).0
    }

    fn gradient(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.value_and_gradient(t, state).1
    }
}

fn of_points(
    layout: Layout,
    function: impl Fn(f64, Vectors, &mut VectorsMut) -> f64 + Send + Sync + 'static,
) -> Arc<dyn Goal> {
    Arc::new(OfPoints { layout, function })
}

/// A formula in x, y, z and t at one `point`.
pub fn at_a_point(layout: Layout, point: usize, formula: Formula) -> Arc<dyn Goal> {
    of_points(layout, move |t, x, gradient| {
        let arguments = VectorField::arguments(t, x.at(point));
        gradient.add(point, Vector::from_fn(|axis| formula.derivative(&arguments, axis)));
        formula.value(&arguments)
    })
}

/// The distance between two points.
pub fn distance(layout: Layout, ends: [usize; 2]) -> Arc<dyn Goal> {
    of_points(layout, move |_, x, gradient| {
        let span = x.span(ends);
        gradient.add_opposite(ends, -span / span.length());
        span.length()
    })
}

/// Adapts a goal from another crate. Those are promised a state that starts with the points.
pub fn from_the_points_on(layout: Layout, goal: Arc<dyn Goal>) -> Arc<dyn Goal> {
    Arc::new(FromThePointsOn { first: layout.first, goal })
}

struct FromThePointsOn {
    first: usize,
    goal: Arc<dyn Goal>,
}

impl Goal for FromThePointsOn {
    fn value(&self, t: f64, x: &[f64]) -> f64 {
        self.goal.value(t, &x[self.first..])
    }

    fn gradient(&self, t: f64, x: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; self.first];
        gradient.extend(self.goal.gradient(t, &x[self.first..]));
        // Such a goal may not know of the unknowns after the points.
        gradient.resize(x.len(), 0.0);
        gradient
    }
}

/// A quantity of interest over dual numbers. `goal_by_formula` makes it a [`Goal`].
pub trait GoalFormula: Send + Sync + 'static {
    /// The quantity, from the points that it was given. In 2D, z is zero.
    fn value<R: Real>(&self, t: f64, points: &[[R; 3]]) -> R;
}

/// `formula` of the chosen `points`. Its gradient evaluates it once for each of their coordinates.
pub fn by_formula(formula: impl GoalFormula, dimension: usize, points: Vec<usize>) -> Arc<dyn Goal> {
    Arc::new(GoalByFormula { formula, dimension, points })
}

struct GoalByFormula<F> {
    formula: F,
    dimension: usize,
    points: Vec<usize>,
}

impl<F> GoalByFormula<F> {
    fn chosen<R: Real>(&self, x: &[f64]) -> Vec<[R; 3]> {
        let x = Vectors::new(x, self.dimension);
        self.points.iter().map(|&point| x.at(point).map(R::from).to_array()).collect()
    }
}

impl<F: GoalFormula> Goal for GoalByFormula<F> {
    fn value(&self, t: f64, x: &[f64]) -> f64 {
        self.formula.value(t, &self.chosen(x))
    }

    fn gradient(&self, t: f64, x: &[f64]) -> Vec<f64> {
        let mut chosen = self.chosen::<Dual64>(x);
        let mut gradient = vec![0.0; x.len()];
        for (index, point) in self.points.iter().enumerate() {
            for axis in 0..self.dimension {
                chosen[index][axis].eps = 1.0;
                gradient[point * self.dimension + axis] += self.formula.value(t, &chosen).eps;
                chosen[index][axis].eps = 0.0;
            }
        }
        gradient
    }
}
