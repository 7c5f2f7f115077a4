//! The checkpoint file: a line with the format's version, a line with the checksum of the rest, and then
//! CBOR, whose named fields can be migrated.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use stokeslet_estimators::{Analysis, stored};

use crate::InputError;
use crate::case::Case;

pub(crate) const NAME: &str = "checkpoint.stokeslet";
const MAGIC: &str = "stokeslet checkpoint ";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Saved<A> {
    /// The text, not a hash: a release with more fields still reads it as the same case.
    case: String,
    /// The checksum of the files that the case reads.
    files: String,
    analysis: A,
}

pub(crate) fn write(out: &mut dyn Write, case: &Case, files: &str, analysis: &Analysis) -> io::Result<()> {
    let mut body = Vec::new();
    ciborium::into_writer(
        &Saved { case: case.to_ron(), files: files.into(), analysis: stored::Analysis::from(analysis) },
        &mut body,
    )
    .map_err(io::Error::other)?;
    writeln!(out, "{MAGIC}{VERSION}\n{:x}", Sha256::digest(&body))?;
    out.write_all(&body)
}

/// The analysis saved at `path`, if there is one.
pub(crate) fn read(path: &Path, case: &Case, files: &str) -> Result<Option<Analysis>, InputError> {
    let refuse = |cause: String, remedy: &str| InputError::new(cause).remedy(remedy).in_file(path);
    let damaged = || refuse("the checkpoint is damaged".into(), "run without --resume to start again");
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| {
            refuse(format!("cannot read the checkpoint: {error}"), "check its permissions")
        })?,
    };
    let mut parts = bytes.splitn(3, |&byte| byte == b'\n');
    let mut line = || parts.next().and_then(|line| std::str::from_utf8(line).ok()).ok_or_else(damaged);
    let version: u32 =
        line()?.strip_prefix(MAGIC).and_then(|version| version.parse().ok()).ok_or_else(damaged)?;
    if version > VERSION {
        return Err(refuse(
            format!(
                "the checkpoint has format version {version}, which is newer than this program's {VERSION}"
            ),
            "update stokeslet",
        ));
    }
    let (checksum, body) = (line()?, parts.next().ok_or_else(damaged)?);
    if format!("{:x}", Sha256::digest(body)) != checksum {
        return Err(damaged());
    }
    let saved: Saved<stored::Analysis> = ciborium::from_reader(body).map_err(|_| damaged())?;
    if saved.files != files || Case::from_ron(&saved.case).ok().as_ref() != Some(case) {
        let cause = "the case, or a file that it reads, has changed since this checkpoint".into();
        return Err(refuse(
            cause,
            "restore the case and its --set values, or run without --resume to start again",
        ));
    }
    Ok(Some(saved.analysis.into()))
}
