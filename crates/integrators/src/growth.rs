//! The fastest growing mode of a stiff equation.
//!
//! An L-stable method damps a mode that grows much faster than its steps, and so would hide a buckling from
//! the run, from its estimate and from the check alike. Such a mode lies deep inside the spectrum. But under
//! `σ (σ - A)⁻¹` all decaying modes map into the disc over [0, 1], and one that grows at about the rate σ far
//! outside.

use stokeslet_geometry::flat::{plus, scaled};

use crate::arnoldi::Arnoldi;
use crate::krylov::gmres_of_fallible;
use crate::{Eigenvalue, Fault, Linearization};

/// A shift σ shows the rates from this multiple of σ upwards.
const LOWEST_SHOWN: f64 = 1.0 / 3.0;
/// A shift σ shows the eigenvalues up to this multiple of σ.
const HIGHEST_SHOWN: f64 = 4.0;
/// The ranges of two shifts overlap a little.
const RATIO_OF_SHIFTS: f64 = 10.0;

/// A mode that a shift shows stands out after this many of Arnoldi's iterations.
const ITERATIONS_OF_A_LOOK: usize = 8;
/// A mode that stands out is confirmed by this many iterations with the exact Jacobian.
const ITERATIONS_OF_A_PROOF: usize = 20;
/// The relative residual of the solves that confirm a mode.
const ACCURACY_OF_A_PROOF: f64 = 1e-4;
/// A solve that is to confirm a mode makes do with what it has after this many products.
const MOST_PRODUCTS_IN_A_SOLVE: usize = 300;

/// The eigenvalue that grows fastest, among those whose rate is between `slowest` and `fastest`.
pub(crate) fn fastest_growing(
    jacobian: &dyn Linearization,
    slowest: f64,
    fastest: f64,
) -> Result<Option<Eigenvalue>, Fault> {
    let unknowns = jacobian.rhs().len();
    let mut found = None;
    let mut shift = slowest / LOWEST_SHOWN;
    while LOWEST_SHOWN * shift <= fastest {
        let factors = jacobian.factor(shift)?;
        let exactly = |r: &[f64]| {
            let product = |v: &[f64]| Ok(plus(&scaled(shift, v), -1.0, &jacobian.derivative(v)?));
            let solved = gmres_of_fallible(
                product,
                |r| factors.solve(&r),
                r,
                ACCURACY_OF_A_PROOF,
                MOST_PRODUCTS_IN_A_SOLVE,
            )?;
            Ok(solved.unwrap_or_else(|stalled| stalled.best))
        };
        // The factors alone are cheap, and have all that is stiff.
        if shown(unknowns, shift, ITERATIONS_OF_A_LOOK, |r| Ok(factors.solve(r)))?.is_some() {
            found = shown(unknowns, shift, ITERATIONS_OF_A_PROOF, exactly)?.or(found);
        }
        shift *= RATIO_OF_SHIFTS;
    }
    Ok(found)
}

/// The fastest growth that one `shift` shows, given the product by `(shift - A)⁻¹`.
fn shown(
    unknowns: usize,
    shift: f64,
    iterations: usize,
    resolvent: impl Fn(&[f64]) -> Result<Vec<f64>, Fault>,
) -> Result<Option<Eigenvalue>, Fault> {
    let mut arnoldi = Arnoldi::new(unknowns);
    while arnoldi.extend(|v| Ok(scaled(shift, &resolvent(v)?)))? && arnoldi.iterations() < iterations {}
    let eigenvalues = arnoldi.ritz_values()?.into_iter().map(|value| (1.0 - value.inv()) * shift);
    let is_shown =
        |value: &Eigenvalue| value.re >= LOWEST_SHOWN * shift && value.norm() <= HIGHEST_SHOWN * shift;
    Ok(eigenvalues.filter(is_shown).max_by(|a, b| a.re.total_cmp(&b.re)))
}
