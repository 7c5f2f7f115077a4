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
    #[error("{reason}{}", where_kept(.so_far))]
    #[non_exhaustive]
    Failed {
        /// When, why, and the remedy.
        reason: String,
        /// The results up to then.
        so_far: Box<Outcome>,
    },
    /// The run was asked to stop. If it had a folder, it can go on from there.
    #[error("interrupted; a run in a folder can be resumed from its checkpoint")]
    Interrupted,
}

impl Error {
    /// The error for a run that stopped early, with its `outcome` up to then.
    pub(crate) fn of_a_failed(outcome: Outcome) -> Self {
        Self::Failed { reason: outcome.report.failure.clone().unwrap_or_default(), so_far: Box::new(outcome) }
    }
}

fn where_kept(so_far: &Outcome) -> String {
    match &so_far.folder {
        Some(folder) => format!("\n  the results up to then are in {}", folder.display()),
        None => String::new(),
    }
}
