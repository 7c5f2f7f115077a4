//! Q as Householder's reflections, which serve any condition number.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::householder::{
    apply_block_householder_sequence_transpose_on_the_left_in_place_scratch as reflection_scratch,
    apply_block_householder_sequence_transpose_on_the_left_in_place_with_conj as apply_reflections,
};
use faer::linalg::qr::no_pivoting::factor::{qr_in_place, qr_in_place_scratch, recommended_block_size};
use faer::{Conj, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;

use super::{COLUMNS_OF_A_BLOCK, as_column};

pub(super) struct Householder {
    /// R on and above the diagonal, and the reflections below it.
    factors: Mat<f64>,
    coefficients: Mat<f64>,
}

/// Applies the transpose of the reflections that have this `basis` and these `coefficients` to some `columns`.
fn reflect(basis: MatRef<f64>, coefficients: MatRef<f64>, columns: MatMut<f64>) {
    let mut scratch =
        MemBuffer::new(reflection_scratch::<f64>(basis.nrows(), coefficients.nrows(), columns.ncols()));
    apply_reflections(basis, coefficients, Conj::No, columns, Par::Seq, MemStack::new(&mut scratch));
}

impl Householder {
    /// Factors one panel of columns after another, and reflects the blocks to its right side by side.
    pub(super) fn new(mut matrix: Mat<f64>, ridge: f64) -> Self {
        let size = matrix.ncols();
        if ridge > 0.0 {
            let rows = matrix.nrows();
            matrix.resize_with(
                rows + size,
                size,
                |row, column| if row == rows + column { ridge } else { 0.0 },
            );
        }
        let width = recommended_block_size::<f64>(matrix.nrows(), size);
        let mut coefficients = Mat::zeros(width, size);
        for first in (0..size).step_by(width) {
            let own = width.min(size - first);
            let (mut panel, mut rest) = matrix.get_mut(first.., first..).split_at_col_mut(own);
            let mut of_the_panel = coefficients.submatrix_mut(0, first, own, own);
            let mut scratch = MemBuffer::new(qr_in_place_scratch::<f64>(
                panel.nrows(),
                own,
                own,
                Par::Seq,
                Default::default(),
            ));
            qr_in_place(
                panel.as_mut(),
                of_the_panel.as_mut(),
                Par::Seq,
                MemStack::new(&mut scratch),
                Default::default(),
            );
            let mut blocks = Vec::new();
            while rest.ncols() > 0 {
                let columns = rest.ncols().min(COLUMNS_OF_A_BLOCK);
                let (block, after) = rest.split_at_col_mut(columns);
                blocks.push(block);
                rest = after;
            }
            let (panel, of_the_panel) = (panel.as_ref(), of_the_panel.as_ref());
            blocks.into_par_iter().for_each(|block| reflect(panel, of_the_panel, block));
        }
        Self { factors: matrix, coefficients }
    }

    pub(super) fn triangle(&self) -> MatRef<'_, f64> {
        self.factors.subrows(0, self.factors.ncols())
    }

    pub(super) fn project(&self, mut v: Vec<f64>) -> Vec<f64> {
        v.resize(self.factors.nrows(), 0.0);
        reflect(self.factors.as_ref(), self.coefficients.as_ref(), as_column(&mut v));
        v.truncate(self.factors.ncols());
        v
    }
}
