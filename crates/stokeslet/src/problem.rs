//! A case with its name and origin: the thing that is run.

use std::path::{Path, PathBuf};

use ndarray::Array2;
use stokeslet_case::format::Case;
use stokeslet_case::{Code, Setup, Warning, with_absolute_paths};
use stokeslet_derivatives::{Purpose, Source, prepare};
use stokeslet_input::outline::{Outline, segments};
use stokeslet_input::text;

use crate::{Check, Error, InputError, Options, Outcome, Scenario, Setting, driver};

/// What a case file is called when its folder names it.
const CASE_FILE: &str = "case.ron";

/// A case that is ready to be run or checked.
#[derive(Clone, Debug)]
pub struct Problem {
    name: String,
    case: Case,
    /// The case file and its text, for pointing at mistakes.
    file: Option<(PathBuf, String)>,
    /// The name of the scenario that made it, if one did.
    scenario: Option<&'static str>,
    settings: Vec<Setting>,
    warnings: Vec<Warning>,
}

impl Problem {
    /// A case made in code. Its paths are relative to the working directory.
    pub fn new(name: impl Into<String>, case: Case) -> Self {
        Self {
            name: name.into(),
            case,
            file: None,
            scenario: None,
            settings: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// A registered scenario or a case file, changed by `settings`.
    pub fn load(target: impl AsRef<Path>, settings: &[Setting]) -> Result<Self, InputError> {
        let path = target.as_ref();
        let name = path.to_string_lossy();
        let is_registered = Scenario::all().iter().any(|scenario| scenario.name() == name);
        let looks_like_a_path = path.exists() || path.extension().is_some() || path.components().count() > 1;
        let mut problem = if is_registered || !looks_like_a_path {
            let scenario = Scenario::named(&name)?;
            Self { scenario: Some(scenario.name()), ..Self::new(name.clone(), scenario.case(settings)?) }
        } else if path.is_dir() {
            Self::from_file(&path.join(CASE_FILE), settings)?
        } else {
            Self::from_file(path, settings)?
        };
        problem.settings = settings.to_vec();
        Ok(problem)
    }

    fn from_file(path: &Path, settings: &[Setting]) -> Result<Self, InputError> {
        let text::Text { text, legacy, .. } =
            text::decode_exactly(&text::read(path)?).map_err(|error| error.in_file(path))?;
        let text = stokeslet_input::outline::with_plain_spaces_outside_paths(&text);
        let mut case = Case::from_ron(&text).map_err(|error| error.in_file(path))?;
        for setting in settings {
            case = case.with(setting)?;
        }
        let mut problem = Self::new(name_of(path), case);
        if legacy && !problem.case.to_ron().is_ascii() {
            let warning = format!("{} is not UTF-8, so its names were read as Windows-1252", path.display());
            problem.warnings.push(Warning::new(Code::LegacyEncoding, warning));
        }
        problem.file = Some((path.to_owned(), text));
        Ok(problem)
    }

    /// The case in a `text` that a program has written, changed by `settings`.
    #[doc(hidden)]
    pub fn from_text(name: &str, text: &str, settings: &[Setting]) -> Result<Self, InputError> {
        let mut case = Case::from_ron(text).map_err(|error| error.without_place().in_file(name.as_ref()))?;
        for setting in settings {
            case = case.with(setting)?;
        }
        Ok(Self { settings: settings.to_vec(), ..Self::new(name, case) })
    }

    /// The text of a case file that runs to the same bits from any folder.
    #[doc(hidden)]
    pub fn portable_text(&self) -> std::io::Result<String> {
        Ok(with_absolute_paths(&self.case, self.folder())?.to_ron())
    }

    /// A registered scenario, changed by `settings` such as `"fluid.epsilon=0.05"`.
    pub fn scenario(name: &str, settings: &[&str]) -> Result<Self, InputError> {
        let scenario = Scenario::named(name)?;
        let settings = settings.iter().map(|text| text.parse()).collect::<Result<Vec<_>, _>>()?;
        Self::load(scenario.name(), &settings)
    }

    /// This problem under another name.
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
        let setup = self.prepared(self.setup(options)?, Purpose::Run, options)?;
        Ok(Check::new(&self.name, &setup).map_err(|error| self.locate(error))?)
    }

    /// Runs it, and writes nothing.
    pub fn run(&self) -> Result<Outcome, Error> {
        self.run_with(&Options::default())
    }

    /// Runs it with a memory budget, progress, or a way to stop, and writes nothing.
    pub fn run_with(&self, options: &Options) -> Result<Outcome, Error> {
        let setup = self.prepared(self.setup(options)?, Purpose::Run, options)?;
        driver::run(&self.name, &setup, options, None, None)
    }

    /// Runs it, and gives the points at any `times` within the run, from the reconstruction between the
    /// steps.
    pub fn positions_at(&self, times: &[f64]) -> Result<Vec<Array2<f64>>, Error> {
        driver::positions_at(&self.name, &self.setup(&Options::default())?, times)
    }

    /// What the case's paths are relative to.
    pub(crate) fn folder(&self) -> &Path {
        self.file.as_ref().and_then(|(path, _)| path.parent()).unwrap_or(Path::new(""))
    }

    pub(crate) fn setup(&self, options: &Options) -> Result<Setup, InputError> {
        self.setup_with_average_unit(options, None)
    }

    pub(crate) fn setup_with_average_unit(
        &self,
        options: &Options,
        unit: Option<f64>,
    ) -> Result<Setup, InputError> {
        let mut setup = Setup::with_average_unit(&self.case, self.folder(), &options.resources(), unit)
            .map_err(|error| self.locate(error))?;
        setup.warnings.extend(self.warnings.iter().cloned());
        Ok(setup)
    }

    /// Its `setup` with the start checked, and with any derivatives that this `purpose` needs. All ranks share the sums.
    pub(crate) fn prepared(
        &self,
        mut setup: Setup,
        purpose: Purpose,
        options: &Options,
    ) -> Result<Setup, InputError> {
        setup.check_start().map_err(|error| self.locate(error))?;
        let scenario = self.scenario.map(Scenario::named).transpose()?;
        let source =
            Source { case: &self.case, scenario: scenario.map(|scenario| (scenario, &self.settings[..])) };
        prepare(&mut setup, &source, purpose, &options.resources()).map_err(|error| self.locate(error))?;
        Ok(setup)
    }

    /// This problem with another `case` of the same physics.
    pub(crate) fn with_case(&self, case: Case) -> Self {
        Self { case, ..self.clone() }
    }

    /// Points an error at the setting or the line that gave its field.
    pub(crate) fn locate(&self, error: InputError) -> InputError {
        let (None, Some(field)) = (error.file(), error.field()) else { return error };
        if let Some(setting) = self.setting_that_gave(field) {
            return setting.blame(error);
        }
        let Some((path, text)) = &self.file else { return error.in_file(self.name.as_ref()) };
        let line = Outline::new(text).map_or(1, |outline| outline.nearest(field).line());
        error.on_line(line).in_file(path)
    }

    /// The last setting of `field` or of a value that holds it. Two paths can name one value, so they are
    /// compared by where they lead.
    fn setting_that_gave(&self, field: &str) -> Option<&Setting> {
        let text = self.case.to_ron();
        let outline = Outline::new(&text).ok()?;
        let names: Vec<_> = segments(field).collect();
        self.settings.iter().rfind(|setting| {
            let Some(as_deep) = names.get(..segments(&setting.path).count()) else { return false };
            std::ptr::eq(outline.nearest(&setting.path), outline.nearest(&as_deep.join(".")))
        })
    }
}

/// Many a case file has the same name, and then its folder tells it apart.
fn name_of(file: &Path) -> String {
    if file.ends_with(CASE_FILE)
        && let Ok(whole) = std::path::absolute(file)
        && let Some(folder) = whole.parent().and_then(Path::file_name)
    {
        return folder.to_string_lossy().into_owned();
    }
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
