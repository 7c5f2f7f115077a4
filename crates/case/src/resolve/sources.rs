//! The files that a case names, the shapes and the memory that it takes, and what was noticed on the way.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ndarray::ArrayD;
use sha2::{Digest, Sha256};
use stokeslet_geometry::Vector;
use stokeslet_input::mesh::{Format, ReadMesh};
use stokeslet_input::outline::quoted;
use stokeslet_input::table::{self, Choices, Wanted, WrittenIndex, matrices};
use stokeslet_input::{Allowance, InputError, limits, text};

use super::decisions::Decisions;
use super::parameters::Parameters;
use super::room::Room;
use super::shapes::Shapes;
use super::tables::Tables;
use crate::format::{Column, Decimal, Table};
use crate::require::{Checked, Under, not_negative, require};
use crate::{Code, Resources, Warning};

/// The bytes that a run keeps for each face of a mesh: its solid, with a chart and an index of that.
const KEPT_FOR_A_FACE: f64 = 450.0;

#[derive(Clone)]
pub(crate) struct Sources {
    folder: PathBuf,
    /// Each file by the path that names it. It is read once, since a pipe cannot be read again and a file may
    /// change.
    files: HashMap<PathBuf, File>,
    /// The number of the faces of each of those that is a mesh.
    faces: HashMap<PathBuf, usize>,
    /// The hash of a file's content for each time that the case names it, in order.
    hash: Sha256,
    warnings: Vec<Warning>,
    /// Those of the case, once its bodies are sampled.
    pub(crate) parameters: Parameters,
    pub(super) shapes: Shapes,
    pub(super) room: Room,
    pub(crate) decisions: Decisions,
    pub(super) tables: Tables,
}

/// A file that a case names.
#[derive(Clone)]
pub(super) struct File {
    /// The file's path as the case gives it.
    named: PathBuf,
    /// The path at which it was found.
    path: PathBuf,
    bytes: Arc<Vec<u8>>,
}

/// A table's wanted columns, and where they came from.
pub(super) struct ReadTable {
    pub(super) table: table::Table,
    pub(super) path: PathBuf,
}

impl Sources {
    /// The sources of a case whose paths are relative to `folder`.
    pub(crate) fn new(folder: &Path, resources: &Resources) -> Self {
        Self {
            folder: folder.to_owned(),
            files: HashMap::new(),
            faces: HashMap::new(),
            hash: Sha256::new(),
            warnings: Vec::new(),
            parameters: Parameters::default(),
            shapes: Shapes::default(),
            decisions: Decisions::default(),
            tables: Tables::default(),
            room: Room::new(resources.within_budget(f64::INFINITY)),
        }
    }

    /// Sources for a variation of the same case, which find its files and shapes at hand.
    pub(crate) fn again(&self) -> Self {
        Self { hash: Sha256::new(), warnings: Vec::new(), room: self.room.emptied(), ..self.clone() }
    }

    /// The checksum of all that was read, and the warnings.
    pub(crate) fn finish(self) -> (String, Vec<Warning>) {
        (format!("{:x}", self.hash.finalize()), self.warnings)
    }

    /// The bytes that a run keeps of the files and their meshes.
    pub(crate) fn memory(&self) -> f64 {
        let of_files: usize = self.files.values().map(|file| file.bytes.len()).sum();
        of_files as f64 + KEPT_FOR_A_FACE * self.faces.values().sum::<usize>() as f64
    }

    /// Does a `job` for a body whose formulas see this `shift`. One that `is_a_repeat` of another is not warned of.
    pub(super) fn for_a_body<T>(
        &mut self,
        shift: Vector,
        is_a_repeat: bool,
        job: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let of_the_case = self.parameters.clone();
        let warnings = self.warnings.len();
        self.parameters = of_the_case.with_the_shift(shift);
        let done = job(self);
        self.parameters = of_the_case;
        if is_a_repeat {
            self.warnings.truncate(warnings);
        }
        done
    }

    /// One file may be read several times, and is warned of once.
    pub(super) fn warn(&mut self, code: Code, text: String) {
        let warning = Warning::new(code, text);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The file at a path that the case has `named`.
    pub(super) fn read(&mut self, named: &Path) -> Checked<File> {
        let file = match self.files.get(named) {
            Some(file) => file.clone(),
            None => File::read(&self.folder, named, &mut self.room)?,
        };
        self.hash.update(Sha256::digest(&*file.bytes));
        self.files.insert(named.to_owned(), file.clone());
        Ok(file)
    }

    /// The mesh in a `file`, if it holds one.
    pub(super) fn mesh_in(&mut self, file: &File) -> Checked<Option<ReadMesh>> {
        let Some(format) = file.mesh_format() else { return Ok(None) };
        self.room.check(format.memory_for(&file.bytes))?;
        let read = format.parse(&file.bytes).map_err(|error| error.in_file(&file.path))?;
        self.faces.insert(file.named.clone(), read.mesh.faces.len());
        if read.merged > 0 {
            let text = format!(
                "{}: {} of its vertices equal an earlier one and are merged with it, so later ones have lower numbers",
                file.named.display(),
                read.merged
            );
            self.warn(Code::MergedVertices, text);
        }
        Ok(Some(read))
    }

    /// The `wanted` columns of the table that `source` names.
    pub(super) fn table(&mut self, source: &Table, wanted: Wanted) -> Checked<ReadTable> {
        let file = self.read(&source.path)?;
        self.table_in(&file, source, wanted)
    }

    /// The `wanted` columns of the table in a `file`, with the options of `source`.
    pub(super) fn table_in(&mut self, file: &File, source: &Table, wanted: Wanted) -> Checked<ReadTable> {
        let first_is_valid = source.first_index.is_none_or(|first| first <= 1);
        require(first_is_valid, "must be 0 or 1", "give the number of the first point")
            .under("first_index")?;
        if file.mesh_format().is_some() {
            let remedy =
                "a mesh gives `points` and `rest`; with those, use `links: Edges` and `weights: Area`";
            return Err(InputError::new("this is a mesh, where a table is needed")
                .remedy(remedy)
                .in_file(&file.path));
        }
        let choices = choices(source, self.room.allowance(file.bytes.len()));
        let table = table::parse(&file.bytes, wanted, &choices).map_err(|error| error.in_file(&file.path))?;
        for note in &table.notes {
            self.warn(Code::TableReading, format!("{}: {note}", file.named.display()));
        }
        Ok(ReadTable { table, path: file.path.clone() })
    }

    /// The arrays that `source` names in its `file`, unless they are a plain table.
    pub(super) fn arrays_in(&self, file: &File, source: &Table) -> Checked<Option<Vec<ArrayD<f64>>>> {
        let choices = choices(source, self.room.allowance(file.bytes.len()));
        matrices::beyond_a_table(&file.bytes, &choices).map_err(|error| error.in_file(&file.path))
    }

    /// All the numbers of the file at a path that the case has `named`.
    pub(super) fn array(&mut self, named: &Path) -> Checked<ArrayD<f64>> {
        let file = self.read(named)?;
        let choices = Choices { allowance: self.room.allowance(file.bytes.len()), ..Choices::default() };
        let array = matrices::whole(&file.bytes, &choices).map_err(|error| error.in_file(&file.path))?;
        self.room.take((size_of::<f64>() * array.len()) as f64)?;
        Ok(array)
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

impl ReadTable {
    /// The values of its one column, of which none may be negative.
    pub(super) fn into_column(self) -> Checked<Vec<f64>> {
        for (&value, &line) in self.table.values.iter().zip(&self.table.lines) {
            not_negative(value).map_err(|error| error.on_line(line).in_file(&self.path))?;
        }
        Ok(self.table.values)
    }
}

impl File {
    fn read(folder: &Path, named: &Path, room: &mut Room) -> Checked<Self> {
        let mut path = folder.join(named);
        // Pasted text can have a non-breaking space where the file's name has a plain one.
        let plain = PathBuf::from(text::with_plain_spaces(&path.to_string_lossy()));
        if !path.exists() && plain.exists() {
            path = plain;
        }
        // A file beyond the limit is refused below, and for that.
        let size = std::fs::metadata(&path).map_or(0, |file| file.len());
        if size <= limits::FILE_BYTES {
            room.take(size as f64)?;
        }
        // With no file of its own, the error gets the line of the case that names the file.
        let bytes = text::read(&path).map_err(|error| InputError::new(error.to_string()))?;
        Ok(Self { named: named.to_owned(), path, bytes: Arc::new(bytes) })
    }

    /// The path at which it was found.
    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// A binary STL file has no mark but its length, which a MAT-file may have by chance.
    fn mesh_format(&self) -> Option<Format> {
        if table::is_a_mat_file(&self.bytes) { None } else { Format::of(&self.path, &self.bytes) }
    }
}

fn choices(source: &Table, allowance: Allowance) -> Choices {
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
        allowance,
    }
}
