//! The variables of a MAT-file of level 5, which MATLAB 5 to 7 write. Each is an element with a type and a
//! length, perhaps compressed, and holds further such elements.

use std::borrow::Cow;

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use crate::{Allowance, InputError, limits};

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
/// The class of doubles.
const DOUBLE: u32 = 6;
/// The class of a struct.
const STRUCT: u32 = 2;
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

#[derive(Clone)]
pub(super) struct Head {
    pub(super) name: String,
    pub(super) size: Vec<usize>,
    flags: u32,
}

impl Head {
    /// Whether it is one struct, and not an array of them.
    pub(super) fn is_a_struct(&self) -> bool {
        self.flags & CLASS == STRUCT && self.size.iter().all(|&length| length == 1)
    }

    /// How many numbers it has.
    pub(super) fn count(&self) -> usize {
        self.size.iter().copied().fold(1, usize::saturating_mul)
    }

    /// What it is and how to make it an array of real numbers, unless it is one.
    pub(super) fn unlike_numbers(&self) -> Option<(&'static str, &'static str)> {
        match self.flags & CLASS {
            _ if self.flags & COMPLEX != 0 => Some(("complex", "[real(X(:)), imag(X(:))]")),
            1 => Some(("a cell array", "cell2mat(X)")),
            STRUCT => Some(("an array of structs", "cat(3, X.field)")),
            4 => Some(("text", "str2num(X)")),
            5 => Some(("sparse", "full(X)")),
            DOUBLE..=15 => None,
            _ => Some(("a table or another object", "table2array(X)")),
        }
    }
}

/// A variable, or a field of a struct.
#[derive(Clone)]
pub(super) struct Variable<'a> {
    pub(super) head: Head,
    stored: Cow<'a, [u8]>,
    is_big_endian: bool,
    is_compressed: bool,
    /// The bytes that it claims to have when unpacked.
    length: usize,
}

/// What a compressed element holds, or at least its first `most` bytes; and how many it claims to hold.
fn unpacked(stored: Reader<'_>, most: usize) -> Option<(Vec<u8>, usize)> {
    let mut bytes = match decompress_to_vec_zlib_with_limit(stored.bytes, most) {
        Ok(bytes) => bytes,
        Err(error) if error.status == TINFLStatus::HasMoreOutput => error.output,
        Err(_) => return None,
    };
    // Within is an element again.
    let mut tag = Reader { bytes: &bytes, ..stored };
    let (kind, length) = (tag.word()?, tag.word()?);
    bytes.drain(..WORD);
    (kind == MATRIX).then_some((bytes, length as usize))
}

impl Variable<'_> {
    /// What it holds, or at least its first `most` bytes.
    fn bytes(&self, most: usize) -> Option<Cow<'_, [u8]>> {
        if !self.is_compressed {
            return Some(Cow::Borrowed(&self.stored));
        }
        Some(unpacked(Reader { bytes: &self.stored, is_big_endian: self.is_big_endian }, most)?.0.into())
    }

    /// The variable's numbers, column after column. No more is unpacked than its size calls for.
    pub(super) fn numbers(&self) -> Option<Vec<f64>> {
        let count = self.head.count();
        let bytes = self.bytes(count.checked_mul(size_of::<f64>())?.checked_add(2 * HEAD_BYTES)?)?;
        let mut reader = Reader { bytes: &bytes, is_big_endian: self.is_big_endian };
        reader.head()?;
        reader.numbers().filter(|numbers| numbers.len() == count)
    }

    /// The fields of a struct, each with its full name. They can only be found by unpacking all of it.
    pub(super) fn fields(&self, allowance: Allowance) -> Result<Vec<Variable<'static>>, InputError> {
        if self.length as u64 > limits::FILE_BYTES {
            let cause = format!(
                "the struct `{}` is larger than the limit of {} bytes",
                self.head.name,
                limits::FILE_BYTES
            );
            return Err(InputError::new(cause).remedy("save the field as a variable of its own"));
        }
        // It is held whole, with room to grow, and in its fields.
        allowance.take(3.0 * self.length as f64)?;
        let bytes = self.bytes(self.length + WORD).ok_or_else(damaged)?;
        self.fields_in(Reader { bytes: &bytes, is_big_endian: self.is_big_endian }).ok_or_else(damaged)
    }

    fn fields_in(&self, mut reader: Reader) -> Option<Vec<Variable<'static>>> {
        reader.head()?;
        let of_a_name = reader.element()?.1.word().filter(|&length| length > 0)?;
        let mut fields = Vec::new();
        for name in reader.element()?.1.bytes.chunks(of_a_name as usize) {
            let (_, stored) = reader.element().filter(|(kind, _)| *kind == MATRIX)?;
            // An empty field may have no head at all.
            let mut head = match stored.bytes {
                [] => Head { name: String::new(), size: vec![0, 0], flags: DOUBLE },
                _ => Reader { ..stored }.head()?,
            };
            head.name = format!(
                "{}.{}",
                self.head.name,
                String::from_utf8_lossy(name.split(|&byte| byte == 0).next()?)
            );
            fields.push(Variable {
                head,
                stored: stored.bytes.to_vec().into(),
                is_big_endian: self.is_big_endian,
                is_compressed: false,
                length: stored.bytes.len(),
            });
        }
        Some(fields)
    }
}

/// The variables of a whole file.
pub(super) fn variables(file: &[u8]) -> Option<Vec<Variable<'_>>> {
    let (header, bytes) = file.split_at_checked(HEADER_BYTES)?;
    let is_big_endian = header.ends_with(b"MI");
    let mut reader = Reader { bytes, is_big_endian };
    let mut variables = Vec::new();
    while !reader.bytes.is_empty() {
        let (kind, stored) = reader.element().filter(|(kind, _)| [MATRIX, COMPRESSED].contains(kind))?;
        let is_compressed = kind == COMPRESSED;
        let (head, length) = if is_compressed {
            let (start, length) = unpacked(stored, HEAD_BYTES)?;
            (Reader { bytes: &start, is_big_endian }.head()?, length)
        } else {
            (Reader { ..stored }.head()?, stored.bytes.len())
        };
        // The one with no name holds MATLAB's own data on the objects.
        if !head.name.is_empty() {
            variables.push(Variable {
                head,
                stored: stored.bytes.into(),
                is_big_endian,
                is_compressed,
                length,
            });
        }
    }
    Some(variables)
}
