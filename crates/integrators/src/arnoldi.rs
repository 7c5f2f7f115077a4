//! Arnoldi's method, from a fixed random vector.

use faer::Mat;
use ndarray::Array1;
use ndarray_linalg::Norm;
use ndarray_linalg::krylov::{MGS, Orthogonalizer};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Eigenvalue, Fault};

/// The basis spans an invariant subspace once a product has less than this share outside it.
const INVARIANT: f64 = 1e-8;

pub(crate) struct Arnoldi {
    basis: MGS<f64>,
    /// The latest vector of the basis.
    latest: Array1<f64>,
    /// The columns of the Hessenberg matrix.
    columns: Vec<Array1<f64>>,
}

impl Arnoldi {
    pub(crate) fn new(unknowns: usize) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut latest: Array1<f64> = (0..unknowns).map(|_| rng.random_range(-1.0..1.0)).collect();
        let mut basis = MGS::new(unknowns, f64::MIN_POSITIVE);
        basis.div_append(&mut latest);
        Self { basis, latest, columns: Vec::new() }
    }

    /// The number of iterations so far.
    pub(crate) fn iterations(&self) -> usize {
        self.columns.len()
    }

    /// Makes one iteration with the matrix's `product`. Returns whether there can be another.
    pub(crate) fn extend(
        &mut self,
        product: impl FnOnce(&[f64]) -> Result<Vec<f64>, Fault>,
    ) -> Result<bool, Fault> {
        self.latest = product(&self.latest.to_vec())?.into();
        let size = self.latest.norm_l2();
        if !size.is_finite() {
            return Err(Fault("the velocity's derivative is not finite".into()));
        }
        // This leaves the next vector of the basis in `latest`.
        self.columns.push(self.basis.div_append(&mut self.latest).into_coeff());
        let k = self.columns.len();
        Ok(k < self.latest.len() && self.columns[k - 1][k] > INVARIANT * size)
    }

    pub(crate) fn ritz_values(&self) -> Result<Vec<Eigenvalue>, Fault> {
        let k = self.columns.len();
        let matrix = Mat::from_fn(k, k, |i, j| self.columns[j].get(i).copied().unwrap_or(0.0));
        matrix.eigenvalues().map_err(|_| Fault("the Ritz values did not converge".into()))
    }
}
