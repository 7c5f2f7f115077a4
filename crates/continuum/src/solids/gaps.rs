//! The gaps between a solid and whatever is near it.

use stokeslet_geometry::solid::{Shape, Surface};
use stokeslet_geometry::{NearestImage, Pose};

use super::Solids;
use super::lines::Obstacle;

/// To what is near, a polyhedron counts as rounded with this share of its size.
const ROUNDNESS_OF_A_POLYHEDRON: f64 = 0.1;

/// The solids and the other points at one time.
pub(super) struct Scene<'a> {
    solids: &'a Solids,
    poses: Vec<Pose>,
    /// The points of each line with its roots, and then the other points that exert forces.
    pushing: Vec<(NearestImage, [Option<Obstacle>; 2])>,
}

/// The gap at one cell of a solid's chart.
pub(super) struct Gap {
    pub(super) cell: usize,
    pub(super) width: f64,
    /// About how far from the cell the other side's image lies within the solid.
    pub(super) depth: f64,
}

impl Gap {
    /// Between two surfaces, of which the rounder has this `radius`. Images of images gather at the foci of
    /// bispherical coordinates.
    fn between_surfaces(cell: usize, width: f64, radius: f64) -> Self {
        Self { cell, width, depth: (width * (width + radius)).sqrt() }
    }

    /// To a point force, whose image in a sphere of this `radius` is its inverse point.
    fn to_a_point(cell: usize, width: f64, radius: f64) -> Self {
        Self { cell, width, depth: width * radius / (width + radius) }
    }
}

/// The largest radius of a shape's curves, as far as its skeleton tells.
pub(super) fn roundness(shape: &Shape) -> f64 {
    match shape.surface() {
        Surface::Smooth(_) => shape.chart().cells.iter().map(|cell| cell.middle.depth()).fold(0.0, f64::max),
        Surface::Polyhedron(_) => ROUNDNESS_OF_A_POLYHEDRON * shape.reach(),
    }
}

impl<'a> Scene<'a> {
    pub(super) fn new(solids: &'a Solids, state: &[f64]) -> Self {
        let mut pushing = Vec::new();
        // The sources of a line lie about as deep as those of its blobs would.
        for line in &solids.lines {
            let x = solids.positions_of_a_line(line, state).now;
            pushing.push((NearestImage::new(x.iter(), solids.lattice()), line.roots));
        }
        let mut others = solids.pushing_points(state);
        others.extend(solids.nodes(state));
        if !others.is_empty() {
            pushing.push((NearestImage::new(others, solids.lattice()), [None; 2]));
        }
        Self { solids, poses: solids.poses(state), pushing }
    }

    /// Visits every gap beside a solid that is narrower than `widest`, and perhaps some wider ones.
    pub(super) fn visit_gaps(&self, number: usize, widest: f64, mut visit: impl FnMut(Gap)) {
        let kernel = self.solids.model.kernel();
        let shape = &self.solids.solids[number].shape;
        let pose = self.poses[number];
        let center = pose.place(shape.center());
        let range = shape.reach() + widest;
        let cells = || {
            shape
                .chart()
                .cells
                .iter()
                .map(|cell| (pose.place(cell.middle.point), cell.middle.depth()))
                .enumerate()
        };

        if let Some(boundary) = kernel.boundary()
            && boundary.depth(center) < range
        {
            for (cell, (point, radius)) in cells() {
                visit(Gap::between_surfaces(cell, boundary.depth(point).max(0.0), radius));
            }
        }
        for (pushing, roots) in &self.pushing {
            // A line's own sources serve its root. More of the solid's would only slow the solve.
            if roots.contains(&Some(Obstacle::Solid(number))) || pushing.distance(center) >= range {
                continue;
            }
            let radius = roundness(shape);
            for (cell, (point, _)) in cells() {
                // A blob's flow is singular at the complex distance iε.
                let width = pushing.distance(point).hypot(kernel.epsilon());
                // A hollow wall sets its image further back than a plane does.
                let is_hollow =
                    self.solids.solids[number].is_a_container && shape.room_outside()[cell] > radius;
                visit(if is_hollow {
                    Gap { cell, width, depth: width }
                } else {
                    Gap::to_a_point(cell, width, radius)
                });
            }
        }
        for (other, other_solid) in self.solids.solids.iter().enumerate() {
            let other_shape = &other_solid.shape;
            for other_pose in self.solids.neighbours(number, other, &self.poses, widest) {
                let other_center = other_pose.place(other_shape.center());
                let into_other = other_pose.inverse();
                let other_radius = roundness(other_shape);
                for (cell, (point, radius)) in cells() {
                    if (point - other_center).length() < other_shape.reach() + widest {
                        let width = other_shape.distance(into_other.place(point));
                        visit(Gap::between_surfaces(cell, width, radius.min(other_radius)));
                    }
                }
            }
        }
    }
}
