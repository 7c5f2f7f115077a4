//! Paths that give a line its whole shape, the one at the start included.

mod bent;
mod tracked;

use std::sync::Arc;

use stokeslet_input::limits;
use stokeslet_model::Moving;

use super::positions::Positions;
use super::sources::Sources;
use crate::format::{Body, Movement, Points};
use crate::require::{self, Checked, Under, refuse, require};
use bent::Bent;
use tracked::Tracked;
pub(crate) use tracked::Tracks;

/// A path that gives a line its whole shape, the one at the start included.
#[derive(Clone)]
pub(crate) enum Beat {
    Bent(Arc<Bent>),
    Tracked(Arc<Tracked>),
}

impl Beat {
    /// Whether `movement` is a beat.
    pub(super) fn is(movement: &Movement) -> bool {
        match movement {
            Movement::Angle(_) | Movement::Curvature(_) | Movement::Shapes(_) => true,
            Movement::Fixed | Movement::Translate(_) | Movement::Rotate { .. } | Movement::Formula(_) => {
                false
            }
        }
    }

    /// The positions of a `body` with this `movement`, and its beat if it has one. `placed` loads the body's own points and puts them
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
                require::count(first.count, 2, limits::POINTS).under("count").under("points")?;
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
                let bent =
                    Bent::new(&line, &sources.parameters, text, matches!(movement, Movement::Curvature(_)));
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

    pub(crate) fn at(&self, t: f64) -> Vec<Moving> {
        match self {
            Self::Bent(bent) => bent.at(t),
            Self::Tracked(tracked) => tracked.at(t),
        }
    }
}
