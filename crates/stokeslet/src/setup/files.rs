//! The files that a case names, and what was noticed while setting it up.

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use stokeslet_input::table::{self, Choices as Options, Wanted, WrittenIndex};
use stokeslet_input::{InputError, text};
use stokeslet_scenarios::case::{Column, Decimal, Table};

use super::require::{Checked, Under, require, unsupported};

pub(crate) struct Files {
    folder: PathBuf,
    /// Of everything read, to tell whether a checkpoint belongs to this case.
    pub(crate) hash: Sha256,
    /// Each path as the case gives it.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

/// A table's wanted columns, and where they came from.
pub(crate) struct Loaded {
    pub(crate) table: table::Table,
    pub(crate) path: PathBuf,
}

impl Files {
    pub(crate) fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), hash: Sha256::new(), paths: Vec::new(), warnings: Vec::new() }
    }

    pub(crate) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(crate) fn read(&mut self, path: &Path) -> Checked<(Vec<u8>, PathBuf)> {
        self.paths.push(path.to_owned());
        let path = self.folder.join(path);
        // With no file of its own, the error gets the line of the case that names the file.
        let bytes = text::read(&path).map_err(|error| InputError::new(error.to_string()))?;
        self.hash.update(Sha256::digest(&bytes));
        Ok((bytes, path))
    }

    pub(crate) fn table(&mut self, source: &Table, wanted: Wanted) -> Checked<Loaded> {
        let column = |column: &Column| match column {
            Column::Number(number) => Ok(table::Column::Number(*number)),
            Column::Name(name) => Ok(table::Column::Name(name.clone())),
            other => unsupported(other),
        };
        let decimal = source
            .decimal
            .map(|mark| if mark == Decimal::Comma { table::Decimal::Comma } else { table::Decimal::Point });
        let options = Options {
            columns: source.columns.iter().map(column).collect::<Checked<_>>()?,
            decimal,
            header: source.header,
        };
        require(
            source.first_index.is_none_or(|first| first <= 1),
            "must be 0 or 1",
            "give the number of the first point",
        )
        .under("first_index")?;
        let (bytes, path) = self.read(&source.path)?;
        let table = table::parse(&bytes, wanted, &options).map_err(|error| error.in_file(&path))?;
        table.notes.iter().for_each(|note| self.warn(format!("{}: {note}", source.path.display())));
        Ok(Loaded { table, path })
    }

    /// One column that goes by one of these `names`, with every value passing `check`.
    pub(crate) fn column(
        &mut self,
        source: &Table,
        names: &[&str],
        check: fn(f64) -> Checked<f64>,
    ) -> Checked<Vec<f64>> {
        let Loaded { table, path } = self.table(
            source,
            Wanted { names: &[names], required: 1, may_be_indexed: names.contains(&"weight") },
        )?;
        table
            .values
            .iter()
            .zip(table.lines)
            .map(|(&value, line)| check(value).map_err(|error| error.on_line(line).in_file(&path)))
            .collect()
    }
}

impl Loaded {
    /// The first columns as indices, each below its entry of `counts`.
    pub(crate) fn indices<const K: usize>(
        &self,
        files: &mut Files,
        source: &Table,
        counts: [usize; K],
    ) -> Checked<Vec<[usize; K]>> {
        let rows = self.table.values.chunks(self.table.width).zip(&self.table.lines);
        let values = rows.flat_map(|(row, &line)| {
            (0..K).map(move |k| WrittenIndex { value: row[k], line, points: counts[k] })
        });
        let option = format!("`Table(path: {:?}, first_index: 0)`, or `first_index: 1`", source.path);
        let first = source.first_index.or_else(|| table::first_index(values.clone()));
        let indices = table::to_indices(values, first, |error| error.remedy(format!("say which: {option}")))
            .map_err(|error| error.in_file(&self.path))?;
        if first == Some(1) && source.first_index.is_none() {
            files.warn(format!("{}: the indices are taken to count from 1, since they reach the number of points and never 0", source.path.display()));
        }
        Ok(indices.as_chunks().0.to_vec())
    }
}

pub(crate) fn each(values: &[f64], check: fn(f64) -> Checked<f64>) -> Checked<Vec<f64>> {
    values.iter().map(|&value| check(value)).collect()
}

pub(crate) fn one_for_each(given: usize, needed: usize, what: &str) -> Checked<()> {
    require(given == needed, format!("there are {given} rows for {needed} {what}"), "give one for each")
}
