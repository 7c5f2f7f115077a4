//! Structures of IB2d and IBAMR, written out as cases.

use std::path::{Path, PathBuf};

use stokeslet_case::{Code, Warning};
use stokeslet_import::{Converted, Origin};
use stokeslet_report::{Folder, OutputError, data};

use crate::{Error, in_folder};

const CASE_FILE: &str = "case.ron";

/// A structure to import. Its forces are kept, not its fluid in a box.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    /// The example's folder, or its `.vertex` file.
    pub path: PathBuf,
    /// Where it comes from; by default IB2d if there is an `input2d` of that program.
    pub origin: Option<Origin>,
    /// The number of its first point, where the indices leave that open.
    pub first_index: Option<usize>,
}

/// An imported structure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The case file.
    pub case: PathBuf,
    /// What was left out, and what was chosen. The case file repeats it.
    pub notes: Vec<String>,
    /// The code of each of the `notes`, in the same order.
    pub note_codes: Vec<Code>,
}

impl Import {
    /// The structure in a folder or a `.vertex` file.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), origin: None, first_index: None }
    }

    /// Writes `case.ron` and its tables to `folder`.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Imported, Error> {
        let converted = stokeslet_import::convert(&self.path, self.origin, self.first_index)?;
        let mut names: Vec<_> = converted.tables.iter().map(|table| table.name.as_str()).collect();
        names.push(CASE_FILE);
        let folder = in_folder::open(folder.as_ref(), "import", &names)?;
        write_files(&folder, &converted)?;
        let (notes, note_codes) = Warning::texts_and_codes(converted.notes);
        Ok(Imported { case: folder.path().join(CASE_FILE), notes, note_codes })
    }
}

fn write_files(folder: &Folder, converted: &Converted) -> Result<(), OutputError> {
    let mut batch = folder.batch();

    for table in &converted.tables {
        let rows = table.rows.iter().map(|row| row.iter().copied().map(data::short_number).collect());
        batch.write(&table.name, |out| data::write_csv(out, &table.header, rows))?;
    }
    let mut text = String::new();
    for note in &converted.notes {
        // A line break in a file's name would end the comment.
        text += &format!("// {}\n", note.text.replace(char::is_control, " "));
    }
    batch.text(CASE_FILE, &(text + &converted.case.to_ron()))?;
    batch.commit()
}
