//! Ellipsoids in 3D, spheres among them.

use std::f64::consts::{PI, TAU};

use super::smooth::parameters_on_the_sphere;
use super::{Sample, Smooth};
use crate::Vector;

/// With this many rows, several lie within the tip of a spheroid of aspect ratio 10.
const ROWS: usize = 128;

/// An ellipsoid about the origin, with its axes along the coordinates. Its first pole is the positive end of
/// the axis that differs most from the other two.
pub struct Ellipsoid {
    semi_axes: Vector,
    /// The axis through the poles.
    polar: usize,
    /// The semi-axes of the focal ellipse, to which all confocal ellipsoids shrink.
    focal: Vector,
}

impl Ellipsoid {
    /// The one with these positive `semi_axes`.
    pub fn new(semi_axes: Vector) -> Self {
        Self::with_poles_on(Self::polar_axis(semi_axes), semi_axes)
    }

    /// The axis that differs most from the other two among some `semi_axes`.
    pub fn polar_axis(semi_axes: Vector) -> usize {
        let oblongness = |axis: usize| (semi_axes[(axis + 1) % 3] / semi_axes[(axis + 2) % 3]).ln().abs();
        (0..3).min_by(|&a, &b| oblongness(a).total_cmp(&oblongness(b))).unwrap_or(0)
    }

    /// The one with these `semi_axes` whose poles are on the `polar` axis.
    pub fn with_poles_on(polar: usize, semi_axes: Vector) -> Self {
        let shortest = semi_axes.x.min(semi_axes.y).min(semi_axes.z);
        let focal = semi_axes.map(|length| ((length - shortest) * (length + shortest)).sqrt());
        Self { semi_axes, polar, focal }
    }
}

impl Smooth for Ellipsoid {
    fn dimension(&self) -> usize {
        3
    }

    fn at(&self, [along, round]: [f64; 2]) -> Sample {
        let from_axis = (PI * along.min(1.0 - along)).sin();
        let mut on_sphere = Vector::ZERO;
        on_sphere[self.polar] = (PI * along).cos();
        on_sphere[(self.polar + 1) % 3] = from_axis * (TAU * round).cos();
        on_sphere[(self.polar + 2) % 3] = from_axis * (TAU * round).sin();
        Sample {
            point: Vector::from_fn(|axis| on_sphere[axis] * self.semi_axes[axis]),
            normal: Vector::from_fn(|axis| on_sphere[axis] / self.semi_axes[axis]).direction(),
            core: Vector::from_fn(|axis| on_sphere[axis] * self.focal[axis]),
        }
    }

    fn semi_axes(&self) -> Option<[f64; 3]> {
        let [polar, first, second] = [0, 1, 2].map(|step| self.semi_axes[(self.polar + step) % 3]);
        Some([polar, first.max(second), first.min(second)])
    }

    fn parameters_of(&self, point: Vector) -> Option<[f64; 2]> {
        let axes = [1, 2, 0].map(|step| (self.polar + step) % 3);
        Some(parameters_on_the_sphere(Vector::from(axes.map(|axis| point[axis] / self.semi_axes[axis]))))
    }

    fn is_loop(&self) -> bool {
        false
    }

    fn rows(&self) -> usize {
        ROWS
    }

    fn volume(&self) -> f64 {
        4.0 / 3.0 * PI * self.semi_axes.x * self.semi_axes.y * self.semi_axes.z
    }

    fn crosses_itself(&self) -> bool {
        false
    }
}
