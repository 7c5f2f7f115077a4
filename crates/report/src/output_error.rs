//! Why results cannot be written.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use stokeslet_input::{InputError, Topic};

/// Why results cannot be written.
#[derive(Debug, thiserror::Error)]
#[error("{}", self.explained())]
#[non_exhaustive]
pub enum OutputError {
    /// The system refused.
    Io {
        /// What was being written.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// Another process holds the folder.
    Busy(PathBuf),
    /// A file that is not ours has the name of a result.
    Foreign(PathBuf),
}

impl OutputError {
    /// For `map_err`: the system's refusal to write `path`.
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { path: path.to_owned(), source }
    }

    /// The error with its place, cause, remedy and topic.
    #[doc(hidden)]
    pub fn explained(&self) -> InputError {
        match self {
            Self::Io { path, source } => {
                let error = InputError::new(format!("cannot write: {source}")).in_file(path);
                if matches!(
                    source.kind(),
                    ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge
                ) {
                    error
                        .remedy("the disk or quota is full. Free some space, then resume; earlier results are intact")
                        .about(Topic::FullDisk)
                } else {
                    error.remedy("choose a folder that you can write to").about(Topic::UnwritableFolder)
                }
            }
            Self::Busy(path) => InputError::new("another run is using this folder")
                .in_file(path)
                .remedy("wait for it, or choose another")
                .about(Topic::BusyFolder),
            Self::Foreign(path) => {
                InputError::new("a result would replace this file, which stokeslet did not write")
                    .in_file(path)
                    .remedy("move it, or choose another folder")
                    .about(Topic::ForeignFile)
            }
        }
    }
}
