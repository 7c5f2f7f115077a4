//! The energy of a stretched surface.

use stokeslet_geometry::Real;

/// The energy for a unit of unstressed area, in `I = tr C - 2` and `J² = det C` of the Cauchy-Green tensor C.
#[derive(Clone, Copy, Debug)]
pub enum SurfaceLaw {
    /// `G/2 (I - 1 + 1/J²)`, with this G.
    NeoHookean(f64),
    /// `G/4 (I² + 2I - 2(J² - 1) + c (J² - 1)²)`.
    Skalak {
        /// G.
        shear: f64,
        /// c.
        dilation: f64,
    },
    /// `γ J`, with this γ.
    Tension(f64),
}

/// The energy for a unit of unstressed area, with its derivatives.
#[derive(Clone, Copy)]
pub struct Density<R> {
    /// The energy.
    pub energy: R,
    /// Its derivative by `tr C`.
    pub by_trace: R,
    /// Its derivative by `det C`.
    pub by_determinant: R,
}

impl SurfaceLaw {
    /// The energy where C has this `trace` and this `determinant`.
    pub fn density<R: Real>(self, trace: R, determinant: R) -> Density<R> {
        let first = trace - 2.0;
        let second = determinant - 1.0;
        match self {
            Self::NeoHookean(shear) => Density {
                energy: (first - second / determinant) * (shear / 2.0),
                by_trace: R::from(shear / 2.0),
                by_determinant: determinant.powi(-2) * (-shear / 2.0),
            },
            Self::Skalak { shear, dilation } => Density {
                energy: (first * first + (first - second) * 2.0 + second * second * dilation) * (shear / 4.0),
                by_trace: (first + 1.0) * (shear / 2.0),
                by_determinant: (second * dilation - 1.0) * (shear / 2.0),
            },
            Self::Tension(tension) => Density {
                energy: determinant.sqrt() * tension,
                by_trace: R::from(0.0),
                by_determinant: determinant.sqrt().recip() * (tension / 2.0),
            },
        }
    }
}
