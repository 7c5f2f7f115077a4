//! The paths that points follow: in the laboratory if they are prescribed, and in their frame if they swim.

use std::sync::Arc;

use stokeslet_continuum::truth::{SurfaceVelocity, Turning};
use stokeslet_geometry::{Pose, Rotation, Screw, Vector, Vectors, flatten};
use stokeslet_model::{Moving, times_to_look_at};

use super::beat::Beat;
use super::formula_path::FormulaPath;
use super::sampled::Sampled;
use crate::format::Movement;
use crate::require::{self, Checked, Under, refuse};

/// A path is rigid if its points miss a rigid displacement by less than this share of their extent.
pub(super) const RIGID: f64 = 1e-9;

/// A valid path of some of a body's points.
#[derive(Clone)]
pub(crate) enum Path {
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
    pub(super) fn new(body: &Sampled, points: &[usize], movement: &Movement) -> Checked<Self> {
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

    /// Whether it has a formula in s, which only the body's own points have a value of.
    pub(crate) fn follows_the_numbering(&self) -> bool {
        matches!(self, Self::Formula(path) if path.follows_the_numbering())
    }

    /// The body's points at time `t`, with no slip.
    pub(crate) fn at(&self, t: f64) -> Vec<Moving> {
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

    /// Whether it moves the points that `start` here as one piece, from the start until `end`.
    pub(super) fn is_rigid(&self, start: Vectors, end: f64) -> bool {
        if matches!(self, Self::Steady { .. }) {
            return true;
        }
        let d = start.dimension();
        let extent = start.extent();
        times_to_look_at(end).all(|t| {
            let points = self.at(t);
            let x = flatten(points.iter().map(|point| point.place), d);
            let u = flatten(points.iter().map(|point| point.velocity), d);
            let [x, u] = [&x, &u].map(|all| Vectors::new(all, d));
            let pose = Pose::between(start, x);
            let motion = Screw::nearest_motion(x, u);
            let speed = u.iter().map(Vector::length).fold(0.0, f64::max);
            start.iter().zip(x.iter()).all(|(from, to)| (pose.place(from) - to).length() <= RIGID * extent)
                && x.arms()
                    .zip(u.iter())
                    .all(|(arm, u)| (motion.velocity_at(arm) - u).length() <= RIGID * speed)
        })
    }

    /// The angular velocity of a line of this `radius` whose points `start` here, if it moves as one piece until
    /// `end`.
    pub(super) fn into_turning(self, start: Vectors, radius: f64, end: f64) -> Option<Turning> {
        let d = start.dimension();
        let mut places: Vec<_> = start.iter().collect();
        let path = match self {
            Self::Steady { motion, .. } => return Some(Arc::new(move |_| motion.angular)),
            Self::Formula(ref path) if self.is_rigid(start, end) => path.clone(),
            Self::Formula(_) | Self::Beat(_) => return None,
        };
        // A straight line does not show its spin about itself, but a formula that has a value beside it does.
        let own = places.len();
        if !path.follows_the_numbering() && !start.show_every_turn() {
            places.extend((0..d).map(|axis| start.mean() + Vector::unit(axis) * radius));
        }
        Some(Arc::new(move |t| {
            let mut x = Vec::new();
            let mut u = Vec::new();
            for (index, &place) in places.iter().enumerate() {
                x.push(if index < own { path.value(index, t) } else { path.value_between(place, t) });
                u.push(if index < own { path.rate(index, t) } else { path.rate_between(place, t) });
            }
            Screw::nearest_motion(Vectors::new(&flatten(x, d), d), Vectors::new(&flatten(u, d), d)).angular
        }))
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
pub(crate) fn steady_velocity(motion: Screw, arm: Vector, t: f64) -> Vector {
    let at_start = motion.angular.cross(arm);
    let speed = motion.angular.length().max(f64::MIN_POSITIVE);
    let angle = speed * t;
    motion.linear + at_start * angle.cos() + motion.angular.cross(at_start) * (angle.sin() / speed)
}
