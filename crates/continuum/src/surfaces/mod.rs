//! Elastic surfaces as maps from the unit sphere, in spherical harmonics up to some degree.
//!
//! On a level a surface's points are the nodes of a Gauss `grid`, and its `force` is minus the gradient of its
//! `elasticity`'s energy in them. Its flow is the singular `single_layer` of those forces, which the `rules` integrate.

mod elasticity;
mod expansion;
mod figure;
mod fit;
mod force;
mod grid;
mod legendre;
mod polar;
mod rules;
mod single_layer;
#[cfg(test)]
mod tests;

pub(crate) use elasticity::{Elasticity, Tensions};
pub(crate) use expansion::Expansion;
pub(crate) use figure::Figure;
pub(crate) use fit::Fit;
pub use force::SurfaceForce;
pub(crate) use grid::{Grid, on_the_sphere};
pub(crate) use rules::Rules;
pub(crate) use single_layer::SingleLayer;

/// The degree on each level. All are even, since a body that is symmetric about its centre has only odd degrees. The
/// first holds a red cell, which has degree 5.
pub(crate) const DEGREES: [usize; 8] = [6, 8, 12, 16, 22, 28, 36, 46];
