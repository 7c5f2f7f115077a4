//! Tables in files.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// A table in a file, with the options that settle what the file leaves open.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Table {
    /// The file.
    pub path: PathBuf,
    /// The columns to take, in order; empty to find them.
    #[serde(default)]
    pub columns: Vec<Column>,
    /// The number of the first point, 0 or 1, in a table of indices.
    #[serde(default)]
    pub first_index: Option<usize>,
    /// The decimal mark.
    #[serde(default)]
    pub decimal: Option<Decimal>,
    /// Whether the first row is a header.
    #[serde(default)]
    pub header: Option<bool>,
    /// The variable to take from a MAT-file that has several, or a struct's field, as in `data.X`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub variable: Option<String>,
}

impl Table {
    /// The file, with nothing settled.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            columns: Vec::new(),
            first_index: None,
            decimal: None,
            header: None,
            variable: None,
        }
    }
}

/// Rows of numbers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Rows {
    /// A table.
    File(PathBuf),
    /// A file as for `File`, with options for reading it.
    Table(Table),
    /// Written out.
    List(#[serde(deserialize_with = "crate::syntax::rows")] Vec<Vec<f64>>),
    /// For tracked shapes: a file for each coordinate, which holds a matrix of frames and points.
    Matrices(Matrices),
}

/// The files of a matrix for each coordinate of some tracked shapes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Matrices {
    /// The file of x.
    pub x: PathBuf,
    /// The file of y.
    pub y: PathBuf,
    /// The file of z, unless the beat is flat.
    #[serde(default)]
    pub z: Option<PathBuf>,
    /// The file of each frame's time or phase. Without it the frames are numbered.
    #[serde(default)]
    pub t: Option<PathBuf>,
}

impl Matrices {
    /// A flat beat with no times.
    pub fn new(x: impl Into<PathBuf>, y: impl Into<PathBuf>) -> Self {
        Self { x: x.into(), y: y.into(), z: None, t: None }
    }
}

/// A column of a table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a column's number from 0, or its header in quotes")]
#[non_exhaustive]
pub enum Column {
    /// By its place, from 0.
    Number(usize),
    /// By its header; in a MAT-file, by the name of a variable.
    Name(String),
}

/// The character between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Decimal {
    /// 1.5
    Point,
    /// 1,5
    Comma,
}
