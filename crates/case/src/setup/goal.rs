//! From the goal of a case to what the error is measured in: one arm for each.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_adjoint::Correlation;
use stokeslet_continuum::Continuum;
use stokeslet_estimators::{self as estimators, Averaged, LastUnknown, Measure, Random};
use stokeslet_formula::{Formula, VectorField};
use stokeslet_geometry::flat::{plus, sum_norm};
use stokeslet_input::limits;
use stokeslet_integrators::{Ivp, Ode};
use stokeslet_model::scan::{Arguments, Effect};
use stokeslet_model::{Model, goals};

use super::bodies::{LoadedBody, named};
use super::drivers::Drivers;
use super::require::{self, Checked, Under, positive, refuse, require};
use crate::Context;
use crate::format::{Axis, Goal, Samples, Weights};

/// A goal's sensitivity is sampled at these shares of the run: uneven ones, which a periodic factor is
/// unlikely to vanish at.
const SAMPLED_TIMES: [f64; 3] = [0.0, 0.37, 1.0];
/// And with the points moved by up to this share of ε, since an energy starts at its minimum.
const SAMPLED_DISPLACEMENT: f64 = 0.1;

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

/// A function of the state.
pub(super) struct Quantity {
    pub(super) of_points: Arc<dyn estimators::Goal>,
    /// The same of the smooth curves through the points.
    pub(super) of_curves: Arc<dyn estimators::Goal>,
    description: String,
    smoothness: Smoothness,
}

/// What is known of a quantity between the times at which it is sampled.
enum Smoothness {
    Smooth,
    /// It is this formula at the centroid of these points.
    Formula(Formula, Range<usize>),
    Unknown,
}

impl Quantity {
    /// One that is the same for points and for curves.
    fn new(goal: Arc<dyn estimators::Goal>, description: String) -> Self {
        Self { of_points: goal.clone(), of_curves: goal, description, smoothness: Smoothness::Smooth }
    }

    /// About how much it changes when each unknown of `ivp` moves by a unit of length.
    fn sensitivity(&self, ivp: &Ivp, epsilon: f64) -> f64 {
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

impl ChosenGoal {
    /// About how much its error changes when the state moves by a unit of length.
    pub(super) fn sensitivity(&self, ivp: &Ivp, epsilon: f64) -> f64 {
        match self {
            Self::ErrorNorm | Self::Random(_) => 1.0,
            Self::AtTheEnd(quantity) | Self::Average(quantity) => quantity.sensitivity(ivp, epsilon),
        }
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
            Smoothness::Unknown => drivers.add_unknown(),
        }
    }

    /// The equation to solve in place of `ode`, and what to measure its error in. `pick` takes the form of a
    /// quantity that goes with `ode`, and `unit` is that of an average.
    pub(super) fn posed(
        &self,
        ode: Arc<dyn Ode>,
        end: f64,
        unit: f64,
        pick: fn(&Quantity) -> &Arc<dyn estimators::Goal>,
    ) -> (Arc<dyn Ode>, Measure) {
        match self {
            Self::ErrorNorm => (ode, Measure::ErrorNorm),
            Self::Random(random) => (ode, Measure::Random(random.clone())),
            Self::AtTheEnd(quantity) => (ode, Measure::Goal(pick(quantity).clone())),
            Self::Average(quantity) => (
                Arc::new(Averaged::new(ode, pick(quantity).clone(), end, unit)),
                Measure::Goal(Arc::new(LastUnknown { unit })),
            ),
        }
    }
}

impl GoalSetup {
    pub(super) fn new(goal: ChosenGoal, unit: f64) -> Self {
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
            ChosenGoal::AtTheEnd(quantity) => of_value(quantity.of_points, quantity.description),
            ChosenGoal::Average(quantity) => {
                of_value(quantity.of_points, format!("time average of {}", quantity.description))
            }
        }
    }
}

/// What a goal can refer to.
pub(super) struct Goals<'a> {
    pub(super) bodies: &'a [LoadedBody<'a>],
    pub(super) model: &'a Arc<Model>,
    pub(super) continuum: Option<&'a Continuum>,
}

impl Goals<'_> {
    pub(super) fn choose(&self, goal: &Goal) -> Checked<ChosenGoal> {
        let quantity = match goal {
            Goal::ErrorNorm => return Ok(ChosenGoal::ErrorNorm),
            Goal::Random { samples, seed, kind } => {
                return self.random(*samples, *seed, *kind).map(ChosenGoal::Random);
            }
            Goal::TimeAverage(inner) => return self.averaged(inner).map(ChosenGoal::Average),
            Goal::Position { body, point, axis } => {
                self.formula(body, Some(*point), self.coordinate(*axis)?)?
            }
            Goal::Centroid { body, axis } => self.formula(body, None, self.coordinate(*axis)?)?,
            Goal::Formula { body, point, formula } => self.formula(body, *point, formula)?,
            Goal::Area { body } => self.area(body)?,
            Goal::Distance { from, to } => self.distance(from, to)?,
            Goal::Energy => self.energy()?,
            Goal::Custom { name, parameters } => {
                let goal = Context::new(parameters, self.bodies).goal(name)?;
                let goal = goals::from_the_points_on(self.model.layout(), goal);
                Quantity { smoothness: Smoothness::Unknown, ..Quantity::new(goal, name.clone()) }
            }
        };
        Ok(ChosenGoal::AtTheEnd(quantity))
    }

    fn dimension(&self) -> usize {
        self.model.layout().dimension
    }

    /// The formula that gives one coordinate.
    fn coordinate(&self, axis: Axis) -> Checked<&'static str> {
        Ok(["x", "y", "z"][require::axis(axis, self.dimension()).under("axis")?])
    }

    /// The number of a body's point among those of all bodies.
    fn point(&self, body: &str, index: usize) -> Checked<usize> {
        let body = named(self.bodies, body)?;
        Ok(body.range.start + body.check_index(index)?)
    }

    /// A formula at one point of a body, or else at its centroid.
    fn formula(&self, body: &str, index: Option<usize>, text: &str) -> Checked<Quantity> {
        let mut points = named(self.bodies, body).under("body")?.range.clone();
        let mut place = "the centroid".to_owned();
        if let Some(index) = index {
            let point = self.point(body, index).under("point")?;
            points = point..point + 1;
            place = format!("point {index}");
        }
        let formula = require::formula(text, &VectorField::variables(self.dimension())).under("formula")?;
        let smoothness = Smoothness::Formula(formula.clone(), points.clone());
        let goal = goals::at_centroid(self.model.layout(), points, formula);
        Ok(Quantity { smoothness, ..Quantity::new(goal, format!("{text} at {place} of `{body}`")) })
    }

    fn area(&self, body: &str) -> Checked<Quantity> {
        let points = named(self.bodies, body).under("body")?.range.clone();
        let cause = "an area needs three or more points in 2D";
        require(self.dimension() == 2 && points.len() >= 3, cause, "choose another goal")?;
        let mut area = Quantity::new(goals::area(self.model.layout(), points), format!("area of `{body}`"));
        if let Some(continuum) = self.continuum
            && let Some(index) = self.bodies.iter().position(|other| other.name() == body)
        {
            area.of_curves = continuum.membranes()[index].area_goal();
        }
        Ok(area)
    }

    fn distance(
        &self,
        (from_body, from): &(String, usize),
        (to_body, to): &(String, usize),
    ) -> Checked<Quantity> {
        let first = self.point(from_body, *from).under("from")?;
        let second = self.point(to_body, *to).under("to")?;
        require(first != second, "both ends are the same point", "choose two")?;
        let description = format!("distance from point {from} of `{from_body}` to point {to} of `{to_body}`");
        Ok(Quantity::new(goals::distance(self.model.layout(), [first, second]), description))
    }

    fn energy(&self) -> Checked<Quantity> {
        require(
            self.bodies.iter().all(|body| matches!(body.given.weights, Weights::Uniform(_))),
            "forces whose weights differ from point to point come from no energy",
            "use `Uniform` weights, or another goal",
        )?;
        let mut energy = Quantity::new(goals::energy(self.model.clone()), "elastic energy".into());
        if let Some(continuum) = self.continuum {
            energy.of_curves = continuum.energy_goal();
        }
        Ok(energy)
    }

    fn averaged(&self, inner: &Goal) -> Checked<Quantity> {
        let ChosenGoal::AtTheEnd(quantity) = self.choose(inner).under(0)? else {
            return refuse(
                "only a function of the state has a time average",
                "average a position, area, distance, energy or formula",
            );
        };
        let at_start = quantity.of_points.value(0.0, self.model.start());
        require(at_start.is_finite(), "the goal is not finite at the start", "check its formula")?;
        Ok(quantity)
    }

    fn random(&self, samples: usize, seed: u64, kind: Samples) -> Checked<Random> {
        require::count(samples, 1, limits::SAMPLES).under("samples")?;
        let correlation = match kind {
            Samples::CaoPetzold => return Ok(Random::Norm { samples, seed }),
            Samples::White => Correlation::White,
            Samples::GaussianProcess(length) => self.smooth_round_curves(length).under("kind")?,
        };
        Ok(Random::Maximum { samples, seed, correlation })
    }

    fn smooth_round_curves(&self, length: f64) -> Checked<Correlation> {
        let cause = "smooth samples need every body to be a closed curve";
        require(self.bodies.iter().all(|body| body.closed), cause, "use `White`")?;
        Ok(Correlation::Periodic {
            curves: self.bodies.iter().map(LoadedBody::count).collect(),
            length: positive(length)?,
        })
    }
}
