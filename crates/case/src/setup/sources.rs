//! The files that a case names, and what was noticed while setting it up.

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use stokeslet_geometry::Mesh;
use stokeslet_input::mesh::Format;
use stokeslet_input::outline::quoted;
use stokeslet_input::table::{self, Choices, Wanted, WrittenIndex};
use stokeslet_input::{InputError, text};

use super::drivers::ForcingTerms;
use super::require::{Checked, Under, not_negative, require};
use super::shapes::Shapes;
use crate::format::{Column, Decimal, Table};
use crate::{Code, Warning};

pub(crate) struct Sources {
    folder: PathBuf,
    /// The hash of everything read so far.
    hash: Sha256,
    warnings: Vec<Warning>,
    pub(super) drivers: ForcingTerms,
    pub(super) shapes: Shapes,
    /// A file that turned out to be no mesh, and is about to be read as a table. A pipe reads only once.
    peeked: Option<(Vec<u8>, PathBuf)>,
}

/// A table's wanted columns, and where they came from.
pub(super) struct ReadTable {
    pub(super) table: table::Table,
    pub(super) path: PathBuf,
}

impl Sources {
    pub(super) fn new(folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            hash: Sha256::new(),
            warnings: Vec::new(),
            drivers: ForcingTerms::default(),
            shapes: Shapes::default(),
            peeked: None,
        }
    }

    /// The checksum of all that was read, and the warnings.
    pub(super) fn finish(self) -> (String, Vec<Warning>) {
        (format!("{:x}", self.hash.finalize()), self.warnings)
    }

    /// One file may be read several times, and is warned of once.
    pub(super) fn warn(&mut self, code: Code, text: String) {
        let warning = Warning::new(code, text);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The bytes of a file that the case names, and its full path.
    fn read(&mut self, path: &Path) -> Checked<(Vec<u8>, PathBuf)> {
        if let Some(peeked) = self.peeked.take() {
            return Ok(peeked);
        }
        let mut path = self.folder.join(path);
        // Pasted text can have a non-breaking space where the file's name has a plain one.
        let plain = PathBuf::from(text::with_plain_spaces(&path.to_string_lossy()));
        if !path.exists() && plain.exists() {
            path = plain;
        }
        // With no file of its own, the error gets the line of the case that names the file.
        let bytes = text::read(&path).map_err(|error| InputError::new(error.to_string()))?;
        self.hash.update(Sha256::digest(&bytes));
        Ok((bytes, path))
    }

    /// The mesh in a file. If it holds none, the next call must be for its [`Self::table`].
    pub(super) fn mesh(&mut self, named: &Path) -> Checked<Option<Mesh>> {
        let (bytes, path) = self.read(named)?;
        let Some(format) = mesh_format(&path, &bytes) else {
            self.peeked = Some((bytes, path));
            return Ok(None);
        };
        let read = format.parse(&bytes).map_err(|error| error.in_file(&path))?;
        if read.merged > 0 {
            let text = format!(
                "{}: {} of its vertices equal an earlier one and are merged with it, so later ones have lower numbers",
                named.display(),
                read.merged
            );
            self.warn(Code::MergedVertices, text);
        }
        Ok(Some(read.mesh))
    }

    pub(super) fn table(&mut self, source: &Table, wanted: Wanted) -> Checked<ReadTable> {
        let first_is_valid = source.first_index.is_none_or(|first| first <= 1);
        require(first_is_valid, "must be 0 or 1", "give the number of the first point")
            .under("first_index")?;
        let (bytes, path) = self.read(&source.path)?;
        if mesh_format(&path, &bytes).is_some() {
            let remedy =
                "a mesh gives `points` and `rest`; with those, use `links: Edges` and `weights: Area`";
            return Err(InputError::new("this is a mesh, where a table is needed")
                .remedy(remedy)
                .in_file(&path));
        }
        let table = table::parse(&bytes, wanted, &choices(source)).map_err(|error| error.in_file(&path))?;
        for note in &table.notes {
            self.warn(Code::TableReading, format!("{}: {note}", source.path.display()));
        }
        Ok(ReadTable { table, path })
    }

    /// The one `wanted` column, in which no value may be negative.
    pub(super) fn column(&mut self, source: &Table, wanted: Wanted) -> Checked<Vec<f64>> {
        let ReadTable { table, path } = self.table(source, wanted)?;
        for (&value, &line) in table.values.iter().zip(&table.lines) {
            not_negative(value).map_err(|error| error.on_line(line).in_file(&path))?;
        }
        Ok(table.values)
    }

    /// The first columns of a table as indices from 0, each below its entry of `points`.
    pub(super) fn indices<const K: usize>(
        &mut self,
        source: &Table,
        ReadTable { table, path }: &ReadTable,
        points: [usize; K],
    ) -> Checked<Vec<[usize; K]>> {
        let rows = table.values.chunks(table.width).zip(&table.lines);
        let written = rows.flat_map(|(row, &line)| {
            (0..K).map(move |k| WrittenIndex { value: row[k], line, points: points[k] })
        });
        let first = source.first_index.or_else(|| table::first_index(written.clone()));
        let how_to_say = |error: InputError| {
            let path = quoted(&source.path.to_string_lossy());
            error.remedy(format!("say which: `Table(path: {path}, first_index: 0)`, or `first_index: 1`"))
        };
        let indices = table::to_indices(written, first, how_to_say).map_err(|error| error.in_file(path))?;
        if first == Some(1) && source.first_index.is_none() {
            let text = format!(
                "{}: the indices are taken to count from 1, since they reach the number of points and never 0",
                source.path.display()
            );
            self.warn(Code::IndicesFromOne, text);
        }
        let (rows, _) = indices.as_chunks();
        Ok(rows.to_vec())
    }
}

/// A binary STL file has no mark but its length, which a MAT-file may have by chance.
fn mesh_format(path: &Path, bytes: &[u8]) -> Option<Format> {
    if table::is_a_mat_file(bytes) { None } else { Format::of(path, bytes) }
}

fn choices(source: &Table) -> Choices {
    let column = |column: &Column| match column {
        Column::Number(number) => table::Column::Number(*number),
        Column::Name(name) => table::Column::Name(name.clone()),
    };
    let decimal = |mark: Decimal| match mark {
        Decimal::Point => table::Decimal::Point,
        Decimal::Comma => table::Decimal::Comma,
    };
    Choices {
        columns: source.columns.iter().map(column).collect(),
        decimal: source.decimal.map(decimal),
        header: source.header,
        variable: source.variable.clone(),
    }
}
