//! The QR factors of a tall matrix, with its two halves applied apart.
//!
//! Threads share the work by fixed blocks of columns, so that the bits do not depend on how many there are.

mod householder;
mod normal;

use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::{Mat, MatMut, MatRef, Par};

use householder::Householder;
use normal::Normal;

/// Work is counted in pairs of the direct sum. A pair takes as long as this many operations of a
/// factorization.
pub(super) const OPERATIONS_IN_A_PAIR: f64 = 30.0;
/// A thread takes this many columns at a time. Products with fewer lose speed.
const COLUMNS_OF_A_BLOCK: usize = 192;

/// The work of Householder's QR of a matrix of this shape, which takes 2mn² - 2n³/3 operations.
pub(super) fn work_of_qr(rows: f64, columns: f64) -> f64 {
    2.0 * columns.powi(2) * (rows - columns / 3.0) / OPERATIONS_IN_A_PAIR
}

/// The same by the normal equations, which take mn² + n³/3.
pub(super) fn work_of_the_normal_equations(rows: f64, columns: f64) -> f64 {
    columns.powi(2) * (rows + columns / 3.0) / OPERATIONS_IN_A_PAIR
}

/// The columns of a `matrix`, to be filled side by side.
pub(super) fn columns_of(matrix: &mut Mat<f64>) -> Vec<&mut [f64]> {
    let columns = matrix.col_iter_mut().filter_map(|column| column.try_as_col_major_mut());
    columns.map(|column| column.as_slice_mut()).collect()
}

fn as_column(vector: &mut [f64]) -> MatMut<'_, f64> {
    let rows = vector.len();
    MatMut::from_column_major_slice_mut(vector, rows, 1)
}

/// `A = Q R`, where A may end in a multiple of the identity.
pub(super) struct Qr(Method);

enum Method {
    Normal(Normal),
    Householder(Householder),
}

impl Qr {
    /// The factors of a `matrix`, whose fits are good to rounding.
    pub(super) fn by_reflections(matrix: Mat<f64>) -> Self {
        Self(Method::Householder(Householder::new(matrix, 0.0)))
    }

    /// Factors whose fits have at least six digits, of a `matrix` below which stands `ridge` times the identity.
    pub(super) fn to_six_digits(matrix: Mat<f64>, ridge: f64) -> Self {
        Self(match Normal::new(matrix, ridge) {
            Ok(normal) => Method::Normal(normal),
            Err(matrix) => Method::Householder(Householder::new(matrix, ridge)),
        })
    }

    fn triangle(&self) -> MatRef<'_, f64> {
        match &self.0 {
            Method::Normal(normal) => normal.triangle(),
            Method::Householder(householder) => householder.triangle(),
        }
    }

    /// `Qᵀ v`, for the columns of Q that span those of A. Rows that `v` lacks count as zero.
    pub(super) fn project(&self, v: Vec<f64>) -> Vec<f64> {
        match &self.0 {
            Method::Normal(normal) => self.solve_transposed(normal.transposed_times(&v)),
            Method::Householder(householder) => householder.project(v),
        }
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

#[test]
fn both_methods_find_the_combination_that_made_the_data() {
    use stokeslet_geometry::flat::{max_norm, minus};

    // Several blocks of columns, of which the last is short. They are ever nearer to the first.
    let (rows, columns) = (900, 2 * COLUMNS_OF_A_BLOCK + 7);
    let rough = |row: usize, column: usize| (((row + 1) * (column + 3)) as f64).powf(1.5).sin();
    let weights: Vec<_> = (0..columns).map(|column| rough(rows, column)).collect();
    for (apart, is_normal) in [(1.0, true), (1e-3, true), (1e-7, false)] {
        let matrix = Mat::from_fn(rows, columns, |row, column| rough(row, 0) + apart * rough(row, column));
        let data: Vec<_> = (&matrix * faer::ColRef::from_slice(&weights)).iter().copied().collect();
        for ridge in [0.0, 1e-12] {
            let quick = Qr::to_six_digits(matrix.clone(), ridge);
            assert_eq!(matches!(quick.0, Method::Normal(_)), is_normal);
            for qr in [quick, Qr::by_reflections(matrix.clone())] {
                let found = qr.solve(qr.project(data.clone()));
                assert!(max_norm(&minus(&found, &weights)) < 1e-4, "{apart} {ridge}");
            }
        }
    }
}

#[test]
fn a_ridge_shrinks_the_fit_by_either_method() {
    // With A = I above a ridge r, the fit of v is v / (1 + r²).
    let identity = || Mat::<f64>::identity(3, 3);
    for qr in [Qr::to_six_digits(identity(), 2.0), Qr(Method::Householder(Householder::new(identity(), 2.0)))]
    {
        let found = qr.solve(qr.project(vec![5.0, 0.0, 0.0, 0.0, 5.0, 0.0]));
        assert!((found[0] - 1.0).abs() + (found[1] - 2.0).abs() + found[2].abs() < 1e-14, "{found:?}");
    }
}
