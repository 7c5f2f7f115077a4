//! A vector field on the unit sphere, by its coefficients in the spherical harmonics.

use std::f64::consts::PI;

use stokeslet_geometry::Vector;

use super::legendre::{harmonics, harmonics_up_to, number_of};

/// A body that is symmetric about its centre has no even degrees, so a tail takes two.
const DEGREES_OF_A_TAIL: usize = 2;

/// The coefficients of a field up to some degree. Lower degrees come first.
#[derive(Clone)]
pub(crate) struct Expansion(pub(crate) Vec<Vector>);

impl Expansion {
    pub(crate) fn zero(degree: usize) -> Self {
        Self(vec![Vector::ZERO; harmonics_up_to(degree)])
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.len().isqrt() - 1
    }

    /// The same field, cut off at another `degree` or filled up to it.
    pub(crate) fn with_degree(mut self, degree: usize) -> Self {
        self.0.resize(harmonics_up_to(degree), Vector::ZERO);
        self
    }

    /// Its value at a `direction`.
    pub(crate) fn at(&self, direction: Vector) -> Vector {
        self.0.iter().zip(harmonics(self.degree(), direction)).map(|(&term, value)| term * value).sum()
    }

    /// Takes its mean over the sphere out of it, and returns that.
    pub(super) fn take_out_the_mean(&mut self) -> Vector {
        std::mem::replace(&mut self.0[0], Vector::ZERO) / (4.0 * PI).sqrt()
    }

    /// Adds another field of the same degree, times a `factor`.
    pub(crate) fn add(&mut self, factor: f64, other: &Self) {
        for (sum, &term) in self.0.iter_mut().zip(&other.0) {
            *sum += term * factor;
        }
    }

    /// The integral over the sphere of its product with another field.
    pub(super) fn dot(&self, other: &Self) -> f64 {
        self.0.iter().zip(&other.0).map(|(one, &other)| one.dot(other)).sum()
    }

    /// Its derivative by the longitude. The transpose of that is its negative.
    pub(super) fn by_longitude(&self) -> Self {
        let mut derivative = Self::zero(self.degree());
        for degree in 1..=self.degree() {
            for order in 1..=degree {
                let [cosine, sine] = [2 * order - 1, 2 * order].map(|wave| number_of(degree, wave));
                derivative.0[cosine] = self.0[sine] * order as f64;
                derivative.0[sine] = self.0[cosine] * -(order as f64);
            }
        }
        derivative
    }

    /// Each degree l over 2l + 1. A force density causes no more than that velocity on a unit sphere in a unit viscosity.
    pub(crate) fn smoothed(mut self) -> Self {
        for (harmonic, term) in self.0.iter_mut().enumerate() {
            *term = *term / (2 * harmonic.isqrt() + 1) as f64;
        }
        self
    }

    /// The root mean square over the sphere of its part from a `degree` on.
    pub(crate) fn size_from(&self, degree: usize) -> f64 {
        let squares: f64 = self.0[number_of(degree, 0)..].iter().map(|term| term.length_squared()).sum();
        (squares / (4.0 * PI)).sqrt()
    }

    /// The size of its highest degrees, which is about that of all that it lacks.
    pub(crate) fn tail(&self) -> f64 {
        self.size_from(self.degree() + 1 - DEGREES_OF_A_TAIL)
    }
}
