//! Wavefront OBJ: its vertices and faces.

use stokeslet_geometry::Mesh;

use super::vertex;
use crate::InputError;
use crate::text::decode;

pub(super) fn parse(bytes: &[u8]) -> Result<Mesh, InputError> {
    let text = decode(bytes)?.text;
    // A face may name a vertex that comes later in the file.
    let total = text.lines().filter(|line| line.split_whitespace().next() == Some("v")).count();
    let mut mesh = Mesh::default();
    for (text, line) in text.lines().zip(1..) {
        let mut words = text.split('#').next().unwrap_or_default().split_whitespace();
        match words.next() {
            Some("v") => mesh.vertices.push(vertex(words, line)?),
            Some("f") => {
                let face = face(words, mesh.vertices.len(), total).map_err(|error| error.on_line(line))?;
                mesh.faces.push(face);
            }
            _ => {}
        }
    }
    Ok(mesh)
}

/// The corners of a face, after `so_far` of the file's `total` vertices.
fn face<'a>(
    words: impl Iterator<Item = &'a str>,
    so_far: usize,
    total: usize,
) -> Result<Vec<usize>, InputError> {
    let mut corners = Vec::new();
    for word in words {
        let Some(corner) = corner(word, so_far).filter(|&corner| corner < total) else {
            return Err(InputError::new(format!("the face names no vertex by `{word}`"))
                .remedy(format!("vertices go from 1 to {total}")));
        };
        corners.push(corner);
    }
    if corners.len() < 3 {
        return Err(InputError::new("the face has fewer than three corners"));
    }
    Ok(corners)
}

/// A corner is `vertex/texture/normal`. Its vertex counts from 1, or if negative back from the latest.
fn corner(word: &str, so_far: usize) -> Option<usize> {
    let index: isize = word.split('/').next()?.parse().ok()?;
    if index < 0 { so_far.checked_add_signed(index) } else { index.unsigned_abs().checked_sub(1) }
}
