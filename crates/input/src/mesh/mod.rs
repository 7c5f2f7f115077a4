//! Meshes, from OBJ and STL.

mod obj;
mod stl;

use std::path::Path;

use stokeslet_geometry::{Mesh, Vector};

use crate::InputError;
use crate::text::{finite, number};

/// A kind of mesh file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Wavefront OBJ. The vertices keep the order of the file.
    Obj,
    /// STL, as text or binary. The vertices come in order of first appearance.
    Stl,
}

impl Format {
    /// The format that the name of `path` stands for, if it is a mesh's.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "obj" => Some(Self::Obj),
            "stl" => Some(Self::Stl),
            _ => None,
        }
    }

    /// Reads a file of this format.
    pub fn parse(self, bytes: &[u8]) -> Result<Mesh, InputError> {
        let mesh = match self {
            Self::Obj => obj::parse(bytes)?,
            Self::Stl => stl::parse(bytes)?,
        };
        if mesh.faces.is_empty() {
            return Err(InputError::new("the mesh has no faces").remedy("export the surface with its faces"));
        }
        Ok(mesh)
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
