//! The Jacobian's outer eigenvalues, by Arnoldi's method.

use faer::Mat;
use ndarray::Array1;
use ndarray_linalg::Norm;
use ndarray_linalg::krylov::{MGS, Orthogonalizer};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Eigenvalue, Fault, Ode, Stepper};

/// Each iteration costs a product by the Jacobian, and the outermost values settle well before this.
const MOST_ITERATIONS: usize = 30;
/// The Ritz values are looked at after every so many iterations.
const ITERATIONS_BETWEEN_LOOKS: usize = 4;
/// The basis spans an invariant subspace once a product has less than this share outside it.
const INVARIANT: f64 = 1e-8;
/// The radius has settled when it changes by less than this share from one look to the next.
const SETTLED: f64 = 0.005;
/// A step times the radius is harmless below these, as even Euler's method is stable up to 2. The first
/// look may fall far short of the true radius, so it needs the wider margin.
const HARMLESS_AT_FIRST_LOOK: f64 = 0.4;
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
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut v: Array1<f64> = x.iter().map(|_| rng.random_range(-1.0..1.0)).collect();
        let mut basis = MGS::new(x.len(), f64::MIN_POSITIVE);
        basis.div_append(&mut v);
        let mut columns: Vec<Array1<f64>> = Vec::new();
        let mut radius_before = 0.0;
        loop {
            v = ode.derivative(t, x, &v.to_vec())?.into();
            let size = v.norm_l2();
            if !size.is_finite() {
                return Err(Fault("the velocity's derivative is not finite".into()));
            }
            // Leaves the next basis vector in `v`.
            columns.push(basis.div_append(&mut v).into_coeff());
            let k = columns.len();
            if k == MOST_ITERATIONS.min(x.len()) || columns[k - 1][k] <= INVARIANT * size {
                return Self::of_hessenberg(&columns);
            }
            if k.is_multiple_of(ITERATIONS_BETWEEN_LOOKS) {
                let spectrum = Self::of_hessenberg(&columns)?;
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

    fn of_hessenberg(columns: &[Array1<f64>]) -> Result<Self, Fault> {
        let matrix =
            Mat::from_fn(columns.len(), columns.len(), |i, j| columns[j].get(i).copied().unwrap_or(0.0));
        matrix.eigenvalues().map(Self).map_err(|_| Fault("the Ritz values did not converge".into()))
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
