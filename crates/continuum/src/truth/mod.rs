//! What a body's points stand for. Each kind of thing has one file here.

mod membrane;
mod points;
mod slender;
mod solid;
mod spectral;
mod surface;

use stokeslet_geometry::solid::Shape;
use stokeslet_geometry::{Enclosure, Pose, Symmetric, Vector, Vectors, VolumeMoments};
use stokeslet_model::Quantity;

pub(crate) use membrane::Loaded;
pub use membrane::Membrane;
pub use points::{Points, Unsupported};
pub(crate) use slender::GROWTH_OF_THE_LINKS;
pub use slender::{Drive, RestCurvature, Section, Slender, Spin, Turning};
pub use solid::{ForceField, Solid, SpreadForce, SurfaceMotion, SurfaceVelocity};
pub use surface::{ElasticSurface, NodalSurface, Nodes};

pub use crate::surfaces::SurfaceForce;

/// The thing that a body's points stand for. It says how it is discretized, and what can be read from it.
/// The defaults are those of points that stand for themselves.
pub trait Truth: Send + Sync {
    /// What it is called and what it may cost; absent if nothing is truer than its points.
    fn kind(&self) -> Option<&'static Kind> {
        None
    }

    /// The means by which its flow is made in a reference.
    fn discretization(&self) -> Discretization<'_> {
        Discretization::Blobs
    }

    /// What takes the place of the body's points on a level that has this `count` of them; `None` if the case itself
    /// says what they are at any count.
    fn nodes(&self, _count: usize) -> Option<Nodes> {
        None
    }

    /// Why a reference with this body in it cannot answer a `question`, if it cannot.
    fn objection(&self, _question: Question) -> Option<Objection> {
        None
    }

    /// Whether the levels need the implicit method for its sake.
    fn is_stiff(&self) -> bool {
        false
    }

    /// Its shape, and where that stands when its points are at `x`; `None` if it keeps no shape.
    fn placed_shape(&self, _x: Positions) -> Option<(&Shape, Pose)> {
        None
    }

    /// The centroid of the thing, when its points are at `x`.
    fn centroid(&self, x: Positions) -> Vector {
        x.now.mean()
    }

    /// The volume, or in 2D the area. It has the sign of the `enclosure` through the body's given points.
    fn volume(&self, x: Positions, enclosure: &Enclosure) -> f64 {
        enclosure.content(x.now)
    }

    /// The covariance of the places within it, in 3D. The body's given points have these closed `triangles`.
    fn spread(&self, x: Positions, triangles: &[[usize; 3]]) -> Symmetric {
        VolumeMoments::within(triangles, x.now, x.now.mean()).spread()
    }
}

/// What all truths of one kind share.
#[derive(Debug, PartialEq)]
pub struct Kind {
    /// What several such bodies are called, such as "solids".
    pub plural: &'static str,
    /// What their error is measured against, such as "true solids".
    pub against: &'static str,
    /// A reference with such a body may take this many times the work that is allowed by default.
    pub work_factor: f64,
    /// By default, no dear level is spent on an uncertainty below this share of the result's size.
    pub enough_if_dear: f64,
}

/// The means that a reference has to make a body's flow.
pub enum Discretization<'a> {
    /// The body keeps its own blobs, so its spatial error is left out.
    Blobs,
    /// Sources in or on a rigid shape are fitted to its surface, ever more of them on each level.
    Sources(&'a Solid),
    /// Sources along a centreline are fitted to the tube or the sheet round it. Each level has more of them,
    /// and more points on the centreline.
    Centreline(&'a Slender),
    /// The surface is expanded in spherical harmonics, to a higher degree on each level. Its points there are `Nodes`.
    Harmonics(&'a ElasticSurface),
    /// The singular single layer of such an expansion is integrated about each node.
    Nodes(&'a NodalSurface),
    /// The singular single layer is taken on the body's own points. That has an adjoint, and no levels.
    SingleLayer(&'a Membrane),
}

impl Discretization<'_> {
    pub(crate) fn has_levels(&self) -> bool {
        match self {
            Self::Sources(_) | Self::Centreline(_) | Self::Harmonics(_) | Self::Nodes(_) => true,
            Self::Blobs | Self::SingleLayer(_) => false,
        }
    }
}

/// Why a body rules a reference out.
#[derive(Clone)]
pub struct Objection {
    /// The reason, as a clause that names the body.
    pub reason: String,
    /// Whether a user would expect the body's spatial error to be estimated, and so should be warned.
    pub is_surprising: bool,
}

/// What a reference is asked.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// The quantity to read; absent if the error is measured in the positions.
    pub quantity: Option<&'a Quantity>,
    /// The final time; 0 for one instant.
    pub end: f64,
}

/// Where the points of one body are.
#[derive(Clone, Copy)]
pub struct Positions<'a> {
    /// The points' places at time 0.
    pub start: Vectors<'a>,
    /// The points' places in the state that is being read.
    pub now: Vectors<'a>,
}
