//! What the error is measured in.

mod choose;
mod misfit;
mod natural;
mod saved;
mod scale;

use std::sync::Arc;

use stokeslet_estimators::{self as estimators, Averaging, Measure, Random};
use stokeslet_formula::Formula;
use stokeslet_geometry::Vector;
use stokeslet_geometry::shapes::{self, share};
use stokeslet_model::scan::{Arguments, Effect};
use stokeslet_model::{Blobs, Bodies, Misfit, Objective, Quantity};

use super::forcing::ForcingTerms;
use crate::format::{Case, Goal, Samples};
pub(super) use choose::Goals;
pub(super) use natural::natural_goal;
pub use saved::SavedGoal;

/// What the description of a time average starts with.
pub const AVERAGE_OF: &str = "time average of ";

/// What kind of number a goal's error is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum GoalKind {
    /// The signed error of a value.
    Value,
    /// The norm of the error in all points.
    Norm,
    /// The error in all points along the worst of some random directions: a lower bound of its norm.
    WorstDirection,
    /// A statistical estimate of its norm.
    SampledNorm,
}

impl GoalKind {
    /// The kind for a run of this `case` whose goal `has_a_value` or not.
    pub fn of_a_run(case: &Case, has_a_value: bool) -> Self {
        if has_a_value {
            return Self::Value;
        }
        let Some(Goal::Random { kind, .. }) = case.estimate.as_ref().map(|estimate| &estimate.goal) else {
            return Self::Norm;
        };
        match kind {
            Samples::White | Samples::GaussianProcess(_) => Self::WorstDirection,
            Samples::CaoPetzold => Self::SampledNorm,
        }
    }
}

/// What there is to say about a valid goal.
pub struct GoalSetup {
    /// The goal in words.
    pub description: String,
    /// What kind of number its error is.
    pub kind: GoalKind,
    /// The function of the model's state that it takes at the end, or averages; absent if it has no value. For a misfit
    /// it is the distance from the nearest frame.
    pub function: Option<Arc<dyn estimators::Goal>>,
    /// The goal, before it is tied to a model.
    pub objective: Objective,
}

/// A valid goal.
pub(super) struct ChosenGoal {
    pub(super) objective: Objective,
    /// About how much its error changes when the state moves by a unit of length.
    pub(super) sensitivity: f64,
    description: String,
    smoothness: Smoothness,
}

/// What is known of a quantity between the times at which it is sampled.
enum Smoothness {
    Smooth,
    /// It holds this formula at this place.
    Formula(Formula, Place),
    /// It is zero but at the frames of this misfit.
    AtFrames(Arc<Misfit>),
    Unknown,
}

/// Where a goal's formula is evaluated.
#[derive(Clone, Copy)]
enum Place {
    /// At the centroid of these bodies.
    Centroid(Bodies),
    /// At this share of the way from a body's first point to its last, or once round.
    Along {
        body: usize,
        share: f64,
        is_closed: bool,
    },
    Fixed(Vector),
}

impl Place {
    /// The place of one of the `count` points of a body.
    fn of_a_point(body: usize, index: usize, count: usize, is_closed: bool) -> Self {
        Self::Along { body, share: if count > 1 { share(index, count, is_closed) } else { 0.0 }, is_closed }
    }

    /// The place among some `blobs`, whose lines may have other counts than the case gives.
    fn among(self, blobs: &Blobs) -> Arguments {
        match self {
            Self::Centroid(bodies) => Arguments::Centroid(bodies.points(&blobs.bodies)),
            Self::Along { body, share, is_closed } => {
                let points = &blobs.bodies[body];
                let sides = shapes::sides(points.len(), is_closed).len() as f64;
                let nearest = points.start + (share * sides).round() as usize % points.len();
                Arguments::Centroid(nearest..nearest + 1)
            }
            Self::Fixed(at) => Arguments::Rows(vec![at.components(3)]),
        }
    }
}

impl Smoothness {
    /// Takes note of it, for a quantity of some `blobs` that the state holds by this `averaging`.
    fn add_forcing(&self, forcing: &mut ForcingTerms, blobs: &Blobs, averaging: Averaging) {
        match self {
            Smoothness::Smooth => {}
            Smoothness::Formula(formula, place) => {
                forcing.add(
                    formula,
                    place.among(blobs),
                    Effect::Velocity(1.0 / (averaging.end * averaging.unit)),
                );
            }
            Smoothness::AtFrames(misfit) => forcing.add_kinks_of_the_sum(misfit.kinks(averaging.end)),
            Smoothness::Unknown => forcing.add_unknown(),
        }
    }
}

impl ChosenGoal {
    /// An average is solved for with the `blobs`, so what it averages forces the equation too.
    pub(super) fn add_forcing(&self, forcing: &mut ForcingTerms, blobs: &Blobs) {
        if let Some(averaging) = self.objective.averaging() {
            self.smoothness.add_forcing(forcing, blobs, averaging);
        }
    }

    /// What a report needs to know of it, for a run of these `blobs`.
    pub(super) fn described(&self, blobs: &Blobs) -> GoalSetup {
        let kind = match &self.objective {
            Objective::Positions(Measure::ErrorNorm) => GoalKind::Norm,
            Objective::Positions(Measure::Random(Random::Maximum { .. })) => GoalKind::WorstDirection,
            Objective::Positions(Measure::Random(Random::Norm { .. })) => GoalKind::SampledNorm,
            Objective::Positions(Measure::Goal(_)) | Objective::AtTheEnd(_) | Objective::Average(..) => {
                GoalKind::Value
            }
        };
        GoalSetup {
            description: self.description.clone(),
            kind,
            function: if let Smoothness::AtFrames(misfit) = &self.smoothness {
                let quantity = Arc::new(Quantity::FromAFrame(misfit.clone().of_the_nearest_frame()));
                Some(quantity.goal(Arc::new(blobs.clone())))
            } else {
                self.objective.quantity().map(|quantity| quantity.goal(Arc::new(blobs.clone())))
            },
            objective: self.objective.clone(),
        }
    }
}
