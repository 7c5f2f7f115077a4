//! A surface where it stands: its tangents, its volume, and the way to it.

use stokeslet_geometry::{Vector, VolumeMoments};

use super::expansion::Expansion;
use super::grid::{Grid, on_the_sphere};

/// A tangent between the nodes is a difference over this angle, which leaves it seven digits.
const DIFFERENCE: f64 = 1e-7;
/// The nearest place is found to this share of its distance. A rule about it needs no more.
const SHARE_OF_THE_DISTANCE: f64 = 1e-3;
/// Near a surface each step gains a digit or so. Further off, any place nearby is about as near.
const MOST_STEPS: usize = 20;
/// A step that leads further off even when it is halved this often is lost in rounding.
const MOST_HALVINGS: usize = 4;

/// A surface on a grid of twice its degree.
pub(crate) struct Figure {
    /// The mean of its map, which all else refers to, so that no digits are lost far from the origin.
    pub(crate) middle: Vector,
    /// The map from the unit sphere, less that mean.
    pub(crate) map: Expansion,
    /// The way from the middle to each node.
    pub(crate) arms: Vec<Vector>,
    /// At each node, the images of the sphere's unit tangents along its meridian and along its row.
    pub(super) tangents: Vec<[Vector; 2]>,
}

/// The place of a surface that is nearest to some point.
pub(crate) struct Foot {
    /// The point of the unit sphere that it is the image of.
    pub(super) direction: Vector,
    /// The point's distance from it, which is negative within the surface.
    pub(crate) height: f64,
}

/// Two unit vectors that make a right-handed frame with a unit `direction`.
fn across(direction: Vector) -> [Vector; 2] {
    let axis = Vector::unit(if direction.x.abs() < 0.5 { 0 } else { 1 });
    let first = axis.cross(direction).direction();
    [first, direction.cross(first)]
}

impl Figure {
    /// The image of a `map`, on a `grid`.
    pub(crate) fn new(grid: &Grid, mut map: Expansion) -> Self {
        let middle = map.take_out_the_mean();
        let along_meridians = grid.derivatives(&map, 1);
        let along_rows = grid.values(&map.by_longitude());
        let mut tangents = Vec::with_capacity(grid.nodes());
        for (node, row) in grid.rows_of_nodes().enumerate() {
            tangents.push([along_meridians[node], along_rows[node] / row.sine]);
        }
        Self { middle, arms: grid.values(&map), tangents, map }
    }

    /// The place of each node.
    pub(crate) fn places(&self) -> impl Iterator<Item = Vector> {
        self.arms.iter().map(|&arm| self.middle + arm)
    }

    /// The outward normal at each node, whose length is the area for a unit of solid angle.
    pub(crate) fn normals(&self) -> impl Iterator<Item = Vector> {
        self.tangents.iter().map(|&[first, second]| first.cross(second))
    }

    /// The outward normal at each node of its `grid`, whose length is that node's area.
    pub(crate) fn area_vectors(&self, grid: &Grid) -> Vec<Vector> {
        grid.shares(self.normals())
    }

    /// The moments of its volume about its middle.
    pub(crate) fn moments(&self, grid: &Grid) -> VolumeMoments {
        let mut moments = VolumeMoments::default();
        for (&arm, area_vector) in self.arms.iter().zip(self.area_vectors(grid)) {
            moments.add_piece(arm, area_vector);
        }
        moments
    }

    /// The greatest distance from its middle.
    pub(crate) fn reach(&self) -> f64 {
        self.arms.iter().map(|arm| arm.length_squared()).fold(0.0, f64::max).sqrt()
    }

    /// The most that its map stretches any way on the unit sphere.
    pub(super) fn stretch(&self) -> f64 {
        let mut largest: f64 = 0.0;
        for &[first, second] in &self.tangents {
            let [one, other] = [first.length_squared(), second.length_squared()];
            let spread = ((one - other) * (one - other) / 4.0 + first.dot(second).powi(2)).sqrt();
            largest = largest.max((one + other) / 2.0 + spread);
        }
        largest.sqrt()
    }

    /// The node that is nearest to a `point`, and its distance.
    pub(crate) fn nearest_node(&self, point: Vector) -> (usize, f64) {
        let target = point - self.middle;
        let mut nearest = 0;
        let mut least_square = f64::INFINITY;
        for (node, &arm) in self.arms.iter().enumerate() {
            let square = (arm - target).length_squared();
            if square < least_square {
                nearest = node;
                least_square = square;
            }
        }
        (nearest, least_square.sqrt())
    }

    /// The place nearest to a `point`, by the method of Gauss and Newton from the nearest node of its `grid`.
    pub(crate) fn foot(&self, grid: &Grid, point: Vector) -> Foot {
        let target = point - self.middle;
        let mut direction = on_the_sphere(grid.parameters_of(self.nearest_node(point).0));
        let mut place = self.map.at(direction);
        let mut side = 1.0;
        for _ in 0..MOST_STEPS {
            let ways = across(direction);
            let [first, second] = ways
                .map(|way| (self.map.at((direction + way * DIFFERENCE).direction()) - place) / DIFFERENCE);
            let normal = first.cross(second);
            let offset = target - place;
            side = offset.dot(normal).signum();
            let shares = [second.cross(normal), normal.cross(first)]
                .map(|dual| offset.dot(dual) / normal.length_squared());
            if (first * shares[0] + second * shares[1]).length() <= SHARE_OF_THE_DISTANCE * offset.length() {
                break;
            }
            let step = ways[0] * shares[0] + ways[1] * shares[1];
            let Some(nearer) = self.nearer(target, offset.length(), direction, step) else { break };
            (direction, place) = nearer;
        }
        Foot { direction, height: side * (target - place).length() }
    }

    /// A direction that lies a `step` or a part of one from another, with its image, if that is within a `distance`
    /// of a `target`.
    fn nearer(
        &self,
        target: Vector,
        distance: f64,
        from: Vector,
        mut step: Vector,
    ) -> Option<(Vector, Vector)> {
        for _ in 0..=MOST_HALVINGS {
            let direction = (from + step).direction();
            let place = self.map.at(direction);
            if (target - place).length() < distance {
                return Some((direction, place));
            }
            step = step / 2.0;
        }
        None
    }
}
