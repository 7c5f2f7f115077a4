//! The wanted columns of an array of numbers, which has no header.

use super::columns::{Candidate, choose, counts_rows};
use super::{Choices, Table, Wanted};
use crate::InputError;
use crate::text::finite;

/// A number is held as it is stored, in its array, turned round and in the table, which also has its line.
pub(super) const BYTES_OF_A_NUMBER: f64 = 32.0;

/// `numbers` holds rows of this `width`, one after another.
pub(super) fn table(
    numbers: &[f64],
    width: usize,
    wanted: Wanted,
    choices: &Choices,
) -> Result<Table, InputError> {
    let rows = numbers.len() / width;
    let describe = |column| Candidate {
        labels: false,
        counts_rows: counts_rows(numbers.chunks(width).map(|row| Some(row[column]))),
    };
    let mut notes = Vec::new();
    let chosen = choose(&[], &(0..width).map(describe).collect::<Vec<_>>(), wanted, choices, &mut notes)?;
    let mut values = Vec::with_capacity(rows * chosen.len());
    for (row, line) in numbers.chunks(width).zip(1..) {
        for &column in &chosen {
            let name_if_not_finite = if row[column].is_nan() { "NaN" } else { "inf" };
            values.push(finite(Some(row[column]), name_if_not_finite, line)?);
        }
    }
    Ok(Table {
        width: chosen.len(),
        values,
        lines: (1..=rows).collect(),
        is_by_place: choices.columns.is_empty(),
        notes,
    })
}
