//! One structure of IB2d or IBAMR, with its rows as that program means them and its indices from 0.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use stokeslet_case::{Code, Warning};
use stokeslet_input::ib::Row;
use stokeslet_input::table::{self, WrittenIndex};
use stokeslet_input::{InputError, Topic};

use crate::files::{self, Content, Input2d, Listing};
use crate::{Checked, Origin, left_out};

/// A link with the tension `stiffness (L - rest)^exponent`.
#[derive(Clone, Copy)]
pub(crate) struct Spring {
    pub(crate) ends: [usize; 2],
    pub(crate) stiffness: f64,
    pub(crate) rest: f64,
    pub(crate) exponent: f64,
}

impl Spring {
    /// From a row that starts with i, j, k and perhaps the rest length, as in both programs.
    fn linear(row: &[f64]) -> Self {
        Self {
            ends: [row[0] as usize, row[1] as usize],
            stiffness: row[2],
            rest: or_zero(row, 3),
            exponent: 1.0,
        }
    }
}

/// A column that a row may leave off.
fn or_zero(row: &[f64], column: usize) -> f64 {
    row.get(column).copied().unwrap_or(0.0)
}

#[derive(Default)]
pub(crate) struct Structure {
    pub(crate) name: String,
    pub(crate) dimension: usize,
    pub(crate) vertices: Vec<f64>,
    pub(crate) springs: Vec<Spring>,
    /// Each tied point, with its stiffness.
    pub(crate) targets: Vec<(usize, f64)>,
    /// Rows of p, q, r, k and C.
    pub(crate) linear_beams: Vec<Vec<f64>>,
    pub(crate) torsional_beams: Vec<Vec<f64>>,
    /// Present if it is IB2d's.
    pub(crate) input2d: Option<Input2d>,
    /// What its files count from.
    pub(crate) first_index: usize,
    pub(crate) notes: Vec<Warning>,
}

/// A file of forces, as it is written.
struct ForceFile {
    path: PathBuf,
    ending: &'static str,
    content: Content,
    rows: Vec<Row>,
}

impl ForceFile {
    fn indices(&self, points: usize) -> impl Iterator<Item = WrittenIndex> + Clone {
        self.rows.iter().flat_map(move |row| {
            row.values[..self.content.indices()].iter().map(move |&value| WrittenIndex {
                value,
                line: row.line,
                points,
            })
        })
    }

    /// Its rows, with the indices counted from 0 in place of `first`.
    fn rebased(&self, points: usize, first: Option<usize>) -> Checked<Vec<Vec<f64>>> {
        let how_to_say = |error: InputError| {
            error
                .remedy("say which: a first index of 1 for MATLAB's IB2d, or of 0 for Python's")
                .about(Topic::FirstIndex)
        };
        let indices = table::to_indices(self.indices(points), first, how_to_say)
            .map_err(|error| error.in_file(&self.path))?;
        let mut rows = Vec::new();
        for (row, indices) in self.rows.iter().zip(indices.chunks(self.content.indices())) {
            let rest = row.values[indices.len()..].iter().copied();
            rows.push(indices.iter().map(|&index| index as f64).chain(rest).collect());
        }
        Ok(rows)
    }
}

impl Structure {
    pub(crate) fn read(path: &Path, origin: Option<Origin>, first_index: Option<usize>) -> Checked<Self> {
        let folder = files::folder_of(path);
        let input2d = Input2d::find(folder, origin)?;
        let vertex = files::vertex_file(path, input2d.as_ref())?;
        let mut structure = Self::of_vertices(&vertex, input2d)?;
        let listings = match structure.input2d {
            Some(_) => files::ib2d_listings(),
            None => files::ibamr_listings(structure.dimension),
        };
        let force_files = structure.read_force_files(&vertex, &listings)?;
        structure.notes.extend(left_out::files(folder, &vertex, &listings)?);

        // The files together settle where the indices start.
        let points = structure.vertices.len() / structure.dimension;
        let shown = table::first_index(force_files.iter().flat_map(|file| file.indices(points)));
        let mut first = first_index.or(shown);
        if structure.input2d.is_none() {
            if origin.is_none() {
                structure.presume_ibamr(shown).map_err(|error| error.in_file(path))?;
            }
            first = first_index.or(Some(0));
        }
        for file in &force_files {
            structure.add(file, file.rebased(points, first)?);
        }
        // With no index at all it is MATLAB's, the commoner of the two.
        structure.first_index = first.unwrap_or(1);
        if let Some(input) = &structure.input2d {
            structure.notes.extend(left_out::switches(input));
        }
        Ok(structure)
    }

    fn of_vertices(path: &Path, input2d: Option<Input2d>) -> Checked<Self> {
        let highest_dimension = if input2d.is_some() { 2 } else { 3 };
        let Some(dimension) = files::rows(path, 2..=highest_dimension)?.first().map(|row| row.values.len())
        else {
            return Err(InputError::new("the structure has no points")
                .remedy("run its set-up script again")
                .in_file(path));
        };
        let vertices =
            files::rows(path, dimension..=dimension)?.into_iter().flat_map(|row| row.values).collect();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, dimension, vertices, input2d, ..Self::default() })
    }

    /// The files beside the `vertex` file that the program would read, in order of their endings.
    fn read_force_files(&mut self, vertex: &Path, listings: &[Listing]) -> Checked<Vec<ForceFile>> {
        let mut force_files = Vec::new();
        for &Listing { ending, content, switch, ref widths } in listings {
            let path = vertex.with_extension(ending);
            let exists = path.exists();
            let is_read = match (&self.input2d, switch) {
                (Some(input), Some(switch)) => input.is_on(switch),
                _ => exists,
            };
            if is_read {
                let rows = files::rows(&path, widths.clone()).map_err(|error| match switch {
                    Some(switch) if !exists => {
                        error.remedy(format!("restore it, or set `{switch} = 0` in input2d"))
                    }
                    _ => error,
                })?;
                force_files.push(ForceFile { path, ending, content, rows });
            } else if exists {
                self.notes.push(left_out::note(format!("{}.{ending}", self.name), "input2d switches it off"));
            }
        }
        force_files.sort_by_key(|file| file.ending);
        Ok(force_files)
    }

    /// Takes a structure with no `input2d` for IBAMR's, unless its indices are `shown` to be IB2d's.
    fn presume_ibamr(&mut self, shown: Option<usize>) -> Checked<()> {
        if self.dimension == 2 && shown == Some(1) {
            return Err(InputError::new("the indices count from 1, as IB2d's do, but there is no input2d")
                .remedy("IB2d's forces are scaled by the grid in input2d, so put that file beside it"));
        }
        let note =
            "read as IBAMR, since there is no input2d of IB2d: indices from 0, and forces as they stand";
        self.notes.push(Warning::new(Code::ImportChoice, note));
        Ok(())
    }

    fn note(&mut self, code: Code, file: &ForceFile, rows: usize, text: &str) {
        if rows > 0 {
            self.notes
                .push(Warning::new(code, format!("{}.{}, {rows} rows: {text}", self.name, file.ending)));
        }
    }

    fn add(&mut self, file: &ForceFile, mut rows: Vec<Vec<f64>>) {
        match file.content {
            Content::Ib2dSprings => {
                for row in &rows {
                    // IB2d's tension is (α + 1)/2 k (L - rest)^α.
                    let linear = Spring::linear(row);
                    let exponent = row.get(4).copied().unwrap_or(1.0);
                    self.springs.push(Spring {
                        stiffness: (exponent + 1.0) / 2.0 * linear.stiffness,
                        exponent,
                        ..linear
                    });
                }
            }
            Content::IbamrSprings => self.add_ibamr_springs(file, &rows),
            Content::DampedSprings => {
                let text = "the springs are kept, and their damping on absolute velocity is left out: it is not supported";
                self.note(Code::ImportLeftOut, file, rows.len(), text);
                self.springs.extend(rows.iter().map(|row| Spring::linear(row)));
            }
            Content::Targets => {
                let damped = rows.iter().filter(|row| or_zero(row, 2) != 0.0).count();
                self.note(
                    Code::ImportLeftOut,
                    file,
                    damped,
                    "their damping is left out: it is not supported",
                );
                self.targets = rows.iter().map(|row| (row[0] as usize, row[1])).collect();
            }
            Content::TorsionalBeams => {
                let text = "the forces come from the energy k/2 (c - C)². IB2d's own end forces have the opposite sign and do not sum to zero";
                self.note(Code::ImportChoice, file, rows.len(), text);
                self.torsional_beams = rows;
            }
            Content::LinearBeams => {
                // A rest bend that is left off is zero.
                for row in &mut rows {
                    row.resize(4 + self.dimension, 0.0);
                }
                self.linear_beams = rows;
            }
        }
    }

    fn add_ibamr_springs(&mut self, file: &ForceFile, rows: &[Vec<f64>]) {
        /// The column with the number of the force function, of which 0 is the linear one.
        const FUNCTION: usize = 4;
        let mut seen = HashSet::new();
        let mut repeated = 0;
        let mut custom = 0;
        for row in rows {
            let spring = Spring::linear(row);
            let [i, j] = spring.ends;
            if !seen.insert([i.min(j), i.max(j)]) {
                repeated += 1;
            } else if or_zero(row, FUNCTION) != 0.0 {
                custom += 1;
            } else {
                self.springs.push(spring);
            }
        }
        self.note(Code::ImportLeftOut, file, repeated, "they repeat a link and are skipped, as IBAMR does");
        self.note(
            Code::ImportLeftOut,
            file,
            custom,
            "they are left out, because their force function is program code",
        );
    }
}
