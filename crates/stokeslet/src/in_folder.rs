//! A run in a folder: the lock, the checkpoints and the results.

use std::io::ErrorKind;
use std::path::Path;

use sha2::{Digest, Sha256};
use stokeslet_case::{Setup, with_absolute_paths};
use stokeslet_derivatives::Purpose;
use stokeslet_estimators::Analysis;

use stokeslet_report::Folder;
use stokeslet_report::checkpoint::{self, Owner, Resumed};
use stokeslet_report::run::{FILE_NAMES, MAT_FILE, REPORT_FILE};

use crate::report::{Report, Status};
use crate::saver::Saver;
use crate::{Error, InputError, Options, Outcome, OutputError, Problem, driver};

/// Where a failed run's results go when the folder holds a finished run's.
const FAILED: &str = "failed";
const KIND: &str = "run";

/// Opens a folder before any work. What goes wrong then is bad input.
pub(crate) fn open(path: &Path, kind: &'static str, names: &[&str]) -> Result<Folder, InputError> {
    let folder = Folder::open(path, kind).map_err(|error| error.explained())?;
    folder.reserve(names).map_err(|error| error.explained())?;
    Ok(folder)
}

impl Problem {
    /// Runs it with checkpoints in `folder`, and writes the results there.
    pub fn run_into(&self, folder: impl AsRef<Path>, options: &Options) -> Result<Outcome, Error> {
        run(self, folder.as_ref(), options)
    }
}

/// A problem that is ready to go on in its folder.
pub(crate) struct Opened {
    pub(crate) setup: Setup,
    /// Only the first rank has it.
    pub(crate) folder: Option<Folder>,
    pub(crate) resumed: Option<Analysis>,
}

impl Opened {
    /// Validates a `problem` for this `purpose`, and opens the folder at `path` for files with these `names`.
    pub(crate) fn new(
        problem: &Problem,
        purpose: Purpose,
        path: &Path,
        names: &[&str],
        options: &Options,
    ) -> Result<Self, Error> {
        let setup = problem.setup(options)?;
        agree(options, (problem.case().to_ron() + &setup.checksum).as_bytes())?;
        let mut setup = problem.prepared(setup, purpose, options)?;

        // All ranks read the checkpoint, and the first alone writes.
        let kind = match purpose {
            Purpose::Run => KIND,
            Purpose::Gradient => "gradient",
        };
        let folder = options.is_first_rank().then(|| open(path, kind, names)).transpose()?;
        let resumed = if options.resume { resume(path, problem, &setup)? } else { None };
        if let (None, Some(folder)) = (&resumed, &folder) {
            keep_old_checkpoint(folder)?;
        }
        let nodes_done =
            resumed.as_ref().map_or(0, |resumed| resumed.analysis.march.trajectory.times().len());
        agree(options, &nodes_done.to_le_bytes())?;
        if let Some(Resumed { average_unit, .. }) = resumed
            && setup.average_unit().is_some_and(|unit| unit != average_unit)
        {
            setup = problem.prepared(
                problem.setup_with_average_unit(options, Some(average_unit))?,
                purpose,
                options,
            )?;
        }
        let resumed = resumed.map(|resumed| still_valid(resumed, &setup));
        Ok(Self { setup, folder, resumed })
    }
}

fn run(problem: &Problem, path: &Path, options: &Options) -> Result<Outcome, Error> {
    let names = options.file_names(FILE_NAMES, MAT_FILE);
    let Opened { setup, folder, resumed } = Opened::new(problem, Purpose::Run, path, &names, options)?;
    let Some(folder) = folder else { return driver::run(problem.name(), &setup, options, resumed, None) };

    let saver = Saver::new(&folder, Owner { case: problem.case(), setup: &setup }, options);
    let mut result = driver::run(problem.name(), &setup, options, resumed, Some(&saver));
    let write =
        |folder: &Folder, outcome: &mut Outcome| write_results(folder, problem, &setup, outcome, options);
    match &mut result {
        Ok(outcome) => {
            write(&folder, outcome)?;
            if Folder::exists(&path.join(FAILED)) {
                Folder::open(&path.join(FAILED), KIND)?.remove()?;
            }
        }
        Err(Error::Failed { so_far, .. }) if may_hold_a_finished_run(&folder) => {
            write(&Folder::open(&path.join(FAILED), KIND)?, so_far)?;
        }
        Err(Error::Failed { so_far, .. }) => write(&folder, so_far)?,
        Err(Error::Input(_) | Error::Output(_) | Error::Interrupted) => return result,
    }
    remove_checkpoint(path);
    result
}

fn write_results(
    folder: &Folder,
    problem: &Problem,
    setup: &Setup,
    outcome: &mut Outcome,
    options: &Options,
) -> Result<(), OutputError> {
    let case = with_absolute_paths(problem.case(), problem.folder())
        .map_err(|source| OutputError::Io { path: folder.path().to_owned(), source })?;
    outcome.results().write(folder, setup, &case, options.extras())?;
    outcome.folder = Some(folder.path().to_owned());
    Ok(())
}

/// A report that cannot be read counts as a finished run's, so that it is not replaced.
fn may_hold_a_finished_run(folder: &Folder) -> bool {
    let has_failed = |report: Report| report.status == Status::Failed;
    folder.owns(REPORT_FILE).unwrap_or(true)
        && !Report::read(folder.path().join(REPORT_FILE)).is_ok_and(has_failed)
}

fn resume(folder: &Path, problem: &Problem, setup: &Setup) -> Result<Option<Resumed>, InputError> {
    let file = folder.join(checkpoint::NAME);
    let resumed = checkpoint::read(&file, Owner { case: problem.case(), setup })?;
    match &resumed {
        Some(Resumed { analysis, corrections, .. })
            if setup.outdates_the_motion(*corrections, &analysis.march.trajectory) =>
        {
            tracing::warn!("this release corrects how the case moves, so the run starts from the beginning");
            return Ok(None);
        }
        Some(_) => tracing::info!("resuming from {}", file.display()),
        None => tracing::warn!(
            "there is no checkpoint in {}, so the run starts from the beginning",
            folder.display()
        ),
    }
    Ok(resumed)
}

/// The work in a checkpoint that no correction has outdated.
fn still_valid(Resumed { mut analysis, corrections, .. }: Resumed, setup: &Setup) -> Analysis {
    if setup.outdates_the_estimate(corrections, &analysis.march.trajectory)
        && analysis.restart_estimate(&setup.task)
    {
        tracing::warn!(
            "this release corrects the case's estimate, so that is made again; the motion is kept"
        );
    }
    analysis
}

fn keep_old_checkpoint(folder: &Folder) -> Result<(), OutputError> {
    let refused = |source| OutputError::Io { path: folder.path().join(checkpoint::NAME), source };
    if let Some(kept) = folder.set_aside(checkpoint::NAME).map_err(refused)? {
        tracing::warn!(
            "starting anew, as the run does not resume; the unfinished run's checkpoint is kept as {}",
            kept.display()
        );
    }
    Ok(())
}

/// The results are safe by now, so a checkpoint that stays is no reason to fail.
pub(crate) fn remove_checkpoint(folder: &Path) {
    let file = folder.join(checkpoint::NAME);
    if let Err(error) = std::fs::remove_file(&file)
        && error.kind() != ErrorKind::NotFound
    {
        tracing::warn!("{} is no longer needed, and cannot be removed: {error}", file.display());
    }
}

/// Refuses if the ranks differ in `state` or in their memory budgets. Otherwise they would wait for each
/// other for ever.
fn agree(options: &Options, state: &[u8]) -> Result<(), InputError> {
    let Some(ranks) = &options.ranks else { return Ok(()) };
    let budget = options.memory.unwrap_or(u64::MAX).to_le_bytes();
    // Sums are all that ranks share. If all have the same hash, its bytes add up to their multiples.
    let own: Vec<_> = Sha256::digest([state, &budget].concat()).into_iter().map(f64::from).collect();
    let mut sum = own.clone();
    ranks.sum(&mut sum);
    if own.iter().zip(sum).any(|(own, sum)| own * ranks.count() as f64 != sum) {
        return Err(InputError::new("the ranks see different cases, options or checkpoints")
            .remedy("keep the case and the output folder on a shared file system"));
    }
    Ok(())
}
