//! The operations that a folder is changed by. Each is whole, and the tests can make any of them fail.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use sha2::{Digest, Sha256};

#[cfg(test)]
use super::tests::fault;

#[cfg(not(test))]
fn fault() -> io::Result<()> {
    Ok(())
}

/// For clearing up what may not be there, or may still be in use. What is left behind does no harm.
pub(super) fn tidy(_attempt: io::Result<()>) {}

/// `None` if the file is not there. Any other error stays one.
pub(super) fn if_found<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
        Err(error) => Err(error),
    }
}

/// A link that points nowhere counts too.
pub(super) fn is_taken(path: &Path) -> io::Result<bool> {
    fault()?;
    Ok(if_found(path.symlink_metadata())?.is_some())
}

pub(super) fn read(path: &Path) -> io::Result<Option<String>> {
    fault()?;
    if_found(fs::read_to_string(path))
}

pub(super) fn checksum(path: &Path) -> io::Result<String> {
    fault()?;
    let mut hash = Sha256::new();
    io::copy(&mut File::open(path)?, &mut hash)?;
    Ok(format!("{:x}", hash.finalize()))
}

fn create_parent(path: &Path) -> io::Result<()> {
    match path.parent() {
        Some(parent) => fs::create_dir_all(parent),
        None => Ok(()),
    }
}

pub(super) fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    fault()?;
    create_parent(path)?;
    let mut file = BufWriter::new(File::create(path)?);
    content(&mut file)?;
    file.into_inner().map_err(io::IntoInnerError::into_error)?.sync_data()
}

/// It lasts through a power cut only after [`sync_folders_of`].
pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fault()?;
    create_parent(to)?;
    fs::rename(from, to)
}

pub(super) fn remove(path: &Path) -> io::Result<()> {
    fault()?;
    if_found(fs::remove_file(path))?;
    Ok(())
}

/// Makes what has happened to these `names` below `top` last, by syncing each folder on the way to them.
pub(super) fn sync_folders_of<'a>(top: &Path, names: impl IntoIterator<Item = &'a str>) -> io::Result<()> {
    let mut folders: Vec<_> =
        names.into_iter().flat_map(|name| Path::new(name).ancestors().skip(1)).collect();
    folders.sort();
    folders.dedup();
    for folder in folders {
        fault()?;
        // Other systems cannot open a folder as a file.
        if cfg!(unix)
            && let Some(folder) = if_found(File::open(top.join(folder)))?
            && let Err(error) = folder.sync_all()
            // Some network file systems cannot sync a folder.
            && !matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
        {
            return Err(error);
        }
    }
    Ok(())
}
