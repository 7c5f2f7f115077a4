//! Lines of blobs at another spacing than the run's.

mod ladder;
mod metered;
mod resampling;

pub use ladder::{LineLadder, Resampled};
pub use resampling::Resampling;
