//! Nodally equivalent finite elements: a polynomial in time through each Runge-Kutta step, and the
//! stage projections that tie it to the method. Knows no physics.
//!
//! Within a step, time is `s` in [0, 1].

mod legendre;
mod projection;
mod reconstruction;

pub use legendre::{gauss, large_gauss, legendre};
pub use projection::{Projection, StageProjection};
pub use reconstruction::{Reconstruction, state_at};
