//! A sparse matrix as the list of its entries.

use stokeslet_forces::Entry;

#[derive(Default)]
pub(super) struct Sparse(pub(super) Vec<Entry>);

impl Sparse {
    /// `A v`, if A has this many `rows`.
    pub(super) fn times(&self, v: &[f64], rows: usize) -> Vec<f64> {
        let mut product = vec![0.0; rows];
        for &Entry { row, column, value } in &self.0 {
            product[row] += value * v[column];
        }
        product
    }

    /// `Aᵀ w`, if A has this many `columns`.
    pub(super) fn transposed_times(&self, w: &[f64], columns: usize) -> Vec<f64> {
        let mut product = vec![0.0; columns];
        for &Entry { row, column, value } in &self.0 {
            product[column] += value * w[row];
        }
        product
    }
}
