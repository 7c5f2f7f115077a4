//! The computed solution, stored within a memory budget.
//!
//! Every `stride`-th state is a checkpoint, with the stride growing as the square root of the number
//! of steps. Whole steps are kept while they fit, and otherwise recomputed a stride at a time.

use crate::{Fault, Ivp, Step};

/// Checkpoints for each step of the stride: about the number of vectors in a step, which minimizes
/// the memory for both.
const BALANCE: usize = 8;

const FIRST_STRIDE: usize = 2;
/// Beside its slopes, a step holds its start, its end and the slope there.
const OTHER_VECTORS_IN_A_STEP: usize = 3;
/// The bytes that a vector takes beside its numbers, with what the allocator adds.
const VECTOR_OVERHEAD: f64 = 40.0;
/// The bytes that a step takes beside its vectors, with what the allocator adds.
const STEP_OVERHEAD: f64 = 120.0;

/// The nodes of a run, and its steps on demand.
#[derive(Clone, Debug)]
pub struct Trajectory {
    pub(crate) times: Vec<f64>,
    pub(crate) stride: usize,
    pub(crate) checkpoints: Vec<Vec<f64>>,
    pub(crate) last: Vec<f64>,
    /// Consecutive steps, the first of which has the number `window_start`.
    pub(crate) window: Vec<Step>,
    pub(crate) window_start: usize,
}

/// The bytes that a trajectory takes.
#[derive(Clone, Copy, Debug)]
pub struct TrajectoryMemory {
    /// With steps recomputed from checkpoints.
    pub least: f64,
    /// What keeping every step takes on top.
    pub for_all_steps: f64,
}

impl Trajectory {
    pub(crate) fn new(start: Vec<f64>) -> Self {
        Self {
            times: vec![0.0],
            stride: FIRST_STRIDE,
            checkpoints: vec![start.clone()],
            last: start,
            window: Vec::new(),
            window_start: 0,
        }
    }

    /// What a solution of `ivp` in this many `steps` takes.
    pub fn memory(ivp: &Ivp, steps: usize) -> TrajectoryMemory {
        let balanced = ((steps / BALANCE + 1) as f64).sqrt().ceil() as usize;
        let stride = balanced.max(FIRST_STRIDE).next_power_of_two();
        let vector = (size_of::<f64>() * ivp.start.len()) as f64 + VECTOR_OVERHEAD;
        let step = (ivp.stepper.stages() + OTHER_VECTORS_IN_A_STEP) as f64 * vector + STEP_OVERHEAD;
        // There were twice as many checkpoints just before the stride last doubled.
        let checkpoints = (steps / stride * 2 + 2).min(BALANCE * stride + 2);
        TrajectoryMemory {
            least: checkpoints as f64 * vector + stride as f64 * step,
            for_all_steps: steps as f64 * step,
        }
    }

    /// The times of the nodes, from 0.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The number of steps taken.
    pub fn steps(&self) -> usize {
        self.times.len() - 1
    }

    /// The time of the last node.
    pub fn time(&self) -> f64 {
        self.times[self.steps()]
    }

    /// The state at the last node.
    pub fn last(&self) -> &[f64] {
        &self.last
    }

    /// `F` at node `n`, if an explicit step that has it is still at hand.
    pub fn known_slope(&self, ivp: &Ivp, n: usize) -> Option<&[f64]> {
        ivp.stepper.family().explicit_table()?;
        match n.checked_sub(self.window_start)?.checked_sub(1) {
            Some(before) => Some(&self.window.get(before)?.end_slope),
            None if ivp.forcing.just_after(self.times[n]) == self.times[n] => {
                Some(self.window.first()?.start_slope())
            }
            None => None,
        }
    }

    /// The slope at the last node, if it is still at hand.
    pub(crate) fn last_slope(&self) -> Option<&[f64]> {
        if self.window_start + self.window.len() != self.steps() {
            return None;
        }
        Some(&self.window.last()?.end_slope)
    }

    /// Appends a step that ends at `until`. The earlier steps are dropped unless `keep`.
    pub(crate) fn push(&mut self, step: Step, until: f64, keep: bool) {
        if !keep || self.last_slope().is_none() {
            self.window.clear();
            self.window_start = self.steps();
        }
        self.times.push(until);
        self.last.clone_from(&step.end);
        self.window.push(step);
        if self.steps().is_multiple_of(self.stride) {
            self.checkpoints.push(self.last.clone());
        }
        if self.checkpoints.len() > BALANCE * self.stride + 1 {
            self.checkpoints = std::mem::take(&mut self.checkpoints).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
    }

    /// Step `n`, recomputed if need be. `ivp` must be the one that made the trajectory.
    pub fn step(&mut self, ivp: &Ivp, n: usize) -> Result<&Step, Fault> {
        let held = self.window_start..self.window_start + self.window.len();
        let first = n - n % self.stride;
        if !held.contains(&n) && (n < held.start || held.start != first) {
            self.window.clear();
            self.window_start = first;
        }
        while self.window_start + self.window.len() <= n {
            let next = self.window_start + self.window.len();
            let before = self.window.last();
            let start = before.map_or(&self.checkpoints[first / self.stride], |step| &step.end).clone();
            let times = ivp.forcing.seen(self.times[next]..self.times[next + 1]);
            let last_slope = before.map(|step| &step.end_slope[..]);
            let slope = ivp.forcing.first_slope(&*ivp.ode, times.start, &start, last_slope)?;
            self.window.push(ivp.stepper.step(&*ivp.ode, times, start, slope)?);
        }
        Ok(&self.window[n - self.window_start])
    }

    /// The state at node `n`.
    pub fn state(&mut self, ivp: &Ivp, n: usize) -> Result<Vec<f64>, Fault> {
        if n == self.steps() {
            Ok(self.last.clone())
        } else if n.is_multiple_of(self.stride) {
            Ok(self.checkpoints[n / self.stride].clone())
        } else {
            Ok(self.step(ivp, n - 1)?.end.clone())
        }
    }

    /// `count` nodes, or all if there are fewer, as evenly spaced in time as the steps allow.
    pub fn even_nodes(&self, count: usize) -> Vec<usize> {
        let count = count.max(2).min(self.times.len());
        let mut nodes = vec![0];
        for index in 1..count {
            let nearest = self.nearest_node(self.time() * index as f64 / (count - 1) as f64);
            // No node is taken twice, and enough are left for those to come.
            let earliest = nodes[index - 1] + 1;
            let latest = self.times.len() - (count - index);
            nodes.push(nearest.clamp(earliest, latest));
        }
        nodes
    }

    /// The number of the step that covers the time `t`. A node belongs to the step that ends there.
    pub fn step_covering(&self, t: f64) -> usize {
        self.times.partition_point(|&node| node < t).clamp(1, self.steps()) - 1
    }

    fn nearest_node(&self, t: f64) -> usize {
        let n = self.step_covering(t);
        if t - self.times[n] < self.times[n + 1] - t { n } else { n + 1 }
    }
}
