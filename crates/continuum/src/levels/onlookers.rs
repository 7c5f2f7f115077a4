//! What is read from a level's final state beside its goal: the other goals, and the traction on its solids.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_estimators::{Onlookers, Reading, Readout};
use stokeslet_integrators::Fault;
use stokeslet_model::{Objective, Observable, Quantity};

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
    /// Each other goal, or why no level can answer it.
    pub(crate) others: Vec<Result<Arc<Quantity>, String>>,
    /// Present if the flow of the last level is to be kept, which takes as much memory again as a level does.
    pub(crate) last_flow: Mutex<Option<Option<Solved>>>,
}

/// Another goal on one level.
struct OtherReadout {
    inner: Result<Arc<dyn Readout>, Fault>,
    /// The number of the level's unknowns, without any time average.
    unknowns: usize,
    /// Whether its value is its size too. The sensitivity says little of a stiff structure's energy.
    is_its_own_size: bool,
}

impl Readout for OtherReadout {
    fn read(&self, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        let reading = self.inner.clone()?.read(t, &state[..self.unknowns])?;
        Ok(if self.is_its_own_size { Reading { magnitude: reading.value.abs(), ..reading } } else { reading })
    }

    fn period(&self) -> Option<f64> {
        self.inner.as_ref().ok()?.period()
    }
}

impl Wishes {
    /// The other goals that can be answered.
    pub(crate) fn quantities(&self) -> impl Iterator<Item = &Quantity> {
        self.others.iter().flatten().map(Arc::as_ref)
    }

    /// The onlookers of a level that has this `variant` and this `stepping`. It has a flow to `solve` for, unless that is
    /// absent.
    pub(super) fn onlookers(
        self: &Arc<Self>,
        variant: &Arc<Variant>,
        stepping: Stepping,
        solve: Option<Solve>,
    ) -> Onlookers {
        let (to_observe, points) = (solve.clone(), variant.system.blobs().bodies);
        let observe = move |observable, t, state: &[f64]| match &to_observe {
            Some(solve) => Ok(solve(t, state, Some(observable))?.observe(observable, &points)),
            None => Err(Fault("the reference has no flow".into())),
        };
        let bodies = Arc::new(LevelBodies { variant: variant.clone(), observe: Box::new(observe) });
        let mut onlookers = Onlookers::default();
        for other in &self.others {
            let readout = |quantity: Arc<Quantity>| {
                inclination::checked(
                    quantity.readout(bodies.clone()),
                    variant,
                    &Objective::AtTheEnd(quantity),
                )
            };
            onlookers.others.push(Arc::new(OtherReadout {
                inner: other.clone().map(readout).map_err(Fault),
                unknowns: variant.system.model.start().len(),
                is_its_own_size: stepping == Stepping::ByBlobs
                    && matches!(other.as_deref(), Ok(Quantity::Energy)),
            }));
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
