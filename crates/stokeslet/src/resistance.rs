//! The resistance and mobility matrices of a case's solids.

use std::path::Path;
use std::sync::atomic::Ordering;

use stokeslet_case::AtRest;
use stokeslet_continuum::{Bounded, Matrices, relative_change};
use stokeslet_diagnosis::{LevelVerdict, at_the_start, paradox_of_a_resistance};
use stokeslet_integrators::Fault;
use stokeslet_report::resistance::{self as report, FILE_NAMES, MAT_FILE};

use crate::{Error, InputError, Options, Problem, Progress, Resistance, in_folder};

/// Unless a precision is given, each entry is refined to this share of the diagonal, as far as the work
/// allows.
const PRECISION_BY_DEFAULT: f64 = 1e-5;

/// What a [`Resistance`] refers to, and how well it is to be known. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ResistanceRequest {
    /// The point that all motions and torques refer to; by default each solid's own centre.
    pub about: Option<Vec<f64>>,
    /// The uncertainty to reach at any cost, as a share of the diagonal entries in each entry's row and
    /// column.
    pub precision: Option<f64>,
}

impl Problem {
    /// The matrices of its rigid and wholly prescribed bodies, where they start. The case's flow, forces,
    /// time and goal play no part.
    pub fn resistance(&self, request: &ResistanceRequest, options: &Options) -> Result<Resistance, Error> {
        self.resistance_of(&self.at_rest(request, options)?, request, options)
    }

    /// Finds the matrices of [`Self::resistance`], and writes them to `folder`.
    pub fn resistance_into(
        &self,
        folder: impl AsRef<Path>,
        request: &ResistanceRequest,
        options: &Options,
    ) -> Result<Resistance, Error> {
        let at_rest = self.at_rest(request, options)?;
        let folder =
            in_folder::open(folder.as_ref(), "resistance", &options.file_names(FILE_NAMES, MAT_FILE))?;
        let mut resistance = self.resistance_of(&at_rest, request, options)?;
        report::write(&resistance, &folder, options.extras())?;
        resistance.folder = Some(folder.path().to_owned());
        Ok(resistance)
    }

    fn at_rest(&self, request: &ResistanceRequest, options: &Options) -> Result<AtRest, InputError> {
        AtRest::new(
            self.case(),
            self.folder(),
            &options.resources(),
            request.about.as_deref(),
            request.precision,
        )
        .map_err(|error| self.locate(error))
    }

    fn resistance_of(
        &self,
        at_rest: &AtRest,
        request: &ResistanceRequest,
        options: &Options,
    ) -> Result<Resistance, Error> {
        let AtRest { setup, about, solver } = at_rest;
        let Matrices(computed) = Matrices::of_blobs(&setup.blobs(), about, *solver)
            .map_err(|Fault(cause)| self.locate(InputError::new(cause).under("bodies")))?;

        let mut verdict = LevelVerdict::without_levels(setup);
        let mut corrected = [None, None];
        let precision = request.precision.unwrap_or(PRECISION_BY_DEFAULT);
        if let Some(mut way) =
            setup.reference.as_ref().ok().and_then(|reference| reference.resistance(about, precision))
        {
            while !way.advance() {
                if let Some(report) = &options.progress {
                    report(Progress {
                        phase: "solving the reference",
                        fraction: way.progress(),
                        pass: way.climb.level + 1,
                    });
                }
                if options.stop.load(Ordering::Relaxed) {
                    return Err(Error::Interrupted);
                }
            }
            let found = way.matrices();
            let error = found.as_ref().map_or(0.0, |[exact, _]| relative_change(&computed[0], &exact.values));
            verdict = LevelVerdict::of_a_climb(setup, &way.climb, error);
            corrected = found.map_or([None, None], |matrices| matrices.map(Some));
        }

        let [resistance, mobility] = computed;
        let [exact_resistance, exact_mobility] = corrected;
        let matrices =
            [(resistance, exact_resistance), (mobility, exact_mobility)].map(|(computed, exact)| {
                report::matrix(
                    computed,
                    exact.map(|Bounded { values, uncertainties }| (values, uncertainties)),
                )
            });
        let mut warnings = [setup.warnings.clone(), at_the_start(setup), verdict.warnings].concat();
        warnings.extend(paradox_of_a_resistance(setup));
        Ok(report::resistance(self.name(), at_rest, matrices, verdict.reference, verdict.doubts, warnings))
    }
}
