//! A line that moves as a whole. In 3D it is a tube: the solid within one radius of its centreline, so with a
//! round cap beyond each end. In 2D it is a sheet with no thickness.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_geometry::{Enclosure, Vector, Vectors, shapes};

use super::{Discretization, Kind, Positions, Truth};

/// Each level of a tube takes three times the work, and only halves its residual.
const TUBES: Kind = Kind { plural: "tubes", against: "true tubes", work_factor: 3.0, enough_if_dear: 2.5e-3 };
const SHEETS: Kind =
    Kind { plural: "sheets", against: "sheets with no thickness", work_factor: 1.0, enough_if_dear: 0.0 };

/// On the first level a centreline has at least this many links. The polygon of a stroke is then within 4e-4
/// of its curve for each wave.
const FEWEST_LINKS: f64 = 64.0;
/// Each level has this many times the links, which more than halves that error.
const GROWTH_OF_THE_LINKS: f64 = 1.5;

/// The angular velocity at a time that a line's path gives its cross-sections, in its frame.
pub type Turning = Arc<dyn Fn(f64) -> Vector + Send + Sync>;

/// The rate at a time at which the cross-section at each point of a line spins about its tangent.
pub type Twirl = Arc<dyn Fn(f64) -> Vec<f64> + Send + Sync>;

/// What a line is across itself.
#[derive(Clone, Copy)]
pub enum Section {
    /// A disc of this radius.
    Tube(f64),
    /// Nothing: the line is a sheet.
    Sheet,
}

/// A body whose points stand for a tube or a sheet. They are its centreline, at even steps of its parameter.
#[derive(Clone)]
pub struct Slender {
    /// The body's name.
    pub name: String,
    /// The body's points, among those of all bodies.
    pub points: Range<usize>,
    /// What it is across itself.
    pub section: Section,
    /// The length of its centreline at the start.
    pub length: f64,
    /// Whether its last point joins its first.
    pub is_closed: bool,
    /// Whether its forces decide how it moves, as a rigid body or a swimmer. Otherwise it moves as told.
    pub is_balanced: bool,
    /// Present if its path moves it as one piece.
    pub turning: Option<Turning>,
    /// Present if its path bends it, and says how the places beside its centreline move. With neither, its
    /// cross-sections follow its tangent and do not spin about it.
    pub twirl: Option<Twirl>,
    /// The part of the forces on its points that stands for a force spread evenly over its parameter.
    pub weight: Vector,
}

impl Slender {
    /// How far its surface is from its centreline.
    pub(crate) fn radius(&self) -> f64 {
        if let Section::Tube(radius) = self.section { radius } else { 0.0 }
    }

    /// The number of points on its centreline on a `level`. They are never fewer than its own, nor further
    /// apart than its radius.
    pub(crate) fn count(&self, level: usize) -> usize {
        let for_the_radius =
            if let Section::Tube(radius) = self.section { self.length / radius } else { 0.0 };
        let at_first = FEWEST_LINKS.max(for_the_radius).max(self.points.len() as f64);
        let links = (at_first * GROWTH_OF_THE_LINKS.powi(level as i32)) as usize;
        links.saturating_add(usize::from(!self.is_closed))
    }

    /// The vectors halfway between those at its points. Their mean is that over its parameter.
    pub(crate) fn midway(&self, at_points: Vectors) -> impl Iterator<Item = Vector> {
        shapes::sides(at_points.count(), self.is_closed)
            .map(move |[i, j]| (at_points.at(i) + at_points.at(j)) / 2.0)
    }
}

impl Truth for Slender {
    fn kind(&self) -> Option<&'static Kind> {
        Some(match self.section {
            Section::Tube(_) => &TUBES,
            Section::Sheet => &SHEETS,
        })
    }

    fn discretization(&self) -> Discretization<'_> {
        Discretization::Centreline(self)
    }

    fn centroid(&self, x: Positions) -> Vector {
        self.midway(x.now).sum::<Vector>() / shapes::sides(x.now.count(), self.is_closed).len() as f64
    }

    /// Only a sheet has one: the area between it and its chord.
    fn volume(&self, x: Positions, _: &Enclosure) -> f64 {
        Enclosure::Polygon((0..x.now.count()).collect()).content(x.now)
    }
}
