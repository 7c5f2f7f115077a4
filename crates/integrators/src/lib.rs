//! Explicit Runge-Kutta methods for any [`Ode`]: tables, stepping, trajectories and linear
//! stability. Knows no physics.

mod march;
mod methods;
mod ode;
mod order;
mod spectrum;
mod step;
mod tableau;
mod trajectory;
pub mod vector;

pub use march::{Failure, March, Marching, StabilitySample};
pub use ode::{Fault, Ode};
pub use spectrum::Spectrum;
pub use step::Step;
pub use tableau::{InvalidTableau, Tableau};
pub use trajectory::Trajectory;
