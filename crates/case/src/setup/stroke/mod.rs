//! The paths that points follow: in the laboratory if they are prescribed, and in their frame if they swim.

mod bent;
mod formulas;
mod tracked;

use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_continuum::truth::SurfaceVelocity;
use stokeslet_forces::Schedule;
use stokeslet_geometry::{Rotation, Screw, Vector};
use stokeslet_model::Moving;
use stokeslet_model::scan::Effect;

use super::bodies::LoadedBody;
use super::drivers::ForcingTerms;
use super::points::Positions;
use super::require::{self, Checked, Under, refuse, require};
use super::sources::Sources;
use crate::format::{Body, Movement, Points};
use bent::Bent;
pub(super) use formulas::FormulaPath;
use tracked::Tracked;

/// A path that gives a line its whole shape, the one at the start included.
#[derive(Clone)]
pub(super) enum Beat {
    Bent(Arc<Bent>),
    Tracked(Arc<Tracked>),
}

impl Beat {
    /// Whether `movement` is such a path.
    pub(super) fn is(movement: &Movement) -> bool {
        match movement {
            Movement::Angle(_) | Movement::Curvature(_) | Movement::Shapes(_) => true,
            Movement::Fixed | Movement::Translate(_) | Movement::Rotate { .. } | Movement::Formula(_) => {
                false
            }
        }
    }

    /// That of a body with this `movement`, if it is one. `placed` loads the body's own points and puts them
    /// in place.
    pub(super) fn load(
        sources: &mut Sources,
        body: &Body,
        movement: &Movement,
        placed: impl FnOnce(&mut Sources) -> Checked<Positions>,
    ) -> Checked<(Positions, Option<Self>)> {
        let in_the_path = |result: Checked<Self>| result.under("path").under("motion");
        let (beat, dimension, scale) = match movement {
            Movement::Shapes(shapes) => {
                let Points::FirstShape(first) = body.points else {
                    return refuse(
                        "the `Shapes` give this body its points",
                        "write `points: FirstShape(count: 30)`",
                    )
                    .under("points");
                };
                require::count(first.count, 2, stokeslet_input::limits::POINTS)
                    .under("count")
                    .under("points")?;
                let tracked = Tracked::load(sources, shapes, first, body.place.as_ref())
                    .under("path")
                    .under("motion")?;
                let dimension = tracked.dimension;
                (
                    Self::Tracked(Arc::new(tracked)),
                    dimension,
                    body.place.as_ref().map_or(1.0, |place| place.scale),
                )
            }
            Movement::Angle(text) | Movement::Curvature(text) => {
                let is_a_line = matches!(body.points, Points::Line { .. });
                require(is_a_line, "this path bends a straight line", "give the body `points: Line(...)`")
                    .under("points")?;
                let line = placed(sources)?;
                let bent = Bent::new(&line, text, matches!(movement, Movement::Curvature(_)));
                (in_the_path(bent.map(|bent| Self::Bent(Arc::new(bent))))?, line.dimension, line.scale)
            }
            Movement::Fixed | Movement::Translate(_) | Movement::Rotate { .. } | Movement::Formula(_) => {
                return Ok((placed(sources)?, None));
            }
        };
        let positions = Positions::at(dimension, beat.at(0.0).iter().map(|point| point.place), scale)
            .under("path")
            .under("motion")?;
        Ok((positions, Some(beat)))
    }

    fn at(&self, t: f64) -> Vec<Moving> {
        match self {
            Self::Bent(bent) => bent.at(t),
            Self::Tracked(tracked) => tracked.at(t),
        }
    }
}

/// A valid path of some of a body's points.
pub(super) enum Path {
    /// The points that start here turn about a centre and move along, each at a steady rate. One of the two
    /// is zero.
    Steady {
        starts: Vec<Vector>,
        center: Vector,
        motion: Screw,
    },
    Formula(FormulaPath),
    Beat(Beat),
}

impl Path {
    pub(super) fn new(body: &LoadedBody, points: &[usize], movement: &Movement) -> Checked<Self> {
        let d = body.dimension();
        let steady = |center: Vector, linear: Vector, angular: Vector| {
            let starts = points.iter().map(|&point| body.points().at(point)).collect();
            Self::Steady { starts, center, motion: Screw { linear, angular } }
        };
        Ok(match movement {
            Movement::Fixed => steady(Vector::ZERO, Vector::ZERO, Vector::ZERO),
            Movement::Translate(velocity) => {
                steady(Vector::ZERO, require::vector(velocity, d)?, Vector::ZERO)
            }
            Movement::Rotate { center, rate } => steady(
                require::vector(center, d).under("center")?,
                Vector::ZERO,
                require::axial(rate, d).under("rate")?,
            ),
            Movement::Formula(texts) => {
                let path = FormulaPath::new(body, points, texts)?;
                path.check_start(body, points)?;
                Self::Formula(path)
            }
            Movement::Angle(_) | Movement::Curvature(_) | Movement::Shapes(_) => match &body.beat {
                Some(beat) if points.iter().copied().eq(0..body.count()) => Self::Beat(beat.clone()),
                Some(_) | None => {
                    return refuse("this path moves a whole line", "leave `points` out of the motion");
                }
            },
        })
    }

    /// Has its formulas scanned for kinks and pulses.
    pub(super) fn add_drivers(&self, drivers: &mut ForcingTerms) {
        match self {
            Self::Steady { .. } => {}
            Self::Formula(path) => {
                for (formula, arguments) in path.drivers() {
                    drivers.add(formula, arguments, Effect::Position(1.0));
                }
            }
            Self::Beat(Beat::Bent(bent)) => bent.add_driver(drivers),
            // The noise of tracking may be as fast as the frames.
            Self::Beat(Beat::Tracked(_)) => drivers.add_unknown(),
        }
    }

    /// Its points at a time, with no slip.
    pub(super) fn at(&self, t: f64) -> Vec<Moving> {
        let moving = |place, velocity| Moving { place, velocity, slip: Vector::ZERO };
        match self {
            Self::Steady { starts, center, motion } => {
                let turn = Rotation::about(motion.angular * t);
                let of_start = |&start: &Vector| {
                    moving(
                        *center + turn.turn(start - *center) + motion.linear * t,
                        steady_velocity(*motion, start - *center, t),
                    )
                };
                starts.iter().map(of_start).collect()
            }
            Self::Formula(path) => {
                (0..path.count()).map(|index| moving(path.value(index, t), path.rate(index, t))).collect()
            }
            Self::Beat(beat) => beat.at(t),
        }
    }

    /// The velocity of each of its points.
    pub(super) fn into_velocities(self) -> Schedule<Vector> {
        match self {
            Self::Steady { starts, motion, .. } if motion.angular == Vector::ZERO => {
                Schedule::Constant(vec![motion.linear; starts.len()])
            }
            Self::Steady { starts, center, motion } => Schedule::Varying(Box::new(move |index, t| {
                steady_velocity(motion, starts[index] - center, t)
            })),
            Self::Formula(path) => Schedule::Varying(Box::new(move |index, t| path.rate(index, t))),
            Self::Beat(beat) => {
                // A line is found as a whole, and its points are asked for one after another.
                let latest = Mutex::new((0.0, beat.at(0.0)));
                Schedule::Varying(Box::new(move |index, t| {
                    let mut latest = latest.lock().unwrap_or_else(PoisonError::into_inner);
                    if latest.0 != t {
                        *latest = (t, beat.at(t));
                    }
                    latest.1[index].velocity
                }))
            }
        }
    }

    /// The velocity of a surface between its points; `None` for a line.
    pub(super) fn into_surface_velocity(self) -> Option<SurfaceVelocity> {
        match self {
            Self::Steady { center, motion, .. } => {
                Some(Arc::new(move |start, t| steady_velocity(motion, start - center, t)))
            }
            Self::Formula(path) => Some(Arc::new(move |start, t| path.rate_between(start, t))),
            Self::Beat(_) => None,
        }
    }
}

/// The velocity at the time `t` of a point that starts at this `arm` from the centre of a steady `motion`.
fn steady_velocity(motion: Screw, arm: Vector, t: f64) -> Vector {
    let at_start = motion.angular.cross(arm);
    let speed = motion.angular.length().max(f64::MIN_POSITIVE);
    let angle = speed * t;
    motion.linear + at_start * angle.cos() + motion.angular.cross(at_start) * (angle.sin() / speed)
}
