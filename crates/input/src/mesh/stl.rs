//! STL, as text or binary: triangles that each list their own corners.

use std::collections::HashMap;

use stokeslet_geometry::{Mesh, Vector};

use super::vertex;
use crate::InputError;
use crate::text::decode;

/// A binary file has a free header, the number of triangles, and then a record for each.
const HEADER_BYTES: usize = 80;
/// A record is a normal and three corners, each of three `f32`, and two spare bytes.
const RECORD_BYTES: usize = 50;

pub(super) fn parse(bytes: &[u8]) -> Result<Mesh, InputError> {
    let corners = match binary_corners(bytes) {
        Some(corners) => corners,
        None => text_corners(bytes)?,
    };
    if !corners.iter().flat_map(|corner| corner.to_array()).all(f64::is_finite) {
        return Err(damaged());
    }
    Ok(merged(&corners))
}

fn damaged() -> InputError {
    InputError::new("the STL file is cut short or damaged").remedy("export it again")
}

/// `None` if the file is not binary. A binary file may start with "solid" too, so its length decides.
fn binary_corners(bytes: &[u8]) -> Option<Vec<Vector>> {
    let (count, records) = bytes.get(HEADER_BYTES..)?.split_first_chunk()?;
    if records.len() as u64 != RECORD_BYTES as u64 * u64::from(u32::from_le_bytes(*count)) {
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
    let text = decode(bytes).map_err(|_| damaged())?.text.to_lowercase();
    let mut corners = Vec::new();
    for (text, line) in text.lines().zip(1..) {
        let mut words = text.split_whitespace();
        if words.next() == Some("vertex") {
            corners.push(vertex(words, line)?);
        }
    }
    if !text.contains("endsolid") || corners.len() != 3 * text.matches("endfacet").count() {
        return Err(damaged());
    }
    Ok(corners)
}

/// The triangles, with corners that are exactly equal made one vertex.
fn merged(corners: &[Vector]) -> Mesh {
    let mut mesh = Mesh::default();
    let mut known = HashMap::new();
    for triangle in corners.chunks(3) {
        let mut face = Vec::new();
        for &corner in triangle {
            // Adding zero makes -0 and 0 one key.
            let key = corner.to_array().map(|coordinate| (coordinate + 0.0).to_bits());
            let vertex = *known.entry(key).or_insert(mesh.vertices.len());
            if vertex == mesh.vertices.len() {
                mesh.vertices.push(corner);
            }
            face.push(vertex);
        }
        mesh.faces.push(face);
    }
    mesh
}
