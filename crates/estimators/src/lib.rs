//! The error budget of a run, and step control by it. Knows no physics.
//!
//! Error always means exact minus computed. An [`Analysis`] does its work in small units and can be
//! saved between any two, so its caller owns progress, interruption and files.

mod analysis;
mod budget;
mod estimator;
mod goal;
mod problem;
mod screen;
mod terms;
mod tolerance;

pub use analysis::{Analysis, Phase};
pub use budget::{Budget, Doubt, StepBudget, Terms};
pub use goal::{Averaged, Goal, Random, Target};
pub use problem::{Comparison, Estimation, Problem, Reference, Steps};
pub use tolerance::{Pass, Shortfall};
