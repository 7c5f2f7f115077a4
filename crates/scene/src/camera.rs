//! The side from which a run is seen, in parallel projection.

use stokeslet_geometry::{Symmetric, Vector, Vectors};

use crate::{Drawing, Look};

/// An oblique view is turned by this angle round the upright, in radians.
const AZIMUTH: f64 = 0.55;
/// It looks down by this angle.
const ELEVATION: f64 = 0.38;
/// A motion is planar if its spread across a plane is below this share of the smaller one within.
const PLANAR: f64 = 0.03;
/// It has no plane if that smaller spread is below this share of the larger, as on a straight line.
const STRAIGHT: f64 = 1e-4;
/// Nor is it planar if a point moves across the plane by this share of the largest move.
const ACROSS: f64 = 0.5;
/// A plane whose normal has more than this cosine with the upright is seen from above.
const LEVEL: f64 = 0.9;
/// A plane whose normal has more than this cosine with an axis is seen along that, so that its axes can be labelled.
const ALONG_AN_AXIS: f64 = 0.999;

/// A viewer who stands at two angles in a frame.
#[derive(Clone, Copy, Debug)]
pub struct Camera {
    /// The directions that point right, away and up when both angles are zero.
    pub frame: [Vector; 3],
    /// The angle round the frame's upright.
    pub azimuth: f64,
    /// The angle up from its floor.
    pub elevation: f64,
}

impl Camera {
    /// The one that has these directions to the `right` and `up`.
    fn facing(right: Vector, up: Vector) -> Self {
        Self { frame: [right, up.cross(right), up], azimuth: 0.0, elevation: 0.0 }
    }

    /// The one that has these two axes to the right and up.
    pub fn facing_the_plane([right, up]: [usize; 2]) -> Self {
        Self::facing(Vector::unit(right), Vector::unit(up))
    }

    /// The best one for a `drawing` whose points are at each of some `frames`. A wall is its floor, and a planar beat is seen face on.
    pub fn of<'a>(
        drawing: &Drawing,
        dimension: usize,
        frames: impl IntoIterator<Item = Vectors<'a>>,
    ) -> Self {
        let upright = drawing.wall().map_or(dimension - 1, |wall| wall.axis);
        if dimension == 2 {
            return Self::facing_the_plane([1 - upright, upright]);
        }
        let Some(normal) = normal_of_the_beat(drawing, frames) else {
            let right = Vector::unit(usize::from(upright == 0));
            return Self {
                azimuth: AZIMUTH,
                elevation: ELEVATION,
                ..Self::facing(right, Vector::unit(upright))
            };
        };
        let towards = Vector::unit(if normal[upright].abs() > LEVEL { (upright + 2) % 3 } else { upright });
        let up = (towards - normal * towards.dot(normal)).direction();
        let right = up.cross(normal);
        // Of the two sides it takes that on which the nearest axis points right.
        let largest = right.to_array().into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(1.0);
        Self::facing(right * largest.signum(), up)
    }

    /// The directions that point right, up and towards the viewer.
    pub fn directions(self) -> [Vector; 3] {
        let [first, second, upright] = self.frame;
        let (sin, cos) = self.azimuth.sin_cos();
        let (rise, level) = self.elevation.sin_cos();
        let away = second * cos - first * sin;
        [first * cos + second * sin, upright * level + away * rise, upright * rise - away * level]
    }

    /// The parts of a `vector` along the [`Self::directions`].
    pub fn seen(self, vector: Vector) -> Vector {
        Vector::from(self.directions().map(|direction| direction.dot(vector)))
    }

    /// The axes that point right and up, if two do.
    pub fn plane(self) -> Option<[usize; 2]> {
        let [right, up, _] = self.directions();
        let axis_of = |direction: Vector| (0..3).find(|&axis| direction[axis] == 1.0);
        Some([axis_of(right)?, axis_of(up)?])
    }
}

/// The normal of the plane in which the lines move, with the middles of any other bodies.
fn normal_of_the_beat<'a>(
    drawing: &Drawing,
    frames: impl IntoIterator<Item = Vectors<'a>>,
) -> Option<Vector> {
    if !drawing.skins().iter().any(|skin| matches!(skin.look, Look::Line { .. })) {
        return None;
    }
    let mut places = Vec::new();
    let mut of_a_frame = 0;
    for x in frames {
        let before = places.len();
        for skin in drawing.skins().iter().filter(|skin| !skin.is_see_through) {
            let own = x.part(skin.points.clone());
            match skin.look {
                Look::Surface(_) => places.push(own.mean()),
                Look::Dots | Look::Line { .. } | Look::Outline => places.extend(own.iter()),
            }
        }
        of_a_frame = places.len() - before;
    }
    let middle = places.iter().copied().sum::<Vector>() / places.len() as f64;
    let arms = places.iter().map(|&place| (place - middle, place - middle));
    let [(largest, _), (smaller, _), (across, normal)] = Symmetric::moment_of(arms).axes();
    if !(smaller > STRAIGHT.powi(2) * largest && across < PLANAR.powi(2) * smaller) {
        return None;
    }
    // A ring that sinks a little along its axis is still flat, but would show no motion.
    let moves: Vec<_> =
        (of_a_frame..places.len()).map(|place| places[place] - places[place % of_a_frame]).collect();
    let largest_move = moves.iter().map(|way| way.length()).fold(0.0, f64::max);
    if moves.iter().any(|way| way.dot(normal).abs() > ACROSS * largest_move) {
        return None;
    }
    Some((0..3).find(|&axis| normal[axis].abs() > ALONG_AN_AXIS).map_or(normal, Vector::unit))
}
