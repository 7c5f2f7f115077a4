//! STL, as text or binary: triangles that each list their own corners.

use stokeslet_geometry::{Mesh, Vector};

use super::vertex;
use crate::InputError;
use crate::text::decode;

/// A binary file has a free header, the number of triangles, and then a record for each.
const HEADER_BYTES: usize = 80;
/// A record is a normal and three corners, each of three `f32`, and two spare bytes.
const RECORD_BYTES: usize = 50;
/// How a text file ends.
const END: &str = "endsolid";

pub(super) fn parse(bytes: &[u8]) -> Result<Mesh, InputError> {
    let corners = match binary_corners(bytes) {
        Some(corners) => corners,
        None => text_corners(bytes)?,
    };
    if !corners.iter().flat_map(|corner| corner.to_array()).all(f64::is_finite) {
        return Err(damaged());
    }
    let faces = (0..corners.len() / 3).map(|face| (3 * face..3 * face + 3).collect()).collect();
    Ok(Mesh { vertices: corners, faces, lines: Vec::new() })
}

fn damaged() -> InputError {
    InputError::new("the STL file is cut short or damaged").remedy("export it again")
}

/// `None` if the file is not binary. A binary file may start with "solid" too, so its length decides: text
/// in the place of the count stands for more records than any file holds.
fn binary_corners(bytes: &[u8]) -> Option<Vec<Vector>> {
    let (count, records) = bytes.get(HEADER_BYTES..)?.split_first_chunk()?;
    let (records, trailing) =
        records.split_at_checked(RECORD_BYTES.checked_mul(u32::from_le_bytes(*count) as usize)?)?;
    // Exporters add padding or a last word. Whole records after the last mean that the count is wrong.
    let is_padding =
        trailing.iter().all(|&byte| byte == 0 || byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    if trailing.len().is_multiple_of(RECORD_BYTES) && !is_padding {
        return None;
    }
    let mut corners = Vec::new();
    for record in records.chunks_exact(RECORD_BYTES) {
        let (numbers, _spare) = record.as_chunks();
        for corner in numbers.chunks_exact(3).skip(1) {
            corners.push(Vector::from_fn(|axis| f32::from_le_bytes(corner[axis]).into()));
        }
    }
    Some(corners)
}

fn text_corners(bytes: &[u8]) -> Result<Vec<Vector>, InputError> {
    // What follows the last `endsolid` need not be text.
    let end = bytes.windows(END.len()).rposition(|word| word.eq_ignore_ascii_case(END.as_bytes()));
    let bytes = end.map_or(bytes, |end| &bytes[..end + END.len()]);
    let text = decode(bytes).map_err(|_| damaged())?.text.to_lowercase();
    let mut corners = Vec::new();
    for (text, line) in text.lines().zip(1..) {
        let mut words = text.split_whitespace();
        if words.next() == Some("vertex") {
            corners.push(vertex(words, line)?);
        }
    }
    if !text.contains(END) || corners.len() != 3 * text.matches("endfacet").count() {
        return Err(damaged());
    }
    Ok(corners)
}
