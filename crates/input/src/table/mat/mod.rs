//! MATLAB's `.mat` files.

mod elements;

use super::{Choices, Column, Table, Wanted, array};
use crate::{InputError, limits};
use elements::{HEADER_BYTES, Variable, damaged};

/// How a plain HDF5 file starts, as Octave writes it.
const HDF5: &[u8] = b"\x89HDF";
/// The last bytes of the header of version 7.3, which is HDF5 too, in either byte order. Its text may say otherwise.
const VERSION_7_3: [&[u8]; 2] = [b"\x00\x02IM", b"\x02\x00MI"];
/// The last bytes of a header of level 5, in either byte order.
const LEVEL_5: [&[u8]; 2] = [b"\x00\x01IM", b"\x01\x00MI"];
/// In Octave's own text format each variable starts with this.
const OCTAVE_VARIABLE: &str = "# name: ";
/// A compressed matrix may have as many numbers as the largest file could hold uncompressed.
const MOST_NUMBERS: usize = limits::FILE_BYTES as usize / size_of::<f64>();

/// The remedy for a matrix that is no table.
const ROW_FOR_EACH_POINT: &str = "save a matrix with one row for each point";
/// The remedy for a format that cannot be read.
const SAVE_AGAIN: &str =
    "save it again in MATLAB or Octave: `S = load('old.mat'); save('new.mat', '-struct', 'S', '-v7')`";

fn header_ends_with(bytes: &[u8], ends: [&[u8]; 2]) -> bool {
    bytes.get(..HEADER_BYTES).is_some_and(|header| ends.iter().any(|end| header.ends_with(end)))
}

fn is_hdf5(bytes: &[u8]) -> bool {
    let says_so = bytes.starts_with(b"MATLAB 7.3 MAT-file") && !header_ends_with(bytes, LEVEL_5);
    header_ends_with(bytes, VERSION_7_3) || bytes.starts_with(HDF5) || says_so
}

pub(super) fn is_one(bytes: &[u8]) -> bool {
    header_ends_with(bytes, LEVEL_5) || bytes.starts_with(b"MATLAB 5.0 MAT-file") || is_hdf5(bytes)
}

/// Refuses several variables in Octave's text format, whose rows would run together.
pub(super) fn check_text(text: &str) -> Result<(), InputError> {
    let mut variables = text.lines().filter(|line| line.starts_with(OCTAVE_VARIABLE));
    if variables.nth(1).is_some() {
        return Err(
            InputError::new("this is Octave's text format, with several variables").remedy(SAVE_AGAIN)
        );
    }
    Ok(())
}

/// A variable that is a matrix of real numbers. Compression can hide a gigabyte in a small file, so all that
/// its size settles is settled before it is unpacked.
#[derive(Clone, Copy)]
struct Matrix<'a> {
    variable: &'a Variable<'a>,
    rows: usize,
    columns: usize,
}

impl<'a> Matrix<'a> {
    fn of(variable: &'a Variable) -> Result<Self, InputError> {
        let name = &variable.head.name;
        if let Some((kind, conversion)) = variable.head.unlike_numbers() {
            let remedy = format!("save `{}` as a variable of its own", conversion.replace('X', name));
            return Err(InputError::new(format!("the variable `{name}` is {kind}")).remedy(remedy));
        }
        let [rows @ (1..), columns @ (1..)] = variable.head.size[..] else {
            let cause =
                format!("the variable `{name}` has the size {:?}, which is no table", variable.head.size);
            return Err(InputError::new(cause).remedy(ROW_FOR_EACH_POINT));
        };
        Ok(Self { variable, rows, columns })
    }

    fn count(self) -> usize {
        self.rows.saturating_mul(self.columns)
    }

    fn column_after_column(self) -> Result<Vec<f64>, InputError> {
        self.variable.numbers().ok_or_else(damaged)
    }
}

/// The numbers of a matrix with these many `rows`, from column after column to row after row.
fn row_after_row(numbers: Vec<f64>, rows: usize) -> Vec<f64> {
    (0..rows).flat_map(|row| numbers.iter().skip(row).step_by(rows)).copied().collect()
}

/// Refuses a table that no case could use.
fn check_size(rows: usize, columns: usize, wanted: Wanted) -> Result<(), InputError> {
    for (count, what, limit) in [
        (columns, "columns", limits::COLUMNS),
        (rows, "rows", wanted.most_rows()),
        (rows.saturating_mul(columns), "numbers", MOST_NUMBERS),
    ] {
        if count > limit {
            let cause = format!("the matrix has {count} {what}, and the limit is {limit}");
            return Err(InputError::new(cause).remedy(ROW_FOR_EACH_POINT));
        }
    }
    Ok(())
}

fn named<'a>(variables: &'a [Variable], name: &str) -> Result<Matrix<'a>, InputError> {
    match variables.iter().find(|variable| variable.head.name == name) {
        Some(variable) => Matrix::of(variable),
        None => Err(InputError::unknown(
            "variable",
            name,
            variables.iter().map(|variable| &variable.head.name[..]),
        )),
    }
}

/// The table whose columns are the vectors with these `names`.
fn side_by_side(variables: &[Variable], names: &[&str], wanted: Wanted) -> Result<Table, InputError> {
    let rows = named(variables, names[0])?.count();
    check_size(rows, names.len(), wanted)?;
    let mut numbers = Vec::new();
    for name in names {
        let vector = named(variables, name)?;
        if vector.count() != rows || vector.rows.min(vector.columns) > 1 {
            let cause = format!("the variable `{name}` is no vector of {rows} numbers");
            return Err(InputError::new(cause)
                .remedy("`columns` takes vectors of one length, and `variable` takes a matrix"));
        }
        numbers.extend(vector.column_after_column()?);
    }
    let in_order = Choices { columns: (0..names.len()).map(Column::Number).collect(), ..Choices::default() };
    array::table(&row_after_row(numbers, rows), names.len(), wanted, &in_order)
}

fn the_only<'a>(variables: &'a [Variable]) -> Result<Matrix<'a>, InputError> {
    match variables {
        [] => Err(InputError::new("the MAT-file holds no variable")),
        [only] => Matrix::of(only),
        [first, ..] => {
            let names: Vec<_> = variables.iter().map(|variable| &variable.head.name[..]).collect();
            let remedy = format!(
                "say which: `Table(path: \"...\", variable: {:?})`. Or give a vector for each column: `columns: [\"x\", \"y\"]`",
                first.head.name
            );
            Err(InputError::new(format!("the MAT-file holds several variables: {}", names.join(", ")))
                .remedy(remedy))
        }
    }
}

pub(super) fn parse(bytes: &[u8], wanted: Wanted, choices: &Choices) -> Result<Table, InputError> {
    if is_hdf5(bytes) {
        return Err(InputError::new(
            "this is a MAT-file of version 7.3, or another HDF5 file, which cannot be read",
        )
        .remedy(SAVE_AGAIN));
    }
    let variables = elements::variables(bytes).ok_or_else(damaged)?;
    let mut names = Vec::new();
    for column in &choices.columns {
        if let Column::Name(name) = column {
            names.push(&name[..]);
        }
    }
    let matrix = match &choices.variable {
        Some(name) => named(&variables, name)?,
        None if !names.is_empty() && names.len() == choices.columns.len() => {
            return side_by_side(&variables, &names, wanted);
        }
        None => the_only(&variables)?,
    };

    // MATLAB's users often keep a point in each column. That is clear where there are too many columns to be
    // anything else.
    let most = wanted.names.len();
    let is_a_row_vector = most == 1 && matrix.rows == 1;
    let is_wide = (wanted.required..=most).contains(&matrix.rows) && matrix.columns > most + 1;
    if choices.columns.is_empty() && (is_a_row_vector || is_wide) {
        check_size(matrix.columns, matrix.rows, wanted)?;
        let mut table = array::table(&matrix.column_after_column()?, matrix.rows, wanted, choices)?;
        if !is_a_row_vector {
            table.notes.push(format!(
                "the matrix is {} by {}, so its columns are taken as the table's rows",
                matrix.rows, matrix.columns
            ));
        }
        return Ok(table);
    }
    check_size(matrix.rows, matrix.columns, wanted)?;
    array::table(&row_after_row(matrix.column_after_column()?, matrix.rows), matrix.columns, wanted, choices)
}
