//! The tension of a link of length L and rest length l.

use stokeslet_geometry::Vector;

/// How tension depends on stretch, for a stiffness k.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    /// The paper's spring, `k (L/l - 1)`.
    Strain,
    /// The fibre of the paper's network, `l² k (L/l - 1)`.
    Fiber,
    /// `k (L - l)`.
    Hooke,
    /// `k (L - l)^α` for α ≥ 1. A fractional power keeps the sign of `L - l`.
    Power(f64),
}

/// A link at one instant.
pub(crate) struct Stretched {
    /// From the first end to the second.
    pub(crate) span: Vector,
    pub(crate) length: f64,
    pub(crate) tension: f64,
    /// `∂T/∂L`.
    pub(crate) slope: f64,
    /// `T/L`, or its limit for a link of no length and no rest length.
    secant: f64,
    pub(crate) energy: f64,
}

impl Law {
    /// Whether the tension divides by the rest length, which then must not be zero.
    pub fn divides_by_rest_length(self) -> bool {
        self.rest_power() != 0.0
    }

    /// `∂T/∂L` of a link that is stretched to twice its `rest` length.
    pub fn typical_slope(self, k: f64, rest: f64) -> f64 {
        self.stretch(k, rest, Vector::new(2.0 * rest, 0.0, 0.0)).slope
    }

    /// Whether the tension has all derivatives at the rest length.
    pub fn is_smooth(self) -> bool {
        match self {
            Self::Strain | Self::Fiber | Self::Hooke => true,
            Self::Power(alpha) => alpha.fract() == 0.0,
        }
    }

    /// `∂T/∂L` at a given `L - l` goes as this power of the rest length.
    pub(crate) fn rest_power(self) -> f64 {
        match self {
            Self::Strain => -1.0,
            Self::Fiber => 1.0,
            Self::Hooke | Self::Power(_) => 0.0,
        }
    }

    /// The paper's spring and fibre forces, and the other laws, for a link with this `span`.
    #[inline(always)]
    pub(crate) fn stretch(self, k: f64, rest: f64, span: Vector) -> Stretched {
        let length = span.length();
        let excess = length - rest;
        let alpha = if let Self::Power(alpha) = self { alpha } else { 1.0 };
        let slope = match self {
            Self::Strain => k / rest,
            Self::Fiber => k * rest,
            Self::Hooke => k,
            Self::Power(_) => {
                let base = if alpha.fract() == 0.0 { excess } else { excess.abs() };
                k * alpha * base.powf(alpha - 1.0)
            }
        };
        let tension = if let Self::Power(_) = self { slope * excess / alpha } else { slope * excess };
        let secant = if length == 0.0 && rest == 0.0 { slope } else { tension / length };
        Stretched { span, length, tension, slope, secant, energy: tension * excess / (alpha + 1.0) }
    }
}

impl Stretched {
    /// The force on the first end.
    #[inline(always)]
    pub(crate) fn force(&self) -> Vector {
        self.span * self.secant
    }

    /// The paper's Fréchet derivative of a spring: the change of that force when the span changes by `v`.
    #[inline(always)]
    pub(crate) fn force_change(&self, v: Vector) -> Vector {
        let along = if self.length > 0.0 { self.span.dot(v) / (self.length * self.length) } else { 0.0 };
        v * self.secant + self.span * ((self.slope - self.secant) * along)
    }
}
