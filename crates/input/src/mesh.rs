//! Triangle meshes, from OBJ and STL.

use std::collections::HashMap;
use std::path::Path;

use crate::InputError;
use crate::text::{decode, finite, number};

/// A surface.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// In the order of the file; for STL, in order of first appearance.
    pub vertices: Vec<[f64; 3]>,
    /// The vertices around each face.
    faces: Vec<Vec<usize>>,
}

impl Mesh {
    /// Whether the name of `path` says that it is a mesh.
    pub fn is_mesh(path: &Path) -> bool {
        path.extension().is_some_and(|end| end.eq_ignore_ascii_case("obj") || end.eq_ignore_ascii_case("stl"))
    }

    /// Reads the `bytes` of the file `path`, whose name gives the format.
    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self, InputError> {
        let is_obj = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("obj"));
        let mesh = if is_obj { obj(&decode(bytes)?.text) } else { stl(bytes) }?;
        match mesh.faces.is_empty() {
            true => Err(InputError::new("the mesh has no faces").remedy("export the surface with its faces")),
            false => Ok(mesh),
        }
    }

    /// The faces' sides, each once, in order.
    pub fn edges(&self) -> Vec<[usize; 2]> {
        let sides = self.faces.iter().flat_map(|face| face.iter().zip(face.iter().cycle().skip(1)));
        let mut edges: Vec<_> = sides.filter(|(a, b)| a != b).map(|(&a, &b)| [a.min(b), a.max(b)]).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Each vertex's equal share of the area of the faces around it.
    pub fn areas(&self) -> Vec<f64> {
        let mut areas = vec![0.0; self.vertices.len()];
        for face in &self.faces {
            let from_first =
                |vertex: usize| [0, 1, 2].map(|c| self.vertices[vertex][c] - self.vertices[face[0]][c]);
            let normal = |c: usize| -> f64 {
                let fan = face.windows(2).map(|pair| (from_first(pair[0]), from_first(pair[1])));
                fan.map(|(a, b)| a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3]).sum()
            };
            let share = normal(0).hypot(normal(1)).hypot(normal(2)) / 2.0 / face.len() as f64;
            face.iter().for_each(|&vertex| areas[vertex] += share);
        }
        areas
    }
}

fn vertex<'a>(mut words: impl Iterator<Item = &'a str>, line: usize) -> Result<[f64; 3], InputError> {
    let mut next =
        || words.next().map_or_else(|| finite(None, "", line), |word| finite(number(word), word, line));
    Ok([next()?, next()?, next()?])
}

fn obj(text: &str) -> Result<Mesh, InputError> {
    let (mut mesh, total) =
        (Mesh::default(), text.lines().filter(|line| line.split_whitespace().next() == Some("v")).count());
    for (text, line) in text.lines().zip(1..) {
        let mut words = text.split('#').next().unwrap_or_default().split_whitespace();
        let corner = |word: &str| {
            let index = word.split('/').next().and_then(|index| index.parse::<isize>().ok());
            let index = index.and_then(|index| {
                if index < 0 {
                    mesh.vertices.len().checked_add_signed(index)
                } else {
                    index.unsigned_abs().checked_sub(1)
                }
            });
            index.filter(|&index| index < total).ok_or_else(|| {
                InputError::new(format!("the face names no vertex by `{word}`"))
                    .on_line(line)
                    .remedy(format!("vertices go from 1 to {total}"))
            })
        };
        match words.next() {
            Some("v") => mesh.vertices.push(vertex(words, line)?),
            Some("f") => match words.map(corner).collect::<Result<Vec<_>, _>>()? {
                face if face.len() >= 3 => mesh.faces.push(face),
                _ => return Err(InputError::new("the face has fewer than three corners").on_line(line)),
            },
            _ => {}
        }
    }
    Ok(mesh)
}

fn stl(bytes: &[u8]) -> Result<Mesh, InputError> {
    let damaged = || InputError::new("the STL file is cut short or damaged").remedy("export it again");
    let word = |at: usize| bytes.get(at..).and_then(<[u8]>::first_chunk::<4>).copied().unwrap_or_default();
    let (count, mut corners) = (u32::from_le_bytes(word(80)) as usize, Vec::new());
    // A binary file may start with "solid" too, so its length decides.
    if bytes.len() as u64 == 84 + 50 * count as u64 {
        for at in (0..3 * count).map(|corner| 96 + corner / 3 * 50 + corner % 3 * 12) {
            corners.push([0, 4, 8].map(|offset| f64::from(f32::from_le_bytes(word(at + offset)))));
        }
    } else {
        let text = decode(bytes).map_err(|_| damaged())?.text.to_lowercase();
        for (text, line) in text.lines().zip(1..) {
            let mut words = text.split_whitespace();
            if words.next() == Some("vertex") {
                corners.push(vertex(words, line)?);
            }
        }
        if !text.contains("endsolid") || corners.len() != 3 * text.matches("endfacet").count() {
            return Err(damaged());
        }
    }
    if !corners.as_flattened().iter().all(|value| value.is_finite()) {
        return Err(damaged());
    }
    let (mut vertices, mut known) = (Vec::new(), HashMap::new());
    let mut merge = |corner: &[f64; 3]| {
        // Adding zero makes -0 and 0 one key.
        *known.entry(corner.map(|value| (value + 0.0).to_bits())).or_insert_with(|| {
            vertices.push(*corner);
            vertices.len() - 1
        })
    };
    let faces = corners.chunks(3).map(|triangle| triangle.iter().map(&mut merge).collect()).collect();
    Ok(Mesh { vertices, faces })
}
