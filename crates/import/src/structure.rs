//! One structure of IB2d or IBAMR, with its rows as that program means them and its indices from 0.

use std::path::Path;

use stokeslet_case::{Code, Warning};
use stokeslet_geometry::Vectors;
use stokeslet_input::ib::{Count, Row, Rows};
use stokeslet_input::{InputError, table};

use crate::files::{self, Content, Listing};
use crate::force_file::{ForceFile, or_zero};
use crate::ibamr::Overrides;
use crate::program::Program;
use crate::{Checked, left_out};

/// The column of a spring's stiffness, which follows its two ends.
const SPRING_STIFFNESS: usize = 2;
/// The column of a spring's rest length.
const REST_LENGTH: usize = 3;
/// The column of a spring's exponent in IB2d. In IBAMR it holds the number of the force function, of which 0
/// is the linear one.
const SPRING_LAW: usize = 4;
/// The column of a target's stiffness, which follows its point.
const TARGET_STIFFNESS: usize = 1;
/// The column of a target's damping.
const TARGET_DAMPING: usize = 2;
/// The column of a beam's rigidity, which follows its three points.
const BEAM_RIGIDITY: usize = 3;
/// The first column of a beam's shape at rest.
const BEAM_REST: usize = 4;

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
    fn linear(row: &Row) -> Self {
        Self {
            ends: [row.values[0] as usize, row.values[1] as usize],
            stiffness: row.values[SPRING_STIFFNESS],
            rest: or_zero(row, REST_LENGTH),
            exponent: 1.0,
        }
    }

    /// IB2d's tension is (α + 1)/2 k (L - rest)^α.
    fn of_ib2d(row: &Row) -> Self {
        let linear = Self::linear(row);
        let exponent = row.values.get(SPRING_LAW).copied().unwrap_or(1.0);
        Self { stiffness: (exponent + 1.0) / 2.0 * linear.stiffness, exponent, ..linear }
    }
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
    /// What its files count from.
    pub(crate) first_index: usize,
    pub(crate) notes: Vec<Warning>,
}

impl Structure {
    /// Reads the one whose points are in `vertex`. The program is `presumed` if the user did not name it.
    pub(crate) fn read(
        vertex: &Path,
        program: &mut Program,
        presumed: bool,
        first_index: Option<usize>,
    ) -> Checked<Self> {
        let is_ibamr = matches!(program, Program::Ibamr(_));
        let mut structure = Self::of_vertices(vertex, is_ibamr)?;
        let overrides = program.overrides(&structure.name, structure.dimension)?;
        structure.place(&overrides);
        let listings =
            if is_ibamr { files::ibamr_listings(structure.dimension) } else { files::ib2d_listings() };
        let force_files = structure.read_force_files(vertex, &listings, program, &overrides)?;
        structure.notes.extend(left_out::files(files::folder_of(vertex), vertex, &listings)?);

        // The files together settle where the indices start.
        let points = structure.points().count();
        let shown = table::first_index(force_files.iter().flat_map(|file| file.indices(points)));
        if presumed && matches!(program, Program::Ibamr(None)) && structure.dimension == 2 && shown == Some(1)
        {
            return Err(InputError::new("the indices count from 1, as IB2d's do, but there is no input2d")
                .remedy("IB2d's forces are scaled by the grid in input2d, so put that file beside it")
                .in_file(vertex));
        }
        let first = first_index.or(if is_ibamr { Some(0) } else { shown });
        // With no index at all it is MATLAB's, the commoner of the two.
        structure.first_index = first.unwrap_or(1);

        let periods = program.periods(structure.dimension)?;
        for mut file in force_files {
            file.rebase(points, first)?;
            if is_ibamr {
                as_ibamr_reads_it(&mut file, &overrides);
            }
            file.leave_out_periodic(structure.points(), &periods);
            file.check(structure.points())?;
            structure.add(file);
        }
        Ok(structure)
    }

    pub(crate) fn points(&self) -> Vectors<'_> {
        Vectors::new(&self.vertices, self.dimension)
    }

    fn of_vertices(path: &Path, is_ibamr: bool) -> Checked<Self> {
        let highest_dimension = if is_ibamr { 3 } else { 2 };
        let count = if is_ibamr { Count::Limit } else { Count::Exact };
        let Some(first) = files::rows(path, 2..=highest_dimension, count)?.rows.into_iter().next() else {
            return Err(InputError::new("the structure has no points")
                .remedy("run its set-up script again")
                .in_file(path));
        };
        let dimension = first.values.len();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut structure = Self { name, dimension, ..Self::default() };
        let rows = structure.noted(path, files::rows(path, dimension..=dimension, count)?);
        structure.vertices = rows.into_iter().flat_map(|row| row.values).collect();
        Ok(structure)
    }

    /// The rows, once any note on their count is taken.
    fn noted(&mut self, path: &Path, Rows { rows, note }: Rows) -> Vec<Row> {
        if let Some(note) = note {
            let name = path.file_name().unwrap_or_default().display();
            self.notes.push(Warning::new(Code::ImportChoice, format!("{name}: {note}")));
        }
        rows
    }

    fn place(&mut self, overrides: &Overrides) {
        for (place, coordinate) in self.vertices.iter_mut().enumerate() {
            if let Some(shift) = &overrides.shift {
                *coordinate += shift[place % self.dimension];
            }
            *coordinate *= overrides.scale.unwrap_or(1.0);
        }
    }

    /// The files beside the `vertex` file that the program would read, in order of their endings.
    fn read_force_files(
        &mut self,
        vertex: &Path,
        listings: &[Listing],
        program: &Program,
        overrides: &Overrides,
    ) -> Checked<Vec<ForceFile>> {
        let mut force_files = Vec::new();
        for &Listing { ending, content, switch, ref widths } in listings {
            let path = vertex.with_extension(ending);
            let exists = path.exists();
            let (is_read, count) = match program {
                Program::Ib2d(input) => (switch.is_some_and(|switch| input.is_on(switch)), Count::Ignored),
                Program::Ibamr(_) => (exists && !overrides.switched_off.contains(&ending), Count::Limit),
            };
            if is_read {
                let rows = files::rows(&path, widths.clone(), count).map_err(|error| match switch {
                    Some(switch) if !exists => {
                        error.remedy(format!("restore it, or set `{switch} = 0` in input2d"))
                    }
                    _ => error,
                })?;
                let rows = self.noted(&path, rows);
                force_files.push(ForceFile { path, content, rows, notes: Vec::new() });
            } else if exists {
                self.notes.push(left_out::note(
                    format!("{}.{ending}", self.name),
                    "the input file switches it off",
                ));
            }
        }
        force_files.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(force_files)
    }

    fn add(&mut self, mut file: ForceFile) {
        match file.content {
            Content::Ib2dSprings => self.springs.extend(file.rows.iter().map(Spring::of_ib2d)),
            Content::IbamrSprings => self.springs.extend(file.rows.iter().map(Spring::linear)),
            Content::DampedSprings => {
                let text = "the springs are kept, and their damping on absolute velocity is left out: it is not supported";
                file.note(Code::ImportLeftOut, text, |_| true);
                self.springs.extend(file.rows.iter().map(Spring::linear));
            }
            Content::Targets => {
                let text = "their damping is left out: it is not supported";
                file.note(Code::ImportLeftOut, text, |row| or_zero(row, TARGET_DAMPING) != 0.0);
                self.targets = file
                    .rows
                    .iter()
                    .map(|row| (row.values[0] as usize, row.values[TARGET_STIFFNESS]))
                    .collect();
            }
            Content::TorsionalBeams => {
                let text = "the forces come from the energy k/2 (c - C)². IB2d's own end forces have the opposite sign and do not sum to zero";
                file.note(Code::ImportChoice, text, |_| true);
                self.torsional_beams = file.rows.into_iter().map(|row| row.values).collect();
            }
            Content::LinearBeams => {
                for mut row in file.rows {
                    // A rest bend that is left off is zero.
                    row.values.resize(BEAM_REST + self.dimension, 0.0);
                    self.linear_beams.push(row.values);
                }
            }
        }
        self.notes.extend(file.notes);
    }
}

/// Applies the input file's `overrides`, and leaves out what IBAMR skips or what needs its program code.
fn as_ibamr_reads_it(file: &mut ForceFile, overrides: &Overrides) {
    match file.content {
        Content::IbamrSprings => {
            file.leave_out_repeats("link");
            for row in &mut file.rows {
                if let Some(rest) = row.values.get_mut(REST_LENGTH) {
                    *rest *= overrides.scale.unwrap_or(1.0);
                }
            }
            file.set(SPRING_STIFFNESS, overrides.spring_stiffness);
            file.set(REST_LENGTH, overrides.rest_length);
            file.set(SPRING_LAW, overrides.spring_function);
            let text = "left out, because the force function is program code";
            file.leave_out(text, |row| or_zero(row, SPRING_LAW) != 0.0);
        }
        Content::Targets => {
            file.leave_out_repeats("target");
            file.set(TARGET_STIFFNESS, overrides.target_stiffness);
            file.set(TARGET_DAMPING, overrides.target_damping);
        }
        Content::LinearBeams => {
            file.leave_out_repeats("beam");
            file.set(BEAM_RIGIDITY, overrides.beam_rigidity);
            for (axis, &bend) in overrides.beam_curvature.as_deref().unwrap_or_default().iter().enumerate() {
                file.set(BEAM_REST + axis, Some(bend));
            }
        }
        Content::Ib2dSprings | Content::DampedSprings | Content::TorsionalBeams => {}
    }
}
