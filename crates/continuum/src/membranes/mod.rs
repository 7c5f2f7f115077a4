//! Closed elastic membranes in 2D, in free space or by a wall.

mod flaws;
mod linearized;
mod membrane;
mod operator;
mod spectral;

pub use flaws::{Flaw, FlawKind};
pub use membrane::Membrane;
pub use operator::Continuum;
