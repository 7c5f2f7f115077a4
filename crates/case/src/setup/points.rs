//! Positions from files, lists and shapes.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::{Mesh, Vector, Vectors, flatten, shapes};
use stokeslet_input::limits;
use stokeslet_input::table::Wanted;

use super::require::{self, Checked, Under, components, positive, refuse, require};
use super::sources::Sources;
use crate::format::{Points, Table};

/// The last point repeats the first if they agree to single precision, for the size of the whole.
const SAME_POINT: f64 = 1e-7;
/// On a very fine curve that size counts for at most this many sides, so that a neighbour is never taken for
/// a repeat.
const MOST_SIDES_IN_THE_SIZE: f64 = 1e3;

/// Positions, with what their source knows of the surface.
pub(crate) struct Positions {
    pub(super) dimension: usize,
    pub(super) x: Vec<f64>,
    /// Present if they come from one that has faces or lines.
    pub(super) mesh: Option<Mesh>,
    /// Each point's share of the area.
    pub(super) areas: Option<Vec<f64>>,
}

impl Positions {
    fn new(dimension: usize, x: Vec<f64>) -> Self {
        Self { dimension, x, mesh: None, areas: None }
    }

    pub(super) fn vectors(&self) -> Vectors<'_> {
        Vectors::new(&self.x, self.dimension)
    }

    pub(super) fn count(&self) -> usize {
        self.vectors().count()
    }

    /// Drops the last point if it repeats the first, and says whether it did.
    pub(super) fn drop_repeated_end(&mut self) -> bool {
        let x = self.vectors();
        let count = x.count();
        // What is left must still be a closed curve.
        if count <= 3 {
            return false;
        }
        let size = x.extent().min(MOST_SIDES_IN_THE_SIZE * x.span([0, 1]).length());
        let repeats = x.span([0, count - 1]).length() <= SAME_POINT * size;
        if repeats {
            self.x.truncate(self.dimension * (count - 1));
        }
        repeats
    }
}

pub(super) fn load(sources: &mut Sources, points: &Points) -> Checked<Positions> {
    let positions = match points {
        Points::File(path) => from_file(sources, &Table::new(path))?,
        Points::Table(table) => from_file(sources, table)?,
        Points::List(rows) => list(rows)?,
        Points::Circle { center, radius, count } => circle(center, *radius, *count)?,
        Points::Line { from, to, count } => line(from, to, *count)?,
        Points::Curve { coordinates, from, to, count, closed } => {
            curve(coordinates, *from, *to, *count, *closed)?
        }
        Points::Sphere { center, radius, count } => sphere(center, *radius, *count)?,
        Points::Cloud { min, max, count, seed } => cloud(min, max, *count, *seed)?,
        Points::Initial | Points::Formula(_) => {
            return refuse(
                "`Initial` and `Formula` are for a tether's anchors",
                "use `Curve` for points from a formula",
            );
        }
    };
    require::count(positions.count(), 1, limits::POINTS)?;
    if let Some(place) = positions.x.iter().position(|x| !(x.abs() <= limits::MAGNITUDE)) {
        return refuse(
            format!("point {} has the coordinate {:?}", place / positions.dimension, positions.x[place]),
            format!("coordinates must be finite and within {:e}", limits::MAGNITUDE),
        );
    }
    Ok(positions)
}

fn from_file(sources: &mut Sources, source: &Table) -> Checked<Positions> {
    let Some(mesh) = sources.mesh(&source.path)? else {
        let table = sources.table(source, Wanted::POINTS)?.table;
        return Ok(Positions::new(table.width, table.values));
    };
    let mut positions = Positions::new(3, flatten(mesh.vertices.iter().copied(), 3));
    if !mesh.faces.is_empty() {
        positions.areas = Some(mesh.vertex_areas());
    }
    if !(mesh.faces.is_empty() && mesh.lines.is_empty()) {
        positions.mesh = Some(mesh);
    }
    Ok(positions)
}

/// Refuses a dimension or a number of points that cannot be, before anything of that size is made.
fn check_size(dimension: usize, count: usize) -> Checked<()> {
    require(matches!(dimension, 2 | 3), format!("a point has {dimension} coordinates"), "give 2 or 3")?;
    require::count(count, 1, limits::POINTS).under("count")?;
    Ok(())
}

fn list(rows: &[Vec<f64>]) -> Checked<Positions> {
    let Some(first) = rows.first() else {
        return refuse("the list of points is empty", "give at least one point");
    };
    for (index, row) in rows.iter().enumerate() {
        components(row.len(), first.len()).under(index).under(0)?;
    }
    check_size(first.len(), rows.len())?;
    Ok(Positions::new(first.len(), rows.concat()))
}

fn circle(center: &[f64], radius: f64, count: usize) -> Checked<Positions> {
    let d = center.len();
    positive(radius).under("radius")?;
    check_size(d, count)?;
    Ok(Positions::new(d, flatten(shapes::circle(Vector::from_components(center), radius, count), d)))
}

fn line(from: &[f64], to: &[f64], count: usize) -> Checked<Positions> {
    let d = from.len();
    components(to.len(), d).under("to")?;
    require::count(count, 2, limits::POINTS).under("count")?;
    check_size(d, count)?;
    let points = shapes::line(Vector::from_components(from), Vector::from_components(to), count);
    Ok(Positions::new(d, flatten(points, d)))
}

fn curve(coordinates: &[String], from: f64, to: f64, count: usize, closed: bool) -> Checked<Positions> {
    let d = coordinates.len();
    let formulas = require::formulas(coordinates, d, &["s"]).under("coordinates")?;
    require::count(count, 2, limits::POINTS).under("count")?;
    check_size(d, count)?;
    let sides = shapes::sides(count, closed).len();
    let mut x = Vec::with_capacity(count * d);
    for index in 0..count {
        let s = from + (to - from) * index as f64 / sides as f64;
        x.extend(formulas.iter().map(|formula| formula.value(&[s])));
    }
    Ok(Positions::new(d, x))
}

fn sphere(center: &[f64], radius: f64, count: usize) -> Checked<Positions> {
    let center = require::vector(center, 3).under("center")?;
    positive(radius).under("radius")?;
    check_size(3, count)?;
    Ok(Positions {
        areas: Some(vec![4.0 * PI * radius * radius / count as f64; count]),
        ..Positions::new(3, flatten(shapes::sphere(center, radius, count), 3))
    })
}

fn cloud(min: &[f64], max: &[f64], count: usize, seed: u64) -> Checked<Positions> {
    let d = min.len();
    components(max.len(), d).under("max")?;
    check_size(d, count)?;
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut x = Vec::with_capacity(count * d);
    for _ in 0..count {
        for axis in 0..d {
            x.push(min[axis] + (max[axis] - min[axis]) * rng.random::<f64>());
        }
    }
    Ok(Positions::new(d, x))
}
