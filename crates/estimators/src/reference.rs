//! Truer equations that the solved one approximates. The distance to one is the spatial error.

use std::sync::Arc;

use stokeslet_geometry::flat::minus;
use stokeslet_integrators::{Fault, Ivp, March, Ode, Trajectory};
use stokeslet_nefem::state_at;

use crate::tolerance::MOST_STEPS;
use crate::{Budget, Measure, Task};

/// A truer equation, and how the distance to it is found.
#[derive(Clone)]
pub enum Reference {
    /// By its own adjoint, along the computed solution. That also tells where the error arises.
    Linearized(LinearizedReference),
    /// By solving it.
    Solved(SolvedReference),
}

/// A truer equation for the same state.
#[derive(Clone)]
pub struct LinearizedReference {
    /// The equation.
    pub ode: Arc<dyn Ode>,
    /// The measure as that equation defines it.
    pub measure: Measure,
}

/// From a reference's state to the state of the solved equation that stands for it.
type Restriction = Arc<dyn Fn(&[f64]) -> Vec<f64> + Send + Sync>;

/// A truer equation with a state of its own, of any size. Unless its [`Ivp`] is watched or fails,
/// it is never asked for a derivative.
#[derive(Clone)]
pub struct SolvedReference {
    /// The equation, its start and its method. It ends when the solved one does.
    pub ivp: Ivp,
    /// The local error to allow in each of its steps.
    pub tolerance: f64,
    /// The measure as that equation defines it. A goal is given the reference's own state.
    pub measure: Measure,
    /// From its state to the solved equation's.
    pub restrict: Restriction,
}

impl SolvedReference {
    pub(crate) fn start(&self) -> March {
        March::locally_controlled(&self.ivp, self.tolerance, MOST_STEPS)
    }

    /// Turns a `budget` of the time error into one of the whole error, now that the reference is solved.
    /// `space` is what the time error leaves of the distance to it, and belongs to no step or point.
    pub(crate) fn complete(
        &self,
        budget: &mut Budget,
        task: &Task,
        measure: &Measure,
        computed: &mut Trajectory,
        exact: &mut Trajectory,
    ) -> Result<(), Fault> {
        let mut errors = Vec::new();
        for node in computed.even_nodes(task.frames) {
            let exact_state = state_at(exact, &self.ivp, computed.times()[node])?;
            errors.push(minus(&(self.restrict)(&exact_state), &computed.state(&task.ivp, node)?));
        }
        let e = &errors[errors.len() - 1];
        let error = measure.error(task, computed.last(), &self.measure, exact.last(), e);
        if !error.is_finite() {
            return Err(Fault("the goal is not finite at the reference's final state".into()));
        }
        budget.total.space = error - budget.total.time;
        budget.has_space = true;
        budget.errors = errors;
        Ok(())
    }
}
