//! One case at several values of one setting.

use std::fmt;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use stokeslet_derivatives::Purpose;
use stokeslet_input::Topic;
use stokeslet_report::sweep::{Comparison, FILE_NAMES, MAT_FILE, best};

use crate::report::Report;
use crate::{Error, InputError, Options, Problem, Setting, in_folder};

/// The runs of a sweep. Printing it gives a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The path that was varied.
    pub path: String,
    /// Each value with its run's report.
    pub runs: Vec<(String, Report)>,
    /// The run with the smallest reliable error, among those whose error covers space too. Errors of final
    /// positions count for a typical point. There is none if the setting changes the physics, or if the errors hardly differ.
    pub best: Option<usize>,
    /// Where the files were written.
    pub folder: PathBuf,
}

/// The parts of `list` between commas outside brackets and quotes.
fn values(list: &str) -> Vec<&str> {
    let mut depth = 0;
    let mut quoted = false;
    let separates = |c: char| {
        match c {
            '"' => quoted = !quoted,
            '(' | '[' | '{' if !quoted => depth += 1,
            ')' | ']' | '}' if !quoted => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && !quoted
    };
    list.split(separates).map(str::trim).collect()
}

/// The place of the one setting that lists several values.
fn varied(settings: &[Setting]) -> Result<usize, InputError> {
    let lists: Vec<_> = (0..settings.len()).filter(|&at| values(&settings[at].value).len() > 1).collect();
    if let [varied] = lists[..] {
        return Ok(varied);
    }
    let cause = format!("a sweep varies one setting, and {} list several values", lists.len());
    Err(InputError::new(cause).remedy("for example: fluid.epsilon=0.025,0.05,0.1").about(Topic::SweepValues))
}

/// A run that fails is a result too.
fn report_of(problem: &Problem, options: &Options) -> Result<Report, Error> {
    match problem.run_with(options) {
        Ok(outcome) => Ok(outcome.report),
        Err(Error::Failed { so_far, .. }) => Ok(so_far.report),
        Err(error) => Err(error),
    }
}

impl Sweep {
    /// Runs a scenario or case file side by side for each value, and writes a table, a plot and a page to
    /// `folder`. Exactly one of `settings` must list several values, with commas between.
    pub fn run(
        target: impl AsRef<Path>,
        settings: &[Setting],
        folder: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self, Error> {
        let varied = varied(settings)?;
        let values = values(&settings[varied].value);
        let problem = |value: &str| {
            let mut settings = settings.to_vec();
            settings[varied].value = value.to_owned();
            Problem::load(&target, &settings)
        };
        Self::of(&settings[varied].path, &values, problem, Some(folder.as_ref()), options)
    }

    /// Sweeps over the `problem` that each of the `values` of `path` gives. With no `folder` it writes
    /// nothing.
    #[doc(hidden)]
    pub fn of(
        path: &str,
        values: &[&str],
        problem: impl Fn(&str) -> Result<Problem, InputError>,
        folder: Option<&Path>,
        options: &Options,
    ) -> Result<Self, Error> {
        if values.is_empty() {
            return Err(InputError::new("a sweep needs values").remedy("give at least one").into());
        }
        let mut options = options.clone();
        if let Some(memory) = &mut options.memory {
            *memory /= rayon::current_num_threads().min(values.len()) as u64;
        }
        // Every value is validated before any is run.
        let mut problems = Vec::new();
        for value in values {
            let problem = problem(value)?;
            problem.prepared(problem.setup(&options)?, Purpose::Run, &options)?;
            problems.push(problem);
        }
        let names = options.file_names(FILE_NAMES, MAT_FILE);
        let out = folder.map(|folder| in_folder::open(folder, "sweep", &names)).transpose()?;
        let reports: Vec<_> = problems
            .par_iter()
            .with_max_len(1)
            .map(|problem| report_of(problem, &options))
            .collect::<Result<_, _>>()?;
        let runs: Vec<_> = values.iter().copied().map(String::from).zip(reports).collect();
        let sweep = Self {
            path: path.to_owned(),
            best: best(&runs, &problems.iter().map(Problem::case).collect::<Vec<_>>()),
            runs,
            folder: folder.map(Path::to_owned).unwrap_or_default(),
        };
        if let Some(out) = &out {
            sweep.comparison().write(out, options.extras())?;
        }
        Ok(sweep)
    }

    #[doc(hidden)]
    pub fn comparison(&self) -> Comparison<'_> {
        Comparison { path: &self.path, runs: &self.runs, best: self.best }
    }
}

impl fmt::Display for Sweep {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.comparison().summary(&self.folder))
    }
}
