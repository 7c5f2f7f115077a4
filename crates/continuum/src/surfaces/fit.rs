//! A smooth field through values at scattered points of the unit sphere.

use std::f64::consts::SQRT_2;

use faer::Mat;
use faer::linalg::solvers::{Qr, SolveLstsq};
use stokeslet_geometry::Vector;

use super::expansion::Expansion;
use super::legendre::{harmonics, harmonics_up_to};

/// This many points keep the fit well posed even where they are uneven. More would only cost time.
const MOST_POINTS: usize = 600;
/// A fit has at least this many points for each coefficient.
const POINTS_PER_COEFFICIENT: usize = 3;

/// The least-squares fit at some of the points.
pub(crate) struct Fit {
    points: Vec<usize>,
    factors: Qr<f64>,
}

impl Fit {
    /// The fit at points that have these `directions`.
    pub(crate) fn new(directions: &[Vector]) -> Self {
        let count = directions.len();
        let mut points: Vec<_> = (0..count).collect();
        if count > MOST_POINTS {
            // Every k-th point of a lattice may lie on one spiral.
            points = (0..MOST_POINTS)
                .map(|pick| ((pick as f64 * SQRT_2).fract() * count as f64) as usize)
                .collect();
        }
        let degree = (points.len() / POINTS_PER_COEFFICIENT).isqrt().saturating_sub(1);
        let rows: Vec<_> = points.iter().map(|&point| harmonics(degree, directions[point])).collect();
        let matrix = Mat::from_fn(rows.len(), harmonics_up_to(degree), |row, column| rows[row][column]);
        Self { points, factors: matrix.qr() }
    }

    /// The field that is nearest to each point's `value`.
    pub(crate) fn of(&self, value: impl Fn(usize) -> Vector) -> Expansion {
        let values = Mat::from_fn(self.points.len(), 3, |row, axis| value(self.points[row])[axis]);
        let fit = self.factors.solve_lstsq(values);
        Expansion((0..fit.nrows()).map(|harmonic| Vector::from_fn(|axis| fit[(harmonic, axis)])).collect())
    }
}
