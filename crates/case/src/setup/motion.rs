//! What each kind of motion means. No other part of the set-up looks at a [`Motion`]: it asks the [`Role`].

use std::collections::HashMap;

use stokeslet_forces::Schedule;
use stokeslet_formula::Formula;
use stokeslet_geometry::{Vector, Vectors};
use stokeslet_model::Constraint;
use stokeslet_model::scan::{Arguments, Effect};

use super::bodies::LoadedBody;
use super::drivers::Drivers;
use super::require::{self, Checked, Under, refuse, require};
use crate::format::{Motion, Movement, Selection};

/// Points lie on one line if none is farther from it than this share of its length.
const ON_ONE_LINE: f64 = 1e-7;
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
    let d = body.dimension();
    require(
        resists_every_spin(body.points()),
        "nothing resists this rigid body's spin",
        "it needs two distinct points in 2D, and three that are not on one line in 3D",
    )?;
    let force = if force.is_empty() { Vector::ZERO } else { require::vector(force, d).under("force")? };
    let torque = if torque.is_empty() { Vector::ZERO } else { require::axial(torque, d).under("torque")? };
    Ok(Constraint::Rigid { points: body.range.clone(), force, torque })
}

fn resists_every_spin(points: Vectors) -> bool {
    let arms: Vec<_> = (0..points.count()).map(|point| points.span([0, point])).collect();
    let longest = arms.iter().copied().max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
    if points.dimension() == 2 {
        return longest.length() > 0.0;
    }
    arms.iter().any(|arm| arm.cross(longest).length() > ON_ONE_LINE * longest.length_squared())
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
            rotation(points.iter().map(|&point| body.points().at(point) - center), rate)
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

/// The velocities of points that start at these `arms` from the axis. Each turns at the same `rate`.
fn rotation(arms: impl Iterator<Item = Vector>, rate: Vector) -> Schedule<Vector> {
    let at_start: Vec<_> = arms.map(|arm| rate.cross(arm)).collect();
    let speed = rate.length().max(f64::MIN_POSITIVE);
    Schedule::Varying(Box::new(move |index, t| {
        let angle = speed * t;
        at_start[index] * angle.cos() + rate.cross(at_start[index]) * (angle.sin() / speed)
    }))
}

/// Formulas in x0, y0, z0, s and t for the positions of some of a body's points.
pub(super) struct FormulaPath {
    formulas: Vec<Formula>,
    /// Where each point starts, and its s.
    starts: Vec<(Vector, f64)>,
}

impl FormulaPath {
    /// The number of t among the variables.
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
        self.evaluate(index, t, Formula::value)
    }

    fn velocity(&self, index: usize, t: f64) -> Vector {
        self.evaluate(index, t, |formula, arguments| formula.derivative(arguments, Self::TIME))
    }

    fn evaluate(&self, index: usize, t: f64, of: impl Fn(&Formula, &[f64]) -> f64) -> Vector {
        let (start, s) = self.starts[index];
        let mut vector = Vector::ZERO;
        for (axis, formula) in self.formulas.iter().enumerate() {
            vector[axis] = of(formula, &[start.x, start.y, start.z, s, t]);
        }
        vector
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
