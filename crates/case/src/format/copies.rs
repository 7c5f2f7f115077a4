//! The `copies` of a body.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Rows;

/// Where a body's copies stand, in place of the body itself. Formulas see each one's shift as cx, cy and cz.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Copies {
    /// A shift in each row.
    At(#[serde(deserialize_with = "read_shifts", serialize_with = "write_shifts")] Rows),
    /// On a regular grid that starts with no shift, and in which x runs fastest.
    Grid(Lattice),
}

/// Regular shifts along the first axes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Lattice {
    /// The number of copies along each axis.
    pub counts: Vec<usize>,
    /// The distance between neighbours along each of those.
    pub spacing: Vec<f64>,
}

impl Lattice {
    /// These `counts` at this `spacing`.
    pub fn new(counts: Vec<usize>, spacing: Vec<f64>) -> Self {
        Self { counts, spacing }
    }
}

/// A list or a path needs no name round it.
fn read_shifts<'de, D: Deserializer<'de>>(text: D) -> Result<Rows, D::Error> {
    #[derive(Deserialize)]
    #[serde(
        untagged,
        expecting = "a list of shifts such as [[0, 0], [3, 0]], or `File(...)` or `Table(...)`"
    )]
    enum Written {
        List(Vec<Vec<f64>>),
        Path(PathBuf),
        Named(Rows),
    }
    Ok(match Written::deserialize(text)? {
        Written::List(rows) => Rows::List(rows),
        Written::Path(path) => Rows::File(path),
        Written::Named(rows) => rows,
    })
}

fn write_shifts<S: Serializer>(shifts: &Rows, out: S) -> Result<S::Ok, S::Error> {
    if let Rows::List(rows) = shifts { rows.serialize(out) } else { shifts.serialize(out) }
}
