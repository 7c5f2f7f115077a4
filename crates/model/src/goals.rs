//! Quantities of interest. Ranges and indices count the points of all bodies together.

use std::ops::Range;
use std::sync::Arc;

use num_dual::Dual64;
use stokeslet_estimators::Goal;
use stokeslet_formula::{Formula, VectorField};
use stokeslet_geometry::{Enclosure, Layout, Real, Vector, Vectors, VectorsMut, shapes};

use crate::Model;

struct FromFunction<F>(F);

impl<F: Fn(f64, &[f64]) -> (f64, Vec<f64>) + Send + Sync> Goal for FromFunction<F> {
    fn value(&self, t: f64, x: &[f64]) -> f64 {
        let (value, _) = self.0(t, x);
        value
    }

    fn gradient(&self, t: f64, x: &[f64]) -> Vec<f64> {
        let (_, gradient) = self.0(t, x);
        gradient
    }
}

/// A goal from one function of the time and the state, which returns the value and the gradient.
pub fn from_function(
    function: impl Fn(f64, &[f64]) -> (f64, Vec<f64>) + Send + Sync + 'static,
) -> Arc<dyn Goal> {
    Arc::new(FromFunction(function))
}

/// A goal from a function of the time and the points, which returns the value and adds up the gradient.
fn of_points(
    layout: Layout,
    function: impl Fn(f64, Vectors, &mut VectorsMut) -> f64 + Send + Sync + 'static,
) -> Arc<dyn Goal> {
    from_function(move |t, state| {
        let mut gradient = vec![0.0; state.len()];
        let mut at_points = VectorsMut::new(layout.coordinates_mut(&mut gradient), layout.dimension);
        let value = function(t, layout.vectors(state), &mut at_points);
        (value, gradient)
    })
}

/// A formula in x, y, z and t at the mean of `points`, which may be a single point.
pub fn at_centroid(layout: Layout, points: Range<usize>, formula: Formula) -> Arc<dyn Goal> {
    of_points(layout, move |t, x, gradient| {
        let arguments = VectorField::arguments(t, x.part(points.clone()).mean());
        let slope = Vector::from_fn(|axis| formula.derivative(&arguments, axis));
        for point in points.clone() {
            gradient.add(point, slope * (1.0 / points.len() as f64));
        }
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

/// The area of the polygon through `points` in 2D; negative if they run clockwise.
pub fn area(layout: Layout, points: Range<usize>) -> Arc<dyn Goal> {
    of_points(layout, move |_, x, gradient| {
        let mut area = 0.0;
        for ends in shapes::sides(points.len(), true) {
            let [i, j] = ends.map(|end| points.start + end);
            let side = x.span([i, j]);
            area += x.span([points.start, i]).cross(side).z / 2.0;
            let half_normal = Vector::new(side.y, -side.x, 0.0) * 0.5;
            gradient.add(i, half_normal);
            gradient.add(j, half_normal);
        }
        area
    })
}

/// The volume of the `enclosure` through `points`, or in 2D its area, times `sign`.
pub fn volume(layout: Layout, points: Range<usize>, enclosure: Enclosure, sign: f64) -> Arc<dyn Goal> {
    from_function(move |_, state| {
        let x = layout.vectors(state).part(points.clone());
        let mut gradient = vec![0.0; state.len()];
        let mut own = VectorsMut::new(&mut gradient[layout.places_of(points.clone())], layout.dimension);
        enclosure.add_gradient(x, sign, &mut own);
        (sign * enclosure.content(x), gradient)
    })
}

/// A goal that is this `value` at any state.
pub fn constant(value: f64) -> Arc<dyn Goal> {
    from_function(move |_, state| (value, vec![0.0; state.len()]))
}

/// The elastic energy of the model's forces.
pub fn energy(model: Arc<Model>) -> Arc<dyn Goal> {
    from_function(move |t, x| model.loads().energy(t, x))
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
