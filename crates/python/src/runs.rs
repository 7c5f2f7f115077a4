//! A run that is over.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use serde::{Deserialize, Serialize};
use stokeslet::ndarray::Array2;
use stokeslet::{FinishedRun, Frame, Outcome, Problem};
use stokeslet_report::Drawing;
use stokeslet_report::run::Results;

use crate::{Array, Rows, flat, jobs, scenes, shaped, to_json};

/// How a run came into this process.
pub(crate) enum Origin {
    /// It was made here, from this problem.
    Made(Box<Problem>),
    /// It was read from a folder, which has its page.
    Loaded,
    /// It was made elsewhere, and came in a pickle.
    Unpickled,
}

/// What a pickle holds of a run. A later release must still read it, so new fields need defaults.
#[derive(Serialize, Deserialize)]
struct Pickled {
    /// The text of its case, with absolute paths.
    case: String,
    outcome: Outcome,
    was_loaded: bool,
}

#[pyclass(frozen, module = "stokeslet._native")]
pub(crate) struct Run {
    finished: Arc<FinishedRun>,
    origin: Origin,
    /// That of a run which was not made here. It is made again from the case when it is first needed.
    drawing: OnceLock<Drawing>,
}

impl Run {
    pub(crate) fn new(finished: FinishedRun, origin: Origin) -> Self {
        Self { finished: Arc::new(finished), origin, drawing: OnceLock::new() }
    }

    /// Its results, ready to be drawn.
    fn results(&self, py: Python) -> PyResult<Results<'_>> {
        let results = self.finished.outcome.results();
        if matches!(self.origin, Origin::Made(_)) {
            return Ok(results);
        }
        if let Some(drawing) = self.drawing.get() {
            return Ok(Results { drawing, ..results });
        }
        let finished = self.finished.clone();
        let drawing = jobs::run_plain(py, move |_| {
            Ok(finished.setup().map(|setup| Drawing::of(&setup)).unwrap_or_else(|error| {
                tracing::warn!(
                    "the bodies are drawn as dots, since their case cannot be set up again: {error}"
                );
                Drawing::of_dots(finished.outcome.report.dimension, finished.outcome.report.points)
            }))
        })?;
        Ok(Results { drawing: self.drawing.get_or_init(|| drawing), ..results })
    }

    /// One `part` of every frame, as frames × points × coordinates.
    fn of_all_frames<'py>(
        &self,
        py: Python<'py>,
        part: fn(&Frame) -> Option<&Array2<f64>>,
    ) -> PyResult<Option<Array<'py>>> {
        let outcome = &self.finished.outcome;
        let Some(parts) = outcome.frames.iter().map(part).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let shape = [parts.len(), outcome.report.points, outcome.report.dimension];
        shaped(py, parts.into_iter().flatten().copied().collect(), &shape).map(Some)
    }
}

#[pymethods]
impl Run {
    #[staticmethod]
    fn load(py: Python, folder: PathBuf) -> PyResult<Self> {
        Ok(Self::new(jobs::run_plain(py, move |_| FinishedRun::load(folder))?, Origin::Loaded))
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let case = match &self.origin {
            Origin::Made(problem) => problem.portable_text().map_err(PyOSError::new_err)?,
            Origin::Loaded | Origin::Unpickled => self.finished.case.to_ron(),
        };
        let was_loaded = matches!(self.origin, Origin::Loaded);
        let mut bytes = Vec::new();
        ciborium::into_writer(
            &Pickled { case, outcome: self.finished.outcome.clone(), was_loaded },
            &mut bytes,
        )
        .map_err(|error| PyValueError::new_err(error.to_string()))?;
        Ok(PyBytes::new(py, &bytes))
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        let Pickled { case, outcome, was_loaded } = ciborium::from_reader(bytes)
            .map_err(|error| PyValueError::new_err(format!("this is no pickled run: {error}")))?;
        let problem = Problem::from_text(&outcome.report.name, &case, &[]).map_err(crate::bad_input)?;
        Ok(Self::new(
            FinishedRun::new(&problem, outcome),
            if was_loaded { Origin::Loaded } else { Origin::Unpickled },
        ))
    }

    /// The camera, and what stands round the bodies in some `frames`.
    fn stage<'py>(&self, py: Python<'py>, frames: Vec<usize>) -> PyResult<Bound<'py, PyDict>> {
        scenes::stage(py, self.results(py)?, &frames)
    }

    /// The bodies in a `frame`, and what their values under a `colouring` are called.
    fn bodies<'py>(
        &self,
        py: Python<'py>,
        frame: usize,
        colouring: &str,
    ) -> PyResult<(Vec<Bound<'py, PyDict>>, Option<&'static str>)> {
        scenes::bodies(py, self.results(py)?, frame, colouring)
    }

    /// Whether there is fluid at each of some `places` in a `frame`.
    fn is_fluid(&self, py: Python, places: Rows, frame: usize) -> PyResult<Vec<bool>> {
        let results = self.results(py)?;
        Ok(scenes::is_fluid(results, &flat(&places, results.report.dimension, "places")?, frame))
    }

    fn summary(&self) -> String {
        self.finished.outcome.to_string()
    }

    fn report(&self) -> PyResult<String> {
        to_json(&self.finished.outcome.report)
    }

    fn folder(&self) -> Option<PathBuf> {
        self.finished.outcome.folder.clone()
    }

    fn times(&self) -> Vec<f64> {
        self.finished.outcome.frames.iter().map(|frame| frame.t).collect()
    }

    fn links(&self) -> Vec<[usize; 2]> {
        self.finished.outcome.links.clone()
    }

    /// The positions, velocities, forces and errors.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<[Option<Array<'py>>; 4]> {
        Ok([
            self.of_all_frames(py, |frame| Some(&frame.positions))?,
            self.of_all_frames(py, |frame| Some(&frame.velocities))?,
            self.of_all_frames(py, |frame| Some(&frame.forces))?,
            self.of_all_frames(py, |frame| frame.error.as_ref())?,
        ])
    }

    fn page(&self, py: Python) -> PyResult<Option<String>> {
        if matches!(self.origin, Origin::Loaded) {
            return Ok(None);
        }
        let finished = self.finished.clone();
        jobs::run_plain(py, move |_| {
            let setup = finished.setup()?;
            let results = Results { drawing: &Drawing::of(&setup), ..finished.outcome.results() };
            Ok(Some(results.whole_page(&setup, &finished.case)))
        })
    }

    fn velocity<'py>(&self, py: Python<'py>, places: Rows, frame: usize) -> PyResult<Array<'py>> {
        let finished = self.finished.clone();
        let d = finished.outcome.report.dimension;
        let places = flat(&places, d, "places")?;
        let shape = [places.len() / d, d];
        let u = jobs::run_plain(py, move |options| {
            finished.velocity(&finished.mobility(frame)?.stopped_by(options.stop.clone()), frame, &places)
        })?;
        shaped(py, u, &shape)
    }

    /// The corrected velocity and pressure.
    fn corrected_flow<'py>(&self, py: Python<'py>, places: Rows) -> PyResult<[Array<'py>; 2]> {
        let finished = self.finished.clone();
        let d = finished.outcome.report.dimension;
        let places = flat(&places, d, "places")?;
        let count = places.len() / d;
        let places = Array2::from_shape_fn((count, d), |(row, axis)| places[row * d + axis]);
        let field = jobs::run(py, stokeslet::Options::default(), None, move |options| {
            finished.corrected_flow(places.view(), options)
        })?;
        Ok([
            shaped(py, field.velocity.into_iter().collect(), &[count, d])?,
            shaped(py, field.pressure.to_vec(), &[count])?,
        ])
    }

    /// The corrected traction at the end.
    fn traction<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        let traction = self.finished.outcome.frames.last().and_then(|frame| frame.traction.as_ref());
        traction.map(|traction| shaped(py, traction.iter().copied().collect(), traction.shape())).transpose()
    }

    fn pressure<'py>(&self, py: Python<'py>, places: Rows, frame: usize) -> PyResult<Array<'py>> {
        let finished = self.finished.clone();
        let d = finished.outcome.report.dimension;
        let places = flat(&places, d, "places")?;
        let shape = [places.len() / d];
        let pressure = jobs::run_plain(py, move |options| {
            finished
                .mobility(frame)?
                .stopped_by(options.stop.clone())
                .pressure(&places, &finished.forces(frame))
        })?;
        shaped(py, pressure, &shape)
    }
}
