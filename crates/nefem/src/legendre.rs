//! Legendre polynomials and Gauss rules on [0, 1].

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The shifted Legendre polynomial `L_m(s)`, with `L_m(1) = 1`.
pub fn legendre(m: usize, s: f64) -> f64 {
    let (mut before, mut value) = (0.0, 1.0);
    for k in (0..m).map(|k| k as f64) {
        (before, value) = (value, ((2.0 * k + 1.0) * (2.0 * s - 1.0) * value - k * before) / (k + 1.0));
    }
    value
}

/// `∫₀ˢ L_m`.
pub(crate) fn integral(m: usize, s: f64) -> f64 {
    if m == 0 { s } else { (legendre(m + 1, s) - legendre(m - 1, s)) / (4 * m + 2) as f64 }
}

/// The nodes and weights of the Gauss rule with `count` nodes, for up to 12.
pub fn gauss(count: usize) -> &'static [(f64, f64)] {
    static RULES: LazyLock<Vec<Vec<(f64, f64)>>> =
        LazyLock::new(|| (0..=12).map(|n| (0..n).map(|i| gauss_node(n, i)).collect()).collect());
    &RULES[count]
}

fn gauss_node(n: usize, i: usize) -> (f64, f64) {
    let slope =
        |s: f64| n as f64 * (legendre(n - 1, s) - (2.0 * s - 1.0) * legendre(n, s)) / (2.0 * s * (1.0 - s));
    let mut s = (1.0 - (PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos()) / 2.0;
    for _ in 0..8 {
        s -= legendre(n, s) / slope(s);
    }
    (s, 1.0 / (s * (1.0 - s) * slope(s).powi(2)))
}
