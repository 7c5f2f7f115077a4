//! What each kind of motion means. No other part of the set-up looks at a [`Motion`]: it asks the [`Role`].

use std::collections::HashMap;
use std::sync::Arc;

use stokeslet_continuum::solids::Drive;
use stokeslet_forces::Schedule;
use stokeslet_formula::Formula;
use stokeslet_geometry::{Pose, Screw, Vector, Vectors, flatten};
use stokeslet_model::Constraint;
use stokeslet_model::scan::{Arguments, Effect};

use super::bodies::LoadedBody;
use super::drivers::Drivers;
use super::require::{self, Checked, Under, refuse, require};
use crate::format::{Body, Force, Motion, Movement, Points, Selection, Weights};

/// A path is rigid if, at this many times, its points miss a rigid displacement by less than this share of their extent.
const TIMES_OF_A_RIGID_PATH: usize = 24;
const RIGID: f64 = 1e-9;
/// A path starts at its point if it misses it by no more than the rounding of its formula: the first share
/// of the point's distance from the origin, or the second of the body's size.
const MISS_BY_POSITION: f64 = 1e-12;
const MISS_BY_SIZE: f64 = 1e-9;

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
        };
        match motion {
            Motion::Free => free,
            Motion::Tracer => Self { takes_forces: false, is_free: false, ..free },
            Motion::Prescribed { points, .. } => {
                Self { is_free: false, has_summed_points: *points != Selection::All, may_push: true, ..free }
            }
            Motion::Rigid { force, .. } => {
                let may_push = force.iter().any(|&component| component != 0.0);
                Self { is_free: false, has_summed_points: false, has_solved_velocity: true, may_push, ..free }
            }
        }
    }
}

/// Whether the fluid sticks to all of a body's points, and none of them is free.
pub(super) fn moves_as_a_whole(body: &Body) -> bool {
    !Role::of(&body.motion).has_summed_points
}

/// The points of a body that follow a given path.
pub(super) fn prescribed_points(body: &LoadedBody) -> Checked<Vec<usize>> {
    match &body.given.motion {
        Motion::Prescribed { points, .. } => body.select(points),
        Motion::Free | Motion::Tracer | Motion::Rigid { .. } => Ok(Vec::new()),
    }
}

/// The same motion for a line that has this `count` of points in place of its own; `None` if it picks points between the
/// ends, which then have no counterpart.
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

/// A body that is held still.
pub(super) fn held(name: &str, points: Points) -> Body {
    Body::new(name, points, Vec::new())
        .with_motion(Motion::Prescribed { points: Selection::All, path: Movement::Fixed })
}

/// The constraint that a body's motion sets, if it sets one.
pub(super) fn constraint(drivers: &mut Drivers, body: &LoadedBody) -> Checked<Option<Constraint>> {
    if !body.role.takes_forces && !body.given.forces.is_empty() {
        return refuse("a tracer takes no force", "remove its forces, or make it `Free`");
    }
    match &body.given.motion {
        Motion::Free | Motion::Tracer => Ok(None),
        Motion::Prescribed { points, path } => prescribed(drivers, body, points, path).map(Some),
        Motion::Rigid { force, torque } => rigid(body, force, torque).map(Some),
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

fn rigid(body: &LoadedBody, force: &[f64], torque: &[f64]) -> Checked<Constraint> {
    require(
        body.points().extent() > 0.0,
        "nothing resists this rigid body's spin",
        "it needs two distinct points",
    )?;
    let Screw { linear: force, angular: torque } = load(force, torque, body.dimension())?;
    Ok(Constraint::Rigid { points: body.range.clone(), force, torque })
}

fn load(force: &[f64], torque: &[f64], d: usize) -> Checked<Screw> {
    let linear = if force.is_empty() { Vector::ZERO } else { require::vector(force, d).under("force")? };
    let angular = if torque.is_empty() { Vector::ZERO } else { require::axial(torque, d).under("torque")? };
    Ok(Screw { linear, angular })
}

/// What moves a solid, and whether it keeps its shape.
pub(super) struct Driven {
    pub(super) drive: Drive,
    pub(super) is_rigid: bool,
    /// Whether it has a formula in s, which only its own points have a value of.
    pub(super) follows_its_numbering: bool,
}

/// What moves a body whose points are all solved for, in a run that lasts until `end`; `None` for any other.
pub(super) fn driven(body: &LoadedBody, end: f64) -> Checked<Option<Driven>> {
    let d = body.dimension();
    let rigidly = |drive| Ok(Some(Driven { drive, is_rigid: true, follows_its_numbering: false }));
    let path = match &body.given.motion {
        Motion::Prescribed { points: Selection::All, path } => path,
        Motion::Free | Motion::Tracer | Motion::Prescribed { .. } => return Ok(None),
        Motion::Rigid { force, torque } => {
            let (weight, weight_at) = weight(body);
            return rigidly(Drive::Rigid { load: load(force, torque, d)?, weight, weight_at });
        }
    };
    match path {
        Movement::Fixed => rigidly(Drive::Prescribed(Arc::new(|_, _| Vector::ZERO))),
        Movement::Translate(velocity) => {
            let velocity = require::vector(velocity, d)?;
            rigidly(Drive::Prescribed(Arc::new(move |_, _| velocity)))
        }
        Movement::Rotate { center, rate } => {
            let center = require::vector(center, d)?;
            let rate = require::axial(rate, d)?;
            rigidly(Drive::Prescribed(Arc::new(move |start, t| turning(start - center, rate, t))))
        }
        Movement::Formula(texts) => {
            let path = FormulaPath::new(body, &body.select(&Selection::All)?, texts)?;
            Ok(Some(Driven {
                is_rigid: path.is_rigid(body.points(), end),
                follows_its_numbering: path
                    .formulas
                    .iter()
                    .any(|formula| formula.uses(FormulaPath::NUMBERING)),
                drive: Drive::Prescribed(Arc::new(move |start, t| path.velocity_of(start, 0.0, t))),
            }))
        }
    }
}

/// A body's `Gravity`, if that stands for a force that is spread evenly over its surface, and where it acts.
fn weight(body: &LoadedBody) -> (Vector, Vector) {
    let is_even = body.positions.solid.as_ref().is_ok_and(|placed| placed.is_even);
    let weights = match (&body.given.weights, &body.positions.areas) {
        (Weights::Uniform(weight), _) if is_even => vec![*weight; body.count()],
        (Weights::Area, Some(areas)) if is_even => areas.clone(),
        _ => return (Vector::ZERO, Vector::ZERO),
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

fn prescribed(
    drivers: &mut Drivers,
    body: &LoadedBody,
    selection: &Selection,
    path: &Movement,
) -> Checked<Constraint> {
    let points = body.select(selection).under("points")?;
    let velocity = velocity(drivers, body, &points, path).under("path")?;
    Ok(Constraint::Prescribed {
        points: points.iter().map(|point| body.range.start + point).collect(),
        velocity,
    })
}

fn velocity(
    drivers: &mut Drivers,
    body: &LoadedBody,
    points: &[usize],
    path: &Movement,
) -> Checked<Schedule<Vector>> {
    let d = body.dimension();
    Ok(match path {
        Movement::Fixed => Schedule::Constant(vec![Vector::ZERO; points.len()]),
        Movement::Translate(velocity) => {
            Schedule::Constant(vec![require::vector(velocity, d)?; points.len()])
        }
        Movement::Rotate { center, rate } => {
            let center = require::vector(center, d).under("center")?;
            let rate = require::axial(rate, d).under("rate")?;
            let arms: Vec<_> = points.iter().map(|&point| body.points().at(point) - center).collect();
            Schedule::Varying(Box::new(move |index, t| turning(arms[index], rate, t)))
        }
        Movement::Formula(texts) => {
            let path = FormulaPath::new(body, points, texts)?;
            path.check_start(body, points)?;
            for (formula, arguments) in path.drivers() {
                drivers.add(formula, arguments, Effect::Position);
            }
            Schedule::Varying(Box::new(move |index, t| path.velocity(index, t)))
        }
    })
}

/// The velocity at the time `t` of a point that starts at this `arm` from the axis, and turns at this `rate`.
fn turning(arm: Vector, rate: Vector, t: f64) -> Vector {
    let at_start = rate.cross(arm);
    let speed = rate.length().max(f64::MIN_POSITIVE);
    let angle = speed * t;
    at_start * angle.cos() + rate.cross(at_start) * (angle.sin() / speed)
}

/// Formulas in x0, y0, z0, s and t for the positions of some of a body's points.
pub(super) struct FormulaPath {
    formulas: Vec<Formula>,
    /// Where each point starts, and its s.
    starts: Vec<(Vector, f64)>,
}

impl FormulaPath {
    /// The numbers of s and t among the variables.
    const NUMBERING: usize = 3;
    const TIME: usize = 4;

    pub(super) fn new(body: &LoadedBody, points: &[usize], texts: &[String]) -> Checked<Self> {
        let d = body.dimension();
        let variables = ["x0", "y0", if d == 3 { "z0" } else { "" }, "s", "t"];
        Ok(Self {
            formulas: require::formulas(texts, d, &variables).under(0)?,
            starts: points.iter().map(|&point| (body.points().at(point), body.parameter(point))).collect(),
        })
    }

    /// Each of its formulas, with where that is evaluated.
    pub(super) fn drivers(&self) -> impl Iterator<Item = (&Formula, Arguments)> {
        let rows = || self.starts.iter().map(|&(start, s)| vec![start.x, start.y, start.z, s]).collect();
        self.formulas.iter().map(move |formula| (formula, Arguments::Rows(rows())))
    }

    pub(super) fn position(&self, index: usize, t: f64) -> Vector {
        let (start, s) = self.starts[index];
        self.evaluate([start.x, start.y, start.z, s, t], Formula::value)
    }

    fn velocity(&self, index: usize, t: f64) -> Vector {
        let (start, s) = self.starts[index];
        self.velocity_of(start, s, t)
    }

    fn velocity_of(&self, start: Vector, s: f64, t: f64) -> Vector {
        self.evaluate([start.x, start.y, start.z, s, t], |formula, arguments| {
            formula.derivative(arguments, Self::TIME)
        })
    }

    fn evaluate(&self, arguments: [f64; 5], of: impl Fn(&Formula, &[f64]) -> f64) -> Vector {
        let mut vector = Vector::ZERO;
        for (axis, formula) in self.formulas.iter().enumerate() {
            vector[axis] = of(formula, &arguments);
        }
        vector
    }

    /// Whether it moves the points that `start` here as one piece, from the start until `end`.
    fn is_rigid(&self, start: Vectors, end: f64) -> bool {
        let d = start.dimension();
        let extent = start.extent();
        let is_rigid_at = |t: f64| {
            let x = flatten((0..start.count()).map(|index| self.position(index, t)), d);
            let u = flatten((0..start.count()).map(|index| self.velocity(index, t)), d);
            let [x, u] = [&x, &u].map(|all| Vectors::new(all, d));
            let pose = Pose::between(start, x);
            let motion = Screw::nearest_motion(x, u);
            let speed = u.iter().map(Vector::length).fold(0.0, f64::max);
            start.iter().zip(x.iter()).all(|(from, to)| (pose.place(from) - to).length() <= RIGID * extent)
                && x.arms()
                    .zip(u.iter())
                    .all(|(arm, u)| (motion.velocity_at(arm) - u).length() <= RIGID * speed)
        };
        // Roots make uneven times, so that a periodic stroke is not always met in one phase.
        (0..=TIMES_OF_A_RIGID_PATH)
            .all(|n| is_rigid_at(end * (n as f64 / TIMES_OF_A_RIGID_PATH as f64).sqrt()))
    }

    /// Only the path's velocity is used, so a path that starts elsewhere would silently be shifted.
    fn check_start(&self, body: &LoadedBody, points: &[usize]) -> Checked<()> {
        let size = body.points().extent();
        for (index, &point) in points.iter().enumerate() {
            let start = body.points().at(point);
            let given = self.position(index, 0.0);
            if !((start - given).length() <= (MISS_BY_POSITION * start.length()).max(MISS_BY_SIZE * size)) {
                let cause = format!(
                    "at t = 0 the path puts point {point} at {:?}, but it starts at {:?}",
                    given.components(body.dimension()),
                    start.components(body.dimension())
                );
                return refuse(cause, "give the position, as in \"x0 + sin(t)\"");
            }
        }
        Ok(())
    }
}
