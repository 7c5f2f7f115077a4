//! What Newton's method knows of an equation at one state.

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatMut};

use crate::Fault;

/// An LU factorization of n unknowns takes about as long as this many times n products by its matrix.
const PRODUCTS_IN_LU: f64 = 0.1;

/// `F` and its Jacobian `A` at one state.
///
/// An equation may have quantities that Newton's method is to *carry* as unknowns of their own, such as the
/// tensions of stiff links. `A` is then taken with the carried values, and `F` with the true ones.
pub trait Linearization: Sync {
    /// `F`.
    fn rhs(&self) -> &[f64];

    /// `A v`.
    fn derivative(&self, v: &[f64]) -> Result<Vec<f64>, Fault>;

    /// The carried quantities after a `change` of the state, to first order.
    fn carried_after(&self, _change: &[f64]) -> Vec<f64> {
        Vec::new()
    }

    /// The factors of a matrix near `shift I - A`. It must have all of the stiffness. Several may be made side by side, so
    /// none may take a sum that processes share.
    fn factor(&self, shift: f64) -> Result<Box<dyn Factors>, Fault>;
}

/// A [`Linearization`] that also has products by the transposed Jacobian.
pub trait LinearizationWithAdjoint: Linearization {
    /// `Aᵀ w`.
    fn adjoint(&self, w: &[f64]) -> Result<Vec<f64>, Fault>;
}

/// A matrix `P` that is cheap to solve with.
pub trait Factors: Send {
    /// `P⁻¹ r`.
    fn solve(&self, r: &[f64]) -> Vec<f64>;

    /// `P⁻ᵀ r`.
    fn solve_transposed(&self, r: &[f64]) -> Vec<f64>;

    /// About how many iterations of GMRES take as long as making them did.
    fn cost(&self) -> f64;

    /// About how many solves with them take as long as a product by `A`; 0 if a solve is the dearer.
    fn solves_in_a_product(&self) -> f64 {
        0.0
    }
}

/// The factors of a dense matrix.
pub struct DenseFactors(PartialPivLu<f64>);

impl DenseFactors {
    /// The factors of a square `matrix`. If that is singular, solves are not finite.
    pub fn new(matrix: &Mat<f64>) -> Self {
        Self(matrix.partial_piv_lu())
    }
}

impl Factors for DenseFactors {
    fn solve(&self, r: &[f64]) -> Vec<f64> {
        let mut x = r.to_vec();
        self.0.solve_in_place(MatMut::from_column_major_slice_mut(&mut x, r.len(), 1));
        x
    }

    fn solve_transposed(&self, r: &[f64]) -> Vec<f64> {
        let mut x = r.to_vec();
        self.0.solve_transpose_in_place(MatMut::from_column_major_slice_mut(&mut x, r.len(), 1));
        x
    }

    fn cost(&self) -> f64 {
        PRODUCTS_IN_LU * self.0.L().nrows() as f64
    }
}
