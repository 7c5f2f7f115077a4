//! The memory that a reader may take, which it asks for before it takes it.

use crate::{InputError, Topic};

/// A text's copies: decoded, with plain line ends, and joined for the parser.
const FOR_EACH_BYTE: f64 = 5.0;
/// A line's place in lists, and its record.
const FOR_EACH_LINE: f64 = 260.0;
/// A cell's bounds in its record, and its number.
const FOR_EACH_CELL: f64 = 32.0;

/// What is left of a memory budget.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// The whole budget in bytes.
    pub budget: f64,
    /// The bytes that are taken already.
    pub taken: f64,
}

impl Default for Allowance {
    /// No limit.
    fn default() -> Self {
        Self { budget: f64::INFINITY, taken: 0.0 }
    }
}

impl Allowance {
    /// What is left after these many more `bytes`, or the error that they are too many.
    pub fn take(self, bytes: f64) -> Result<Self, InputError> {
        let taken = self.taken + bytes;
        if taken <= self.budget {
            return Ok(Self { taken, ..self });
        }
        let cause = format!(
            "reading this needs about {:.0} MB of memory, and {:.0} MB is to be had",
            (taken / 1e6).ceil(),
            self.budget / 1e6
        );
        Err(InputError::new(cause)
            .remedy("raise the memory budget, or use a smaller file")
            .about(Topic::Memory))
    }

    /// Takes what it needs to cut the text in `bytes` into rows and cells.
    pub(crate) fn take_for_text(self, bytes: &[u8]) -> Result<Self, InputError> {
        let count = |marks: &[u8]| bytes.iter().filter(|byte| marks.contains(byte)).count() as f64;
        let lines = count(b"\n").max(count(b"\r"));
        let starts_a_word =
            |[before, byte]: &&[u8; 2]| before.is_ascii_whitespace() && !byte.is_ascii_whitespace();
        let cells = count(b",;\t|") + bytes.array_windows().filter(starts_a_word).count() as f64;
        self.take(FOR_EACH_BYTE * bytes.len() as f64 + FOR_EACH_LINE * lines + FOR_EACH_CELL * cells)
    }
}
