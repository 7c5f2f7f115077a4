//! A case, in three steps that only look back:
//!
//! - [`format`](mod@format) is what the user wrote.
//! - `resolve` validates its physics into plain data.
//! - `build` makes the model, the goal and the reference of that.
//!
//! They share a crate so that every match on the format is exhaustive: a new variant does not compile until
//! each step says what it means. None of them knows how a case is run.

mod build;
mod extension;
pub mod format;
mod paths;
mod physical;
mod require;
mod resolve;
mod resources;
pub mod setting;
pub mod syntax;
mod warning;

pub use build::{
    AVERAGE_OF, AtRest, BodyPoints, GoalKind, GoalSetup, Input, LATEST_CORRECTION, Memory, Mobility,
    Original, SavedGoal, Setup, Variant, Variation, add_background,
};
pub use extension::{Build, Context, Extension};
pub use paths::with_absolute_paths;
pub use physical::ask_the_same;
pub use resolve::{Connectivity, Container, Entries, Form, Owner, Swimmer, TableName};
pub use resources::Resources;
pub use setting::Setting;
pub use warning::{Code, Warning};
