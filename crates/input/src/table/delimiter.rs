//! Which character separates the columns.

use super::cells::{Row, rows};
use super::{Choices, Decimal, Wanted};

/// The delimiter is judged by this many lines from the end, which are data rather than titles.
const SAMPLED_LINES: usize = 15;

/// The sampled lines, cut at one candidate for the delimiter.
struct Reading(Vec<Row>);

impl Reading {
    /// Whether at least half the rows fall into several cells, with a number among them.
    fn has_columns(&self) -> bool {
        let divided = self.0.iter().filter(|row| row.filled() > 1 && row.numbers() > 0).count();
        2 * divided >= self.0.len().max(1)
    }

    fn share_of_numbers(&self) -> f64 {
        let numbers: usize = self.0.iter().map(Row::numbers).sum();
        let filled: usize = self.0.iter().map(Row::filled).sum();
        numbers as f64 / filled.max(1) as f64
    }

    /// Whether rows with as many values differ in their empty cells, as when tabs are repeated to align.
    fn is_padded(&self) -> bool {
        self.0.iter().any(|row| row.len() != self.0[0].len() && row.filled() == self.0[0].filled())
    }
}

/// A space stands for any run of white space.
pub(super) fn detect(lines: &[&str], wanted: Wanted, choices: &Choices) -> u8 {
    let with_digits = lines.iter().rev().filter(|line| line.contains(char::is_numeric));
    let sample: Vec<_> = with_digits.take(SAMPLED_LINES).copied().collect();
    let reading = |delimiter: u8| Reading(rows(&sample, delimiter));
    let by_spaces = reading(b' ').share_of_numbers();

    // These never stand within a number, so any that divides the rows is the delimiter.
    for delimiter in [b';', b'\t', b'|'] {
        let reading = reading(delimiter);
        if reading.has_columns() {
            // Tabs mixed with spaces, or repeated to align, are white space.
            let aligned = by_spaces > reading.share_of_numbers() || reading.is_padded();
            return if delimiter == b'\t' && by_spaces == 1.0 && aligned { b' ' } else { delimiter };
        }
    }

    let commas_are_decimal = choices.decimal == Some(Decimal::Comma) || has_header_of_one_cell(lines, wanted);
    let quoted_cells = sample.iter().any(|line| line.contains("\",\""));
    let by_commas = reading(b',');
    if (quoted_cells || !commas_are_decimal)
        && by_commas.has_columns()
        && by_commas.share_of_numbers() >= by_spaces
    {
        b','
    } else {
        b' '
    }
}

/// Under a header that is just the name of the one wanted column, 0,5 is one number.
fn has_header_of_one_cell(lines: &[&str], wanted: Wanted) -> bool {
    let Some(header) = lines.iter().rfind(|line| line.trim_start().starts_with(char::is_alphabetic)) else {
        return false;
    };
    wanted.required == 1 && wanted.names[0].contains(&header.trim().to_lowercase().as_str())
}
