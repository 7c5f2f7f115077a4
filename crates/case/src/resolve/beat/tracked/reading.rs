//! Tracked shapes from wherever a case has them, and from tables above all.

use std::path::PathBuf;

use stokeslet_geometry::Vector;
use stokeslet_input::InputError;
use stokeslet_input::table::Wanted;

use super::along::shares_of_the_length;
use super::matrices;
use super::tracks::{Shape, Tracks};
use crate::format::{Rows, Shapes, Table};
use crate::require::{Checked, Under, require};
use crate::resolve::sources::{ReadTable, Sources};

const COLUMNS: Wanted = Wanted {
    names: &[&["t", "time", "frame", "phase"], &["x"], &["y"], &["z"]],
    required: 3,
    may_be_indexed: false,
};

/// A beat needs this many shapes to go round at all.
const FEWEST_SHAPES: usize = 3;
/// A column may be an arc length or a count if it follows one to this share of its range.
const LIKE_AN_ARC: f64 = 5e-3;

/// The file of a table, with each row's line in it.
type Lines = (PathBuf, Vec<usize>);

impl Tracks {
    pub(super) fn load(sources: &mut Sources, given: &Shapes) -> Checked<Self> {
        let (mut tracks, lines) = match &given.table {
            Rows::File(path) => Self::in_a_file(sources, &Table::new(path), given.frames_axis),
            Rows::Table(table) => Self::in_a_file(sources, table, given.frames_axis),
            Rows::Matrices(files) => {
                matrices::in_files(sources, files, given.frames_axis).map(|tracks| (tracks, None))
            }
            Rows::List(rows) => Self::in_a_list(rows).map(|tracks| (tracks, None)),
        }
        .under("table")?;
        let blame = |error: InputError, shape: &Shape| match (&lines, shape.row) {
            (Some((path, lines)), Some(row)) => error.on_line(lines[row]).in_file(path),
            (None, Some(row)) => error.under(row).under(0).under("table"),
            (_, None) => error.under("table"),
        };
        for shape in &mut tracks.shapes {
            shape.tidy().map_err(|error| blame(error, shape))?;
        }
        let cause = format!("there are {} shapes", tracks.shapes.len());
        require(tracks.shapes.len() >= FEWEST_SHAPES, cause, format!("give {FEWEST_SHAPES} or more"))
            .under("table")?;
        Ok(tracks)
    }

    fn in_a_file(
        sources: &mut Sources,
        source: &Table,
        frames_axis: Option<usize>,
    ) -> Checked<(Self, Option<Lines>)> {
        let file = sources.read(&source.path)?;
        if let Some(arrays) = sources.arrays_in(&file, source)? {
            let tracks =
                matrices::side_by_side(arrays, frames_axis).map_err(|error| error.in_file(file.path()))?;
            return Ok((tracks, None));
        }
        let ReadTable { table, path } = sources.table_in(&file, source, COLUMNS)?;
        let tracks = Self::in_rows(&table.values, table.width);
        if table.is_by_place && tracks.dimension == 3 {
            tracks.check_for_an_arc_length().map_err(|error| error.in_file(&path))?;
        }
        Ok((tracks, Some((path, table.lines))))
    }

    fn in_a_list(rows: &[Vec<f64>]) -> Checked<Self> {
        let width = rows.first().map_or(0, Vec::len);
        let fit = (COLUMNS.required..=COLUMNS.names.len()).contains(&width)
            && rows.iter().all(|row| row.len() == width);
        require(
            fit,
            "the rows must all be t, x, y, or all t, x, y, z",
            "give one for each point of each shape",
        )?;
        Ok(Self::in_rows(&rows.concat(), width))
    }

    /// The shapes in rows of this `width`. Rows with one time make a shape, in their order, wherever they stand.
    fn in_rows(values: &[f64], width: usize) -> Self {
        let mut rows: Vec<_> = values.chunks(width).enumerate().collect();
        // Adding zero makes -0 the same time as 0.
        rows.sort_by(|(_, a), (_, b)| (a[0] + 0.0).total_cmp(&(b[0] + 0.0)));
        let mut shapes: Vec<Shape> = Vec::new();
        for (row, values) in rows {
            let point = Vector::from_components(&values[1..]);
            match shapes.last_mut() {
                Some(shape) if shape.t == values[0] => shape.points.push(point),
                Some(_) | None => shapes.push(Shape { t: values[0], points: vec![point], row: Some(row) }),
            }
        }
        Self { dimension: width - 1, shapes, has_times: true, lost_points: 0 }
    }

    /// Refuses three coordinates with no names, if one of them may as well be a place along the line.
    fn check_for_an_arc_length(&self) -> Checked<()> {
        let shares = |shape: &Shape, axis: usize| -> Vec<f64> {
            let [first, last] = [0, shape.points.len() - 1].map(|point| shape.points[point][axis]);
            shape.points.iter().map(|point| (point[axis] - first) / (last - first)).collect()
        };
        let are_alike = |a: &[f64], b: &[f64]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < LIKE_AN_ARC)
        };
        // With one of them constant the beat is flat, and needs both others.
        let points = || self.shapes.iter().flat_map(|shape| &shape.points);
        if (0..3).any(|axis| points().all(|point| point[axis] == self.shapes[0].points[0][axis])) {
            return Ok(());
        }
        for axis in 0..3 {
            let is_along = |shape: &Shape| {
                let count = shape.points.len();
                let even: Vec<_> = (0..count).map(|point| point as f64 / (count - 1) as f64).collect();
                let others: Vec<_> =
                    shape.points.iter().map(|&point| point - Vector::unit(axis) * point[axis]).collect();
                let own = shares(shape, axis);
                are_alike(&own, &even) || are_alike(&own, &shares_of_the_length(&others))
            };
            // A place along the line grows from base to tip in every shape.
            let range = |shape: &Shape| shape.points[shape.points.len() - 1][axis] - shape.points[0][axis];
            if self.shapes.iter().all(|shape| range(shape) > 0.0 && is_along(shape)) {
                let others: Vec<_> = (0..4).filter(|&column| column != axis + 1).collect();
                let cause = format!("column {} may be a coordinate, or the place along the line", axis + 1);
                return Err(InputError::new(cause).remedy(format!(
                    "add a header, or say which: `Table(path: \"...\", columns: {others:?})` for t, x, y, or \
                     `columns: [0, 1, 2, 3]` for t, x, y, z"
                )));
            }
        }
        Ok(())
    }
}
