//! Whole arrays of numbers, in which NaN marks what is missing.

use ndarray::{Array2, ArrayD};

use super::cells::Row;
use super::{Choices, Wanted, decimal, mat, npy, sheet};
use crate::{InputError, text};

/// What a matrix is to the search for a delimiter: at least two columns, which have no names.
const ANY_COLUMNS: Wanted = Wanted { names: &[&[], &[]], required: 2, may_be_indexed: false };

/// The arrays that `choices` name in a file, if they are no plain table: matrices side by side in a MAT-file, or an
/// array of three dimensions.
pub fn beyond_a_table(bytes: &[u8], choices: &Choices) -> Result<Option<Vec<ArrayD<f64>>>, InputError> {
    if mat::is_one(bytes) {
        return mat::beyond_a_table(bytes, choices);
    }
    if bytes.starts_with(npy::MAGIC) && npy::shape(bytes)?.len() == 3 {
        return Ok(Some(vec![npy::whole(bytes, choices.allowance)?]));
    }
    Ok(None)
}

/// All the numbers of a text, of a `.npy` array, or of a MAT-file's only variable. Short rows of a text are filled up
/// with NaN, as are its empty cells.
pub fn whole(bytes: &[u8], choices: &Choices) -> Result<ArrayD<f64>, InputError> {
    if mat::is_one(bytes) {
        return mat::whole(bytes, choices);
    }
    if bytes.starts_with(npy::MAGIC) {
        return npy::whole(bytes, choices.allowance);
    }
    let allowance = choices.allowance.take_for_text(bytes)?;
    let text = text::decode(bytes)?.text;
    mat::check_text(&text)?;
    let sheet = sheet::split(&text, ANY_COLUMNS, choices)?;
    // pandas numbers the columns in a first row, and the rows in a first column if that has an empty head.
    let is_data = |row: &Row| {
        row.numbers() > 0
            && !(row.numbers_the_columns() && row.line == sheet.rows[0].line && sheet.rows.len() > 1)
    };
    let first = sheet
        .rows
        .iter()
        .position(is_data)
        .ok_or_else(|| InputError::new("the file holds no rows of numbers"))?;
    let (heads, rows) = sheet.rows.split_at(first);
    let of_an_index =
        usize::from(heads.last().is_some_and(|head| head.numbers_the_columns() && head.cell(0).is_empty()));
    let width = rows.iter().map(Row::len).max().unwrap_or(0) - of_an_index;
    // A line of empty cells is a row too.
    let is_empty = |line: &str| {
        line.contains(char::from(sheet.delimiter)) && line.trim().bytes().all(|byte| byte == sheet.delimiter)
    };
    let after_the_heads = heads.last().map_or(0, |head| head.line);
    let mut lines: Vec<_> = rows.iter().map(|row| row.line).collect();
    if !sheet.delimiter.is_ascii_whitespace() {
        lines.extend(
            text.lines()
                .zip(1..)
                .skip(after_the_heads)
                .filter(|(line, _)| is_empty(line))
                .map(|(_, number)| number),
        );
    }
    lines.sort_unstable();
    allowance.take((size_of::<f64>() * width) as f64 * lines.len() as f64)?;

    let cells = rows.iter().flat_map(|row| row.cells().map(|cell| (row.line, cell)));
    let mark = decimal::infer(cells, sheet.delimiter)?;
    let mut matrix = Array2::from_elem((lines.len(), width), f64::NAN);
    for row in rows {
        let number = lines.partition_point(|&line| line < row.line);
        for (column, cell) in row.cells().skip(of_an_index).enumerate() {
            let is_missing = ["", "nan", "na"].iter().any(|mark| cell.eq_ignore_ascii_case(mark));
            if !is_missing {
                matrix[(number, column)] = text::finite(decimal::parse(cell, mark), cell, row.line)?;
            }
        }
    }
    Ok(matrix.into_dyn())
}
