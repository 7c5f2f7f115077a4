//! The files of IB2d and IBAMR: a count, then rows of numbers; and IB2d's `input2d`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::InputError;
use crate::text::{decode, finite, number};

/// A row of a structure file.
#[derive(Clone, Debug)]
pub struct Row {
    /// Its numbers.
    pub values: Vec<f64>,
    /// Its line, counted from 1.
    pub line: usize,
}

fn uncommented(line: &str) -> &str {
    line.split(['#', '!', '%']).next().unwrap_or_default()
}

/// The rows of a structure file, each with a number of values in `widths`.
pub fn rows(bytes: &[u8], widths: RangeInclusive<usize>) -> Result<Vec<Row>, InputError> {
    let mut rows = Vec::new();
    for (text, line) in decode(bytes)?.text.lines().zip(1..) {
        let mut values = Vec::new();
        for word in uncommented(text).split_whitespace() {
            values.push(finite(number(word), word, line)?);
        }
        if !values.is_empty() {
            rows.push(Row { values, line });
        }
    }
    if rows.is_empty() {
        return Err(InputError::new("the file is empty"));
    }
    let count = rows.remove(0);
    if count.values != [rows.len() as f64] {
        let cause = format!("the first line must be the number of rows, and {} follow", rows.len());
        return Err(InputError::new(cause)
            .on_line(count.line)
            .remedy("correct the count, or restore the missing rows"));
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
    Ok(rows)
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
