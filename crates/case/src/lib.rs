//! The case format, and its validation into a model that is ready to run. Knows nothing of running it.
//!
//! The two share a crate so that every match on the format is exhaustive: a new variant does not compile
//! until the set-up says what it means.

mod extension;
pub mod format;
mod paths;
pub mod setting;
mod setup;
pub mod syntax;
mod warning;

pub use extension::{Build, Context, Extension};
pub use paths::with_absolute_paths;
pub use setting::Setting;
pub use setup::{
    AVERAGE_OF, AtRest, BodyPoints, Form, GoalKind, GoalSetup, Memory, Mobility, Outline, Resources, Setup,
    Swimmer, add_background,
};
pub use warning::{Code, Warning};
