//! MAT-files of level 5, which every MATLAB and Octave and SciPy read.

use std::io::{self, Write};

use ndarray::{ArrayD, ArrayViewD};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::{Batch, OutputError};

/// The types of element, and the classes of array.
const INT8: u32 = 1;
const INT32: u32 = 5;
const UINT32: u32 = 6;
const DOUBLE: u32 = 9;
const MATRIX: u32 = 14;
const UTF16: u32 = 17;
const CELL_CLASS: u32 = 1;
const STRUCT_CLASS: u32 = 2;
const CHAR_CLASS: u32 = 4;
const DOUBLE_CLASS: u32 = 6;
/// The class of bytes with the flag that makes them true or false, and the type that holds them.
const LOGICAL_CLASS: u32 = 0x209;
const UINT8: u32 = 2;

/// The bytes of the header's text, of a field's name with its closing zero, and of a variable at most.
const TEXT_BYTES: usize = 124;
const NAME_BYTES: usize = 32;
const MOST_BYTES: usize = i32::MAX as usize - 1024;

/// What a variable holds.
pub(crate) struct Array {
    class: u32,
    size: Vec<usize>,
    /// The elements after its name.
    content: Vec<u8>,
}

fn element(kind: u32, bytes: &[u8]) -> Vec<u8> {
    let mut element = [&kind.to_le_bytes(), &(bytes.len() as u32).to_le_bytes(), bytes].concat();
    element.resize(element.len().next_multiple_of(size_of::<u64>()), 0);
    element
}

impl Array {
    /// A vector becomes a column.
    pub(crate) fn numbers(array: ArrayViewD<f64>) -> Self {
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
        let size: Vec<_> = self.size.iter().flat_map(|&length| (length as u32).to_le_bytes()).collect();
        let flags = [self.class, 0].map(u32::to_le_bytes).concat();
        let parts = [
            &element(UINT32, &flags),
            &element(INT32, &size),
            &element(INT8, name.as_bytes()),
            &self.content,
        ];
        element(MATRIX, &parts.map(Vec::as_slice).concat())
    }
}

/// A file that is being written.
pub(crate) struct MatFile<'a>(&'a mut dyn Write);

impl MatFile<'_> {
    /// Adds a variable, unless it is too large for the format.
    pub(crate) fn add(&mut self, name: &str, array: Array) -> io::Result<()> {
        if array.content.len() > MOST_BYTES {
            tracing::warn!(
                "`{name}` is left out of the MAT-file, which holds no variable above 2 GB. Save fewer `output.frames`"
            );
            return Ok(());
        }
        self.0.write_all(&array.named(name))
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
