//! The `estimate` of a case.

use serde::{Deserialize, Serialize};

use super::{Axis, CustomParameters, Method, Rows};

/// What error to estimate, and how.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Estimate {
    /// The quantity whose error is estimated.
    pub goal: Goal,
    /// What counts as the exact solution.
    pub against: Against,
    /// Whether to split the error into terms, steps and points.
    pub split: bool,
    /// The stage projection of the split.
    pub projection: Projection,
    /// The method of the backward solve.
    pub adjoint: Method,
    /// The degree of the reconstruction, if not the method's own.
    pub degree: Option<usize>,
    /// Whether to check the estimate by a finer solve. By default: if that is cheap, or there is cause.
    pub verify: Option<bool>,
    /// The uncertainty to which the reference of solids, lines or surfaces is refined, in the goal's units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub precision: Option<f64>,
    /// How well some numbers of the case are known: a standard deviation for each path of a setting.
    #[serde(
        deserialize_with = "crate::syntax::named_numbers",
        skip_serializing_if = "CustomParameters::is_empty"
    )]
    pub inputs: CustomParameters,
}

impl Default for Estimate {
    fn default() -> Self {
        Self {
            goal: Goal::default(),
            against: Against::default(),
            split: true,
            projection: Projection::default(),
            adjoint: Method::default(),
            degree: None,
            verify: None,
            precision: None,
            inputs: CustomParameters::new(),
        }
    }
}

/// A quantity of interest, at the final time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Goal {
    /// The Euclidean norm of the error over all coordinates. At one instant the positions have none, and the
    /// first solid's main force, torque, velocity or spin takes its place.
    #[default]
    ErrorNorm,
    /// One coordinate of one point.
    Position { body: String, point: usize, axis: Axis },
    /// One coordinate of the mean of a body's points.
    Centroid { body: String, axis: Axis },
    /// The signed area inside a closed body in 2D.
    Area { body: String },
    /// A `formula` in x, y, z and t, at a `point` or, without one, at the centroid.
    Formula {
        body: String,
        #[serde(default)]
        point: Option<usize>,
        formula: String,
    },
    /// The distance between two points, each a body's name and a number.
    Distance { from: (String, usize), to: (String, usize) },
    /// The elastic energy of all bodies.
    Energy,
    /// The average of another goal over the run.
    TimeAverage(Box<Goal>),
    /// The error along random unit directions.
    Random {
        samples: usize,
        #[serde(default)]
        seed: u64,
        #[serde(default)]
        kind: Samples,
    },
    /// A goal that a linked crate has registered under this `name`.
    Custom {
        name: String,
        #[serde(default)]
        parameters: CustomParameters,
    },
    /// One component of the force that a body exerts on the fluid.
    Force(OfBodyAlong),
    /// One component of that force's torque about the body's centroid; about Z in 2D.
    Torque(OfBodyAlong),
    /// One component of the mean velocity of a body's points.
    Velocity(OfBodyAlong),
    /// One component of a body's angular velocity; about Z in 2D.
    Spin(OfBodyAlong),
    /// One component of the fluid's velocity at a fixed place.
    FluidVelocity(AtPlace),
    /// The rate at which all bodies work on the fluid.
    Power,
    /// The volume within a closed body; in 2D its area.
    Volume(OfBody),
    /// The volume that the forces pump along a wall in 3D in a unit of time.
    Flux(AlongAxis),
    /// Taylor's `(L - B)/(L + B)` of a closed body in 3D, with the longest and the shortest axis of the ellipsoid that has
    /// the second moments of its volume.
    Deformation(OfBody),
    /// The angle of that ellipsoid's longest axis from x towards z, from -π/2 to π/2.
    Inclination(OfBody),
    /// One component of minus the symmetric, traceless first moment of a body's forces on the fluid, about its centroid.
    Stresslet(OfBodyAcross),
    /// The mean square distance of a body from tracked positions or shapes, at their times.
    Misfit(Misfit),
}

/// A body, and where it was seen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Misfit {
    /// The body's name.
    pub body: String,
    /// A table with the columns t, x, y and perhaps z; or a matrix for each coordinate. Rows with one t make a frame.
    pub table: Rows,
    /// What each tracked point is compared with.
    #[serde(default)]
    pub matching: Matching,
}

impl Misfit {
    /// The body with this name, and the `table` of its frames.
    pub fn new(body: impl Into<String>, table: Rows) -> Self {
        Self { body: body.into(), table, matching: Matching::default() }
    }
}

/// What of a body each tracked point is compared with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Matching {
    /// `Mean` if every frame has one point, `InOrder` if every frame has as many as the body, and otherwise `Nearest`.
    #[default]
    Auto,
    /// The body's centroid.
    Mean,
    /// The body's point with the same number.
    InOrder,
    /// The nearest place on the line through the body's points.
    Nearest,
}

/// A body and two axes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OfBodyAcross {
    /// The body's name.
    pub body: String,
    /// The two axes of a tensor's component.
    pub axes: (Axis, Axis),
}

impl OfBodyAcross {
    /// The body with this name, with these axes.
    pub fn new(body: impl Into<String>, axes: (Axis, Axis)) -> Self {
        Self { body: body.into(), axes }
    }
}

/// A body and an axis.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OfBodyAlong {
    /// The body's name.
    pub body: String,
    /// The axis.
    pub axis: Axis,
}

impl OfBodyAlong {
    /// The body with this name, along this axis.
    pub fn new(body: impl Into<String>, axis: Axis) -> Self {
        Self { body: body.into(), axis }
    }
}

/// A place and an axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct AtPlace {
    /// The place.
    pub at: Vec<f64>,
    /// The axis.
    pub axis: Axis,
}

impl AtPlace {
    /// This place, along this axis.
    pub fn new(at: Vec<f64>, axis: Axis) -> Self {
        Self { at, axis }
    }
}

/// A body.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OfBody {
    /// The body's name.
    pub body: String,
}

impl OfBody {
    /// The body with this name.
    pub fn new(body: impl Into<String>) -> Self {
        Self { body: body.into() }
    }
}

/// An axis.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct AlongAxis {
    /// The axis.
    pub axis: Axis,
}

impl AlongAxis {
    /// Along this axis.
    pub fn new(axis: Axis) -> Self {
        Self { axis }
    }
}

/// How random directions are drawn and combined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Samples {
    /// The paper's maximum over white samples.
    #[default]
    White,
    /// The maximum over smooth samples. If all bodies are closed curves, the correlation length is this
    /// fraction of the way round. Otherwise it is this fraction of the diagonal of the box round all points
    /// at the start.
    GaussianProcess(f64),
    /// Cao and Petzold's estimate of the error's norm.
    CaoPetzold,
}

/// What counts as the exact solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Against {
    /// `Continuum` where it applies and, for solids, takes no more than a fixed amount of work; otherwise
    /// `Discrete`.
    #[default]
    Auto,
    /// The same points and ε, with no time error.
    Discrete,
    /// Smooth membranes, or solids with no slip on their true surfaces: the limit of ε → 0.
    Continuum,
}

/// The form of the stage projection. It moves error between the terms, and leaves their total.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Projection {
    /// Each term is of the size of the error.
    #[default]
    Shifted,
    /// The paper's form: large terms that cancel.
    Linear,
}
