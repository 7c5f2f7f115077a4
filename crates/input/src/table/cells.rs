//! From text to rows of cells: comments and quotes.

use csv::StringRecord;

use super::decimal::looks_numeric;
use super::{Choices, Wanted, delimiter};
use crate::{InputError, limits};

pub(super) struct Row {
    pub(super) line: usize,
    record: StringRecord,
}

impl Row {
    /// The cell without stray separators, quotes and spaces around it; empty if there is none.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.record
            .get(column)
            .map_or("", |cell| cell.trim().trim_end_matches([';', ',']).trim_matches(['"', '\'']).trim())
    }

    /// The number of cells up to the last that is filled.
    pub(super) fn len(&self) -> usize {
        (0..self.record.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    pub(super) fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }

    pub(super) fn numbers(&self) -> usize {
        self.cells().filter(|cell| looks_numeric(cell)).count()
    }
}

pub(super) struct Sheet<'a> {
    pub(super) rows: Vec<Row>,
    /// With their lines. NumPy writes the header as one.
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

/// Whether a quoted cell runs on over lines that look like data, as it does if its quote is left open.
fn swallows_rows(row: &Row, delimiter: u8) -> bool {
    let is_data = |line: &str| rows(&[line], delimiter).first().is_some_and(|row| row.numbers() > 1);
    row.record.iter().any(|cell| cell.lines().skip(1).any(is_data))
}

/// The rows that are not empty. A space as the `delimiter` stands for any run of white space.
pub(super) fn rows(lines: &[&str], delimiter: u8) -> Vec<Row> {
    let text = if delimiter == b' ' {
        let single_spaced = |line: &&str| line.split_whitespace().collect::<Vec<_>>().join(" ");
        lines.iter().map(single_spaced).collect::<Vec<_>>().join("\n")
    } else {
        lines.join("\n")
    };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.records() {
        let record =
            record.expect("text in memory, cut at ASCII marks into rows of any length, always reads");
        // The reader reports the place where it began to skip empty lines.
        let start = record.position().cloned().unwrap_or_else(csv::Position::new);
        let skipped =
            text.as_bytes()[start.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let row = Row { line: start.line() as usize + skipped, record };
        if row.len() > 0 {
            rows.push(row);
        }
    }
    rows
}
