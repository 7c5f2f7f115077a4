//! CSV and `.npy`.

use std::io::{self, Write};

use ndarray::{ArrayBase, Data, Dimension};
use ndarray_npy::{WriteNpyError, WriteNpyExt};

/// The shortest digits that read back as the same number.
pub fn number(value: f64) -> String {
    format!("{value:?}")
}

/// The shortest digits that read back as the same number, with no decimal point in a whole one.
pub fn short_number(value: f64) -> String {
    number(value).trim_end_matches(".0").to_owned()
}

/// Text for a CSV cell. What a spreadsheet would run as a formula gets an apostrophe in front.
pub fn text(text: &str) -> String {
    let runs = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if runs { format!("'{text}") } else { text.to_owned() }
}

/// A header, then `rows` of cells made by [`number`] and [`text`].
pub fn write_csv(
    out: &mut dyn Write,
    header: &[&str],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(header.iter().map(|name| text(name))).map_err(with_its_kind)?;
    for row in rows {
        writer.write_record(row).map_err(with_its_kind)?;
    }
    writer.flush()
}

/// The kind of an error tells a full disk from other faults.
fn with_its_kind(error: csv::Error) -> io::Error {
    let kind = if let csv::ErrorKind::Io(cause) = error.kind() { cause.kind() } else { io::ErrorKind::Other };
    io::Error::new(kind, error)
}

/// Flat `points` under the header `x,y` or `x,y,z`.
pub fn write_points(out: &mut dyn Write, dimension: usize, points: &[f64]) -> io::Result<()> {
    let rows = points.chunks(dimension).map(|point| point.iter().copied().map(number).collect());
    write_csv(out, &["x", "y", "z"][..dimension], rows)
}

/// An array for `numpy.load`.
pub fn write_npy<S: Data<Elem = f64>, D: Dimension>(
    out: &mut dyn Write,
    array: &ArrayBase<S, D>,
) -> io::Result<()> {
    match array.write_npy(out) {
        // Its kind tells a full disk from other faults.
        Err(WriteNpyError::Io(error)) => Err(error),
        result => result.map_err(io::Error::other),
    }
}
