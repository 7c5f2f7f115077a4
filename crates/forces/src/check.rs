//! A test for derivatives written by hand.

use stokeslet_geometry::flat::{dot, max_norm, minus, norm, plus, scaled};

use crate::Force;

/// The best size of a difference depends on the function, so these shares of the state's size are tried.
const DIFFERENCES: [f64; 5] = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
/// A central difference of the best size is good to many more digits than this.
const DERIVATIVE_TOLERANCE: f64 = 1e-6;
/// A transpose is exact but for rounding.
const TRANSPOSE_TOLERANCE: f64 = 1e-10;
/// A derivative below this share of the function's size over the state's is measured against that share,
/// because the difference's rounding does not shrink with it.
const SMALL_DERIVATIVE: f64 = 1e-3;

/// What is wrong with a derivative or an adjoint.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongDerivative(String);

/// Tests `force` at the state `x`: its derivative against finite differences, and its adjoint
/// against its derivative.
pub fn check_force(force: &dyn Force, t: f64, x: &[f64]) -> Result<(), WrongDerivative> {
    let added = |add: &dyn Fn(&mut [f64])| {
        let mut sum = vec![0.0; x.len()];
        add(&mut sum);
        sum
    };
    check_derivatives(
        x,
        |x| added(&|f| force.add(t, x, f)),
        |v| added(&|df| force.add_derivative(t, x, v, df)),
        |w| added(&|out| force.add_adjoint(t, x, w, out)),
    )
}

/// Tests the products by a `function`'s Jacobian at `x` against finite differences, and those by its
/// transpose against the first.
pub fn check_derivatives(
    x: &[f64],
    function: impl Fn(&[f64]) -> Vec<f64>,
    derivative: impl Fn(&[f64]) -> Vec<f64>,
    adjoint: impl Fn(&[f64]) -> Vec<f64>,
) -> Result<(), WrongDerivative> {
    for seed in [1.0, 2.0, 3.0] {
        let v = scattered(x.len(), seed);
        let a_v = derivative(&v);
        let mismatch = mismatch(&function, x, &v, &a_v);
        if !(mismatch < DERIVATIVE_TOLERANCE) {
            return Err(WrongDerivative(format!(
                "the derivative differs from finite differences by {mismatch:.1e} of its size"
            )));
        }
        let w = scattered(a_v.len(), seed + 0.5);
        let at_w = adjoint(&w);
        let left = dot(&a_v, &w);
        let right = dot(&v, &at_w);
        let size = norm(&a_v) * norm(&w) + norm(&v) * norm(&at_w);
        if !((left - right).abs() <= TRANSPOSE_TOLERANCE * size) {
            return Err(WrongDerivative(format!(
                "the adjoint is not the transpose: ⟨Av, w⟩ = {left:e}, ⟨v, Aᵀw⟩ = {right:e}"
            )));
        }
    }
    Ok(())
}

/// Numbers between -1 and 1 with no pattern that a mistake could hide behind.
fn scattered(len: usize, seed: f64) -> Vec<f64> {
    (1..=len).map(|i| (seed * (i as f64 + 0.3).powi(2)).sin()).collect()
}

/// How far, for its size, `claimed` is from the nearest of the central differences along `v`.
fn mismatch(function: impl Fn(&[f64]) -> Vec<f64>, x: &[f64], v: &[f64], claimed: &[f64]) -> f64 {
    let scale = if max_norm(x) > 0.0 { max_norm(x) } else { 1.0 };
    let mut best = f64::NAN;
    for share in DIFFERENCES {
        let h = share * scale;
        let ahead = function(&plus(x, h, v));
        let behind = function(&plus(x, -h, v));
        let difference = scaled(0.5 / h, &minus(&ahead, &behind));
        let size = norm(claimed) + SMALL_DERIVATIVE * norm(&ahead) / scale + f64::MIN_POSITIVE;
        best = best.min(norm(&minus(&difference, claimed)) / size);
    }
    best
}
