//! The derivatives of a goal by some numbers, with no time error to speak of.
//!
//! A *trial* solves on one mesh, and goes back through the very stages that it took. That gives the exact derivatives of
//! its own result. Trials on other meshes then tell what the steps have done to them: first on coarser ones, which are
//! cheap, and if those disagree, on ever finer ones.

mod meshes;
mod trial;

use stokeslet_geometry::flat::{max_norm, minus};
use stokeslet_integrators::{Fault, March};

use crate::remesh::halved;
use crate::{Parts, Sensitivity, Task};
use trial::{LOWEST_ORDER, Progress};
pub(crate) use trial::{Trial, WayBack};

/// The time error of a derivative is to be below this share of it, even if it falls only as the step does.
const AGREEMENT: f64 = 1e-3;
/// A derivative whose parts cancel to less than this share of their sizes is judged by that share. So is an entry beside
/// the largest of its array.
const LEAST_SHARE: f64 = 1e-2;
/// Where points cross kinks the error does fall that slowly, and leaves no margin. Parts are then followed down to this share.
const LEAST_SHARE_IF_ROUGH: f64 = 1e-4;
/// A change that is this many times smaller than the one before shows third order or better.
const FAST_FALL: f64 = 8.0;
/// The error is then below a seventh of the change, which may be this many times the agreement.
const SLACK_OF_A_FAST_FALL: f64 = 5.0;
/// A trial's value may be off by this many times its distance from the coarser one's, if it converges at all.
const SLOWEST_APPROACH: f64 = 4.0;
/// The estimate of the run's time error may be off by this share.
const SHARE_OF_THE_ESTIMATE: f64 = 0.25;
/// A number that changes the goal by less than this share of its natural size, over its whole span, does not change it.
const NO_EFFECT: f64 = 1e-10;
/// The first coarser mesh has steps this many times as long.
const MOST_COARSENING: usize = 4;
/// An implicit method's long steps would only be cut again, so its coarser mesh stops at this factor.
const MOST_IMPLICIT_COARSENING: usize = 2;
/// A coarser mesh is of no use unless its steps are this many times as long. Kinks may leave it little choice.
const LEAST_COARSENING: f64 = 1.5;
/// The steps are halved at most this often.
const MOST_HALVINGS: usize = 4;
/// A mesh of fewer steps than this may be halved more often, since the case's own may be far too few.
const FEW_STEPS: usize = 256;

/// What one complete trial has found.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) times: Vec<f64>,
    pub(crate) value: f64,
    /// The goal's natural size.
    pub(crate) size: f64,
    pub(crate) parts: Parts,
    pub(crate) jump_at: Option<f64>,
    /// Whether its steps have damped an oscillation that they are too long for.
    pub(crate) has_lost_a_wave: bool,
}

/// The derivatives of a goal.
#[derive(Clone, Debug)]
pub struct Derivatives {
    /// The goal, on the steps that they come from.
    pub value: f64,
    /// The number of those steps.
    pub steps: usize,
    /// The derivative by each number.
    pub each: Vec<f64>,
    /// For each, the size below which it cannot be told from zero.
    pub negligible: Vec<f64>,
    /// The numbers whose derivatives still change as the steps are halved.
    pub unsettled: Vec<usize>,
    /// A time near which the equation jumps as the state crosses some place. The derivatives leave out that the time of
    /// such a crossing moves.
    pub jump_at: Option<f64>,
}

/// The trials so far.
#[derive(Clone, Debug)]
pub(crate) struct Differentiation {
    /// Absent once all is done.
    pub(crate) trial: Option<Trial>,
    /// The finest trial that is complete.
    pub(crate) finest: Option<Found>,
    /// The factor by which the current trial is coarser than that; 1 if it is finer.
    pub(crate) coarsening: usize,
    pub(crate) halvings: usize,
    pub(crate) unsettled: Vec<usize>,
    /// By how much each derivative differed in the last comparison of two trials.
    pub(crate) changes: Vec<f64>,
    /// That of the run, if it was estimated beforehand.
    pub(crate) time_error: Option<f64>,
    /// Whether the equation may have kinks or pulses that no node falls on.
    pub(crate) is_rough: bool,
    /// Whether the run's own steps were found wanting, or could not be judged by coarser ones.
    pub(crate) doubts_the_steps: bool,
    pub(crate) failure: Option<String>,
}

impl Differentiation {
    /// Starts from the complete `run` of a `task`, whose `time_error` may have been estimated.
    pub(crate) fn new(
        task: &Task,
        sensitivity: &dyn Sensitivity,
        run: &mut March,
        time_error: Option<f64>,
    ) -> Self {
        let ivp = &task.ivp;
        let own = run.trajectory.times().to_vec();
        let resolving =
            meshes::resolving(ivp, sensitivity, &mut run.trajectory).unwrap_or_else(|_| own.clone());
        let is_the_runs = task.is_instant() || (resolving == own && ivp.stepper.order() >= LOWEST_ORDER);
        let is_rough = ivp.forcing.has_unknown_kinks || resolving != own;
        let is_suspect = ivp.ode.noise() > 0.0 || run.instability().is_some();
        Self {
            trial: Some(Trial::new(task, (!is_the_runs).then_some(resolving))),
            finest: None,
            coarsening: 1,
            halvings: 0,
            unsettled: Vec::new(),
            changes: Vec::new(),
            time_error,
            is_rough,
            doubts_the_steps: is_rough || is_suspect || !is_the_runs,
            failure: None,
        }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.trial.is_none()
    }

    /// Does one step of the current trial.
    pub(crate) fn advance(&mut self, task: &Task, sensitivity: &dyn Sensitivity, run: &mut March) {
        let Some(trial) = &mut self.trial else { return };
        let next = match trial.advance(task, sensitivity, run) {
            Ok(Progress::Ongoing) => return,
            Ok(Progress::Complete(found)) => self.after(found, task, sensitivity, run),
            Err(_) if self.coarsening > 1 => self.next_mesh(task, run),
            Err(Fault(cause)) => {
                self.failure = Some(cause);
                self.doubts_the_steps = true;
                None
            }
        };
        self.trial = next.map(|mesh| Trial::new(task, Some(mesh)));
    }

    /// Takes note of what a trial has `found`. Returns the mesh of the next, if one is needed.
    fn after(
        &mut self,
        found: Found,
        task: &Task,
        sensitivity: &dyn Sensitivity,
        run: &March,
    ) -> Option<Vec<f64>> {
        self.doubts_the_steps |= found.jump_at.is_some();
        let Some(finest) = &mut self.finest else {
            self.finest = Some(found);
            let is_implicit = task.ivp.stepper.family().is_radau();
            self.coarsening = 2 * if is_implicit { MOST_IMPLICIT_COARSENING } else { MOST_COARSENING };
            return if task.is_instant() { None } else { self.next_mesh(task, run) };
        };
        let coarser = if self.coarsening > 1 { found } else { std::mem::replace(finest, found) };
        let changes: Vec<_> =
            minus(&finest.parts.net, &coarser.parts.net).into_iter().map(f64::abs).collect();
        let gain = meshes::typical_step(&coarser.times) / meshes::typical_step(&finest.times) - 1.0;
        let has_a_jump = finest.jump_at.is_some();
        let has_missed_something = finest.has_lost_a_wave
            || self.time_error.is_some_and(|error| finest.misses(error, &coarser, task, run));
        // Rough trials converge unevenly, and two of them may agree by chance.
        let may_settle = !self.is_rough || (!self.changes.is_empty() && self.unsettled.is_empty());
        self.unsettled = self.unsettled_by(&changes, gain, task, sensitivity);
        if has_missed_something {
            self.unsettled = (0..changes.len()).collect();
        }
        self.changes = changes;
        // No mesh mends what a jump leaves out.
        if (may_settle && self.unsettled.is_empty()) || has_a_jump { None } else { self.next_mesh(task, run) }
    }

    /// The numbers whose derivatives in the finest trial are not confirmed. They differ by these `changes` from those of
    /// a trial whose steps are longer by the share `gain`.
    fn unsettled_by(
        &self,
        changes: &[f64],
        gain: f64,
        task: &Task,
        sensitivity: &dyn Sensitivity,
    ) -> Vec<usize> {
        let Some(finest) = &self.finest else { return Vec::new() };
        let negligible = finest.negligible(task, sensitivity);
        let Parts { net, gross, .. } = &finest.parts;
        let of_the_parts = if self.is_rough { LEAST_SHARE_IF_ROUGH } else { LEAST_SHARE };
        let mut unsettled = Vec::new();
        for array in sensitivity.arrays() {
            let largest = max_norm(&net[array.clone()]);
            for number in array.clone() {
                let size = net[number].abs().max(of_the_parts * gross[number]).max(LEAST_SHARE * largest);
                let mut allowed = AGREEMENT * gain * size;
                if let (false, Some(before)) = (self.is_rough, self.changes.get(number))
                    && FAST_FALL * changes[number] <= *before
                {
                    allowed *= SLACK_OF_A_FAST_FALL;
                }
                if !(changes[number] <= allowed + negligible[number]) {
                    unsettled.push(number);
                }
            }
        }
        unsettled
    }

    /// The next coarser mesh that is of any use, or else a finer one; `None` if the halvings have run out.
    fn next_mesh(&mut self, task: &Task, run: &March) -> Option<Vec<f64>> {
        let finest = &self.finest.as_ref()?.times;
        let stable_step = run.samples().iter().map(|sample| sample.stable_step).fold(f64::INFINITY, f64::min);
        while self.coarsening > 2 {
            self.coarsening /= 2;
            let mesh = meshes::coarser(&task.ivp.forcing, finest, self.coarsening);
            let is_stable = mesh.array_windows().all(|[from, to]| to - from <= stable_step);
            if is_stable && meshes::typical_step(&mesh) >= LEAST_COARSENING * meshes::typical_step(finest) {
                return Some(mesh);
            }
        }
        // Steps near their stability limit have no coarser ones, and that alone is no cause for doubt.
        self.doubts_the_steps |= !self.unsettled.is_empty();
        self.coarsening = 1;
        self.halvings += 1;
        (self.halvings <= MOST_HALVINGS || finest.len() <= FEW_STEPS).then(|| halved(finest))
    }

    /// How much of the current trial is done.
    pub(crate) fn progress(&self, task: &Task, run: &March) -> f64 {
        self.trial.as_ref().map_or(1.0, |trial| trial.progress(task, run))
    }

    /// The result once all is done, or why there is none.
    pub(crate) fn derivatives(
        &self,
        task: &Task,
        sensitivity: &dyn Sensitivity,
    ) -> Result<Derivatives, Fault> {
        let (Some(found), None) = (&self.finest, &self.failure) else {
            return Err(Fault(self.failure.clone().unwrap_or_default()));
        };
        Ok(Derivatives {
            value: found.value,
            steps: found.times.len() - 1,
            each: found.parts.net.clone(),
            negligible: found.negligible(task, sensitivity),
            unsettled: self.unsettled.clone(),
            jump_at: found.jump_at,
        })
    }
}

impl Found {
    /// Whether it lacks a part of the `run`'s `time_error` that its distance from a `coarser` trial does not explain. Both have
    /// then passed over something that the estimate saw.
    fn misses(&self, time_error: f64, coarser: &Self, task: &Task, run: &March) -> bool {
        let Some(goal) = task.request.as_ref().and_then(|request| request.measure.goal()) else {
            return false;
        };
        let exact = goal.value(task.ivp.end, run.trajectory.last()) + time_error;
        let explained =
            SLOWEST_APPROACH * (self.value - coarser.value).abs() + SHARE_OF_THE_ESTIMATE * time_error.abs();
        (exact - self.value).abs() > explained + self.no_effect(task)
    }

    /// The change of the goal that counts as none.
    fn no_effect(&self, task: &Task) -> f64 {
        NO_EFFECT.max(task.ivp.ode.noise()) * self.size
    }

    /// The size below which each derivative cannot be told from zero.
    fn negligible(&self, task: &Task, sensitivity: &dyn Sensitivity) -> Vec<f64> {
        let no_effect = self.no_effect(task);
        sensitivity
            .spans()
            .iter()
            .zip(&self.parts.rounding)
            .map(|(span, rounding)| no_effect / span + rounding)
            .collect()
    }
}
