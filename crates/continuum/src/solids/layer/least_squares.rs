//! The QR factors of a tall matrix, with its two halves applied apart.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::householder::{
    apply_block_householder_sequence_transpose_on_the_left_in_place_scratch as reflection_scratch,
    apply_block_householder_sequence_transpose_on_the_left_in_place_with_conj as reflect,
};
use faer::linalg::qr::no_pivoting::factor::{qr_in_place, qr_in_place_scratch, recommended_block_size};
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::{Conj, Mat, MatMut, MatRef, Par};

/// Work is counted in pairs of the direct sum. A pair takes as long as this many operations of a
/// factorization.
pub(super) const OPERATIONS_IN_A_PAIR: f64 = 30.0;

/// The work of Householder's QR of a matrix of this shape, which takes 2mn² - 2n³/3 operations.
pub(super) fn work_of_qr(rows: f64, columns: f64) -> f64 {
    2.0 * columns.powi(2) * (rows - columns / 3.0) / OPERATIONS_IN_A_PAIR
}

/// `A = Q R`. The normal equations would square a condition number that is already near 10⁸.
pub(super) struct Qr {
    /// R on and above the diagonal, and Householder's reflections below it.
    factors: Mat<f64>,
    coefficients: Mat<f64>,
}

fn as_column(vector: &mut [f64]) -> MatMut<'_, f64> {
    let rows = vector.len();
    MatMut::from_column_major_slice_mut(vector, rows, 1)
}

impl Qr {
    /// Factors on one thread, so that the bits do not depend on how many there are.
    pub(super) fn new(mut matrix: Mat<f64>) -> Self {
        let (rows, columns) = matrix.shape();
        let block = recommended_block_size::<f64>(rows, columns);
        let mut coefficients = Mat::zeros(block, columns);
        let mut scratch =
            MemBuffer::new(qr_in_place_scratch::<f64>(rows, columns, block, Par::Seq, Default::default()));
        qr_in_place(
            matrix.as_mut(),
            coefficients.as_mut(),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        );
        Self { factors: matrix, coefficients }
    }

    fn triangle(&self) -> MatRef<'_, f64> {
        self.factors.subrows(0, self.factors.ncols())
    }

    /// `Qᵀ v`, for the columns of Q that span those of A. Rows that `v` lacks count as zero.
    pub(super) fn project(&self, mut v: Vec<f64>) -> Vec<f64> {
        let (rows, columns) = self.factors.shape();
        v.resize(rows, 0.0);
        let mut scratch = MemBuffer::new(reflection_scratch::<f64>(rows, self.coefficients.nrows(), 1));
        let stack = MemStack::new(&mut scratch);
        reflect(
            self.factors.as_ref(),
            self.coefficients.as_ref(),
            Conj::No,
            as_column(&mut v),
            Par::Seq,
            stack,
        );
        v.truncate(columns);
        v
    }

    /// `R⁻¹ y`.
    pub(super) fn solve(&self, mut y: Vec<f64>) -> Vec<f64> {
        solve_upper_triangular_in_place(self.triangle(), as_column(&mut y), Par::Seq);
        y
    }

    /// `R⁻ᵀ y`.
    pub(super) fn solve_transposed(&self, mut y: Vec<f64>) -> Vec<f64> {
        solve_lower_triangular_in_place(self.triangle().transpose(), as_column(&mut y), Par::Seq);
        y
    }
}
