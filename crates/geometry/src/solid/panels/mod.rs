//! A solid's surface in panels, each of which is to bear one traction. They narrow towards its edges.
//!
//! A polyhedron of few faces gets a grid on each. Any other surface is cut into patches, whose size has nothing to
//! do with that of its triangles. Both cover the surface exactly.

mod grids;
mod patches;
mod piece;

use super::{Polyhedron, Surface};
use crate::Vector;
use grids::Grids;

/// With more faces than this, grids would spend most of their panels where the traction needs none.
const MOST_GRIDS: usize = 60;

/// A flat quadrilateral. Its corners turn anticlockwise seen from outside, and the last two may coincide.
pub type Tile = [Vector; 4];

/// A part of a surface.
#[derive(Clone, Debug)]
pub struct Panel {
    /// The flat pieces that make it up.
    pub tiles: Vec<Tile>,
    /// The place on it that stands for all of it.
    pub middle: Vector,
    /// Four places with their shares of its area, which have its centroid and its second moments.
    pub rule: [(Vector, f64); 4],
    /// The number of the connected surface that its middle lies on.
    pub shell: usize,
}

/// A surface that is ready to be cut into any number of panels.
pub struct Paving(Way);

enum Way {
    Grids(Grids),
    Patches(Polyhedron),
}

impl Paving {
    pub(super) fn of(surface: &Surface) -> Self {
        match surface {
            Surface::Smooth(smooth) => Self(Way::Patches(Polyhedron::close_to(&**smooth))),
            Surface::Polyhedron(polyhedron) => {
                let grids = Grids::of(polyhedron);
                Self(if grids.count() <= MOST_GRIDS {
                    Way::Grids(grids)
                } else {
                    Way::Patches(polyhedron.clone())
                })
            }
        }
    }

    /// Whether its panels are those of grids, and not patches.
    pub fn has_grids(&self) -> bool {
        matches!(self.0, Way::Grids(_))
    }

    /// The number of the flat faces that the panels are cut from.
    pub fn faces(&self) -> usize {
        match &self.0 {
            Way::Grids(grids) => grids.count(),
            Way::Patches(polyhedron) => polyhedron.triangles.len(),
        }
    }

    /// About how many panels [`Self::panels`] gives for this `count`. It takes no time.
    pub fn count_for(&self, count: usize) -> usize {
        match &self.0 {
            Way::Grids(grids) => grids.count_for(count),
            Way::Patches(_) => count,
        }
    }

    /// At least `count` panels, and as few more as may be.
    pub fn panels(&self, count: usize) -> Vec<Panel> {
        match &self.0 {
            Way::Grids(grids) => grids.panels(count),
            Way::Patches(polyhedron) => patches::panels(polyhedron, count),
        }
    }
}

/// A tile's normal, with its area as the length.
pub fn area_vector([a, b, c, d]: Tile) -> Vector {
    (c - a).cross(d - b) / 2.0
}

/// Gauss's rule on a tile, with two points in each direction: each place with its share of the area.
pub fn gauss_rule(tile: Tile) -> [(Vector, f64); 4] {
    let [a, b, c, d] = tile;
    let area = area_vector(tile).length();
    let [low, high] = [-1.0, 1.0].map(|sign| 0.5 + sign / 12f64.sqrt());
    [[low, low], [high, low], [low, high], [high, high]].map(|[s, t]| {
        let [bottom, top] = [a + (b - a) * s, d + (c - d) * s];
        let along = (b - a) * (1.0 - t) + (c - d) * t;
        (bottom + (top - bottom) * t, along.cross(top - bottom).length() / (4.0 * area))
    })
}
