//! The biconcave disc of a red blood cell (Evans and Fung, 1972).

use std::f64::consts::{PI, TAU};

use super::smooth::parameters_on_the_sphere;
use super::{Sample, Smooth};
use crate::Vector;

/// The thickness is `√(1 - ρ²)` times the polynomial in ρ² that has these coefficients, in units of the radius.
const THICKNESS: [f64; 3] = [0.207, 2.003, -1.123];
/// With this many rows, several lie within the dimple's depth.
const ROWS: usize = 128;

/// A red cell about the origin, whose axis is z.
pub struct RedCell {
    /// The distance of its rim from its axis.
    pub radius: f64,
}

/// That polynomial at a `square` of ρ.
fn polynomial(square: f64) -> f64 {
    THICKNESS[0] + square * (THICKNESS[1] + square * THICKNESS[2])
}

impl Smooth for RedCell {
    fn dimension(&self) -> usize {
        3
    }

    fn at(&self, [along, round]: [f64; 2]) -> Sample {
        let from_axis = (PI * along.min(1.0 - along)).sin();
        let height = (PI * along).cos();
        let square = from_axis * from_axis;
        let polynomial = polynomial(square);
        let its_slope = THICKNESS[1] + 2.0 * square * THICKNESS[2];
        // This is minus the rate of z along the meridian.
        let descent = from_axis * (polynomial / 2.0 - height * height * its_slope);
        let outwards = Vector::new((TAU * round).cos(), (TAU * round).sin(), 0.0);
        Sample {
            point: (outwards * from_axis + Vector::unit(2) * (height * polynomial / 2.0)) * self.radius,
            normal: (outwards * descent + Vector::unit(2) * height).direction(),
            // The normal meets the middle plane there.
            core: outwards * ((from_axis - descent * polynomial / 2.0) * self.radius),
        }
    }

    fn parameters_of(&self, point: Vector) -> Option<[f64; 2]> {
        let Vector { x, y, z } = point / self.radius;
        Some(parameters_on_the_sphere(Vector::new(x, y, 2.0 * z / polynomial(x * x + y * y))))
    }

    fn is_loop(&self) -> bool {
        false
    }

    fn rows(&self) -> usize {
        ROWS
    }

    fn volume(&self) -> f64 {
        PI * (THICKNESS[0] * 2.0 / 3.0 + THICKNESS[1] * 4.0 / 15.0 + THICKNESS[2] * 16.0 / 105.0)
            * self.radius.powi(3)
    }

    fn crosses_itself(&self) -> bool {
        false
    }
}
