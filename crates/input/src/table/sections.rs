//! Which rows are titles, header and data. A faulty row of data must never pass for a title.

use std::collections::BTreeMap;

use super::cells::{Row, rows};
use super::columns::{counts_rows, recognizes};
use super::decimal::{either, looks_numeric};
use super::sheet::Sheet;
use super::{Choices, Wanted};
use crate::InputError;

/// Lines of metadata may be as full of numbers as the data. The header is sought this many rows past the
/// first that is.
const MOST_METADATA_ROWS: usize = 20;
/// One or two rows match a first number too often by chance to be counted by it.
const FEWEST_COUNTED_ROWS: usize = 3;
/// What a row of units may hold.
const UNITS: [&str; 18] = [
    "", "m", "cm", "mm", "um", "µm", "μm", "nm", "px", "pixel", "pixels", "micron", "microns", "s", "n",
    "pn", "n/m", "pa",
];
/// What a row of units has for a column without one.
const NO_UNIT: [&str; 10] = ["-", "--", "–", "—", "−", "a.u.", "au", "arb.", "unitless", "dimensionless"];
/// Words that make a line a sentence.
const LINKING_WORDS: [&str; 11] = ["in", "of", "the", "for", "at", "on", "from", "with", "and", "der", "de"];
/// What programs write in a cell that has no value.
const MISSING_VALUES: [&str; 6] = ["na", "n/a", "null", "none", "-", "?"];

pub(super) struct Sections<'a> {
    pub(super) header: Option<Vec<String>>,
    /// The data: at least one row.
    pub(super) rows: &'a [Row],
    pub(super) notes: Vec<String>,
}

impl Row {
    fn texts(&self) -> Vec<String> {
        self.cells().map(String::from).collect()
    }

    /// Whether it holds a mark for a missing value, which makes it data however few its numbers.
    fn has_gaps(&self) -> bool {
        let is_spreadsheet_error = |cell: &str| cell.starts_with('#') && cell.len() > 1;
        self.cells()
            .any(|cell| MISSING_VALUES.contains(&cell.to_lowercase().as_str()) || is_spreadsheet_error(cell))
    }

    fn is_units(&self) -> bool {
        self.cells().all(is_a_unit)
    }

    /// Whether it is a row of units in which some columns have none. Only its place tells it from missing
    /// values.
    fn is_units_or_dashes(&self) -> bool {
        self.cells().all(|cell| is_a_unit(cell) || NO_UNIT.contains(&cell.to_lowercase().as_str()))
    }

    /// Whether it starts with `count`, written as a whole number.
    fn starts_with(&self, count: usize) -> bool {
        self.cell(0).parse() == Ok(count)
    }
}

fn is_a_unit(cell: &str) -> bool {
    let cell = cell.to_lowercase();
    let parts = cell.split(['/', '*', '·']).map(|part| part.trim_end_matches(['^', '2', '3', '²', '³']));
    let is_number = looks_numeric(&cell);
    cell.starts_with(['(', '[']) || (!is_number && parts.into_iter().all(|part| UNITS.contains(&part)))
}

/// A sheet's rows, with what a row of its data looks like.
struct Survey<'a> {
    rows: &'a [Row],
    /// The commonest number of numbers in a row.
    numbers: usize,
    /// The commonest number of cells in a row with that many.
    width: usize,
    /// The first row with that many.
    first_full: usize,
}

impl<'a> Survey<'a> {
    /// `None` if no row has a number.
    fn new(rows: &'a [Row]) -> Option<Self> {
        let numbers = commonest(rows.iter().map(Row::numbers).filter(|&numbers| numbers > 0))?;
        let is_full = |row: &Row| row.numbers() >= numbers;
        let width = commonest(rows.iter().filter(|row| is_full(row)).map(Row::len))?;
        Some(Self { rows, numbers, width, first_full: rows.iter().position(is_full)? })
    }

    /// The row that names the wanted columns, provided that nothing above it is plainly data.
    fn naming_row(&self, wanted: Wanted) -> Option<usize> {
        let names_them = |row: &Row| row.numbers() < self.numbers && recognizes(&row.texts(), wanted);
        let at = self.rows.iter().take(self.first_full + MOST_METADATA_ROWS).position(names_them)?;
        let is_data = |row: &Row| row.numbers() >= row.filled() && row.numbers() >= self.numbers;
        if self.rows[..at].iter().any(is_data) { None } else { Some(at) }
    }

    /// A header that does not name the wanted columns: that of pandas with an index, or the last row of words
    /// above the data.
    fn other_header_row(&self) -> Option<usize> {
        if let Some(at) = self.rows.iter().position(|row| row.numbers() > 0 && row.len() == self.width)
            && self.rows[at].numbers_the_columns()
            && self.rows[at].filled() < self.rows[at].len()
        {
            return Some(at);
        }
        self.rows[..self.first_full].iter().rposition(|row| row.numbers() == 0 && !row.has_gaps())
    }

    /// Whether a row holds only the number of rows after it.
    fn is_count(&self, at: usize) -> bool {
        let after = self.rows.len() - at - 1;
        self.width > 1 && self.rows[at].len() == 1 && either(self.rows[at].cell(0)) == Some(after as f64)
    }

    fn is_title(&self, row: &Row) -> bool {
        let starts_with_a_word = row.cell(0).starts_with(char::is_alphabetic) && !looks_numeric(row.cell(0));
        starts_with_a_word && row.len() != self.width && !row.has_gaps()
    }

    /// The rows from `start` on, less a count, units and, with `allow_titles`, titles at the top.
    fn data(&self, mut start: usize, allow_titles: bool) -> &'a [Row] {
        while start < self.first_full {
            let row = &self.rows[start];
            if !(self.is_count(start) || row.is_units() || (allow_titles && self.is_title(row))) {
                break;
            }
            start += 1;
        }
        &self.rows[start..]
    }
}

fn commonest(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = BTreeMap::new();
    for value in values {
        *counts.entry(value).or_insert(0usize) += 1;
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(value, _)| value)
}

pub(super) fn find<'a>(
    sheet: &'a Sheet,
    wanted: Wanted,
    choices: &Choices,
) -> Result<Sections<'a>, InputError> {
    let empty = || {
        InputError::new("the file holds no rows of numbers")
            .remedy("give one point, link or value in each row")
    };
    let survey = Survey::new(&sheet.rows).ok_or_else(empty)?;
    let naming_row = survey.naming_row(wanted);
    let header_row = match choices.header {
        Some(false) => None,
        Some(true) => naming_row.or(Some(0)),
        None => naming_row.or_else(|| survey.other_header_row()),
    };
    // Under a header that names the columns, a row of words is faulty data.
    let mut notes = Vec::new();
    let mut start = header_row.map_or(0, |at| at + 1);
    if let Some(row) = sheet.rows.get(start)
        && header_row.is_some()
        && row.is_units_or_dashes()
        && !row.is_units()
    {
        notes.push(format!("line {} is taken for a row of units", row.line));
        start += 1;
    }
    let mut data = survey.data(start, naming_row.is_none());
    if choices.header.is_none() && header_row.is_none() {
        data = without_count_line(data, survey.width, wanted, &mut notes)?;
    }
    let first = data.first().ok_or_else(empty)?;

    let written = header_row.map(|at| sheet.rows[at].texts());
    let fits = written.as_ref().is_some_and(|header| header.len() == survey.width);
    let names_them = written.as_ref().is_some_and(|header| recognizes(header, wanted));
    let mut header = if names_them && (fits || naming_row.is_some()) {
        written
    } else if let Some(commented) = commented_header(sheet, first.line, wanted) {
        Some(commented)
    } else if fits && !(sheet.delimiter == b' ' && written.as_deref().is_some_and(reads_as_a_title)) {
        written
    } else {
        None
    };

    let decimals_follow = data.get(1).is_some_and(|row| row.cells().all(|cell| cell.contains('.')));
    if choices.header.is_none() && header.is_none() && first.numbers_the_columns() && decimals_follow {
        notes.push(format!(
            "line {} is read as data; if it numbers the columns, say `Table(path: \"...\", header: true)`",
            first.line
        ));
    }
    // R leaves the column of row names out of the header.
    if let Some(header) = &mut header
        && header.len() + 1 == survey.width
        && counts_rows(data.iter().map(|row| either(row.cell(0))))
    {
        header.insert(0, String::new());
    }
    refuse_extra_numbers(data, header.as_ref().map_or(survey.width, Vec::len))?;
    Ok(Sections { header, rows: data, notes })
}

/// Whether words between spaces make a phrase, which has as many words as there are columns only by chance.
fn reads_as_a_title(words: &[String]) -> bool {
    words.iter().any(|word| LINKING_WORDS.contains(&word.as_str()))
}

/// `data` without a first row that holds the number of the others and something more, such as a radius.
fn without_count_line<'a>(
    data: &'a [Row],
    width: usize,
    wanted: Wanted,
    notes: &mut Vec<String>,
) -> Result<&'a [Row], InputError> {
    let Some((first, others)) = data.split_first() else { return Ok(data) };
    if others.len() < FEWEST_COUNTED_ROWS || !first.starts_with(others.len()) {
        return Ok(data);
    }
    if first.numbers() < width
        && first.numbers() == first.cells().take_while(|cell| looks_numeric(cell)).count()
    {
        notes.push(format!("line {} starts with the number of rows, and is taken for a count", first.line));
        return Ok(others);
    }
    // In a list of links, that number is as likely to be a point's.
    if width == 1 || !wanted.may_be_indexed {
        return Ok(data);
    }
    let option = "`Table(path: \"...\", header: true)` if it is a count, or `header: false` if it is data";
    if stands_out(others.len() as f64, others) {
        let cause = "the row starts with the number of rows after it, so it may be a count or data";
        return Err(InputError::new(cause).on_line(first.line).remedy(format!("say which: {option}")));
    }
    notes.push(format!(
        "line {} starts with the number of rows after it, and is read as data; say {option}",
        first.line
    ));
    Ok(data)
}

/// Whether a whole `number` looks out of place above the first cells of `rows`: beyond their range by more
/// than their mean gap, or alone in having no decimals.
fn stands_out(number: f64, rows: &[Row]) -> bool {
    let values: Vec<_> = rows.iter().filter_map(|row| either(row.cell(0))).collect();
    let low = values.iter().copied().fold(f64::INFINITY, f64::min);
    let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let gap = (high - low) / (rows.len() - 1) as f64;
    !(low - gap..=high + gap).contains(&number) || rows.iter().all(|row| row.cell(0).parse::<i64>().is_err())
}

/// A number beyond the last column means that the row was cut in the wrong places.
fn refuse_extra_numbers(data: &[Row], width: usize) -> Result<(), InputError> {
    let Some(row) = data.iter().find(|row| row.cells().skip(width).any(looks_numeric)) else { return Ok(()) };
    Err(InputError::new(format!("the row has {} columns where {width} are expected", row.len()))
        .on_line(row.line)
        .remedy("give every column a header; with decimal commas, separate the columns by semicolons"))
}

/// The last comment before `line`, if it names the columns.
fn commented_header(sheet: &Sheet, line: usize, wanted: Wanted) -> Option<Vec<String>> {
    let (_, comment) = sheet.comments.iter().rfind(|(at, _)| *at < line)?;
    let width = sheet.rows.last()?.len();
    // The mark may also be the header of an index column.
    for text in [comment.trim_start_matches(['#', '%', '!', '/', ' ']), comment] {
        for delimiter in [sheet.delimiter, b',', b' '] {
            if let Some(row) = rows(&[text], delimiter).first()
                && row.len() == width
                && recognizes(&row.texts(), wanted)
            {
                return Some(row.texts());
            }
        }
    }
    None
}
