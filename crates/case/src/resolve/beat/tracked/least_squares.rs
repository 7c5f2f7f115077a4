//! Linear fits of many vectors to one basis.

use faer::Mat;
use faer::linalg::solvers::Solve;
use stokeslet_geometry::Vector;

/// For each column of a `basis`, the coefficient of each point. Each row of the basis belongs to one of the `rows` of
/// points. The mean square miss is least, with each coefficient's square added at its positive `penalty`.
pub(super) fn fit(
    basis: &Mat<f64>,
    rows: &[Vec<Vector>],
    penalty: impl Fn(usize) -> f64,
) -> Vec<Vec<Vector>> {
    let points = rows[0].len();
    let data = Mat::from_fn(basis.nrows(), 3 * points, |row, column| rows[row][column / 3][column % 3]);
    let mut products = basis.transpose() * basis;
    for column in 0..basis.ncols() {
        products[(column, column)] += basis.nrows() as f64 * penalty(column);
    }
    let coefficients = products.partial_piv_lu().solve(basis.transpose() * data);
    let of_a_column = |column: usize| {
        (0..points).map(|point| Vector::from_fn(|axis| coefficients[(column, 3 * point + axis)])).collect()
    };
    (0..basis.ncols()).map(of_a_column).collect()
}
