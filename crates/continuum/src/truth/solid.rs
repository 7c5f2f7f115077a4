//! A solid with no slip on its true surface. Its points move with it and tell where it is, so forces that act
//! on them, and goals that read them, need no change.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_geometry::solid::Shape;
use stokeslet_geometry::{Enclosure, Pose, Symmetric, Vector};
use stokeslet_model::{Aspect, Observable, Quantity, ShapeMeasure, times_to_look_at};

use super::{Discretization, Kind, Objection, Positions, Question, Truth};
use crate::solids::has_panels;

const KIND: Kind = Kind { plural: "solids", against: "true solids", work_factor: 1.0, enough_if_dear: 0.0 };

/// A slip is compared with the surface's normal at about this many places.
const TESTED_CELLS: usize = 100;
/// A slip runs along a surface if less than this share of it is across, which leaves room for rounding alone.
const ACROSS: f64 = 1e-7;
/// A solid's longest axis is distinct if its second moment exceeds the next by this share, which is far above their errors.
const DISTINCT_AXES: f64 = 1e-4;

/// The velocity at a time of the surface's point that started at a place.
pub type SurfaceVelocity = Arc<dyn Fn(Vector, f64) -> Vector + Send + Sync>;

/// What moves a solid's surface.
#[derive(Clone)]
pub struct SurfaceMotion {
    /// Whether its forces decide how it moves, as a rigid body or a swimmer. Otherwise it moves as told.
    pub is_balanced: bool,
    /// The velocity that its surface is given: in the laboratory, or in the frame that it swims in.
    pub velocity: SurfaceVelocity,
    /// Whether that velocity moves the surface as one piece.
    pub is_rigid: bool,
    /// The fluid's velocity relative to the surface, if it slips.
    pub slip: Option<SurfaceVelocity>,
}

/// A body whose points stand for a solid.
#[derive(Clone)]
pub struct Solid {
    /// The body's name.
    pub name: String,
    /// The solid's points, among those of all bodies.
    pub points: Range<usize>,
    /// The solid's shape. Solids that share one share the work on it.
    pub shape: Arc<Shape>,
    /// Where the shape stands at the start.
    pub start: Pose,
    /// What moves it.
    pub motion: SurfaceMotion,
    /// The part of the forces on its points that stands for a force on all of its surface.
    pub spread_force: Option<Arc<SpreadForce>>,
    /// Whether it is all that lies outside its shape, with the fluid within. The background flow passes through it.
    pub is_a_container: bool,
}

/// A force at a place and a time.
pub type ForceField = Arc<dyn Fn(Vector, f64) -> Vector + Send + Sync>;

/// A force from outside that is spread over a solid's surface. The solid's points only sample it.
pub struct SpreadForce {
    /// The part that is the same everywhere and always.
    pub constant: Vector,
    /// The other parts.
    pub fields: Vec<ForceField>,
    /// The weight with which each point bears it.
    pub weights: Vec<f64>,
    /// Whether it is a force per area. Otherwise the sum of the weights is spread evenly.
    pub is_per_area: bool,
}

impl Solid {
    /// Where its shape stands.
    pub(crate) fn pose(&self, x: Positions) -> Pose {
        Pose::between(x.start, x.now).after(self.start)
    }

    /// None of it is further than this from its shape's centre.
    pub(crate) fn reach(&self) -> f64 {
        if self.is_a_container { f64::INFINITY } else { self.shape.reach() }
    }

    /// Whether a `place` in its shape's coordinates lies in it, and so not in the fluid.
    pub(crate) fn holds(&self, place: Vector) -> bool {
        self.shape.contains(place) != self.is_a_container
    }

    /// About how far such a `place` is out in the fluid; negative within it.
    pub(crate) fn height(&self, place: Vector) -> f64 {
        if self.is_a_container { -self.shape.height(place) } else { self.shape.height(place) }
    }

    /// Whether a `slip` has no part across a smooth surface, up to the time `end`.
    fn runs_along(&self, slip: &SurfaceVelocity, end: f64) -> bool {
        // The flow of panels does not go on smoothly into the solid, so it has no gradient on the surface.
        if has_panels(&self.shape) {
            return false;
        }
        let cells = &self.shape.chart().cells;
        let mut across: f64 = 0.0;
        let mut largest: f64 = 0.0;
        for t in times_to_look_at(end) {
            for cell in cells.iter().step_by(cells.len() / TESTED_CELLS + 1) {
                let slip = slip(self.start.place(cell.middle.point), t);
                across = across.max(slip.dot(self.start.rotation.turn(cell.middle.normal)).abs());
                largest = largest.max(slip.length());
            }
        }
        across <= ACROSS * largest
    }

    /// Why a surface that moves as one piece cannot answer a question.
    fn objection_if_rigid(&self, question: Question) -> Option<String> {
        if let Some(&Quantity::Shape { first_point, measure: ShapeMeasure::Inclination, .. }) =
            question.quantity
            && self.points.start == first_point
            && let [(largest, _), (middle, _), _] = self.shape.spread().axes()
            && largest - middle < DISTINCT_AXES * largest
        {
            return Some(format!("`{}` has no one longest axis", self.name));
        }
        if let (Some(slip), Some(Quantity::Flow(Observable::Power))) = (&self.motion.slip, question.quantity)
            && !self.runs_along(slip, question.end)
        {
            return Some(format!(
                "the power of a slip is known only where that runs along a smooth, rounded surface, unlike that of `{}`",
                self.name
            ));
        }
        None
    }

    /// Why a surface that does not move as one piece cannot answer a question. At one instant its path is a
    /// slip, and what follows from the sources alone is still right.
    fn objection_if_bending(&self, Question { quantity, end }: Question) -> Option<String> {
        if let (Some(&Quantity::Flow(observable)), true) = (quantity, end == 0.0) {
            match observable {
                Observable::FluidVelocity { at, .. }
                    if self.shape.contains(self.start.inverse().place(at)) =>
                {
                    return Some("the goal lies within a solid that does not move as one piece".into());
                }
                Observable::OfBody { aspect: Aspect::Force | Aspect::Torque, .. }
                | Observable::Moment { .. }
                | Observable::FluidVelocity { .. }
                | Observable::Flux { .. } => return None,
                Observable::OfBody { aspect: Aspect::Velocity | Aspect::Spin, .. } | Observable::Power => {}
            }
        }
        Some(format!("the path of `{}` bends its surface", self.name))
    }
}

impl Truth for Solid {
    fn kind(&self) -> Option<&'static Kind> {
        Some(&KIND)
    }

    fn discretization(&self) -> Discretization<'_> {
        Discretization::Sources(self)
    }

    fn objection(&self, question: Question) -> Option<Objection> {
        let reason = if self.motion.is_rigid {
            self.objection_if_rigid(question)
        } else {
            self.objection_if_bending(question)
        };
        Some(Objection { reason: reason?, is_surprising: true })
    }

    fn placed_shape(&self, x: Positions) -> Option<(&Shape, Pose)> {
        (self.motion.is_rigid && self.shape.is_regular()).then(|| (&*self.shape, self.pose(x)))
    }

    fn centroid(&self, x: Positions) -> Vector {
        self.pose(x).place(self.shape.center())
    }

    fn volume(&self, x: Positions, enclosure: &Enclosure) -> f64 {
        enclosure.content(x.start).signum() * self.shape.volume()
    }

    fn spread(&self, x: Positions, _: &[[usize; 3]]) -> Symmetric {
        self.shape.spread().turned(self.pose(x).rotation)
    }
}
