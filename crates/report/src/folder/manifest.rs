//! The list of a batch's files: a line for each, with its checksum and its name.

use std::io::{self, ErrorKind};
use std::path::{Component, Path};

use super::disk;

/// The hexadecimal digits of a SHA-256 sum.
const CHECKSUM_DIGITS: usize = 64;

pub(super) struct Entry {
    pub(super) checksum: String,
    pub(super) name: String,
}

/// `None` if there is no such file. One that cannot be read in full is an error: taken for empty, it
/// would have the files that it lists removed or disowned.
pub(super) fn read(path: &Path) -> io::Result<Option<Vec<Entry>>> {
    let unreadable = |kind, reason: &dyn std::fmt::Display| {
        io::Error::new(
            kind,
            format!("the list of files {} cannot be read ({reason}), so nothing was changed", path.display()),
        )
    };
    let Some(text) = disk::read(path).map_err(|error| unreadable(error.kind(), &error))? else {
        return Ok(None);
    };
    let mut entries = Vec::new();
    for line in text.split_inclusive('\n') {
        entries.push(entry(line).ok_or_else(|| unreadable(ErrorKind::InvalidData, &"it is damaged"))?);
    }
    Ok(Some(entries))
}

fn entry(line: &str) -> Option<Entry> {
    let (checksum, name) = line.strip_suffix('\n')?.trim_end_matches('\r').split_once(' ')?;
    let stays_inside = Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
    let is_whole = checksum.len() == CHECKSUM_DIGITS && !name.is_empty();
    (stays_inside && is_whole).then(|| Entry { checksum: checksum.into(), name: name.into() })
}

pub(super) fn text(entries: &[Entry]) -> String {
    entries.iter().map(|Entry { checksum, name }| format!("{checksum} {name}\n")).collect()
}

pub(super) fn names(entries: &[Entry]) -> impl Iterator<Item = &str> {
    entries.iter().map(|entry| entry.name.as_str())
}
