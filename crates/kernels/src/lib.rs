//! Sums of regularized Stokeslets, `u_k = (1/μ) Σ_j U(x_k, x_j) f_j`, with their derivative and
//! adjoint. Knows no forces and no time.
//!
//! Arrays are flat and point-major: `[x0, y0, x1, y1, ...]`.

mod aligned;
mod blob;
mod boundary;
mod chebyshev;
mod confined;
mod direct;
mod dual;
mod fast;
mod free;
mod groups;
mod number;
mod pairs;
mod plain;
mod products;
mod registers;
#[cfg(test)]
mod scalar_tests;
mod stokeslets;
mod tile;
mod widths;

pub use blob::Blob;
pub use boundary::Boundary;
pub use stokeslets::{
    ERROR_IN_SINGLE_PRECISION, InvalidKernel, Ranks, Stokeslets, epsilon_of_a_line, radius_of_a_line,
};
