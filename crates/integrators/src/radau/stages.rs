//! The linear system of the three stages, `S = W/h - diag(A_i)`. Its vectors hold the stages one after
//! another.

use rayon::prelude::*;
use stokeslet_geometry::flat::{add_scaled, scaled};

use super::table::{INVERSE, LOWER, STAGES};
use crate::krylov::{Stalled, gmres_of_fallible};
use crate::{Factors, Fault, Linearization, LinearizationWithAdjoint};

/// A solve that needs more iterations than this is given up, and the step is cut.
pub(super) const MOST_ITERATIONS: usize = 600;
/// Each sweep leaves a third of the error of L, or less. After this many, that of the blocks is the larger.
const MOST_SWEEPS: usize = 4;
/// The factors of fewer unknowns than this are made before another thread would wake.
const UNKNOWNS_WORTH_A_THREAD: usize = 60;

/// Each stage has its own Jacobian. A stiff link turns within a step, so that no single one would do.
pub(super) struct Stages<J: ?Sized> {
    pub(super) h: f64,
    pub(super) jacobians: Vec<Box<J>>,
}

/// `P = L/h - diag(A_i)`, with each diagonal block as the equation approximates it.
///
/// Most iterations would go into undoing L in place of W. That takes no product by the Jacobian, so where those are dear
/// each solve sweeps over the stages again: `x ← P⁻¹ (r - (W - L) x / h)`.
pub(super) struct Preconditioner {
    h: f64,
    sweeps: usize,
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
        let of_a_stage = |stage: usize| self.jacobians[stage].factor(LOWER[stage][stage] / self.h);
        let factors: Vec<_> = if self.jacobians[0].rhs().len() < UNKNOWNS_WORTH_A_THREAD {
            (0..STAGES).map(of_a_stage).collect()
        } else {
            (0..STAGES).into_par_iter().map(of_a_stage).collect()
        };
        let factors = factors.into_iter().collect::<Result<Vec<_>, _>>()?;
        let sweeps = (factors[0].solves_in_a_product().sqrt() as usize + 1).min(MOST_SWEEPS);
        Ok(Preconditioner { h: self.h, sweeps, factors })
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
    /// About `S⁻¹ r`.
    pub(super) fn solve(&self, r: &[f64]) -> Vec<f64> {
        self.by_sweeps(r, Self::sweep, |i, j| INVERSE[i][j] - LOWER[i][j])
    }

    /// The transpose of [`Self::solve`].
    fn solve_transposed(&self, r: &[f64]) -> Vec<f64> {
        self.by_sweeps(r, Self::sweep_transposed, |i, j| INVERSE[j][i] - LOWER[j][i])
    }

    /// Solves for `r`, given one `sweep` and the entries of W that it has `left_out`.
    fn by_sweeps(
        &self,
        r: &[f64],
        sweep: fn(&Self, &[f64]) -> Vec<f64>,
        left_out: fn(usize, usize) -> f64,
    ) -> Vec<f64> {
        let mut x = sweep(self, r);
        for _ in 1..self.sweeps {
            let mut right = r.to_vec();
            for (i, of_a_stage) in right.chunks_mut(r.len() / STAGES).enumerate() {
                for j in 0..STAGES {
                    add_scaled(of_a_stage, -left_out(i, j) / self.h, part(&x, j));
                }
            }
            x = sweep(self, &right);
        }
        x
    }

    /// `P⁻¹ r`, from the first stage to the last.
    fn sweep(&self, r: &[f64]) -> Vec<f64> {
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
    fn sweep_transposed(&self, r: &[f64]) -> Vec<f64> {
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

#[test]
fn sweeps_approach_the_inverse_and_have_their_transpose() {
    use stokeslet_geometry::flat::{dot, minus, norm};

    // Two modes that decay and are coupled one way. The step is 1.
    let jacobian = faer::mat![[-4.0, 1.0], [0.0, -30.0]];
    let with = |sweeps: usize| {
        let of_a_stage = |stage: usize| -> Box<dyn Factors> {
            let shifted = faer::Mat::<f64>::identity(2, 2) * faer::Scale(LOWER[stage][stage]) - &jacobian;
            Box::new(crate::DenseFactors::new(&shifted))
        };
        Preconditioner { h: 1.0, sweeps, factors: (0..STAGES).map(of_a_stage).collect() }
    };
    let x = [1.0, -2.0, 0.5, 3.0, -1.0, 2.0];
    let entry = |place: usize| {
        let (i, mode) = (place / 2, place % 2);
        let of_the_table: f64 = (0..STAGES).map(|j| INVERSE[i][j] * x[2 * j + mode]).sum();
        of_the_table - jacobian[(mode, 0)] * x[2 * i] - jacobian[(mode, 1)] * x[2 * i + 1]
    };
    let right: Vec<_> = (0..x.len()).map(entry).collect();
    let [once, often] = [1, MOST_SWEEPS].map(|sweeps| norm(&minus(&with(sweeps).solve(&right), &x)));
    assert!(often < once / 27.0, "{once} {often}");
    let several = with(3);
    assert!((dot(&several.solve(&right), &x) - dot(&right, &several.solve_transposed(&x))).abs() < 1e-12);
}
