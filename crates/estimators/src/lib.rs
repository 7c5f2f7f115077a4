//! The error budget of a run, and step control by it. Knows no physics.
//!
//! Error always means exact minus computed. An [`Analysis`] does its work in small units and can be
//! saved between any two, so its caller owns progress, interruption and files.

mod analysis;
mod averaged;
mod budget;
mod climb;
mod correction;
mod estimator;
mod goal;
mod gradient;
mod growth;
mod levels;
mod onlookers;
mod others;
mod phase;
mod piecewise;
mod reference;
mod refinement;
mod remesh;
mod rounds;
mod screen;
mod sensitivity;
pub mod stored;
mod task;
mod terms;
mod tolerance;

pub use analysis::Analysis;
pub use averaged::Averaging;
pub use budget::{Budget, Doubt, StepBudget, Terms};
pub use climb::{Climb, FEWEST_LEVELS, Stop};
pub use correction::{Correction, Corrector, Defect, Rigour};
pub use goal::{Goal, Measure, Random, Reading, Readout};
pub use gradient::Derivatives;
pub use growth::Growth;
pub use levels::{
    Aim, Allowance, BoundedGrid, Cost, LevelSolver, LevelStep, PRODUCTS_IN_A_SOLVE, Residual, SolvedLevel,
};
pub use onlookers::Onlookers;
pub use others::{OtherClimb, OtherError, OtherGoal};
pub use phase::Phase;
pub use reference::{Ladder, Level, LevelEquation, Posed, Reference, RefinedReference};
pub use sensitivity::{DerivativeRequest, Neighbour, Parts, Sensitivity};
pub use task::{BudgetRequest, RegularizationIntegrand, Steps, Task};
pub use tolerance::{Pass, Shortfall};
