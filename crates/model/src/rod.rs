//! Where a filament with material frames is in the state.

use std::ops::Range;

use stokeslet_geometry::shapes;

/// A filament whose links have directors.
#[derive(Clone, Debug)]
pub struct Rod {
    /// Its points.
    pub points: Range<usize>,
    /// Whether its last point joins its first.
    pub is_closed: bool,
    /// The number of its first link's director, if the directors are counted as further points.
    pub first_director: usize,
    /// The radius of its tube.
    pub radius: f64,
}

impl Rod {
    /// The numbers of its directors.
    pub fn directors(&self) -> Range<usize> {
        self.first_director..self.first_director + shapes::sides(self.points.len(), self.is_closed).len()
    }
}
