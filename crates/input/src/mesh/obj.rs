//! Wavefront OBJ: its vertices, faces and lines.

use stokeslet_geometry::Mesh;

use super::vertex;
use crate::InputError;
use crate::text::decode;

pub(super) fn parse(bytes: &[u8]) -> Result<Mesh, InputError> {
    let statements = statements(&decode(bytes)?.text);
    // A face may name a vertex that comes later in the file.
    let total = statements.iter().filter(|(_, text)| text.split_whitespace().next() == Some("v")).count();
    let mut mesh = Mesh::default();
    for (line, text) in statements {
        let mut words = text.split_whitespace();
        let so_far = mesh.vertices.len();
        let blame = |error: InputError| error.on_line(line);
        match words.next() {
            Some("v") => mesh.vertices.push(vertex(words, line)?),
            Some("f") => mesh.faces.push(corners(words, 3, so_far, total).map_err(blame)?),
            Some("l") => {
                mesh.lines.extend(corners(words, 2, so_far, total).map_err(blame)?.array_windows::<2>())
            }
            _ => {}
        }
    }
    Ok(mesh)
}

/// Each statement without its comment, and the line where it starts. A backslash continues it on the next.
fn statements(text: &str) -> Vec<(usize, String)> {
    let mut statements: Vec<(usize, String)> = Vec::new();
    let mut continues = false;
    for (text, line) in text.lines().zip(1..) {
        let text = text.split('#').next().unwrap_or_default().trim_end();
        let content = text.trim_end_matches('\\');
        match statements.last_mut() {
            Some((_, statement)) if continues => *statement += &format!(" {content}"),
            _ => statements.push((line, content.into())),
        }
        continues = content != text;
    }
    statements
}

/// At least the `fewest` corners of a face or a line, after `so_far` of the file's `total` vertices.
fn corners<'a>(
    words: impl Iterator<Item = &'a str>,
    fewest: usize,
    so_far: usize,
    total: usize,
) -> Result<Vec<usize>, InputError> {
    let mut corners = Vec::new();
    for word in words {
        let Some(corner) = corner(word, so_far).filter(|&corner| corner < total) else {
            return Err(InputError::new(format!("the face or line names no vertex by `{word}`"))
                .remedy(format!("vertices go from 1 to {total}")));
        };
        corners.push(corner);
    }
    if corners.len() < fewest {
        return Err(InputError::new(format!("the face or line has fewer than {fewest} corners"))
            .remedy("export it again"));
    }
    Ok(corners)
}

/// A corner is `vertex/texture/normal`. Its vertex counts from 1, or if negative back from the latest.
fn corner(word: &str, so_far: usize) -> Option<usize> {
    let index: isize = word.split('/').next()?.parse().ok()?;
    if index < 0 { so_far.checked_add_signed(index) } else { index.unsigned_abs().checked_sub(1) }
}
