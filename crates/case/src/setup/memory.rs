//! How much memory a run takes, and whether it may keep every step.
//!
//! The sizes below are estimates from above. A test holds the peak of a long run to its budget.

use std::path::Path;

use stokeslet_estimators::{Steps, Task};
use stokeslet_input::{InputError, Topic};
use stokeslet_integrators::Trajectory;
use stokeslet_integrators::krylov::MOST_VECTORS;
use stokeslet_model::Model;
use sysinfo::System;

use super::require::Checked;
use super::{Resources, cgroup};
use crate::format::Output;

/// Without a budget, steps are recomputed rather than kept once they take more than this many bytes, or more
/// than this share of what is free.
const KEPT_BY_DEFAULT: f64 = 2e9;
const KEPT_SHARE_OF_FREE: f64 = 0.5;
/// Any job has this many bytes, so a smaller run does not spend time on asking.
const SURELY_AVAILABLE: f64 = 3e7;
/// The steps to plan for where the run chooses them.
const ASSUMED_STEPS: usize = 1000;

/// The bytes of the program, its threads and its plots.
const PROGRAM: f64 = 16e6;
/// The bytes for each step: its time, its plan, its terms and its record, with their copies in a checkpoint.
const FOR_EACH_STEP: f64 = 300.0;
/// Arrays of the state's size that are in use at one time: Arnoldi's basis, the stages and the packed sums.
/// The estimate adds its samples at the Gauss nodes, and the fast sum its tree.
const WORKING_ARRAYS: f64 = 55.0;
const WORKING_ARRAYS_WITH_ESTIMATE: f64 = 75.0;
const WORKING_ARRAYS_OF_FAST_SUM: f64 = 25.0;
/// An implicit step adds the basis of GMRES, each of whose vectors holds three stages. It is seldom a third
/// full.
const WORKING_ARRAYS_OF_IMPLICIT_STEP: f64 = MOST_VECTORS as f64;
/// Its estimate holds a second trajectory with twice the steps.
const TRAJECTORIES_OF_IMPLICIT_ESTIMATE: f64 = 3.0;
/// Such arrays for each frame: positions, velocities, forces and the copy for NumPy. The estimate adds the
/// error and the regularization term, in the budget and in the frame.
const FRAME_ARRAYS: f64 = 4.0;
const FRAME_ARRAYS_WITH_ESTIMATE: f64 = 8.5;
/// Numbers for each coordinate of a probe or grid point: the velocity and pressure of each frame, and the
/// arrays of the sum.
const FIELD_NUMBERS_PER_FRAME: f64 = 1.5;
const FIELD_WORKING_NUMBERS: f64 = 8.0;
/// Numbers for each link: its ends, stiffness and rest length, and the copies of its ends for output.
const LINK_NUMBERS: f64 = 10.0;

/// All in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    /// What the run needs with steps recomputed from checkpoints.
    pub least: f64,
    /// What it is expected to take under the budget.
    pub expected: f64,
    /// What may go to keeping steps.
    pub(super) for_steps: f64,
}

impl Memory {
    pub(super) fn plan(
        model: &Model,
        task: &Task,
        output: &Output,
        probes: &[f64],
        resources: &Resources,
    ) -> Checked<Self> {
        let steps = match task.steps {
            Steps::Fixed(steps) => steps + task.ivp.forcing.kinks.len(),
            Steps::Tolerance(_) | Steps::Local(_) => ASSUMED_STEPS,
        };
        let frames = task.frames.min(steps + 1) as f64;
        let grid_points = output.grid.as_ref().map_or(0, |grid| grid.count.iter().product());
        let field_coordinates = probes.len() + 3 * grid_points;
        let numbers = arrays(model, task, frames) * model.start().len() as f64
            + (FIELD_NUMBERS_PER_FRAME * frames + FIELD_WORKING_NUMBERS) * field_coordinates as f64
            + LINK_NUMBERS * model.loads().links().len() as f64;
        let is_implicit = task.ivp.stepper.family().is_radau();
        let trajectories =
            if is_implicit && task.request.is_some() { TRAJECTORIES_OF_IMPLICIT_ESTIMATE } else { 1.0 };
        let mut trajectory = Trajectory::memory(&task.ivp, steps);
        trajectory.least *= trajectories;
        trajectory.for_all_steps *= trajectories;
        let least = PROGRAM
            + size_of::<f64>() as f64 * numbers
            + FOR_EACH_STEP * steps as f64
            + trajectory.least
            + model.solver_memory()
            + if is_implicit { model.memory_of_an_implicit_step() } else { 0.0 };

        let available = available(resources, least + trajectory.for_all_steps);
        let budget = resources.memory.map_or(available, |bytes| available.min(bytes as f64));
        if !(least <= budget) {
            let cause = format!(
                "the run needs about {:.0} MB of memory, and {:.0} MB is to be had",
                least / 1e6,
                budget / 1e6
            );
            let remedy = "raise the memory budget, or use fewer points, links or `output.frames`";
            return Err(InputError::new(cause).remedy(remedy).about(Topic::Memory));
        }
        let free = budget - least;
        // Ranks may share a machine, and then its limit too.
        let ranks = resources.ranks.as_ref().map_or(1, |ranks| ranks.count()) as f64;
        let for_steps = match resources.memory {
            Some(_) => free,
            None => KEPT_BY_DEFAULT.min(KEPT_SHARE_OF_FREE * free / ranks),
        };
        let kept = if trajectory.for_all_steps <= for_steps { trajectory.for_all_steps } else { 0.0 };
        Ok(Self { least, expected: least + kept, for_steps: for_steps / trajectories })
    }

    /// What the run leaves for a reference, which may want any amount.
    pub(super) fn left(&self, resources: &Resources) -> f64 {
        let ranks = resources.ranks.as_ref().map_or(1, |ranks| ranks.count()) as f64;
        let of_the_machine = available(resources, f64::INFINITY) / ranks;
        resources.memory.map_or(of_the_machine, |bytes| of_the_machine.min(bytes as f64)) - self.expected
    }
}

/// How many arrays of the state's size a run holds.
fn arrays(model: &Model, task: &Task, frames: f64) -> f64 {
    let mut arrays = match task.request {
        Some(_) => WORKING_ARRAYS_WITH_ESTIMATE + FRAME_ARRAYS_WITH_ESTIMATE * frames,
        None => WORKING_ARRAYS + FRAME_ARRAYS * frames,
    };
    if model.kernel().accuracy().is_some() {
        arrays += WORKING_ARRAYS_OF_FAST_SUM;
    }
    if task.ivp.stepper.family().is_radau() {
        arrays += WORKING_ARRAYS_OF_IMPLICIT_STEP;
    }
    arrays
}

/// The bytes that are to be had for a run that would like `wanted`.
fn available(resources: &Resources, wanted: f64) -> f64 {
    let own = if wanted > SURELY_AVAILABLE { available_here() } else { f64::INFINITY };
    let Some(ranks) = &resources.ranks else { return own };
    // Ranks must all decide alike, so they take the least that any of them has.
    let mut of_each = vec![0.0; ranks.count()];
    of_each[ranks.rank()] = own;
    ranks.sum(&mut of_each);
    of_each.into_iter().fold(f64::INFINITY, f64::min)
}

/// Refuses something that needs more `bytes` than the machine has.
pub(super) fn check_available(bytes: f64, remedy: &str) -> Checked<()> {
    let available = available(&Resources::default(), bytes);
    let cause = format!(
        "this needs about {:.0} MB of memory, and {:.0} MB is to be had",
        bytes / 1e6,
        available / 1e6
    );
    super::require::require(bytes <= available, cause, remedy)
}

/// Infinite where the system does not tell.
fn available_here() -> f64 {
    let mut system = System::new();
    system.refresh_memory();
    let of_the_machine = match system.available_memory() {
        0 => f64::INFINITY,
        bytes => bytes as f64,
    };
    of_the_machine.min(cgroup::memory_left(Path::new("/")))
}
