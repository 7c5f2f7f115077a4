//! Tracked shapes from wherever a case has them, and from tables above all.

use std::path::PathBuf;

use stokeslet_geometry::Vector;
use stokeslet_input::InputError;
use stokeslet_input::table::Wanted;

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
/// The file of a table, with each row's line in it.
type Lines = (PathBuf, Vec<usize>);

impl Tracks {
    /// The shapes in a `table` as they are, with the lines of its file if it has any.
    pub(crate) fn read(
        sources: &mut Sources,
        table: &Rows,
        frames_axis: Option<usize>,
    ) -> Checked<(Self, Option<Lines>)> {
        match table {
            Rows::File(path) => Self::in_a_file(sources, &Table::new(path), frames_axis),
            Rows::Table(table) => Self::in_a_file(sources, table, frames_axis),
            Rows::Matrices(files) => {
                matrices::in_files(sources, files, frames_axis).map(|tracks| (tracks, None))
            }
            Rows::List(rows) => Self::in_a_list(rows).map(|tracks| (tracks, None)),
        }
    }

    /// The shapes of a beat.
    pub(super) fn load(sources: &mut Sources, given: &Shapes) -> Checked<Self> {
        let (mut tracks, lines) = Self::read(sources, &given.table, given.frames_axis).under("table")?;
        let blame = |error: InputError, shape: &Shape| match (&lines, shape.row) {
            (Some((path, lines)), Some(row)) => error.on_line(lines[row]).in_file(path),
            (None, Some(row)) => error.under(row).under(0).under("table"),
            (_, None) => error.under("table"),
        };
        tracks.shapes.retain(|shape| !shape.points.is_empty());
        for shape in &mut tracks.shapes {
            shape.tidy().map_err(|error| blame(error, shape))?;
        }
        tracks.drop_short_shapes();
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
            let tracks = matrices::side_by_side(arrays, &source.columns, frames_axis);
            return Ok((tracks.map_err(|error| error.in_file(file.path()))?, None));
        }
        let ReadTable { table, path } = sources.table_in(&file, source, COLUMNS)?;
        let tracks = Self::in_rows(&table.values, table.width);
        if let Some(axis) = tracks.doubtful_axis().filter(|_| table.is_by_place) {
            let others: Vec<_> = (0..4).filter(|&column| column != axis + 1).collect();
            let cause = format!(
                "column {} may be a coordinate, or else a time or the place along the line",
                axis + 1
            );
            let remedy = format!(
                "add a header, or say which: `Table(path: \"...\", columns: {others:?})` for t, x, y, or \
                 `columns: [0, 1, 2, 3]` for t, x, y, z"
            );
            return Err(InputError::new(cause).remedy(remedy).in_file(&path));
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
        Self::new(width - 1, shapes, true)
    }
}
