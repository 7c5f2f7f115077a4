//! The error of an equation.

/// Why a right-hand side cannot be evaluated, or a state is not allowed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Fault(pub String);
