//! A closed elastic membrane in 2D: the trigonometric interpolant of its points, with the tangent `a = X_θ`.

use std::f64::consts::TAU;
use std::ops::Range;

use stokeslet_geometry::{Enclosure, Vector, Vectors, VectorsMut};

use super::spectral::Spectral;
use super::{Discretization, Kind, Positions, Truth};

const KIND: Kind =
    Kind { plural: "membranes", against: "smooth membranes", work_factor: 1.0, enough_if_dear: 0.0 };

/// A closed curve with the tension `T = k (2π|X_θ|/P - 1)`.
#[derive(Clone)]
pub struct Membrane {
    pub(crate) points: Range<usize>,
    stiffness: f64,
    rest_length: f64,
    pub(crate) spectral: Spectral,
}

/// A membrane at one instant.
pub(crate) struct Loaded {
    pub(crate) tangents: Vec<Vector>,
    /// The point forces `g = Δθ d/dθ (T a/|a|)`.
    pub(crate) forces: Vec<Vector>,
}

impl Membrane {
    /// The curve through `points`, with stiffness k and rest length P.
    pub fn new(points: Range<usize>, stiffness: f64, rest_length: f64) -> Self {
        Self { spectral: Spectral::new(points.len()), points, stiffness, rest_length }
    }

    /// This membrane, in a state in which every membrane has twice the points.
    pub(crate) fn doubled(&self) -> Self {
        Self::new(2 * self.points.start..2 * self.points.end, self.stiffness, self.rest_length)
    }

    /// This membrane's part of an array for all membranes.
    pub(crate) fn part<'a>(&self, all: &'a [f64]) -> Vectors<'a> {
        Vectors::new(&all[2 * self.points.start..2 * self.points.end], 2)
    }

    /// Adds `factor * part` to its own part of `all`.
    pub(crate) fn add_part(&self, all: &mut [f64], factor: f64, part: &[Vector]) {
        let mut all = VectorsMut::new(all, 2);
        for (point, &term) in self.points.clone().zip(part) {
            all.add(point, term * factor);
        }
    }

    /// `d/dθ` of its own part of `all`. Of the positions, that gives the tangents.
    pub(crate) fn slopes(&self, all: &[f64]) -> Vec<Vector> {
        self.spectral.differentiate(self.part(all).iter())
    }

    /// `Δθ`.
    fn spacing(&self) -> f64 {
        TAU / self.points.len() as f64
    }

    /// `2π|a|/P - 1`.
    pub(crate) fn strain(&self, a: Vector) -> f64 {
        TAU * a.x.hypot(a.y) / self.rest_length - 1.0
    }

    /// `Δθ T/|a|`.
    fn secant(&self, a: Vector) -> f64 {
        self.spacing() * self.stiffness * (TAU / self.rest_length - 1.0 / a.length())
    }

    pub(crate) fn loaded(&self, x: &[f64]) -> Loaded {
        let tangents = self.slopes(x);
        let forces = self.spectral.differentiate(tangents.iter().map(|&a| a * self.secant(a)));
        Loaded { tangents, forces }
    }

    /// The change of `Δθ T a/|a|` when the tangents change. It is symmetric.
    pub(crate) fn stress_change(&self, tangents: &[Vector], changes: &[Vector]) -> Vec<Vector> {
        let mut stresses = Vec::with_capacity(tangents.len());
        for (&a, &da) in tangents.iter().zip(changes) {
            let secant_change =
                self.spacing() * self.stiffness * a.dot(da) / (a.length_squared() * a.length());
            stresses.push(da * self.secant(a) + a * secant_change);
        }
        stresses
    }

    /// What the singular sum lacks of the single layer of `g`, times 4πμ: a convolution that makes the
    /// logarithm exact, and the diagonal limit `(a·g) a/|a|² - ln|a| g`. It is symmetric.
    pub(crate) fn near_field(&self, tangents: &[Vector], g: &[Vector]) -> Vec<Vector> {
        let mut u = self.spectral.logarithm_correction(g);
        for (i, &a) in tangents.iter().enumerate() {
            u[i] += a * (a.dot(g[i]) / a.length_squared()) - g[i] * (a.length_squared().ln() / 2.0);
        }
        u
    }

    /// The elastic energy `∫ k/2 strain² ds₀`.
    pub(crate) fn energy(&self, tangents: &[Vector]) -> f64 {
        let squares: f64 = tangents.iter().map(|&a| self.strain(a).powi(2)).sum();
        self.stiffness / 2.0 * squares * self.rest_length / tangents.len() as f64
    }

    /// The gradient of the signed area in each of its points `x`.
    pub(crate) fn area_gradient(&self, x: Vectors) -> Vec<Vector> {
        let tangents = self.spectral.differentiate(x.iter());
        tangents.iter().map(|a| Vector::new(a.y, -a.x, 0.0) * self.spacing()).collect()
    }
}

impl Truth for Membrane {
    fn kind(&self) -> Option<&'static Kind> {
        Some(&KIND)
    }

    fn discretization(&self) -> Discretization<'_> {
        Discretization::SingleLayer(self)
    }

    fn volume(&self, x: Positions, _: &Enclosure) -> f64 {
        let mut twice_the_area = 0.0;
        for (point, normal) in self.area_gradient(x.now).into_iter().enumerate() {
            // Measured from the first point, so that a curve far from the origin loses no digits.
            twice_the_area += x.now.span([0, point]).dot(normal);
        }
        twice_the_area / 2.0
    }
}
