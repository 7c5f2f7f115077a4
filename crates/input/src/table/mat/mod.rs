//! MATLAB's `.mat` files.

mod elements;

use super::{Choices, Column, Table, Wanted, array};
use crate::{InputError, limits};
use elements::{HEADER_BYTES, Variable, damaged};

/// How files start that are HDF5: MATLAB's of version 7.3, and Octave's.
const HDF5: [&[u8]; 2] = [b"MATLAB 7.3 MAT-file", b"\x89HDF"];
/// The last bytes of a header of level 5, in either byte order.
const LEVEL_5: [&[u8]; 2] = [b"\x00\x01IM", b"\x01\x00MI"];
/// In Octave's own text format each variable starts with this.
const OCTAVE_VARIABLE: &str = "# name: ";
const SAVE_AGAIN: &str =
    "save it again in MATLAB or Octave: `S = load('old.mat'); save('new.mat', '-struct', 'S', '-v7')`";

pub(super) fn is_one(bytes: &[u8]) -> bool {
    let has_the_header =
        bytes.get(..HEADER_BYTES).is_some_and(|header| LEVEL_5.iter().any(|end| header.ends_with(end)));
    has_the_header
        || bytes.starts_with(b"MATLAB 5.0 MAT-file")
        || HDF5.iter().any(|start| bytes.starts_with(start))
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

/// Numbers, column after column.
struct Matrix {
    rows: usize,
    numbers: Vec<f64>,
}

impl Matrix {
    fn of(variable: &Variable) -> Result<Self, InputError> {
        let name = &variable.head.name;
        if let Some((kind, conversion)) = variable.head.unlike_numbers() {
            let remedy = format!("save `{}` as a variable of its own", conversion.replace('X', name));
            return Err(InputError::new(format!("the variable `{name}` is {kind}")).remedy(remedy));
        }
        let [rows @ (1..), (1..)] = variable.head.size[..] else {
            let cause =
                format!("the variable `{name}` has the size {:?}, which is no table", variable.head.size);
            return Err(InputError::new(cause).remedy("save a matrix with one row for each point"));
        };
        Ok(Self { rows, numbers: variable.numbers().ok_or_else(damaged)? })
    }

    fn columns(&self) -> usize {
        self.numbers.len() / self.rows
    }

    fn row_after_row(&self) -> Vec<f64> {
        (0..self.rows).flat_map(|row| self.numbers.iter().skip(row).step_by(self.rows)).copied().collect()
    }
}

fn named(variables: &[Variable], name: &str) -> Result<Matrix, InputError> {
    match variables.iter().find(|variable| variable.head.name == name) {
        Some(variable) => Matrix::of(variable),
        None => Err(InputError::unknown(
            "variable",
            name,
            variables.iter().map(|variable| &variable.head.name[..]),
        )),
    }
}

/// The matrix whose columns are the vectors with these `names`.
fn side_by_side(variables: &[Variable], names: &[&str]) -> Result<Matrix, InputError> {
    let mut all = Matrix { rows: named(variables, names[0])?.numbers.len(), numbers: Vec::new() };
    for name in names {
        let vector = named(variables, name)?;
        if vector.numbers.len() != all.rows || vector.rows.min(vector.columns()) > 1 {
            let cause = format!("the variable `{name}` is no vector of {} numbers", all.rows);
            return Err(InputError::new(cause)
                .remedy("`columns` takes vectors of one length, and `variable` takes a matrix"));
        }
        all.numbers.extend(vector.numbers);
    }
    Ok(all)
}

fn the_only(variables: &[Variable]) -> Result<Matrix, InputError> {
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
    if HDF5.iter().any(|start| bytes.starts_with(start)) {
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
            let vectors = side_by_side(&variables, &names)?;
            let in_order =
                Choices { columns: (0..names.len()).map(Column::Number).collect(), ..Choices::default() };
            return array::table(&vectors.row_after_row(), names.len(), wanted, &in_order);
        }
        None => the_only(&variables)?,
    };

    // MATLAB's users often keep a point in each column. That is clear where there are too many columns to be
    // anything else.
    let most = wanted.names.len();
    let is_a_row_vector = most == 1 && matrix.rows == 1;
    let is_wide = (wanted.required..=most).contains(&matrix.rows) && matrix.columns() > most + 1;
    if choices.columns.is_empty() && (is_a_row_vector || is_wide) {
        let mut table = array::table(&matrix.numbers, matrix.rows, wanted, choices)?;
        if !is_a_row_vector {
            table.notes.push(format!(
                "the matrix is {} by {}, so its columns are taken as the table's rows",
                matrix.rows,
                matrix.columns()
            ));
        }
        return Ok(table);
    }
    if matrix.columns() > limits::COLUMNS {
        let cause =
            format!("the matrix has {} columns, and the limit is {}", matrix.columns(), limits::COLUMNS);
        return Err(InputError::new(cause).remedy("save a matrix with one row for each point"));
    }
    array::table(&matrix.row_after_row(), matrix.columns(), wanted, choices)
}
