//! Makes the samples in `tests/frozen`. Run it on a release, with folders that each hold a `case.ron`:
//!
//! ```sh
//! cargo run --package stokeslet-tests --example freeze -- tests/frozen/2/*/
//! ```
//!
//! Each folder gets the run's `report.json` and `final.csv`, a checkpoint from the middle of every
//! phase, and one of the finished run.

use std::collections::BTreeSet;
use std::error::Error;
use std::fs;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, Once};
use std::time::Duration;

use stokeslet::{Options, Problem, Progress};

const CHECKPOINT: &str = "checkpoint.stokeslet";
/// Later passes of a run to a tolerance repeat the states of the second.
const PASSES: usize = 2;
/// A finished run is saved only if its last checkpoint is over two seconds old.
const LONG_RUN: Duration = Duration::from_millis(2100);

fn main() -> Result<(), Box<dyn Error>> {
    for folder in std::env::args().skip(1) {
        let folder = Path::new(&folder);
        let problem = Problem::load(folder, &[])?;
        freeze_each_phase(&problem, folder)?;
        freeze_the_finished_run(&problem, folder)?;
    }
    Ok(())
}

/// Stops the run in the middle of each phase, copies its checkpoint, and goes on.
fn freeze_each_phase(problem: &Problem, folder: &Path) -> Result<(), Box<dyn Error>> {
    let out = tempfile::tempdir()?;
    let mut options = Options::default();
    options.plots = false;
    options.resume = true;
    let stop = options.stop.clone();
    let latest = Arc::new(Mutex::new(String::new()));
    let stopped_in = latest.clone();
    let seen = Mutex::new(BTreeSet::new());
    options.progress = Some(Arc::new(move |progress: Progress| {
        let name = format!("pass-{}-{}", progress.pass, progress.phase.replace(' ', "-"));
        if progress.fraction >= 0.5 && progress.pass <= PASSES && seen.lock().unwrap().insert(name.clone()) {
            *stopped_in.lock().unwrap() = name;
            stop.store(true, Ordering::Relaxed);
        }
    }));
    while let Err(stokeslet::Error::Interrupted) = problem.run_into(&out, &options) {
        let name = format!("{}.stokeslet", latest.lock().unwrap());
        fs::copy(out.path().join(CHECKPOINT), folder.join(name))?;
        options.stop.store(false, Ordering::Relaxed);
    }
    for name in ["report.json", "final.csv"] {
        fs::copy(out.path().join(name), folder.join(name))?;
    }
    Ok(())
}

/// A finished run's checkpoint stays behind only when the results cannot be written.
fn freeze_the_finished_run(problem: &Problem, folder: &Path) -> Result<(), Box<dyn Error>> {
    let out = tempfile::tempdir()?;
    let drafts = out.path().join(".stokeslet/run.new");
    let once = Once::new();
    let mut options = Options::default();
    options.progress = Some(Arc::new(move |_| {
        once.call_once(|| {
            fs::write(&drafts, "a file in place of the folder of drafts").unwrap();
            std::thread::sleep(LONG_RUN);
        });
    }));
    assert!(matches!(problem.run_into(&out, &options), Err(stokeslet::Error::Output(_))));
    fs::copy(out.path().join(CHECKPOINT), folder.join("finished.stokeslet"))?;
    Ok(())
}
