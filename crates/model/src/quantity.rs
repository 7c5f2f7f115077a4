//! Each goal, written once against what can be read from the bodies.

use std::sync::Arc;

use stokeslet_estimators::{Averaging, Goal, Measure, Posed, Reading, Readout};
use stokeslet_formula::{Formula, VectorField};
use stokeslet_geometry::flat::scaled;
use stokeslet_geometry::{Enclosure, Vector};
use stokeslet_integrators::{Fault, Ode, OdeWithAdjoint};

use crate::{Bodies, FromAFrame, Gradients, Observable, PointFlow, Readings, ShapeMeasure};

/// A quantity of interest.
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Quantity {
    /// A function of the case's own points.
    OfPoints(Arc<dyn Goal>),
    /// A `formula` in x, y, z and t at the centroid of some `bodies`.
    AtCentroid { bodies: Bodies, formula: Formula },
    /// The volume of some `bodies`, signed as the `enclosure` of each is, times `sign`.
    Volume { bodies: Bodies, enclosure: Enclosure, sign: f64 },
    /// A `measure` of the shape of a `body` in 3D, whose given points start with the `first_point` and have these
    /// closed `triangles`.
    Shape { body: usize, first_point: usize, triangles: Vec<[usize; 3]>, measure: ShapeMeasure },
    /// The distance from tracked points.
    FromAFrame(FromAFrame),
    /// The elastic energy of all bodies.
    Energy,
    /// A quantity of the flow.
    Flow(Observable),
}

impl Quantity {
    /// Whether it reads a force or a velocity, and so takes a sum or a solve.
    pub fn reads_the_flow(&self) -> bool {
        matches!(self, Self::Flow(_))
    }

    pub(crate) fn read(&self, bodies: &dyn Readings, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        let value = match self {
            Self::OfPoints(goal) => goal.value(t, &bodies.given_state(state)),
            Self::AtCentroid { bodies: own, formula } => {
                formula.value(&VectorField::arguments(t, own.mean(|body| bodies.centroid(body, state))))
            }
            Self::Volume { bodies: own, enclosure, sign } => {
                sign * own.numbers().map(|body| bodies.volume(body, enclosure, state)).sum::<f64>()
            }
            Self::Shape { body, triangles, measure, .. } => {
                measure.of(bodies.spread(*body, triangles, state)).0
            }
            Self::FromAFrame(distance) => distance.value(bodies, t, state),
            Self::Energy => bodies.energy(t, state),
            Self::Flow(observable) => return bodies.observe(*observable, t, state),
        };
        Ok(Reading { value, magnitude: 0.0 })
    }

    pub(crate) fn gradient(&self, bodies: &dyn Gradients, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(match self {
            Self::OfPoints(goal) => goal.gradient(t, state),
            Self::AtCentroid { bodies: own, formula } => {
                let arguments = VectorField::arguments(t, own.mean(|body| bodies.centroid(body, state)));
                bodies.of_centroid(*own, Vector::from_fn(|axis| formula.derivative(&arguments, axis)), state)
            }
            Self::Volume { bodies: own, enclosure, sign } => {
                scaled(*sign, &bodies.of_volume(*own, enclosure, state))
            }
            Self::Shape { body, triangles, measure, .. } => {
                let (_, weights) = measure.of(bodies.spread(*body, triangles, state));
                bodies.of_spread(*body, triangles, weights, state)
            }
            Self::FromAFrame(distance) => distance.gradient(bodies, t, state),
            Self::Energy => bodies.of_energy(t, state),
            Self::Flow(observable) => bodies.of_observable(*observable, t, state)?,
        })
    }

    /// Its value for some `bodies` whose `flow` is at hand, at that one's time and `state`.
    pub fn value_given(&self, bodies: &dyn Readings, flow: &PointFlow, state: &[f64]) -> f64 {
        match self {
            Self::Flow(observable) => observable.read(flow).value,
            Self::OfPoints(_)
            | Self::AtCentroid { .. }
            | Self::Volume { .. }
            | Self::Shape { .. }
            | Self::FromAFrame(_)
            | Self::Energy => self.read(bodies, flow.t, state).map_or(f64::NAN, |reading| reading.value),
        }
    }

    /// This quantity of some `bodies` as a measure, in a state that may go on beyond their `unknowns`.
    pub fn measure_within(self: &Arc<Self>, bodies: Arc<dyn Gradients>, unknowns: usize) -> Measure {
        Measure::Goal(Arc::new(Within { goal: self.goal(bodies), unknowns }))
    }

    /// This quantity of some `bodies`, with no gradient.
    pub fn readout(self: &Arc<Self>, bodies: Arc<dyn Readings>) -> Arc<dyn Readout> {
        Arc::new(Applied { quantity: self.clone(), bodies })
    }

    /// This quantity of some `bodies`, as a goal with a gradient.
    pub fn goal(self: &Arc<Self>, bodies: Arc<dyn Gradients>) -> Arc<dyn Goal> {
        Arc::new(Applied { quantity: self.clone(), bodies })
    }
}

/// A quantity with the bodies that it is read from.
struct Applied<B: ?Sized> {
    quantity: Arc<Quantity>,
    bodies: Arc<B>,
}

impl Readout for Applied<dyn Readings> {
    fn read(&self, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        self.quantity.read(&*self.bodies, t, state)
    }
}

/// A [`Goal`] cannot fail, so it is NaN at a state whose forces cannot be solved for. The solve of that state's
/// rates then gives the cause.
impl Goal for Applied<dyn Gradients> {
    fn value(&self, t: f64, state: &[f64]) -> f64 {
        self.quantity.read(&*self.bodies, t, state).map_or(f64::NAN, |reading| reading.value)
    }

    fn gradient(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.quantity.gradient(&*self.bodies, t, state).unwrap_or_else(|_| vec![f64::NAN; state.len()])
    }

    fn magnitude(&self, t: f64, state: &[f64]) -> f64 {
        self.quantity.read(&*self.bodies, t, state).map_or(f64::NAN, |reading| reading.magnitude)
    }
}

/// A goal that sees only the first `unknowns` of a state.
struct Within {
    goal: Arc<dyn Goal>,
    unknowns: usize,
}

impl Goal for Within {
    fn value(&self, t: f64, state: &[f64]) -> f64 {
        self.goal.value(t, &state[..self.unknowns])
    }

    fn gradient(&self, t: f64, state: &[f64]) -> Vec<f64> {
        let mut gradient = self.goal.gradient(t, &state[..self.unknowns]);
        gradient.resize(state.len(), 0.0);
        gradient
    }

    fn magnitude(&self, t: f64, state: &[f64]) -> f64 {
        self.goal.magnitude(t, &state[..self.unknowns])
    }
}

/// What the error of a run is measured in, before it is tied to an equation.
#[derive(Clone)]
pub enum Objective {
    /// The final positions of the case's own points.
    Positions(Measure),
    /// A quantity at the final time.
    AtTheEnd(Arc<Quantity>),
    /// The average of a quantity over the run.
    Average(Arc<Quantity>, Averaging),
}

impl Objective {
    /// The quantity that it takes at the end, or averages.
    pub fn quantity(&self) -> Option<&Arc<Quantity>> {
        match self {
            Self::Positions(_) => None,
            Self::AtTheEnd(quantity) | Self::Average(quantity, _) => Some(quantity),
        }
    }

    /// How the state holds it, if it is an average.
    pub fn averaging(&self) -> Option<Averaging> {
        if let Self::Average(_, averaging) = self { Some(*averaging) } else { None }
    }

    /// The state at time 0, given that of the bodies.
    pub fn start(&self, of_the_bodies: &[f64]) -> Vec<f64> {
        match self {
            Self::Positions(_) | Self::AtTheEnd(_) => of_the_bodies.to_vec(),
            Self::Average(..) => Averaging::start(of_the_bodies.to_vec()),
        }
    }

    /// The equation to solve in place of `ode`, which moves these `bodies`, and what to measure its error in.
    pub fn posed(&self, ode: Arc<dyn OdeWithAdjoint>, bodies: Arc<dyn Gradients>) -> Posed {
        match self {
            Self::Positions(measure) => Posed { ode, measure: measure.clone() },
            Self::AtTheEnd(quantity) => Posed { ode, measure: Measure::Goal(quantity.goal(bodies)) },
            Self::Average(quantity, averaging) => averaging.of_a_goal(ode, quantity.goal(bodies)),
        }
    }

    /// The equation to solve in place of a level's `ode`, which moves these `bodies`, and the goal's readout.
    pub fn posed_on_a_level(
        &self,
        ode: Arc<dyn Ode>,
        bodies: Arc<dyn Readings>,
    ) -> (Arc<dyn Ode>, Option<Arc<dyn Readout>>) {
        match self {
            Self::Positions(_) => (ode, None),
            Self::AtTheEnd(quantity) => (ode, Some(quantity.readout(bodies))),
            Self::Average(quantity, averaging) => {
                let (averaged, of_the_average) = averaging.of_a_readout(ode, quantity.readout(bodies));
                (averaged, Some(of_the_average))
            }
        }
    }
}
