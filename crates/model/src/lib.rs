//! Kernels, forces and a background flow as one differential equation:
//!
//! `dx_k/dt = (1/μ) Σ_j U(x_k, x_j) w_j f_j(t, x) + u(t, x_k)`
//!
//! The state holds any leading unknowns, then all points, then the forces' own unknowns. Only
//! [`Model::layout`] says where the points are.

mod constraints;
mod flow;
pub mod goals;
mod loads;
mod model;
mod observable;
pub mod scan;
mod weights;

pub use constraints::{Constraint, HeldBodies, Solver};
pub use flow::{Background, Flow, FlowFormula, FormulaFlow, LinearFlow, Poiseuille};
pub use loads::{InternalForces, Loads};
pub use model::{CAVITY_MARGIN, Model, Snapshot};
pub use observable::{Aspect, Instant, Observable, Reading};
pub use weights::Weights;
