//! The forward solve, one step at a time, with a watch on stability.

use serde::{Deserialize, Serialize};

use crate::vector::{max_norm, plus};
use crate::{Fault, Ode, Spectrum, Step, Tableau, Trajectory};

/// What is to be solved.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Marching<'a> {
    /// The equation.
    pub ode: &'a dyn Ode,
    /// The method.
    pub method: &'a Tableau,
    /// The final time; the start is 0.
    pub end: f64,
    /// The size of the solution. An unstable step that moves ten times as far has blown up.
    pub scale: f64,
    /// Bytes for keeping whole steps, which saves recomputing them.
    pub memory: f64,
    /// Whether to sample stability along the run. Local control keeps itself stable without.
    pub watched: bool,
}

impl<'a> Marching<'a> {
    /// A solution of size 1, with no limit on memory.
    pub fn new(ode: &'a dyn Ode, method: &'a Tableau, end: f64) -> Self {
        Self { ode, method, end, scale: 1.0, memory: f64::INFINITY, watched: true }
    }
}

/// Why the forward solve stopped early. The trajectory holds the steps before.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Failure {
    /// The state is no longer finite, or an unstable step threw it far away.
    BlowUp,
    /// Local control found no step large enough to finish.
    StepTooSmall,
    /// The equation refused.
    Fault(Fault),
}

/// The stability of the problem at one node.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StabilitySample {
    /// The node's number.
    pub node: usize,
    /// The node's time.
    pub t: f64,
    /// The step taken there.
    pub h: f64,
    /// The Jacobian's spectral radius.
    pub radius: f64,
    /// The method's largest stable step.
    pub stable_step: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Control {
    Equal(usize),
    Mesh(Vec<f64>),
    Local { tolerance: f64, h: f64, most_steps: usize },
}

/// A forward solve in progress.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct March {
    /// The steps so far.
    pub trajectory: Trajectory,
    samples: Vec<StabilitySample>,
    control: Control,
    last_move: f64,
}

impl March {
    /// `steps` equal steps.
    pub fn equal(start: Vec<f64>, steps: usize) -> Self {
        Self::new(start, Control::Equal(steps))
    }

    /// Steps between the given `times`, which rise from 0 to the end.
    pub fn on_mesh(start: Vec<f64>, times: Vec<f64>) -> Self {
        Self::new(start, Control::Mesh(times))
    }

    /// Steps whose local error is at most `tolerance`.
    pub fn locally_controlled(start: Vec<f64>, tolerance: f64, most_steps: usize) -> Self {
        Self::new(start, Control::Local { tolerance, h: f64::INFINITY, most_steps })
    }

    fn new(start: Vec<f64>, control: Control) -> Self {
        Self { trajectory: Trajectory::new(start), samples: Vec::new(), control, last_move: 0.0 }
    }

    /// The stability samples so far, in order.
    pub fn samples(&self) -> &[StabilitySample] {
        &self.samples
    }

    /// The samples before and after step `n`.
    pub fn samples_around(&self, n: usize) -> &[StabilitySample] {
        let after = self.samples.partition_point(|sample| sample.node <= n);
        &self.samples[after.saturating_sub(1)..(after + 1).min(self.samples.len())]
    }

    /// The first sample at which the step was beyond the stability limit. Local control is exempt:
    /// it crosses the limit now and then by design, and keeps what grows within its tolerance.
    pub fn instability(&self) -> Option<StabilitySample> {
        let controlled = matches!(self.control, Control::Local { .. });
        self.samples.iter().copied().find(|sample| !controlled && sample.h > sample.stable_step)
    }

    /// Takes one step. Returns whether the end is reached.
    pub fn advance(&mut self, problem: &Marching) -> Result<bool, Failure> {
        let (t, x, n) = (self.trajectory.time(), self.trajectory.last(), self.trajectory.steps());
        let slope = match self.trajectory.last_slope() {
            Some(slope) => slope.to_vec(),
            None => problem.ode.rhs(t, x).map_err(Failure::Fault)?,
        };
        let take = |until| problem.method.step(problem.ode, [t, until], x.to_vec(), slope.clone());
        let (until, step) = match &mut self.control {
            Control::Equal(steps) => {
                let until = problem.end * ((n + 1) as f64 / *steps as f64);
                (until, take(until))
            }
            Control::Mesh(times) => (times[n + 1], take(times[n + 1])),
            Control::Local { most_steps, .. } if n >= *most_steps => return Err(Failure::StepTooSmall),
            Control::Local { tolerance, h, .. } => controlled_step(problem, t, *tolerance, h, take)?,
        };
        let moved = step.as_ref().map_or(f64::NAN, |step| max_norm(&plus(&step.end, -1.0, &step.start)));
        let far = !(moved <= 10.0 * problem.scale);
        let due =
            self.samples.last().is_none_or(|last| n >= last.node + 16 && t >= last.t + problem.end / 8.0);
        let refused = step.as_ref().map_or(Ok(()), |step| problem.ode.admits(&step.end));
        if (due && problem.watched) || refused.is_err() || (far && !(moved <= 2.0 * self.last_move)) {
            self.sample(problem, until - t)?;
        }
        let step = step.map_err(Failure::Fault)?;
        let finite = max_norm(&step.end) < 1e100 && max_norm(&step.end_slope).is_finite();
        if !finite || (far && self.instability().is_some()) {
            return Err(Failure::BlowUp);
        }
        refused.map_err(Failure::Fault)?;
        self.last_move = moved;
        let expected = match &self.control {
            Control::Equal(steps) => *steps,
            Control::Mesh(times) => times.len(),
            Control::Local { .. } => n + 1,
        };
        let keep = Trajectory::memory(step.end.len(), problem.method, expected)[1] <= problem.memory;
        self.trajectory.push(step, until, keep);
        if until >= problem.end && problem.watched {
            self.sample(problem, until - t)?;
        }
        Ok(until >= problem.end)
    }

    fn sample(&mut self, problem: &Marching, h: f64) -> Result<(), Failure> {
        let (node, t) = (self.trajectory.steps(), self.trajectory.time());
        let spectrum =
            Spectrum::estimate(problem.ode, t, self.trajectory.last(), h).map_err(Failure::Fault)?;
        let (radius, stable_step) = (spectrum.radius(), spectrum.stable_step(problem.method));
        self.samples.push(StabilitySample { node, t, h, radius, stable_step });
        Ok(())
    }
}

/// Tries steps from `t` until one passes, and leaves the size to try next in `h`.
fn controlled_step(
    problem: &Marching,
    t: f64,
    tolerance: f64,
    h: &mut f64,
    take: impl Fn(f64) -> Result<Step, Fault>,
) -> Result<(f64, Result<Step, Fault>), Failure> {
    let mut most_growth = 3.0;
    while *h > 1e-13 * problem.end {
        *h = h.min(problem.end / 4.0);
        let left = problem.end - t;
        // Two even steps at the end, instead of a long one and a sliver.
        let until = if left <= *h { problem.end } else { t + h.min(left / 2.0) };
        let tried = take(until).and_then(|step| Ok((problem.method.local_error(problem.ode, &step)?, step)));
        let (error, power) = tried.as_ref().map_or((f64::NAN, 1), |tried| tried.0);
        let factor = 0.9 * (tolerance / error).powf(1.0 / power as f64);
        *h = (until - t) * if factor > 0.2 { factor.min(most_growth) } else { 0.2 };
        if error <= tolerance {
            return Ok((until, tried.map(|tried| tried.1)));
        }
        most_growth = 1.0;
    }
    Err(Failure::StepTooSmall)
}
