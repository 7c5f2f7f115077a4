//! A run that is over, and its flow anywhere.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use ndarray::{Array2, ArrayView2};
use stokeslet_case::format::Case;
use stokeslet_case::{Mobility, Setup, add_background};
use stokeslet_frames::rows;
use stokeslet_geometry::Vectors;
use stokeslet_input::table::{self, Choices, Wanted};
use stokeslet_input::text;
use stokeslet_report::build;
use stokeslet_report::run::{CASE_FILE, REPORT_FILE, read_frames, write_flow};

use crate::corrected::CorrectedFlow;
use crate::report::Report;
use crate::{Error, Field, InputError, Options, Outcome, Problem};

/// The outcome of a run with its case, which together give the flow anywhere at each frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FinishedRun {
    /// The run's results. Read from a folder, they have no history, contributions, probes or grid.
    pub outcome: Outcome,
    #[doc(hidden)]
    pub case: Case,
    /// What the case's paths are relative to.
    folder: PathBuf,
    /// It is solved for when it is first asked for.
    corrected: Arc<OnceLock<CorrectedFlow>>,
}

impl FinishedRun {
    /// The `outcome` of a `problem`.
    #[doc(hidden)]
    pub fn new(problem: &Problem, outcome: Outcome) -> Self {
        Self {
            outcome,
            case: problem.case().clone(),
            folder: problem.folder().to_owned(),
            corrected: Arc::default(),
        }
    }

    /// The setup of its case, if that and its files are still as they were.
    #[doc(hidden)]
    pub fn setup(&self) -> Result<Setup, InputError> {
        let setup = Setup::new(&self.case, &self.folder, &Options::default().resources())?;
        // An output folder keeps no checksum.
        let has_its_files = [&setup.checksum, ""].contains(&self.outcome.checksum.as_str());
        let start = self.outcome.frames.iter().take(1).flat_map(|frame| &frame.positions);
        if has_its_files && start.eq(setup.task.layout.coordinates(setup.model.start())) {
            return Ok(setup);
        }
        Err(InputError::new("the case's files have changed since the run")
            .remedy("restore them, or run it again"))
    }

    /// Reads the output folder of a run of this or any earlier release. The case's own files are not needed.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self, InputError> {
        let folder = folder.as_ref();
        if !folder.join(REPORT_FILE).exists() {
            let error = InputError::new(format!("there is no {REPORT_FILE} here")).in_file(folder);
            return Err(error.remedy("give the output folder of a run that has ended"));
        }
        let report = Report::read(folder.join(REPORT_FILE))?;
        let problem = Problem::load(folder.join(CASE_FILE), &[])?;
        let (frames, links) = read_frames(folder, &report)?;
        let mut run = Self::new(&problem, Outcome::saved(report, frames, links, problem.case(), folder));
        run.outcome.mobility = run.mobility(0)?.typical();
        Ok(run)
    }

    /// The points of a table in a file, as places for [`Self::flow`].
    #[doc(hidden)]
    pub fn read_places(path: &Path) -> Result<Array2<f64>, InputError> {
        let table = table::parse(&text::read(path)?, Wanted::POINTS, &Choices::default())
            .map_err(|error| error.in_file(path))?;
        for note in &table.notes {
            tracing::warn!("{}: {note}", path.display());
        }
        Ok(rows(&table.values, table.width))
    }

    /// The mobility of the points in the frame with this `number`.
    #[doc(hidden)]
    pub fn mobility(&self, number: usize) -> Result<Mobility, InputError> {
        let Outcome { frames, report, .. } = &self.outcome;
        let Some(frame) = frames.get(number) else {
            let remedy = format!("the run has {} frames, which count from 0", frames.len());
            return Err(InputError::new(format!("there is no frame {number}")).remedy(remedy));
        };
        let mut fluid = self.case.fluid.clone();
        fluid.epsilon = report.epsilon.unwrap_or(fluid.epsilon);
        let counts: Vec<_> = report.bodies.iter().map(|body| (&body.name[..], body.points)).collect();
        let mobility =
            Mobility::of_any_points(&fluid, report.dimension, frame.positions.iter().copied().collect())?
                .within(&self.case, &self.folder, &counts)?;
        if report.widths.is_empty() {
            return Ok(mobility);
        }
        let mut widths = Vec::new();
        for width in &report.widths {
            // A report that names more points than the frame has is refused with their count.
            widths.extend(std::iter::repeat_n(
                width.epsilon,
                width.points.min(frame.positions.nrows() + 1 - widths.len()),
            ));
        }
        mobility.with_widths(widths).map_err(|error| error.under("widths").in_file(Path::new(REPORT_FILE)))
    }

    /// The velocity and the pressure at `places`, one in each row, in the frame with this number. They are as
    /// computed, with no correction.
    pub fn flow(&self, frame: usize, places: ArrayView2<f64>) -> Result<Field, InputError> {
        let mobility = self.mobility(frame)?;
        let d = self.outcome.report.dimension;
        let places = self.checked(places)?;
        let velocity = self.velocity(&mobility, frame, &places)?;
        Ok(build::field(rows(&velocity, d), mobility.pressure(&places, &self.forces(frame))?.into()))
    }

    /// The flow of the true solids, tubes and surfaces at `places`, for a case of one instant. Within a solid or a tube it is
    /// that body's velocity, with no pressure. The first call solves the reference again, and so needs the case's files.
    pub fn corrected_flow(&self, places: ArrayView2<f64>, options: &Options) -> Result<Field, Error> {
        let mobility = self.mobility(0)?;
        let flat = self.checked(places)?;
        mobility.check_targets(&flat)?;
        let corrected = match self.corrected.get() {
            Some(corrected) => corrected,
            None => {
                let corrected = CorrectedFlow::new(&self.case, &self.folder, &self.outcome, options)?;
                self.corrected.get_or_init(|| corrected)
            }
        };
        let mut field = corrected.at(places);
        for values in [field.velocity.as_slice_mut(), field.pressure.as_slice_mut()].into_iter().flatten() {
            mobility.clear_outside(&flat, values);
        }
        Ok(field)
    }

    /// Some `places`, one after another, if they have the run's dimension.
    fn checked(&self, places: ArrayView2<f64>) -> Result<Vec<f64>, InputError> {
        let d = self.outcome.report.dimension;
        if places.ncols() != d {
            let cause = format!("the places have {} coordinates, and the run is in {d}D", places.ncols());
            return Err(InputError::new(cause).remedy(format!("give {d} for each")));
        }
        Ok(places.iter().copied().collect())
    }

    /// The forces of a frame that exists, one after another.
    #[doc(hidden)]
    pub fn forces(&self, frame: usize) -> Vec<f64> {
        self.outcome.frames[frame].forces.iter().copied().collect()
    }

    /// The velocity alone, given the frame's `mobility`.
    #[doc(hidden)]
    pub fn velocity(
        &self,
        mobility: &Mobility,
        frame: usize,
        places: &[f64],
    ) -> Result<Vec<f64>, InputError> {
        let mut u = mobility.velocity(places, &self.forces(frame))?;
        let targets = Vectors::new(places, self.outcome.report.dimension);
        add_background(&self.case, &self.folder, self.outcome.frames[frame].t, targets, &mut u)?;
        mobility.clear_outside(places, &mut u);
        Ok(u)
    }

    /// The flow in several `frames` as CSV, with the columns of `probes.csv`.
    #[doc(hidden)]
    pub fn flow_table(&self, frames: &[usize], places: ArrayView2<f64>) -> Result<String, InputError> {
        let fields = frames.iter().map(|&frame| self.flow(frame, places)).collect::<Result<Vec<_>, _>>()?;
        self.table_of(frames, places, &fields)
    }

    /// The same for the corrected flow.
    #[doc(hidden)]
    pub fn corrected_flow_table(&self, places: ArrayView2<f64>, options: &Options) -> Result<String, Error> {
        Ok(self.table_of(&[0], places, &[self.corrected_flow(places, options)?])?)
    }

    fn table_of(
        &self,
        frames: &[usize],
        places: ArrayView2<f64>,
        fields: &[Field],
    ) -> Result<String, InputError> {
        let times = frames.iter().map(|&frame| self.outcome.frames[frame].t);
        let mut text = Vec::new();
        write_flow(&mut text, places.ncols(), &places.iter().copied().collect::<Vec<_>>(), times.zip(fields))
            .map_err(|error| InputError::new(error.to_string()))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}
