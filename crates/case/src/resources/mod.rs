//! What a run may use, and how much memory is to be had.

mod cgroup;

use std::path::Path;
use std::sync::Arc;

use stokeslet_input::{InputError, Topic};
use stokeslet_kernels::Ranks;
use sysinfo::System;

use crate::require::{Checked, require};

/// Any job has this many bytes, so a smaller run does not spend time on asking.
const SURELY_AVAILABLE: f64 = 3e7;

/// What a run may use. Nothing here changes its result.
#[derive(Clone, Default)]
pub struct Resources {
    /// A budget in bytes.
    pub memory: Option<u64>,
    /// The processes that share the run.
    pub ranks: Option<Arc<dyn Ranks>>,
}

impl Resources {
    /// The number of processes, which may share one machine and its memory.
    pub(crate) fn rank_count(&self) -> f64 {
        self.ranks.as_ref().map_or(1, |ranks| ranks.count()) as f64
    }

    /// The part of some `bytes` that is within the budget.
    pub(crate) fn within_budget(&self, bytes: f64) -> f64 {
        self.memory.map_or(bytes, |budget| bytes.min(budget as f64))
    }

    /// The bytes that the machines have for a run that would like `wanted`. Every rank must ask.
    pub(crate) fn available(&self, wanted: f64) -> f64 {
        let own = available_here(wanted);
        let Some(ranks) = &self.ranks else { return own };
        // Ranks must all decide alike, so they take the least that any of them has.
        let mut of_each = vec![0.0; ranks.count()];
        of_each[ranks.rank()] = own;
        ranks.sum(&mut of_each);
        of_each.into_iter().fold(f64::INFINITY, f64::min)
    }
}

/// The error for a run that `needs` more than the `budget`. `how` says how that figure is meant.
pub(crate) fn too_little(how: &str, needs: f64, budget: f64) -> InputError {
    let cause = format!(
        "the run needs {how} {:.0} MB of memory, and {:.0} MB is to be had",
        needs / 1e6,
        budget / 1e6
    );
    let remedy = "raise the memory budget, or use fewer points, links or `output.frames`";
    InputError::new(cause).remedy(remedy).about(Topic::Memory)
}

/// Refuses something that needs more `bytes` than the machine has.
pub(crate) fn check_available(bytes: f64, remedy: &str) -> Checked<()> {
    let available = available_here(bytes);
    let cause = format!(
        "this needs about {:.0} MB of memory, and {:.0} MB is to be had",
        bytes / 1e6,
        available / 1e6
    );
    require(bytes <= available, cause, remedy)
}

/// The bytes that this machine has for something that would like `wanted`; infinite where the system does not
/// tell.
pub(crate) fn available_here(wanted: f64) -> f64 {
    if wanted <= SURELY_AVAILABLE {
        return f64::INFINITY;
    }
    let mut system = System::new();
    system.refresh_memory();
    let of_the_machine = match system.available_memory() {
        0 => f64::INFINITY,
        bytes => bytes as f64,
    };
    of_the_machine.min(cgroup::memory_left(Path::new("/")))
}
