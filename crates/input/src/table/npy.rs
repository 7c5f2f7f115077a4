//! NumPy's `.npy` arrays.

use ndarray::ArrayD;
use ndarray_npy::ReadNpyExt;
use ndarray_npy::npy::header::Header;

use super::{Choices, Table, Wanted, array};
use crate::{Allowance, InputError, limits};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// Where the two bytes of the version start.
const VERSION_AT: usize = MAGIC.len();
/// Where the header's length starts. It has two bytes, or four after version 1.
const LENGTH_AT: usize = VERSION_AT + 2;
/// A plain array's header has no more bytes than this.
const LONGEST_HEADER: usize = 1024;
/// A plain array's header has brackets only around itself, its shape and perhaps its type.
const MOST_BRACKETS: usize = 3;

fn unusable(cause: String) -> InputError {
    InputError::new(cause)
        .remedy("save a plain array of numbers, one row for each point: `numpy.save(path, array)`")
}

fn header(bytes: &[u8]) -> Result<Header, InputError> {
    if !has_a_plain_header(bytes) {
        return Err(unusable("the array is damaged, or is not a plain array".into()));
    }
    Header::from_reader(&mut &bytes[..]).map_err(|error| unusable(format!("the array is damaged: {error}")))
}

pub(super) fn shape(bytes: &[u8]) -> Result<Vec<usize>, InputError> {
    Ok(header(bytes)?.shape)
}

fn no_table(shape: &[usize]) -> InputError {
    unusable(format!("the array's shape {shape:?} is no table, or the file is cut short"))
}

/// The array, whatever its shape.
pub(super) fn whole(bytes: &[u8], allowance: Allowance) -> Result<ArrayD<f64>, InputError> {
    let header = header(bytes)?;
    let count = header.shape.iter().copied().fold(1, usize::saturating_mul);
    if !(1..=bytes.len()).contains(&count) {
        return Err(no_table(&header.shape));
    }
    allowance.take(array::BYTES_OF_A_NUMBER * count as f64)?;
    numbers(bytes).and_then(|numbers| ArrayD::from_shape_vec(header.shape, numbers).ok()).ok_or_else(|| {
        unusable(format!(
            "the array of type {} is not of real numbers, or is cut short",
            header.type_descriptor
        ))
    })
}

pub(super) fn parse(bytes: &[u8], wanted: Wanted, choices: &Choices) -> Result<Table, InputError> {
    let shape = shape(bytes)?;
    let (rows, width) = match shape[..] {
        [rows] => (rows, 1),
        [rows, width] if width <= limits::COLUMNS => (rows, width),
        _ => return Err(no_table(&shape)),
    };
    if rows > wanted.most_rows() {
        return Err(unusable(format!("the array has {rows} rows, and the limit is {}", wanted.most_rows())));
    }
    let (numbers, _) = whole(bytes, choices.allowance)?.into_raw_vec_and_offset();
    array::table(&numbers, width, wanted, choices)
}

/// Checked first, because the library recurses over the header and allocates what it claims.
fn has_a_plain_header(bytes: &[u8]) -> bool {
    let Some((length, rest)) = bytes.get(LENGTH_AT..).and_then(<[u8]>::split_first_chunk) else {
        return false;
    };
    let length = usize::from(u16::from_le_bytes(*length));
    let fits_two_bytes = bytes[VERSION_AT] == 1 || rest.starts_with(&[0, 0]);
    let has_text = rest.first().is_some_and(|&byte| byte != b'\n');
    let brackets = rest.iter().take(length).filter(|byte| b"([{".contains(byte)).count();
    fits_two_bytes && has_text && length <= LONGEST_HEADER && brackets <= MOST_BRACKETS
}

/// The library knows no half precision, so it is made to read the bits as integers of the same size.
fn half_precision(bytes: &[u8]) -> Option<Vec<f64>> {
    let header = &bytes[..bytes.len().min(LONGEST_HEADER)];
    let kind = header.windows(5).position(|word| word == b"'<f2'" || word == b"'>f2'")? + 2;
    let mut as_integers = bytes.to_vec();
    as_integers[kind] = b'u';
    let bits = ArrayD::<u16>::read_npy(&as_integers[..]).ok()?;
    Some(bits.iter().map(|&bits| half::f16::from_bits(bits).into()).collect())
}

/// The array's numbers row after row, whichever real type they have.
fn numbers(bytes: &[u8]) -> Option<Vec<f64>> {
    if let Some(halves) = half_precision(bytes) {
        return Some(halves);
    }
    macro_rules! try_each {
        ($($kind:ty),*) => {$(
            if let Ok(array) = ArrayD::<$kind>::read_npy(bytes) {
                return Some(array.iter().map(|&value| value as f64).collect());
            }
        )*};
    }
    try_each!(f64, f32, i64, i32, i16, i8, u64, u32, u16, u8);
    None
}
