//! Restarted GMRES with a preconditioner on the right, for matrices that are known only by their products.

use std::cell::{Cell, RefCell};

use ndarray::Array1;
use ndarray_linalg::krylov::{MGS, Orthogonalizer};

use stokeslet_geometry::flat::{add_scaled, dot, minus, norm, scaled};

use crate::Fault;

/// The most vectors in a basis. Restarts slow convergence much, so it is as large as memory bears.
pub const RESTART: usize = 300;
/// The most vectors that a solve keeps: each one of the basis, and its preconditioned image.
pub const MOST_VECTORS: usize = 2 * RESTART;
/// A solve that has not converged after this many bases has stalled.
const MOST_RESTARTS: usize = 8;
/// Rounding can keep the true residual this many times above the one that the iteration tracks.
const ROUNDING_SLACK: f64 = 10.0;

/// A unit vector with less than this outside the span of those before it adds no direction.
const DEPENDENT: f64 = 1e-9;

/// GMRES did not reach its tolerance.
#[derive(Clone, Debug, thiserror::Error)]
#[error("GMRES stalled at a relative residual of {residual:.0e}")]
pub struct Stalled {
    /// The relative residual that was reached.
    pub residual: f64,
    /// The best solution that was found.
    pub best: Vec<f64>,
}

/// Solves `product(x) = right` to a relative residual of `tolerance`. It starts from zero, so that
/// the answer does not depend on earlier calls.
pub fn gmres(
    product: impl Fn(&[f64]) -> Vec<f64>,
    precondition: impl Fn(Vec<f64>) -> Vec<f64>,
    right: &[f64],
    tolerance: f64,
) -> Result<Vec<f64>, Stalled> {
    gmres_within(product, precondition, right, tolerance, MOST_RESTARTS * RESTART)
}

/// Solves `product(x) = right` like [`gmres`], and gives up after about `most_products`.
pub fn gmres_within(
    product: impl Fn(&[f64]) -> Vec<f64>,
    precondition: impl Fn(Vec<f64>) -> Vec<f64>,
    right: &[f64],
    tolerance: f64,
    most_products: usize,
) -> Result<Vec<f64>, Stalled> {
    let start = Guess { x: vec![0.0; right.len()], residual: right.to_vec() };
    let residual_of = |x: &[f64]| minus(right, &product(x));
    let aim = Aim { tolerance, size: norm(right), most_products };
    gmres_from(start, residual_of, &product, precondition, aim)
}

/// Where an iteration stands.
pub struct Guess {
    /// The solution so far.
    pub x: Vec<f64>,
    /// What its product lacks of the right-hand side.
    pub residual: Vec<f64>,
}

/// When an iteration ends.
#[derive(Clone, Copy)]
pub struct Aim {
    /// The relative residual to reach.
    pub tolerance: f64,
    /// The size that residuals are relative to.
    pub size: f64,
    /// It is given up after about this many products.
    pub most_products: usize,
}

/// Goes on from a guess. Unless that is good enough, the last call of `residual_of` is for the solution that is returned, so
/// that its caller can keep whatever else it finds there.
pub fn gmres_from(
    Guess { mut x, mut residual }: Guess,
    mut residual_of: impl FnMut(&[f64]) -> Vec<f64>,
    product: impl Fn(&[f64]) -> Vec<f64>,
    precondition: impl Fn(Vec<f64>) -> Vec<f64>,
    Aim { tolerance, size, most_products }: Aim,
) -> Result<Vec<f64>, Stalled> {
    let allowed = tolerance * size;
    let products = Cell::new(0);
    let counted = |v: &[f64]| {
        products.set(products.get() + 1);
        product(v)
    };
    for restarts in 0.. {
        if norm(&residual) <= ROUNDING_SLACK * allowed {
            return Ok(x);
        }
        if restarts == MOST_RESTARTS || products.get() >= most_products {
            break;
        }
        let most = RESTART.min(most_products - products.get());
        add_scaled(&mut x, 1.0, &cycle(&counted, &precondition, &residual, allowed, most));
        residual = residual_of(&x);
    }
    Err(Stalled { residual: norm(&residual) / size, best: x })
}

/// Solves `product(x) = right` like [`gmres_within`], for a `product` that may fail.
pub fn gmres_of_fallible(
    product: impl FnMut(&[f64]) -> Result<Vec<f64>, Fault>,
    precondition: impl Fn(Vec<f64>) -> Vec<f64>,
    right: &[f64],
    tolerance: f64,
    most_products: usize,
) -> Result<Result<Vec<f64>, Stalled>, Fault> {
    let product = RefCell::new(product);
    let failure = Cell::new(None);
    // NaN ends the iteration at once.
    let or_nan = |v: &[f64]| {
        product.borrow_mut()(v).unwrap_or_else(|fault| {
            failure.set(failure.take().or(Some(fault)));
            vec![f64::NAN; v.len()]
        })
    };
    let result = gmres_within(or_nan, precondition, right, tolerance, most_products);
    failure.take().map_or(Ok(result), Err)
}

/// An orthonormal basis of the span of `vectors`, none of which is much longer than 1.
pub fn orthonormalized(vectors: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let mut basis = MGS::new(vectors.first().map_or(0, Vec::len), DEPENDENT);
    let mut units = Vec::new();
    for vector in vectors {
        let mut vector = Array1::from(vector);
        if !basis.div_append(&mut vector).is_dependent() {
            units.push(vector.to_vec());
        }
    }
    units
}

/// Builds one basis of up to `most` vectors by Arnoldi's method, and returns the best correction within it.
/// This is Saad's flexible form, so the preconditioner need not be linear to the last digit.
fn cycle(
    product: &dyn Fn(&[f64]) -> Vec<f64>,
    precondition: &dyn Fn(Vec<f64>) -> Vec<f64>,
    residual: &[f64],
    allowed: f64,
    most: usize,
) -> Vec<f64> {
    let mut basis = vec![scaled(1.0 / norm(residual), residual)];
    let mut fit = LeastSquares::new(norm(residual));
    let mut directions = Vec::new();
    while basis.len() <= most && fit.residual() > allowed {
        let direction = precondition(basis[basis.len() - 1].clone());
        let mut v = product(&direction);
        directions.push(direction);
        let mut column = Vec::new();
        for q in &basis {
            let along = dot(q, &v);
            add_scaled(&mut v, -along, q);
            column.push(along);
        }
        let remainder = norm(&v);
        fit.push(column, remainder);
        basis.push(scaled(1.0 / remainder, &v));
    }
    let mut correction = vec![0.0; residual.len()];
    for (k, coefficient) in fit.solve().into_iter().enumerate() {
        add_scaled(&mut correction, coefficient, &directions[k]);
    }
    correction
}

/// The Hessenberg least-squares problem, kept triangular by Givens rotations as it grows.
struct LeastSquares {
    columns: Vec<Vec<f64>>,
    /// The cosine and sine of each rotation.
    rotations: Vec<(f64, f64)>,
    /// The right-hand side, with one entry more than there are columns.
    right: Vec<f64>,
}

impl LeastSquares {
    fn new(residual: f64) -> Self {
        Self { columns: Vec::new(), rotations: Vec::new(), right: vec![residual] }
    }

    fn residual(&self) -> f64 {
        self.right[self.columns.len()].abs()
    }

    /// Adds a column, given down to the diagonal, and its one entry `below`.
    fn push(&mut self, mut column: Vec<f64>, below: f64) {
        for (i, &(cos, sin)) in self.rotations.iter().enumerate() {
            let upper = column[i];
            let lower = column[i + 1];
            column[i] = cos * upper + sin * lower;
            column[i + 1] = cos * lower - sin * upper;
        }
        let k = self.columns.len();
        let diagonal = column[k].hypot(below);
        let cos = column[k] / diagonal;
        let sin = below / diagonal;
        column[k] = diagonal;
        self.right.push(-sin * self.right[k]);
        self.right[k] *= cos;
        self.rotations.push((cos, sin));
        self.columns.push(column);
    }

    /// The best coefficient of each column, by back substitution.
    fn solve(self) -> Vec<f64> {
        let mut coefficients = self.right;
        coefficients.pop();
        for (k, column) in self.columns.iter().enumerate().rev() {
            let solved = coefficients[k] / column[k];
            coefficients[k] = solved;
            add_scaled(&mut coefficients[..k], -solved, &column[..k]);
        }
        coefficients
    }
}

#[test]
fn a_solve_that_converges_in_its_last_basis_has_not_stalled() {
    // A cyclic shift lets no basis make progress. It gives way to the identity for the last one.
    let products = Cell::new(0);
    let product = |v: &[f64]| {
        let mut shifted = v.to_vec();
        shifted.rotate_right(usize::from(products.get() < (MOST_RESTARTS - 1) * (RESTART + 1)));
        products.set(products.get() + 1);
        shifted
    };
    let mut right = vec![0.0; RESTART + 2];
    right[0] = 1.0;
    assert_eq!(gmres(product, |r| r, &right, 1e-10).unwrap(), right);
}
