//! A test for derivatives written by hand.

use crate::Force;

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

/// The same test for any `function`, given the products by its Jacobian at `x` and by the transpose.
pub fn check_derivatives(
    x: &[f64],
    function: impl Fn(&[f64]) -> Vec<f64>,
    derivative: impl Fn(&[f64]) -> Vec<f64>,
    adjoint: impl Fn(&[f64]) -> Vec<f64>,
) -> Result<(), WrongDerivative> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let norm = |a: &[f64]| dot(a, a).sqrt();
    let scattered = |len: usize, seed: f64| {
        (1..=len).map(|i| (seed * (i as f64 + 0.3).powi(2)).sin()).collect::<Vec<_>>()
    };
    let scale = x.iter().map(|x| x.abs()).reduce(f64::max).filter(|scale| *scale > 0.0).unwrap_or(1.0);
    for seed in [1.0, 2.0, 3.0] {
        let v = scattered(x.len(), seed);
        let change = derivative(&v);
        let mismatch = |h: f64| {
            let [ahead, behind] =
                [h, -h].map(|h| function(&x.iter().zip(&v).map(|(x, v)| x + h * v).collect::<Vec<_>>()));
            let gap: Vec<_> =
                (0..change.len()).map(|i| (ahead[i] - behind[i]) / (2.0 * h) - change[i]).collect();
            norm(&gap) / (norm(&change) + 1e-3 * norm(&ahead) / scale + f64::MIN_POSITIVE)
        };
        // The best size of difference depends on the function, so several are tried.
        let best =
            [1e-4, 1e-5, 1e-6, 1e-7, 1e-8].map(|h| mismatch(h * scale)).into_iter().fold(f64::NAN, f64::min);
        if !(best < 1e-6) {
            return Err(WrongDerivative(format!(
                "the derivative differs from finite differences by {best:.1e} of its size"
            )));
        }
        let w = scattered(change.len(), seed + 0.5);
        let pulled = adjoint(&w);
        let (left, right) = (dot(&change, &w), dot(&v, &pulled));
        if !((left - right).abs() <= 1e-10 * (norm(&change) * norm(&w) + norm(&v) * norm(&pulled))) {
            return Err(WrongDerivative(format!(
                "the adjoint is not the transpose: ⟨Av, w⟩ = {left:e}, ⟨v, Aᵀw⟩ = {right:e}"
            )));
        }
    }
    Ok(())
}
