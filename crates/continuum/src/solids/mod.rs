//! Solids with no slip on their true surfaces, among points that keep their blobs.
//!
//! A smooth solid's flow is that of singular Stokeslets inside it. Those cannot follow an edge, so a
//! polyhedron gets boundary elements instead, and a shape with too much detail for either gets ever finer
//! blobs. Each is a `layer`. A `plan` sizes them for a level, an `assembly` solves for all together, and the
//! `equation` moves them in time.

mod assembly;
mod balance;
mod equation;
mod flow;
mod gaps;
mod ladder;
mod layer;
mod layers;
mod linearized;
mod setting;

mod plan;
mod reading;
mod resistance;

use std::ops::Range;
use std::sync::Arc;

use stokeslet_geometry::solid::Shape;
use stokeslet_geometry::{Pose, Vector, Vectors};
use stokeslet_integrators::Fault;
use stokeslet_model::Model;

pub use equation::Equation;
pub use ladder::{Posing, SolidLadder};
pub use resistance::{Bounded, Resistance, ResistanceProblem, relative_change};

/// Two solids are tested for overlap at up to this many points of each.
const TESTED_POINTS: usize = 400;
/// Points that miss a rigid displacement by this share of their extent have been bent, or badly integrated.
const BENT: f64 = 0.01;

/// The velocity at a time of the surface's point that started at a place.
pub type SurfaceVelocity = Arc<dyn Fn(Vector, f64) -> Vector + Send + Sync>;

/// What moves a solid.
#[derive(Clone)]
pub struct Drive {
    /// Whether its forces decide how it moves, as a rigid body or a swimmer. Otherwise it moves as told.
    pub is_balanced: bool,
    /// The velocity that its surface is given: in the laboratory, or in the frame that it swims in.
    pub velocity: SurfaceVelocity,
    /// The fluid's velocity relative to that surface, if it slips.
    pub slip: Option<SurfaceVelocity>,
    /// The part of the forces on its points that stands for a force spread over all of it.
    pub weight: Vector,
    /// Where the points exert that part at the start. It is close to the centre, where it belongs.
    pub weight_at: Vector,
}

/// A body whose points stand for a solid.
#[derive(Clone)]
pub struct Solid {
    /// The body's name.
    pub name: String,
    /// Its points, among those of all bodies.
    pub points: Range<usize>,
    /// Its shape. Solids that share one share the work on it.
    pub shape: Arc<Shape>,
    /// Where that shape stands at the start.
    pub start: Pose,
    /// What moves it.
    pub drive: Drive,
}

/// A model in which every body whose forces are solved for is a solid, or a line that keeps its blobs.
///
/// The truer problem keeps the model's state. A solid's points move with it and tell where it is, so forces
/// that act on them, and goals that read them, need no change.
pub struct Solids {
    /// The model.
    pub model: Arc<Model>,
    /// The solids.
    pub solids: Vec<Solid>,
    /// The other points that may exert a force.
    pub pushing: Vec<Range<usize>>,
}

impl Solids {
    fn dimension(&self) -> usize {
        self.model.layout().dimension
    }

    fn points_of<'a>(&self, solid: &Solid, state: &'a [f64]) -> Vectors<'a> {
        self.model.layout().vectors(state).part(solid.points.clone())
    }

    /// How a solid has moved since the start.
    fn displacement(&self, solid: &Solid, state: &[f64]) -> Pose {
        Pose::between(self.points_of(solid, self.model.start()), self.points_of(solid, state))
    }

    /// Where each solid's shape stands.
    fn poses(&self, state: &[f64]) -> Vec<Pose> {
        self.solids.iter().map(|solid| self.displacement(solid, state).after(solid.start)).collect()
    }

    /// The vectors in `all` of the other points that may exert a force. A rider hands its own to a solid or
    /// the wall.
    fn pushing_points(&self, all: &[f64]) -> Vec<Vector> {
        let x = self.model.layout().vectors(all);
        let riders = self.model.loads().riders();
        self.pushing
            .iter()
            .cloned()
            .flatten()
            .filter(|&point| !riders.contains(point))
            .map(|point| x.at(point))
            .collect()
    }

    /// The number of the solid that a point belongs to.
    fn owning(&self, point: usize) -> Option<usize> {
        let number = self.solids.partition_point(|solid| solid.points.end <= point);
        self.solids.get(number)?.points.contains(&point).then_some(number)
    }

    /// The number of the solid that has these `points`.
    pub fn with_points(&self, points: &Range<usize>) -> Option<usize> {
        self.solids.iter().position(|solid| solid.points == *points)
    }

    /// The number of the solid in which `point` lies at the start.
    pub fn holding(&self, point: Vector) -> Option<usize> {
        self.solids.iter().position(|solid| solid.shape.contains(solid.start.inverse().place(point)))
    }

    /// The same `state`, with a solid's points shifted so that their mean is its true centre.
    pub fn centred(&self, number: usize, state: &[f64]) -> Vec<f64> {
        let solid = &self.solids[number];
        let center = self.displacement(solid, state).after(solid.start).place(solid.shape.center());
        let shift = center - self.points_of(solid, state).mean();
        let mut centred = state.to_vec();
        let own = &mut centred[self.model.layout().places_of(solid.points.clone())];
        for (place, coordinate) in own.iter_mut().enumerate() {
            *coordinate += shift[place % self.dimension()];
        }
        centred
    }

    /// Refuses a state that no solids could be in.
    pub fn admits(&self, state: &[f64]) -> Result<(), Fault> {
        let poses = self.poses(state);
        let pushing = self.pushing_points(state);
        for (number, solid) in self.solids.iter().enumerate() {
            let name = &solid.name;
            if self.is_bent(solid, state) {
                return Err(Fault(format!("`{name}` does not keep its shape")));
            }
            let into_shape = poses[number].inverse();
            if pushing.iter().any(|&point| solid.shape.contains(into_shape.place(point))) {
                return Err(Fault(format!(
                    "points that exert forces lie within `{name}`, as in a container"
                )));
            }
            if self.enters_the_boundary(solid, poses[number], state) {
                return Err(Fault(format!("`{name}` overlaps the boundary")));
            }
            for other in (0..poses.len()).filter(|&other| other != number) {
                if self.reaches_into(&self.solids[other], poses[other], solid, poses[number]) {
                    let other = &self.solids[other].name;
                    return Err(Fault(format!(
                        "`{other}` overlaps `{name}`, or lies within it as in a container"
                    )));
                }
            }
        }
        Ok(())
    }

    fn is_bent(&self, solid: &Solid, state: &[f64]) -> bool {
        let start = self.points_of(solid, self.model.start());
        let displacement = self.displacement(solid, state);
        let allowed = BENT * start.extent();
        let mut pairs = start.iter().zip(self.points_of(solid, state).iter());
        !pairs.all(|(from, to)| (displacement.place(from) - to).length() <= allowed)
    }

    fn enters_the_boundary(&self, solid: &Solid, pose: Pose, state: &[f64]) -> bool {
        let Some(boundary) = self.model.kernel().boundary() else { return false };
        if boundary.depth(pose.place(solid.shape.center())) > solid.shape.reach() {
            return false;
        }
        let surface = solid.shape.chart().cells.iter().map(|cell| pose.place(cell.middle.point));
        surface.chain(self.points_of(solid, state).iter()).any(|point| boundary.depth(point) <= 0.0)
    }

    /// Whether some of the surface of `inner` lies within `outer`.
    fn reaches_into(&self, inner: &Solid, inner_pose: Pose, outer: &Solid, outer_pose: Pose) -> bool {
        let relative = outer_pose.inverse().after(inner_pose);
        let apart = (relative.place(inner.shape.center()) - outer.shape.center()).length();
        if apart > inner.shape.reach() + outer.shape.reach() {
            return false;
        }
        let surface = inner.shape.chart().cells.iter().map(|cell| relative.place(cell.middle.point));
        let near: Vec<_> =
            surface.filter(|&point| (point - outer.shape.center()).length() < outer.shape.reach()).collect();
        near.iter().step_by(near.len() / TESTED_POINTS + 1).any(|&point| outer.shape.contains(point))
    }
}
