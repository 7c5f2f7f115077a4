//! The Jacobian's outer eigenvalues, by Arnoldi's method.

use faer::{Mat, c64};
use ndarray::Array1;
use ndarray_linalg::Norm;
use ndarray_linalg::krylov::{MGS, Orthogonalizer};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Fault, Ode, Tableau};

const MOST_ITERATIONS: usize = 30;

/// Ritz values of `DF(t, x)`.
#[derive(Clone, Debug)]
pub struct Spectrum(Vec<c64>);

impl Spectrum {
    /// Iterates until the outermost value has settled, or is clearly harmless for the step `h`.
    pub fn estimate(ode: &dyn Ode, t: f64, x: &[f64], h: f64) -> Result<Self, Fault> {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut v: Array1<f64> = x.iter().map(|_| rng.random_range(-1.0..1.0)).collect();
        let mut basis = MGS::new(x.len(), f64::MIN_POSITIVE);
        basis.div_append(&mut v);
        let (mut columns, mut before) = (Vec::<Array1<f64>>::new(), 0.0);
        loop {
            v = ode.derivative(t, x, &v.to_vec())?.into();
            let size = v.norm_l2();
            if !size.is_finite() {
                return Err(Fault("the velocity's derivative is not finite".into()));
            }
            // Leaves the next basis vector in `v`.
            columns.push(basis.div_append(&mut v).into_coeff());
            let k = columns.len();
            let last = k == MOST_ITERATIONS.min(x.len()) || columns[k - 1][k] <= 1e-8 * size;
            if !last && !k.is_multiple_of(4) {
                continue;
            }
            let hessenberg = Mat::from_fn(k, k, |i, j| columns[j].get(i).copied().unwrap_or(0.0));
            let values =
                hessenberg.eigenvalues().map_err(|_| Fault("the Ritz values did not converge".into()))?;
            let spectrum = Self(values);
            let radius = spectrum.radius();
            let harmless = h * radius < if k < 8 { 0.4 } else { 1.2 };
            if last || harmless || (radius - before).abs() < 0.005 * radius {
                return Ok(spectrum);
            }
            before = radius;
        }
    }

    /// The largest magnitude: the fastest rate in the problem.
    pub fn radius(&self) -> f64 {
        self.0.iter().map(|value| value.norm()).fold(0.0, f64::max)
    }

    /// The largest step at which `method` damps every mode that clearly decays. Growing and
    /// oscillating modes are a matter of accuracy, which the error estimate covers.
    pub fn stable_step(&self, method: &Tableau) -> f64 {
        let decaying = self.0.iter().filter(|value| value.re < -0.2 * value.norm());
        decaying.map(|&value| method.stable_step(value)).fold(f64::INFINITY, f64::min)
    }
}
