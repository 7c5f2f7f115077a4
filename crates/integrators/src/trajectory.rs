//! The computed solution, stored within a memory budget.
//!
//! Every `stride`-th state is a checkpoint, with the stride growing as the square root of the number
//! of steps. Whole steps are kept while they fit, and otherwise recomputed a stride at a time.

use serde::{Deserialize, Serialize};

use crate::{Fault, Ode, Step, Tableau};

/// Checkpoints for each step of the stride: about the number of vectors in a step, which minimizes
/// the memory for both.
const BALANCE: usize = 8;

/// The nodes of a run, and its steps on demand.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trajectory {
    times: Vec<f64>,
    stride: usize,
    checkpoints: Vec<Vec<f64>>,
    last: Vec<f64>,
    /// Consecutive steps, the first of which has the number `window_start`.
    #[serde(skip)]
    window: Vec<Step>,
    #[serde(skip)]
    window_start: usize,
}

impl Trajectory {
    pub(crate) fn new(start: Vec<f64>) -> Self {
        let checkpoints = vec![start.clone()];
        Self { times: vec![0.0], stride: 2, checkpoints, last: start, window: Vec::new(), window_start: 0 }
    }

    /// The bytes that a trajectory needs at least, and those that keeping every step takes on top.
    pub fn memory(unknowns: usize, method: &Tableau, steps: usize) -> [f64; 2] {
        let stride = ((steps / BALANCE + 1) as f64).sqrt().ceil().max(2.0) as usize;
        let (stride, vector) = (stride.next_power_of_two(), 8.0 * unknowns as f64 + 40.0);
        let step = (method.weights().len() + 3) as f64 * vector + 120.0;
        let checkpoints = (steps / stride * 2 + 2).min(BALANCE * stride + 2);
        [checkpoints as f64 * vector + stride as f64 * step, steps as f64 * step]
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

    /// The slope at the last node, if it is still at hand.
    pub(crate) fn last_slope(&self) -> Option<&[f64]> {
        let current = self.window_start + self.window.len() == self.steps();
        self.window.last().filter(|_| current).map(|step| &step.end_slope[..])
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

    /// Step `n`, recomputed if need be. `ode` and `method` must be those that made the trajectory.
    pub fn step(&mut self, ode: &dyn Ode, method: &Tableau, n: usize) -> Result<&Step, Fault> {
        let held = self.window_start..self.window_start + self.window.len();
        let first = n - n % self.stride;
        if !held.contains(&n) && (n < held.start || held.start != first) {
            self.window.clear();
            self.window_start = first;
        }
        while self.window_start + self.window.len() <= n {
            let next = self.window_start + self.window.len();
            let (start, slope) = match self.window.last() {
                Some(step) => (step.end.clone(), step.end_slope.clone()),
                None => {
                    let start = &self.checkpoints[first / self.stride];
                    (start.clone(), ode.rhs(self.times[first], start)?)
                }
            };
            self.window.push(method.step(ode, [self.times[next], self.times[next + 1]], start, slope)?);
        }
        Ok(&self.window[n - self.window_start])
    }

    /// The state at node `n`.
    pub fn state(&mut self, ode: &dyn Ode, method: &Tableau, n: usize) -> Result<Vec<f64>, Fault> {
        if n == self.steps() {
            Ok(self.last.clone())
        } else if n.is_multiple_of(self.stride) {
            Ok(self.checkpoints[n / self.stride].clone())
        } else {
            Ok(self.step(ode, method, n - 1)?.end.clone())
        }
    }

    /// `count` nodes, or all if there are fewer, as evenly spaced in time as the steps allow.
    pub fn frames(&self, count: usize) -> Vec<usize> {
        let (count, mut nodes) = (count.max(2).min(self.times.len()), vec![0]);
        for frame in 1..count {
            let time = self.time() * frame as f64 / (count - 1) as f64;
            let after = self.times.partition_point(|&t| t < time).clamp(1, self.steps());
            let nearest = after - usize::from(time - self.times[after - 1] < self.times[after] - time);
            nodes.push(nearest.clamp(nodes[frame - 1] + 1, self.times.len() - (count - frame)));
        }
        nodes
    }
}
