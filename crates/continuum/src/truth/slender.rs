//! A line, rigid or not. In 3D it is a tube: the solid within one radius of its centreline, so with a round
//! cap beyond each end. In 2D it is a sheet with no thickness.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::FEWEST_LEVELS;
use stokeslet_geometry::{Enclosure, Vector, Vectors, shapes};
use stokeslet_model::{Twirl, times_to_look_at};

use super::{Discretization, Kind, Positions, Truth};

/// Each level of a tube takes three times the work, and only halves its residual.
const TUBES: Kind = Kind { plural: "tubes", against: "true tubes", work_factor: 3.0, enough_if_dear: 2.5e-3 };
const SHEETS: Kind =
    Kind { plural: "sheets", against: "sheets with no thickness", work_factor: 1.0, enough_if_dear: 0.0 };

/// On the first level a centreline has at least this many links. The polygon of a stroke is then within 4e-4
/// of its curve for each wave.
const FEWEST_LINKS: f64 = 64.0;
/// Each level has this many times the links, which more than halves that error.
pub(crate) const GROWTH_OF_THE_LINKS: f64 = 1.5;
/// Where blobs do the stepping, the first level has at least this many links. Their error is then 0.6 % for each
/// wave.
const FEWEST_LINKS_OF_BLOBS: f64 = 24.0;
/// Those links are at most this many ε long. Longer ones leak, and take more rounds to correct.
const LONGEST_LINK_OF_BLOBS: f64 = 1.5;
/// No link of blobs is shorter than this many ε. Their mobility would be ill-conditioned, and at a wall indefinite.
const SHORTEST_LINK_OF_BLOBS: f64 = 0.3;
/// A line of fewer ε than this has too few links of blobs to follow a stroke to a thousandth.
const SHORTEST_FOR_BLOBS: f64 = 20.0;
/// Over more turns of a motor than this, the blobs' swimmer rolls out of phase with the true one, and takes many rounds to correct.
const MOST_TURNS_FOR_BLOBS: f64 = 3.5;
/// A line that is only a few ε long still gets this many links.
const FEWEST_LINKS_OF_A_STUB: f64 = 4.0;
/// The mean of a rest curvature around a joint is taken at this many places.
const SAMPLES_OF_A_JOINT: usize = 16;

/// The angular velocity at a time that a line's path gives its cross-sections, in its frame.
pub type Turning = Arc<dyn Fn(f64) -> Vector + Send + Sync>;

/// A filament's rest curvature at a parameter and a time.
pub type RestCurvature = Arc<dyn Fn(f64, f64) -> f64 + Send + Sync>;

/// What decides how a line moves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Drive {
    /// It moves as told.
    Prescribed,
    /// The balance of the forces on its frame, as for a rigid body or a swimmer.
    Balanced,
    /// The balance of the forces on each piece of it: it is a filament.
    Elastic,
}

/// How the cross-sections of a line spin about its tangent.
#[derive(Clone)]
pub enum Spin {
    /// Its path moves it as one piece.
    AsOnePiece(Turning),
    /// Its path bends it, and says how the places beside its centreline move.
    Twirled(Twirl),
    /// No path says. A filament's then spin as its frames do, or freely if it has none. Any other's do not spin in their frame.
    Untold,
}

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
    /// The width of its blobs.
    pub epsilon: f64,
    /// The length of its centreline at the start.
    pub length: f64,
    /// Whether its last point joins its first.
    pub is_closed: bool,
    /// The shift to the image of the first that it joins, if it closes through the period; otherwise zero.
    pub lap: Vector,
    /// What moves it.
    pub drive: Drive,
    /// Its bending modulus, if it is elastic; otherwise 0.
    pub bending: f64,
    /// Each component of its rest curvature that may vary along it, if it is elastic.
    pub rest_curvatures: Vec<RestCurvature>,
    /// Whether a clamp keeps the direction of its first and of its last link.
    pub is_clamped: [bool; 2],
    /// How its cross-sections spin.
    pub spin: Spin,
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

    /// The number of its points on a `level` whose blobs do the stepping. It `starts` here.
    /// The first levels, which give the uncertainty, all differ. Later ones come to the shortest links, and keep them.
    pub(crate) fn count_of_blobs(&self, level: usize, starts: Vectors) -> usize {
        let epsilon = self.epsilon;
        let sides = shapes::sides(starts.count(), self.is_closed);
        let own = sides.len() as f64;
        let shortest = sides.map(|ends| starts.span(ends).length()).fold(f64::INFINITY, f64::min);
        let most = own * shortest / (SHORTEST_LINK_OF_BLOBS * epsilon);
        let growth_of_the_first = GROWTH_OF_THE_LINKS.powi(FEWEST_LEVELS as i32 - 1);
        let wanted = FEWEST_LINKS_OF_BLOBS
            .max(self.length / (LONGEST_LINK_OF_BLOBS * epsilon))
            .max(own / growth_of_the_first);
        let at_first = wanted.min(most / growth_of_the_first);
        let links = (at_first * GROWTH_OF_THE_LINKS.powi(level as i32)).min(most).max(FEWEST_LINKS_OF_A_STUB);
        (links as usize).saturating_add(usize::from(!self.is_closed))
    }

    /// Whether it is better solved by correcting its blobs in a run until `end`, although it is no filament. A tube that bends
    /// needs a new fit at each state, and one that a motor turns needs GMRES with the rest of its swimmer. Either is too dear for
    /// all the stages of a run, unless the tube is short.
    pub(crate) fn is_dear_to_step(&self, end: f64) -> bool {
        let is_turned_briefly = |turning: &Turning| {
            let fastest = times_to_look_at(end).map(|t| turning(t).length()).fold(0.0, f64::max);
            self.drive == Drive::Balanced && fastest > 0.0 && fastest * end <= MOST_TURNS_FOR_BLOBS * TAU
        };
        matches!(self.section, Section::Tube(_))
            && self.turning().is_none_or(is_turned_briefly)
            && self.length >= SHORTEST_FOR_BLOBS * self.epsilon
    }

    /// The angular velocity that its path gives it, if that moves it as one piece.
    pub(crate) fn turning(&self) -> Option<&Turning> {
        if let Spin::AsOnePiece(turning) = &self.spin { Some(turning) } else { None }
    }

    pub(crate) fn is_elastic(&self) -> bool {
        self.drive == Drive::Elastic
    }

    /// The share of its rest shape's turning at time `t` that its joints miss by chance. Each has the rest curvature
    /// of one place, so a jump counts as if it lay halfway between two. Levels may well agree on that error.
    pub(crate) fn missed_turning(&self, t: f64) -> f64 {
        let of_each = self.rest_curvatures.iter().map(|curvature| self.turning_and_miss(curvature, t));
        let [turning, miss] = of_each.fold([f64::MIN_POSITIVE, 0.0], |[a, b], [c, d]| [a.max(c), b.max(d)]);
        (miss / turning).min(1.0)
    }

    /// The largest turning of one rest `curvature` from the first point on, and the largest miss of that.
    fn turning_and_miss(&self, curvature: &RestCurvature, t: f64) -> [f64; 2] {
        let links = shapes::sides(self.points.len(), self.is_closed).len();
        let at = |joint: f64| curvature(joint / links as f64, t);
        let offset = |sample: usize| (sample as f64 + 0.5) / SAMPLES_OF_A_JOINT as f64 - 0.5;
        let (mut turning, mut miss) = (0.0, 0.0);
        let (mut largest_turning, mut largest_miss) = (f64::MIN_POSITIVE, 0.0_f64);
        for joint in (1..links).map(|joint| joint as f64) {
            let sum: f64 = (0..SAMPLES_OF_A_JOINT).map(|sample| at(joint + offset(sample))).sum();
            let mean = sum / SAMPLES_OF_A_JOINT as f64;
            // What a smooth curvature has beyond its value at the joint falls steadily with the links.
            let of_a_smooth_one = (at(joint - 1.0) - 2.0 * at(joint) + at(joint + 1.0)) / 24.0;
            turning += mean;
            miss += mean - at(joint) - of_a_smooth_one;
            largest_turning = largest_turning.max(turning.abs());
            largest_miss = largest_miss.max(miss.abs());
        }
        if miss.is_finite() { [largest_turning, largest_miss] } else { [f64::MIN_POSITIVE, f64::INFINITY] }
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

    fn is_stiff(&self) -> bool {
        self.is_elastic()
    }

    fn centroid(&self, x: Positions) -> Vector {
        (self.midway(x.now).sum::<Vector>() + self.lap / 2.0)
            / shapes::sides(x.now.count(), self.is_closed).len() as f64
    }

    /// Only a sheet has one: the area between it and its chord.
    fn volume(&self, x: Positions, _: &Enclosure) -> f64 {
        Enclosure::Polygon((0..x.now.count()).collect()).content(x.now)
    }
}
