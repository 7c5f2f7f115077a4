//! The gaps beside a surface that are too narrow for its degree.

use std::f64::consts::PI;

use stokeslet_geometry::solid::Shape;
use stokeslet_geometry::{Pose, Vector};

use super::Surface;
use crate::solids::Solids;
use crate::surfaces::Figure;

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
        if let Some(boundary) = self.model.kernel().boundary() {
            let width = figure.places().map(|place| boundary.depth(place)).fold(f64::INFINITY, f64::min);
            gaps.push(Gap { width, across: Across::Boundary });
        }
        for (solid, pose) in self.solids.iter().zip(self.poses(state)) {
            let width = gap_to_a_shape(&figure, &solid.shape, pose, limit);
            gaps.push(Gap { width, across: Across::Body(&solid.name) });
        }
        for line in &self.lines {
            let radius = line.slender.radius();
            let points = self.positions_of_a_line(line, state).now.iter();
            let width = surface.distance_of(&figure, points, limit + radius) - radius;
            gaps.push(Gap { width, across: Across::Body(&line.slender.name) });
        }
        for other in self.surfaces.iter().filter(|other| other.points != surface.points) {
            let width = surface.distance_of(&figure, self.nodes_of(other, state).iter(), limit);
            gaps.push(Gap { width, across: Across::Body(&other.name) });
        }
        gaps.into_iter()
            .filter(|gap| gap.width < limit)
            .min_by(|one, other| one.width.total_cmp(&other.width))
    }
}

/// The gap between a `figure` and a `shape` that has this `pose`, if that is below a `limit`; or else more than that.
fn gap_to_a_shape(figure: &Figure, shape: &Shape, pose: Pose, limit: f64) -> f64 {
    let into_shape = pose.inverse();
    let places = figure.places().map(|place| into_shape.place(place));
    let near = places.filter(|&place| (place - shape.center()).length() < shape.reach() + limit);
    near.map(|place| shape.distance(place)).fold(f64::INFINITY, f64::min)
}
