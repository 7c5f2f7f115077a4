//! Makes the samples in `tests/frozen`. Run it on a release, with folders that each hold a `case.ron`:
//!
//! ```sh
//! cargo run --package stokeslet-tests --example freeze -- tests/frozen/2/*/
//! ```
//!
//! Each folder gets the run's `report.json` and `final.csv`, a checkpoint from the middle of every
//! phase and every solve of a reference, one from between two levels, and one of the finished run.

use std::collections::BTreeMap;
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
const REFERENCE: &str = "solving the reference";
/// A reference is frozen before this level, when it holds levels but has no uncertainty yet.
const LEVEL_TO_BEGIN: usize = 3;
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

/// Follows a run's progress, and picks the moments to freeze.
#[derive(Default)]
struct Moments {
    last: Option<Progress>,
    /// How often each phase of each pass has begun. A phase recurs for the continuum after implicit steps,
    /// and for each reading of a reference's bracket.
    begun: BTreeMap<String, usize>,
    is_phase_frozen: bool,
}

impl Moments {
    /// The name of the checkpoint to take now, if one is due.
    fn due(&mut self, now: Progress) -> Option<String> {
        let is_reference = now.phase == REFERENCE;
        let phase = if is_reference {
            format!("level-{}", now.pass)
        } else {
            format!("pass-{}-{}", now.pass, now.phase.replace(' ', "-"))
        };
        let goes_on = |last: Progress| {
            (last.pass, last.phase) == (now.pass, now.phase) && last.fraction <= now.fraction
        };
        if !self.last.replace(now).is_some_and(goes_on) {
            *self.begun.entry(phase.clone()).or_default() += 1;
            self.is_phase_frozen = false;
            if is_reference && now.pass == LEVEL_TO_BEGIN {
                return Some(format!("before-{phase}"));
            }
        }
        if self.is_phase_frozen || now.fraction < 0.5 || (now.pass > PASSES && !is_reference) {
            return None;
        }
        self.is_phase_frozen = true;
        Some(match self.begun[&phase] {
            1 => phase,
            count => format!("{phase}-round-{count}"),
        })
    }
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
    let moments = Mutex::new(Moments::default());
    options.progress = Some(Arc::new(move |progress: Progress| {
        if let Some(name) = moments.lock().unwrap().due(progress) {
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
