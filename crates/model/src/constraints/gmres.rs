//! Restarted GMRES with a preconditioner on the right.

use stokeslet_integrators::Fault;
use stokeslet_integrators::vector::{add_scaled, combine, dot, norm, plus, scaled};

pub(super) const RESTART: usize = 300;
const MOST_RESTARTS: usize = 8;

/// Solves `product(x) = right` to a relative residual of `tolerance`. It starts from zero, so that
/// the answer does not depend on earlier calls.
pub(super) fn gmres(
    product: impl Fn(&[f64]) -> Vec<f64>,
    precondition: impl Fn(Vec<f64>) -> Vec<f64>,
    right: &[f64],
    tolerance: f64,
) -> Result<Vec<f64>, Fault> {
    let (goal, mut x, mut residual) = (tolerance * norm(right), vec![0.0; right.len()], right.to_vec());
    for _ in 0..MOST_RESTARTS {
        // Rounding can keep the true residual a little above the one that the iteration tracks.
        if norm(&residual) <= 10.0 * goal {
            return Ok(x);
        }
        let correction = cycle(|v| product(&precondition(v.to_vec())), &residual, goal);
        add_scaled(&mut x, 1.0, &precondition(correction));
        residual = plus(right, -1.0, &product(&x));
    }
    Err(Fault(format!(
        "GMRES stalled at a relative residual of {:.0e} on the prescribed or rigid points. Use a smaller epsilon, or `solver: Lu`",
        norm(&residual) / norm(right)
    )))
}

fn cycle(product: impl Fn(&[f64]) -> Vec<f64>, residual: &[f64], goal: f64) -> Vec<f64> {
    let mut basis = vec![scaled(1.0 / norm(residual), residual)];
    let (mut columns, mut rotations, mut right) =
        (Vec::new(), Vec::<(f64, f64)>::new(), vec![norm(residual)]);
    while columns.len() < RESTART && right[columns.len()].abs() > goal {
        let (k, mut column) = (columns.len(), Vec::new());
        let mut v = product(&basis[k]);
        for q in &basis {
            let along = dot(q, &v);
            add_scaled(&mut v, -along, q);
            column.push(along);
        }
        for (i, &(cos, sin)) in rotations.iter().enumerate() {
            (column[i], column[i + 1]) =
                (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }
        let (left, diagonal) = (norm(&v), column[k].hypot(norm(&v)));
        let (cos, sin) = (column[k] / diagonal, left / diagonal);
        column[k] = diagonal;
        right.push(-sin * right[k]);
        right[k] *= cos;
        rotations.push((cos, sin));
        columns.push(column);
        basis.push(scaled(1.0 / left, &v));
    }
    right.pop();
    for (k, column) in columns.iter().enumerate().rev() {
        right[k] /= column[k];
        let solved = right[k];
        add_scaled(&mut right[..k], -solved, column);
    }
    combine(right, &basis)
}
