//! The two sides of the error representation `(e(T), ψ) = -∫ (R, z) dt`: the backward solve for `z`
//! and the transport of `e`. Knows no physics.
//!
//! Both use one discretization of each step, a [`Plan`], and the transport is the transpose of the
//! backward solve. So on one plan they give the same total, and the transport shares the adjoint's accuracy:
//! its error is the product of the errors in `X` and in `z` between the nodes.

mod backward;
mod final_data;
mod plan;
mod samples;
pub mod stored;
mod transport;

pub use backward::Adjoint;
pub use final_data::{Correlation, cao_petzold_factor, random_unit_vectors};
pub use plan::{Plan, Sampled};
pub use samples::Samples;
pub use transport::Transport;
