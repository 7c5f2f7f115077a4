//! The levels of a reference that is solved by itself: ever more sources in its solids, and ever finer steps.

mod metered;
mod resampling;
mod steps;
mod variant;
mod variants;

use std::borrow::Cow;
use std::sync::Arc;

use stokeslet_estimators::{Cost, Ladder, Level, LevelId, Reading};
use stokeslet_geometry::{Enclosure, Vector};
use stokeslet_integrators::{Fault, Ivp};
use stokeslet_model::{Blobs, Objective, Observable, Readings};

use crate::solids::Equation;
pub(crate) use variant::Needs;
use variant::Prepared;
use variant::Variant;
pub(crate) use variants::Variants;
pub use variants::WithCounts;

/// The levels of a run's reference.
pub(crate) struct Levels {
    pub(crate) variants: Variants,
    /// The run's own problem. The levels keep its end, its scale and its memory.
    pub(crate) run: Ivp,
    pub(crate) objective: Objective,
    pub(crate) needs: Needs,
}

impl Ladder for Levels {
    fn cost(&self, id: LevelId, guide: &[Vec<f64>]) -> Option<Cost> {
        self.variants.of(id).ok()?.cost(id.number, guide, self.needs)
    }

    fn level(&self, id: LevelId, guide: &[Vec<f64>]) -> Result<Level, Fault> {
        let variant = self.variants.of(id)?;
        let Prepared { equation, of_solids, steps, tolerance } =
            variant.prepare(id.number, guide, self.needs)?;
        let bodies = LevelBodies { blobs: variant.system.blobs(), variant: variant.clone(), of_solids };
        let (ode, readout) = self.objective.posed_on_a_level(equation.clone(), Arc::new(bodies));
        let problem = Ivp {
            start: self.objective.start(variant.system.model.start()),
            forcing: variant.system.forcing.clone(),
            // The bracket need not be watched: a mode that it misses only widens the uncertainty.
            watched: self.needs.is_stiff && id.variant == 0,
            ..self.run.clone()
        };
        let ivp = steps.ivp(&problem, ode, self.needs.is_stiff);
        let restrict = Arc::new(move |state: &[f64]| variant.resampling.to_given(state));
        Ok(Level { ivp, tolerance, readout, restrict, equation })
    }
}

/// The bodies on one level. Each is read as the thing that the level solves for.
struct LevelBodies {
    variant: Arc<Variant>,
    blobs: Blobs,
    of_solids: Option<Arc<Equation>>,
}

impl Readings for LevelBodies {
    fn given_state<'a>(&self, state: &'a [f64]) -> Cow<'a, [f64]> {
        self.variant.resampling.to_given(state).into()
    }

    fn centroid(&self, body: usize, state: &[f64]) -> Vector {
        let system = &self.variant.system;
        let body = &system.bodies[body];
        body.truth_on_a_level().centroid(system.positions(body, state))
    }

    fn volume(&self, body: usize, enclosure: &Enclosure, state: &[f64]) -> f64 {
        let system = &self.variant.system;
        let body = &system.bodies[body];
        body.truth_on_a_level().volume(system.positions(body, state), enclosure)
    }

    fn energy(&self, t: f64, state: &[f64]) -> f64 {
        self.blobs.energy(t, state)
    }

    fn observe(&self, observable: Observable, t: f64, state: &[f64]) -> Result<Reading, Fault> {
        match &self.of_solids {
            Some(equation) => equation.observe(observable, &self.blobs.bodies, t, state),
            None => self.blobs.observe(observable, t, state),
        }
    }
}
