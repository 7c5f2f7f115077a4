//! The forces of a resolved case, as plain data.

use stokeslet_continuum::truth::SurfaceForce;
use stokeslet_forces::{
    Clamp, LinearBeams, LinkSet, MagneticField, Repulsion, RodClamp, Surface, TorsionalBeams,
};
use stokeslet_formula::{Formula, VectorField};
use stokeslet_geometry::Vector;

use super::formula_path::FormulaPath;
use crate::format::CustomParameters;

/// The most variables of a [`Scheduled`] formula, t included.
const MOST_VARIABLES: usize = 3;

/// A valid force. One on a body numbers that body's points alone, and any other the points of all bodies.
pub(crate) enum Force {
    Springs {
        links: LinkSet,
        rest: Scheduled,
    },
    Maxwell {
        links: LinkSet,
        viscosity: f64,
        rest: Vec<f64>,
    },
    Bending {
        joints: Vec<[usize; 3]>,
        lap: Vector,
        lengths: Vec<f64>,
        stiffness: f64,
        curvature: Scheduled,
    },
    /// The `points` are an end, its neighbour, and any that carry its direction. The filament's `curvature`
    /// there counts with this `sign`.
    Clamp {
        clamp: Clamp,
        points: Vec<usize>,
        curvature: Scheduled,
        sign: f64,
    },
    /// The joints of a rod, with the group of each.
    RodJoints(Elasticity, Vec<[usize; 5]>),
    RodClamp(RodClamp, Elasticity, [usize; 7]),
    /// The moment of each link of a rod, in its frame.
    RodMagnet {
        field: MagneticField,
        moments: Vec<Vector>,
        groups: Vec<[usize; 3]>,
    },
    /// The same for a filament in 2D.
    PlanarMagnet {
        field: MagneticField,
        moments: Vec<Vector>,
        groups: Vec<[usize; 2]>,
    },
    Tether {
        points: Vec<usize>,
        anchors: Anchors,
        stiffness: f64,
    },
    Gravity(Vec<f64>),
    /// A constant force for each point.
    PointLoads(Vec<f64>),
    External(VectorField),
    Repulsion(Repulsion),
    Surface(Box<Surface>),
    /// That of a true surface, on the nodes that a reference gives it.
    TrueSurface(SurfaceForce),
    LinearBeams(LinearBeams, Vec<[usize; 3]>),
    TorsionalBeams(TorsionalBeams, Vec<[usize; 3]>),
    /// A force from another crate, which has this `index` among those that the case gives the body.
    Custom {
        name: String,
        parameters: CustomParameters,
        index: usize,
    },
}

/// That of some joints of a rod.
pub(crate) struct Elasticity {
    pub(crate) bending: f64,
    pub(crate) twisting: f64,
    pub(crate) lengths: Vec<f64>,
    pub(crate) rest: [Scheduled; 3],
}

/// A number for each link or joint.
#[derive(Clone)]
pub(crate) enum Scheduled {
    Constant(Vec<f64>),
    /// A `formula` in t and in the variables of which each link or joint has a row. A unit of it causes a force
    /// of up to `gain`.
    Formula {
        formula: Formula,
        rows: Vec<Vec<f64>>,
        gain: f64,
    },
}

impl Scheduled {
    /// The number of one link or joint at a time.
    pub(crate) fn at(&self, index: usize, t: f64) -> f64 {
        match self {
            Self::Constant(values) => values[index],
            Self::Formula { formula, rows, .. } => {
                let row = &rows[index];
                let mut arguments = [t; MOST_VARIABLES];
                arguments[..row.len()].copy_from_slice(row);
                formula.value(&arguments[..=row.len()])
            }
        }
    }
}

/// Where each tethered point is drawn to.
pub(crate) enum Anchors {
    Fixed(Vec<Vector>),
    Moving(FormulaPath),
}
