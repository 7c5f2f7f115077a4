//! The files of IB2d and IBAMR: a count, then rows of numbers; and IB2d's `input2d`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::InputError;
use crate::text::{decode, finite, number};

/// A row of numbers and its line.
pub type Row = (Vec<f64>, usize);

fn uncommented(line: &str) -> &str {
    line.split(['#', '!', '%']).next().unwrap_or_default()
}

/// The rows of a structure file, each with a number of values in `widths`.
pub fn rows(bytes: &[u8], widths: RangeInclusive<usize>) -> Result<Vec<Row>, InputError> {
    let text = decode(bytes)?.text;
    let row = |(text, line): (&str, usize)| {
        let values = uncommented(text).split_whitespace().map(|word| finite(number(word), word, line));
        Ok((values.collect::<Result<Vec<_>, _>>()?, line))
    };
    let mut rows = text.lines().zip(1..).map(row).collect::<Result<Vec<Row>, InputError>>()?;
    rows.retain(|(values, _)| !values.is_empty());
    let Some(((first, line), rows)) = rows.split_first() else {
        return Err(InputError::new("the file is empty"));
    };
    if first[..] != [rows.len() as f64] {
        let cause = format!("the first line must be the number of rows, and {} follow", rows.len());
        return Err(InputError::new(cause)
            .on_line(*line)
            .remedy("correct the count, or restore the missing rows"));
    }
    match rows.iter().find(|(values, _)| !widths.contains(&values.len())) {
        Some((values, line)) => {
            let cause = format!(
                "the row has {} numbers where {} to {} are expected",
                values.len(),
                widths.start(),
                widths.end()
            );
            Err(InputError::new(cause).on_line(*line))
        }
        None => Ok(rows.to_vec()),
    }
}

/// The `name = value` lines of an `input2d`.
pub struct Settings(BTreeMap<String, (String, usize)>);

impl Settings {
    /// Reads them.
    pub fn parse(bytes: &[u8]) -> Result<Self, InputError> {
        let setting = |(text, line): (&str, usize)| {
            let (name, value) = uncommented(text).split_once('=')?;
            Some((
                name.trim().to_owned(),
                (value.trim().trim_end_matches(';').trim().trim_matches(['"', '\'']).to_owned(), line),
            ))
        };
        Ok(Self(decode(bytes)?.text.lines().zip(1..).filter_map(setting).collect()))
    }

    /// A setting as written.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(|(value, _)| value.as_str())
    }

    /// A setting that must be a positive number.
    pub fn positive(&self, name: &str) -> Result<f64, InputError> {
        let (value, line) = self.0.get(name).ok_or_else(|| {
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
