//! The kernels as printed, one pair at a time: the reference for the tuned sums, and the source of
//! matrix entries and pressures.

use stokeslet_geometry::Vector;

use crate::blob::{Blob, Profile};
use crate::direct::Kernel;

/// The radial functions of a blob, or of a part of one, at a squared distance.
pub(crate) trait Profiles {
    fn of_the_velocity(&self, r2: f64) -> Profile<f64>;
    fn of_the_pressure(&self, r2: f64) -> PressureProfile;
}

impl Profiles for Kernel {
    fn of_the_velocity(&self, r2: f64) -> Profile<f64> {
        profile(*self, r2)
    }

    fn of_the_pressure(&self, r2: f64) -> PressureProfile {
        pressure_profile(*self, r2)
    }
}

/// The regularized Stokeslet, `U(d) f = H1 f + H2 (f·d) d`.
pub(crate) fn stokeslet(blob: &impl Profiles, d: Vector, f: Vector) -> Vector {
    let Profile { h1, h2, .. } = blob.of_the_velocity(d.length_squared());
    f * h1 + d * (h2 * f.dot(d))
}

/// The radial functions at the squared distance `r2`. Below, `r` is the regularized distance R.
pub(crate) fn profile(kernel: Kernel, r2: f64) -> Profile<f64> {
    let eps = kernel.epsilon;
    let eps2 = eps.powi(2);
    let r = (r2 + eps2).sqrt();
    if r == 0.0 {
        // The singular sum leaves out a point's effect on itself.
        return Profile { h1: 0.0, h2: 0.0, g1: 0.0, g2: 0.0 };
    }
    match (kernel.dimension, kernel.blob) {
        (2, Blob::Cortez) => {
            let p = r + eps;
            Profile {
                h1: -p.ln() + eps * (r + 2.0 * eps) / (p * r),
                h2: (r + 2.0 * eps) / (p * p * r),
                g1: -1.0 / (p * r) - eps * (r * r + 4.0 * eps * r + 2.0 * eps2) / (p * p * r.powi(3)),
                g2: -2.0 * (r * r + 3.0 * eps * r + eps2) / (p * r).powi(3),
            }
        }
        (2, Blob::Algebraic | Blob::Singular) => Profile {
            h1: -r.ln() + eps2 / (r * r),
            h2: 1.0 / (r * r),
            g1: -(r2 + 3.0 * eps2) / r.powi(4),
            g2: -2.0 / r.powi(4),
        },
        (_, Blob::Cortez | Blob::Algebraic | Blob::Singular) => Profile {
            h1: (r2 + 2.0 * eps2) / r.powi(3),
            h2: 1.0 / r.powi(3),
            g1: -(r2 + 4.0 * eps2) / r.powi(5),
            g2: -3.0 / r.powi(5),
        },
    }
}

/// The radial function of the pressure `P (f·d)`.
pub(crate) struct PressureProfile {
    pub(crate) p: f64,
    /// The derivative of `P` in r, divided by r.
    pub(crate) slope: f64,
}

/// The pressure of a force `f` at the distance `d`.
pub(crate) fn pressure(blob: &impl Profiles, d: Vector, f: Vector) -> f64 {
    blob.of_the_pressure(d.length_squared()).p * f.dot(d)
}

pub(crate) fn pressure_profile(kernel: Kernel, r2: f64) -> PressureProfile {
    let eps = kernel.epsilon;
    let eps2 = eps.powi(2);
    let r = (r2 + eps2).sqrt();
    if r == 0.0 {
        return PressureProfile { p: 0.0, slope: 0.0 };
    }
    match (kernel.dimension, kernel.blob) {
        (2, Blob::Cortez) => {
            let sum = r + eps;
            PressureProfile {
                p: 2.0 / (r * sum) + 2.0 * eps / r.powi(3),
                slope: -2.0 * (r + sum) / (r.powi(3) * sum * sum) - 6.0 * eps / r.powi(5),
            }
        }
        (2, Blob::Algebraic | Blob::Singular) => PressureProfile {
            p: 2.0 * (r2 + 2.0 * eps2) / r.powi(4),
            slope: -4.0 * (r2 + 3.0 * eps2) / r.powi(6),
        },
        (_, Blob::Cortez | Blob::Algebraic | Blob::Singular) => PressureProfile {
            p: (2.0 * r2 + 5.0 * eps2) / r.powi(5),
            slope: -3.0 * (2.0 * r2 + 7.0 * eps2) / r.powi(7),
        },
    }
}
