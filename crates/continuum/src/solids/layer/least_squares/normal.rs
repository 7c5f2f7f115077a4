//! R as the Cholesky factor of `AᵀA`, and Q as `A R⁻¹`. That takes a third of the time of reflections, and squares the
//! condition number.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use rayon::prelude::*;

use super::{COLUMNS_OF_A_BLOCK, as_column};

/// Each pivot must keep this share of its diagonal entry. Rounding then leaves it four or five digits, and the fit more.
const SMALLEST_PIVOT: f64 = 1e-10;

pub(super) struct Normal {
    /// A without its ridge.
    matrix: Mat<f64>,
    ridge: f64,
    /// `Rᵀ`, on and below the diagonal.
    factor: Mat<f64>,
}

impl Normal {
    /// Hands the `matrix` back if it is too ill-conditioned.
    pub(super) fn new(matrix: Mat<f64>, ridge: f64) -> Result<Self, Mat<f64>> {
        let size = matrix.ncols();
        let mut factor = Mat::zeros(size, size);
        let mut blocks = Vec::new();
        let mut rest = factor.as_mut();
        while rest.ncols() > 0 {
            let first = size - rest.ncols();
            let width = rest.ncols().min(COLUMNS_OF_A_BLOCK / 2);
            let (block, after) = rest.split_at_col_mut(width);
            blocks.push((first, block.subrows_mut(first, size - first)));
            rest = after;
        }
        blocks.into_par_iter().for_each(|(first, block)| {
            let own = matrix.subcols(first, block.ncols());
            matmul(
                block,
                Accum::Replace,
                matrix.subcols(first, size - first).transpose(),
                own,
                1.0,
                Par::Seq,
            );
        });
        let mut squared_norms = Vec::new();
        for column in 0..size {
            factor[(column, column)] += ridge * ridge;
            squared_norms.push(factor[(column, column)]);
        }
        let mut scratch =
            MemBuffer::new(cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default()));
        let stack = MemStack::new(&mut scratch);
        let is_definite =
            cholesky_in_place(factor.as_mut(), Default::default(), Par::Seq, stack, Default::default())
                .is_ok();
        let is_independent =
            |column: usize| factor[(column, column)].powi(2) >= SMALLEST_PIVOT * squared_norms[column];
        if is_definite && (0..size).all(is_independent) {
            Ok(Self { matrix, ridge, factor })
        } else {
            Err(matrix)
        }
    }

    pub(super) fn triangle(&self) -> MatRef<'_, f64> {
        self.factor.transpose()
    }

    /// `Aᵀ v`. Rows that `v` lacks count as zero.
    pub(super) fn transposed_times(&self, v: &[f64]) -> Vec<f64> {
        let (rows, columns) = self.matrix.shape();
        let (of_the_matrix, of_the_ridge) = v.split_at(rows.min(v.len()));
        let mut product: Vec<_> = of_the_ridge.iter().map(|entry| self.ridge * entry).collect();
        product.resize(columns, 0.0);
        let given = MatRef::from_column_major_slice(of_the_matrix, of_the_matrix.len(), 1);
        product.par_chunks_mut(COLUMNS_OF_A_BLOCK).enumerate().for_each(|(block, product)| {
            let own = self.matrix.submatrix(0, block * COLUMNS_OF_A_BLOCK, given.nrows(), product.len());
            matmul(as_column(product), Accum::Add, own.transpose(), given, 1.0, Par::Seq);
        });
        product
    }
}
