//! Positions from files, lists and shapes.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::{Vector, flatten, shapes};
use stokeslet_input::limits;
use stokeslet_input::table::Wanted;

use super::meshes;
use super::positions::{Areas, Positions};
use super::shapes::{Shapes, path};
use super::sources::Sources;
use crate::format::{Points, Table};
use crate::require::{self, Checked, Under, components, positive, refuse};

/// The number of the points and their dimension, if the case itself says how many there are to make.
fn declared_size(points: &Points) -> Option<(usize, usize)> {
    match points {
        Points::Circle { center, count, .. } | Points::Sphere { center, count, .. } => {
            Some((*count, center.len()))
        }
        Points::Line { from, count, .. } | Points::Cloud { min: from, count, .. } => {
            Some((*count, from.len()))
        }
        Points::Curve { coordinates, count, .. } => Some((*count, coordinates.len())),
        Points::Ellipsoid(ellipsoid) => Some((ellipsoid.count, ellipsoid.center.len())),
        Points::Tube(tube) => Some((tube.count, tube.centerline.len())),
        Points::RedCell(cell) => Some((cell.count, 3)),
        Points::Mesh(mesh) => Some((mesh.count, 3)),
        Points::File(_)
        | Points::Table(_)
        | Points::List(_)
        | Points::FirstShape(_)
        | Points::Initial
        | Points::Formula(_) => None,
    }
}

/// The positions that `points` describe.
pub(crate) fn load(sources: &mut Sources, points: &Points) -> Checked<Positions> {
    // A count beyond the limit has a better message of its own.
    if let Some((count, dimension)) = declared_size(points).filter(|&(count, _)| count <= limits::POINTS) {
        sources.room.take_points(count, dimension)?;
    }
    let positions = match points {
        Points::File(path) => from_file(sources, &Table::new(path))?,
        Points::Table(table) => from_file(sources, table)?,
        Points::List(rows) => list(rows)?,
        Points::Circle { center, radius, count } => circle(&mut sources.shapes, center, *radius, *count)?,
        Points::Line { from, to, count } => line(from, to, *count)?,
        Points::Curve { coordinates, from, to, count, closed } => {
            curve(sources, coordinates, [*from, *to], *count, *closed)?
        }
        Points::Ellipsoid(ellipsoid) => {
            Positions::on(sources.shapes.ellipsoid(ellipsoid, &sources.decisions)?, ellipsoid.count)
        }
        Points::Tube(tube) => Positions::on(sources.shapes.tube(tube, &sources.parameters)?, tube.count),
        Points::RedCell(cell) => Positions::on(sources.shapes.red_cell(cell)?, cell.count),
        Points::Mesh(mesh) => meshes::sampled(sources, mesh)?,
        Points::Sphere { center, radius, count } => sphere(&mut sources.shapes, center, *radius, *count)?,
        Points::Cloud { min, max, count, seed } => cloud(min, max, *count, *seed)?,
        Points::FirstShape(_) => {
            return refuse(
                "`FirstShape` is for a body whose path is `Shapes`",
                "give it that path, or other points",
            );
        }
        Points::Initial | Points::Formula(_) => {
            return refuse(
                "`Initial` and `Formula` are for a tether's anchors",
                "use `Curve` for points from a formula",
            );
        }
    };
    require::count(positions.count(), 1, limits::POINTS)?;
    positions.check_finite()?;
    Ok(positions)
}

fn from_file(sources: &mut Sources, source: &Table) -> Checked<Positions> {
    let file = sources.read(&source.path)?;
    if let Some(read) = sources.mesh_in(&file)? {
        return Ok(meshes::vertices(sources, &source.path, read));
    }
    let table = sources.table_in(&file, source, Wanted::POINTS)?.table;
    Ok(Positions::new(table.width, table.values))
}

/// Refuses a dimension or a number of points that cannot be, before anything of that size is made.
fn check_size(dimension: usize, count: usize) -> Checked<()> {
    require::dimension(dimension)?;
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

fn circle(known: &mut Shapes, center: &[f64], radius: f64, count: usize) -> Checked<Positions> {
    let d = center.len();
    positive(radius).under("radius")?;
    check_size(d, count)?;
    let center = Vector::from_components(center);
    let mut positions = Positions::new(d, flatten(shapes::circle(center, radius, count), d));
    if d == 2 {
        positions.areas = Some(Areas::Known(vec![TAU * radius / count as f64; count]));
        positions.solid = Ok(known.round(center, &[radius; 2]));
    }
    Ok(positions)
}

fn line(from: &[f64], to: &[f64], count: usize) -> Checked<Positions> {
    let d = from.len();
    components(to.len(), d).under("to")?;
    require::count(count, 2, limits::POINTS).under("count")?;
    check_size(d, count)?;
    let points = shapes::line(Vector::from_components(from), Vector::from_components(to), count);
    Ok(Positions::new(d, flatten(points, d)))
}

fn curve(
    sources: &mut Sources,
    coordinates: &[String],
    [from, to]: [f64; 2],
    count: usize,
    closed: bool,
) -> Checked<Positions> {
    let d = coordinates.len();
    let formulas = sources.parameters.formulas(coordinates, d, &["s"]).under("coordinates")?;
    require::count(count, 2, limits::POINTS).under("count")?;
    check_size(d, count)?;
    let sides = shapes::sides(count, closed).len();
    let mut x = Vec::with_capacity(count * d);
    for index in 0..count {
        let s = from + (to - from) * index as f64 / sides as f64;
        x.extend(formulas.iter().map(|formula| formula.value(&[s])));
    }
    let mut positions = Positions::new(d, x);
    if d == 2 && closed {
        let path = path(formulas, from, to);
        positions.solid = sources
            .shapes
            .curve(sources.parameters.key_of(format!("{coordinates:?} {from:?} {to:?}")), path.clone())
            .ok_or("a curve that does not end where it starts".into());
        if positions.solid.is_ok() {
            positions.areas = Some(Areas::Along(path));
        }
    }
    Ok(positions)
}

fn sphere(known: &mut Shapes, center: &[f64], radius: f64, count: usize) -> Checked<Positions> {
    let center = require::vector(center, 3).under("center")?;
    positive(radius).under("radius")?;
    check_size(3, count)?;
    Ok(Positions {
        areas: Some(Areas::Known(vec![4.0 * PI * radius * radius / count as f64; count])),
        solid: Ok(known.round(center, &[radius; 3])),
        is_lattice: true,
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
