//! The bending and twisting of a rod whose links carry material frames (Bergou and others, "Discrete elastic rods",
//! 2008).
//!
//! Each link has a director: a vector in the state, whose part across the link is the frame's first axis. These
//! forces number the directors as further points. What they give a director is minus the energy's gradient in it, which is
//! a torque about its link.

mod clamp;
mod hinge;
mod joints;
mod triad;

pub use clamp::{Carried, RodClamp};
pub use hinge::Elasticity;
pub use joints::rod_joints;
pub use triad::Triad;
