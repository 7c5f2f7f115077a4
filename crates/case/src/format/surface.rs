//! Elastic surfaces in 3D.

use serde::{Deserialize, Serialize};

/// An elastic or viscoelastic surface on a body's triangles. Its meaning does not change with their number, nor with
/// the body's weights. The fluid within it has the viscosity of the fluid outside.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Surface {
    /// How it resists stretching.
    pub law: SurfaceLaw,
    /// The factor by which it starts larger than its unstressed shape; 1 by default.
    #[serde(default = "unstretched")]
    pub prestretch: f64,
    /// The k of the energy `k/2 ∫ (κ₁ + κ₂)² dA`; none by default.
    #[serde(default)]
    pub bending: f64,
    /// The time in which its rest shape creeps to the current one. By default it never does.
    #[serde(default)]
    pub relaxation: Option<f64>,
}

fn unstretched() -> f64 {
    1.0
}

impl Surface {
    /// An elastic surface that starts unstressed, and does not resist bending.
    pub fn new(law: SurfaceLaw) -> Self {
        Self { law, prestretch: unstretched(), bending: 0.0, relaxation: None }
    }
}

/// The energy for a unit of a surface's unstressed area.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SurfaceLaw {
    /// A thin sheet of rubber with this shear modulus. It softens as it stretches.
    NeoHookean(f64),
    /// Skalak's law for the membranes of cells. It stiffens as it stretches.
    Skalak(Skalak),
    /// This constant tension, as on a drop.
    Tension(f64),
}

/// The moduli of Skalak's law.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Skalak {
    /// The shear modulus G.
    pub shear: f64,
    /// The c for which the modulus of area is `G (1 + 2c)`.
    pub dilation: f64,
}

impl Skalak {
    /// The law with these moduli.
    pub fn new(shear: f64, dilation: f64) -> Self {
        Self { shear, dilation }
    }
}
