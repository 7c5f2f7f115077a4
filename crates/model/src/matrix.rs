//! The mobility as a dense matrix.

use faer::Mat;
use stokeslet_geometry::Vectors;
use stokeslet_kernels::Stokeslets;

/// The mobility among some of the points `x`, over the kernel's typical one. It fills the corner of a matrix
/// of this `size`.
pub fn scaled_mobility(kernel: &Stokeslets, x: Vectors, points: &[usize], size: usize) -> Mat<f64> {
    let mut matrix = lower_half_of_the_mobility(kernel, x, points, size);
    for column in 1..kernel.dimension() * points.len() {
        for row in 0..column {
            matrix[(row, column)] = matrix[(column, row)];
        }
    }
    matrix
}

/// Its blocks on and below the diagonal. It is symmetric.
pub(crate) fn lower_half_of_the_mobility(
    kernel: &Stokeslets,
    x: Vectors,
    points: &[usize],
    size: usize,
) -> Mat<f64> {
    let d = kernel.dimension();
    let scale = kernel.typical_mobility().recip();
    let mut matrix = Mat::zeros(size, size);
    for source in 0..points.len() {
        let blocks = kernel.blocks_from(x, &points[source..], points[source]);
        for direction in 0..d {
            let column = &mut matrix.col_as_slice_mut(source * d + direction)[source * d..];
            for (entries, block) in column.chunks_exact_mut(d).zip(&blocks) {
                for (entry, component) in entries.iter_mut().zip(block[direction].to_array()) {
                    *entry = component * scale;
                }
            }
        }
    }
    matrix
}
