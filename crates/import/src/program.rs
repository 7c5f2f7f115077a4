//! The program that a folder belongs to: which structures it would read, and in what fluid.

use std::path::{Path, PathBuf};

use stokeslet_case::Warning;
use stokeslet_input::InputError;
use stokeslet_input::ib::Count;

use crate::files::{self, Input2d};
use crate::ibamr::{IbamrInput, Overrides};
use crate::{Checked, Origin, left_out};

/// IB2d spreads a force over this many grid cells to each side, so a blob need be no wider.
const WIDEST_BLOB_IN_CELLS: f64 = 2.0;

pub(crate) enum Program {
    Ib2d(Input2d),
    /// With its input file, if there is one.
    Ibamr(Option<IbamrInput>),
}

/// What a case needs beside the structures.
pub(crate) struct Parameters {
    pub(crate) viscosity: Option<f64>,
    pub(crate) end: Option<f64>,
    pub(crate) widest_blob: f64,
    /// The factor on all forces.
    pub(crate) weight: f64,
    /// The longest side of the program's box; zero if it is not known.
    pub(crate) box_size: f64,
}

impl Program {
    /// The program that reads the folder which `path` is, or is in.
    pub(crate) fn find(path: &Path, origin: Option<Origin>) -> Checked<Self> {
        let folder = files::folder_of(path);
        let vertex_files = files::vertex_files(path)?;
        if let Some(input) = Input2d::find(folder, origin)? {
            return Ok(Self::Ib2d(input));
        }
        let rows = files::rows(&vertex_files[0], 2..=3, Count::Limit)?.rows;
        let dimension = rows.first().map_or(2, |row| row.values.len());
        Ok(Self::Ibamr(IbamrInput::find(folder, dimension)?))
    }

    /// The `.vertex` file that `path` is, or those in that folder which the program would read.
    pub(crate) fn vertex_files(&self, path: &Path, notes: &mut Vec<Warning>) -> Checked<Vec<PathBuf>> {
        let found = files::vertex_files(path)?;
        if !path.is_dir() {
            return Ok(found);
        }
        let names = match self {
            Self::Ib2d(input) if found.len() > 1 => vec![input.structure_name().ok_or_else(|| {
                InputError::new(format!("the folder holds {} .vertex files", found.len()))
                    .remedy("name one of them")
                    .in_file(path)
            })?],
            Self::Ibamr(Some(input)) => input.structure_names()?,
            Self::Ib2d(_) | Self::Ibamr(None) => Vec::new(),
        };
        if names.is_empty() {
            return Ok(found);
        }
        let named: Vec<_> = names.iter().map(|name| path.join(format!("{name}.vertex"))).collect();
        if let Some(missing) = named.iter().find(|file| !file.exists()) {
            return Err(InputError::new("the input file names this structure, and it is not there")
                .remedy("run its set-up script, or name the .vertex file to import")
                .in_file(missing));
        }
        for file in found.iter().filter(|file| !named.contains(file)) {
            notes.push(left_out::note(
                file.file_name().unwrap_or_default().display(),
                "the input file does not name it",
            ));
        }
        Ok(named)
    }

    pub(crate) fn overrides(&mut self, structure: &str, dimension: usize) -> Checked<Overrides> {
        match self {
            Self::Ibamr(Some(input)) => input.overrides(structure, dimension),
            Self::Ib2d(_) | Self::Ibamr(None) => Ok(Overrides::default()),
        }
    }

    /// The period of its box along each axis; infinite where there is none.
    pub(crate) fn periods(&mut self, dimension: usize) -> Checked<Vec<f64>> {
        match self {
            Self::Ib2d(input) => Ok(vec![input.positive("Lx")?, input.positive("Ly")?]),
            Self::Ibamr(Some(input)) => input.periods(dimension),
            Self::Ibamr(None) => Ok(vec![f64::INFINITY; dimension]),
        }
    }

    pub(crate) fn parameters(&mut self, dimension: usize, first_index: usize) -> Checked<Parameters> {
        let unknown =
            Parameters { viscosity: None, end: None, widest_blob: f64::INFINITY, weight: 1.0, box_size: 0.0 };
        match self {
            Self::Ibamr(None) => Ok(unknown),
            Self::Ibamr(Some(input)) => Ok(Parameters {
                viscosity: input.viscosity()?,
                end: input.duration()?,
                box_size: input.sides(dimension)?.unwrap_or_default().into_iter().fold(0.0, f64::max),
                ..unknown
            }),
            Self::Ib2d(input) => {
                let dx = input.positive("Lx")? / input.positive("Nx")?;
                let dy = input.positive("Ly")? / input.positive("Ny")?;
                // IB2d multiplies every force by ds, which its Python and MATLAB versions define differently.
                let from_python = first_index == 0;
                let cell = if from_python { dx } else { dx.min(dy) };
                Ok(Parameters {
                    viscosity: Some(input.positive("mu")?),
                    end: Some(input.positive("Tfinal")?),
                    widest_blob: WIDEST_BLOB_IN_CELLS * dx,
                    weight: cell / 2.0,
                    box_size: input.positive("Lx")?.max(input.positive("Ly")?),
                })
            }
        }
    }

    /// What its input file asks for in vain, or says in an unexpected way.
    pub(crate) fn into_notes(self) -> Vec<Warning> {
        match self {
            Self::Ib2d(input) => left_out::switches(&input),
            Self::Ibamr(Some(input)) => input.notes,
            Self::Ibamr(None) => Vec::new(),
        }
    }
}
