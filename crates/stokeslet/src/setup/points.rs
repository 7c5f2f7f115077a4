//! Positions from files, lists and generators.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_forces::point::{extent, length, span};
use stokeslet_input::limits;
use stokeslet_input::mesh::Format;
use stokeslet_input::table::Wanted;
use stokeslet_scenarios::case::{Points, Table};

use super::files::Files;
use super::require::{self, Checked, Under, components, positive, refuse, require, unsupported};

/// Positions, with what their source knows of the surface.
#[derive(Default)]
pub(crate) struct Geometry {
    pub(crate) dimension: usize,
    pub(crate) x: Vec<f64>,
    pub(crate) edges: Option<Vec<[usize; 2]>>,
    pub(crate) areas: Option<Vec<f64>>,
}

impl Geometry {
    fn generated(
        dimension: usize,
        count: usize,
        mut coordinate: impl FnMut(f64, usize) -> f64,
    ) -> Checked<Self> {
        require(matches!(dimension, 2 | 3), format!("a point has {dimension} coordinates"), "give 2 or 3")?;
        require::count(count, 1, limits::POINTS).under("count")?;
        let x = (0..count * dimension)
            .map(|entry| coordinate((entry / dimension) as f64, entry % dimension))
            .collect();
        Ok(Self { dimension, x, ..Self::default() })
    }

    pub(crate) fn len(&self) -> usize {
        self.x.len() / self.dimension
    }

    /// Drops the last point if it repeats the first, and says whether it did.
    pub(crate) fn drop_repeated_end(&mut self) -> bool {
        let (d, n) = (self.dimension, self.len());
        let repeats = n > 3
            && length(span(&self.x, d, [0, n - 1]))
                <= 1e-7 * extent(&self.x, d).min(1e3 * length(span(&self.x, d, [0, 1])));
        self.x.truncate(d * (n - usize::from(repeats)));
        repeats
    }
}

pub(crate) fn load(files: &mut Files, points: &Points) -> Checked<Geometry> {
    let geometry = match points {
        Points::File(path) => from_file(files, &Table::new(path))?,
        Points::Table(table) => from_file(files, table)?,
        Points::List(rows) => {
            let Some(first) = rows.first() else {
                return refuse("the list of points is empty", "give at least one point");
            };
            rows.iter().enumerate().try_for_each(|(index, row)| {
                components(row.len(), first.len()).under(format!("0.{index}"))
            })?;
            Geometry::generated(first.len(), rows.len(), |i, c| rows[i as usize][c])?
        }
        Points::Initial | Points::Formula(_) => {
            return refuse(
                "`Initial` and `Formula` are for a tether's anchors",
                "use `Curve` for points from a formula",
            );
        }
        generator => generate(generator)?,
    };
    require::count(geometry.len(), 1, limits::POINTS)?;
    match geometry.x.iter().position(|x| !(x.abs() <= 1e40)) {
        Some(at) => refuse(
            format!("point {} has the coordinate {:?}", at / geometry.dimension, geometry.x[at]),
            "coordinates must be finite and within 1e40",
        ),
        None => Ok(geometry),
    }
}

fn from_file(files: &mut Files, source: &Table) -> Checked<Geometry> {
    if let Some(format) = Format::of(&source.path) {
        let (bytes, path) = files.read(&source.path)?;
        let mesh = format.parse(&bytes).map_err(|error| error.in_file(&path))?;
        return Ok(Geometry {
            dimension: 3,
            x: stokeslet_geometry::flatten(mesh.vertices.iter().copied(), 3),
            edges: Some(mesh.edges()),
            areas: Some(mesh.vertex_areas()),
        });
    }
    let table = files.table(source, Wanted::POINTS)?.table;
    Ok(Geometry { dimension: table.width, x: table.values, ..Geometry::default() })
}

fn generate(points: &Points) -> Checked<Geometry> {
    match *points {
        Points::Circle { ref center, radius, count } => {
            positive(radius).under("radius")?;
            let angle = |i: f64| TAU * i / count as f64;
            Geometry::generated(center.len(), count, |i, c| {
                center[c] + radius * [angle(i).cos(), angle(i).sin(), 0.0][c]
            })
        }
        Points::Line { ref from, ref to, count } => {
            components(to.len(), from.len()).under("to")?;
            require::count(count, 2, limits::POINTS).under("count")?;
            Geometry::generated(from.len(), count, |i, c| {
                from[c] + (to[c] - from[c]) * i / (count - 1) as f64
            })
        }
        Points::Curve { ref coordinates, from, to, count, closed } => {
            let formulas = require::formulas(coordinates, coordinates.len(), &["s"]).under("coordinates")?;
            let intervals =
                (require::count(count, 2, limits::POINTS).under("count")? - usize::from(!closed)) as f64;
            Geometry::generated(formulas.len(), count, |i, c| {
                formulas[c].value(&[from + (to - from) * i / intervals])
            })
        }
        Points::Sphere { ref center, radius, count } => {
            components(center.len(), 3).under("center")?;
            positive(radius).under("radius")?;
            let sphere = Geometry::generated(3, count, |i, c| {
                let (z, angle) = (1.0 - (2.0 * i + 1.0) / count as f64, i * PI * (3.0 - 5f64.sqrt()));
                center[c]
                    + radius * [(1.0 - z * z).sqrt() * angle.cos(), (1.0 - z * z).sqrt() * angle.sin(), z][c]
            })?;
            Ok(Geometry { areas: Some(vec![4.0 * PI * radius * radius / count as f64; count]), ..sphere })
        }
        Points::Cloud { ref min, ref max, count, seed } => {
            components(max.len(), min.len()).under("max")?;
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            Geometry::generated(min.len(), count, |_, c| min[c] + (max[c] - min[c]) * rng.random::<f64>())
        }
        ref other => unsupported(other),
    }
}
