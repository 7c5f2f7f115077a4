//! Everything that is written for people and programs: the report, the summary, the page, plots, data files
//! and the output folder. Knows nothing of how a run is driven or judged.

pub mod build;
pub mod checkpoint;
pub mod data;
mod digits;
mod folder;
mod frame;
pub mod gradient;
pub mod inputs;
mod markup;
mod mat;
mod output_error;
pub mod page;
mod paraview;
pub mod plot;
pub mod record;
pub mod resistance;
pub mod run;
pub mod sweep;
pub mod swimmers;
pub mod text;

pub use folder::{Batch, Folder};
pub use frame::{Field, Frame, StepRecord, flat};
pub use output_error::OutputError;
pub use stokeslet_scene::Drawing;

/// The files that are written only on request.
#[derive(Clone, Copy)]
pub struct Extras {
    /// The page and the pictures.
    pub plots: bool,
    /// All results in one MAT-file.
    pub mat: bool,
}
