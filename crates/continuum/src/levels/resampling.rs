//! Between the states of a model and of the same model with other counts on its lines.

use std::ops::Range;

use stokeslet_geometry::shapes::share;
use stokeslet_geometry::{Layout, flatten};

use crate::System;
use crate::solids::Along;

/// Each pair holds what belongs to the given model, and then what belongs to the other.
pub(super) struct Resampling {
    layouts: [Layout; 2],
    /// The points of each body, and whether they close up.
    bodies: Vec<([Range<usize>; 2], bool)>,
}

impl Resampling {
    /// The conversions between the `given` system and an `other` with the same bodies.
    pub(super) fn new(given: &System, other: &System) -> Self {
        let pairs = given.bodies.iter().zip(&other.bodies);
        Self {
            layouts: [given.model.layout(), other.model.layout()],
            bodies: pairs
                .map(|(given, other)| ([given.points.clone(), other.points.clone()], given.is_closed))
                .collect(),
        }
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
            if count == x.count() {
                converted.extend(flatten(x.iter(), layout.dimension));
            } else {
                let curve = Along::new(x, *closed);
                let places = (0..count).map(|point| curve.at(share(point, count, *closed)).0);
                converted.extend(flatten(places, layout.dimension));
            }
        }
        converted.extend(&state[layout.places().end..]);
        converted
    }
}
