//! An output folder that never holds half a file, nor old and new files together.
//!
//! A batch is written under `.stokeslet`. Its manifest, a checksum and a name for each file, is
//! the point of no return: from then on the old files go and the new ones move in, and whoever
//! opens the folder next completes that if need be. Only files that match a manifest are removed.

mod disk;
mod manifest;
#[cfg(test)]
mod tests;

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::OutputError;
use disk::tidy;
use manifest::Entry;

const PRIVATE: &str = ".stokeslet";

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

    /// The name within the folder of one of this kind's private files.
    fn private(&self, name: &str) -> String {
        format!("{PRIVATE}/{}.{name}", self.kind)
    }

    fn private_path(&self, name: &str) -> PathBuf {
        self.path.join(self.private(name))
    }

    fn last_batch(&self) -> io::Result<Vec<Entry>> {
        Ok(manifest::read(&self.private_path("manifest"))?.unwrap_or_default())
    }

    /// Whether the last batch had a file of this name.
    pub fn owns(&self, name: &str) -> Result<bool, OutputError> {
        let entries = self.last_batch().map_err(OutputError::at(&self.path))?;
        Ok(manifest::names(&entries).any(|own| own == name))
    }

    /// Refuses if someone else's file has one of these names, or if that cannot be told.
    pub fn reserve(&self, names: &[&str]) -> Result<(), OutputError> {
        for name in names {
            let path = self.path.join(name);
            if !self.owns(name)? && disk::is_taken(&path).map_err(OutputError::at(&path))? {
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
        let draft = self.path.join(PRIVATE).join("draft");
        let path = self.path.join(name);
        if let Err(error) = disk::write(&draft, content).and_then(|()| disk::rename(&draft, &path)) {
            tidy(fs::remove_file(&draft));
            return Err(OutputError::at(&path)(error));
        }
        disk::sync_folders_of(&self.path, [name]).map_err(OutputError::at(&path))
    }

    /// Renames a file to a name that is free, if the file exists. Returns that name.
    pub fn set_aside(&self, name: &str) -> io::Result<Option<PathBuf>> {
        let path = self.path.join(name);
        if !disk::is_taken(&path)? {
            return Ok(None);
        }
        let mut number = 1;
        loop {
            let kept = self.path.join(format!("{name}.kept-{number}"));
            if !disk::is_taken(&kept)? {
                disk::rename(&path, &kept)?;
                disk::sync_folders_of(&self.path, [name])?;
                return Ok(Some(kept));
            }
            number += 1;
        }
    }

    /// Starts the set of files that will replace the last.
    pub fn batch(&self) -> Batch<'_> {
        self.discard_drafts();
        Batch { folder: self, entries: Vec::new() }
    }

    /// Removes the files of a batch that is known not to be committed.
    fn discard_drafts(&self) {
        if let Ok(false) = self.private_path("new-manifest").try_exists() {
            tidy(fs::remove_dir_all(self.private_path("new")));
        }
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
        if let Some(new) = manifest::read(&self.private_path("new-manifest"))? {
            let old = self.last_batch()?;
            self.check_whole(&new)?;
            let manifest = self.private("manifest");
            for entry in old.iter().rev() {
                self.retire(entry)?;
            }
            disk::sync_folders_of(&self.path, manifest::names(&old))?;
            // While it is there, a second attempt would take new files for old ones.
            disk::remove(&self.path.join(&manifest))?;
            disk::sync_folders_of(&self.path, [&manifest[..]])?;
            for name in manifest::names(&new) {
                self.move_in(name)?;
            }
            disk::sync_folders_of(&self.path, manifest::names(&new))?;
            disk::rename(&self.private_path("new-manifest"), &self.path.join(&manifest))?;
            disk::sync_folders_of(&self.path, [&manifest[..]])?;
        }
        self.discard_drafts();
        Ok(())
    }

    /// Refuses a manifest that has lost its lines while its files wait. Going on would remove both batches.
    fn check_whole(&self, new: &[Entry]) -> io::Result<()> {
        let drafts = self.private_path("new");
        if new.is_empty() && disk::is_taken(&drafts)? {
            let cause =
                format!("the list of the files in {} is empty, so nothing was changed", drafts.display());
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        Ok(())
    }

    /// Removes a file of the last batch, unless it has been changed.
    fn retire(&self, entry: &Entry) -> io::Result<()> {
        let path = self.path.join(&entry.name);
        if !path.is_file() || disk::checksum(&path)? != entry.checksum {
            return self.keep(&entry.name);
        }
        disk::remove(&path)?;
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
        let draft = self.private_path("new").join(name);
        if disk::is_taken(&draft)? {
            self.keep(name)?;
            disk::rename(&draft, &self.path.join(name))?;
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
    entries: Vec<Entry>,
}

impl Batch<'_> {
    /// Adds a file. The one added last appears last and goes first, so it vouches for the others.
    pub fn write(
        &mut self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), OutputError> {
        let draft = self.folder.private_path("new").join(name);
        let checksum = disk::write(&draft, content)
            .and_then(|()| disk::checksum(&draft))
            .map_err(OutputError::at(&self.folder.path.join(name)))?;
        self.entries.push(Entry { checksum, name: name.into() });
        Ok(())
    }

    /// Adds a file of text.
    pub fn text(&mut self, name: &str, text: &str) -> Result<(), OutputError> {
        self.write(name, |out| out.write_all(text.as_bytes()))
    }

    /// Puts these files in place of the last batch.
    pub fn commit(self) -> Result<(), OutputError> {
        let Self { folder, entries } = &self;
        disk::sync_folders_of(&folder.private_path("new"), manifest::names(entries))
            .map_err(OutputError::at(&folder.path))?;
        folder.replace(&folder.private("new-manifest"), |out| {
            out.write_all(manifest::text(entries).as_bytes())
        })?;
        folder.swap_in().map_err(OutputError::at(&folder.path))
    }
}

impl Drop for Batch<'_> {
    fn drop(&mut self) {
        self.folder.discard_drafts();
    }
}
