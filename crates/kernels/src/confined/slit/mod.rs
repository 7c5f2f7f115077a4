//! The rest of a slit's Green's function.
//!
//! Let A be a blob with its first image in each wall. It leaves a little slip on both. Let Q take from any flow the Stokes
//! flow that has the same velocity on the walls. The Green's function is `Q A Qᵀ`, which sticks to both walls, is
//! symmetric and free of divergence, and is the true one for a point force. Its rest is `R = Q A Qᵀ - A`, which is smooth
//! on the scale of the slit's width.
//!
//! The `spectrum` gives R for each wave. The `table` holds it by distance, for sums over `pairs`, and the `waves` hold it
//! for a grid.

mod hankel;
mod pairs;
mod series;
mod spectrum;
mod table;
mod waves;

pub(super) use hankel::Window;
pub(super) use pairs::ByPairs;
pub(super) use table::Table;
pub(super) use waves::{Content, RestOfWaves};
