//! What the error is measured in: for the points, and for each truer problem.

mod choose;
mod observables;

use std::ops::Range;
use std::sync::Arc;

use stokeslet_continuum::lines::Resampling;
use stokeslet_continuum::solids::Equation;
use stokeslet_estimators::{self as estimators, Averaged, LastUnknown, Measure, Random};
use stokeslet_formula::{Formula, Interval};
use stokeslet_geometry::flat::{plus, sum_norm};
use stokeslet_geometry::{Layout, Vector};
use stokeslet_integrators::{Ivp, Ode};
use stokeslet_model::scan::{Arguments, Effect};

use super::drivers::Drivers;
use crate::format::Goal;
pub(super) use choose::Goals;
pub(super) use observables::natural_goal;

/// A goal's sensitivity is sampled at these shares of the run: uneven ones, which a periodic factor is
/// unlikely to vanish at.
const SAMPLED_TIMES: [f64; 3] = [0.0, 0.37, 1.0];
/// And with the points moved by up to this share of ε, since an energy starts at its minimum.
const SAMPLED_DISPLACEMENT: f64 = 0.1;

/// What the description of a time average starts with.
pub const AVERAGE_OF: &str = "time average of ";

/// What kind of number a goal's error is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalKind {
    /// The signed error of a value.
    Value,
    /// The norm of the error in all points.
    Norm,
    /// That error along the worst of some random directions: a lower bound of its norm.
    WorstDirection,
    /// A statistical estimate of its norm.
    SampledNorm,
}

impl GoalKind {
    /// That of a run of this `case` whose goal `has_a_value` or not.
    pub fn of_a_run(case: &crate::format::Case, has_a_value: bool) -> Self {
        use crate::format::{Goal, Samples};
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
    /// The function of the model's state that it takes at the end, or averages; absent if it has no value.
    pub function: Option<Arc<dyn estimators::Goal>>,
    /// For a time average, the unit in which the state holds it.
    pub average_unit: Option<f64>,
}

/// Makes a goal for one level of the solids' reference.
type OfSolids = Box<dyn Fn(&Arc<Equation>) -> Arc<dyn estimators::Goal> + Send + Sync>;

/// A function of the state.
pub(super) struct Quantity {
    pub(super) of_points: Arc<dyn estimators::Goal>,
    /// The same of the smooth curves through the points.
    pub(super) of_curves: Arc<dyn estimators::Goal>,
    /// The same where the solids are true ones.
    pub(super) of_solids: OfSolids,
    description: String,
    smoothness: Smoothness,
    /// Present if it takes a sum or a solve: about its size if the structure moved by its own size in the
    /// run.
    natural_size: Option<f64>,
}

/// What is known of a quantity between the times at which it is sampled.
enum Smoothness {
    Smooth,
    /// It is this formula at the centroid of these points.
    Formula(Formula, Range<usize>),
    /// It holds this formula at this place.
    FormulaAt(Formula, Vector),
    Unknown,
}

impl Quantity {
    /// One that is the same for points, curves and solids.
    fn new(goal: Arc<dyn estimators::Goal>, description: String) -> Self {
        Self {
            of_points: goal.clone(),
            of_curves: goal.clone(),
            of_solids: Box::new(move |_| goal.clone()),
            description,
            smoothness: Smoothness::Smooth,
            natural_size: None,
        }
    }

    /// About how much it changes when each unknown of `ivp` moves by a unit of length.
    fn sensitivity(&self, ivp: &Ivp, epsilon: f64) -> f64 {
        if self.natural_size.is_some() {
            let sizes =
                SAMPLED_TIMES.map(|share| self.of_points.magnitude(share * ivp.end, &ivp.start) / ivp.scale);
            return sizes.into_iter().filter(|size| size.is_normal()).fold(f64::MIN_POSITIVE, f64::max);
        }
        let scatter: Vec<_> = (1..=ivp.start.len()).map(|place| (place as f64).powi(2).sin()).collect();
        let moved = plus(&ivp.start, SAMPLED_DISPLACEMENT * epsilon, &scatter);
        let mut by_gradient: f64 = 0.0;
        let mut by_value: f64 = 0.0;
        for share in SAMPLED_TIMES {
            by_gradient = by_gradient.max(sum_norm(&self.of_points.gradient(share * ivp.end, &moved)));
            by_value = by_value.max(self.of_points.value(share * ivp.end, &moved).abs() / ivp.scale);
        }
        [by_gradient, by_value].into_iter().find(|size| size.is_normal()).unwrap_or(1.0)
    }
}

pub(super) enum ChosenGoal {
    ErrorNorm,
    Random(Random),
    AtTheEnd(Quantity),
    Average(Quantity),
}

/// Whether a goal picks points by their numbers, which mean other places on a line with another count.
pub(super) fn names_points(goal: &Goal) -> bool {
    match goal {
        Goal::TimeAverage(inner) => names_points(inner),
        Goal::Formula { point, .. } => point.is_some(),
        Goal::Position { .. }
        | Goal::Distance { .. }
        | Goal::Custom { .. }
        | Goal::ErrorNorm
        | Goal::Random { .. } => true,
        Goal::Centroid { .. }
        | Goal::Area { .. }
        | Goal::Energy
        | Goal::Force(_)
        | Goal::Torque(_)
        | Goal::Velocity(_)
        | Goal::Spin(_)
        | Goal::FluidVelocity(_)
        | Goal::Power
        | Goal::Volume(_)
        | Goal::Flux(_) => false,
    }
}

impl ChosenGoal {
    /// The same goal for the state of resampled lines, which reads the given points' places on them.
    pub(super) fn after(self, resampling: &Arc<Resampling>) -> Self {
        let resampled = |quantity: Quantity| {
            let smoothness = match quantity.smoothness {
                Smoothness::Formula(formula, points) => {
                    let nearest = resampling.nearest(points.start);
                    Smoothness::Formula(formula, nearest..nearest + 1)
                }
                other @ (Smoothness::Smooth | Smoothness::FormulaAt(..) | Smoothness::Unknown) => other,
            };
            Quantity {
                smoothness,
                ..Quantity::new(resampling.goal(quantity.of_points), quantity.description)
            }
        };
        match self {
            Self::ErrorNorm | Self::Random(_) => self,
            Self::AtTheEnd(quantity) => Self::AtTheEnd(resampled(quantity)),
            Self::Average(quantity) => Self::Average(resampled(quantity)),
        }
    }
    /// About how much its error changes when the state moves by a unit of length.
    pub(super) fn sensitivity(&self, ivp: &Ivp, epsilon: f64) -> f64 {
        match self {
            Self::ErrorNorm | Self::Random(_) => 1.0,
            Self::AtTheEnd(quantity) | Self::Average(quantity) => quantity.sensitivity(ivp, epsilon),
        }
    }

    /// Whether it reads a force or a velocity.
    pub(super) fn reads_the_flow(&self) -> bool {
        matches!(self, Self::AtTheEnd(quantity) | Self::Average(quantity) if quantity.natural_size.is_some())
    }

    /// The unit in which the state is to hold its average, given its `sensitivity`. That comes from samples,
    /// which a pulse may pass between, and too small a unit would make the average outgrow the points.
    pub(super) fn unit_of_an_average(&self, ivp: &Ivp, layout: Layout, sensitivity: f64) -> f64 {
        let Self::Average(quantity) = self else { return sensitivity };
        let mut size = quantity.natural_size.unwrap_or(0.0);
        if let Smoothness::Formula(formula, points) = &quantity.smoothness {
            let [x, y, z] =
                layout.vectors(&ivp.start).part(points.clone()).mean().to_array().map(Interval::point);
            let range = formula.enclose(&[x, y, z, Interval::between(0.0, ivp.end)]).range;
            size = range.low.abs().max(range.high.abs());
        }
        if size.is_finite() { sensitivity.max(size / ivp.scale) } else { sensitivity }
    }

    /// An average is solved for with the points, so what it averages drives the equation too.
    pub(super) fn add_drivers(&self, drivers: &mut Drivers, end: f64, unit: f64) {
        let Self::Average(quantity) = self else { return };
        match &quantity.smoothness {
            Smoothness::Smooth => {}
            Smoothness::Formula(formula, points) => {
                drivers.add(
                    formula,
                    Arguments::Centroid(points.clone()),
                    Effect::Velocity(1.0 / (end * unit)),
                );
            }
            Smoothness::FormulaAt(formula, at) => {
                drivers.add(
                    formula,
                    Arguments::Rows(vec![at.components(3)]),
                    Effect::Velocity(1.0 / (end * unit)),
                );
            }
            Smoothness::Unknown => drivers.add_unknown(),
        }
    }

    /// The equation to solve in place of `ode`, and what to measure its error in. `pick` takes the form of a
    /// quantity that goes with `ode`.
    pub(super) fn posed(
        &self,
        ode: Arc<dyn Ode>,
        Averaging { end, unit, magnitude }: Averaging,
        pick: impl Fn(&Quantity) -> Arc<dyn estimators::Goal>,
    ) -> (Arc<dyn Ode>, Measure) {
        match self {
            Self::ErrorNorm => (ode, Measure::ErrorNorm),
            Self::Random(random) => (ode, Measure::Random(random.clone())),
            Self::AtTheEnd(quantity) => (ode, Measure::Goal(pick(quantity))),
            Self::Average(quantity) => {
                let magnitude = self.reads_the_flow().then_some(magnitude);
                (
                    Arc::new(Averaged::new(ode, pick(quantity), end, unit)),
                    Measure::Goal(Arc::new(LastUnknown { unit, magnitude })),
                )
            }
        }
    }
}

/// How a time average is held in the state.
#[derive(Clone, Copy)]
pub(super) struct Averaging {
    /// The final time.
    pub(super) end: f64,
    /// The average that a unit of length stands for.
    pub(super) unit: f64,
    /// The size of what is averaged, as far as samples show it.
    pub(super) magnitude: f64,
}

impl GoalSetup {
    pub(super) fn new(goal: &ChosenGoal, unit: f64) -> Self {
        let average_unit = matches!(goal, ChosenGoal::Average(_)).then_some(unit);
        let of_positions = |kind, description| Self { description, kind, function: None, average_unit };
        let of_value = |goal, description| Self {
            description,
            kind: GoalKind::Value,
            function: Some(goal),
            average_unit,
        };
        match goal {
            ChosenGoal::ErrorNorm => of_positions(GoalKind::Norm, "final positions".into()),
            ChosenGoal::Random(Random::Maximum { samples, .. }) => of_positions(
                GoalKind::WorstDirection,
                format!("final positions, along the worst of {samples} random directions"),
            ),
            ChosenGoal::Random(Random::Norm { samples, .. }) => of_positions(
                GoalKind::SampledNorm,
                format!("final positions, by Cao and Petzold's norm of {samples} random samples"),
            ),
            ChosenGoal::AtTheEnd(quantity) => {
                of_value(quantity.of_points.clone(), quantity.description.clone())
            }
            ChosenGoal::Average(quantity) => {
                of_value(quantity.of_points.clone(), format!("{AVERAGE_OF}{}", quantity.description))
            }
        }
    }
}
