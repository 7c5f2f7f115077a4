//! The error budget of a run, and step control by it. Knows no physics.
//!
//! Error always means exact minus computed. An [`Analysis`] does its work in small units and can be
//! saved between any two, so its caller owns progress, interruption and files.

mod analysis;
mod averaged;
mod budget;
mod climb;
mod estimator;
mod goal;
mod reference;
mod refinement;
mod remesh;
mod screen;
pub mod stored;
mod task;
mod terms;
mod tolerance;

pub use analysis::{Analysis, Phase};
pub use averaged::{Averaged, LastUnknown};
pub use budget::{Budget, Doubt, StepBudget, Terms};
pub use climb::{Allowance, Climb, Cost, Rung, Stop};
pub use goal::{Goal, Measure, Random};
pub use reference::{Ladder, Level, LinearizedReference, Reference, RefinedReference, Witness};
pub use task::{BudgetRequest, RegularizationIntegrand, Steps, Task};
pub use tolerance::{Pass, Shortfall};
