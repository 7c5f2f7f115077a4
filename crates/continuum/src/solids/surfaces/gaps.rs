//! The gaps beside a surface that are too narrow for its degree.

use std::f64::consts::PI;

use stokeslet_geometry::{Bounds, Lattice, Pose, Vector, Vectors};

use super::Surface;
use crate::solids::Solids;
use crate::surfaces::Figure;
use crate::truth::Solid;

/// A level misses a gap that is narrower than this share of the spacing of its nodes.
const NARROWEST_GAP: f64 = 0.4;
/// Two places of one surface face each other if the cosine between their normals is below this.
const FACING: f64 = -0.8;

/// The narrowest gap beside a surface.
pub(crate) struct Gap<'a> {
    width: f64,
    pub(crate) across: Across<'a>,
}

/// What lies across a gap.
#[derive(Clone, Copy)]
pub(crate) enum Across<'a> {
    Boundary,
    Itself,
    ItsImage,
    Body(&'a str),
}

impl Surface {
    /// The spacing of its nodes, were it a sphere.
    fn spacing(&self) -> f64 {
        PI * self.nodal.force.size / self.nodal.force.grid.degree as f64
    }

    /// The least distance of some `points` from its `figure`, if that is below a `limit`; or else more than that.
    fn distance_of(&self, figure: &Figure, points: impl Iterator<Item = Vector>, limit: f64) -> f64 {
        let range = figure.reach() + limit;
        let near = points.filter(|&point| (point - figure.middle).length() < range);
        near.map(|point| figure.foot(&self.nodal.force.elasticity.grid, point).height.abs())
            .fold(f64::INFINITY, f64::min)
    }

    /// The same for the images of some `points` in a `lattice`, under those shifts that `count`.
    fn distance_of_images(
        &self,
        figure: &Figure,
        (points, lattice): (Vectors, Lattice),
        limit: f64,
        count: fn(&Vector) -> bool,
    ) -> f64 {
        let shifts =
            lattice.shifts_to_meet(Bounds::around([figure.middle]), points.bounds(), figure.reach() + limit);
        let images = shifts.filter(count).flat_map(|shift| points.iter().map(move |point| point + shift));
        self.distance_of(figure, images, limit)
    }

    /// The narrowest gap between two parts of its `figure` that face each other.
    fn gap_to_itself(&self, figure: &Figure) -> f64 {
        let grid = &self.nodal.force.grid;
        let coarse = Figure::new(grid, figure.map.clone());
        let normals: Vec<_> = coarse.normals().map(Vector::direction).collect();
        let mut narrowest = f64::INFINITY;
        for (node, &normal) in normals.iter().enumerate() {
            for other in (0..node).filter(|&other| normals[other].dot(normal) < FACING) {
                let way = coarse.arms[other] - coarse.arms[node];
                if way.length_squared() < self.spacing().powi(2) {
                    narrowest = narrowest.min(way.dot(normal - normals[other]).abs() / 2.0);
                }
            }
        }
        narrowest
    }
}

impl Solids {
    /// The narrowest gap beside a `surface` in a `state`, if its degree misses that.
    pub(crate) fn missed_gap(&self, surface: &Surface, state: &[f64]) -> Option<Gap<'_>> {
        let limit = NARROWEST_GAP * surface.spacing();
        let figure = surface.nodal.force.figure(self.nodes_of(surface, state));
        let mut gaps = vec![Gap { width: surface.gap_to_itself(&figure), across: Across::Itself }];
        let lattice = self.lattice();
        let own = (self.nodes_of(surface, state), lattice);
        let width = surface.distance_of_images(&figure, own, limit, |&shift| shift != Vector::ZERO);
        gaps.push(Gap { width, across: Across::ItsImage });
        if let Some(boundary) = self.model.kernel().boundary() {
            let width = figure.places().map(|place| boundary.depth(place)).fold(f64::INFINITY, f64::min);
            gaps.push(Gap { width, across: Across::Boundary });
        }
        for (solid, pose) in self.solids.iter().zip(self.poses(state)) {
            let width = self.gap_to_a_solid(&figure, solid, pose, limit);
            gaps.push(Gap { width, across: Across::Body(&solid.name) });
        }
        for line in &self.lines {
            let radius = line.slender.radius();
            let points = self.positions_of_a_line(line, state).now;
            let width =
                surface.distance_of_images(&figure, (points, lattice), limit + radius, |_| true) - radius;
            gaps.push(Gap { width, across: Across::Body(&line.slender.name) });
        }
        for other in self.surfaces.iter().filter(|other| other.points != surface.points) {
            let width =
                surface.distance_of_images(&figure, (self.nodes_of(other, state), lattice), limit, |_| true);
            gaps.push(Gap { width, across: Across::Body(&other.name) });
        }
        gaps.into_iter()
            .filter(|gap| gap.width < limit)
            .min_by(|one, other| one.width.total_cmp(&other.width))
    }

    /// The gap between a `figure` and a `solid` that has this `pose`, if that is below a `limit`; or else more than that.
    fn gap_to_a_solid(&self, figure: &Figure, solid: &Solid, pose: Pose, limit: f64) -> f64 {
        let into_shape = pose.inverse();
        let near = figure.places().flat_map(|place| self.images_near(solid, pose, place, limit));
        near.map(|place| solid.shape.distance(into_shape.place(place))).fold(f64::INFINITY, f64::min)
    }
}
