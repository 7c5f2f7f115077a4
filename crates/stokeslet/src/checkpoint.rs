//! The checkpoint file: a line with the format's version, a line with the case's fingerprint, a line
//! with the checksum of the rest, and then the analysis as CBOR, whose named fields can be migrated.

use std::io::{self, Write};
use std::path::Path;

use sha2::{Digest, Sha256};
use stokeslet_estimators::Analysis;

use crate::InputError;

pub(crate) const NAME: &str = "checkpoint.stokeslet";
const MAGIC: &str = "stokeslet checkpoint ";
const VERSION: u32 = 1;

pub(crate) fn write(out: &mut dyn Write, fingerprint: &str, analysis: &Analysis) -> io::Result<()> {
    let mut body = Vec::new();
    ciborium::into_writer(analysis, &mut body).map_err(io::Error::other)?;
    writeln!(out, "{MAGIC}{VERSION}\n{fingerprint}\n{:x}", Sha256::digest(&body))?;
    out.write_all(&body)
}

/// The analysis saved at `path`, if there is one.
pub(crate) fn read(path: &Path, fingerprint: &str) -> Result<Option<Analysis>, InputError> {
    let refuse = |cause: String, remedy: &str| InputError::new(cause).remedy(remedy).in_file(path);
    let damaged = || refuse("the checkpoint is damaged".into(), "run without --resume to start again");
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| {
            refuse(format!("cannot read the checkpoint: {error}"), "check its permissions")
        })?,
    };
    let mut parts = bytes.splitn(4, |&byte| byte == b'\n');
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
    let (saved_for, checksum, body) = (line()?, line()?, parts.next().ok_or_else(damaged)?);
    if format!("{:x}", Sha256::digest(body)) != checksum {
        return Err(damaged());
    }
    if saved_for != fingerprint {
        let cause = "the case, or a file that it reads, has changed since this checkpoint".into();
        return Err(refuse(
            cause,
            "restore the case and its --set values, or run without --resume to start again",
        ));
    }
    ciborium::from_reader(body).map_err(|_| damaged())
}
