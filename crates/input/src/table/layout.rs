//! Which rows are titles, header and data. A faulty row of data must never pass for a title.

use std::collections::BTreeMap;

use super::cells::{Row, Sheet, rows};
use super::columns::{Candidate, counts_rows, recognizes};
use super::decimal::{either, looks_numeric};
use super::{Options, Wanted};
use crate::InputError;

pub(super) struct Layout<'a> {
    pub(super) header: Option<Vec<String>>,
    /// At least one.
    pub(super) rows: &'a [Row],
    pub(super) notes: Vec<String>,
}

const UNITS: [&str; 18] = [
    "", "m", "cm", "mm", "um", "µm", "μm", "nm", "px", "pixel", "pixels", "micron", "microns", "s", "n",
    "pn", "n/m", "pa",
];

/// Whether it holds a mark for a missing value, which makes it data however few its numbers.
fn has_gaps(row: &Row) -> bool {
    row.cells().any(|cell| {
        ["na", "n/a", "null", "none", "-", "?"].contains(&cell.to_lowercase().as_str())
            || (cell.starts_with('#') && cell.len() > 1)
    })
}

fn owned(row: &Row) -> Vec<String> {
    row.cells().map(String::from).collect()
}

fn commonest(values: impl Iterator<Item = usize>) -> usize {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0usize) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(value, _)| value)
}

pub(super) fn find<'a>(
    sheet: &'a Sheet,
    wanted: Wanted,
    options: &Options,
) -> Result<Layout<'a>, InputError> {
    let all = &sheet.rows[..];
    let empty = || {
        InputError::new("the file holds no rows of numbers")
            .remedy("give one point, link or value in each row")
    };
    let numbers = commonest(all.iter().map(Row::numbers).filter(|&numbers| numbers > 0));
    let is_full = |row: &Row| row.numbers() >= numbers.max(1);
    let width = commonest(all.iter().filter(|row| is_full(row)).map(Row::len));
    let first_full = all.iter().position(is_full).ok_or_else(empty)?;
    // A line of metadata above the header may be as full of numbers as the data.
    let named = all
        .iter()
        .take(first_full + 20)
        .position(|row| row.numbers() < numbers && recognizes(&owned(row), wanted));
    let named = named
        .filter(|&at| all[..at].iter().all(|row| row.numbers() < row.filled() || row.numbers() < numbers));
    // pandas numbers its columns: `,0,1` with an index, and `0,1` without.
    let numbered = |row: &Row| {
        row.filled() > 1
            && row
                .cells()
                .filter(|cell| !cell.is_empty())
                .zip(0..)
                .all(|(cell, n): (_, usize)| cell == n.to_string())
    };
    let top =
        all.iter().position(|row| row.numbers() > 0 && row.len() == width).filter(|&at| numbered(&all[at]));
    let header_at = match options.header {
        Some(false) => None,
        Some(true) => named.or(Some(0)),
        None => named
            .or(top.filter(|&at| all[at].filled() < all[at].len()))
            .or(all[..first_full].iter().rposition(|row| row.numbers() == 0 && !has_gaps(row))),
    };
    let mut start = header_at.map_or(0, |at| at + 1);
    let is_count = |at: usize| {
        width > 1 && all[at].len() == 1 && either(all[at].cell(0)) == Some((all.len() - at - 1) as f64)
    };
    let is_title = |row: &Row| {
        named.is_none()
            && row.len() != width
            && row.cell(0).starts_with(char::is_alphabetic)
            && !looks_numeric(row.cell(0))
            && !has_gaps(row)
    };
    let is_units = |row: &Row| {
        row.cells().all(|cell| cell.starts_with(['(', '[']) || UNITS.contains(&cell.to_lowercase().as_str()))
    };
    let mut notes = Vec::new();
    while start < first_full && (is_count(start) || is_title(&all[start]) || is_units(&all[start])) {
        start += 1;
    }
    let data = all.get(start..).filter(|data| !data.is_empty()).ok_or_else(empty)?;
    let header =
        header_at.map(|at| owned(&all[at])).filter(|header| named.is_some() || header.len() == width);
    let header = header
        .filter(|header| recognizes(header, wanted))
        .or_else(|| commented_header(sheet, data[0].line, wanted))
        .or(header_at.map(|at| owned(&all[at])).filter(|header| header.len() == width));
    if options.header.is_none()
        && header.is_none()
        && numbered(&data[0])
        && data.get(1).is_some_and(|row| row.cells().all(|cell| cell.contains('.')))
    {
        notes.push(format!(
            "line {} is read as data; if it numbers the columns, say `Table(path: \"...\", header: true)`",
            data[0].line
        ));
    }
    // R leaves the column of row names out of the header.
    let header = match header {
        Some(header)
            if header.len() + 1 == width && counts_rows(data.iter().map(|row| either(row.cell(0)))) =>
        {
            Some([vec![String::new()], header].concat())
        }
        header => header,
    };
    let most = header.as_ref().map_or(width, Vec::len);
    if let Some(row) = data.iter().find(|row| row.cells().skip(most).any(looks_numeric)) {
        let remedy = "give every column a header; with decimal commas, separate the columns by semicolons";
        return Err(InputError::new(format!("the row has {} columns where {most} are expected", row.len()))
            .on_line(row.line)
            .remedy(remedy));
    }
    Ok(Layout { header, rows: data, notes })
}

/// The last comment before `line`, if it names the columns.
fn commented_header(sheet: &Sheet, line: usize, wanted: Wanted) -> Option<Vec<String>> {
    let (_, comment) = sheet.comments.iter().rfind(|(at, _)| *at < line)?;
    let width = sheet.rows.last()?.len();
    let readings = [comment.trim_start_matches(['#', '%', '!', '/', ' ']), comment].into_iter();
    let split = readings.flat_map(|text| {
        [sheet.delimiter, b',', b' '].into_iter().flat_map(move |delimiter| rows(&[text], delimiter))
    });
    split.map(|row| owned(&row)).find(|header| header.len() == width && recognizes(header, wanted))
}

/// What each column holds.
pub(super) fn candidates(rows: &[Row], at_least: usize) -> Vec<Candidate> {
    let describe = |column: usize| {
        let cells = || rows.iter().map(move |row| row.cell(column));
        let is_label =
            |cell: &str| cell.is_empty() || (cell.starts_with(char::is_alphabetic) && !looks_numeric(cell));
        Candidate { labels: cells().all(is_label), counts_rows: counts_rows(cells().map(either)) }
    };
    (0..rows.iter().map(Row::len).fold(at_least, usize::max)).map(describe).collect()
}
