//! How much memory a run takes, and whether it may keep every step.

use stokeslet_estimators::Steps;
use stokeslet_integrators::Trajectory;
use sysinfo::System;

use super::Setup;
use super::require::{Checked, require};
use crate::Options;

/// Without a budget, steps are recomputed rather than kept once they take more than this.
const KEPT_BY_DEFAULT: f64 = 2e9;
/// The program, its threads and its plots.
const PROGRAM: f64 = 16e6;

/// All in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Memory {
    /// With steps recomputed from checkpoints.
    pub(crate) least: f64,
    /// What is expected under the budget.
    pub(crate) expected: f64,
    /// What may go to keeping steps.
    pub(crate) for_steps: f64,
}

impl Memory {
    pub(super) fn plan(setup: &Setup, options: &Options) -> Checked<Self> {
        let (unknowns, steps) =
            (setup.model.start().len(), if let Steps::Fixed(steps) = setup.steps { steps } else { 1000 });
        let stepper = std::sync::Arc::new(setup.method.clone());
        let ivp = stokeslet_integrators::Ivp::new(
            setup.model.clone(),
            stepper,
            setup.model.start().to_vec(),
            setup.end,
        );
        let stokeslet_integrators::TrajectoryMemory { least: checkpoints, for_all_steps: all_steps } =
            Trajectory::memory(&ivp, steps);
        let frames = setup.frames.min(steps + 1) as f64;
        let vectors = if setup.estimating.is_some() { 75.0 + 6.5 * frames } else { 55.0 + 4.0 * frames };
        let vectors = vectors + if setup.model.kernel().accuracy().unwrap_or(0.0) > 0.0 { 25.0 } else { 0.0 };
        let field_points = setup.probes.len()
            + setup.grid.as_ref().map_or(0, |grid| 3 * grid.count.iter().product::<usize>());
        let numbers = vectors * unknowns as f64
            + (1.5 * frames + 8.0) * field_points as f64
            + 10.0 * setup.model.loads().links().len() as f64;
        let least =
            PROGRAM + 8.0 * numbers + 300.0 * steps as f64 + checkpoints + setup.model.solver_memory();

        // Ranks must all decide alike, so only a lone process asks how much its machine has.
        let available =
            if options.ranks.is_none() && least + all_steps > 2e8 { available() } else { f64::INFINITY };
        let budget = options.memory.map_or(available, |budget| available.min(budget as f64));
        let cause = format!(
            "the run needs about {:.0} MB of memory, and {:.0} MB is to be had",
            least / 1e6,
            budget / 1e6
        );
        require(least <= budget, cause, "raise --memory, or use fewer points, links or `output.frames`")?;
        let for_steps = if options.memory.is_some() {
            budget - least
        } else {
            KEPT_BY_DEFAULT.min((budget - least) / 2.0)
        };
        Ok(Self { least, expected: least + if all_steps <= for_steps { all_steps } else { 0.0 }, for_steps })
    }
}

fn available() -> f64 {
    let mut system = System::new();
    system.refresh_memory();
    let limit = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    match limit.min(system.available_memory()) {
        0 => f64::INFINITY,
        bytes => bytes as f64,
    }
}
