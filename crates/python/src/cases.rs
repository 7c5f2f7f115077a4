//! Scenarios, case files and the text of cases, and what can be done with each.

use std::path::PathBuf;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use serde_json::json;
use stokeslet::{Error, FinishedRun, InputError, Options, Problem, ResistanceRequest, Setting, Sweep};

use stokeslet_input::outline::{Outline, segments};

use crate::runs::{Origin, Run};
use crate::{jobs, to_json};

/// Where a case comes from.
#[pyclass(frozen, module = "stokeslet._native")]
#[derive(Clone)]
pub(crate) struct Source {
    /// A scenario's name or a file's, unless there is a `text`.
    name: PathBuf,
    text: Option<String>,
    settings: Vec<Setting>,
}

/// Where the results go, and how the work is done.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Request<'py> {
    out: Option<PathBuf>,
    mat: bool,
    resume: bool,
    memory: Option<u64>,
    show: Option<Bound<'py, PyAny>>,
}

impl Request<'_> {
    fn options(&self) -> PyResult<Options> {
        if self.out.is_none() && (self.mat || self.resume) {
            return Err(crate::bad_input(
                InputError::new("`mat` and `resume` need a folder").remedy("give `out` too"),
            ));
        }
        let mut options = Options::default();
        options.mat = self.mat;
        options.resume = self.resume;
        options.memory = self.memory;
        Ok(options)
    }
}

/// What the command would print, and the same as JSON.
type Record = (String, String);

impl Source {
    fn problem(&self, last: Option<Setting>) -> Result<Problem, InputError> {
        let settings: Vec<_> = self.settings.iter().cloned().chain(last).collect();
        match &self.text {
            Some(text) => Problem::from_text(&self.name.to_string_lossy(), text, &settings),
            None => Problem::load(&self.name, &settings),
        }
    }
}

#[pymethods]
impl Source {
    #[new]
    fn new(name: PathBuf, text: Option<String>, settings: Vec<(String, String)>) -> Self {
        Self {
            name,
            text,
            settings: settings.into_iter().map(|(path, value)| Setting::new(path, value)).collect(),
        }
    }

    fn portable_text(&self, py: Python) -> PyResult<String> {
        let source = self.clone();
        jobs::run_plain(py, move |_| Ok(source.problem(None)?.portable_text()))?.map_err(PyOSError::new_err)
    }

    fn has_a_parameter(&self, py: Python, name: String) -> PyResult<bool> {
        let source = self.clone();
        jobs::run_plain(py, move |_| Ok(source.problem(None)?.case().parameters.contains_key(&name)))
    }

    /// For each name along a `path`: the variant that holds it in the case, and its field or else its number there.
    fn way_along(&self, py: Python, path: String) -> PyResult<Vec<(String, String)>> {
        let source = self.clone();
        jobs::run_plain(py, move |_| {
            let text = source.problem(None)?.case().to_ron();
            let outline = Outline::new(&text)?;
            let mut holder = Some(&outline);
            let mut way = Vec::new();
            for name in segments(&path) {
                // A field that is left out of the text has only its name.
                let item = holder.and_then(|holder| holder.item(name));
                let mut key = name.to_owned();
                if let (Some(holder), Some(item)) = (holder, item) {
                    let field = holder.fields().find(|(_, other)| std::ptr::eq(*other, item));
                    let number =
                        holder.items().iter().take_while(|other| !std::ptr::eq(*other, item)).count();
                    key = field.map_or(number.to_string(), |(field, _)| field.to_owned());
                }
                way.push((holder.map_or("", Outline::head).to_owned(), key));
                holder = item;
            }
            Ok(way)
        })
    }

    /// Returns the run, and the message if it failed.
    fn run(&self, py: Python, request: Request) -> PyResult<(Run, Option<String>)> {
        let source = self.clone();
        let out = request.out.clone();
        jobs::run(py, request.options()?, request.show.as_ref(), move |options| {
            let problem = source.problem(None)?;
            let result = match out {
                Some(folder) => problem.run_into(folder, options),
                None => problem.run_with(options),
            };
            let failure = result.as_ref().err().map(Error::to_string);
            let outcome = match result {
                Ok(outcome) => outcome,
                Err(Error::Failed { so_far, .. }) => *so_far,
                Err(error) => return Err(error),
            };
            Ok((Run::new(FinishedRun::new(&problem, outcome), Origin::Made(Box::new(problem))), failure))
        })
    }

    fn check(&self, py: Python, request: Request) -> PyResult<Record> {
        let source = self.clone();
        let check =
            jobs::run(py, request.options()?, None, move |options| source.problem(None)?.check(options))?;
        let fields = json!({
            "points": check.points, "spacing": check.spacing, "stable_step": check.stable_step, "memory": check.memory,
            "warnings": check.warnings, "warning_codes": check.warning_codes,
        });
        Ok((check.to_string(), fields.to_string()))
    }

    /// Returns the record, and the page.
    fn sweep(
        &self,
        py: Python,
        path: String,
        values: Vec<String>,
        request: Request,
    ) -> PyResult<(Record, String)> {
        let source = self.clone();
        let out = request.out.clone();
        let sweep = jobs::run(py, request.options()?, request.show.as_ref(), move |options| {
            let values: Vec<_> = values.iter().map(String::as_str).collect();
            Sweep::of(
                &path,
                &values,
                |value| source.problem(Some(Setting::new(&path, value))),
                out.as_deref(),
                options,
            )
        })?;
        let reports: Vec<_> = sweep.runs.iter().map(|(_, report)| report).collect();
        let fields = json!({ "path": sweep.path, "best": sweep.best, "reports": reports });
        Ok(((sweep.to_string(), fields.to_string()), sweep.comparison().whole_page()))
    }

    fn gradient(&self, py: Python, paths: Vec<String>, request: Request) -> PyResult<Record> {
        let source = self.clone();
        let out = request.out.clone();
        let gradient = jobs::run(py, request.options()?, request.show.as_ref(), move |options| {
            let problem = source.problem(None)?;
            let paths: Vec<_> = paths.iter().map(String::as_str).collect();
            match out {
                Some(folder) => problem.gradient_into(folder, &paths, options),
                None => problem.gradient(&paths, options),
            }
        })?;
        Ok((gradient.to_string(), to_json(&gradient)?))
    }

    fn resistance(
        &self,
        py: Python,
        about: Option<Vec<f64>>,
        precision: Option<f64>,
        request: Request,
    ) -> PyResult<Record> {
        let source = self.clone();
        let out = request.out.clone();
        let mut wanted = ResistanceRequest::default();
        wanted.about = about;
        wanted.precision = precision;
        let resistance = jobs::run(py, request.options()?, request.show.as_ref(), move |options| {
            let problem = source.problem(None)?;
            match out {
                Some(folder) => problem.resistance_into(folder, &wanted, options),
                None => problem.resistance(&wanted, options),
            }
        })?;
        Ok((resistance.to_string(), to_json(&resistance)?))
    }
}
