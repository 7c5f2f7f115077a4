//! When a run is saved: at intervals, and at once when it is asked to stop.
//!
//! A step can take minutes, and a scheduler kills within seconds. So the last whole step is kept ready as
//! bytes, and a second thread writes them if the run does not come to a stop by itself in time.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use stokeslet_estimators::Analysis;
use stokeslet_report::Folder;
use stokeslet_report::checkpoint::{self, Owner};

use crate::{Options, OutputError};

/// On a slow disk the run works this many times as long as it takes to save, so that it still advances. The
/// interval stretches by no more than the same factor.
const WORK_FOR_EACH_SAVE: u32 = 10;
/// Added to the interval for that limit, so that an interval of zero can stretch too.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(20);
/// Writing the results can fail too. A finished run is saved first if more work than this is at stake.
const WORTH_SAVING: Duration = Duration::from_secs(2);
/// A step is made ready after this much work, and after this many times as long as that takes.
const WORTH_KEEPING_READY: Duration = Duration::from_millis(100);
const WORK_FOR_EACH_READYING: u32 = 30;
/// The second thread looks at the flag this often, and gives the step as long again to end.
const PATIENCE: Duration = Duration::from_millis(50);

/// Something that recurs.
struct Timer {
    last: Instant,
    wait: Duration,
}

impl Timer {
    fn start(wait: Duration) -> Self {
        Self { last: Instant::now(), wait }
    }

    fn is_due(&self) -> bool {
        self.last.elapsed() >= self.wait
    }
}

struct State {
    /// A checkpoint that is newer than the one on disk.
    ready: Option<Vec<u8>>,
    readying: Timer,
    saving: Timer,
}

pub(crate) struct Saver<'a> {
    folder: &'a Folder,
    owner: Owner<'a>,
    options: &'a Options,
    /// Whoever holds it may write the checkpoint.
    state: Mutex<State>,
}

impl<'a> Saver<'a> {
    pub(crate) fn new(folder: &'a Folder, owner: Owner<'a>, options: &'a Options) -> Self {
        let state = State {
            ready: None,
            readying: Timer::start(Duration::ZERO),
            saving: Timer::start(options.checkpoint_interval),
        };
        Self { folder, owner, options, state: Mutex::new(state) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self, bytes: &[u8]) -> Result<(), OutputError> {
        self.folder.replace(checkpoint::NAME, |out| out.write_all(bytes))
    }

    /// Does what is due between two steps.
    pub(crate) fn between_steps(&self, analysis: &Analysis) -> Result<(), OutputError> {
        let mut state = self.state();
        if state.saving.is_due() {
            drop(state);
            return self.save(analysis);
        }
        if state.readying.is_due() {
            let before = Instant::now();
            state.ready = None;
            state.ready = Some(self.owner.encode(analysis));
            state.readying = Timer::start(WORTH_KEEPING_READY.max(before.elapsed() * WORK_FOR_EACH_READYING));
        }
        Ok(())
    }

    pub(crate) fn save(&self, analysis: &Analysis) -> Result<(), OutputError> {
        let mut state = self.state();
        let before = Instant::now();
        state.ready = None;
        self.write(&self.owner.encode(analysis))?;
        let interval = self.options.checkpoint_interval;
        let longest = interval.saturating_add(SHORTEST_INTERVAL).saturating_mul(WORK_FOR_EACH_SAVE);
        state.saving = Timer::start((before.elapsed() * WORK_FOR_EACH_SAVE).clamp(interval, longest));
        Ok(())
    }

    pub(crate) fn finished(&self, analysis: &Analysis) -> Result<(), OutputError> {
        let at_stake = self.state().saving.last.elapsed();
        if at_stake > WORTH_SAVING { self.save(analysis) } else { Ok(()) }
    }

    /// The second thread's work. It ends when the sender of `stepping` is dropped.
    pub(crate) fn watch(&self, stepping: Receiver<()>) {
        let still_stepping = || stepping.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout);
        while still_stepping() {
            if self.options.stop.load(Ordering::Relaxed) && still_stepping() {
                return self.save_what_is_ready();
            }
        }
    }

    fn save_what_is_ready(&self) {
        let mut state = self.state();
        if let Some(bytes) = state.ready.take()
            && let Err(error) = self.write(&bytes)
        {
            // The run tries again when its step ends, and then fails if need be.
            return tracing::warn!("{error}");
        }
        if let Some(on_saved) = &self.options.on_stop_saved {
            on_saved();
        }
    }
}
