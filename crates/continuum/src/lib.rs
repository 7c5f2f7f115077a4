//! The truer problems that the spatial error is measured against: closed elastic membranes in 2D and solids
//! with no slip on their true surfaces, neither of which has any regularization, and lines at the spacing
//! that suits their ε.

pub mod lines;
mod membranes;
pub mod solids;
mod steps;

pub use membranes::{Continuum, Flaw, FlawKind, Membrane};
