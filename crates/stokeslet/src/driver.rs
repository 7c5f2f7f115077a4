//! Drives an analysis to its end, with progress, checkpoints and interruption.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ndarray::Array2;
use stokeslet_case::Setup;
use stokeslet_estimators::{Analysis, Phase, Task};
use stokeslet_integrators::Failure;
use stokeslet_nefem::state_at;

use crate::frames::rows;
use crate::{Error, InputError, Options, Outcome, Progress};

/// On a slow disk the run works this many times as long as it takes to save, so that it still advances. The
/// interval stretches by no more than the same factor.
const WORK_FOR_EACH_SAVE: u32 = 10;
/// Added to the interval for that limit, so that an interval of zero can stretch too.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(20);
/// Writing the results can fail too. A finished run is saved first if more work than this is at stake.
const WORTH_SAVING: Duration = Duration::from_secs(2);

/// Writes a checkpoint.
type Save<'a> = &'a mut dyn FnMut(&Analysis) -> Result<(), Error>;

/// Decides when a checkpoint is due.
struct Saver<'a> {
    save: Save<'a>,
    /// The time between checkpoints that was asked for, and the one in force.
    interval: Duration,
    wait: Duration,
    last: Instant,
}

impl Saver<'_> {
    fn is_due(&self) -> bool {
        self.last.elapsed() >= self.wait
    }

    fn save(&mut self, analysis: &Analysis) -> Result<(), Error> {
        let before = Instant::now();
        (self.save)(analysis)?;
        let longest = self.interval.saturating_add(SHORTEST_INTERVAL).saturating_mul(WORK_FOR_EACH_SAVE);
        self.wait = (before.elapsed() * WORK_FOR_EACH_SAVE).clamp(self.interval, longest);
        self.last = Instant::now();
        Ok(())
    }
}

/// Runs from the start, or from `resumed`. `save` is given the analysis whenever a checkpoint is due.
pub(crate) fn run(
    name: &str,
    setup: &Setup,
    options: &Options,
    resumed: Option<Analysis>,
    save: Save,
) -> Result<Outcome, Error> {
    let task = &setup.task;
    let mut analysis = resumed.unwrap_or_else(|| Analysis::new(task));
    let interval = options.checkpoint_interval;
    let mut saver = Saver { save, interval, wait: interval, last: Instant::now() };
    loop {
        match analysis.advance(task) {
            Ok(false) => {}
            Ok(true) => break,
            Err(failure) => return Err(Outcome::failed(name, setup, &mut analysis, failure)),
        }
        if let Some(report) = &options.progress {
            report(progress(&analysis, task));
        }
        // Only the first rank stops, since it alone can save; its caller then ends the others.
        if options.stop.load(Ordering::Relaxed) && options.is_first_rank() {
            saver.save(&analysis)?;
            return Err(Error::Interrupted);
        }
        if saver.is_due() {
            saver.save(&analysis)?;
        }
    }
    if saver.last.elapsed() > WORTH_SAVING {
        saver.save(&analysis)?;
    }
    Outcome::finished(name, setup, &mut analysis)
}

fn progress(analysis: &Analysis, task: &Task) -> Progress {
    let (phase, fraction) = analysis.progress(task);
    let phase = match phase {
        Phase::Forward => "solving",
        Phase::Transport => "estimating the error",
        Phase::Backward => "tracing the error back",
        Phase::Check => "checking the estimate",
        Phase::Reference => "solving the reference",
    };
    Progress { phase, fraction, pass: analysis.passes().len() + 1 }
}

pub(crate) fn positions_at(name: &str, setup: &Setup, times: &[f64]) -> Result<Vec<Array2<f64>>, Error> {
    if let Some(t) = times.iter().find(|t| !(0.0..=setup.end()).contains(*t)) {
        let remedy = format!("ask for times from 0 to {}", setup.end());
        return Err(InputError::new(format!("t = {t} is outside the run")).remedy(remedy).into());
    }
    let mut analysis = Analysis::new(&setup.task);
    sample(&setup.task, &mut analysis, times)
        .map_err(|failure| Outcome::failed(name, setup, &mut analysis, failure))
}

fn sample(task: &Task, analysis: &mut Analysis, times: &[f64]) -> Result<Vec<Array2<f64>>, Failure> {
    while !analysis.advance(task)? {}
    let mut positions = Vec::new();
    for &t in times {
        let state = state_at(&mut analysis.march.trajectory, &task.ivp, t)?;
        positions.push(rows(task.layout.coordinates(&state), task.layout.dimension));
    }
    Ok(positions)
}
