//! The gaps between a line and all else, and the states in which it has none.

use std::f64::consts::PI;

use stokeslet_geometry::{
    Bounds, Nearest, NearestImage, Pose, Segment, Vector, Vectors, flatten, image_pairs_within,
};
use stokeslet_integrators::Fault;

use super::{Line, ON_A_SURFACE, Obstacle};
use crate::solids::Solids;
use crate::solids::centreline::Centreline;

/// Beyond this many times a solid's reach from its centre, the gap to it is taken from that centre.
const NEAR_A_SOLID: f64 = 2.0;
/// The starts of two links that share a point are less than this many links apart.
const NEIGHBOURS: f64 = 1.5;

impl Solids {
    /// If a `place` lies in a `line` on this `centreline`, or in an image of it: the parameter there, and the image of the place
    /// that lies in the line itself.
    pub(in crate::solids) fn within_a_line(
        &self,
        line: &Line,
        centreline: &Centreline,
        place: Vector,
    ) -> Option<(f64, Vector)> {
        let radius = line.slender.radius();
        // The curve bulges beyond its points by less than a link.
        let range = radius + centreline.length() / centreline.places.links() as f64;
        for shift in self.lattice().shifts_to_meet(centreline.bounds, Bounds::around([place]), range) {
            let (parameter, distance) = centreline.nearest(place + shift);
            if distance <= radius {
                return Some((parameter, place + shift));
            }
        }
        None
    }

    /// The distance from each point of a `centreline` to its nearest image; infinite if it has none within a period.
    fn distances_to_its_images(&self, centreline: &Centreline) -> Vec<f64> {
        let x = &centreline.places.values;
        let mut distances = vec![f64::INFINITY; x.len()];
        let lattice = self.lattice();
        if !lattice.is_periodic() {
            return distances;
        }
        let own = Nearest::new(Vectors::new(&flatten(x.iter().copied(), 3), 3));
        let shifts = lattice.shifts_to_meet(centreline.bounds, centreline.bounds, lattice.shortest());
        for shift in shifts.filter(|&shift| !centreline.is_its_own_image(shift)) {
            for (distance, &place) in distances.iter_mut().zip(x) {
                *distance = distance.min(own.distance(place - shift));
            }
        }
        distances
    }

    /// Each point's gap between a line's surface and an `obstacle`.
    fn gaps_to(&self, obstacle: Obstacle, line: &Line, centreline: &Centreline, poses: &[Pose]) -> Vec<f64> {
        let gap = |&place: &_| {
            if let Obstacle::Solid(solid) = obstacle {
                let center = poses[solid].place(self.solids[solid].shape.center());
                let reach = self.solids[solid].reach();
                let from_the_center = self.lattice().nearest(center - place).length();
                if from_the_center > NEAR_A_SOLID * reach + line.slender.radius() {
                    return from_the_center - reach - line.slender.radius();
                }
            }
            self.height_above(obstacle, poses, place) - line.slender.radius()
        };
        centreline.places.values.iter().map(gap).collect()
    }

    /// The gap from each point of the line with this `number` to whatever is nearest: the boundary, a solid,
    /// another line, a point that exerts a force, another stretch of itself, or an image of any of them.
    pub(super) fn gaps_of_a_line(&self, number: usize, state: &[f64]) -> Vec<f64> {
        let line = &self.lines[number];
        let radius = line.slender.radius();
        let centreline = self.centreline(line, state);
        let x = &centreline.places.values;
        let poses = self.poses(state);
        let mut gaps = vec![f64::INFINITY; x.len()];
        for obstacle in self.obstacles() {
            for (gap, to_this) in gaps.iter_mut().zip(self.gaps_to(obstacle, line, &centreline, &poses)) {
                *gap = gap.min(to_this);
            }
        }
        let mut others = self.pushing_points(state);
        others.extend(self.nodes(state));
        for (_, other) in self.lines.iter().enumerate().filter(|&(other, _)| other != number) {
            others.extend(self.positions_of_a_line(other, state).now.iter());
        }
        let others = NearestImage::new(others, self.lattice());
        let to_its_images = self.distances_to_its_images(&centreline);
        for (point, gap) in gaps.iter_mut().enumerate() {
            let to_others = others.distance(x[point]).min(to_its_images[point]);
            *gap = gap.min(to_others.min(centreline.distance_to_itself(point)) - 2.0 * radius);
        }
        gaps
    }

    /// Refuses a state in which a line enters the boundary, a solid, a line or itself, but for its roots.
    pub(in crate::solids) fn admits_the_lines(&self, state: &[f64], poses: &[Pose]) -> Result<(), Fault> {
        let centrelines: Vec<_> = self.lines.iter().map(|line| self.centreline(line, state)).collect();
        let pushing = self.pushing_points(state);
        for (line, centreline) in self.lines.iter().zip(&centrelines) {
            let name = &line.slender.name;
            for obstacle in self.obstacles() {
                let gaps = self.gaps_to(obstacle, line, centreline, poses);
                let is_buried = |gap: &&f64| **gap <= ON_A_SURFACE * line.slender.length;
                let first = if line.roots[0] == Some(obstacle) {
                    gaps.iter().take_while(is_buried).count()
                } else {
                    0
                };
                let last = if line.roots[1] == Some(obstacle) {
                    gaps.iter().rev().take_while(is_buried).count()
                } else {
                    0
                };
                if first + last >= gaps.len() || gaps[first..gaps.len() - last].iter().any(|&gap| gap <= 0.0)
                {
                    return Err(Fault(match obstacle {
                        Obstacle::Boundary => format!("`{name}` overlaps the boundary"),
                        Obstacle::Solid(solid) => format!("`{name}` overlaps `{}`", self.solids[solid].name),
                    }));
                }
            }
            if pushing.iter().any(|&point| self.within_a_line(line, centreline, point).is_some()) {
                return Err(Fault(format!("points that exert forces lie within `{name}`")));
            }
        }
        self.keeps_the_lines_apart(&centrelines)
    }

    fn keeps_the_lines_apart(&self, centrelines: &[Centreline]) -> Result<(), Fault> {
        let mut links = Vec::new();
        let mut longest_link: f64 = 0.0;
        for (number, Centreline { places, .. }) in centrelines.iter().enumerate() {
            for (link, [from, to]) in places.ends_of_links().enumerate() {
                links.push((number, link, Segment([from, to])));
                longest_link = longest_link.max((to - from).length());
            }
        }
        let middles = flatten(links.iter().map(|&(_, _, Segment([from, to]))| (from + to) / 2.0), 3);
        let diameter = 2.0 * self.lines.iter().map(|line| line.slender.radius()).fold(0.0, f64::max);
        for ([i, j], shift) in
            image_pairs_within(Vectors::new(&middles, 3), diameter + longest_link, self.lattice())
        {
            let (first, of_first, link) = links[i];
            let (second, of_second, Segment(ends)) = links[j];
            let other_link = Segment(ends.map(|end| end + shift));
            // On the tightest bend that a tube can take, the way to the opposite side is π radii.
            let are_neighbours = first == second
                && centrelines[first].is_its_own_image(shift)
                && centrelines[first].way_between(of_first, of_second)
                    <= PI / 2.0 * diameter + NEIGHBOURS * longest_link;
            if are_neighbours || link.distance(other_link).0 > diameter + ON_A_SURFACE * longest_link {
                continue;
            }
            let name = |number: usize| &self.lines[number].slender.name;
            let other = match (first == second, shift == Vector::ZERO) {
                (true, true) => "itself".into(),
                (true, false) => "its own image".into(),
                (false, _) => format!("`{}`", name(second)),
            };
            return Err(Fault(format!("`{}` overlaps {other}", name(first))));
        }
        Ok(())
    }
}
