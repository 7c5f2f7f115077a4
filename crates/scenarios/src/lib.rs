//! The case format, and the registry of named scenarios. Holds data only: it computes nothing.

pub mod case;
mod registry;
mod setting;
mod syntax;

pub use registry::{Parameters, Scenario};
pub use setting::Setting;
