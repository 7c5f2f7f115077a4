//! Surfaces that are given by a map from the unit square.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use crate::Vector;

/// A central difference over this share of a parameter's range gives a tangent to about ten digits.
const DIFFERENCE_STEP: f64 = 1e-6;

/// A place on a surface.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// Where it is.
    pub point: Vector,
    /// The unit normal, outwards.
    pub normal: Vector,
    /// The point of the solid's skeleton that lies below it: a sphere's centre, or a tube's axis.
    pub core: Vector,
}

impl Sample {
    /// The distance to the skeleton.
    pub fn depth(self) -> f64 {
        (self.core - self.point).length()
    }
}

/// A closed surface. Its first parameter runs along it, from pole to pole or once round a loop. The second
/// runs once round it, and counts for nothing in 2D.
pub trait Smooth: Send + Sync {
    /// 2 or 3.
    fn dimension(&self) -> usize;

    /// The place with these parameters, each from 0 to 1.
    fn at(&self, parameters: [f64; 2]) -> Sample;

    /// Whether the first parameter runs round a loop.
    fn is_loop(&self) -> bool;

    /// How many rows of cells along it show its shape.
    fn rows(&self) -> usize;

    /// The volume within it.
    fn volume(&self) -> f64;

    /// Whether it passes through itself.
    fn crosses_itself(&self) -> bool;

    /// The curve that it surrounds at one distance, if it is a tube.
    fn axis(&self) -> Option<TubeAxis> {
        None
    }

    /// Its semi-axes, if it is an ellipsoid: the one through its poles, and then the longer and the shorter across.
    fn semi_axes(&self) -> Option<[f64; 3]> {
        None
    }

    /// The parameters of a `point` on it, if it is the image of the unit sphere under a polynomial. They are then that
    /// sphere's polar angle over π, and its longitude over 2π.
    fn parameters_of(&self, _point: Vector) -> Option<[f64; 2]> {
        None
    }
}

/// The parameters of a `point` on the unit sphere whose first pole is on the z axis.
pub(super) fn parameters_on_the_sphere(point: Vector) -> [f64; 2] {
    [point.x.hypot(point.y).atan2(point.z) / PI, (point.y.atan2(point.x) / TAU).rem_euclid(1.0)]
}

/// The centreline of a tube, and the tube's size.
pub struct TubeAxis {
    /// The centreline.
    pub path: Path,
    /// The length of the centreline.
    pub length: f64,
    /// The distance from the centreline to the surface.
    pub radius: f64,
}

/// Places on a surface with their weights, for an integral over it: Gauss's rule of two points on each of
/// these many `pieces` along it, and the trapezoid rule on these many `columns` round it.
pub fn quadrature(smooth: &dyn Smooth, pieces: usize, columns: usize) -> Vec<(Sample, f64)> {
    let columns = if smooth.dimension() == 2 { 1 } else { columns };
    let mut rule = Vec::new();
    for piece in 0..pieces {
        for side in [-1.0, 1.0] {
            let along = (piece as f64 + 0.5 + side / 12f64.sqrt()) / pieces as f64;
            for column in 0..columns {
                let round = (column as f64 + 0.5) / columns as f64;
                let tangent = |[a, b]: [f64; 2]| {
                    let at = |step: f64| smooth.at([along + a * step, round + b * step]).point;
                    (at(DIFFERENCE_STEP) - at(-DIFFERENCE_STEP)) / (2.0 * DIFFERENCE_STEP)
                };
                let element = if smooth.dimension() == 2 {
                    tangent([1.0, 0.0])
                } else {
                    tangent([1.0, 0.0]).cross(tangent([0.0, 1.0]))
                };
                rule.push((smooth.at([along, round]), element.length() / (2 * pieces * columns) as f64));
            }
        }
    }
    rule
}

/// A curve over the parameters from 0 to 1.
#[derive(Clone)]
pub struct Path(pub Arc<dyn Fn(f64) -> Vector + Send + Sync>);

impl Path {
    /// The point at `s`.
    pub fn at(&self, s: f64) -> Vector {
        self.0(s)
    }

    /// The unit tangent at `s`. The curve is never asked beyond its ends, where it may be undefined.
    pub(super) fn tangent(&self, s: f64) -> Vector {
        (self.at((s + DIFFERENCE_STEP).min(1.0)) - self.at((s - DIFFERENCE_STEP).max(0.0))).direction()
    }

    /// The ends of this many `sides`, at even steps of the parameter.
    pub(super) fn corners(&self, sides: usize) -> Vec<Vector> {
        (0..=sides).map(|corner| self.at(corner as f64 / sides as f64)).collect()
    }
}

/// The integral along a curve whose part on each side is `on_side`, from an odd number of its `corners`.
/// Richardson's extrapolation removes the polygon's error of second order.
pub(super) fn integral(corners: &[Vector], on_side: impl Fn(Vector, Vector) -> f64) -> f64 {
    let sum = |stride: usize| -> f64 {
        (stride..corners.len()).step_by(stride).map(|end| on_side(corners[end - stride], corners[end])).sum()
    };
    (4.0 * sum(1) - sum(2)) / 3.0
}

/// A surface that is larger by a `factor` about the origin.
pub(super) struct Scaled {
    pub(super) smooth: Arc<dyn Smooth>,
    pub(super) factor: f64,
}

impl Smooth for Scaled {
    fn parameters_of(&self, point: Vector) -> Option<[f64; 2]> {
        self.smooth.parameters_of(point / self.factor)
    }

    fn semi_axes(&self) -> Option<[f64; 3]> {
        Some(self.smooth.semi_axes()?.map(|length| length * self.factor))
    }

    fn axis(&self) -> Option<TubeAxis> {
        let TubeAxis { path, length, radius } = self.smooth.axis()?;
        let factor = self.factor;
        let path = Path(Arc::new(move |s| path.at(s) * factor));
        Some(TubeAxis { path, length: length * factor, radius: radius * factor })
    }

    fn dimension(&self) -> usize {
        self.smooth.dimension()
    }

    fn at(&self, parameters: [f64; 2]) -> Sample {
        let Sample { point, normal, core } = self.smooth.at(parameters);
        Sample { point: point * self.factor, normal, core: core * self.factor }
    }

    fn is_loop(&self) -> bool {
        self.smooth.is_loop()
    }

    fn rows(&self) -> usize {
        self.smooth.rows()
    }

    fn volume(&self) -> f64 {
        self.smooth.volume() * self.factor.powi(self.dimension() as i32)
    }

    fn crosses_itself(&self) -> bool {
        self.smooth.crosses_itself()
    }
}
