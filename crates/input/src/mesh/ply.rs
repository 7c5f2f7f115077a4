//! PLY: a header that lists elements and their properties, then the elements. Vertices, faces and edges are
//! read.

use stokeslet_geometry::{Mesh, Vector};

use super::add_polygon;
use super::numbers::{Numbers, Scalar};
use crate::InputError;
use crate::text::decode;

const END_OF_HEADER: &str = "end_header";

enum Encoding {
    Text,
    Binary { big_endian: bool },
}

/// What a property is to us.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Coordinate(usize),
    /// The corners of a face, or one end of an edge.
    Corner,
    Other,
}

struct Property {
    meaning: Meaning,
    /// For a list, how its length is stored.
    length: Option<Scalar>,
    scalar: Scalar,
}

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

impl Element {
    fn has(&self, meaning: Meaning) -> bool {
        self.properties.iter().any(|property| property.meaning == meaning)
    }
}

struct Header {
    encoding: Encoding,
    elements: Vec<Element>,
    lines: usize,
}

fn damaged(cause: &str) -> InputError {
    InputError::new(format!("the PLY file {cause}")).remedy("export it again, with plain vertices and faces")
}

pub(super) fn parse(bytes: &[u8]) -> Result<Mesh, InputError> {
    // A binary body is no text, so the header is cut off first. A text file may be in any encoding.
    let Some((header, body)) = split_binary(bytes) else {
        let text = decode(bytes)?.text;
        let header = Header::parse(&text)?;
        return header.read(Numbers::in_text(&text, header.lines));
    };
    let header = Header::parse(&decode(header)?.text)?;
    match header.encoding {
        Encoding::Binary { big_endian } => header.read(Numbers::Binary { bytes: body, big_endian }),
        Encoding::Text => header.read(Numbers::in_text(&decode(bytes)?.text, header.lines)),
    }
}

/// The header, and what follows it.
fn split_binary(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut length = 0;
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        length += line.len();
        if line.trim_ascii() == END_OF_HEADER.as_bytes() {
            return Some(bytes.split_at(length));
        }
    }
    None
}

fn scalar(name: &str) -> Option<Scalar> {
    Some(match name {
        "char" | "int8" => Scalar::I8,
        "uchar" | "uint8" => Scalar::U8,
        "short" | "int16" => Scalar::I16,
        "ushort" | "uint16" => Scalar::U16,
        "int" | "int32" => Scalar::I32,
        "uint" | "uint32" => Scalar::U32,
        "float" | "float32" => Scalar::F32,
        "double" | "float64" => Scalar::F64,
        _ => return None,
    })
}

fn meaning(element: &str, property: &str) -> Meaning {
    match (element, property) {
        ("vertex", "x") => Meaning::Coordinate(0),
        ("vertex", "y") => Meaning::Coordinate(1),
        ("vertex", "z") => Meaning::Coordinate(2),
        ("face", "vertex_indices" | "vertex_index") | ("edge", "vertex1" | "vertex2") => Meaning::Corner,
        _ => Meaning::Other,
    }
}

impl Header {
    fn parse(text: &str) -> Result<Self, InputError> {
        let mut header = Self { encoding: Encoding::Text, elements: Vec::new(), lines: 0 };
        for (text, line) in text.lines().zip(1..) {
            let words: Vec<_> = text.split_whitespace().collect();
            if words == [END_OF_HEADER] {
                header.lines = line;
                return Ok(header);
            }
            header.add(&words).ok_or_else(|| damaged("has a faulty line in its header").on_line(line))?;
        }
        Err(damaged("has no `end_header`"))
    }

    /// `None` if the line is faulty.
    fn add(&mut self, words: &[&str]) -> Option<()> {
        match *words {
            ["format", "ascii", ..] => self.encoding = Encoding::Text,
            ["format", "binary_little_endian", ..] => self.encoding = Encoding::Binary { big_endian: false },
            ["format", "binary_big_endian", ..] => self.encoding = Encoding::Binary { big_endian: true },
            ["element", name, count] => {
                self.elements.push(Element {
                    name: name.into(),
                    count: count.parse().ok()?,
                    properties: Vec::new(),
                });
            }
            ["property", "list", length, kind, name] => {
                self.add_property(name, Some(scalar(length)?), scalar(kind)?)?
            }
            ["property", kind, name] => self.add_property(name, None, scalar(kind)?)?,
            ["format" | "element" | "property", ..] => return None,
            // The magic word, comments, and what exporters add.
            _ => {}
        }
        Some(())
    }

    fn add_property(&mut self, name: &str, length: Option<Scalar>, scalar: Scalar) -> Option<()> {
        let element = self.elements.last_mut()?;
        element.properties.push(Property { meaning: meaning(&element.name, name), length, scalar });
        Some(())
    }

    /// The number of vertices, once it is clear that the elements can be read.
    fn check(&self) -> Result<usize, InputError> {
        let mut vertices = 0;
        for element in self.elements.iter().filter(|element| element.count > 0) {
            let is_understood = match element.name.as_str() {
                "vertex" => {
                    vertices = element.count;
                    (0..3).all(|axis| element.has(Meaning::Coordinate(axis)))
                }
                "face" | "edge" => element.has(Meaning::Corner),
                "tristrips" => false,
                _ => !element.properties.is_empty(),
            };
            if !is_understood {
                return Err(damaged(&format!("has an element `{}` that cannot be read", element.name)));
            }
        }
        if self.elements.iter().filter(|element| element.name == "vertex").count() > 1 {
            return Err(damaged("has two lists of vertices"));
        }
        Ok(vertices)
    }

    fn read(&self, mut numbers: Numbers) -> Result<Mesh, InputError> {
        let vertices = self.check()?;
        let mut mesh = Mesh::default();
        for element in &self.elements {
            for _ in 0..element.count {
                numbers.start_record()?;
                let mut vertex = Vector::ZERO;
                let mut corners = Vec::new();
                for &Property { meaning, length, scalar } in &element.properties {
                    let length = match length {
                        Some(stored_as) => numbers.count(stored_as)?,
                        None => 1,
                    };
                    for _ in 0..length {
                        match meaning {
                            Meaning::Coordinate(axis) => vertex[axis] = numbers.finite(scalar)?,
                            Meaning::Corner => corners.push(numbers.index(scalar, vertices)?),
                            Meaning::Other => numbers.skip(scalar)?,
                        }
                    }
                }
                if element.name == "vertex" {
                    mesh.vertices.push(vertex);
                }
                add_polygon(&mut mesh, corners);
            }
        }
        numbers.finish()?;
        Ok(mesh)
    }
}
