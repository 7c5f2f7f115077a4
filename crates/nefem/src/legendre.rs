//! The integrals of Legendre polynomials, and the Gauss rules that steps use.

use std::sync::LazyLock;

pub use stokeslet_geometry::{large_gauss, legendre};

/// The largest rule. A method of the highest order, 8, asks for nine nodes.
const MOST_NODES: usize = 12;

/// `∫₀ˢ L_m`.
pub(crate) fn integral(m: usize, s: f64) -> f64 {
    if m == 0 { s } else { (legendre(m + 1, s) - legendre(m - 1, s)) / (4 * m + 2) as f64 }
}

/// The nodes and weights of the Gauss rule with `count` nodes, for up to 12.
pub fn gauss(count: usize) -> &'static [(f64, f64)] {
    static RULES: LazyLock<Vec<Vec<(f64, f64)>>> =
        LazyLock::new(|| (0..=MOST_NODES).map(large_gauss).collect());
    &RULES[count]
}
