//! The tubes and sheets among the solids: what holds their ends, how they are fitted, and how they move.

mod contact;
mod placed;
mod plan;
mod smooth;
pub(super) mod twirl;

use stokeslet_geometry::{Pose, Vector, Vectors};
use stokeslet_model::Rod;

use super::Solids;
use super::centreline::{Along, Centreline};
use crate::truth::{Positions, Slender, Truth};
pub(super) use placed::PlacedLine;
pub(super) use plan::{LinePlan, SHORTEST_SMOOTH_INTERVAL};
pub(super) use smooth::{Push, SmoothFunctions, Works};

/// An end this share of its line's length off a surface still stands on it, which leaves room for rounding.
const ON_A_SURFACE: f64 = 1e-6;

/// What a line must keep out of, unless it is rooted there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Obstacle {
    Boundary,
    /// The solid that has this number.
    Solid(usize),
}

/// What holds a point.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hold {
    /// It stays in place or follows its path.
    AsTold,
    /// It moves with the frame that has this number.
    InTheFrame(usize),
}

/// A tube or a sheet.
pub(crate) struct Line {
    pub(crate) slender: Slender,
    /// The place of each of its points among the held ones. An end that the wall holds has none.
    held: Vec<Option<usize>>,
    /// The number of links that the run gives it.
    given_links: usize,
    /// The number of its frame, unless it moves as told.
    pub(super) frame: Option<usize>,
    /// Whether anything holds its first and its last point.
    pub(super) has_held_ends: [bool; 2],
    /// Present if it is a filament whose links have directors.
    pub(super) rod: Option<Rod>,
    /// What its two ends are rooted in. The truth is then the union of the line and that.
    pub(super) roots: [Option<Obstacle>; 2],
}

impl Line {
    pub(super) fn is_rooted(&self) -> bool {
        self.roots.iter().any(Option::is_some)
    }

    /// The velocity of each of its points, among those `of_held_points`.
    fn velocities(&self, of_held_points: Vectors) -> Vec<Vector> {
        self.held.iter().map(|place| place.map_or(Vector::ZERO, |place| of_held_points.at(place))).collect()
    }
}

impl Solids {
    /// The lines that some `slender` bodies are among these solids, each with the number of points that the run
    /// gives it.
    pub(super) fn lines_of(&self, slender: Vec<(&Slender, usize)>) -> Vec<Line> {
        let held = self.model.held();
        let mut places = vec![None; self.model.layout().points];
        let mut holds = vec![None; self.model.layout().points];
        for group in held.groups() {
            for place in group.points.clone() {
                places[held.points()[place]] = Some(place);
                holds[held.points()[place]] = Some(group.frame.map_or(Hold::AsTold, Hold::InTheFrame));
            }
        }
        let hold_of = |point: usize| match self.model.loads().attached().supports_of(point) {
            Some(&[(support, _), ..]) => holds[support],
            Some([]) => Some(Hold::AsTold),
            None => holds[point],
        };
        let x = self.model.layout().vectors(self.model.start());
        let poses = self.poses(self.model.start());
        let mut lines = Vec::new();
        for (slender, given_points) in slender {
            // An end is rooted in what it touches at the start, if the two are held alike.
            let reach = slender.radius() + ON_A_SURFACE * slender.length;
            let root_of = |point: usize| {
                let touched =
                    self.obstacles().find(|&other| self.height_above(other, &poses, x.at(point)) < reach)?;
                let of_the_touched = match touched {
                    Obstacle::Boundary => Some(Hold::AsTold),
                    Obstacle::Solid(solid) => hold_of(self.solids[solid].points.start),
                };
                (of_the_touched == hold_of(point) && !slender.is_closed).then_some(touched)
            };
            let ends = [slender.points.start, slender.points.end - 1];
            lines.push(Line {
                slender: slender.clone(),
                held: places[slender.points.clone()].to_vec(),
                given_links: given_points - usize::from(!slender.is_closed),
                frame: if let Some(Hold::InTheFrame(frame)) = holds[ends[0]] { Some(frame) } else { None },
                has_held_ends: ends.map(|end| hold_of(end).is_some() && !slender.is_closed),
                rod: self.model.rods().starting_at(ends[0]).cloned(),
                roots: ends.map(root_of),
            });
        }
        lines
    }

    fn obstacles(&self) -> impl Iterator<Item = Obstacle> {
        [Obstacle::Boundary].into_iter().chain((0..self.solids.len()).map(Obstacle::Solid))
    }

    /// About how far a `place` is outside the boundary's wall or a solid; negative within it.
    pub(super) fn height_above(&self, obstacle: Obstacle, poses: &[Pose], place: Vector) -> f64 {
        match obstacle {
            Obstacle::Boundary => {
                self.model.kernel().boundary().map_or(f64::INFINITY, |boundary| boundary.depth(place))
            }
            Obstacle::Solid(solid) => self.height_above_a_solid(&self.solids[solid], poses[solid], place),
        }
    }

    /// Whether a `place` on a `line` lies in nothing that the line is rooted in.
    pub(super) fn is_exposed(&self, line: &Line, poses: &[Pose], place: Vector) -> bool {
        line.roots.iter().flatten().all(|&root| match root {
            Obstacle::Boundary => self.height_above(root, poses, place) > 0.0,
            Obstacle::Solid(solid) => !self.lies_in(&self.solids[solid], poses[solid], place),
        })
    }

    pub(super) fn positions_of_a_line<'a>(&'a self, line: &Line, state: &'a [f64]) -> Positions<'a> {
        let own = |state| self.model.layout().vectors(state).part(line.slender.points.clone());
        Positions { start: own(self.model.start()), now: own(state) }
    }

    pub(super) fn centreline(&self, line: &Line, state: &[f64]) -> Centreline {
        let places = Along::new(self.positions_of_a_line(line, state).now, line.slender.is_closed);
        Centreline::new(places.with_a_lap(line.slender.lap))
    }

    pub(super) fn center_of_a_line(&self, line: &Line, state: &[f64]) -> Vector {
        line.slender.centroid(self.positions_of_a_line(line, state))
    }
}
