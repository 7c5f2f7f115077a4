//! From text to rows of cells: comments, quotes and the delimiter.

use csv::StringRecord;

use super::decimal::looks_numeric;
use super::{Decimal, Options, Wanted};
use crate::{InputError, limits};

pub(super) struct Row {
    pub(super) line: usize,
    record: StringRecord,
}

impl Row {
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

pub(super) fn split<'a>(text: &'a str, wanted: Wanted, options: &Options) -> Result<Sheet<'a>, InputError> {
    let (mut kept, mut comments, mut declared) = (Vec::new(), Vec::new(), None);
    for (index, line) in text.lines().enumerate() {
        let remark = [" #", " % ", " ! ", " //"].iter().filter_map(|mark| line.find(mark)).min();
        let data = remark.filter(|&at| {
            is_comment(&line[at..])
                && !line.contains('"')
                && line[..at].trim_end().ends_with(|c: char| c.is_ascii_digit())
        });
        kept.push(match line.trim_matches('"').strip_prefix("sep=").map(str::as_bytes) {
            Some(&[delimiter, ..]) if delimiter.is_ascii() && index == 0 => {
                declared = Some(delimiter);
                ""
            }
            _ if is_comment(line) => {
                comments.push((index + 1, line.trim()));
                ""
            }
            _ => &line[..data.unwrap_or(line.len())],
        });
    }
    let delimiter = declared.unwrap_or_else(|| detect(&kept, wanted, options));
    let rows = rows(&kept, delimiter);
    if let Some(row) = rows.iter().find(|row| row.len() > limits::COLUMNS) {
        let cause = format!("the row has more than {} columns", limits::COLUMNS);
        return Err(InputError::new(cause).on_line(row.line).remedy("give one point or link in each row"));
    }
    // An open quote would swallow the rows after it.
    let swallows = |row: &&Row| {
        row.record.iter().any(|cell| {
            cell.lines()
                .skip(1)
                .any(|line| self::rows(&[line], delimiter).first().is_some_and(|row| row.numbers() > 1))
        })
    };
    match rows.iter().find(swallows) {
        Some(row) => {
            Err(InputError::new("a quote is not closed").on_line(row.line).remedy("close it or remove it"))
        }
        None => Ok(Sheet { rows, comments, delimiter }),
    }
}

/// The rows that are not empty. A space as the `delimiter` stands for any run of white space.
pub(super) fn rows(lines: &[&str], delimiter: u8) -> Vec<Row> {
    let text = match delimiter {
        b' ' => lines
            .iter()
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
            .join("\n"),
        _ => lines.join("\n"),
    };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let row = |record: StringRecord| {
        // The reader reports the place where it began to skip empty lines.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        Row { line: line + text.as_bytes()[byte..].iter().take_while(|&&c| c == b'\n').count(), record }
    };
    reader.records().flatten().map(row).filter(|row| row.len() > 0).collect()
}

/// Judges by the last lines, which are data rather than titles.
fn detect(lines: &[&str], wanted: Wanted, options: &Options) -> u8 {
    let is_data = |line: &&&str| line.contains(|c: char| c.is_numeric());
    let sample: Vec<_> = lines.iter().rev().filter(is_data).take(15).copied().collect();
    let divides = |delimiter: u8| {
        let rows = rows(&sample, delimiter);
        2 * rows.iter().filter(|row| row.filled() > 1 && row.numbers() > 0).count() >= rows.len().max(1)
    };
    let share_of_numbers = |delimiter: u8| {
        let rows = rows(&sample, delimiter);
        rows.iter().map(Row::numbers).sum::<usize>() as f64
            / rows.iter().map(Row::filled).sum::<usize>().max(1) as f64
    };
    let spaces = share_of_numbers(b' ');
    if let Some(delimiter) = [b';', b'\t', b'|'].into_iter().find(|&delimiter| divides(delimiter)) {
        // Tabs mixed with spaces, or repeated to align, are white space.
        let rows = rows(&sample, delimiter);
        let aligned = spaces > share_of_numbers(delimiter)
            || rows.iter().any(|row| row.len() != rows[0].len() && row.filled() == rows[0].filled());
        return if delimiter == b'\t' && spaces == 1.0 && aligned { b' ' } else { delimiter };
    }
    // Under a header of one cell, 0,5 is one number.
    let first = lines.iter().rev().find(|line| line.trim_start().starts_with(char::is_alphabetic));
    let one_column = wanted.required == 1
        && first.is_some_and(|line| wanted.names[0].contains(&line.trim().to_lowercase().as_str()));
    let commas = options.decimal != Some(Decimal::Comma) && !one_column
        || sample.iter().any(|line| line.contains("\",\""));
    if commas && divides(b',') && share_of_numbers(b',') >= spaces { b',' } else { b' ' }
}
