//! From text to a sheet: its comments, its delimiter and its rows.

use super::cells::{Row, rows, swallows_rows};
use super::{Choices, Wanted, delimiter};
use crate::{InputError, limits};

pub(super) struct Sheet<'a> {
    pub(super) rows: Vec<Row>,
    /// The comments, each with its line. NumPy writes the header as one.
    pub(super) comments: Vec<(usize, &'a str)>,
    pub(super) delimiter: u8,
}

const SPREADSHEET_ERRORS: [&str; 8] =
    ["#N/A", "#DIV/", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#NV"];

fn is_comment(text: &str) -> bool {
    let text = text.trim_start().trim_start_matches('"');
    // A cell too narrow for its number is saved as ####.
    let overflow = text.starts_with("###") && text.trim_start_matches('#').starts_with([',', ';', '\t']);
    ["#", "%", "!", "//"].iter().any(|mark| text.starts_with(mark))
        && !overflow
        && !SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

/// `line` without a comment that follows its numbers.
fn without_remark(line: &str) -> &str {
    if let Some(at) = [" #", " % ", " ! ", " //"].iter().filter_map(|mark| line.find(mark)).min()
        && is_comment(&line[at..])
        && !line.contains('"')
        && line[..at].trim_end().ends_with(|c: char| c.is_ascii_digit())
    {
        return &line[..at];
    }
    line
}

/// The delimiter that a first line such as Excel's `sep=;` declares.
fn declared_delimiter(line: &str) -> Option<u8> {
    line.trim_matches('"').strip_prefix("sep=")?.bytes().next().filter(u8::is_ascii)
}

pub(super) fn split<'a>(text: &'a str, wanted: Wanted, choices: &Choices) -> Result<Sheet<'a>, InputError> {
    let declared = text.lines().next().and_then(declared_delimiter);
    // What is not data becomes an empty line, so that the others keep their numbers.
    let mut data = Vec::new();
    let mut comments = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        if number == 1 && declared.is_some() {
            data.push("");
        } else if is_comment(line) {
            comments.push((number, line.trim()));
            data.push("");
        } else {
            data.push(without_remark(line));
        }
    }
    let delimiter = declared.unwrap_or_else(|| delimiter::detect(&data, wanted, choices));
    let rows = rows(&data, delimiter);
    if let Some(row) = rows.iter().find(|row| row.len() > limits::COLUMNS) {
        let cause = format!("the row has more than {} columns", limits::COLUMNS);
        return Err(InputError::new(cause).on_line(row.line).remedy("give one point or link in each row"));
    }
    if let Some(row) = rows.iter().find(|row| swallows_rows(row, delimiter)) {
        return Err(InputError::new("a quote is not closed")
            .on_line(row.line)
            .remedy("close it or remove it"));
    }
    Ok(Sheet { rows, comments, delimiter })
}
