//! The kernels as printed, one pair at a time: the reference for the tuned sums, and the source of
//! matrix entries and pressures.

use std::array::from_fn;

use crate::blob::{Blob, Profile};
use crate::direct::Kernel;

pub(crate) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// A point of two or three coordinates, as three.
pub(crate) fn padded(x: &[f64]) -> [f64; 3] {
    from_fn(|c| x.get(c).copied().unwrap_or(0.0))
}

pub(crate) fn profile(kernel: Kernel, r2: f64) -> Profile<f64> {
    let (eps, eps2) = (kernel.epsilon, kernel.epsilon.powi(2));
    let r = (r2 + eps2).sqrt();
    let [h1, h2, g1, g2] = match (kernel.dimension, kernel.blob) {
        _ if r == 0.0 => [0.0; 4],
        (2, Blob::Cortez) => {
            let p = r + eps;
            let g2 = -2.0 * (r * r + 3.0 * eps * r + eps2) / (p * r).powi(3);
            let g1 = -1.0 / (p * r) - eps * (r * r + 4.0 * eps * r + 2.0 * eps2) / (p * p * r.powi(3));
            [-p.ln() + eps * (r + 2.0 * eps) / (p * r), (r + 2.0 * eps) / (p * p * r), g1, g2]
        }
        (2, _) => [-r.ln() + eps2 / (r * r), 1.0 / (r * r), -(r2 + 3.0 * eps2) / r.powi(4), -2.0 / r.powi(4)],
        _ => {
            [(r2 + 2.0 * eps2) / r.powi(3), 1.0 / r.powi(3), -(r2 + 4.0 * eps2) / r.powi(5), -3.0 / r.powi(5)]
        }
    };
    Profile { h1, h2, g1, g2 }
}

/// `U(d) f = H1 f + H2 (f·d) d`.
pub(crate) fn stokeslet(kernel: Kernel, d: [f64; 3], f: [f64; 3]) -> [f64; 3] {
    let Profile { h1, h2, .. } = profile(kernel, dot(d, d));
    from_fn(|c| h1 * f[c] + h2 * dot(f, d) * d[c])
}

/// `P` and `P'/r`, where the pressure is `P (f·d)`.
pub(crate) fn pressure_profile(kernel: Kernel, r2: f64) -> (f64, f64) {
    let (eps, eps2) = (kernel.epsilon, kernel.epsilon.powi(2));
    let r = (r2 + eps2).sqrt();
    match (kernel.dimension, kernel.blob) {
        _ if r == 0.0 => (0.0, 0.0),
        (2, Blob::Cortez) => {
            let p = r + eps;
            (
                2.0 / (r * p) + 2.0 * eps / r.powi(3),
                -2.0 * (r + p) / (r.powi(3) * p * p) - 6.0 * eps / r.powi(5),
            )
        }
        (2, _) => (2.0 * (r2 + 2.0 * eps2) / r.powi(4), -4.0 * (r2 + 3.0 * eps2) / r.powi(6)),
        _ => ((2.0 * r2 + 5.0 * eps2) / r.powi(5), -3.0 * (2.0 * r2 + 7.0 * eps2) / r.powi(7)),
    }
}
