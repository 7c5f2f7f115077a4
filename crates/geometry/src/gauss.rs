//! Legendre polynomials and Gauss rules on [0, 1].

use std::f64::consts::PI;

/// From its first guess, Newton's method finds a node to rounding in half as many.
const NEWTON_STEPS: usize = 8;

/// The shifted Legendre polynomial `L_m(s)`, with `L_m(1) = 1`.
pub fn legendre(m: usize, s: f64) -> f64 {
    let mut before = 0.0;
    let mut value = 1.0;
    for k in (0..m).map(|k| k as f64) {
        let next = ((2.0 * k + 1.0) * (2.0 * s - 1.0) * value - k * before) / (k + 1.0);
        before = value;
        value = next;
    }
    value
}

/// The Gauss rule with any `count` of nodes. It is found anew at each call.
pub fn large_gauss(count: usize) -> Vec<(f64, f64)> {
    (0..count).map(|i| gauss_node(count, i)).collect()
}

/// Root `i` of `L_n`, and its weight.
fn gauss_node(n: usize, i: usize) -> (f64, f64) {
    let slope =
        |s: f64| n as f64 * (legendre(n - 1, s) - (2.0 * s - 1.0) * legendre(n, s)) / (2.0 * s * (1.0 - s));
    let mut s = (1.0 - (PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos()) / 2.0;
    for _ in 0..NEWTON_STEPS {
        s -= legendre(n, s) / slope(s);
    }
    (s, 1.0 / (s * (1.0 - s) * slope(s).powi(2)))
}
