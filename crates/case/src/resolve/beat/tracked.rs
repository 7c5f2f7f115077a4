//! A line's tracked shapes over one period: cubic along the line, and trigonometric in time.

use std::f64::consts::TAU;
use std::path::PathBuf;

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;
use stokeslet_geometry::shapes::{along, share};
use stokeslet_geometry::{Vector, Vectors};
use stokeslet_input::InputError;
use stokeslet_input::table::Wanted;
use stokeslet_model::Moving;

use crate::Code;
use crate::format::{FirstShape, Place, Rows, Shapes, Table};
use crate::require::{self, Checked, Under, positive, require};
use crate::resolve::shapes::Placement;
use crate::resolve::sources::{ReadTable, Sources};

const COLUMNS: Wanted =
    Wanted { names: &[&["t", "time", "frame"], &["x"], &["y"], &["z"]], required: 3, may_be_indexed: false };

/// A beat needs this many shapes to go round at all.
const FEWEST_SHAPES: usize = 3;
/// Each evaluation sums all harmonics, so more shapes than this would outweigh the flow.
const MOST_SHAPES: usize = 2000;
/// Times count as even if they are within this share of an interval, as they are when written with three
/// digits.
const EVEN: f64 = 0.02;
/// The last shape repeats the first if it is nearer to it than this share of its distance from the one
/// before.
const REPEATED: f64 = 0.1;

pub(crate) struct Tracked {
    pub(super) dimension: usize,
    period: f64,
    /// For each harmonic from 0, each point's coefficients of the cosine and the sine.
    harmonics: Vec<Vec<[Vector; 2]>>,
}

/// One tracked shape.
struct Shape {
    t: f64,
    /// The row of the table on which it starts.
    row: usize,
    /// Three for each point.
    coordinates: Vec<f64>,
}

/// The rows of a table, from a file or from the case itself.
struct Tracks {
    width: usize,
    values: Vec<f64>,
    /// The file, with each row's line in it.
    file: Option<(PathBuf, Vec<usize>)>,
}

impl Tracks {
    fn load(sources: &mut Sources, given: &Rows) -> Checked<Self> {
        let ReadTable { table, path } = match given {
            Rows::File(path) => sources.table(&Table::new(path), COLUMNS)?,
            Rows::Table(table) => sources.table(table, COLUMNS)?,
            Rows::List(rows) => {
                let width = rows.first().map_or(0, Vec::len);
                let fit = (COLUMNS.required..=COLUMNS.names.len()).contains(&width)
                    && rows.iter().all(|row| row.len() == width);
                require(
                    fit,
                    "the rows must all be t, x, y, or all t, x, y, z",
                    "give one for each point of each shape",
                )?;
                return Ok(Self { width, values: rows.concat(), file: None });
            }
        };
        Ok(Self { width: table.width, values: table.values, file: Some((path, table.lines)) })
    }

    fn blame(&self, error: InputError, row: usize) -> InputError {
        match &self.file {
            Some((path, lines)) => error.on_line(lines[row]).in_file(path),
            None => error.under(row).under(0).under("table"),
        }
    }
}

fn shapes_in(tracks: &Tracks) -> Checked<Vec<Shape>> {
    let mut shapes: Vec<Shape> = Vec::new();
    for (row, values) in tracks.values.chunks(tracks.width).enumerate() {
        let point = Vector::from_components(&values[1..]).to_array();
        match shapes.last_mut() {
            Some(shape) if shape.t == values[0] => shape.coordinates.extend(point),
            Some(_) | None => shapes.push(Shape { t: values[0], row, coordinates: point.to_vec() }),
        }
    }
    let at = |shape: &Shape, cause: &str, remedy: &str| {
        Err(tracks.blame(InputError::new(cause).remedy(remedy), shape.row))
    };
    if let Some(shape) = shapes.iter().find(|shape| shape.coordinates.len() < 2 * 3) {
        return at(
            shape,
            "the shape at this time has a single point",
            "give the rows of each shape one after another, with one t",
        );
    }
    if !(FEWEST_SHAPES..=MOST_SHAPES).contains(&shapes.len()) {
        return at(
            &shapes[0],
            &format!("there are {} shapes", shapes.len()),
            &format!("give {FEWEST_SHAPES} to {MOST_SHAPES}"),
        );
    }
    let interval = (shapes[shapes.len() - 1].t - shapes[0].t) / (shapes.len() - 1) as f64;
    let is_uneven =
        |[before, shape]: &&[Shape; 2]| !((shape.t - before.t - interval).abs() < EVEN * interval);
    if let Some([_, shape]) = shapes.array_windows().find(is_uneven) {
        return at(
            shape,
            "the shapes must follow each other at even times",
            "fill in any missing one, and sort them by time",
        );
    }
    Ok(shapes)
}

fn distance(a: &[Vector], b: &[Vector]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| (a - b).length()).sum()
}

impl Tracked {
    pub(super) fn load(
        sources: &mut Sources,
        given: &Shapes,
        first: FirstShape,
        place: Option<&Place>,
    ) -> Checked<Self> {
        let read = Tracks::load(sources, &given.table).under("table")?;
        let of_the_table = read.width - 1;
        let dimension = first.dimension.unwrap_or(of_the_table);
        require::dimension(dimension)?;
        require(
            dimension >= of_the_table,
            "the shapes have a z, and the body is 2D",
            "leave `dimension` out",
        )?;
        let shapes = shapes_in(&read)?;
        let interval = (shapes[shapes.len() - 1].t - shapes[0].t) / (shapes.len() - 1) as f64;
        require::count(shapes.len() * first.count, 1, stokeslet_input::limits::POINTS)?;
        sources.room.take_points(first.count, dimension)?;

        let placement = Placement::new(place.unwrap_or(&Place::default()), dimension)?;
        let resampled = |shape: &Shape| -> Vec<_> {
            let at = |point: usize| {
                along(Vectors::new(&shape.coordinates, 3), false, share(point, first.count, false))
            };
            (0..first.count).map(|point| placement.place(at(point))).collect()
        };
        let mut shapes: Vec<_> = shapes.iter().map(resampled).collect();
        if let [start, .., before, last] = &shapes[..]
            && distance(last, start) < REPEATED * distance(last, before)
        {
            shapes.pop();
            sources.warn(
                Code::RepeatedEnd,
                "the last of the tracked shapes repeats the first, and is left out".into(),
            );
        }
        let period = positive(given.period.unwrap_or(interval * shapes.len() as f64)).under("period")?;
        Ok(Self { dimension, period, harmonics: harmonics(&shapes) })
    }

    pub(super) fn at(&self, t: f64) -> Vec<Moving> {
        let mut points = vec![Moving::default(); self.harmonics[0].len()];
        for (harmonic, coefficients) in self.harmonics.iter().enumerate() {
            let rate = TAU * harmonic as f64 / self.period;
            let (sin, cos) = (rate * t).sin_cos();
            for (point, &[of_cos, of_sin]) in points.iter_mut().zip(coefficients) {
                point.place += of_cos * cos + of_sin * sin;
                point.velocity += (of_sin * cos - of_cos * sin) * rate;
            }
        }
        points
    }
}

/// The coefficients of the trigonometric interpolant of `shapes` at even times.
fn harmonics(shapes: &[Vec<Vector>]) -> Vec<Vec<[Vector; 2]>> {
    let count = shapes.len();
    let points = shapes[0].len();
    let transform = FftPlanner::new().plan_fft_forward(count);
    let mut harmonics = vec![vec![[Vector::ZERO; 2]; points]; count / 2 + 1];
    for point in 0..points {
        for axis in 0..3 {
            let mut modes: Vec<_> = shapes.iter().map(|shape| Complex64::from(shape[point][axis])).collect();
            transform.process(&mut modes);
            for (harmonic, coefficients) in harmonics.iter_mut().enumerate() {
                // The mean, and the wave at the frames' own frequency, have no counterpart that runs backward.
                let weight = if harmonic == 0 || 2 * harmonic == count { 1.0 } else { 2.0 } / count as f64;
                let [of_cos, of_sin] = &mut coefficients[point];
                of_cos[axis] = weight * modes[harmonic].re;
                of_sin[axis] = -weight * modes[harmonic].im;
            }
        }
    }
    harmonics
}
