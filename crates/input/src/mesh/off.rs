//! OFF: a keyword, the numbers of vertices, faces and edges, then the vertices and the faces.

use stokeslet_geometry::{Mesh, Vector};

use super::add_polygon;
use super::numbers::{Numbers, Scalar};
use crate::InputError;
use crate::text::decode;

/// The letters that may stand before OFF, in order, each with the numbers that it adds to a vertex:
/// a texture, a colour and a normal.
const PREFIXES: [(&str, usize); 3] = [("ST", 2), ("C", 4), ("N", 3)];

/// Where the lines of a text file end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Breaks {
    AfterEachRecord,
    /// But each face starts a line, since its colour goes on to the end of one.
    Anywhere,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Mesh, InputError> {
    let first_line = bytes.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    if let Some((prefix, _)) = String::from_utf8_lossy(first_line).split_once("OFF BINARY") {
        let numbers = Numbers::Binary { bytes: &bytes[first_line.len()..], big_endian: true };
        return body(numbers, extra_numbers(prefix)?, Breaks::AfterEachRecord);
    }
    let text = decode(bytes)?.text;
    let mut lines: Vec<_> = text.lines().map(str::trim).collect();
    let mut extra = 0;
    // The keyword may be missing, and the counts may follow it on its line.
    if let Some(first) = lines.iter_mut().find(|line| !line.is_empty() && !line.starts_with('#'))
        && let Some((prefix, rest)) = first.split_once("OFF")
    {
        extra = extra_numbers(prefix)?;
        *first = rest;
    }
    let text = lines.join("\n");
    // Writers put all sorts of things after a vertex, and only the end of its line then tells where the next starts.
    body(Numbers::in_text(&text, 0), 0, Breaks::AfterEachRecord)
        .or_else(|error| body(Numbers::in_text(&text, 0), extra, Breaks::Anywhere).map_err(|_| error))
}

/// The numbers that a vertex has after its coordinates, by the keyword's `prefix`.
fn extra_numbers(prefix: &str) -> Result<usize, InputError> {
    let mut rest = prefix;
    let mut extra = 0;
    for (letters, numbers) in PREFIXES {
        if let Some(after) = rest.strip_prefix(letters) {
            rest = after;
            extra += numbers;
        }
    }
    if !rest.is_empty() {
        return Err(InputError::new("this kind of OFF file is not three-dimensional")
            .remedy("export it as plain OFF"));
    }
    Ok(extra)
}

fn body(mut numbers: Numbers, extra: usize, breaks: Breaks) -> Result<Mesh, InputError> {
    let is_binary = matches!(numbers, Numbers::Binary { .. });
    if breaks == Breaks::Anywhere {
        numbers.run_over_lines();
    }
    numbers.start_record()?;
    let vertices = numbers.count(Scalar::I32)?;
    let faces = numbers.count(Scalar::I32)?;
    if is_binary || breaks == Breaks::Anywhere {
        numbers.skip(Scalar::I32)?;
    }
    let mut mesh = Mesh::default();
    for _ in 0..vertices {
        if breaks == Breaks::AfterEachRecord {
            numbers.start_record()?;
        }
        let mut vertex = Vector::ZERO;
        for axis in 0..3 {
            vertex[axis] = numbers.finite(Scalar::F32)?;
        }
        mesh.vertices.push(vertex);
        for _ in 0..extra {
            numbers.skip(Scalar::F32)?;
        }
    }
    if breaks == Breaks::Anywhere {
        // A number too few or too many would otherwise shift all the vertices after it.
        numbers.require_the_end_of_a_line()?;
    }
    for _ in 0..faces {
        numbers.start_record()?;
        let mut corners = Vec::new();
        for _ in 0..numbers.count(Scalar::I32)? {
            corners.push(numbers.index(Scalar::I32, vertices)?);
        }
        add_polygon(&mut mesh, corners);
        let colour_components = if is_binary { numbers.count(Scalar::I32)? } else { 0 };
        for _ in 0..colour_components {
            numbers.skip(Scalar::F32)?;
        }
    }
    numbers.finish()?;
    Ok(mesh)
}
