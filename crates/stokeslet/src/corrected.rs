//! The corrected flow of one instant: that of the true solids, tubes and surfaces.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::Path;

use ndarray::ArrayView2;
use stokeslet_case::Setup;
use stokeslet_case::format::{Axis, Case, Goal, Motion, OfBodyAlong};
use stokeslet_continuum::Solved;
use stokeslet_frames::rows;
use stokeslet_geometry::{Vector, Vectors, flatten};
use stokeslet_report::build;

use crate::{Error, Field, InputError, Options, Outcome, driver};

const ONLY_AS_COMPUTED: &str = "ask for the flow as it was computed";

/// The flow of the last level of an instant's reference.
pub(crate) struct CorrectedFlow {
    /// It is only read, so no panic can leave it half changed.
    solved: AssertUnwindSafe<Solved>,
    dimension: usize,
}

impl fmt::Debug for CorrectedFlow {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("CorrectedFlow").finish_non_exhaustive()
    }
}

impl CorrectedFlow {
    /// Solves the reference of a `case` again, which has had this `outcome`. Its paths are relative to `folder`.
    pub(crate) fn new(
        case: &Case,
        folder: &Path,
        outcome: &Outcome,
        options: &Options,
    ) -> Result<Self, Error> {
        if !outcome.report.is_instant() {
            let cause = "only a case of one instant has a corrected flow, and this one runs in time";
            return Err(InputError::new(cause)
                .remedy("give the estimate or `output.goals` a `FluidVelocity`")
                .into());
        }
        let mut case = case.clone();
        case.estimate.get_or_insert_default().inputs.clear();
        // Bodies that move as told have no flow solved for them unless some goal reads it.
        case.output = Default::default();
        let first = case.bodies.iter().find(|body| body.motion != Motion::Container);
        case.output.goals = vec![Goal::Force(OfBodyAlong::new(first.map_or("", |body| &body.name), Axis::X))];
        let setup = Setup::new(&case, folder, &options.resources()).or_else(|_| {
            // A sheet with no ends may have no such force.
            case.output.goals = vec![Goal::Power];
            Setup::new(&case, folder, &options.resources())
        })?;
        if outcome.positions().iter().ne(setup.task.layout.coordinates(setup.model.start())) {
            let cause = "the case's points are no longer those of the run";
            return Err(InputError::new(cause)
                .remedy("restore the files that it reads, or run it again")
                .into());
        }
        let refused = |why: &str| {
            InputError::new(format!("there is no corrected flow: {why}")).remedy(ONLY_AS_COMPUTED)
        };
        let reference = setup.reference.as_ref().map_err(|omission| refused(&omission.reason))?;
        reference.keep_the_flow();
        let again = driver::run(&outcome.report.name, &setup, options, None, None)?;
        if let Some(doubt) = again.report.estimate.iter().flat_map(|estimate| &estimate.doubts).next() {
            return Err(refused(doubt).into());
        }
        let solved = reference.last_flow().ok_or_else(|| refused("the reference could not be solved"))?;
        Ok(Self { solved: AssertUnwindSafe(solved), dimension: setup.dimension() })
    }

    /// The flow at some `places`, one in each row.
    pub(crate) fn at(&self, places: ArrayView2<f64>) -> Field {
        let places: Vec<_> = places.iter().copied().collect();
        let places: Vec<Vector> = Vectors::new(&places, self.dimension).iter().collect();
        let velocities = flatten(self.solved.velocities(&places), self.dimension);
        build::field(rows(&velocities, self.dimension), self.solved.pressures(&places).into())
    }
}
