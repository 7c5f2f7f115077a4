//! An output folder that never holds half a file, nor old and new files together.
//!
//! A batch is written under `.stokeslet`. Its manifest, a checksum and a name for each file, is
//! the point of no return: from then on the old files go and the new ones move in, and whoever
//! opens the folder next completes that if need be. Only files that match a manifest are removed.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::OutputError;

const PRIVATE: &str = ".stokeslet";

/// For clearing up what may not be there, or may still be in use. What is left behind does no harm.
fn tidy(_attempt: io::Result<()>) {}

fn create_parent(path: &Path) -> io::Result<()> {
    match path.parent() {
        Some(parent) => fs::create_dir_all(parent),
        None => Ok(()),
    }
}

/// A link that points nowhere counts too.
fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn checksum(path: &Path) -> io::Result<String> {
    let mut hash = Sha256::new();
    io::copy(&mut File::open(path)?, &mut hash)?;
    Ok(format!("{:x}", hash.finalize()))
}

fn write_whole(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    create_parent(path)?;
    let mut file = BufWriter::new(File::create(path)?);
    content(&mut file)?;
    file.into_inner().map_err(io::IntoInnerError::into_error)?.sync_data()
}

/// One line of a manifest.
struct Entry {
    checksum: String,
    name: String,
}

/// The entries of a manifest; none if it does not exist. Names that lead out of the folder are passed over.
fn manifest(path: &Path) -> Vec<Entry> {
    let mut entries = Vec::new();
    for line in fs::read_to_string(path).unwrap_or_default().lines() {
        if let Some((checksum, name)) = line.split_once(' ')
            && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
        {
            entries.push(Entry { checksum: checksum.into(), name: name.into() });
        }
    }
    entries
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
        fs::create_dir_all(path.join(PRIVATE)).map_err(OutputError::at(path))?;
        let lock = File::create(path.join(PRIVATE).join("lock")).map_err(OutputError::at(path))?;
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
        folder.swap_in().map_err(OutputError::at(path))?;
        Ok(folder)
    }

    /// Whether `path` has been opened as such a folder.
    pub fn exists(path: &Path) -> bool {
        path.join(PRIVATE).exists()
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
        manifest(&self.part("manifest")).iter().any(|entry| entry.name == name)
    }

    /// Refuses if someone else's file has one of these names.
    pub fn reserve(&self, names: &[&str]) -> Result<(), OutputError> {
        for name in names {
            let path = self.path.join(name);
            if is_taken(&path) && !self.owns(name) {
                return Err(OutputError::Foreign(path));
            }
        }
        Ok(())
    }

    /// Writes one file that belongs to no batch, whole or not at all.
    pub fn replace(
        &self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), OutputError> {
        let draft = self.private("draft");
        let path = self.path.join(name);
        let written = write_whole(&draft, content).and_then(|()| fs::rename(&draft, &path));
        if written.is_err() {
            tidy(fs::remove_file(&draft));
        }
        written.map_err(OutputError::at(&path))
    }

    /// Renames a file to a name that is free, if the file exists. Returns that name.
    pub fn set_aside(&self, name: &str) -> io::Result<Option<PathBuf>> {
        let path = self.path.join(name);
        if !is_taken(&path) {
            return Ok(None);
        }
        let mut number = 1;
        loop {
            let kept = self.path.join(format!("{name}.kept-{number}"));
            if !is_taken(&kept) {
                fs::rename(path, &kept)?;
                return Ok(Some(kept));
            }
            number += 1;
        }
    }

    /// Starts the set of files that will replace the last.
    pub fn batch(&self) -> Batch<'_> {
        tidy(fs::remove_dir_all(self.part("new")));
        Batch { folder: self, manifest: String::new() }
    }

    /// Removes our files, and the folder if that empties it.
    pub fn remove(self) -> Result<(), OutputError> {
        self.batch().commit()?;
        let path = self.path.clone();
        drop(self);
        fs::remove_dir_all(path.join(PRIVATE)).map_err(OutputError::at(&path))?;
        tidy(fs::remove_dir(path));
        Ok(())
    }

    /// Completes a committed batch. It may be cut short anywhere and run again.
    fn swap_in(&self) -> io::Result<()> {
        let old = self.part("manifest");
        let new = self.part("new-manifest");
        if new.exists() {
            for entry in manifest(&old).iter().rev() {
                self.retire(entry)?;
            }
            tidy(fs::remove_file(&old));
            for entry in manifest(&new) {
                self.move_in(&entry.name)?;
            }
            fs::rename(new, old)?;
        }
        tidy(fs::remove_dir_all(self.part("new")));
        Ok(())
    }

    /// Removes a file of the last batch, unless it has been changed.
    fn retire(&self, entry: &Entry) -> io::Result<()> {
        let path = self.path.join(&entry.name);
        if !checksum(&path).is_ok_and(|found| found == entry.checksum) {
            return self.keep(&entry.name);
        }
        fs::remove_file(&path)?;
        if let Some(parent) = path.parent()
            && parent != self.path
        {
            // This succeeds only once it is empty.
            tidy(fs::remove_dir(parent));
        }
        Ok(())
    }

    /// Moves a file of the new batch to its place, unless it is there already.
    fn move_in(&self, name: &str) -> io::Result<()> {
        let draft = self.part("new").join(name);
        let path = self.path.join(name);
        if draft.exists() {
            self.keep(name)?;
            create_parent(&path)?;
            fs::rename(draft, path)?;
        }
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
            .map_err(OutputError::at(&self.folder.path.join(name)))?;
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
        self.folder.swap_in().map_err(OutputError::at(&self.folder.path))
    }
}

impl Drop for Batch<'_> {
    fn drop(&mut self) {
        if !self.folder.part("new-manifest").exists() {
            tidy(fs::remove_dir_all(self.folder.part("new")));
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
        for name in ["a", "old/b"].iter() {
            first.text(name, "old").unwrap();
        }
        first.commit().unwrap();
        let mut second = folder.batch();
        for name in ["a", "c"].iter() {
            second.text(name, "new").unwrap();
        }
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
