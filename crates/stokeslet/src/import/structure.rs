//! The files of one structure of IB2d or IBAMR, with indices from 0.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use stokeslet_input::ib::{self, Settings};
use stokeslet_input::table::{WrittenIndex, to_indices};
use stokeslet_input::text;

use super::{Import, Origin};
use crate::InputError;
use crate::setup::require::{Checked, refuse, require};

type Row = (Vec<f64>, usize);

/// Switches of `input2d` that ask for what is not imported, with the reason.
const LEFT_OUT: [(&str, &str); 17] = [
    ("mass_pts", "inertia has no meaning in Stokes flow"),
    ("gravity", "it acts on mass points only; add a `Gravity` force for a weight"),
    ("boussinesq", "buoyancy of the fluid is not supported"),
    ("update_springs", "it is program code; use `rest: Formula(...)`"),
    ("update_damp_springs", "it is program code; use `rest: Formula(...)`"),
    ("update_target", "it is program code; use `to: Formula(...)`"),
    ("update_beams", "it is program code; use `Bending` with a `curvature` formula"),
    ("update_nonInv_beams", "it is program code; use `Bending` with a `curvature` formula"),
    ("arb_ext_force", "it is program code; use `External` or a background flow"),
    ("user_force_model", "it is program code; write a custom force"),
    ("FV_LT_muscle", "muscles are not supported"),
    ("3_element_muscle", "muscles are not supported"),
    ("electro_phys", "electrophysiology is not supported"),
    ("porous_media", "porous boundaries are not supported"),
    ("poroelastic", "poroelastic media are not supported"),
    ("concentration", "a concentration field is not supported"),
    ("tracers", "add them as a body with `motion: Tracer`"),
];

/// A structure's rows start with their indices, which count from 0.
#[derive(Default)]
pub(super) struct Structure {
    pub(super) name: String,
    pub(super) dimension: usize,
    pub(super) vertices: Vec<f64>,
    /// i, j, k, rest length and exponent, for `T = k (L - rest)^exponent`.
    pub(super) springs: Vec<[f64; 5]>,
    /// i, k.
    pub(super) targets: Vec<Vec<f64>>,
    /// p, q, r, k and C.
    pub(super) linear_beams: Vec<Vec<f64>>,
    pub(super) torsional_beams: Vec<Vec<f64>>,
    /// IB2d's settings, if it is from there.
    pub(super) settings: Option<(Settings, PathBuf)>,
    pub(super) first_index: usize,
    pub(super) notes: Vec<String>,
}

fn files_in(folder: &Path) -> Checked<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder)
        .map_err(|error| InputError::new(format!("cannot read the folder: {error}")).in_file(folder))?;
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    files.sort();
    Ok(files)
}

fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|end| end == extension)
}

fn vertex_file(path: &Path, settings: Option<&Settings>) -> Checked<PathBuf> {
    if !path.is_dir() {
        require(ends_in(path, "vertex"), "this is neither a folder nor a .vertex file", "name one of those")?;
        return Ok(path.to_owned());
    }
    let mut found: Vec<_> = files_in(path)?.into_iter().filter(|file| ends_in(file, "vertex")).collect();
    if let Some(name) = settings.and_then(|settings| settings.text("string_name")).filter(|_| found.len() > 1)
    {
        found.retain(|file| file.file_stem().is_some_and(|stem| stem == name));
    }
    match &found[..] {
        [file] => Ok(file.clone()),
        [] => refuse(
            "the folder holds no .vertex file",
            "name the folder of one structure; its set-up script may have to be run first",
        ),
        _ => refuse(format!("the folder holds {} .vertex files", found.len()), "name one of them"),
    }
}

/// IBAMR's input files go by the same name, and have none of these keys.
fn ib2d_settings(folder: &Path, origin: Option<Origin>) -> Checked<Option<(Settings, PathBuf)>> {
    let path = folder.join("input2d");
    if origin == Some(Origin::Ibamr) || (origin.is_none() && !path.exists()) {
        return Ok(None);
    }
    let settings = Settings::parse(
        &text::read(&path)
            .map_err(|error| error.remedy("IB2d's forces are scaled by the grid that this file gives"))?,
    );
    let settings = settings.map_err(|error| error.in_file(&path))?;
    Ok((origin.is_some()
        || ["springs", "Tfinal", "string_name"].iter().any(|key| settings.text(key).is_some()))
    .then_some((settings, path)))
}

impl Structure {
    pub(super) fn read(import: &Import) -> Checked<Self> {
        let parent = import.path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
        let folder = if import.path.is_dir() { &import.path } else { parent };
        let settings = ib2d_settings(folder, import.origin)?;
        let vertex = vertex_file(&import.path, settings.as_ref().map(|(settings, _)| settings))
            .map_err(|error| error.in_file(&import.path))?;
        let rows = |path: &Path, widths| {
            ib::rows(&text::read(path)?, widths)
                .map(|rows| rows.into_iter().map(|row| (row.values, row.line)).collect::<Vec<Row>>())
                .map_err(|error| error.in_file(path))
        };
        let dimension = rows(&vertex, 2..=if settings.is_some() { 2 } else { 3 })?
            .first()
            .map_or(0, |(row, _)| row.len());
        require(dimension > 0, "the structure has no points", "run its set-up script again")
            .map_err(|error| error.in_file(&vertex))?;
        let vertices = rows(&vertex, dimension..=dimension)?.into_iter().flat_map(|(row, _)| row).collect();
        let name = vertex.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut structure = Self { name, dimension, vertices, settings, ..Self::default() };

        // Each kind of file: its ending, its switch in input2d, its number of indices and of columns.
        let kinds: Vec<(&str, &str, usize, RangeInclusive<usize>)> = match structure.settings {
            Some(_) => vec![
                ("spring", "springs", 2, 4..=5),
                ("d_spring", "damped_springs", 2, 4..=5),
                ("target", "target_pts", 1, 2..=2),
                ("beam", "beams", 3, 5..=5),
                ("nonInv_beam", "nonInvariant_beams", 3, 6..=6),
            ],
            None => {
                vec![("spring", "", 2, 3..=20), ("target", "", 1, 2..=3), ("beam", "", 3, 4..=4 + dimension)]
            }
        };
        let mut tables = BTreeMap::new();
        for (ending, switch, indices, widths) in kinds {
            let path = vertex.with_extension(ending);
            if structure.settings.as_ref().map_or(path.exists(), |(settings, _)| settings.is_on(switch)) {
                tables.insert(
                    ending,
                    (
                        rows(&path, widths).map_err(|error| {
                            if path.exists() {
                                error
                            } else {
                                error.remedy(format!("restore it, or set `{switch} = 0` in input2d"))
                            }
                        })?,
                        indices,
                        path,
                    ),
                );
            } else if path.exists() {
                structure
                    .notes
                    .push(format!("{}.{ending} is left out: input2d switches it off", structure.name));
                tables.insert(ending, (Vec::new(), indices, path));
            }
        }
        let unread = |file: &PathBuf| {
            file.file_stem() == vertex.file_stem()
                && !ends_in(file, "vertex")
                && !tables.keys().any(|ending| ends_in(file, ending))
        };
        for file in files_in(folder)?.into_iter().filter(unread) {
            let reason =
                if ends_in(&file, "mass") { LEFT_OUT[0].1 } else { "this kind of file is not supported" };
            structure
                .notes
                .push(format!("{} is left out: {reason}", file.file_name().unwrap_or_default().display()));
        }
        structure.rebase(import, &mut tables)?;
        tables.into_iter().for_each(|(ending, (rows, ..))| {
            structure.take(ending, rows.into_iter().map(|(row, _)| row).collect())
        });
        let is_on =
            |switch: &str| structure.settings.as_ref().is_some_and(|(settings, _)| settings.is_on(switch));
        let switched: Vec<_> = LEFT_OUT
            .iter()
            .filter(|(switch, _)| is_on(switch))
            .map(|(switch, reason)| format!("`{switch}` in input2d is left out: {reason}"))
            .collect();
        structure.notes.extend(switched);
        Ok(structure)
    }

    /// Settles where the indices start, from all files together, and makes them start at 0.
    fn rebase(
        &mut self,
        import: &Import,
        tables: &mut BTreeMap<&str, (Vec<Row>, usize, PathBuf)>,
    ) -> Checked<()> {
        let count = self.vertices.len() / self.dimension;
        let indices = |rows: &[Row], columns: usize| {
            rows.iter()
                .flat_map(|(row, line)| row[..columns].iter().map(|&index| (index, *line, count)))
                .collect::<Vec<_>>()
        };
        let all: Vec<_> = tables.values().flat_map(|(rows, columns, _)| indices(rows, *columns)).collect();
        let has = |index: usize| all.iter().any(|entry| entry.0 == index as f64);
        if self.settings.is_none() && import.origin.is_none() {
            let remedy = "IB2d's forces are scaled by the grid in input2d, so put that file beside it";
            require(
                self.dimension == 3 || has(0) || !has(count),
                "the indices count from 1, as IB2d's do, but there is no input2d",
                remedy,
            )
            .map_err(|error| error.in_file(&import.path))?;
            self.notes.push(
                "read as IBAMR, since there is no input2d of IB2d: indices from 0, and forces as they stand"
                    .into(),
            );
        }
        let first = import
            .first_index
            .or((self.settings.is_none() || has(0)).then_some(0))
            .or(has(count).then_some(1));
        for (rows, columns, path) in tables.values_mut() {
            let option = "--first-index 1 for MATLAB's IB2d, or --first-index 0 for Python's";
            let written = indices(rows, *columns).into_iter().map(|(value, line, points)| WrittenIndex {
                value,
                line,
                points,
            });
            let rebased = to_indices(written, first, |error| error.remedy(format!("say which: {option}")))
                .map_err(|error| error.in_file(path))?;
            rows.iter_mut()
                .flat_map(|(row, _)| &mut row[..*columns])
                .zip(rebased)
                .for_each(|(index, rebased)| *index = rebased as f64);
        }
        self.first_index = first.unwrap_or(1);
        Ok(())
    }

    fn take(&mut self, ending: &str, mut rows: Vec<Vec<f64>>) {
        let (ib2d, extra) =
            (self.settings.is_some(), |row: &[f64], column: usize| row.get(column).copied().unwrap_or(0.0));
        let mut note = |count: usize, text: &str| {
            self.notes.extend((count > 0).then(|| format!("{}.{ending}, {count} rows: {text}", self.name)))
        };
        match ending {
            "spring" if ib2d => {
                let exponent = |row: &[f64]| row.get(4).copied().unwrap_or(1.0);
                self.springs.extend(rows.iter().map(|row| {
                    [row[0], row[1], (exponent(row) + 1.0) / 2.0 * row[2], row[3], exponent(row)]
                }));
            }
            "spring" => {
                let (all, mut seen) = (rows.len(), HashSet::new());
                rows.retain(|row| seen.insert([row[0].min(row[1]) as usize, row[0].max(row[1]) as usize]));
                note(all - rows.len(), "they repeat a link and are skipped, as IBAMR does");
                let (linear, custom): (Vec<_>, Vec<_>) = rows.iter().partition(|row| extra(row, 4) == 0.0);
                note(custom.len(), "they are left out, because their force function is program code");
                self.springs.extend(linear.iter().map(|row| [row[0], row[1], row[2], extra(row, 3), 1.0]));
            }
            "d_spring" => {
                note(
                    rows.len(),
                    "the springs are kept, and their damping on absolute velocity is left out: it is not supported",
                );
                self.springs.extend(rows.iter().map(|row| [row[0], row[1], row[2], row[3], 1.0]));
            }
            "target" => {
                note(
                    rows.iter().filter(|row| extra(row, 2) != 0.0).count(),
                    "their damping is left out: it is not supported",
                );
                self.targets = rows;
            }
            "beam" if ib2d => {
                note(
                    rows.len(),
                    "the forces come from the energy k/2 (c - C)². IB2d's own end forces have the opposite sign and do not sum to zero",
                );
                self.torsional_beams = rows;
            }
            _ => {
                self.linear_beams = rows
                    .iter()
                    .map(|row| (0..4 + self.dimension).map(|column| extra(row, column)).collect())
                    .collect()
            }
        }
    }
}
