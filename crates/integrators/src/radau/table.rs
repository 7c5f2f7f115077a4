//! The coefficients of Radau IIA.

pub(super) const STAGES: usize = 3;

type Square = [[f64; STAGES]; STAGES];

const ROOT_6: f64 = 2.449_489_742_783_178;

pub(super) const NODES: [f64; STAGES] = [(4.0 - ROOT_6) / 10.0, (4.0 + ROOT_6) / 10.0, 1.0];

/// The Butcher matrix. Its last row holds the weights.
pub(super) const BUTCHER: Square = [
    [(88.0 - 7.0 * ROOT_6) / 360.0, (296.0 - 169.0 * ROOT_6) / 1800.0, (-2.0 + 3.0 * ROOT_6) / 225.0],
    [(296.0 + 169.0 * ROOT_6) / 1800.0, (88.0 + 7.0 * ROOT_6) / 360.0, (-2.0 - 3.0 * ROOT_6) / 225.0],
    [(16.0 - ROOT_6) / 36.0, (16.0 + ROOT_6) / 36.0, 1.0 / 9.0],
];

/// `W`, the inverse of [`BUTCHER`].
pub(super) const INVERSE: Square = [
    [2.0 + ROOT_6 / 2.0, -1.2 + 29.0 * ROOT_6 / 30.0, 0.4 - 4.0 * ROOT_6 / 15.0],
    [-1.2 - 29.0 * ROOT_6 / 30.0, 2.0 - ROOT_6 / 2.0, 0.4 + 4.0 * ROOT_6 / 15.0],
    [-1.0 + 8.0 * ROOT_6 / 3.0, -1.0 - 8.0 * ROOT_6 / 3.0, 5.0],
];

/// `L` in `W = L U`, where U has a unit diagonal. In place of W it decouples the stages, and leaves all
/// eigenvalues at 1 both where `A` is small and where it is huge (van der Houwen and de Swart, 1997).
pub(super) const LOWER: Square = {
    let [first, second, third] = INVERSE;
    let ratio = first[1] / first[0];
    [
        [first[0], 0.0, 0.0],
        [second[0], second[1] - second[0] * ratio, 0.0],
        [third[0], third[1] - third[0] * ratio, 9.0],
    ]
};

/// The weights that extrapolate a quadratic from the nodes to 0.
pub(super) const SLOPE_AT_THE_START: [f64; STAGES] =
    [(2.0 + 3.0 * ROOT_6) / 6.0, (2.0 - 3.0 * ROOT_6) / 6.0, 1.0 / 3.0];

#[test]
fn the_coefficients_belong_together() {
    let close = |a: f64, b: f64| assert!((a - b).abs() < 1e-14, "{a} is not {b}");
    close(ROOT_6 * ROOT_6, 6.0);
    let sum = |term: &dyn Fn(usize) -> f64| (0..STAGES).map(term).sum::<f64>();
    for i in 0..STAGES {
        for j in 0..STAGES {
            close(sum(&|k| INVERSE[i][k] * BUTCHER[k][j]), f64::from(i == j));
            // Each stage integrates quadratics exactly.
            close(
                sum(&|k| BUTCHER[i][k] * NODES[k].powi(j as i32)),
                NODES[i].powi(j as i32 + 1) / (j + 1) as f64,
            );
        }
        close(sum(&|k| SLOPE_AT_THE_START[k] * NODES[k].powi(i as i32)), f64::from(i == 0));
    }
    // The determinant of W.
    close(LOWER[0][0] * LOWER[1][1] * LOWER[2][2] / 60.0, 1.0);
}
