//! Time stepping for any [`Ode`] by any [`Stepper`]: the forward solve, its trajectory and its
//! stability. The explicit Runge-Kutta methods are here too, and the Krylov solver that implicit ones
//! need. Knows no physics.

mod explicit;
mod forcing;
pub mod krylov;
mod march;
mod methods;
mod ode;
mod order;
mod spectrum;
mod step_rule;
mod stepper;
pub mod stored;
mod tableau;
mod trajectory;

pub use forcing::{Forcing, Kink, UnresolvedBound};
pub use march::{Failure, March, StabilitySample};
pub use ode::{Fault, Ivp, Ode};
pub use spectrum::Spectrum;
pub use stepper::{Eigenvalue, LocalError, Step, Stepper};
pub use tableau::{InvalidTableau, Tableau};
pub use trajectory::{Trajectory, TrajectoryMemory};
