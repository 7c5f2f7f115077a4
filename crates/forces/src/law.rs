//! The tension of a link of length L and rest length l.

use crate::point::{Vector, dot, length, mix};

/// How tension depends on stretch, for a stiffness k.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Law {
    /// `k (L/l - 1)`.
    Strain,
    /// `l² k (L/l - 1)`.
    Fiber,
    /// `k (L - l)`.
    Hooke,
    /// `k (L - l)^α` for α ≥ 1. A fractional power keeps the sign of `L - l`.
    Power(f64),
}

/// A link at one instant.
pub(crate) struct Stretched {
    /// From the first end to the second.
    pub(crate) d: Vector,
    pub(crate) length: f64,
    pub(crate) tension: f64,
    /// `∂T/∂L`.
    pub(crate) slope: f64,
    /// `T/L`, or its limit for a link of no length and no rest length.
    secant: f64,
    pub(crate) energy: f64,
    /// The stiffness goes as this power of the rest length.
    pub(crate) rest_power: f64,
}

impl Law {
    #[inline]
    pub(crate) fn stretch(self, k: f64, rest: f64, d: Vector) -> Stretched {
        let length = length(d);
        let excess = length - rest;
        let (slope, alpha, rest_power) = match self {
            Self::Strain => (k / rest, 1.0, -1.0),
            Self::Fiber => (k * rest, 1.0, 1.0),
            Self::Hooke => (k, 1.0, 0.0),
            Self::Power(alpha) => {
                let base = if alpha.fract() == 0.0 { excess } else { excess.abs() };
                (k * alpha * base.powf(alpha - 1.0), alpha, 0.0)
            }
        };
        let tension = slope * excess / alpha;
        let secant = if length == 0.0 && rest == 0.0 { slope } else { tension / length };
        Stretched { d, length, tension, slope, secant, energy: tension * excess / (alpha + 1.0), rest_power }
    }
}

impl Stretched {
    /// The force on the first end.
    #[inline]
    pub(crate) fn force(&self) -> Vector {
        self.d.map(|d| self.secant * d)
    }

    /// Its change when `d` changes by `v`.
    #[inline]
    pub(crate) fn change(&self, v: Vector) -> Vector {
        let along = if self.length > 0.0 { dot(self.d, v) / (self.length * self.length) } else { 0.0 };
        mix(self.secant, v, (self.slope - self.secant) * along, self.d)
    }
}
