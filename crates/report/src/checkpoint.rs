//! The checkpoint file: a line with the format's version, a line with the checksum of the rest, and then
//! CBOR, whose named fields can be migrated.

use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use stokeslet_case::format::Case;
use stokeslet_case::{LATEST_CORRECTION, Setup};
use stokeslet_estimators::{Analysis, stored};
use stokeslet_input::{InputError, Topic};

/// The file's name in an output folder.
pub const NAME: &str = "checkpoint.stokeslet";
const MAGIC: &str = "stokeslet checkpoint ";
const VERSION: u32 = 2;

/// Users have stored these names, so they never change.
#[derive(Serialize, Deserialize)]
struct Saved<'a> {
    /// The text, not a hash: a release with more fields still reads it as the same case.
    case: String,
    /// The checksum of the files that the case reads.
    files: String,
    /// The unit in which the state holds a time average. Version 1 has none, and holds it as it is.
    #[serde(default = "one")]
    average_unit: f64,
    /// The latest correction to the results of cases that its writer knew.
    #[serde(default)]
    corrections: u32,
    analysis: stored::Analysis<'a>,
}

fn one() -> f64 {
    1.0
}

/// The run that a checkpoint belongs to.
pub struct Owner<'a> {
    /// Its case.
    pub case: &'a Case,
    /// What that comes to.
    pub setup: &'a Setup,
}

/// What a checkpoint holds.
pub struct Resumed {
    /// The work so far.
    pub analysis: Analysis,
    /// The unit in which its state holds a time average.
    pub average_unit: f64,
    /// The latest correction that its writer knew.
    pub corrections: u32,
}

fn checksum(body: &[u8]) -> String {
    format!("{:x}", Sha256::digest(body))
}

impl Owner<'_> {
    /// The bytes of its checkpoint file.
    pub fn encode(&self, analysis: &Analysis) -> Vec<u8> {
        let saved = Saved {
            case: self.case.to_ron(),
            files: self.setup.checksum.clone(),
            average_unit: self.setup.average_unit().unwrap_or_else(one),
            corrections: LATEST_CORRECTION,
            analysis: analysis.into(),
        };
        let mut file = Vec::new();
        ciborium::into_writer(&saved, &mut file).expect("plain data can be written to memory");
        let header = format!("{MAGIC}{VERSION}\n{}\n", checksum(&file));
        file.splice(..0, header.into_bytes());
        file
    }
}

/// What is saved at `path`, if there is a checkpoint.
pub fn read(path: &Path, Owner { case, setup }: Owner) -> Result<Option<Resumed>, InputError> {
    let bytes = match std::fs::read(path) {
        Ok(bytes) => bytes,
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        Err(error) => {
            let cause = format!("cannot read the checkpoint: {error}");
            return Err(InputError::new(cause).remedy("check its permissions").in_file(path));
        }
    };
    let body = body(&bytes).map_err(|error| error.in_file(path))?;
    let saved: Saved = ciborium::from_reader(body).map_err(|_| damaged().in_file(path))?;
    if saved.files != setup.checksum || !Case::from_ron(&saved.case).is_ok_and(|saved| saved == *case) {
        return Err(InputError::new("the case, or a file that it reads, has changed since this checkpoint")
            .remedy("restore the case and its settings, or start again without resuming")
            .about(Topic::ChangedCase)
            .in_file(path));
    }
    Ok(Some(Resumed {
        analysis: saved.analysis.into(),
        average_unit: saved.average_unit,
        corrections: saved.corrections,
    }))
}

fn damaged() -> InputError {
    InputError::new("the checkpoint is damaged")
        .remedy("start again without resuming")
        .about(Topic::DamagedCheckpoint)
}

/// The CBOR in a file, once its version and its checksum are found good.
fn body(file: &[u8]) -> Result<&[u8], InputError> {
    let mut parts = file.splitn(3, |&byte| byte == b'\n');
    let version = parts.next().and_then(version).ok_or_else(damaged)?;
    if version > VERSION {
        let cause = format!(
            "the checkpoint has format version {version}, which is newer than this program's {VERSION}"
        );
        return Err(InputError::new(cause).remedy("update stokeslet"));
    }
    match (parts.next(), parts.next()) {
        (Some(written), Some(body)) if written == checksum(body).as_bytes() => Ok(body),
        _ => Err(damaged()),
    }
}

fn version(first_line: &[u8]) -> Option<u32> {
    std::str::from_utf8(first_line).ok()?.strip_prefix(MAGIC)?.parse().ok()
}

#[cfg(test)]
mod tests {
    use ciborium::Value;

    use super::*;

    fn field<'a>(map: &'a mut Value, name: &str) -> &'a mut Value {
        &mut map.as_map_mut().unwrap().iter_mut().find(|(key, _)| key.as_text() == Some(name)).unwrap().1
    }

    /// Whether `new` holds all that `old` does. It may have more fields.
    fn holds(new: &Value, old: &Value) -> bool {
        match (new, old) {
            (Value::Map(new), Value::Map(old)) => {
                old.iter().all(|(key, old)| new.iter().any(|(name, new)| name == key && holds(new, old)))
            }
            (Value::Array(new), Value::Array(old)) => {
                new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
            }
            (Value::Float(new), Value::Float(old)) => new.to_bits() == old.to_bits(),
            _ => new == old,
        }
    }

    #[test]
    fn the_working_structs_keep_every_field_of_the_frozen_checkpoints() {
        let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/frozen");
        let entries = ["1", "2"].into_iter().flat_map(|version| frozen.join(version).read_dir().unwrap());
        let samples = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
        let mut opened = 0;
        for entry in samples.flat_map(|sample| sample.read_dir().unwrap()) {
            let path = entry.unwrap().path();
            if path.extension().is_none_or(|extension| extension != "stokeslet") {
                continue;
            }
            let file = std::fs::read(&path).unwrap();
            let mut old: Value = ciborium::from_reader(body(&file).unwrap()).unwrap();
            let saved: Saved = old.deserialized().unwrap();
            let working = Analysis::from(saved.analysis);
            let new = Value::serialized(&Saved { analysis: (&working).into(), ..saved }).unwrap();
            // An error that is lost in rounding is no longer a doubt. Its level is in the budget.
            let doubts = field(field(&mut old, "analysis"), "doubts").as_array_mut().unwrap();
            doubts.retain(|doubt| doubt.as_map().is_none_or(|kind| kind[0].0.as_text() != Some("Rounding")));
            // These served lines that were measured against other blobs, whose estimates are now made again.
            let analysis = field(&mut old, "analysis").as_map_mut().unwrap();
            if let Some((_, Value::Map(levels))) =
                analysis.iter_mut().find(|(key, _)| key.as_text() == Some("refinement"))
            {
                levels.retain(|(key, _)| !matches!(key.as_text(), Some("bracket_left" | "spread")));
            }
            assert!(holds(&new, &old), "{}", path.display());
            opened += 1;
        }
        assert_eq!(opened, 29 + 70);
    }
}
