//! What IBAMR's input file says of the structures and the fluid.

use std::path::{Path, PathBuf};

use stokeslet_case::{Code, Warning};
use stokeslet_input::database::{Database, Numbers};
use stokeslet_input::{InputError, text};

use crate::Checked;
use crate::files::files_in;

const INITIALIZER: &str = "IBStandardInitializer";

/// What the input file changes in one structure's files.
#[derive(Default)]
pub(crate) struct Overrides {
    /// The factor on positions, after the shift, and on the files' rest lengths.
    pub(crate) scale: Option<f64>,
    pub(crate) shift: Option<Vec<f64>>,
    pub(crate) spring_stiffness: Option<f64>,
    pub(crate) rest_length: Option<f64>,
    pub(crate) spring_function: Option<f64>,
    pub(crate) beam_rigidity: Option<f64>,
    pub(crate) beam_curvature: Option<Vec<f64>>,
    pub(crate) target_stiffness: Option<f64>,
    pub(crate) target_damping: Option<f64>,
    /// The endings of the files that it switches off.
    pub(crate) switched_off: Vec<&'static str>,
}

pub(crate) struct IbamrInput {
    database: Database,
    path: PathBuf,
    pub(crate) notes: Vec<Warning>,
}

impl IbamrInput {
    /// The one in `folder`, if there is one. `dimension` chooses between `input2d` and `input3d`.
    pub(crate) fn find(folder: &Path, dimension: usize) -> Checked<Option<Self>> {
        let name = |file: &Path| file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let usual = format!("input{dimension}d");
        let other = format!("input{}d", if dimension == 2 { 3 } else { 2 });
        let mut found = Vec::new();
        for file in files_in(folder)? {
            if file.is_file() && name(&file).contains("input") && !name(&file).contains(&other) {
                let bytes = text::read(&file)?;
                let names_structures = text::decode(&bytes).is_ok_and(|text| text.text.contains(INITIALIZER));
                if name(&file) == usual || names_structures {
                    found.push((file, bytes));
                }
            }
        }
        if found.iter().any(|(file, _)| name(file) == usual) {
            found.retain(|(file, _)| name(file) == usual);
        }
        if found.len() > 1 {
            let names: Vec<_> = found.iter().map(|(file, _)| name(file)).collect();
            return Err(InputError::new(format!("there are several input files: {}", names.join(", ")))
                .remedy(format!("copy the one to use to `{usual}`"))
                .in_file(folder));
        }
        let Some((path, bytes)) = found.pop() else { return Ok(None) };
        let database = Database::parse(&bytes).map_err(|error| error.in_file(&path))?;
        Ok(Some(Self { database, path, notes: Vec::new() }))
    }

    pub(crate) fn structure_names(&self) -> Checked<Vec<String>> {
        let mut names = Vec::new();
        for key in self.database.names_in(&[INITIALIZER]) {
            if key == "structure_names" || key.starts_with("base_filenames") {
                names.extend(
                    self.database.texts(&[INITIALIZER, key]).map_err(|error| error.in_file(&self.path))?,
                );
            }
        }
        Ok(names)
    }

    /// The numbers at `path`. There must be `count`, and each must be as `is_valid` and `kind` say.
    fn numbers(&mut self, path: &[&str], count: usize, (kind, is_valid): Kind) -> Checked<Option<Vec<f64>>> {
        let found = self.database.numbers(path).map_err(|error| error.in_file(&self.path))?;
        let Some(Numbers { values, line, truncated }) = found else { return Ok(None) };
        let key = path[path.len() - 1];
        if values.len() != count || !values.iter().copied().all(is_valid) {
            let remedy = if truncated {
                "whole numbers divide without a remainder: write 1.0/2"
            } else {
                "correct it"
            };
            let cause = format!("`{key}` must be {count} {kind}, and is {values:?}");
            return Err(InputError::new(cause).remedy(remedy).on_line(line).in_file(&self.path));
        }
        if truncated {
            let text = format!(
                "`{key}` on line {line} is {values:?}: as in IBAMR, whole numbers divide without a remainder"
            );
            self.notes.push(Warning::new(Code::ImportChoice, text));
        }
        Ok(Some(values))
    }

    fn number(&mut self, path: &[&str], kind: Kind) -> Checked<Option<f64>> {
        Ok(self.numbers(path, 1, kind)?.map(|values| values[0]))
    }

    /// The `key` of the first block that has it and whose name holds `block`, or else the `usual` variable.
    fn setting(&mut self, block: &str, key: &str, usual: &str, kind: Kind) -> Checked<Option<f64>> {
        let blocks = self.database.names_in(&[]).into_iter().filter(|name| name.contains(block));
        for name in blocks.map(String::from).collect::<Vec<_>>() {
            if let Some(value) = self.number(&[&name, key], kind)? {
                return Ok(Some(value));
            }
        }
        self.number(&[usual], kind)
    }

    /// `None` too for a fluid with no viscosity, which Stokes flow cannot be.
    pub(crate) fn viscosity(&mut self) -> Checked<Option<f64>> {
        Ok(self.setting("HierarchyIntegrator", "mu", "MU", NOT_NEGATIVE)?.filter(|mu| *mu > 0.0))
    }

    /// How long the run lasts.
    pub(crate) fn duration(&mut self) -> Checked<Option<f64>> {
        let start = self.setting("HierarchyIntegrator", "start_time", "START_TIME", ANY)?.unwrap_or(0.0);
        let end = self.setting("HierarchyIntegrator", "end_time", "END_TIME", ANY)?;
        Ok(end.map(|end| end - start).filter(|duration| *duration > 0.0))
    }

    /// The sides of the box, if it is given.
    pub(crate) fn sides(&mut self, dimension: usize) -> Checked<Option<Vec<f64>>> {
        let low = self.numbers(&["CartesianGeometry", "x_lo"], dimension, ANY)?;
        let high = self.numbers(&["CartesianGeometry", "x_up"], dimension, ANY)?;
        Ok(low.zip(high).map(|(low, high)| stokeslet_geometry::flat::minus(&high, &low)))
    }

    /// The period along each axis; infinite where there is none.
    pub(crate) fn periods(&mut self, dimension: usize) -> Checked<Vec<f64>> {
        let mut periods = vec![f64::INFINITY; dimension];
        if let Some(sides) = self.sides(dimension)?
            && let Some(periodic) =
                self.numbers(&["CartesianGeometry", "periodic_dimension"], dimension, ANY)?
        {
            for axis in (0..dimension).filter(|&axis| periodic[axis] != 0.0) {
                periods[axis] = sides[axis];
            }
        }
        Ok(periods)
    }

    pub(crate) fn overrides(&mut self, structure: &str, dimension: usize) -> Checked<Overrides> {
        let own = |key| [INITIALIZER, structure, key];
        let mut switched_off = Vec::new();
        for (switch, ending) in
            [("enable_springs", "spring"), ("enable_beams", "beam"), ("enable_target_points", "target")]
        {
            if self.database.is_off(&own(switch)).map_err(|error| error.in_file(&self.path))? {
                switched_off.push(ending);
            }
        }
        Ok(Overrides {
            scale: self.number(&[INITIALIZER, "length_scale_factor"], POSITIVE)?,
            shift: self.numbers(&[INITIALIZER, "posn_shift"], dimension, ANY)?,
            spring_stiffness: self.number(&own("uniform_spring_stiffness"), NOT_NEGATIVE)?,
            rest_length: self.number(&own("uniform_spring_rest_length"), NOT_NEGATIVE)?,
            spring_function: self.number(&own("uniform_spring_force_fcn_idx"), ANY)?,
            beam_rigidity: self.number(&own("uniform_beam_bend_rigidity"), NOT_NEGATIVE)?,
            beam_curvature: self.numbers(&own("uniform_beam_curvature"), dimension, ANY)?,
            target_stiffness: self.number(&own("uniform_target_stiffness"), NOT_NEGATIVE)?,
            target_damping: self.number(&own("uniform_target_damping"), NOT_NEGATIVE)?,
            switched_off,
        })
    }
}

/// What a number must be, in words and as a test.
type Kind = (&'static str, fn(f64) -> bool);

const ANY: Kind = ("number(s)", |_| true);
const POSITIVE: Kind = ("positive number", |value| value > 0.0);
const NOT_NEGATIVE: Kind = ("number that is not negative", |value| value >= 0.0);
