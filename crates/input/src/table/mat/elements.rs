//! The variables of a MAT-file of level 5, which MATLAB 5 to 7 write. Each is an element with a type and a
//! length, perhaps compressed, and holds further such elements.

use std::borrow::Cow;

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use crate::InputError;

/// The header ends with the version and with two letters that show the byte order.
pub(super) const HEADER_BYTES: usize = 128;
/// The type of an element that holds a variable.
const MATRIX: u32 = 14;
/// The type of an element that holds a compressed variable.
const COMPRESSED: u32 = 15;
/// Every element but a compressed one is padded to a multiple of this.
const WORD: usize = 8;
/// A variable's class, size and name lie within this many bytes.
const HEAD_BYTES: usize = 4096;
/// The bits of a variable's flags that hold its class.
const CLASS: u32 = 0xff;
/// The bit of a variable's flags that marks complex numbers.
const COMPLEX: u32 = 0x800;
/// The class of a table, a string and other new kinds of object. It has no size before its name.
const OPAQUE: u32 = 17;

pub(super) fn damaged() -> InputError {
    InputError::new("the MAT-file is damaged, or is cut short")
        .remedy("save it again, with `save('points.mat', 'X', '-v7')`")
}

/// Bytes that are still to be read.
#[derive(Clone, Copy)]
struct Reader<'a> {
    bytes: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.bytes.split_off(..count)
    }

    fn word(&mut self) -> Option<u32> {
        let bytes = self.take(size_of::<u32>())?.try_into().ok()?;
        Some(if self.is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    /// The next element's type and content.
    fn element(&mut self) -> Option<(u32, Self)> {
        let first = self.word()?;
        // Up to four bytes are packed into the tag, with their number in the upper half of the type.
        let (kind, bytes) = match first >> 16 {
            0 => {
                let length = self.word()? as usize;
                let bytes = self.take(length)?;
                if first != COMPRESSED {
                    self.take((length.next_multiple_of(WORD) - length).min(self.bytes.len()))?;
                }
                (first, bytes)
            }
            length => (first & 0xffff, self.take(size_of::<u32>())?.get(..length as usize)?),
        };
        Some((kind, Self { bytes, ..*self }))
    }

    /// The next element as numbers. They may be stored in a smaller type than their variable has.
    fn numbers(&mut self) -> Option<Vec<f64>> {
        let (kind, Self { bytes, is_big_endian }) = self.element()?;
        macro_rules! of {
            ($number:ty) => {{
                let read = if is_big_endian { <$number>::from_be_bytes } else { <$number>::from_le_bytes };
                Some(bytes.as_chunks().0.iter().map(|&bytes| read(bytes) as f64).collect())
            }};
        }
        match kind {
            1 => of!(i8),
            2 => of!(u8),
            3 => of!(i16),
            4 => of!(u16),
            5 => of!(i32),
            6 => of!(u32),
            7 => of!(f32),
            9 => of!(f64),
            12 => of!(i64),
            13 => of!(u64),
            _ => None,
        }
    }

    /// What a variable starts with.
    fn head(&mut self) -> Option<Head> {
        let flags = self.element()?.1.word()?;
        let size = if flags & CLASS == OPAQUE { Vec::new() } else { self.numbers()? };
        let name = String::from_utf8_lossy(self.element()?.1.bytes).into_owned();
        Some(Head { name, size: size.into_iter().map(|length| length as usize).collect(), flags })
    }
}

pub(super) struct Head {
    pub(super) name: String,
    pub(super) size: Vec<usize>,
    flags: u32,
}

impl Head {
    /// What it is and how to make it an array of real numbers, unless it is one.
    pub(super) fn unlike_numbers(&self) -> Option<(&'static str, &'static str)> {
        match self.flags & CLASS {
            _ if self.flags & COMPLEX != 0 => Some(("complex", "[real(X(:)), imag(X(:))]")),
            1 => Some(("a cell array", "cell2mat(X)")),
            2 => Some(("a struct", "X.field")),
            4 => Some(("text", "str2num(X)")),
            5 => Some(("sparse", "full(X)")),
            6..=15 => None,
            _ => Some(("a table or another object", "table2array(X)")),
        }
    }
}

pub(super) struct Variable<'a> {
    pub(super) head: Head,
    stored: Reader<'a>,
    is_compressed: bool,
}

/// What a variable holds, or at least its first `most` bytes.
fn unpacked(stored: Reader<'_>, is_compressed: bool, most: usize) -> Option<Cow<'_, [u8]>> {
    if !is_compressed {
        return Some(stored.bytes.into());
    }
    let mut bytes = match decompress_to_vec_zlib_with_limit(stored.bytes, most) {
        Ok(bytes) => bytes,
        Err(error) if error.status == TINFLStatus::HasMoreOutput => error.output,
        Err(_) => return None,
    };
    // Within is an element again.
    (Reader { bytes: &bytes, ..stored }.word()? == MATRIX && bytes.len() >= WORD).then_some(())?;
    bytes.drain(..WORD);
    Some(bytes.into())
}

impl Variable<'_> {
    /// The variable's numbers, column after column. No more is unpacked than its size calls for.
    pub(super) fn numbers(&self) -> Option<Vec<f64>> {
        let count = self.head.size.iter().copied().try_fold(1, usize::checked_mul)?;
        let most = count.checked_mul(size_of::<f64>())?.checked_add(2 * HEAD_BYTES)?;
        let bytes = unpacked(self.stored, self.is_compressed, most)?;
        let mut reader = Reader { bytes: &bytes, ..self.stored };
        reader.head()?;
        reader.numbers().filter(|numbers| numbers.len() == count)
    }
}

/// The variables of a whole file.
pub(super) fn variables(file: &[u8]) -> Option<Vec<Variable<'_>>> {
    let (header, bytes) = file.split_at_checked(HEADER_BYTES)?;
    let mut reader = Reader { bytes, is_big_endian: header.ends_with(b"MI") };
    let mut variables = Vec::new();
    while !reader.bytes.is_empty() {
        let (kind, stored) = reader.element().filter(|(kind, _)| [MATRIX, COMPRESSED].contains(kind))?;
        let is_compressed = kind == COMPRESSED;
        let head = Reader { bytes: &unpacked(stored, is_compressed, HEAD_BYTES)?, ..stored }.head()?;
        // The one with no name holds MATLAB's own data on the objects.
        if !head.name.is_empty() {
            variables.push(Variable { head, stored, is_compressed });
        }
    }
    Some(variables)
}
