//! A line of blobs at the spacing that suits its ε.
//!
//! At a fixed ε a line has no limit as its points grow in number. It leaks at spacings above ε, and below 0.4
//! ε force piles up at its ends. So the reference is the line on the plateau between, and its neighbours give
//! the uncertainty.

use stokeslet_geometry::Enclosure;

use super::{Discretization, Kind, Positions, Truth};

const KIND: Kind = Kind {
    plural: "filaments",
    against: "filaments at their best spacing",
    // Lines are stiff, and take three spacings.
    work_factor: 3.0,
    enough_if_dear: 0.0,
};

/// The spacing of the reference, in ε.
const BEST: f64 = 0.4;
/// The spacing of the coarser line of its bracket, in ε.
const COARSER: f64 = 0.8;
/// The spacing of the finer line of its bracket, in ε.
const FINER: f64 = 0.2;
/// Where a line meets a wall, its mobility turns indefinite below about 0.27 ε. The finer line then has this
/// spacing, and its distance is scaled up to that of a halving.
const FINER_BY_A_WALL: f64 = 0.3;
/// A line that is shorter than this many ε gets the links of one that long.
const SHORTEST: f64 = 1.6;

/// A filament.
pub struct Line {
    /// The length of the curve through its points.
    pub length: f64,
    /// Whether its last point joins its first.
    pub is_closed: bool,
    /// Whether the fluid has a plane wall.
    pub is_by_a_wall: bool,
}

impl Line {
    /// The spacing in ε of each variant of the reference, with the weight of the distance to it.
    pub(crate) fn spacings(&self) -> [(f64, f64); 3] {
        let finer = if self.is_by_a_wall { FINER_BY_A_WALL } else { FINER };
        [(BEST, 1.0), (COARSER, 1.0), (finer, (BEST / finer).log2().recip())]
    }

    /// The number of its points at about this `spacing` in ε.
    pub(crate) fn count(&self, spacing: f64, epsilon: f64) -> usize {
        let links = ((self.length / epsilon).max(SHORTEST) / spacing).round() as usize;
        if self.is_closed { links.max(3) } else { links.saturating_add(1) }
    }
}

impl Truth for Line {
    fn kind(&self) -> Option<&'static Kind> {
        Some(&KIND)
    }

    fn discretization(&self) -> Discretization<'_> {
        Discretization::Spacings(self)
    }

    fn is_stiff(&self) -> bool {
        true
    }

    /// Only a line in 2D has one: the area of the polygon through however many points it has here.
    fn volume(&self, x: Positions, _: &Enclosure) -> f64 {
        Enclosure::Polygon((0..x.now.count()).collect()).content(x.now)
    }
}
