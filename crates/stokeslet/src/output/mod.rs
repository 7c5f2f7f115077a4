//! A run in a folder: the lock, the checkpoints and the results.

mod files;
mod page;

use std::path::Path;

use sha2::{Digest, Sha256};
use stokeslet_estimators::Analysis;
use stokeslet_report::Folder;

use crate::report::{Report, Status};
use crate::setup::Setup;
use crate::{Error, InputError, Options, Outcome, OutputError, Problem, checkpoint, driver};

/// Where a failed run's results go when the folder holds a finished run's.
const FAILED: &str = "failed";
const KIND: &str = "run";

/// Opens a folder before any work. What goes wrong then is bad input.
pub(crate) fn open(path: &Path, kind: &'static str, names: &[&str]) -> Result<Folder, InputError> {
    let folder = Folder::open(path, kind).and_then(|folder| folder.reserve(names).map(|()| folder));
    folder.map_err(|error| InputError::new(error.to_string()))
}

pub(crate) fn run_into(problem: &Problem, path: &Path, options: &Options) -> Result<Outcome, Error> {
    let setup = problem.setup(options)?;
    agree(options, &(problem.case().to_ron() + &setup.checksum))?;
    setup.check_start().map_err(|error| problem.locate(error))?;
    let writes = options.ranks.as_ref().is_none_or(|ranks| ranks.rank() == 0);
    let folder = writes.then(|| open(path, KIND, files::NAMES)).transpose()?;
    let resumed = resume(path, folder.as_ref(), problem, &setup, options)?;
    agree(options, &format!("{:?}", resumed.as_ref().map(|analysis| analysis.march.trajectory.steps())))?;
    let mut save = |analysis: &Analysis| {
        let write = |folder: &Folder| {
            folder.replace(checkpoint::NAME, |out| {
                checkpoint::write(out, problem.case(), &setup.checksum, analysis)
            })
        };
        Ok(folder.iter().try_for_each(write)?)
    };
    let mut result = driver::run(problem, &setup, options, resumed, &mut save);
    let Some(folder) = folder else { return result };
    match &mut result {
        Ok(outcome) => {
            files::write(&folder, problem, &setup, outcome, options)?;
            if path.join(FAILED).join(".stokeslet").exists() {
                Folder::open(&path.join(FAILED), KIND)?.remove()?;
            }
        }
        Err(Error::Failed { so_far, .. }) => {
            let replaceable = !folder.owns(files::REPORT)
                || Report::read(path.join(files::REPORT)).is_ok_and(|report| report.status == Status::Failed);
            let aside = (!replaceable).then(|| Folder::open(&path.join(FAILED), KIND)).transpose()?;
            files::write(aside.as_ref().unwrap_or(&folder), problem, &setup, so_far, options)?;
        }
        Err(_) => return result,
    }
    // It may never have been written.
    drop(std::fs::remove_file(path.join(checkpoint::NAME)));
    result
}

fn resume(
    path: &Path,
    folder: Option<&Folder>,
    problem: &Problem,
    setup: &Setup,
    options: &Options,
) -> Result<Option<Analysis>, Error> {
    let file = path.join(checkpoint::NAME);
    if options.resume {
        let analysis = checkpoint::read(&file, problem.case(), &setup.checksum)?;
        match analysis {
            Some(_) => tracing::info!("resuming from {}", file.display()),
            None => tracing::warn!(
                "there is no checkpoint in {}, so the run starts from the beginning",
                path.display()
            ),
        }
        return Ok(analysis);
    }
    let kept = folder
        .map(|folder| folder.set_aside(checkpoint::NAME))
        .transpose()
        .map_err(|source| OutputError::Io { path: file, source })?;
    if let Some(kept) = kept.flatten() {
        tracing::warn!(
            "starting anew, as --resume was not given; the unfinished run's checkpoint is kept as {}",
            kept.display()
        );
    }
    Ok(None)
}

/// Refuses if the ranks differ in `state`. Otherwise they would wait for each other for ever.
fn agree(options: &Options, state: &str) -> Result<(), InputError> {
    let Some(ranks) = &options.ranks else { return Ok(()) };
    let own: Vec<_> =
        Sha256::digest(format!("{state} {:?}", options.memory)).into_iter().map(f64::from).collect();
    let mut sum = own.clone();
    ranks.sum(&mut sum);
    match own.iter().zip(sum).all(|(own, sum)| own * ranks.count() as f64 == sum) {
        true => Ok(()),
        false => Err(InputError::new("the ranks see different cases, options or checkpoints")
            .remedy("keep the case and the output folder on a shared file system")),
    }
}
