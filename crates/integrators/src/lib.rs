//! Time stepping for any [`Ode`] by any [`Stepper`]: the forward solve, its trajectory and its
//! stability. The explicit Runge-Kutta methods are here too, and Radau IIA with its Krylov solver. Knows no
//! physics.

mod arnoldi;
mod chebyshev;
mod explicit;
mod failure;
mod fault;
mod forcing;
mod growth;
mod ivp;
pub mod krylov;
mod linearization;
mod march;
mod methods;
mod ode;
mod opening;
mod order;
mod radau;
mod spectrum;
mod step_rule;
mod stepper;
pub mod stored;
mod tableau;
mod trajectory;
mod watch;

pub use chebyshev::Chebyshev;
pub use failure::Failure;
pub use fault::Fault;
pub use forcing::{Forcing, JumpTest, Kink, UnresolvedBound};
pub use ivp::Ivp;
pub use linearization::{DenseFactors, Factors, Linearization, LinearizationWithAdjoint};
pub use march::March;
pub use ode::{Ode, OdeWithAdjoint, Product};
pub use radau::{PulledBack, Radau, StepTangent};
pub use spectrum::Spectrum;
pub use stepper::{Eigenvalue, Family, LocalError, Step, Stepper};
pub use tableau::{InvalidTableau, Tableau};
pub use trajectory::{Trajectory, TrajectoryMemory};
pub use watch::{FEW_UNKNOWNS, StabilitySample};
