//! The linear system of the three stages, `S = W/h - diag(A_i)`. Its vectors hold the stages one after
//! another.

use stokeslet_geometry::flat::{add_scaled, scaled};

use super::table::{INVERSE, LOWER, STAGES};
use crate::krylov::{Stalled, gmres_of_fallible};
use crate::{Factors, Fault, Linearization, LinearizationWithAdjoint};

/// A solve that needs more iterations than this is given up, and the step is cut.
pub(super) const MOST_ITERATIONS: usize = 600;

/// Each stage has its own Jacobian. A stiff link turns within a step, so that no single one would do.
pub(super) struct Stages<J: ?Sized> {
    pub(super) h: f64,
    pub(super) jacobians: Vec<Box<J>>,
}

/// `P = L/h - diag(A_i)`, with each diagonal block as the equation approximates it.
pub(super) struct Preconditioner {
    h: f64,
    pub(super) factors: Vec<Box<dyn Factors>>,
}

/// The part of `all` that belongs to one stage.
pub(super) fn part(all: &[f64], stage: usize) -> &[f64] {
    let n = all.len() / STAGES;
    &all[stage * n..][..n]
}

/// What GMRES has found.
pub(super) struct Solved {
    pub(super) result: Result<Vec<f64>, Stalled>,
    pub(super) iterations: usize,
}

impl<J: Linearization + ?Sized> Stages<J> {
    pub(super) fn preconditioner(&self) -> Result<Preconditioner, Fault> {
        let mut factors = Vec::new();
        for (stage, jacobian) in self.jacobians.iter().enumerate() {
            factors.push(jacobian.factor(LOWER[stage][stage] / self.h)?);
        }
        Ok(Preconditioner { h: self.h, factors })
    }

    /// `S v`.
    pub(super) fn product(&self, v: &[f64]) -> Result<Vec<f64>, Fault> {
        self.product_with(v, J::derivative, |i, j| INVERSE[i][j])
    }

    /// The product with `v`, given that of each stage's Jacobian and the entries of W.
    fn product_with(
        &self,
        v: &[f64],
        by_jacobian: impl Fn(&J, &[f64]) -> Result<Vec<f64>, Fault>,
        entry: impl Fn(usize, usize) -> f64,
    ) -> Result<Vec<f64>, Fault> {
        let mut product = Vec::with_capacity(v.len());
        for (i, jacobian) in self.jacobians.iter().enumerate() {
            let mut row = scaled(-1.0, &by_jacobian(jacobian, part(v, i))?);
            for j in 0..STAGES {
                add_scaled(&mut row, entry(i, j) / self.h, part(v, j));
            }
            product.append(&mut row);
        }
        Ok(product)
    }

    /// Solves `S v = right` to this relative residual.
    ///
    /// `S P⁻¹` is bounded however stiff the forces are, and `P⁻¹ S` is not. So P goes on the right.
    pub(super) fn solve(
        &self,
        preconditioner: &Preconditioner,
        right: &[f64],
        tolerance: f64,
        most_iterations: usize,
    ) -> Result<Solved, Fault> {
        let mut iterations = 0;
        let product = |v: &[f64]| {
            iterations += 1;
            self.product(v)
        };
        let result =
            gmres_of_fallible(product, |r| preconditioner.solve(&r), right, tolerance, most_iterations)?;
        Ok(Solved { result, iterations })
    }
}

impl<J: LinearizationWithAdjoint + ?Sized> Stages<J> {
    /// Solves `Sᵀ p = right`, with the transpose of the bounded operator `S P⁻¹`.
    pub(super) fn solve_transposed(
        &self,
        preconditioner: &Preconditioner,
        right: &[f64],
        tolerance: f64,
    ) -> Result<Result<Vec<f64>, Stalled>, Fault> {
        let product = |p: &[f64]| {
            let transposed = self.product_with(p, J::adjoint, |i, j| INVERSE[j][i])?;
            Ok(preconditioner.solve_transposed(&transposed))
        };
        gmres_of_fallible(product, |p| p, &preconditioner.solve_transposed(right), tolerance, MOST_ITERATIONS)
    }
}

impl Preconditioner {
    /// `P⁻¹ r`, from the first stage to the last.
    pub(super) fn solve(&self, r: &[f64]) -> Vec<f64> {
        let mut parts: Vec<Vec<f64>> = Vec::new();
        for i in 0..STAGES {
            let mut right = part(r, i).to_vec();
            for j in 0..i {
                add_scaled(&mut right, -LOWER[i][j] / self.h, &parts[j]);
            }
            parts.push(self.factors[i].solve(&right));
        }
        parts.concat()
    }

    /// `P⁻ᵀ r`, from the last stage to the first.
    fn solve_transposed(&self, r: &[f64]) -> Vec<f64> {
        let mut parts = vec![Vec::new(); STAGES];
        for i in (0..STAGES).rev() {
            let mut right = part(r, i).to_vec();
            for j in i + 1..STAGES {
                add_scaled(&mut right, -LOWER[j][i] / self.h, &parts[j]);
            }
            parts[i] = self.factors[i].solve_transposed(&right);
        }
        parts.concat()
    }
}
