//! A run that is over.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use stokeslet::ndarray::Array2;
use stokeslet::{FinishedRun, Frame, Problem};

use crate::{Array, Rows, flat, jobs, shaped, to_json};

#[pyclass(frozen, module = "stokeslet._native")]
pub(crate) struct Run {
    finished: Arc<FinishedRun>,
    /// Absent if it was read from a folder.
    problem: Option<Arc<Problem>>,
}

impl Run {
    pub(crate) fn new(finished: FinishedRun, problem: Option<Problem>) -> Self {
        Self { finished: Arc::new(finished), problem: problem.map(Arc::new) }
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
        Ok(Self::new(jobs::run_plain(py, move |_| FinishedRun::load(folder))?, None))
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
        let Some(problem) = self.problem.clone() else { return Ok(None) };
        let finished = self.finished.clone();
        jobs::run_plain(py, move |_| problem.page(&finished.outcome)).map(Some)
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
