//! Between the states of a model and of the same model with other counts on its lines.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::Goal;
use stokeslet_geometry::shapes::{self, along, share};
use stokeslet_geometry::{Layout, flatten};

/// Each pair holds what belongs to the given model, and then what belongs to the other.
pub struct Resampling {
    layouts: [Layout; 2],
    /// The points of each body, and whether they close up.
    bodies: Vec<([Range<usize>; 2], bool)>,
}

impl Resampling {
    /// That between these `layouts` of the same `bodies`.
    pub fn new(layouts: [Layout; 2], bodies: Vec<([Range<usize>; 2], bool)>) -> Self {
        Self { layouts, bodies }
    }

    /// The given model's state, from the other's.
    pub(super) fn to_given(&self, state: &[f64]) -> Vec<f64> {
        self.convert(state, 1, 0)
    }

    /// The other model's state, from the given one's.
    pub(super) fn to_other(&self, state: &[f64]) -> Vec<f64> {
        self.convert(state, 0, 1)
    }

    fn convert(&self, state: &[f64], from: usize, to: usize) -> Vec<f64> {
        let layout = self.layouts[from];
        let mut converted = state[..layout.first].to_vec();
        for (points, closed) in &self.bodies {
            let x = layout.vectors(state).part(points[from].clone());
            let count = points[to].len();
            let at = |point: usize| {
                if count == x.count() { x.at(point) } else { along(x, *closed, share(point, count, *closed)) }
            };
            converted.extend(flatten((0..count).map(at), layout.dimension));
        }
        converted.extend(&state[layout.places().end..]);
        converted
    }

    /// The other model's point that is nearest to one of the given model's.
    pub fn nearest(&self, point: usize) -> usize {
        let ([given, other], closed) =
            &self.bodies[self.bodies.partition_point(|([given, _], _)| given.end <= point)];
        let sides = shapes::sides(other.len(), *closed).len() as f64;
        other.start
            + (share(point - given.start, given.len(), *closed) * sides).round() as usize % other.len()
    }

    /// A goal of the given model, for the other's state. It has no gradient.
    pub fn goal(self: &Arc<Self>, goal: Arc<dyn Goal>) -> Arc<dyn Goal> {
        Arc::new(OfTheGiven { resampling: self.clone(), goal })
    }
}

struct OfTheGiven {
    resampling: Arc<Resampling>,
    goal: Arc<dyn Goal>,
}

impl Goal for OfTheGiven {
    fn value(&self, t: f64, state: &[f64]) -> f64 {
        self.goal.value(t, &self.resampling.to_given(state))
    }

    fn gradient(&self, _: f64, state: &[f64]) -> Vec<f64> {
        vec![f64::NAN; state.len()]
    }

    fn magnitude(&self, t: f64, state: &[f64]) -> f64 {
        self.goal.magnitude(t, &self.resampling.to_given(state))
    }
}
