//! How each body moves.

use stokeslet_model::Moving;

use super::formula_path::FormulaPath;
use super::load::Load;
use super::path::Path;
use super::role::movement;
use super::sampled::Sampled;
use crate::format::{self, Selection};
use crate::require::{Checked, Under, require};

/// A valid motion.
pub(crate) enum Motion {
    /// All points go with the fluid.
    WithTheFluid,
    /// These `points` of the body follow the `path`, and any others go with the fluid.
    Prescribed { points: Vec<usize>, path: Path },
    /// The body moves as one piece under this force and torque, and nothing swims in its frame.
    Rigid(Load),
    /// The body makes this stroke within a frame in which something swims.
    InAFrame(Stroke),
}

/// What all points of a body do within their frame.
#[derive(Clone)]
pub(crate) struct Stroke {
    pub(crate) path: Path,
    pub(crate) slip: Option<FormulaPath>,
}

impl Stroke {
    /// The stroke of a `body` that moves as a whole.
    pub(super) fn of(body: &Sampled) -> Checked<Self> {
        let all = body.select(&Selection::All)?;
        let mut slip = None;
        if let format::Motion::Swimming(swimming) = &body.given.motion
            && !swimming.slip.is_empty()
        {
            slip = Some(FormulaPath::of_a_list(body, &all, &swimming.slip).under("slip")?);
        }
        Ok(Self { path: Path::new(body, &all, movement(&body.given)).under("path")?, slip })
    }

    /// The body's points at time `t`.
    pub(crate) fn at(&self, t: f64) -> Vec<Moving> {
        let mut points = self.path.at(t);
        if let Some(slip) = &self.slip {
            for (index, point) in points.iter_mut().enumerate() {
                point.slip = slip.value(index, t);
            }
        }
        points
    }

    /// Whether it has a formula in s, which only the body's own points have a value of.
    pub(crate) fn follows_the_numbering(&self) -> bool {
        self.path.follows_the_numbering()
            || self.slip.as_ref().is_some_and(FormulaPath::follows_the_numbering)
    }
}

impl Motion {
    /// The motion of a `body` that `is_in_a_frame` in which something swims, or is not.
    pub(super) fn of(body: &Sampled, is_in_a_frame: bool) -> Checked<Self> {
        require(
            body.role.takes_forces || body.given.forces.is_empty(),
            "a tracer takes no force",
            "remove its forces, or make it `Free`",
        )?;
        Ok(match &body.given.motion {
            format::Motion::Free | format::Motion::Tracer => Self::WithTheFluid,
            format::Motion::Container => {
                let points = body.select(&Selection::All)?;
                Self::Prescribed { path: Path::new(body, &points, movement(&body.given))?, points }
            }
            format::Motion::Prescribed { points, path } => {
                let points = body.select(points).under("points")?;
                Self::Prescribed { path: Path::new(body, &points, path).under("path")?, points }
            }
            format::Motion::Rigid { .. } | format::Motion::Loaded(_) if !is_in_a_frame => {
                let cause = "nothing resists this rigid body's spin";
                require(body.points().extent() > 0.0, cause, "it needs two distinct points")?;
                Self::Rigid(Load::of(body)?)
            }
            format::Motion::Rigid { .. } | format::Motion::Loaded(_) | format::Motion::Swimming(_) => {
                Self::InAFrame(Stroke::of(body)?)
            }
        })
    }

    /// The points of the body that follow a path in the laboratory.
    pub(super) fn prescribed_points(&self) -> &[usize] {
        if let Self::Prescribed { points, .. } = self { points } else { &[] }
    }
}
