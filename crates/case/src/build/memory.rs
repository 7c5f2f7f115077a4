//! How much memory a run takes, and whether it may keep every step.
//!
//! The sizes below are estimates from above. A test holds the peak of a long run to its budget.

use stokeslet_estimators::{Steps, Task};
use stokeslet_integrators::Trajectory;
use stokeslet_integrators::krylov::MOST_VECTORS;
use stokeslet_model::Model;

use super::Setup;
use super::output::Output;
use crate::require::Checked;
use crate::resources::{Resources, too_little};

/// Without a budget, steps are recomputed rather than kept once they take more than this many bytes.
const KEPT_BY_DEFAULT: f64 = 2e9;
/// Nor do they take more than this share of what is free.
const KEPT_SHARE_OF_FREE: f64 = 0.5;
/// The steps to plan for where the run chooses them.
const ASSUMED_STEPS: usize = 1000;

/// The bytes of the program, its threads and its plots.
const PROGRAM: f64 = 16e6;
/// The bytes for each step: its time, its plan, its terms and its record, with their copies in a checkpoint.
const FOR_EACH_STEP: f64 = 300.0;
/// Arrays of the state's size that are in use at one time: Arnoldi's basis, the stages and the packed sums.
const WORKING_ARRAYS: f64 = 55.0;
/// Such arrays with an estimate, which adds its samples at the Gauss nodes.
const WORKING_ARRAYS_WITH_ESTIMATE: f64 = 75.0;
/// The arrays that the fast sum adds for its tree.
const WORKING_ARRAYS_OF_FAST_SUM: f64 = 25.0;
/// An implicit step adds the basis of GMRES, each of whose vectors holds three stages. It is seldom a third
/// full.
const WORKING_ARRAYS_OF_IMPLICIT_STEP: f64 = MOST_VECTORS as f64;
/// The estimate of an implicit method holds a second trajectory with twice the steps.
const TRAJECTORIES_OF_IMPLICIT_ESTIMATE: f64 = 3.0;
/// Arrays of the state's size for each frame: positions, velocities, forces and the copy for NumPy.
const FRAME_ARRAYS: f64 = 4.0;
/// Such arrays with an estimate, which adds the error and the regularization term, in the budget and in the
/// frame.
const FRAME_ARRAYS_WITH_ESTIMATE: f64 = 8.5;
/// Numbers for each coordinate of a probe or grid point in each frame: the velocity and the pressure.
const FIELD_NUMBERS_PER_FRAME: f64 = 1.5;
/// Numbers for each coordinate of a probe or grid point in the arrays of the sum.
const FIELD_WORKING_NUMBERS: f64 = 8.0;
/// Numbers for each link: its ends, stiffness and rest length, and the copies of its ends for output.
const LINK_NUMBERS: f64 = 10.0;
/// Arrays of the state's size in a variant of the model: its start, its forces' data, and the owner of each term.
const VARIANT_ARRAYS: f64 = 12.0;
/// The derivatives seldom need more than this many times the run's steps.
const STEPS_OF_A_TRIAL: usize = 16;

/// The memory of a run, in bytes.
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
    /// The plan of a run that keeps these many bytes `of_files`.
    pub(super) fn plan(
        model: &Model,
        task: &Task,
        output: &Output,
        of_files: f64,
        resources: &Resources,
    ) -> Checked<Self> {
        let steps = planned_steps(task);
        let frames = task.frames.min(steps + 1) as f64;
        let grid_points = output.grid.as_ref().map_or(0, |grid| grid.count.iter().product());
        let field_coordinates = output.probes.len() + 3 * grid_points;
        let numbers = arrays(model, task, frames) * model.start().len() as f64
            + (FIELD_NUMBERS_PER_FRAME * frames + FIELD_WORKING_NUMBERS) * field_coordinates as f64
            + LINK_NUMBERS * model.loads().links().len() as f64;
        let is_implicit = task.ivp.stepper.family().is_radau();
        let trajectories = trajectories(task);
        let mut trajectory = Trajectory::memory(&task.ivp, steps);
        trajectory.least *= trajectories;
        trajectory.for_all_steps *= trajectories;
        let least = PROGRAM
            + of_files
            + size_of::<f64>() as f64 * numbers
            + FOR_EACH_STEP * steps as f64
            + trajectory.least
            + model.solver_memory()
            + if is_implicit { model.memory_of_an_implicit_step() } else { 0.0 };

        let budget = resources.within_budget(resources.available(least + trajectory.for_all_steps));
        if !(least <= budget) {
            return Err(too_little("about", least, budget));
        }
        let free = budget - least;
        let for_steps = match resources.memory {
            Some(_) => free,
            None => KEPT_BY_DEFAULT.min(KEPT_SHARE_OF_FREE * free / resources.rank_count()),
        };
        let kept = if trajectory.for_all_steps <= for_steps { trajectory.for_all_steps } else { 0.0 };
        Ok(Self { least, expected: least + kept, for_steps: for_steps / trajectories })
    }

    /// This plan with these many more `bytes` set aside, and with another trajectory of the `task` if it `has_trials`.
    fn with_more(self, bytes: f64, has_trials: bool, task: &Task, resources: &Resources) -> Checked<Self> {
        let mut trial = Trajectory::memory(
            &task.ivp,
            if has_trials { STEPS_OF_A_TRIAL * planned_steps(task) } else { 0 },
        );
        let least = self.least + bytes + trial.least;
        let budget = resources.within_budget(resources.available(least));
        if !(least <= budget) {
            return Err(too_little("about", least, budget));
        }
        let trajectories = trajectories(task);
        let free = (self.for_steps * trajectories - bytes - trial.least).max(0.0);
        let for_steps = free / (trajectories + f64::from(has_trials));
        trial.for_all_steps = trial.for_all_steps.min(for_steps);
        Ok(Self { least, expected: self.expected + bytes + trial.least + trial.for_all_steps, for_steps })
    }

    /// What the run leaves for a reference, which may want any amount.
    pub(super) fn left(&self, resources: &Resources) -> f64 {
        resources.within_budget(resources.available(f64::INFINITY) / resources.rank_count()) - self.expected
    }
}

impl Setup {
    /// Makes room for this `count` of variants that are never solved, and for the trials of the derivatives.
    pub fn make_room_for_variants(&mut self, count: usize, resources: &Resources) -> Checked<()> {
        self.make_room(count as f64 * self.memory_of_a_variant(), true, resources)
    }

    /// Refuses this `count` of them, unless there is room.
    pub fn has_room_for_variants(&self, count: usize, resources: &Resources) -> Checked<()> {
        self.memory
            .with_more(count as f64 * self.memory_of_a_variant(), true, &self.task, resources)
            .map(|_| ())
    }

    /// Makes room for a second model that is solved.
    pub fn make_room_for_a_neighbour(&mut self, resources: &Resources) -> Checked<()> {
        self.make_room(self.memory_of_a_variant() + self.model.solver_memory(), false, resources)
    }

    fn memory_of_a_variant(&self) -> f64 {
        let numbers = VARIANT_ARRAYS * self.model.start().len() as f64
            + LINK_NUMBERS * self.model.loads().links().len() as f64;
        size_of::<f64>() as f64 * numbers
    }

    fn make_room(&mut self, bytes: f64, has_trials: bool, resources: &Resources) -> Checked<()> {
        self.memory = self.memory.with_more(bytes, has_trials, &self.task, resources)?;
        self.task.ivp.memory = self.memory.for_steps;
        Ok(())
    }
}

fn planned_steps(task: &Task) -> usize {
    match task.steps {
        Steps::Fixed(steps) => steps + task.ivp.forcing.kinks.len(),
        Steps::Tolerance(_) | Steps::Local(_) => ASSUMED_STEPS,
    }
}

/// How many trajectories of the run's own size a `task` holds.
fn trajectories(task: &Task) -> f64 {
    if task.ivp.stepper.family().is_radau() && task.request.is_some() {
        TRAJECTORIES_OF_IMPLICIT_ESTIMATE
    } else {
        1.0
    }
}

/// How many arrays of the state's size a run holds.
fn arrays(model: &Model, task: &Task, frames: f64) -> f64 {
    let mut arrays = match task.request {
        Some(_) => WORKING_ARRAYS_WITH_ESTIMATE + FRAME_ARRAYS_WITH_ESTIMATE * frames,
        None => WORKING_ARRAYS + FRAME_ARRAYS * frames,
    };
    if model.kernel().noise() > 0.0 {
        arrays += WORKING_ARRAYS_OF_FAST_SUM;
    }
    if task.ivp.stepper.family().is_radau() {
        arrays += WORKING_ARRAYS_OF_IMPLICIT_STEP;
    }
    arrays
}
