//! Counts a run's sums over all pairs, by posing as the one process that shares them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use stokeslet::{Options, Ranks};

#[derive(Default)]
pub(super) struct SumCounter {
    all: AtomicU64,
    /// Those up to the last step of the phase that is watched.
    in_the_phase: AtomicU64,
}

impl Ranks for SumCounter {
    fn rank(&self) -> usize {
        0
    }

    fn count(&self) -> usize {
        1
    }

    fn sum(&self, _: &mut [f64]) {
        self.all.fetch_add(1, Ordering::Relaxed);
    }
}

impl SumCounter {
    /// The options for a run that is counted up to the end of its first `phase`.
    pub(super) fn options_for(self: &Arc<Self>, phase: &'static str) -> Options {
        let mut options = Options::default();
        options.ranks = Some(self.clone());
        let counter = self.clone();
        options.progress = Some(Arc::new(move |progress| {
            // The step that ends a phase is reported as the start of the next.
            let ends_it = progress.fraction == 0.0 && progress.phase == "estimating the error";
            if progress.phase == phase || ends_it {
                counter.in_the_phase.store(counter.all.load(Ordering::Relaxed), Ordering::Relaxed);
            }
        }));
        options
    }

    pub(super) fn all(&self) -> u64 {
        self.all.load(Ordering::Relaxed)
    }

    pub(super) fn in_the_phase(&self) -> u64 {
        self.in_the_phase.load(Ordering::Relaxed)
    }
}
