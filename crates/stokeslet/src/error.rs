//! Why a call gave no result.

use crate::{InputError, Outcome, OutputError};

/// Why a call gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is bad, and no work was done.
    #[error(transparent)]
    Input(#[from] InputError),
    /// Results could not be written.
    #[error(transparent)]
    Output(#[from] OutputError),
    /// The run stopped early.
    #[error("{reason}{}", .so_far.folder.as_ref().map(|kept| format!("\n  the results up to then are in {}", kept.display())).unwrap_or_default())]
    #[non_exhaustive]
    Failed {
        /// When, why, and the remedy.
        reason: String,
        /// The results up to then.
        so_far: Box<Outcome>,
    },
    /// The run was asked to stop. If it had a folder, it can go on from there.
    #[error("interrupted; to go on, repeat the command with --resume")]
    Interrupted,
}
