//! MAT-files of level 5, which every MATLAB and Octave and SciPy read.

use std::io::{self, Write};

use ndarray::{ArrayD, ArrayViewD};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::{Batch, OutputError};

/// The type of an element of signed bytes, which holds names.
const INT8: u32 = 1;
/// The type of an element of signed words, which holds sizes.
const INT32: u32 = 5;
/// The type of an element of unsigned words, which holds flags.
const UINT32: u32 = 6;
/// The type of an element of doubles.
const DOUBLE: u32 = 9;
/// The type of an element that holds a variable.
const MATRIX: u32 = 14;
/// The type of an element of text.
const UTF16: u32 = 17;
/// The class of a cell array.
const CELL_CLASS: u32 = 1;
/// The class of an array of structs.
const STRUCT_CLASS: u32 = 2;
/// The class of text.
const CHAR_CLASS: u32 = 4;
/// The class of an array of doubles.
const DOUBLE_CLASS: u32 = 6;
/// The class of bytes, with the flag that makes them true or false.
const LOGICAL_CLASS: u32 = 0x209;
/// The type of an element of unsigned bytes, which holds truth values.
const UINT8: u32 = 2;

/// The bytes of the text that the file starts with.
const TEXT_BYTES: usize = 124;
/// The bytes of a field's name, with its closing zero.
const NAME_BYTES: usize = 32;
/// The format's limit on the bytes of a variable, less room for its head.
const MOST_BYTES: usize = i32::MAX as usize - 1024;

/// What a variable holds.
pub(crate) struct Array {
    class: u32,
    size: Vec<usize>,
    /// The elements after its name.
    content: Vec<u8>,
}

/// What an element starts with: its type and its length.
fn tag(kind: u32, bytes: usize) -> Vec<u8> {
    [kind, bytes as u32].map(u32::to_le_bytes).concat()
}

fn element(kind: u32, bytes: &[u8]) -> Vec<u8> {
    let mut element = [&tag(kind, bytes.len()), bytes].concat();
    element.resize(element.len().next_multiple_of(size_of::<u64>()), 0);
    element
}

impl Array {
    /// An array of doubles. A vector becomes a column.
    fn numbers(array: ArrayViewD<f64>) -> Self {
        let mut size = array.shape().to_vec();
        size.resize(size.len().max(2), 1);
        // MATLAB's first index runs fastest.
        let bytes: Vec<_> = array.t().iter().flat_map(|number| number.to_le_bytes()).collect();
        Self { class: DOUBLE_CLASS, size, content: element(DOUBLE, &bytes) }
    }

    fn text(text: &str) -> Self {
        // MATLAB counts a character beyond 16 bits as two and SciPy as one, so no file can suit both.
        let units: Vec<_> =
            text.chars().map(|c| u16::try_from(c).unwrap_or(char::REPLACEMENT_CHARACTER as u16)).collect();
        let bytes: Vec<_> = units.iter().flat_map(|unit| unit.to_le_bytes()).collect();
        Self {
            class: CHAR_CLASS,
            size: vec![usize::from(!units.is_empty()), units.len()],
            content: element(UTF16, &bytes),
        }
    }

    /// A column of `records` that have the same keys.
    fn structs(records: &[&Map<String, Value>]) -> Self {
        let mut names = Vec::new();
        for key in records[0].keys() {
            // `end` is a keyword there.
            names.extend(if key == "end" { "end_time" } else { key }.bytes().take(NAME_BYTES - 1));
            names.resize((names.len() + 1).next_multiple_of(NAME_BYTES), 0);
        }
        // MATLAB wants the length of the names packed into its tag.
        let mut content =
            [INT32 | (size_of::<u32>() as u32) << 16, NAME_BYTES as u32].map(u32::to_le_bytes).concat();
        content.extend(element(INT8, &names));
        for value in records.iter().flat_map(|record| record.values()) {
            content.extend(Self::of_json(value).named(""));
        }
        Self { class: STRUCT_CLASS, size: vec![records.len(), 1], content }
    }

    /// Numbers, or rows of them that have one length. A single row stays a row.
    fn matrix(items: &[Value]) -> Option<Self> {
        let numbers = |items: &[Value]| items.iter().map(Value::as_f64).collect::<Option<Vec<_>>>();
        let rows = match numbers(items) {
            Some(row) => vec![row],
            None => items.iter().map(|item| numbers(item.as_array()?)).collect::<Option<_>>()?,
        };
        if rows.iter().any(|row| row.len() != rows[0].len()) {
            return None;
        }
        let size = [rows.len().min(items.len()), rows[0].len()];
        Some(Self::numbers(ArrayD::from_shape_vec(&size[..], rows.concat()).ok()?.view()))
    }

    fn of_json(value: &Value) -> Self {
        let items = match value {
            Value::Null => &[],
            Value::Number(_) => std::slice::from_ref(value),
            Value::Array(items) => &items[..],
            Value::Bool(holds) => {
                return Self {
                    class: LOGICAL_CLASS,
                    size: vec![1, 1],
                    content: element(UINT8, &[u8::from(*holds)]),
                };
            }
            Value::String(text) => return Self::text(text),
            Value::Object(record) => return Self::structs(&[record]),
        };
        if let Some(matrix) = Self::matrix(items) {
            return matrix;
        }
        if let Some(records) = items.iter().map(Value::as_object).collect::<Option<Vec<_>>>()
            && records.iter().all(|record| record.keys().eq(records[0].keys()))
        {
            return Self::structs(&records);
        }
        let content = items.iter().flat_map(|item| Self::of_json(item).named("")).collect();
        Self { class: CELL_CLASS, size: vec![items.len(), 1], content }
    }

    /// Any record, as its JSON has it. What is absent becomes `[]`.
    pub(crate) fn of(record: &impl Serialize) -> Self {
        Self::of_json(&serde_json::to_value(record).unwrap_or_default())
    }

    fn named(&self, name: &str) -> Vec<u8> {
        [&head(name, self.class, &self.size, self.content.len())[..], &self.content].concat()
    }
}

/// What a variable starts with, if `content_bytes` follow.
fn head(name: &str, class: u32, size: &[usize], content_bytes: usize) -> Vec<u8> {
    let size: Vec<_> = size.iter().flat_map(|&length| (length as u32).to_le_bytes()).collect();
    let flags = [class, 0].map(u32::to_le_bytes).concat();
    let elements = [element(UINT32, &flags), element(INT32, &size), element(INT8, name.as_bytes())].concat();
    [tag(MATRIX, elements.len() + content_bytes), elements].concat()
}

/// Whether the format can hold a variable of this size. It warns if not.
fn fits(name: &str, bytes: usize) -> bool {
    if bytes > MOST_BYTES {
        tracing::warn!(
            "`{name}` is left out of the MAT-file, which holds no variable above 2 GB. Save fewer `output.frames`"
        );
    }
    bytes <= MOST_BYTES
}

/// A file that is being written.
pub(crate) struct MatFile<'a>(&'a mut dyn Write);

impl MatFile<'_> {
    /// Adds a variable, unless it is too large for the format.
    pub(crate) fn add(&mut self, name: &str, array: Array) -> io::Result<()> {
        if fits(name, array.content.len()) { self.0.write_all(&array.named(name)) } else { Ok(()) }
    }

    /// Adds an array of doubles without copying it. A vector becomes a column.
    pub(crate) fn add_numbers(&mut self, name: &str, array: ArrayViewD<f64>) -> io::Result<()> {
        self.stream(name, array.shape().to_vec(), &[array])
    }

    /// Adds `slices` of one shape as one array, whose last index counts them, without copying them. No slices
    /// add nothing.
    pub(crate) fn add_stacked(&mut self, name: &str, slices: &[ArrayViewD<f64>]) -> io::Result<()> {
        let Some(first) = slices.first() else { return Ok(()) };
        assert!(slices.iter().all(|slice| slice.shape() == first.shape()));
        self.stream(name, [first.shape(), &[slices.len()]].concat(), slices)
    }

    fn stream(&mut self, name: &str, mut size: Vec<usize>, slices: &[ArrayViewD<f64>]) -> io::Result<()> {
        size.resize(size.len().max(2), 1);
        let bytes = size.iter().product::<usize>() * size_of::<f64>();
        if !fits(name, bytes) {
            return Ok(());
        }
        let tag = tag(DOUBLE, bytes);
        self.0.write_all(&head(name, DOUBLE_CLASS, &size, tag.len() + bytes))?;
        self.0.write_all(&tag)?;
        for slice in slices {
            // MATLAB's first index runs fastest.
            for number in slice.t() {
                self.0.write_all(&number.to_le_bytes())?;
            }
        }
        Ok(())
    }
}

/// Adds a MAT-file to `batch`, with the variables that `fill` gives it.
pub(crate) fn write(
    batch: &mut Batch,
    name: &str,
    fill: impl FnOnce(&mut MatFile) -> io::Result<()>,
) -> Result<(), OutputError> {
    batch.write(name, |out| {
        write!(out, "{:TEXT_BYTES$}", "MATLAB 5.0 MAT-file, written by stokeslet")?;
        out.write_all(b"\x00\x01IM")?;
        fill(&mut MatFile(out))
    })
}

#[cfg(test)]
mod tests {
    use ndarray::array;
    use serde_json::json;

    use super::*;

    #[test]
    fn stacked_slices_run_along_the_last_index() {
        let slices = [array![[1.0, 3.0], [2.0, 4.0]], array![[5.0, 7.0], [6.0, 8.0]]];
        let mut bytes = Vec::new();
        MatFile(&mut bytes)
            .add_stacked("x", &slices.each_ref().map(|slice| slice.view().into_dyn()))
            .unwrap();
        // The variable's tag, and then its flags, its size, its name and the tag of its numbers.
        let words = [14u32, 128, 6, 8, 6, 0, 5, 12, 2, 2, 2, 0, 1, 1, b'x'.into(), 0, 9, 64];
        let mut expected = words.map(u32::to_le_bytes).concat();
        expected.extend((1..=8).flat_map(|number| f64::from(number).to_le_bytes()));
        assert_eq!(bytes, expected);
    }

    #[test]
    fn rows_of_several_lengths_are_no_matrix() {
        assert_eq!(Array::of(&json!([[1, 2], [3], [4, 5, 6]])).class, CELL_CLASS);
        assert_eq!(Array::of(&json!([[1, 2], [3, 4], [5, 6]])).size, [3, 2]);
    }
}
