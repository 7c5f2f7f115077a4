//! The files of IB2d and IBAMR: a count, then rows of numbers; and IB2d's `input2d`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::InputError;
use crate::text::{decode, finite, number};

/// A row of a structure file.
#[derive(Clone, Debug)]
pub struct Row {
    /// The row's numbers.
    pub values: Vec<f64>,
    /// The row's line, counted from 1.
    pub line: usize,
}

fn uncommented(line: &str) -> &str {
    line.split(['#', '!', '%']).next().unwrap_or_default()
}

/// What a program makes of the count on a file's first line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// The count must be the number of rows.
    Exact,
    /// The program reads all rows, whatever the count, as IB2d does those of forces.
    Ignored,
    /// The program reads as many rows as the count says and no more, as IBAMR does.
    Limit,
}

/// The rows of a structure file.
pub struct Rows {
    /// The rows that the program would read.
    pub rows: Vec<Row>,
    /// What was made of a count that is not the number of rows.
    pub note: Option<String>,
}

/// The rows of a structure file, each with a number of values in `widths`.
pub fn rows(bytes: &[u8], widths: RangeInclusive<usize>, rule: Count) -> Result<Rows, InputError> {
    let text = decode(bytes)?.text;
    let mut lines = text.lines().map(uncommented).zip(1..).filter(|(text, _)| !text.trim().is_empty());
    let (first, count_line) =
        lines.next().ok_or_else(|| InputError::new("the file is empty").remedy("restore it"))?;
    let mut lines: Vec<_> = lines.collect();
    let following = lines.len();
    let wrong_count = || {
        InputError::new(format!("the first line must be the number of rows, and {following} follow"))
            .on_line(count_line)
            .remedy("correct the count, or restore the missing rows")
    };
    let count = count(first, following).ok_or_else(wrong_count)?;
    let note = match rule {
        _ if count == following => None,
        Count::Ignored => {
            Some(format!("its count is {count}, but {following} rows follow. All are read, as IB2d does"))
        }
        Count::Limit if count < following => {
            lines.truncate(count);
            Some(format!(
                "its count is {count}, but {following} lines follow. The others are left out, as IBAMR does"
            ))
        }
        Count::Limit | Count::Exact => return Err(wrong_count()),
    };
    let mut rows = Vec::new();
    for (text, line) in lines {
        let values = text.split_whitespace().map(|word| finite(number(word), word, line));
        rows.push(Row { values: values.collect::<Result<_, _>>()?, line });
    }
    if let Some(row) = rows.iter().find(|row| !widths.contains(&row.values.len())) {
        let cause = format!(
            "the row has {} numbers where {} to {} are expected",
            row.values.len(),
            widths.start(),
            widths.end()
        );
        return Err(InputError::new(cause).on_line(row.line));
    }
    Ok(Rows { rows, note })
}

/// The count on a `first` line, after which words may follow. With further numbers it may as well be a row
/// of a file that has no count, so it must then be that of the `following` rows.
fn count(first: &str, following: usize) -> Option<usize> {
    let mut words = first.split_whitespace();
    let count = number(words.next()?).filter(|count| *count >= 0.0 && count.fract() == 0.0)? as usize;
    (count == following || words.next().and_then(number).is_none()).then_some(count)
}

/// The `name = value` lines of an `input2d`.
pub struct Settings(BTreeMap<String, Entry>);

struct Entry {
    value: String,
    line: usize,
}

impl Settings {
    /// Reads them.
    pub fn parse(bytes: &[u8]) -> Result<Self, InputError> {
        let mut entries = BTreeMap::new();
        for (text, line) in decode(bytes)?.text.lines().zip(1..) {
            if let Some((name, value)) = uncommented(text).split_once('=') {
                let value = value.trim().trim_end_matches(';').trim().trim_matches(['"', '\'']);
                entries.insert(name.trim().to_owned(), Entry { value: value.to_owned(), line });
            }
        }
        Ok(Self(entries))
    }

    /// A setting as written.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(|entry| entry.value.as_str())
    }

    /// A setting that must be a positive number.
    pub fn positive(&self, name: &str) -> Result<f64, InputError> {
        let Entry { value, line } = self.0.get(name).ok_or_else(|| {
            InputError::new(format!("`{name}` is missing")).remedy(format!("add a line `{name} = ...`"))
        })?;
        let positive = number(value).filter(|value| *value > 0.0 && value.is_finite());
        positive.ok_or_else(|| {
            InputError::new(format!("`{name}` must be a positive number, not `{value}`")).on_line(*line)
        })
    }

    /// Whether a switch is there and is not 0.
    pub fn is_on(&self, name: &str) -> bool {
        self.text(name).is_some_and(|value| number(value) != Some(0.0))
    }
}
