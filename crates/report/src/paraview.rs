//! VTK's XML formats, which ParaView opens.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::markup::escape;

/// Values at points: a name, how many numbers each point has, and the numbers. Two are padded to three.
pub type Field<'a> = (&'a str, usize, &'a [f64]);

fn start(out: &mut dyn Write, kind: &str) -> io::Result<()> {
    writeln!(out, "<?xml version=\"1.0\"?>")?;
    writeln!(
        out,
        "<VTKFile type=\"{kind}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">"
    )
}

fn array(
    out: &mut dyn Write,
    kind: &str,
    name: &str,
    width: usize,
    words: impl Iterator<Item = [u8; 8]>,
) -> io::Result<()> {
    let mut bytes: Vec<u8> = [[0; 8]].into_iter().chain(words).flatten().collect();
    let length = bytes.len() as u64 - 8;
    bytes[..8].copy_from_slice(&length.to_le_bytes());
    let (name, data) = (escape(name), STANDARD.encode(bytes));
    writeln!(
        out,
        "<DataArray type=\"{kind}\" Name=\"{name}\" NumberOfComponents=\"{width}\" format=\"binary\">{data}</DataArray>"
    )
}

fn field(out: &mut dyn Write, &(name, width, values): &Field) -> io::Result<()> {
    let padded = values.chunks(width).flat_map(|point| point.iter().chain((width == 2).then_some(&0.0)));
    array(out, "Float64", name, if width == 2 { 3 } else { width }, padded.map(|value| value.to_le_bytes()))
}

fn point_data(out: &mut dyn Write, fields: &[Field]) -> io::Result<()> {
    writeln!(out, "<PointData>")?;
    fields.iter().try_for_each(|each| field(out, each))?;
    writeln!(out, "</PointData>")
}

fn cells(
    out: &mut dyn Write,
    tag: &str,
    size: usize,
    count: usize,
    points: impl Iterator<Item = usize>,
) -> io::Result<()> {
    let word = |index: usize| (index as u64).to_le_bytes();
    writeln!(out, "<{tag}>")?;
    array(out, "Int64", "connectivity", 1, points.map(word))?;
    array(out, "Int64", "offsets", 1, (1..=count).map(|cell| word(cell * size)))?;
    writeln!(out, "</{tag}>")
}

/// A `.vtp` file of points and links.
pub fn write_points(
    out: &mut dyn Write,
    dimension: usize,
    points: &[f64],
    links: &[[usize; 2]],
    fields: &[Field],
) -> io::Result<()> {
    let count = points.len() / dimension;
    start(out, "PolyData")?;
    writeln!(
        out,
        "<PolyData>\n<Piece NumberOfPoints=\"{count}\" NumberOfVerts=\"{count}\" NumberOfLines=\"{}\">",
        links.len()
    )?;
    point_data(out, fields)?;
    writeln!(out, "<Points>")?;
    field(out, &("position", dimension, points))?;
    writeln!(out, "</Points>")?;
    cells(out, "Verts", 1, count, 0..count)?;
    cells(out, "Lines", 2, links.len(), links.as_flattened().iter().copied())?;
    writeln!(out, "</Piece>\n</PolyData>\n</VTKFile>")
}

/// A `.vti` file of a regular grid from `min` to `max`, with x running fastest.
pub fn write_grid(
    out: &mut dyn Write,
    [min, max]: [&[f64]; 2],
    count: &[usize],
    fields: &[Field],
) -> io::Result<()> {
    let along = |value: &dyn Fn(usize) -> String, flat: &str| {
        (0..3).map(|c| if c < count.len() { value(c) } else { flat.into() }).collect::<Vec<_>>().join(" ")
    };
    let extent = along(&|c| format!("0 {}", count[c] - 1), "0 0");
    let origin = along(&|c| format!("{:?}", min[c]), "0");
    let spacing = along(&|c| format!("{:?}", (max[c] - min[c]) / (count[c] - 1) as f64), "1");
    start(out, "ImageData")?;
    writeln!(
        out,
        "<ImageData WholeExtent=\"{extent}\" Origin=\"{origin}\" Spacing=\"{spacing}\">\n<Piece Extent=\"{extent}\">"
    )?;
    point_data(out, fields)?;
    writeln!(out, "</Piece>\n</ImageData>\n</VTKFile>")
}

/// A `.pvd` file that lists a file for each time.
pub fn write_series(out: &mut dyn Write, files: &[(f64, String)]) -> io::Result<()> {
    start(out, "Collection")?;
    writeln!(out, "<Collection>")?;
    files.iter().try_for_each(|(t, file)| {
        writeln!(out, "<DataSet timestep=\"{t:?}\" part=\"0\" file=\"{}\"/>", escape(file))
    })?;
    writeln!(out, "</Collection>\n</VTKFile>")
}
