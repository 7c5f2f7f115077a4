//! NumPy's `.npy` arrays.

use ndarray::ArrayD;
use ndarray_npy::ReadNpyExt;
use ndarray_npy::npy::header::Header;

use super::columns::{Candidate, choose, counts_rows};
use super::{Options, Table, Wanted};
use crate::text::finite;
use crate::{InputError, limits};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn parse(bytes: &[u8], wanted: Wanted, options: &Options) -> Result<Table, InputError> {
    let unusable = |cause: String| {
        InputError::new(cause)
            .remedy("save a plain array of numbers, one row for each point: `numpy.save(path, array)`")
    };
    // Checked first, because the library recurses over the header and allocates what it claims.
    let text = bytes.get(10..).unwrap_or_default().split(|&byte| byte == b'\n').next().unwrap_or_default();
    let length = bytes.get(8..10).map_or(0, |length| usize::from(length[0]) + 256 * usize::from(length[1]));
    let brackets = bytes.iter().skip(10).take(length).filter(|byte| b"([{".contains(byte)).count();
    if bytes.get(6) != Some(&1) && bytes.get(10..12) != Some(&[0, 0])
        || text.is_empty()
        || length > 1024
        || brackets > 3
    {
        return Err(unusable("the array is damaged, or is not a plain array".into()));
    }
    let header = Header::from_reader(&mut &bytes[..])
        .map_err(|error| unusable(format!("the array is damaged: {error}")))?;
    let (rows, width) = match header.shape[..] {
        [rows] => (rows, 1),
        [rows, width] => (rows, width),
        _ => (0, 0),
    };
    if width > limits::COLUMNS || !(1..=bytes.len()).contains(&rows.saturating_mul(width)) {
        return Err(unusable(format!(
            "the array's shape {:?} is no table, or the file is cut short",
            header.shape
        )));
    }
    macro_rules! read_as {
        ($($kind:ty),*) => { None$(.or_else(|| ArrayD::<$kind>::read_npy(bytes).ok().map(|array| array.mapv(|value| value as f64))))* };
    }
    let array = read_as!(f64, f32, i64, i32, i16, i8, u64, u32, u16, u8);
    let array = array.ok_or_else(|| {
        unusable(format!(
            "the array of type {} is not of real numbers, or is cut short",
            header.type_descriptor
        ))
    })?;
    let all: Vec<_> = array.iter().copied().collect();
    let describe = |column| Candidate {
        labels: false,
        counts_rows: counts_rows(all.chunks(width).map(|row| Some(row[column]))),
    };
    let mut notes = Vec::new();
    let chosen = choose(None, &(0..width).map(describe).collect::<Vec<_>>(), wanted, options, &mut notes)?;
    let cells = all
        .chunks(width)
        .zip(1..)
        .flat_map(|(row, line)| chosen.iter().map(move |&column| (row[column], line)));
    let values =
        cells.map(|(value, line)| finite(Some(value), if value.is_nan() { "NaN" } else { "inf" }, line));
    Ok(Table {
        width: chosen.len(),
        values: values.collect::<Result<_, _>>()?,
        lines: (1..=rows).collect(),
        notes,
    })
}
