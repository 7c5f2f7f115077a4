//! The `fluid` of a case.

use serde::{Deserialize, Serialize};

use super::{Axis, CustomParameters};

/// The fluid and how its flow is computed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Fluid {
    /// μ; 1 by default.
    #[serde(default = "one")]
    pub viscosity: f64,
    /// The blob's width ε. A case file that leaves it out has [`Self::AUTOMATIC_EPSILON`].
    #[serde(default = "automatic", skip_serializing_if = "is_automatic")]
    pub epsilon: f64,
    /// The blob's shape.
    #[serde(default)]
    pub blob: Blob,
    /// The background flow.
    #[serde(default)]
    pub flow: Flow,
    /// The no-slip boundary.
    #[serde(default)]
    pub boundary: Boundary,
    /// In 2D free space, the length L in the Stokeslet's `-ln(r/L)`: about the distance to the walls that
    /// would take up a net force. It is 1 by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outer_length: Option<f64>,
    /// How the sum over points is done.
    #[serde(default)]
    pub summation: Summation,
    /// How the forces on prescribed and rigid points are found.
    #[serde(default)]
    pub solver: Solver,
    /// The lengths after which the fluid and all bodies repeat: one for each axis along the wall or the slit, in the
    /// axes' order, or with no boundary one for every axis. By default nothing repeats.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub period: Vec<f64>,
}

fn one() -> f64 {
    1.0
}

fn automatic() -> f64 {
    Fluid::AUTOMATIC_EPSILON
}

fn is_automatic(epsilon: &f64) -> bool {
    *epsilon == Fluid::AUTOMATIC_EPSILON
}

/// How a case gives the blob's width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Epsilon {
    Given(f64),
    /// It is to be chosen from the spacing of the bodies' shapes.
    Automatic,
}

impl Default for Fluid {
    fn default() -> Self {
        Self::new(Self::AUTOMATIC_EPSILON)
    }
}

impl Fluid {
    /// In place of ε, this has it chosen from the spacing of the bodies' shapes. No case file can hold the
    /// number.
    pub const AUTOMATIC_EPSILON: f64 = f64::INFINITY;

    /// Whether ε is given. The field is a plain number in the released API, and nothing else reads its mark.
    pub(crate) fn width(&self) -> Epsilon {
        if is_automatic(&self.epsilon) { Epsilon::Automatic } else { Epsilon::Given(self.epsilon) }
    }

    /// Unbounded, at rest, and of viscosity 1.
    pub fn new(epsilon: f64) -> Self {
        Self {
            viscosity: one(),
            epsilon,
            blob: Blob::default(),
            flow: Flow::default(),
            boundary: Boundary::default(),
            outer_length: None,
            summation: Summation::default(),
            solver: Solver::default(),
            period: Vec::new(),
        }
    }

    /// An unbounded fluid at rest with `ε = radius √e`, at which a line of points in 3D stands for a cylinder of this radius.
    pub fn for_lines_of_radius(radius: f64) -> Self {
        Self::new(stokeslet_kernels::epsilon_of_a_line(radius))
    }

    /// This fluid with a background flow.
    pub fn with_flow(self, flow: Flow) -> Self {
        Self { flow, ..self }
    }

    /// This fluid with a boundary.
    pub fn with_boundary(self, boundary: Boundary) -> Self {
        Self { boundary, ..self }
    }

    /// This fluid, repeated with this `period`.
    pub fn with_period(self, period: Vec<f64>) -> Self {
        Self { period, ..self }
    }
}

/// How a point force is spread out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Blob {
    /// Cortez (2001) in 2D; Cortez, Fauci and Medovikov (2005) in 3D.
    #[default]
    Cortez,
    /// The algebraic blob; 2D only.
    Algebraic,
}

/// A background flow. Named flows run along x and vary along the last axis: y in 2D, z in 3D.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Flow {
    /// The fluid is at rest.
    #[default]
    None,
    /// `u = C x`, by the rows of C.
    Linear(Vec<Vec<f64>>),
    /// `u = rate y` in 2D, `rate z` in 3D.
    Shear(f64),
    /// Stretches along x at this rate, and compresses along the last axis.
    Strain(f64),
    /// Turns anticlockwise about z at this angular velocity.
    Rotation(f64),
    /// A parabolic profile between 0 and `width` on the last axis.
    Poiseuille {
        /// The speed in the middle.
        speed: f64,
        /// The channel's width.
        width: f64,
    },
    /// A formula in x, y, z and t for each component.
    Formula(Vec<String>),
    /// A flow that a linked crate has registered.
    Custom {
        /// The name under which the flow is registered.
        name: String,
        /// The numbers that the flow takes.
        #[serde(default)]
        parameters: CustomParameters,
    },
}

/// A no-slip boundary.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Boundary {
    /// Free space.
    #[default]
    None,
    /// A plane, with the fluid where the coordinate `normal` exceeds `at`.
    Wall {
        /// The axis across the wall.
        normal: Axis,
        /// Where the wall stands on it.
        at: f64,
    },
    /// A sphere with the fluid inside; 3D only.
    Sphere {
        /// The cavity's centre.
        center: Vec<f64>,
        /// The cavity's radius.
        radius: f64,
    },
    /// Two parallel planes, with the fluid between them.
    Slit(Slit),
}

/// The fluid between two parallel walls.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Slit {
    /// The axis across the walls.
    pub normal: Axis,
    /// Where the lower wall stands on it.
    pub from: f64,
    /// Where the upper wall stands on it.
    pub to: f64,
}

impl Slit {
    /// The slit in which the coordinate `normal` runs `from` one value `to` another.
    pub fn new(normal: Axis, from: f64, to: f64) -> Self {
        Self { normal, from, to }
    }
}

/// How the sum over points is done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Summation {
    /// Direct, or fast at an accuracy of 1e-6 where that saves much time. The Green's function of a slit or a periodic
    /// cell is good to 1e-8.
    #[default]
    Auto,
    /// Every pair, to full precision. That of a slit or a periodic cell is 1e-11.
    Direct,
    /// Far pairs by interpolation, to this relative accuracy.
    Fast(f64),
}

/// How the forces on prescribed and rigid points are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Solver {
    /// By size.
    #[default]
    Auto,
    /// Dense LU.
    Lu,
    /// GMRES over the matrix-free sum.
    Gmres,
}
