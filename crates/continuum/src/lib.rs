//! The truer problems that the spatial error is measured against: closed elastic membranes in 2D, and solids
//! with no slip on their true surfaces. Neither has any regularization.

mod membranes;
pub mod solids;

pub use membranes::{Continuum, Flaw, FlawKind, Membrane};
