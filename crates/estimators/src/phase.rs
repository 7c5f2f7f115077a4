//! The phases of an analysis, as its progress names them.

/// What an analysis is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Solving.
    Forward,
    /// Transporting the error.
    Transport,
    /// Solving the adjoint.
    Backward,
    /// Checking the estimate by a finer solve.
    Check,
    /// Solving a reference on ever finer levels.
    Reference,
    /// Finding the derivatives of the goal.
    Derivatives,
}
