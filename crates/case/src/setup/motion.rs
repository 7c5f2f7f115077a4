//! What each kind of motion means. No other part of the set-up looks at a [`Motion`]: it asks the [`Role`].

use std::collections::HashMap;
use std::sync::Arc;

use stokeslet_continuum::truth::{SurfaceMotion, SurfaceVelocity};
use stokeslet_geometry::{Pose, Screw, Vector, Vectors, flatten};
use stokeslet_model::{Constraint, Moving, times_to_look_at};

use super::bodies::LoadedBody;
use super::drivers::ForcingTerms;
use super::require::{self, Checked, Under, refuse, require};
use super::stroke::{Beat, FormulaPath, Path};
use crate::format::{Body, Force, Motion, Movement, Selection, Swimming, Weights};

/// A path is rigid if its points miss a rigid displacement by less than this share of their extent.
const RIGID: f64 = 1e-9;

/// What follows from a body's motion for its forces and for the estimate.
#[derive(Clone, Copy)]
pub(super) struct Role {
    /// Forces may act on it.
    pub(super) takes_forces: bool,
    /// Its forces alone decide how it moves and what the fluid feels of it.
    pub(super) is_free: bool,
    /// Some of its points get their velocity from the sum over all.
    pub(super) has_summed_points: bool,
    /// Its velocity as a whole is solved for.
    pub(super) has_solved_velocity: bool,
    /// Its motion may take a net force on the fluid.
    pub(super) may_push: bool,
    /// It has a stroke within a frame.
    pub(super) swims: bool,
}

impl Role {
    /// Whether some of its forces are solved for.
    pub(super) fn is_solved_for(self) -> bool {
        self.takes_forces && !self.is_free
    }

    pub(super) fn of(motion: &Motion) -> Self {
        let free = Self {
            takes_forces: true,
            is_free: true,
            has_summed_points: true,
            has_solved_velocity: false,
            may_push: false,
            swims: false,
        };
        let balanced = Self { is_free: false, has_summed_points: false, has_solved_velocity: true, ..free };
        match motion {
            Motion::Free => free,
            Motion::Tracer => Self { takes_forces: false, is_free: false, ..free },
            Motion::Prescribed { points, .. } => {
                Self { is_free: false, has_summed_points: *points != Selection::All, may_push: true, ..free }
            }
            Motion::Rigid { force, .. } => {
                Self { may_push: force.iter().any(|&component| component != 0.0), ..balanced }
            }
            Motion::Swimming(_) => Self { swims: true, ..balanced },
        }
    }
}

/// Whether the fluid sticks to all of a body's points, and none of them is free.
pub(super) fn moves_as_a_whole(body: &Body) -> bool {
    !Role::of(&body.motion).has_summed_points
}

/// The path that a body is given, in the laboratory or in its frame.
pub(super) fn movement(body: &Body) -> &Movement {
    match &body.motion {
        Motion::Prescribed { path, .. } | Motion::Swimming(Swimming { path, .. }) => path,
        Motion::Free | Motion::Tracer | Motion::Rigid { .. } => &Movement::Fixed,
    }
}

/// The name of the body in whose frame this one swims, if it gives one.
pub(super) fn frame_of(body: &Body) -> Option<&str> {
    if let Motion::Swimming(swimming) = &body.motion { swimming.frame.as_deref() } else { None }
}

/// The points of a body that follow a given path.
pub(super) fn prescribed_points(body: &LoadedBody) -> Checked<Vec<usize>> {
    if let Motion::Prescribed { points, .. } = &body.given.motion {
        body.select(points)
    } else {
        Ok(Vec::new())
    }
}

/// The same motion for a line that has this `count` of points in place of its own; `None` if it picks points
/// between the ends, which then have no counterpart.
pub(super) fn resampled(body: &LoadedBody, count: usize) -> Option<Motion> {
    let mut motion = body.given.motion.clone();
    if let Motion::Prescribed { points, .. } = &mut motion
        && *points != Selection::All
    {
        let of_an_end =
            |point: usize| [(0, 0), (body.count() - 1, count - 1)].into_iter().find(|&(own, _)| own == point);
        let ends =
            body.select(points).ok()?.into_iter().map(|point| of_an_end(point).map(|(_, other)| other));
        *points = Selection::List(ends.collect::<Option<_>>()?);
    }
    Some(motion)
}

/// A body in the place and the shape that this one starts in, with no forces and no motion of its own.
pub(super) fn held(body: &Body) -> Body {
    let path = if Beat::is(movement(body)) { movement(body).clone() } else { Movement::Fixed };
    let motion = Motion::Prescribed { points: Selection::All, path };
    Body { place: body.place.clone(), motion, ..Body::new(&body.name, body.points.clone(), Vec::new()) }
}

/// The constraint that a body's motion sets by itself. A frame in which something swims has one for all its
/// bodies.
pub(super) fn constraint(
    drivers: &mut ForcingTerms,
    body: &LoadedBody,
    has_swimmers: bool,
) -> Checked<Option<Constraint>> {
    if !body.role.takes_forces && !body.given.forces.is_empty() {
        return refuse("a tracer takes no force", "remove its forces, or make it `Free`");
    }
    match &body.given.motion {
        Motion::Free | Motion::Tracer | Motion::Swimming(_) => Ok(None),
        Motion::Rigid { .. } if has_swimmers => Ok(None),
        Motion::Prescribed { points, path } => {
            let points = body.select(points).under("points")?;
            let path = Path::new(body, &points, path).under("path")?;
            path.add_drivers(drivers);
            let points = points.iter().map(|point| body.range.start + point).collect();
            Ok(Some(Constraint::Prescribed { points, velocity: path.into_velocities() }))
        }
        Motion::Rigid { .. } => {
            require(
                body.points().extent() > 0.0,
                "nothing resists this rigid body's spin",
                "it needs two distinct points",
            )?;
            let Screw { linear: force, angular: torque } = load(body)?;
            Ok(Some(Constraint::Rigid { points: body.range.clone(), force, torque }))
        }
    }
}

/// Refuses two constrained points in one place. Nothing decides how they share their force.
pub(super) fn check_apart(bodies: &[LoadedBody], constraints: &[Constraint]) -> Checked<()> {
    let place = |point: usize| {
        let body = &bodies[bodies.partition_point(|body| body.range.end <= point)];
        (body, point - body.range.start)
    };
    let mut taken = HashMap::new();
    for point in constraints.iter().flat_map(Constraint::points) {
        let (body, index) = place(point);
        let at = body.points().at(index);
        if let Some(earlier) = taken.insert(at.key(), point) {
            let (other, other_index) = place(earlier);
            let cause = format!(
                "point {other_index} of `{}` and point {index} of `{}` coincide at {:?}, so their forces cannot be solved for",
                other.name(),
                body.name(),
                at.components(body.dimension())
            );
            return refuse(cause, "remove one of them");
        }
    }
    Ok(())
}

/// The force and the torque that a body's motion puts on it.
pub(super) fn load(body: &LoadedBody) -> Checked<Screw> {
    let Motion::Rigid { force, torque } = &body.given.motion else { return Ok(Screw::default()) };
    let d = body.dimension();
    let linear = if force.is_empty() { Vector::ZERO } else { require::vector(force, d).under("force")? };
    let angular = if torque.is_empty() { Vector::ZERO } else { require::axial(torque, d).under("torque")? };
    Ok(Screw { linear, angular })
}

/// What all points of a body are given to do.
pub(super) struct Stroking {
    pub(super) path: Path,
    pub(super) slip: Option<FormulaPath>,
}

impl Stroking {
    pub(super) fn at(&self, t: f64) -> Vec<Moving> {
        let mut points = self.path.at(t);
        if let Some(slip) = &self.slip {
            for (index, point) in points.iter_mut().enumerate() {
                point.slip = slip.value(index, t);
            }
        }
        points
    }
}

/// That of a body which moves as a whole.
pub(super) fn stroking(body: &LoadedBody) -> Checked<Stroking> {
    let all = body.select(&Selection::All)?;
    let mut slip = None;
    if let Motion::Swimming(swimming) = &body.given.motion
        && !swimming.slip.is_empty()
    {
        slip = Some(FormulaPath::of_a_list(body, &all, &swimming.slip).under("slip")?);
    }
    Ok(Stroking { path: Path::new(body, &all, movement(body.given)).under("path")?, slip })
}

/// What moves a solid, and whether it keeps its shape.
pub(super) struct Driven {
    pub(super) motion: SurfaceMotion,
    /// Whether it has a formula in s, which only its own points have a value of.
    pub(super) follows_its_numbering: bool,
}

/// What moves the surface of a body whose points are all solved for, in a run that lasts until `end`; `None`
/// for any other body, and for a beating line.
pub(super) fn driven(body: &LoadedBody, end: f64) -> Checked<Option<Driven>> {
    if !moves_as_a_whole(body.given) {
        return Ok(None);
    }
    let Stroking { path, slip } = stroking(body)?;
    let of_the_path = if let Path::Formula(formulas) = &path { Some(formulas) } else { None };
    let is_rigid = of_the_path.is_none() || is_rigid(&path, body.points(), end);
    let follows_its_numbering = of_the_path.into_iter().chain(&slip).any(FormulaPath::follows_the_numbering);
    let slip = slip.map(|slip| -> SurfaceVelocity { Arc::new(move |start, t| slip.value_between(start, t)) });
    let is_balanced = body.role.has_solved_velocity;
    let motion =
        path.into_surface_velocity().map(|velocity| SurfaceMotion { is_balanced, velocity, is_rigid, slip });
    Ok(motion.map(|motion| Driven { motion, follows_its_numbering }))
}

/// Whether a `path` moves the points that `start` here as one piece, from the start until `end`.
fn is_rigid(path: &Path, start: Vectors, end: f64) -> bool {
    let d = start.dimension();
    let extent = start.extent();
    times_to_look_at(end).all(|t| {
        let points = path.at(t);
        let x = flatten(points.iter().map(|point| point.place), d);
        let u = flatten(points.iter().map(|point| point.velocity), d);
        let [x, u] = [&x, &u].map(|all| Vectors::new(all, d));
        let pose = Pose::between(start, x);
        let motion = Screw::nearest_motion(x, u);
        let speed = u.iter().map(Vector::length).fold(0.0, f64::max);
        start.iter().zip(x.iter()).all(|(from, to)| (pose.place(from) - to).length() <= RIGID * extent)
            && x.arms().zip(u.iter()).all(|(arm, u)| (motion.velocity_at(arm) - u).length() <= RIGID * speed)
    })
}

/// A body's `Gravity`, if that stands for a force that is spread evenly over its surface, and where it acts.
pub(super) fn weight(body: &LoadedBody) -> (Vector, Vector) {
    let is_even = body.positions.solid.as_ref().is_ok_and(|placed| placed.is_even);
    let weights = match &body.given.weights {
        Weights::Uniform(weight) if is_even => vec![*weight; body.count()],
        Weights::Area if is_even => body.positions.areas().unwrap_or_default(),
        Weights::Uniform(_)
        | Weights::Area
        | Weights::ArcLength
        | Weights::File(_)
        | Weights::Table(_)
        | Weights::List(_) => return (Vector::ZERO, Vector::ZERO),
    };
    let total: f64 = weights.iter().sum();
    let moment: Vector = body.points().iter().zip(weights).map(|(point, weight)| point * weight).sum();
    let mut gravity = Vector::ZERO;
    for force in &body.given.forces {
        if let Force::Gravity(components) = force {
            gravity += Vector::from_components(components);
        }
    }
    (gravity * total, moment / total)
}
