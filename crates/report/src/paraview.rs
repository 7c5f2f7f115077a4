//! VTK's XML formats, which ParaView opens.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use stokeslet_case::format::Grid;
use stokeslet_geometry::{Vector, Vectors};

use crate::data::number;
use crate::markup::escape;

/// Values at points, under a name.
pub(crate) struct PointData<'a> {
    name: &'a str,
    values: &'a [f64],
    /// Absent for one number at each point.
    dimension: Option<usize>,
}

impl<'a> PointData<'a> {
    pub(crate) fn scalars(name: &'a str, values: &'a [f64]) -> Self {
        Self { name, values, dimension: None }
    }

    pub(crate) fn vectors(name: &'a str, values: &'a [f64], dimension: usize) -> Self {
        Self { name, values, dimension: Some(dimension) }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(dimension) = self.dimension else {
            return array(out, "Float64", self.name, 1, self.values.iter().map(|value| value.to_le_bytes()));
        };
        // VTK's vectors always have three components.
        let components = Vectors::new(self.values, dimension).iter().flat_map(Vector::to_array);
        array(out, "Float64", self.name, 3, components.map(f64::to_le_bytes))
    }
}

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
    // The data start with their length in bytes.
    let mut bytes: Vec<u8> = [[0; 8]].into_iter().chain(words).flatten().collect();
    let length = bytes.len() as u64 - 8;
    bytes[..8].copy_from_slice(&length.to_le_bytes());
    let name = escape(name);
    let data = STANDARD.encode(bytes);
    writeln!(
        out,
        "<DataArray type=\"{kind}\" Name=\"{name}\" NumberOfComponents=\"{width}\" format=\"binary\">{data}</DataArray>"
    )
}

fn point_data(out: &mut dyn Write, data: &[PointData]) -> io::Result<()> {
    writeln!(out, "<PointData>")?;
    for values in data {
        values.write(out)?;
    }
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
pub(crate) fn write_points(
    out: &mut dyn Write,
    dimension: usize,
    points: &[f64],
    links: &[[usize; 2]],
    data: &[PointData],
) -> io::Result<()> {
    let count = points.len() / dimension;
    start(out, "PolyData")?;
    writeln!(
        out,
        "<PolyData>\n<Piece NumberOfPoints=\"{count}\" NumberOfVerts=\"{count}\" NumberOfLines=\"{}\">",
        links.len()
    )?;
    point_data(out, data)?;
    writeln!(out, "<Points>")?;
    PointData::vectors("position", points, dimension).write(out)?;
    writeln!(out, "</Points>")?;
    cells(out, "Verts", 1, count, 0..count)?;
    cells(out, "Lines", 2, links.len(), links.as_flattened().iter().copied())?;
    writeln!(out, "</Piece>\n</PolyData>\n</VTKFile>")
}

/// A `.vti` file of a regular grid with x running fastest.
pub(crate) fn write_grid(out: &mut dyn Write, grid: &Grid, data: &[PointData]) -> io::Result<()> {
    // A 2D grid is one layer of a 3D one.
    let mut extent = vec!["0 0".to_owned(); 3];
    let mut origin = vec!["0".to_owned(); 3];
    let mut spacing = vec!["1".to_owned(); 3];
    for (axis, count) in grid.count.iter().enumerate() {
        extent[axis] = format!("0 {}", count - 1);
        origin[axis] = number(grid.min[axis]);
        if *count > 1 {
            spacing[axis] = number((grid.max[axis] - grid.min[axis]) / (count - 1) as f64);
        }
    }
    let [extent, origin, spacing] = [extent, origin, spacing].map(|parts| parts.join(" "));
    start(out, "ImageData")?;
    writeln!(
        out,
        "<ImageData WholeExtent=\"{extent}\" Origin=\"{origin}\" Spacing=\"{spacing}\">\n<Piece Extent=\"{extent}\">"
    )?;
    point_data(out, data)?;
    writeln!(out, "</Piece>\n</ImageData>\n</VTKFile>")
}

/// A `.pvd` file that lists a file for each time.
pub(crate) fn write_series(out: &mut dyn Write, files: &[(f64, String)]) -> io::Result<()> {
    start(out, "Collection")?;
    writeln!(out, "<Collection>")?;
    for (t, file) in files {
        writeln!(out, "<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>", number(*t), escape(file))?;
    }
    writeln!(out, "</Collection>\n</VTKFile>")
}
