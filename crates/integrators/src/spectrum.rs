//! The Jacobian's outer eigenvalues, by Arnoldi's method.

use crate::arnoldi::Arnoldi;
use crate::radau::driving;
use crate::{Eigenvalue, Fault, Ode, Product, Stepper};

/// Each iteration costs a product by the Jacobian, and the outermost values settle well before this.
const MOST_ITERATIONS: usize = 30;
/// The Ritz values are looked at after every so many iterations.
const ITERATIONS_BETWEEN_LOOKS: usize = 4;

/// This many bring the radius within a tenth or so.
const ITERATIONS_OF_AN_OUTLINE: usize = 6;

/// The radius has settled when it changes by less than this share from one look to the next.
const SETTLED: f64 = 0.005;
/// At the first look a step times the radius is harmless below this. That look may fall far short of the true
/// radius, so it needs a wide margin.
const HARMLESS_AT_FIRST_LOOK: f64 = 0.4;
/// After the first look a step times the radius is harmless below this, as even Euler's method is stable up
/// to 2.
const HARMLESS_LATER: f64 = 1.2;
/// A mode clearly decays if its real part is at least this share of its size. Nearer the imaginary
/// axis, some methods amplify it slightly at any step.
const CLEAR_DECAY: f64 = 0.2;

/// Ritz values of `DF(t, x)`.
#[derive(Clone, Debug)]
pub struct Spectrum(Vec<Eigenvalue>);

impl Spectrum {
    /// Iterates until the outermost value has settled, or is clearly harmless for the step `h`.
    pub fn estimate(ode: &dyn Ode, t: f64, x: &[f64], h: f64) -> Result<Self, Fault> {
        // A sum adds only a zero to the spectrum, but its row would mislead Arnoldi's method if it were large.
        let (ode, n) = driving(ode, x.len());
        Self::of_products(n, h, |v| ode.derivative(t, &x[..n], v))
    }

    /// The values after a fixed, small number of iterations, which change smoothly with the matrix.
    pub(crate) fn in_outline(unknowns: usize, product: Product) -> Result<Self, Fault> {
        let mut arnoldi = Arnoldi::new(unknowns);
        while arnoldi.extend(|v| Ok(product(v)))? && arnoldi.iterations() < ITERATIONS_OF_AN_OUTLINE {}
        arnoldi.ritz_values().map(Self)
    }

    /// [`Self::estimate`] for any matrix.
    pub(crate) fn of_products(
        unknowns: usize,
        h: f64,
        product: impl Fn(&[f64]) -> Result<Vec<f64>, Fault>,
    ) -> Result<Self, Fault> {
        let mut arnoldi = Arnoldi::new(unknowns);
        let mut radius_before = 0.0;
        loop {
            let goes_on = arnoldi.extend(&product)?;
            let k = arnoldi.iterations();
            if k == MOST_ITERATIONS || !goes_on {
                return arnoldi.ritz_values().map(Self);
            }
            if k.is_multiple_of(ITERATIONS_BETWEEN_LOOKS) {
                let spectrum = Self(arnoldi.ritz_values()?);
                let radius = spectrum.radius();
                let harmless =
                    if k == ITERATIONS_BETWEEN_LOOKS { HARMLESS_AT_FIRST_LOOK } else { HARMLESS_LATER };
                if h * radius < harmless || (radius - radius_before).abs() < SETTLED * radius {
                    return Ok(spectrum);
                }
                radius_before = radius;
            }
        }
    }

    /// The largest magnitude: the fastest rate in the problem.
    pub fn radius(&self) -> f64 {
        self.0.iter().map(|value| value.norm()).fold(0.0, f64::max)
    }

    /// The largest step at which `stepper` damps every mode that clearly decays. Growing and
    /// oscillating modes are a matter of accuracy, which the error estimate covers.
    pub fn stable_step(&self, stepper: &dyn Stepper) -> f64 {
        let decaying = self.0.iter().filter(|value| value.re < -CLEAR_DECAY * value.norm());
        decaying.map(|&value| stepper.stable_step(value)).fold(f64::INFINITY, f64::min)
    }
}
