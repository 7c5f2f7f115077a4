//! Tables of numbers as spreadsheets, MATLAB and NumPy save them.
//!
//! Whatever the file itself settles is detected. Whatever it leaves open is an error that names the
//! option which settles it.

mod array;
mod cells;
mod columns;
mod decimal;
mod delimiter;
mod indices;
mod mat;
pub mod matrices;
mod npy;
mod sections;
mod sheet;

pub use indices::{WrittenIndex, first_index, to_indices};

use crate::{Allowance, InputError, limits, text};

/// The character between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// 1.5
    Point,
    /// 1,5
    Comma,
}

/// A column, as the user names it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Column {
    /// By its place, from 0.
    Number(usize),
    /// By its header.
    Name(String),
}

/// What the user has settled.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// The columns to take, in order; empty to find them.
    pub columns: Vec<Column>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// Whether the first row is a header.
    pub header: Option<bool>,
    /// The variable of a MAT-file, or the field of a struct in it, as in `data.X`.
    pub variable: Option<String>,
    /// The memory that reading may take.
    pub allowance: Allowance,
}

/// The columns that the caller needs.
#[derive(Clone, Copy, Debug)]
pub struct Wanted<'a> {
    /// For each column, the headers that it goes by.
    pub names: &'a [&'a [&'a str]],
    /// How many of the first columns must be there.
    pub required: usize,
    /// Whether a first column too many that counts the rows can only be an index. In a list of links it
    /// may as well be their first ends.
    pub may_be_indexed: bool,
}

impl Wanted<'static> {
    /// x and y, and z if there is one.
    pub const POINTS: Self = Self { names: &[&["x"], &["y"], &["z"]], required: 2, may_be_indexed: true };

    /// The two ends of each link.
    pub const LINKS: Self = Self {
        names: &[
            &["i", "from", "source", "start", "first", "node1", "point1"],
            &["j", "to", "target", "end", "second", "node2", "point2"],
        ],
        required: 2,
        may_be_indexed: false,
    };

    /// The weight of each point.
    pub const WEIGHTS: Self = Self {
        names: &[&["weight", "weights", "w", "area", "mass", "m"]],
        required: 1,
        may_be_indexed: true,
    };

    /// The stiffness of each link.
    pub const STIFFNESSES: Self =
        Self { names: &[&["stiffness", "k", "modulus", "e"]], required: 1, may_be_indexed: false };

    /// The rest length of each link.
    pub const REST_LENGTHS: Self =
        Self { names: &[&["rest", "rest_length", "l0", "length", "l"]], required: 1, may_be_indexed: false };
}

impl Wanted<'_> {
    /// The most rows that any case can use: one for each point in a table that may have an index, and
    /// otherwise one for each link.
    fn most_rows(self) -> usize {
        if self.may_be_indexed { limits::POINTS } else { limits::LINKS }
    }
}

/// The wanted columns of a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The number of columns.
    pub width: usize,
    /// Finite numbers, row after row.
    pub values: Vec<f64>,
    /// Each row's line in the file; in an array, its number from 1.
    pub lines: Vec<usize>,
    /// Whether the columns were taken in their order, since neither a header nor the user named them.
    pub is_by_place: bool,
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
}

/// Whether these are the bytes of a MAT-file.
pub fn is_a_mat_file(bytes: &[u8]) -> bool {
    mat::is_one(bytes)
}

/// Reads a text table, a `.npy` array or a MAT-file.
pub fn parse(bytes: &[u8], wanted: Wanted, choices: &Choices) -> Result<Table, InputError> {
    if mat::is_one(bytes) {
        return mat::parse(bytes, wanted, choices);
    }
    if choices.variable.is_some() {
        return Err(InputError::new("this is no MAT-file of version 5 to 7, so it has no variables")
            .remedy("leave `variable` out, or save it with `-v7`"));
    }
    if bytes.starts_with(npy::MAGIC) {
        return npy::parse(bytes, wanted, choices);
    }
    choices.allowance.take_for_text(bytes)?;
    let text = text::decode(bytes)?.text;
    mat::check_text(&text)?;
    let sheet = sheet::split(&text, wanted, choices)?;
    let sections::Sections { header, rows, mut notes } = sections::find(&sheet, wanted, choices)?;
    let header = header.unwrap_or_default();
    let candidates = columns::candidates(rows, header.len());
    let chosen = columns::choose(&header, &candidates, wanted, choices, &mut notes)
        .map_err(|error| error.on_line(rows[0].line))?;
    let cells = || rows.iter().flat_map(|row| chosen.iter().map(move |&column| (row.line, row.cell(column))));
    let mark = match choices.decimal {
        Some(mark) => mark,
        None => decimal::infer(cells(), sheet.delimiter)?,
    };
    let mut values = Vec::with_capacity(rows.len() * chosen.len());
    for (line, cell) in cells() {
        values.push(text::finite(decimal::parse(cell, mark), cell, line)?);
    }
    let is_by_place = choices.columns.is_empty() && !columns::recognizes(&header, wanted);
    Ok(Table {
        width: chosen.len(),
        values,
        lines: rows.iter().map(|row| row.line).collect(),
        is_by_place,
        notes,
    })
}
