//! Truer equations that the solved one approximates. The distance to one is the spatial error.

use std::sync::Arc;

use stokeslet_integrators::{Fault, Ivp, Ode};

use crate::{Allowance, Cost, Measure};

/// A truer equation, and how the distance to it is found.
#[derive(Clone)]
pub enum Reference {
    /// By its own adjoint, along the computed solution. That also tells where the error arises.
    Linearized(LinearizedReference),
    /// By solving it on ever finer levels.
    Refined(RefinedReference),
}

/// A truer equation for the same state.
#[derive(Clone)]
pub struct LinearizedReference {
    /// The equation.
    pub ode: Arc<dyn Ode>,
    /// The measure as that equation defines it.
    pub measure: Measure,
}

/// A truer equation that can only be approached.
#[derive(Clone)]
pub struct RefinedReference {
    /// The approaches.
    pub ladder: Arc<dyn Ladder>,
    /// Other readings of the truer equation, among which nothing decides. The distance to them stays
    /// uncertain, and counts with each one's weight.
    pub bracket: Vec<(Arc<dyn Ladder>, f64)>,
    /// The uncertainty to reach, in the measure's units. By default it is a small share of the error.
    pub precision: Option<f64>,
    /// What that may take.
    pub allowance: Allowance,
}

/// Ever finer discretizations of a truer equation, numbered from 0. Each may be fitted to a `guide`: the best
/// solution so far, as states of the solved equation at even times.
pub trait Ladder: Send + Sync {
    /// What a level takes; `None` if there is none so fine.
    fn cost(&self, number: usize, guide: &[Vec<f64>]) -> Option<Cost>;

    /// A level that has a cost.
    fn level(&self, number: usize, guide: &[Vec<f64>]) -> Result<Level, Fault>;
}

/// From a level's state to the state of the solved equation that stands for it.
type Restriction = Arc<dyn Fn(&[f64]) -> Vec<f64> + Send + Sync>;

/// One discretization of a truer equation, with a state of any size. Unless its method is implicit, it is
/// never asked for a derivative.
#[derive(Clone)]
pub struct Level {
    /// The equation, its start and its method. It ends when the solved one does.
    pub ivp: Ivp,
    /// The local error to allow in each of its steps.
    pub tolerance: f64,
    /// The measure as that equation defines it. A goal is given the level's own state.
    pub measure: Measure,
    /// From its state to the solved equation's.
    pub restrict: Restriction,
    /// What tells how good and how dear it is.
    pub witness: Arc<dyn Witness>,
    /// The share of a result's size that no finer level would get right.
    pub noise: f64,
}

/// What a level knows of itself.
pub trait Witness: Send + Sync {
    /// How badly it meets the truer equation at this state, as a pure number that falls with its error.
    fn misfit(&self, t: f64, state: &[f64]) -> Result<f64, Fault>;

    /// The share of a result's size that this `misfit` leaves uncertain. Coarse levels can agree and all be
    /// wrong.
    fn least_uncertainty(&self, misfit: f64) -> f64;

    /// How many products it has made. It must make none for the state that it was last asked about.
    fn products(&self) -> f64;
}

impl std::fmt::Debug for Level {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Level").finish_non_exhaustive()
    }
}
