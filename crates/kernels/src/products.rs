//! The inputs of the three products. The last is always the one to which the first sum is the mobility's response.

/// The number of inputs of the velocity sum, by which that product is known.
pub(crate) const VELOCITY: usize = 2;
/// The number of inputs of the adjoint, by which that product is known.
pub(crate) const ADJOINT: usize = 3;
/// The number of inputs of the derivative, by which that product is known.
pub(crate) const DERIVATIVE: usize = 4;

/// The place of the positions among every product's inputs.
pub(crate) const POSITIONS: usize = 0;
/// The place of the forces among every product's inputs.
pub(crate) const FORCES: usize = 1;
/// The derivative's third input.
pub(crate) const DISPLACEMENTS: usize = 2;
