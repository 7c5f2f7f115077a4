//! Meshes, from OBJ, STL, OFF and PLY.

mod numbers;
mod obj;
mod off;
mod ply;
mod stl;

use std::path::Path;

use stokeslet_geometry::{Mesh, Vector};

use crate::InputError;
use crate::text::{finite, number};

/// The memory for a triangle with its sides, at the peak of mending a mesh and charting its solid.
const BYTES_OF_A_TRIANGLE: f64 = 900.0;
/// A text is held as decoded, and with plain line ends and spaces.
const COPIES_OF_A_TEXT: f64 = 3.0;

/// A kind of mesh file. Each but OBJ comes as text or binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Wavefront OBJ.
    Obj,
    /// STL.
    Stl,
    /// Geomview's OFF.
    Off,
    /// Stanford's PLY.
    Ply,
}

/// A mesh from a file. Its vertices come in order of first appearance.
pub struct ReadMesh {
    /// The mesh.
    pub mesh: Mesh,
    /// How many of the file's numbered vertices were equal to an earlier one, and are merged with it.
    pub merged: usize,
    /// Whether the file numbers its vertices. STL lists each corner anew, so it has no numbers to keep.
    pub is_numbered: bool,
}

impl Format {
    /// The format of a file, if it is a mesh's: by its name, or else by its first word.
    pub fn of(path: &Path, bytes: &[u8]) -> Option<Self> {
        match path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase().as_str() {
            "obj" => Some(Self::Obj),
            "stl" => Some(Self::Stl),
            "off" => Some(Self::Off),
            "ply" => Some(Self::Ply),
            _ if bytes.starts_with(b"ply\n") || bytes.starts_with(b"ply\r") => Some(Self::Ply),
            _ if bytes.starts_with(b"OFF\n") || bytes.starts_with(b"OFF\r") => Some(Self::Off),
            _ => None,
        }
    }

    /// About the memory that it takes to read a mesh from these `bytes`, to mend it and to know its solid.
    pub fn memory_for(self, bytes: &[u8]) -> f64 {
        let words = bytes.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count();
        // Binary numbers are full of zeros, which no text in UTF-8 has.
        let is_binary = bytes.contains(&0);
        let triangles = match self {
            Self::Stl if is_binary => bytes.len() / 50,
            Self::Stl => words / 21,
            // A triangle has its count, three corners and half a vertex.
            Self::Obj | Self::Off | Self::Ply if is_binary => bytes.len() / 19,
            Self::Obj | Self::Off | Self::Ply => words * 2 / 11,
        };
        BYTES_OF_A_TRIANGLE * triangles as f64 + COPIES_OF_A_TEXT * bytes.len() as f64
    }

    /// Reads a file of this format.
    pub fn parse(self, bytes: &[u8]) -> Result<ReadMesh, InputError> {
        let mut mesh = match self {
            Self::Obj => obj::parse(bytes)?,
            Self::Stl => stl::parse(bytes)?,
            Self::Off => off::parse(bytes)?,
            Self::Ply => ply::parse(bytes)?,
        };
        // The other formats announce their counts, so there a cloud of points is no sign of damage.
        let is_bare = mesh.faces.is_empty() && mesh.lines.is_empty();
        if mesh.vertices.is_empty() || (is_bare && self == Self::Obj) {
            return Err(InputError::new("the mesh has no faces").remedy("export the surface with its faces"));
        }
        let merged = mesh.merge_equal_vertices();
        let is_numbered = self != Self::Stl;
        Ok(ReadMesh { mesh, merged: if is_numbered { merged } else { 0 }, is_numbered })
    }
}

/// The first three of `words`, as coordinates.
fn vertex<'a>(mut words: impl Iterator<Item = &'a str>, line: usize) -> Result<Vector, InputError> {
    let mut vertex = Vector::ZERO;
    for axis in 0..3 {
        let word = words.next().unwrap_or_default();
        vertex[axis] = finite(number(word), word, line)?;
    }
    Ok(vertex)
}

/// Adds a face, or a line if it has only two `corners`.
fn add_polygon(mesh: &mut Mesh, corners: Vec<usize>) {
    match corners[..] {
        [] | [_] => {}
        [from, to] => mesh.lines.push([from, to]),
        _ => mesh.faces.push(corners),
    }
}
