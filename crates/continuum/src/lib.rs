//! The truer problems that the spatial error is measured against: closed elastic membranes in 2D free
//! space, with no regularization. Knows no time stepping.

mod flaws;
mod membrane;
mod operator;
mod spectral;

pub use flaws::{Flaw, FlawKind};
pub use membrane::Membrane;
pub use operator::Continuum;
