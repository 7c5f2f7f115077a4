//! A case with its name and origin: the thing that is run.

use std::path::{Path, PathBuf};

use ndarray::Array2;
use stokeslet_input::outline::{Outline, segments};
use stokeslet_input::text;
use stokeslet_scenarios::case::Case;

use crate::setup::Setup;
use crate::{Check, Error, InputError, Options, Outcome, Scenario, Setting, driver, output};

/// A case that is ready to be run or checked.
#[derive(Clone, Debug)]
pub struct Problem {
    name: String,
    case: Case,
    /// The case file and its text, for pointing at mistakes.
    file: Option<(PathBuf, String)>,
    settings: Vec<Setting>,
    warnings: Vec<String>,
}

impl Problem {
    /// A case made in code. Its paths are relative to the working directory.
    pub fn new(name: impl Into<String>, case: Case) -> Self {
        Self { name: name.into(), case, file: None, settings: Vec::new(), warnings: Vec::new() }
    }

    /// A registered scenario or a case file, changed by `settings`.
    pub fn load(target: impl AsRef<Path>, settings: &[Setting]) -> Result<Self, InputError> {
        let path = target.as_ref();
        let name = path.to_string_lossy();
        let is_scenario = Scenario::all().iter().any(|scenario| scenario.name() == name);
        if is_scenario || !(path.exists() || path.extension().is_some() || path.components().count() > 1) {
            return Ok(Self {
                settings: settings.to_vec(),
                ..Self::new(name.clone(), Scenario::named(&name)?.case(settings)?)
            });
        }
        let path = &if path.is_dir() { path.join("case.ron") } else { path.to_owned() };
        let text::Text { text, legacy, .. } =
            text::decode(&text::read(path)?).map_err(|error| error.in_file(path))?;
        let case = Case::from_ron(&text).map_err(|error| error.in_file(path))?;
        let case = settings.iter().try_fold(case, |case, setting| case.with(setting))?;
        // Many a case is called case.ron, and then its folder tells it apart.
        let folder =
            std::path::absolute(path).ok().and_then(|path| Some(path.parent()?.file_name()?.to_owned()));
        let name = folder
            .as_deref()
            .filter(|_| path.ends_with("case.ron"))
            .or(path.file_stem())
            .unwrap_or_default()
            .to_string_lossy();
        let guessed = legacy && !case.to_ron().is_ascii();
        let warnings = guessed
            .then(|| format!("{} is not UTF-8, so its names were read as Windows-1252", path.display()))
            .into_iter()
            .collect();
        Ok(Self {
            name: name.into(),
            case,
            file: Some((path.clone(), text)),
            settings: settings.to_vec(),
            warnings,
        })
    }

    /// A registered scenario, changed by `settings` such as `"fluid.epsilon=0.05"`.
    pub fn scenario(name: &str, settings: &[&str]) -> Result<Self, InputError> {
        Self::load(
            Scenario::named(name)?.name(),
            &settings.iter().map(|text| text.parse()).collect::<Result<Vec<_>, _>>()?,
        )
    }

    /// The same problem under another name.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The scenario's or the file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The case, with the settings applied.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// Validates the case, and measures it without running it.
    pub fn check(&self, options: &Options) -> Result<Check, Error> {
        Ok(Check::new(self, &self.setup(options)?)?)
    }

    /// Runs it, and writes nothing.
    pub fn run(&self) -> Result<Outcome, Error> {
        self.run_with(&Options::default())
    }

    /// The same, with a memory budget, progress, or a way to stop.
    pub fn run_with(&self, options: &Options) -> Result<Outcome, Error> {
        let setup = self.setup(options)?;
        setup.check_start().map_err(|error| self.locate(error))?;
        driver::run(self, &setup, options, None, &mut |_| Ok(()))
    }

    /// Runs it with checkpoints in `folder`, and writes the results there.
    pub fn run_into(&self, folder: impl AsRef<Path>, options: &Options) -> Result<Outcome, Error> {
        output::run_into(self, folder.as_ref(), options)
    }

    /// Runs it, and gives the points at any `times` within the run, from the reconstruction between the steps.
    pub fn positions_at(&self, times: &[f64]) -> Result<Vec<Array2<f64>>, Error> {
        driver::positions_at(self, &self.setup(&Options::default())?, times)
    }

    pub(crate) fn folder(&self) -> &Path {
        self.file.as_ref().and_then(|(path, _)| path.parent()).unwrap_or(Path::new(""))
    }

    pub(crate) fn setup(&self, options: &Options) -> Result<Setup, InputError> {
        let mut setup = Setup::new(&self.case, self.folder(), options).map_err(|error| self.locate(error))?;
        setup.warnings.extend(self.warnings.iter().cloned());
        Ok(setup)
    }

    /// Points an error at the setting or the line that gave its field.
    pub(crate) fn locate(&self, error: InputError) -> InputError {
        let (None, Some(field)) = (error.file(), error.field()) else { return error };
        let (text, mut settings) = (self.case.to_ron(), self.settings.iter().rev());
        let covers = |setting: &&Setting| {
            let Ok(outline) = Outline::new(&text) else { return false };
            let depth = segments(&setting.path).count();
            let prefix = segments(field).take(depth).collect::<Vec<_>>().join(".");
            segments(field).count() >= depth
                && std::ptr::eq(outline.nearest(&setting.path), outline.nearest(&prefix))
        };
        match (settings.find(covers), &self.file) {
            (Some(setting), _) => setting.blame(error),
            (None, Some((path, text))) => {
                let line = Outline::new(text).map_or(1, |outline| outline.nearest(field).line());
                error.on_line(line).in_file(path)
            }
            (None, None) => error.in_file(self.name.as_ref()),
        }
    }
}
