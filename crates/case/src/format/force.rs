//! The `forces` of a body, and the `interactions` between bodies.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{CustomParameters, Points, Rows, Selection, Surface, Table};

/// A force on one body.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Force {
    /// Elastic `links` with a `law` and `rest` lengths. `stiffness` multiplies the law's, link by link.
    Springs {
        links: Links,
        law: Law,
        #[serde(default)]
        rest: Rest,
        #[serde(default)]
        stiffness: Option<Values>,
    },
    /// Like `Springs`, with rest lengths that creep through a dashpot of this `viscosity`.
    Maxwell {
        links: Links,
        law: Law,
        viscosity: f64,
        #[serde(default)]
        rest: Rest,
        #[serde(default)]
        stiffness: Option<Values>,
    },
    /// A closed curve with the tension `stiffness` times strain, and `rest_length` all the way round.
    Membrane { stiffness: f64, rest_length: f64 },
    /// Bending `along` the points, with the modulus `stiffness` and a rest `curvature`.
    Bending {
        along: Topology,
        stiffness: f64,
        #[serde(default)]
        curvature: Curvature,
    },
    /// `stiffness (anchor - x)` on the chosen `points`, with an anchor for each of them.
    Tether {
        to: Points,
        stiffness: f64,
        #[serde(default)]
        points: Selection,
    },
    /// The same force on every point.
    Gravity(Vec<f64>),
    /// On every point, a formula in x, y, z and t for each component.
    External(Vec<String>),
    /// Points closer than `range` push apart with `strength (1 - r/range)⁵`.
    Repulsion { range: f64, strength: f64 },
    /// Rows p, q, r, k, cx, cy and in 3D cz, for the energy `k/2 |X_p - 2 X_q + X_r - C|²`.
    LinearBeams(Rows),
    /// Rows p, q, r, k, c, for the energy `k/2 ((X_r - X_q) × (X_q - X_p) - c)²`; 2D only.
    TorsionalBeams(Rows),
    /// A force that a linked crate has registered under this `name`.
    Custom {
        name: String,
        #[serde(default)]
        parameters: CustomParameters,
    },
    /// A thin elastic rod through the points, in their order.
    Filament(Filament),
    /// An elastic surface on the triangles of a shape or a mesh.
    Surface(Surface),
    /// A magnetic moment that turns with a rigid or swimming body, or with each piece of a filament.
    Magnet(Magnet),
}

/// A moment m in a field B, which bears the torque `m × B` and the force `∇(m · B)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Magnet {
    /// The moment at the start; on a filament, that of each unit of length.
    pub moment: Vec<f64>,
    /// A formula in x, y, z and t for each component of the field.
    #[serde(deserialize_with = "crate::syntax::formulas")]
    pub field: Vec<String>,
}

impl Magnet {
    /// This `moment` in this `field`.
    pub fn new(moment: Vec<f64>, field: Vec<String>) -> Self {
        Self { moment, field }
    }
}

/// A rod with the energy `∫ stretch/2 (|X_s| - 1)² + bending/2 |κ - κ₀|² + twisting/2 (τ - τ₀)² ds`, which is
/// unstretched at the start. Its meaning does not change with the number of points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Filament {
    /// The tension for a unit of strain: Young's modulus times the cross-section.
    pub stretch: f64,
    /// The moment for a unit of curvature.
    pub bending: f64,
    /// The rest curvature κ₀, and the rest twist τ₀.
    #[serde(default)]
    pub curvature: Curvature,
    /// A force on each unit of length; none by default.
    #[serde(default)]
    pub load: Vec<f64>,
    /// How its first point is held.
    #[serde(default)]
    pub start: End,
    /// How its last point is held.
    #[serde(default)]
    pub end: End,
    /// The moment for a unit of twist, in 3D; by default 2/3 of `bending`, as for a round rod that keeps its volume.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub twisting: Option<f64>,
}

/// The default twisting modulus over the bending modulus: `1/(1 + ν)` for a round rod, with ν = 1/2.
const TWISTING: f64 = 2.0 / 3.0;

impl Filament {
    /// Its `twisting`, or the default of that.
    #[doc(hidden)]
    pub fn twisting_modulus(&self) -> f64 {
        self.twisting.unwrap_or(TWISTING * self.bending)
    }

    /// A straight filament with free ends and no load.
    pub fn new(stretch: f64, bending: f64) -> Self {
        Self {
            stretch,
            bending,
            twisting: None,
            curvature: Curvature::Straight,
            load: Vec::new(),
            start: End::Free,
            end: End::Free,
        }
    }
}

/// How the end of a filament is held. One that lies on a wall is held by the wall.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum End {
    /// Not at all.
    #[default]
    Free,
    /// It keeps its place.
    Hinged,
    /// It keeps its place and its direction.
    Clamped,
    /// It keeps its place on the body of this name, which takes its force.
    HingedTo(String),
    /// It keeps its place and its direction on the body of this name, which takes its force and its moment.
    ClampedTo(String),
}

impl Force {
    /// Springs that all have the law's stiffness.
    pub fn springs(links: Links, law: Law, rest: Rest) -> Self {
        Self::Springs { links, law, rest, stiffness: None }
    }
}

/// A force between bodies. No weight applies to it, so action equals reaction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Interaction {
    /// Springs, each from a point of the first body of `between` to a point of the second.
    Springs {
        between: (String, String),
        links: Links,
        law: Law,
        #[serde(default)]
        rest: Rest,
        #[serde(default)]
        stiffness: Option<Values>,
    },
    /// Maxwell links between two bodies.
    Maxwell {
        between: (String, String),
        links: Links,
        law: Law,
        viscosity: f64,
        #[serde(default)]
        rest: Rest,
        #[serde(default)]
        stiffness: Option<Values>,
    },
    /// Repulsion among all points of all bodies, tracers excepted.
    Repulsion { range: f64, strength: f64 },
}

/// Which points are linked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Links {
    /// Each to the next, and the last to the first.
    Loop,
    /// Each to the next.
    Chain,
    /// Every pair at most this far apart at the start.
    Within(f64),
    /// The edges of the mesh that the points come from.
    Edges,
    /// A table with two columns, or with the columns `i` and `j`.
    File(PathBuf),
    /// A file as for `File`, with options for reading it.
    Table(Table),
    /// Written out.
    List(#[serde(deserialize_with = "crate::syntax::rows")] Vec<[usize; 2]>),
}

/// The tension of a link of length L and rest length l.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Law {
    /// `k (L/l - 1)`.
    Strain(f64),
    /// `l² E (L/l - 1)`.
    Fiber(f64),
    /// `k (L - l)`.
    Hooke(f64),
    /// `stiffness (L - l)^exponent`. A fractional exponent keeps the sign of `L - l`.
    Power { stiffness: f64, exponent: f64 },
}

/// The rest lengths of links.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Rest {
    /// Each link's length at the start.
    #[default]
    Initial,
    /// One length for all links.
    Length(f64),
    /// A formula in l0 (the length at the start), s and t.
    Formula(String),
    /// A table with one column, or with the column `rest`; or a mesh with the body's points where they are at
    /// rest.
    File(PathBuf),
    /// A file as for `File`, with options for reading it.
    Table(Table),
    /// Written out.
    List(Vec<f64>),
}

/// A number for each link.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Values {
    /// A table with one column, or with the column `stiffness`.
    File(PathBuf),
    /// A file as for `File`, with options for reading it.
    Table(Table),
    /// Written out.
    List(Vec<f64>),
}

/// How a curve's points join up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Topology {
    /// Open.
    Chain,
    /// Closed.
    Loop,
}

/// A rest curvature; positive turns anticlockwise about z. On a filament in 3D, that axis is the first director of each
/// cross-section, which starts as near to z as it can and turns with the filament.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Curvature {
    /// Zero.
    #[default]
    Straight,
    /// One curvature along the whole curve.
    Constant(f64),
    /// A formula in s and t.
    Formula(String),
    /// That of the starting shape, which so is at rest.
    Initial,
    /// For a filament in 3D, formulas in s and t: the curvatures about its two directors, and its twist.
    Spatial(#[serde(deserialize_with = "crate::syntax::formulas")] Vec<String>),
}
