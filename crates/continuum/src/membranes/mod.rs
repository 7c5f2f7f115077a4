//! The continuum problem of closed elastic membranes in 2D, in free space or by a wall.

mod doubling;
mod flaws;
mod inspection;
mod operator;
mod readings;

pub use flaws::{Flaw, FlawKind};
pub use inspection::Inspection;
pub use operator::Continuum;
pub(crate) use readings::Curves;
