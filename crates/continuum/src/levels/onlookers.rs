//! What is read from a level's final state beside its goal: the other goals, and the traction on its solids.
//!
//! A level's state is that of its model, then the goal's time average if it is one, and then those of the other goals.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_estimators::{Averaging, Onlookers, Reading, Readout};
use stokeslet_integrators::{Fault, Ode};
use stokeslet_model::{Aspect, Objective, Observable, Quantity};

use super::bodies::LevelBodies;
use super::inclination;
use super::variant::{Stepping, Variant};
use crate::System;
use crate::solids::Solved;

/// Solves a level's flow at a time and a state, for any observable that is to be read from it.
pub(super) type Solve = Arc<dyn Fn(f64, &[f64], Option<Observable>) -> Result<Solved, Fault> + Send + Sync>;

/// What is wanted of all levels.
pub(crate) struct Wishes {
    /// The run's own system.
    pub(crate) given: System,
    /// The goal that steers the levels.
    pub(crate) objective: Objective,
    /// Each other goal, or why no level can answer it.
    pub(crate) others: Vec<Result<Objective, String>>,
    /// Present if the flow of the last level is to be kept, which takes as much memory again as a level does.
    pub(crate) last_flow: Mutex<Option<Option<Solved>>>,
}

/// The readout of a goal that sees only the first unknowns of a level.
struct Within {
    inner: Result<Arc<dyn Readout>, Fault>,
    unknowns: usize,
    size: Size,
}

/// Where the size of a goal comes from.
#[derive(Clone, Copy)]
enum Size {
    AsRead,
    /// The sensitivity says little of a stiff structure's energy.
    ItsValue,
    Measured(f64),
}

fn within(readout: Arc<dyn Readout>, unknowns: usize) -> Arc<dyn Readout> {
    Arc::new(Within { inner: Ok(readout), unknowns, size: Size::AsRead })
}

impl Readout for Within {
    fn read(&self, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        let reading = self.inner.clone()?.read(t, &state[..self.unknowns])?;
        let magnitude = match self.size {
            Size::AsRead => reading.magnitude,
            Size::ItsValue => reading.value.abs(),
            Size::Measured(size) => size.max(reading.value.abs()),
        };
        Ok(Reading { magnitude, ..reading })
    }

    fn period(&self) -> Option<f64> {
        self.inner.as_ref().ok()?.period()
    }
}

impl Wishes {
    /// The other goals that can be answered, or what they average.
    pub(crate) fn quantities(&self) -> impl Iterator<Item = &Quantity> {
        self.others.iter().flatten().filter_map(|other| other.quantity().map(Arc::as_ref))
    }

    /// Those of them that are time averages.
    pub(super) fn averages(&self) -> impl Iterator<Item = (&Arc<Quantity>, Averaging)> {
        self.others.iter().flatten().filter_map(|other| match other {
            Objective::Average(quantity, averaging) => Some((quantity, *averaging)),
            Objective::Positions(_) | Objective::AtTheEnd(_) => None,
        })
    }

    /// Whether any goal averages something whose pace the motion of a `variant` does not show. That is the flow at a fixed
    /// place, or any force where a body moves as it is told.
    pub(super) fn has_a_free_average(&self, variant: &Variant) -> bool {
        self.others.iter().flatten().chain([&self.objective]).any(|goal| {
            let Objective::Average(quantity, _) = goal else { return false };
            let Quantity::Flow(observable) = **quantity else { return false };
            match observable {
                Observable::FluidVelocity { .. } => true,
                Observable::OfBody { aspect: Aspect::Velocity | Aspect::Spin, .. } => false,
                Observable::OfBody { aspect: Aspect::Force | Aspect::Torque, .. }
                | Observable::Moment { .. }
                | Observable::Power
                | Observable::Flux { .. } => variant.solids.prescribed_points() > 0,
            }
        })
    }

    /// The number of the unknowns of a `variant`'s level, without the averages of the other goals.
    pub(super) fn own_unknowns(&self, variant: &Variant) -> usize {
        self.objective.start(variant.system.model.start()).len()
    }

    /// The state of a `variant`'s level at time 0.
    pub(super) fn start(&self, variant: &Variant) -> Vec<f64> {
        let mut start = self.objective.start(variant.system.model.start());
        start.extend(self.averages().map(|_| 0.0));
        start
    }

    /// The equation to solve in place of the `ode` that moves some `bodies`, and the goal's readout. Each other average is
    /// taken from the `bodies_of` its number among those.
    pub(super) fn posed(
        &self,
        ode: Arc<dyn Ode>,
        bodies: LevelBodies,
        bodies_of: impl Fn(usize) -> LevelBodies,
    ) -> (Arc<dyn Ode>, Option<Arc<dyn Readout>>) {
        let of_the_model = bodies.variant.system.model.start().len();
        let own_unknowns = self.own_unknowns(&bodies.variant);
        let (mut ode, readout) = bodies.posed(&self.objective, ode);
        for (number, (quantity, averaging)) in self.averages().enumerate() {
            let integrand = within(quantity.readout(Arc::new(bodies_of(number))), of_the_model);
            (ode, _) = averaging.of_a_readout(ode, integrand);
        }
        (ode, readout.map(|readout| within(readout, own_unknowns)))
    }

    /// The onlookers of a level that has this `variant` and this `stepping`. It has a flow to `solve` for, unless that is
    /// absent, and may have measured the `sizes_of_averages`.
    pub(super) fn onlookers(
        self: &Arc<Self>,
        variant: &Arc<Variant>,
        stepping: Stepping,
        solve: Option<Solve>,
        sizes_of_averages: &[f64],
    ) -> Onlookers {
        let (to_observe, points) = (solve.clone(), variant.system.blobs().bodies);
        let observe = move |observable, t, state: &[f64]| match &to_observe {
            Some(solve) => Ok(solve(t, state, Some(observable))?.observe(observable, &points)),
            None => Err(Fault("the reference has no flow".into())),
        };
        let bodies = Arc::new(LevelBodies { variant: variant.clone(), observe: Box::new(observe) });
        let mut onlookers = Onlookers::default();
        let mut averages = 0;
        for other in &self.others {
            let quantity = other.as_ref().ok().and_then(Objective::quantity).map(Arc::as_ref);
            let is_a_stiff_energy =
                stepping == Stepping::ByBlobs && matches!(quantity, Some(Quantity::Energy));
            let mut size = if is_a_stiff_energy { Size::ItsValue } else { Size::AsRead };
            let mut unknowns = variant.system.model.start().len();
            let inner = match other {
                Ok(other @ Objective::AtTheEnd(quantity)) => {
                    Ok(inclination::checked(quantity.readout(bodies.clone()), variant, other))
                }
                Ok(other @ Objective::Average(_, averaging)) => {
                    if let Some(&measured) = sizes_of_averages.get(averages).filter(|&&size| size > 0.0) {
                        size = Size::Measured(measured);
                    }
                    averages += 1;
                    unknowns = self.own_unknowns(variant) + averages;
                    Ok(inclination::checked(averaging.readout(), variant, other))
                }
                Ok(Objective::Positions(_)) => Err(Fault("it has no value".into())),
                Err(reason) => Err(Fault(reason.clone())),
            };
            onlookers.others.push(Arc::new(Within { inner, unknowns, size }));
        }
        if let Some(solve) = solve {
            let (wishes, variant) = (self.clone(), variant.clone());
            onlookers.details =
                Some(Arc::new(move |t, state| wishes.details(&variant, || solve(t, state, None))));
        }
        onlookers
    }

    /// The traction at the run's points, on a level that has this `variant` and whose flow is `solved` so.
    fn details(
        &self,
        variant: &Variant,
        solved: impl Fn() -> Result<Solved, Fault>,
    ) -> Result<Vec<f64>, Fault> {
        let last_flow = || self.last_flow.lock().unwrap_or_else(PoisonError::into_inner);
        if last_flow().is_some() {
            let solved = solved()?;
            *last_flow() = Some(Some(solved));
        }
        if variant.solids.solids.is_empty() {
            return Ok(Vec::new());
        }
        let given_points = |points: &Range<usize>| {
            let body = variant.system.bodies.partition_point(|body| body.points.end <= points.start);
            self.given.bodies[body].points.clone()
        };
        Ok(solved()?.tractions(given_points, self.given.model.layout().points))
    }
}
