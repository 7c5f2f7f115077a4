//! The tubes and sheets among the solids: what holds their ends, how they are fitted, and how they move.

mod contact;
mod placed;
mod plan;

use stokeslet_geometry::{Pose, Vector, Vectors};

use super::Solids;
use super::centreline::Centreline;
use crate::truth::{Positions, Slender, Truth};
pub(super) use placed::PlacedLine;
pub(super) use plan::LinePlan;

/// An end this share of its line's length off a surface still stands on it, which leaves room for rounding.
const ON_A_SURFACE: f64 = 1e-6;

/// What an end of a line is rooted in. The truth is then the union of the two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Root {
    Boundary,
    /// The solid that has this number.
    Solid(usize),
}

/// A tube or a sheet.
pub(crate) struct Line {
    pub(crate) slender: Slender,
    /// The place of each of its points among the held ones. An end that the wall holds has none.
    held: Vec<Option<usize>>,
    /// The number of links that the run gives it, if it is open.
    given_links: usize,
    /// The number of its frame, unless it moves as told.
    pub(super) frame: Option<usize>,
    /// What its first and its last point are rooted in.
    pub(super) roots: [Option<Root>; 2],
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
    /// The line that `slender` is among these solids, if the run gives it these many points. An end is rooted in
    /// what it touches at the start, if the two move as told or share a frame.
    pub(super) fn line_of(&self, slender: &Slender, given_points: usize) -> Line {
        let held = self.model.held();
        let mut places = vec![None; self.model.layout().points];
        for (place, &point) in held.points().iter().enumerate() {
            places[point] = Some(place);
        }
        let frame_of = |point: usize| {
            let place = places[point]?;
            held.groups().iter().find(|group| group.points.contains(&place))?.frame
        };
        let frame = frame_of(slender.points.start);
        let x = self.model.layout().vectors(self.model.start());
        let poses = self.poses(self.model.start());
        let reach = slender.radius() + ON_A_SURFACE * slender.length;
        let root_of = |point: usize| {
            let mut roots = [Root::Boundary].into_iter().chain((0..self.solids.len()).map(Root::Solid));
            let root = roots.find(|&root| self.height_above(root, &poses, x.at(point)) < reach)?;
            let of_the_root =
                if let Root::Solid(solid) = root { frame_of(self.solids[solid].points.start) } else { None };
            (of_the_root == frame && !slender.is_closed).then_some(root)
        };
        Line {
            slender: slender.clone(),
            held: places[slender.points.clone()].to_vec(),
            given_links: given_points - 1,
            frame,
            roots: [slender.points.start, slender.points.end - 1].map(root_of),
        }
    }

    /// About how far a `place` is outside the boundary's wall or a solid; negative within it.
    pub(super) fn height_above(&self, root: Root, poses: &[Pose], place: Vector) -> f64 {
        match root {
            Root::Boundary => {
                self.model.kernel().boundary().map_or(f64::INFINITY, |boundary| boundary.depth(place))
            }
            Root::Solid(solid) => {
                let shape = &self.solids[solid].shape;
                let own = poses[solid].inverse().place(place);
                if shape.contains(own) { -shape.distance(own) } else { shape.distance(own) }
            }
        }
    }

    /// Whether a `place` on a `line` lies in nothing that the line is rooted in.
    pub(super) fn is_exposed(&self, line: &Line, poses: &[Pose], place: Vector) -> bool {
        line.roots.iter().flatten().all(|&root| match root {
            Root::Boundary => self.height_above(root, poses, place) > 0.0,
            Root::Solid(solid) => !self.solids[solid].shape.contains(poses[solid].inverse().place(place)),
        })
    }

    pub(super) fn positions_of_a_line<'a>(&'a self, line: &Line, state: &'a [f64]) -> Positions<'a> {
        let own = |state| self.model.layout().vectors(state).part(line.slender.points.clone());
        Positions { start: own(self.model.start()), now: own(state) }
    }

    pub(super) fn centreline(&self, line: &Line, state: &[f64]) -> Centreline {
        Centreline::new(self.positions_of_a_line(line, state).now, line.slender.is_closed)
    }

    pub(super) fn center_of_a_line(&self, line: &Line, state: &[f64]) -> Vector {
        line.slender.centroid(self.positions_of_a_line(line, state))
    }
}
