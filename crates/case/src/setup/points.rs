//! Positions from files, lists and shapes.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stokeslet_geometry::flat::scaled;
use stokeslet_geometry::solid::{Path, Sampling, sphere_triangles};
use stokeslet_geometry::{Mesh, Rotation, Vector, Vectors, flatten, shapes};
use stokeslet_input::limits;
use stokeslet_input::table::Wanted;

use super::require::{self, Checked, Under, components, positive, refuse};
use super::shapes::{Placed, Placement, Shapes, check_size as check_size_of_a_shape, path};
use super::sources::Sources;
use crate::format::{Place, Points, SampledMesh, Table};

/// The last point repeats the first if they agree to single precision, for the size of the whole.
const SAME_POINT: f64 = 1e-7;
/// On a very fine curve that size counts for at most this many sides, so that a neighbour is never taken for
/// a repeat.
const MOST_SIDES_IN_THE_SIZE: f64 = 1e3;

/// A point's share of a curve's length is measured on this many chords.
const CHORDS_OF_A_SHARE: usize = 32;

/// Positions, with what their source knows of the surface.
pub(crate) struct Positions {
    pub(super) dimension: usize,
    pub(super) x: Vec<f64>,
    /// Present if they come from one that has faces or lines.
    pub(super) mesh: Option<Mesh>,
    /// Each point's share of the area, before they were scaled.
    areas: Option<Areas>,
    /// The solid whose surface they lie on, or what they are instead.
    pub(super) solid: Result<Placed, &'static str>,
    /// Whether they are the lattice of a `Sphere`, whose triangles are found only if they are needed.
    is_lattice: bool,
    /// The factor by which they were scaled.
    pub(super) scale: f64,
    /// The rotation by which they were turned.
    pub(super) turn: Rotation,
}

enum Areas {
    Known(Vec<f64>),
    /// The points are even in the parameter of this closed curve. Its lengths are found only if they are
    /// needed.
    Along(Path),
}

impl Positions {
    /// Each point's share of the area, if they lie on a surface.
    pub(super) fn areas(&self) -> Option<Vec<f64>> {
        let count = self.count();
        let unscaled = match self.areas.as_ref()? {
            Areas::Known(areas) => areas.clone(),
            Areas::Along(path) => (0..count).map(|point| share_of_the_length(path, point, count)).collect(),
        };
        Some(scaled(self.scale.powi(self.dimension as i32 - 1), &unscaled))
    }
    fn new(dimension: usize, x: Vec<f64>) -> Self {
        let solid = Err("a bare cloud or line of points, with no known surface");
        Self {
            dimension,
            x,
            mesh: None,
            areas: None,
            solid,
            is_lattice: false,
            scale: 1.0,
            turn: Rotation::NONE,
        }
    }

    /// These `points`, which have been scaled already.
    pub(super) fn at(dimension: usize, points: impl Iterator<Item = Vector>, scale: f64) -> Checked<Self> {
        let positions = Self { scale, ..Self::new(dimension, flatten(points, dimension)) };
        positions.check_finite()?;
        Ok(positions)
    }

    /// `count` even points on a shape.
    fn on(placed: Placed, count: usize) -> Self {
        let d = placed.shape.dimension();
        let Sampling { mesh, areas } = placed.shape.sample(count);
        let x = flatten(mesh.vertices.iter().map(|&vertex| placed.pose.place(vertex)), d);
        Self {
            mesh: (d == 3).then_some(mesh),
            areas: Some(Areas::Known(areas)),
            solid: Ok(placed),
            ..Self::new(d, x)
        }
    }

    /// Scales, turns and shifts them.
    pub(super) fn place(&mut self, shapes: &mut Shapes, place: &Place) -> Checked<()> {
        let placement = Placement::new(place, self.dimension)?;
        self.x = flatten(self.vectors().iter().map(|point| placement.place(point)), self.dimension);
        self.scale = placement.scale;
        self.turn = placement.pose.rotation;
        if let Ok(placed) = &mut self.solid {
            *placed = shapes.moved(placed, &placement);
        }
        self.check_finite()
    }

    fn check_finite(&self) -> Checked<()> {
        let Some(place) = self.x.iter().position(|x| !(x.abs() <= limits::MAGNITUDE)) else { return Ok(()) };
        refuse(
            format!("point {} has the coordinate {:?}", place / self.dimension, self.x[place]),
            format!("coordinates must be finite and within {:e}", limits::MAGNITUDE),
        )
    }

    /// The triangles between them, if they make a closed surface.
    pub(super) fn triangles(&self) -> Option<Vec<[usize; 3]>> {
        if self.is_lattice && self.count() >= 4 {
            return Some(sphere_triangles(self.count()));
        }
        self.mesh.as_ref()?.closed_triangles()
    }

    /// The edges of their mesh or their shape, if they have one.
    pub(super) fn edges(&self) -> Option<Vec<[usize; 2]>> {
        if let Some(mesh) = &self.mesh {
            return Some(mesh.edges());
        }
        if self.dimension == 2 && self.solid.is_ok() && self.count() >= 3 {
            return Some(shapes::sides(self.count(), true).collect());
        }
        let faces = self.triangles()?.into_iter().map(Vec::from).collect();
        Some(Mesh { faces, ..Mesh::default() }.edges())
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
            self.areas = None;
        }
        repeats
    }
}

pub(super) fn load(sources: &mut Sources, points: &Points) -> Checked<Positions> {
    let positions = match points {
        Points::File(path) => from_file(sources, &Table::new(path))?,
        Points::Table(table) => from_file(sources, table)?,
        Points::List(rows) => list(rows)?,
        Points::Circle { center, radius, count } => circle(&mut sources.shapes, center, *radius, *count)?,
        Points::Line { from, to, count } => line(from, to, *count)?,
        Points::Curve { coordinates, from, to, count, closed } => {
            curve(&mut sources.shapes, coordinates, [*from, *to], *count, *closed)?
        }
        Points::Ellipsoid(ellipsoid) => Positions::on(sources.shapes.ellipsoid(ellipsoid)?, ellipsoid.count),
        Points::Tube(tube) => Positions::on(sources.shapes.tube(tube)?, tube.count),
        Points::Mesh(mesh) => sampled_mesh(sources, mesh)?,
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
    let Some(mesh) = sources.mesh(&source.path)? else {
        let table = sources.table(source, Wanted::POINTS)?.table;
        return Ok(Positions::new(table.width, table.values));
    };
    let mut positions = Positions::new(3, flatten(mesh.vertices.iter().copied(), 3));
    if !mesh.faces.is_empty() {
        positions.areas = Some(Areas::Known(mesh.vertex_areas()));
        positions.solid = sources.shapes.mesh(&source.path, &mesh, false).ok_or(NOT_CLOSED);
    }
    if !(mesh.faces.is_empty() && mesh.lines.is_empty()) {
        positions.mesh = Some(mesh);
    }
    Ok(positions)
}

const NOT_CLOSED: &str = "an open mesh, or one whose faces do not all turn the same way";

fn sampled_mesh(sources: &mut Sources, SampledMesh { path, count }: &SampledMesh) -> Checked<Positions> {
    check_size_of_a_shape(3, *count)?;
    require::count(*count, 1, limits::POINTS_ON_A_MESH).under("count")?;
    let Some(mesh) = sources.mesh(path).under("path")? else {
        return refuse("this is no OBJ, STL, OFF or PLY file", "read a table with `File`").under("path");
    };
    match sources.shapes.mesh(path, &mesh, true) {
        Some(placed) => Ok(Positions::on(placed, *count)),
        None => refuse(format!("this is {NOT_CLOSED}"), "close it, or take its vertices with `File`")
            .under("path"),
    }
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
    known: &mut Shapes,
    coordinates: &[String],
    [from, to]: [f64; 2],
    count: usize,
    closed: bool,
) -> Checked<Positions> {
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
    let mut positions = Positions::new(d, x);
    if d == 2 && closed {
        let path = path(formulas, from, to);
        positions.solid = known
            .curve(format!("{coordinates:?} {from:?} {to:?}"), path.clone())
            .ok_or("a curve that does not end where it starts");
        if positions.solid.is_ok() {
            positions.areas = Some(Areas::Along(path));
        }
    }
    Ok(positions)
}

/// The length of a closed curve from halfway before one of its `count` points to halfway after.
fn share_of_the_length(path: &Path, point: usize, count: usize) -> f64 {
    let at = |chord: usize| {
        let in_points = point as f64 + chord as f64 / CHORDS_OF_A_SHARE as f64 - 0.5;
        path.at((in_points / count as f64).rem_euclid(1.0))
    };
    (0..CHORDS_OF_A_SHARE).map(|chord| (at(chord + 1) - at(chord)).length()).sum()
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
