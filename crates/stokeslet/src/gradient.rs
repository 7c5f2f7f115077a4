//! The derivatives of a case's goal by some of its numbers.

use std::path::Path;

use stokeslet_case::Setup;
use stokeslet_case::format::{Against, Output};
use stokeslet_derivatives::Purpose;
use stokeslet_diagnosis::Diagnosis;
use stokeslet_estimators::Analysis;
use stokeslet_report::checkpoint::Owner;
use stokeslet_report::gradient::{self as report, FILE_NAMES, MAT_FILE};

use crate::in_folder::{Opened, remove_checkpoint};
use crate::saver::Saver;
use crate::{Error, Gradient, InputError, Options, Outcome, Problem, driver};

/// What is unphysical is looked for in this many frames.
const FRAMES: usize = 5;

impl Problem {
    /// The derivatives of its goal by the numbers that some `paths` name, as those of a [`crate::Setting`] would.
    pub fn gradient(&self, paths: &[&str], options: &Options) -> Result<Gradient, Error> {
        let problem = self.with_inputs(paths)?;
        let setup = problem.prepared(problem.setup(options)?, Purpose::Gradient, options)?;
        problem.differentiate(paths, &setup, options, None, None)
    }

    /// Finds the derivatives of [`Self::gradient`] with checkpoints in `folder`, and writes them there.
    pub fn gradient_into(
        &self,
        folder: impl AsRef<Path>,
        paths: &[&str],
        options: &Options,
    ) -> Result<Gradient, Error> {
        let problem = self.with_inputs(paths)?;
        let names = options.file_names(FILE_NAMES, MAT_FILE);
        let Opened { setup, folder, resumed } =
            Opened::new(&problem, Purpose::Gradient, folder.as_ref(), &names, options)?;
        let Some(folder) = folder else {
            return problem.differentiate(paths, &setup, options, resumed, None);
        };

        let saver = Saver::new(&folder, Owner { case: problem.case(), setup: &setup }, options);
        let mut result = problem.differentiate(paths, &setup, options, resumed, Some(&saver));
        if let Ok(gradient) = &mut result {
            report::write(gradient, &folder, options.extras())?;
            gradient.folder = Some(folder.path().to_owned());
        }
        if matches!(result, Ok(_) | Err(Error::Failed { .. })) {
            remove_checkpoint(folder.path());
        }
        result
    }

    /// This problem with these `paths` as its inputs, and with no work that their derivatives do not need.
    fn with_inputs(&self, paths: &[&str]) -> Result<Self, InputError> {
        if paths.is_empty() {
            return Err(
                InputError::new("a gradient needs a path").remedy("name a number, such as `fluid.viscosity`")
            );
        }
        let mut case = self.case().clone();
        let Some(estimate) = &mut case.estimate else {
            let error = InputError::new("there is no goal to differentiate")
                .remedy("give the case an `estimate` with a `goal`");
            return Err(self.locate(error.under("estimate")));
        };
        estimate.inputs = paths.iter().map(|path| (path.to_string(), 0.0)).collect();
        estimate.against = Against::Discrete;
        estimate.precision = None;
        estimate.split = false;
        case.output = Output::default();
        case.output.frames = Some(FRAMES);
        Ok(self.with_case(case))
    }

    fn differentiate(
        &self,
        paths: &[&str],
        setup: &Setup,
        options: &Options,
        resumed: Option<Analysis>,
        saver: Option<&Saver>,
    ) -> Result<Gradient, Error> {
        let (mut analysis, mut failure) = driver::analyse(setup, options, resumed, saver)?;
        let mut frames = Vec::new();
        let collected = stokeslet_frames::collect(setup, &mut analysis.march.trajectory, None, &mut frames);
        match (analysis.derivatives(&setup.task), collected) {
            (Some(Ok(derivatives)), Ok(())) => {
                let diagnosis = Diagnosis::new(setup, &mut analysis, &frames, None);
                let doubts = diagnosis.all_doubts_of_the_derivatives();
                let warnings =
                    diagnosis.warnings.into_iter().filter(|warning| !doubts.contains(warning)).collect();
                return Ok(report::record(self.name(), setup, paths, &derivatives, doubts, warnings));
            }
            (Some(Err(fault)), _) | (_, Err(fault)) => _ = failure.get_or_insert(fault.into()),
            (None, Ok(())) => {}
        }
        Err(Error::of_a_failed(Outcome::new(self.name(), setup, &mut analysis, failure)))
    }
}
