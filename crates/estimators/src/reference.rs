//! Truer equations that the solved one approximates. The distance to one is the spatial error.

use std::sync::Arc;

use stokeslet_integrators::{Fault, Ivp, Ode, OdeWithAdjoint};

use crate::{Aim, BoundedGrid, Corrector, Cost, Measure, Onlookers, Readout, Residual};

/// A truer equation, and how the distance to it is found.
#[derive(Clone)]
pub enum Reference {
    /// By its own adjoint, along the computed solution. That also tells where the error arises. It has the
    /// solved equation's state.
    Linearized(Posed),
    /// By solving it on ever finer levels.
    Refined(RefinedReference),
}

/// An equation with its adjoint, and what its error is measured in.
#[derive(Clone)]
pub struct Posed {
    /// The equation.
    pub ode: Arc<dyn OdeWithAdjoint>,
    /// The measure as that equation defines it.
    pub measure: Measure,
}

/// A truer equation that can only be approached.
#[derive(Clone)]
pub struct RefinedReference {
    /// The reference's levels.
    pub ladder: Arc<dyn Ladder>,
    /// How far they are to be climbed. The precision is in the measure's units.
    pub aim: Aim,
}

/// Ever finer discretizations of a truer equation. Each may be fitted to a `guide`: the best solution so far,
/// as states of the solved equation at even times.
pub trait Ladder: Send + Sync {
    /// What a level takes; `None` if there is none so fine.
    fn cost(&self, level: usize, guide: &[Vec<f64>]) -> Option<Cost>;

    /// The grid of the levels that has a finest, if there is one, as it bears on the goal or on the `other` with this
    /// number.
    fn bounded_grid(&self, _other: Option<usize>) -> Option<BoundedGrid> {
        None
    }

    /// Sets up a level that has a cost.
    fn level(&self, level: usize, guide: &[Vec<f64>]) -> Result<Level, Fault>;
}

/// From a level's state to the state of the solved equation that stands for it.
type Restriction = Arc<dyn Fn(&[f64]) -> Vec<f64> + Send + Sync>;

/// One discretization of a truer equation, with a state of any size.
#[derive(Clone)]
pub struct Level {
    /// The equation, its start and its method. It ends when the solved one does.
    pub ivp: Ivp,
    /// The local error to allow in each of its steps.
    pub tolerance: f64,
    /// The embedded errors of its steps count this many times.
    pub safety_of_the_steps: f64,
    /// The goal, read from the level's own state; absent if the error is measured in the positions.
    pub readout: Option<Arc<dyn Readout>>,
    /// What else is read from that state, unless the `corrector` tells.
    pub onlookers: Onlookers,
    /// From its state to the solved equation's.
    pub restrict: Restriction,
    /// The equation of `ivp`, without any time average.
    pub equation: Arc<dyn LevelEquation>,
    /// Present if the level is too dear to step. The `ivp` and the `readout` are then those of a cheap model of
    /// it, which this corrects.
    pub corrector: Option<Arc<dyn Corrector>>,
}

/// The equation of a level, which knows how good and how dear it is.
pub trait LevelEquation: Ode {
    /// How badly it meets the truer equation at this state, which may have a time average at its end.
    fn residual(&self, t: f64, state: &[f64]) -> Result<Residual, Fault>;

    /// The rates at a state of some modes that a level may not hold, as shares of the growth at which they would spoil it.
    fn hidden_growth(&self, _state: &[f64]) -> Vec<f64> {
        Vec::new()
    }

    /// How many products it has made. It must make none for the state that it was last asked about.
    fn products(&self) -> f64;
}

impl std::fmt::Debug for Level {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Level").finish_non_exhaustive()
    }
}
