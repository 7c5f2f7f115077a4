//! Writes results: the output folder, data files, plots and pages. Knows nothing of how they came about.

pub mod data;
mod folder;
mod markup;
pub mod page;
pub mod paraview;
pub mod plot;

pub use folder::{Batch, Folder, OutputError};
