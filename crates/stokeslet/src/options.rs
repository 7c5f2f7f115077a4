//! How a run is carried out. Nothing here changes the computed solution.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use stokeslet_case::Resources;
use stokeslet_report::Extras;

use crate::Ranks;

/// Little work is lost, and even a large checkpoint takes a small share of the time.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(30);

/// Where a run stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing, in words.
    pub phase: &'static str,
    /// How much of that is done, from 0 to 1.
    pub fraction: f64,
    /// The pass of a run to a tolerance, or the level of a reference, from 1.
    pub pass: usize,
}

/// How a run is carried out. Start from the default and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// A budget in bytes. Steps that do not fit are recomputed from checkpoints. A reference of solids stops
    /// at the last level that fits, and says so.
    pub memory: Option<u64>,
    /// Whether to write `report.html` and pictures.
    pub plots: bool,
    /// Whether to write all results as one MAT-file too.
    pub mat: bool,
    /// Whether to go on from the checkpoint in the output folder.
    pub resume: bool,
    /// The time between checkpoints.
    pub checkpoint_interval: Duration,
    /// Set this flag to make the run save its last whole step at once. It returns when the current step ends.
    pub stop: Arc<AtomicBool>,
    /// Called from another thread if that step is still going on once the checkpoint is saved. The process
    /// may then end without loss.
    pub on_stop_saved: Option<Arc<dyn Fn() + Send + Sync>>,
    /// Called after each step.
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    /// The processes that share the run. All make the same call, and the first writes.
    pub ranks: Option<Arc<dyn Ranks>>,
}

impl Options {
    pub(crate) fn resources(&self) -> Resources {
        Resources { memory: self.memory, ranks: self.ranks.clone() }
    }
    pub(crate) fn extras(&self) -> Extras {
        Extras { plots: self.plots, mat: self.mat }
    }

    /// The `names` of some files that are always written, and that of the `mat_file` if it is.
    pub(crate) fn file_names(&self, names: &[&'static str], mat_file: &'static str) -> Vec<&'static str> {
        names.iter().copied().chain(self.mat.then_some(mat_file)).collect()
    }

    /// Whether this process is the one that writes. A lone process is.
    pub(crate) fn is_first_rank(&self) -> bool {
        self.ranks.as_ref().is_none_or(|ranks| ranks.rank() == 0)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            memory: None,
            plots: true,
            mat: false,
            resume: false,
            checkpoint_interval: CHECKPOINT_INTERVAL,
            stop: Arc::default(),
            on_stop_saved: None,
            progress: None,
            ranks: None,
        }
    }
}
