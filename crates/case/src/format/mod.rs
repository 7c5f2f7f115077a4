//! A case: everything that defines a run. The types mirror the case file field for field.
//!
//! Vectors have two or three components, as the points do. Indices start at 0.

mod body;
mod copies;
mod estimate;
mod fluid;
mod force;
mod motion;
mod output;
mod points;
mod shape;
mod source;
mod stroke;
mod surface;
mod time;

use serde::{Deserialize, Serialize};
use stokeslet_input::InputError;
use stokeslet_input::outline::Outline;

pub use body::{Body, Weights};
pub use copies::{Copies, Lattice};
pub use estimate::{
    Against, AlongAxis, AtPlace, Estimate, Goal, Matching, Misfit, OfBody, OfBodyAcross, OfBodyAlong,
    Projection, Samples,
};
pub use fluid::{Blob, Boundary, Flow, Fluid, Slit, Solver, Summation};
pub use force::{Curvature, End, Filament, Force, Interaction, Law, Links, Magnet, Rest, Topology, Values};
pub use motion::{Loaded, Motion};
pub use output::{Grid, Output};
pub use points::{Points, Selection};
pub use shape::{Ellipsoid, Place, RedCell, SampledMesh, Tube};
pub use source::{Column, Decimal, Matrices, Rows, Table};
pub use stroke::{FirstShape, Movement, Shapes, Swimming};
pub use surface::{Skalak, Surface, SurfaceLaw};
pub use time::{Method, Steps, Time};

use crate::syntax;
pub(crate) use fluid::Epsilon;

/// Named numbers: those of a case's formulas, or those that it passes to a force, flow or goal from another crate.
pub type CustomParameters = std::collections::BTreeMap<String, f64>;

/// A coordinate axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Axis {
    X,
    Y,
    Z,
}

/// A problem, its discretization, and what to estimate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Case {
    /// The format's version.
    #[serde(default = "first_version")]
    pub version: u32,
    /// The fluid.
    #[serde(default)]
    pub fluid: Fluid,
    /// What is in it.
    pub bodies: Vec<Body>,
    /// Forces between bodies.
    #[serde(default)]
    pub interactions: Vec<Interaction>,
    /// The time stepping. A case that leaves it out is one instant.
    #[serde(default = "Time::instant", skip_serializing_if = "Time::is_instant")]
    pub time: Time,
    /// The error estimate; `None` turns it off.
    #[serde(default = "default_estimate")]
    pub estimate: Option<Estimate>,
    /// What to save beside the final state.
    #[serde(default)]
    pub output: Output,
    /// Numbers that every formula may use by their names.
    #[serde(default, deserialize_with = "syntax::named_numbers")]
    #[serde(skip_serializing_if = "CustomParameters::is_empty")]
    pub parameters: CustomParameters,
}

fn first_version() -> u32 {
    1
}

fn default_estimate() -> Option<Estimate> {
    Some(Estimate::default())
}

impl Case {
    /// The newest version of the format.
    pub const VERSION: u32 = 1;

    /// A case with the default estimate and output.
    pub fn new(fluid: Fluid, bodies: Vec<Body>, time: Time) -> Self {
        Self {
            version: Self::VERSION,
            fluid,
            bodies,
            interactions: Vec::new(),
            time,
            estimate: default_estimate(),
            output: Output::default(),
            parameters: CustomParameters::new(),
        }
    }

    /// This case with the error measured in `goal`.
    pub fn with_goal(mut self, goal: Goal) -> Self {
        self.estimate.get_or_insert_default().goal = goal;
        self
    }

    /// Reads the text of a case file.
    pub fn from_ron(text: &str) -> Result<Self, InputError> {
        // First, because a newer format would otherwise be refused for its new fields.
        let outline = Outline::new(text)?;
        if let Some(version) = outline.item("version")
            && let Ok(number) = version.source().parse()
        {
            Self::check_version(number).map_err(|error| error.on_line(version.line()))?;
        }
        match outline.item("time").and_then(|time| syntax::written_out("time", time.source())) {
            Some(time) => syntax::read(&outline.replace("time", &time)?),
            None => syntax::read(text),
        }
    }

    /// Refuses a version of the format that this release cannot read.
    #[doc(hidden)]
    pub fn check_version(version: u32) -> Result<(), InputError> {
        match version {
            1..=Self::VERSION => Ok(()),
            0 => {
                Err(InputError::new("there is no version 0 of the case format").remedy("write `version: 1`"))
            }
            _ => Err(InputError::new(format!(
                "the case has format version {version}, which is newer than this program's {}",
                Self::VERSION
            ))
            .remedy("update stokeslet")),
        }
    }

    /// The text of a case file, with every default written out.
    pub fn to_ron(&self) -> String {
        syntax::write(self)
    }
}
