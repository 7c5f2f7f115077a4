//! The mobility as a dense matrix.

use faer::Mat;
use stokeslet_geometry::Vectors;
use stokeslet_kernels::Stokeslets;

/// The mobility among some of the points `x`, over the kernel's typical one. It fills the corner of a matrix
/// of this `size`.
pub fn scaled_mobility(kernel: &Stokeslets, x: Vectors, points: &[usize], size: usize) -> Mat<f64> {
    let d = kernel.dimension();
    let scale = kernel.typical_mobility().recip();
    let mut matrix = Mat::zeros(size, size);
    // The matrix is symmetric, so each block is found once.
    for source in 0..points.len() {
        for (target, block) in (source..).zip(kernel.blocks_from(x, &points[source..], points[source])) {
            for direction in 0..d {
                let column = &mut matrix.col_as_slice_mut(source * d + direction)[target * d..][..d];
                column.copy_from_slice(&(block[direction] * scale).to_array()[..d]);
            }
        }
    }
    for column in 1..d * points.len() {
        for row in 0..column {
            matrix[(row, column)] = matrix[(column, row)];
        }
    }
    matrix
}
