//! MATLAB's `.mat` files.

mod elements;
mod workspace;

use ndarray::{ArrayD, IxDyn, ShapeBuilder};

use super::{Choices, Column, Table, Wanted, array};
use crate::{Allowance, InputError, limits};
use elements::{HEADER_BYTES, Variable, damaged};
use workspace::Workspace;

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

/// The rows and the columns of a `variable` that is a matrix. Compression can hide a gigabyte in a small file, so all
/// that its size settles is settled before it is unpacked.
fn size_of_a_matrix(variable: &Variable) -> Result<[usize; 2], InputError> {
    let [rows @ (1..), columns @ (1..)] = variable.head.size[..] else {
        let cause = format!(
            "the variable `{}` has the size {:?}, which is no table",
            variable.head.name, variable.head.size
        );
        return Err(InputError::new(cause).remedy(ROW_FOR_EACH_POINT));
    };
    Ok([rows, columns])
}

/// The numbers of each of some `variables`, column after column.
fn numbers_of(variables: &[Variable], allowance: Allowance) -> Result<Vec<Vec<f64>>, InputError> {
    let count = variables.iter().map(|variable| variable.head.count()).fold(0, usize::saturating_add);
    if count > MOST_NUMBERS {
        return Err(InputError::new(format!("there are {count} numbers, and the limit is {MOST_NUMBERS}")));
    }
    allowance.take(array::BYTES_OF_A_NUMBER * count as f64)?;
    variables.iter().map(|variable| variable.numbers().ok_or_else(damaged)).collect()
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

/// The table whose columns are these `vectors`.
fn side_by_side(vectors: &[Variable], wanted: Wanted, allowance: Allowance) -> Result<Table, InputError> {
    let rows = vectors[0].head.count();
    check_size(rows, vectors.len(), wanted)?;
    for vector in vectors {
        if vector.head.count() != rows || !size_of_a_matrix(vector)?.contains(&1) {
            let cause = format!("the variable `{}` is no vector of {rows} numbers", vector.head.name);
            return Err(InputError::new(cause)
                .remedy("`columns` takes vectors of one length, and `variable` takes a matrix"));
        }
    }
    let numbers = numbers_of(vectors, allowance)?.concat();
    let in_order =
        Choices { columns: (0..vectors.len()).map(Column::Number).collect(), ..Choices::default() };
    array::table(&row_after_row(numbers, rows), vectors.len(), wanted, &in_order)
}

/// The names in `columns`, if it has no numbers. With a `variable` they are those of its fields.
fn names_of_variables(choices: &Choices) -> Option<Vec<String>> {
    let mut names = Vec::new();
    for column in &choices.columns {
        let Column::Name(name) = column else { return None };
        names.push(choices.variable.as_ref().map_or(name.clone(), |holder| format!("{holder}.{name}")));
    }
    (!names.is_empty()).then_some(names)
}

/// The variables that `choices` name, or else the only one. All are arrays of real numbers.
fn chosen<'a>(bytes: &'a [u8], choices: &Choices) -> Result<Vec<Variable<'a>>, InputError> {
    if is_hdf5(bytes) {
        return Err(InputError::new(
            "this is a MAT-file of version 7.3, or another HDF5 file, which cannot be read",
        )
        .remedy(SAVE_AGAIN));
    }
    let workspace = Workspace::new(bytes, choices.allowance)?;
    match (&choices.variable, names_of_variables(choices)) {
        (_, Some(names)) => names.iter().map(|name| workspace.named(name)).collect(),
        (Some(name), None) => Ok(vec![workspace.named(name)?]),
        (None, None) => Ok(vec![workspace.the_only()?]),
    }
}

fn arrays_of(variables: &[Variable], allowance: Allowance) -> Result<Vec<ArrayD<f64>>, InputError> {
    let array = |(variable, numbers): (&Variable, Vec<f64>)| {
        ArrayD::from_shape_vec(IxDyn(&variable.head.size).f(), numbers).map_err(|_| damaged())
    };
    variables.iter().zip(numbers_of(variables, allowance)?).map(array).collect()
}

/// The array that `choices` name, or else the only one.
pub(super) fn whole(bytes: &[u8], choices: &Choices) -> Result<ArrayD<f64>, InputError> {
    Ok(arrays_of(&chosen(bytes, choices)?, choices.allowance)?.swap_remove(0))
}

/// The arrays that `choices` name, unless they make a table.
pub(super) fn beyond_a_table(
    bytes: &[u8],
    choices: &Choices,
) -> Result<Option<Vec<ArrayD<f64>>>, InputError> {
    let variables = chosen(bytes, choices)?;
    let of_a_table = if names_of_variables(choices).is_some() { 1 } else { 2 };
    let axes = |variable: &Variable| variable.head.size.iter().filter(|&&length| length > 1).count();
    if variables.iter().all(|variable| axes(variable) <= of_a_table) {
        return Ok(None);
    }
    arrays_of(&variables, choices.allowance).map(Some)
}

pub(super) fn parse(bytes: &[u8], wanted: Wanted, choices: &Choices) -> Result<Table, InputError> {
    let variables = chosen(bytes, choices)?;
    if names_of_variables(choices).is_some() {
        return side_by_side(&variables, wanted, choices.allowance);
    }
    let [rows, columns] = size_of_a_matrix(&variables[0])?;
    let numbers = || Ok::<_, InputError>(numbers_of(&variables, choices.allowance)?.swap_remove(0));

    // MATLAB's users often keep a point in each column. That is clear where there are too many columns to be
    // anything else.
    let most = wanted.names.len();
    let is_a_row_vector = most == 1 && rows == 1;
    let is_wide = (wanted.required..=most).contains(&rows) && columns > most + 1;
    if choices.columns.is_empty() && (is_a_row_vector || is_wide) {
        check_size(columns, rows, wanted)?;
        let mut table = array::table(&numbers()?, rows, wanted, choices)?;
        if !is_a_row_vector {
            table.notes.push(format!(
                "the matrix is {rows} by {columns}, so its columns are taken as the table's rows"
            ));
        }
        return Ok(table);
    }
    check_size(rows, columns, wanted)?;
    array::table(&row_after_row(numbers()?, rows), columns, wanted, choices)
}
