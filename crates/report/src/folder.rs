//! An output folder that never holds half a file, nor old and new files together.
//!
//! A batch is written under `.stokeslet`. Its manifest, a checksum and a name for each file, is
//! the point of no return: from then on the old files go and the new ones move in, and whoever
//! opens the folder next completes that if need be. Only files that match a manifest are removed.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use sha2::{Digest, Sha256};

const PRIVATE: &str = ".stokeslet";

/// Why results cannot be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    /// The system refused.
    #[error("{}: cannot write: {source}\n  help: {}", path.display(), remedy(source))]
    Io {
        /// What was being written.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// Another process holds the folder.
    #[error("{}: another run is using this folder\n  help: wait for it, or choose another with --out", .0.display())]
    Busy(PathBuf),
    /// A file that is not ours has the name of a result.
    #[error("{}: a result would replace this file, which stokeslet did not write\n  help: move it, or choose another folder with --out", .0.display())]
    Foreign(PathBuf),
}

fn remedy(error: &io::Error) -> &'static str {
    use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
    match error.kind() {
        StorageFull | QuotaExceeded | FileTooLarge => {
            "the disk or quota is full. Free some space, then add --resume; earlier results are intact"
        }
        _ => "choose a folder that you can write to with --out",
    }
}

fn at(path: &Path) -> impl FnOnce(io::Error) -> OutputError {
    move |source| OutputError::Io { path: path.to_owned(), source }
}

fn checksum(path: &Path) -> io::Result<String> {
    let mut hash = Sha256::new();
    io::copy(&mut File::open(path)?, &mut hash)?;
    Ok(format!("{:x}", hash.finalize()))
}

fn write_whole(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    path.parent().map(fs::create_dir_all).transpose()?;
    let mut file = BufWriter::new(File::create(path)?);
    content(&mut file)?;
    file.into_inner().map_err(io::IntoInnerError::into_error)?.sync_data()
}

/// The checksums and names in a manifest; none if it does not exist.
fn manifest(path: &Path) -> Vec<(String, String)> {
    let inside = |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
    let text = fs::read_to_string(path).unwrap_or_default();
    text.lines()
        .filter_map(|line| line.split_once(' '))
        .filter(|(_, name)| inside(name))
        .map(|(sum, name)| (sum.into(), name.into()))
        .collect()
}

/// A folder that this process holds. The system lets go of it when the process ends, however it ends.
pub struct Folder {
    path: PathBuf,
    kind: &'static str,
    _lock: File,
}

impl Folder {
    /// Creates the folder if need be, and locks it. A batch replaces only the last one of its `kind`, so
    /// that a run's results leave an imported case or a sweep alone.
    pub fn open(path: &Path, kind: &'static str) -> Result<Self, OutputError> {
        fs::create_dir_all(path.join(PRIVATE)).map_err(at(path))?;
        let lock = File::create(path.join(PRIVATE).join("lock")).map_err(at(path))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(OutputError::Busy(path.to_owned())),
            Err(TryLockError::Error(error)) => {
                tracing::warn!("{} cannot be locked ({error}): keep other runs out of it", path.display())
            }
        }
        let folder = Self { path: path.to_owned(), kind, _lock: lock };
        // Finds a read-only or full disk now rather than after the run.
        folder.replace(&format!("{PRIVATE}/README"), |out| {
            writeln!(out, "stokeslet keeps the list of its own files here.")
        })?;
        folder.swap_in().map_err(at(path))?;
        Ok(folder)
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    fn private(&self, name: &str) -> PathBuf {
        self.path.join(PRIVATE).join(name)
    }

    fn part(&self, name: &str) -> PathBuf {
        self.private(&format!("{}.{name}", self.kind))
    }

    /// Whether the last batch had a file of this name.
    pub fn owns(&self, name: &str) -> bool {
        manifest(&self.part("manifest")).iter().any(|(_, owned)| owned == name)
    }

    /// Refuses if someone else's file has one of these names.
    pub fn reserve(&self, names: &[&str]) -> Result<(), OutputError> {
        let foreign =
            names.iter().find(|name| self.path.join(name).symlink_metadata().is_ok() && !self.owns(name));
        foreign.map_or(Ok(()), |name| Err(OutputError::Foreign(self.path.join(name))))
    }

    /// Writes one file that belongs to no batch, whole or not at all.
    pub fn replace(
        &self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), OutputError> {
        let (draft, path) = (self.private("draft"), self.path.join(name));
        let written = write_whole(&draft, content).and_then(|()| fs::rename(&draft, &path));
        written.inspect_err(|_| drop(fs::remove_file(&draft))).map_err(at(&path))
    }

    /// Renames a file to a name that is free, if the file exists. Returns that name.
    pub fn set_aside(&self, name: &str) -> io::Result<Option<PathBuf>> {
        let exists = |path: &Path| path.symlink_metadata().is_ok();
        let free = (1..).map(|n| self.path.join(format!("{name}.kept-{n}"))).find(|path| !exists(path));
        free.filter(|_| exists(&self.path.join(name)))
            .map(|free| fs::rename(self.path.join(name), &free).map(|()| free))
            .transpose()
    }

    /// Starts the set of files that will replace the last.
    pub fn batch(&self) -> Batch<'_> {
        drop(fs::remove_dir_all(self.part("new")));
        Batch { folder: self, manifest: String::new() }
    }

    /// Removes our files, and the folder if that empties it.
    pub fn remove(self) -> Result<(), OutputError> {
        self.batch().commit()?;
        let path = self.path.clone();
        drop(self);
        fs::remove_dir_all(path.join(PRIVATE)).map_err(at(&path))?;
        drop(fs::remove_dir(path));
        Ok(())
    }

    /// Completes a committed batch. It may be cut short anywhere and run again.
    fn swap_in(&self) -> io::Result<()> {
        let (old, new) = (self.part("manifest"), self.part("new-manifest"));
        if new.exists() {
            for (sum, name) in manifest(&old).iter().rev() {
                let path = self.path.join(name);
                if checksum(&path).is_ok_and(|found| found == *sum) {
                    fs::remove_file(&path)?;
                    drop(path.parent().filter(|parent| *parent != self.path).map(fs::remove_dir));
                } else {
                    self.keep(name)?;
                }
            }
            drop(fs::remove_file(&old));
            for (_, name) in manifest(&new).iter().filter(|(_, name)| self.part("new").join(name).exists()) {
                self.keep(name)?;
                self.path.join(name).parent().map(fs::create_dir_all).transpose()?;
                fs::rename(self.part("new").join(name), self.path.join(name))?;
            }
            fs::rename(new, old)?;
        }
        drop(fs::remove_dir_all(self.part("new")));
        Ok(())
    }

    fn keep(&self, name: &str) -> io::Result<()> {
        if let Some(kept) = self.set_aside(name)? {
            tracing::warn!("{name} is not as stokeslet wrote it, so it is kept as {}", kept.display());
        }
        Ok(())
    }
}

/// Files that appear together. Dropped without [`Self::commit`], it leaves the folder as it was.
pub struct Batch<'a> {
    folder: &'a Folder,
    manifest: String,
}

impl Batch<'_> {
    /// Adds a file. The one added last appears last and goes first, so it vouches for the others.
    pub fn write(
        &mut self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), OutputError> {
        let draft = self.folder.part("new").join(name);
        let sum = write_whole(&draft, content)
            .and_then(|()| checksum(&draft))
            .map_err(at(&self.folder.path.join(name)))?;
        self.manifest += &format!("{sum} {name}\n");
        Ok(())
    }

    /// Adds a file of text.
    pub fn text(&mut self, name: &str, text: &str) -> Result<(), OutputError> {
        self.write(name, |out| out.write_all(text.as_bytes()))
    }

    /// Puts these files in place of the last batch.
    pub fn commit(self) -> Result<(), OutputError> {
        self.folder.replace(&format!("{PRIVATE}/{}.new-manifest", self.folder.kind), |out| {
            out.write_all(self.manifest.as_bytes())
        })?;
        self.folder.swap_in().map_err(at(&self.folder.path))
    }
}

impl Drop for Batch<'_> {
    fn drop(&mut self) {
        if !self.folder.part("new-manifest").exists() {
            drop(fs::remove_dir_all(self.folder.part("new")));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_commit_that_was_cut_short_is_completed_on_opening() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = Folder::open(scratch.path(), "run").unwrap();
        let mut first = folder.batch();
        ["a", "old/b"].iter().for_each(|name| first.text(name, "old").unwrap());
        first.commit().unwrap();
        let mut second = folder.batch();
        ["a", "c"].iter().for_each(|name| second.text(name, "new").unwrap());
        fs::write(folder.part("new-manifest"), &second.manifest).unwrap();
        fs::remove_file(scratch.path().join("old/b")).unwrap();
        drop(second);
        drop(folder);

        let folder = Folder::open(scratch.path(), "run").unwrap();
        assert_eq!(
            ["a", "c"].map(|name| fs::read_to_string(scratch.path().join(name)).unwrap()),
            ["new", "new"]
        );
        assert!(folder.owns("c") && !folder.owns("old/b"));
    }
}
