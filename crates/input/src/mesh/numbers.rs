//! The numbers in the body of an OFF or PLY file, as text or binary.

use std::vec::IntoIter;

use crate::InputError;
use crate::text::{finite, number};

/// How a number is stored in a binary file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
    F64,
}

pub(super) enum Numbers<'a> {
    Text {
        /// The lines to come that are not empty, each with its number.
        lines: IntoIter<(usize, &'a str)>,
        /// What is left of the current line.
        words: std::str::SplitWhitespace<'a>,
        line: usize,
        /// Whether a record may go on in the next line.
        runs_over: bool,
    },
    Binary {
        bytes: &'a [u8],
        big_endian: bool,
    },
}

fn cut_short() -> InputError {
    InputError::new("the mesh is cut short: its header announces more").remedy("export it again")
}

impl<'a> Numbers<'a> {
    /// The numbers in `text` after this many lines. A # starts a comment.
    pub(super) fn in_text(text: &'a str, skipped_lines: usize) -> Self {
        let mut lines = Vec::new();
        for (text, line) in text.lines().zip(1..).skip(skipped_lines) {
            let text = text.split('#').next().unwrap_or_default().trim();
            if !text.is_empty() {
                lines.push((line, text));
            }
        }
        Self::Text {
            lines: lines.into_iter(),
            words: "".split_whitespace(),
            line: skipped_lines,
            runs_over: false,
        }
    }

    /// Goes to the next vertex or face. In text each has its own line, whose end is ignored.
    pub(super) fn start_record(&mut self) -> Result<(), InputError> {
        if let Self::Text { lines, words, line, .. } = self {
            let (number, text) = lines.next().ok_or_else(cut_short)?;
            *line = number;
            *words = text.split_whitespace();
        }
        Ok(())
    }

    /// Lets each record go on in the next line.
    pub(super) fn run_over_lines(&mut self) {
        if let Self::Text { runs_over, .. } = self {
            *runs_over = true;
        }
    }

    fn is_at_the_end_of_a_line(&self) -> bool {
        matches!(self, Self::Text { words, .. } if words.clone().next().is_none())
    }

    pub(super) fn require_the_end_of_a_line(&self) -> Result<(), InputError> {
        if self.is_at_the_end_of_a_line() { Ok(()) } else { Err(self.blame(cut_short())) }
    }

    /// Goes to the line of the next number, if a record may run over into it.
    fn find_the_next(&mut self) -> Result<(), InputError> {
        if matches!(self, Self::Text { runs_over: true, .. }) && self.is_at_the_end_of_a_line() {
            self.start_record()?;
        }
        Ok(())
    }

    /// Refuses text that goes on after the last record. Its counts would then be wrong.
    pub(super) fn finish(mut self) -> Result<(), InputError> {
        if let Self::Text { lines, .. } = &mut self
            && let Some((line, _)) = lines.next()
        {
            let cause = "the mesh goes on after all that its header announces";
            return Err(InputError::new(cause)
                .on_line(line)
                .remedy("correct the counts, or export it again"));
        }
        Ok(())
    }

    fn blame(&self, error: InputError) -> InputError {
        match self {
            Self::Text { line, .. } => error.on_line(*line),
            Self::Binary { .. } => error,
        }
    }

    /// Passes over a number that is not needed, and so may be NaN.
    pub(super) fn skip(&mut self, scalar: Scalar) -> Result<(), InputError> {
        self.find_the_next()?;
        let found = match self {
            Self::Text { words, .. } => words.next().is_some(),
            Self::Binary { bytes, big_endian } => binary(bytes, *big_endian, scalar).is_some(),
        };
        if found { Ok(()) } else { Err(self.blame(cut_short())) }
    }

    pub(super) fn finite(&mut self, scalar: Scalar) -> Result<f64, InputError> {
        self.find_the_next()?;
        match self {
            Self::Text { words, line, .. } => {
                let word = words.next().unwrap_or_default();
                finite(number(word), word, *line)
            }
            Self::Binary { bytes, big_endian } => match binary(bytes, *big_endian, scalar) {
                Some(value) if value.is_finite() => Ok(value),
                Some(_) => {
                    Err(InputError::new("a number in the mesh is not finite").remedy("export it again"))
                }
                None => Err(cut_short()),
            },
        }
    }

    pub(super) fn count(&mut self, scalar: Scalar) -> Result<usize, InputError> {
        let value = self.finite(scalar)?;
        if value < 0.0 || value.fract() != 0.0 {
            let cause = format!("{value} is no count and no index");
            return Err(self.blame(InputError::new(cause).remedy("correct the counts, or export it again")));
        }
        Ok(value as usize)
    }

    /// The number of one of so many `vertices`.
    pub(super) fn index(&mut self, scalar: Scalar, vertices: usize) -> Result<usize, InputError> {
        let index = self.count(scalar)?;
        if index >= vertices {
            let remedy = format!("there are {vertices}, numbered from 0");
            return Err(self.blame(InputError::new(format!("there is no vertex {index}")).remedy(remedy)));
        }
        Ok(index)
    }
}

/// Takes one number off the front of `bytes`.
fn binary(bytes: &mut &[u8], big_endian: bool, scalar: Scalar) -> Option<f64> {
    macro_rules! take {
        ($kind:ty) => {{
            let (first, rest) = bytes.split_first_chunk()?;
            *bytes = rest;
            f64::from(if big_endian {
                <$kind>::from_be_bytes(*first)
            } else {
                <$kind>::from_le_bytes(*first)
            })
        }};
    }
    Some(match scalar {
        Scalar::I8 => take!(i8),
        Scalar::U8 => take!(u8),
        Scalar::I16 => take!(i16),
        Scalar::U16 => take!(u16),
        Scalar::I32 => take!(i32),
        Scalar::U32 => take!(u32),
        Scalar::F32 => take!(f32),
        Scalar::F64 => take!(f64),
    })
}
