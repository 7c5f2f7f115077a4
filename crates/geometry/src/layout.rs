//! Where the points stand in a state.

use std::ops::Range;

use crate::Vectors;

/// Where the points stand in a state. Other unknowns may come before them, after them, or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The place of the first point's first coordinate.
    pub first: usize,
    /// The number of points.
    pub points: usize,
    /// The number of coordinates of each.
    pub dimension: usize,
}

impl Layout {
    /// The places of all coordinates.
    pub fn places(self) -> Range<usize> {
        self.places_of(0..self.points)
    }

    /// The places of the coordinates of some of the points.
    pub fn places_of(self, points: Range<usize>) -> Range<usize> {
        self.first + points.start * self.dimension..self.first + points.end * self.dimension
    }

    /// The points' part of a state, or of any array of the same shape.
    pub fn coordinates(self, state: &[f64]) -> &[f64] {
        &state[self.places()]
    }

    /// The points' part of a state, to write to.
    pub fn coordinates_mut(self, state: &mut [f64]) -> &mut [f64] {
        &mut state[self.places()]
    }

    /// The points' part of a state, point by point.
    pub fn vectors(self, state: &[f64]) -> Vectors<'_> {
        Vectors::new(self.coordinates(state), self.dimension)
    }

    /// An array of `unknowns` numbers that holds `coordinates` for the points, and zeros elsewhere.
    pub fn embed(self, coordinates: &[f64], unknowns: usize) -> Vec<f64> {
        let mut state = vec![0.0; unknowns];
        self.coordinates_mut(&mut state).copy_from_slice(coordinates);
        state
    }
}
