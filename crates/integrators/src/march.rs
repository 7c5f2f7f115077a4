//! The forward solve, one step at a time, with a watch on stability.

use stokeslet_geometry::flat::{max_norm, minus};

use crate::growth::fastest_growing;
use crate::radau::driving;
use crate::step_rule::{Attempt, LocalControl, StepRule};
use crate::watch::{FEW_UNKNOWNS, Node};
use crate::{Failure, Fault, Ivp, Spectrum, StabilitySample, Step, Trajectory, opening};

/// Stability is sampled about this often in a run.
const SAMPLES_IN_A_RUN: f64 = 8.0;
/// Samples of stability are at least this many explicit steps apart, since one costs as much as several
/// steps.
const STEPS_BETWEEN_SAMPLES: usize = 16;
/// Samples of stability are at least this many implicit steps apart. Beside such steps they are cheap.
const IMPLICIT_STEPS_BETWEEN_SAMPLES: usize = 4;

/// Local control keeps to this share of the longest step that follows a growing mode. The mode may still be
/// far below the tolerance, and must be followed well all the same.
const SHARE_OF_THE_GROWTH_LIMIT: f64 = 0.4;
/// Growth by fewer e-foldings than this in the whole run is left to the error estimate.
const HARMLESS_GROWTH: f64 = 6.0;
/// A mesh may be mended by one cut for each of its steps, and this many more. One that needs more meets a
/// singularity.
const SPARE_CUTS: usize = 200;

/// A step that moves this many times the solution's size has blown up, if it is also unstable.
const FAR: f64 = 10.0;
/// A far move is sampled only if it is over this many times the one before. A body in a fast stream
/// moves far in every step.
const SUDDEN: f64 = 2.0;
/// Beyond this, the cube of a distance overflows.
const LARGEST_STATE: f64 = 1e100;

/// A forward solve in progress.
#[derive(Clone, Debug)]
pub struct March {
    /// The steps so far.
    pub trajectory: Trajectory,
    pub(crate) samples: Vec<StabilitySample>,
    pub(crate) rule: StepRule,
    /// The largest change of an unknown in the last step.
    pub(crate) last_move: f64,
}

impl March {
    /// `steps` equal steps, each cut at the kinks within it. An implicit method's first step is cut as its
    /// opening needs.
    pub fn equal(ivp: &Ivp, steps: usize) -> Self {
        let cuts = if steps == 0 { Vec::new() } else { opening::cuts(ivp, ivp.end / steps as f64) };
        if ivp.forcing.kinks.is_empty() && cuts.is_empty() {
            return Self::new(ivp, StepRule::Equal(steps));
        }
        let mut times = [&[0.0], &cuts[..]].concat();
        times.extend((1..=steps).map(|n| ivp.end * (n as f64 / steps as f64)));
        Self::new(ivp, StepRule::Mesh(ivp.forcing.with_kinks(&times)))
    }

    /// Steps between the given `times`, which rise from 0 to the end. An implicit step that fails is cut.
    pub fn on_mesh(ivp: &Ivp, times: Vec<f64>) -> Self {
        if ivp.stepper.family().is_radau() {
            Self::new(ivp, StepRule::Mendable { cuts_left: times.len() + SPARE_CUTS, times })
        } else {
            Self::new(ivp, StepRule::Mesh(times))
        }
    }

    /// Steps whose local error is at most `tolerance`.
    pub fn locally_controlled(ivp: &Ivp, tolerance: f64, most_steps: usize) -> Self {
        let control =
            LocalControl { tolerance, h: opening::first_step(ivp), longest: f64::INFINITY, most_steps };
        Self::new(ivp, StepRule::Local(control))
    }

    fn new(ivp: &Ivp, rule: StepRule) -> Self {
        Self { trajectory: Trajectory::new(ivp.start.clone()), samples: Vec::new(), rule, last_move: 0.0 }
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

    /// The first sample at which the step was beyond the stability limit. Local control may cross the limit
    /// of a decaying mode: it does so now and then by design, and keeps what grows within its tolerance.
    pub fn instability(&self) -> Option<StabilitySample> {
        let is_local = matches!(self.rule, StepRule::Local(_));
        self.samples
            .iter()
            .copied()
            .find(|sample| sample.h > sample.stable_step && (sample.is_growing || !is_local))
    }

    /// Takes one step. Returns whether the end is reached.
    pub fn advance(&mut self, ivp: &Ivp) -> Result<bool, Failure> {
        if ivp.end == 0.0 {
            return Ok(true);
        }
        if ivp.stepper.family().is_radau() {
            return self.advance_implicitly(ivp);
        }
        let Attempt { until, step } = self.attempt(ivp)?;
        let h = until - self.trajectory.time();
        let step = match step {
            Ok(step) => step,
            Err(fault) => {
                // The sample tells whether too large a step was the cause.
                self.samples.push(self.last_node(ivp, h, 0.0).measure()?);
                return Err(fault.into());
            }
        };

        let moved = max_norm(&minus(&step.end, &step.start));
        let far = !(moved <= FAR * ivp.scale);
        let sudden = !(moved <= SUDDEN * self.last_move);
        let admitted = ivp.ode.admits(&step.end);
        let seen_rate = match ivp.stepper.family().explicit_table() {
            Some(table) if ivp.watched && step.end.len() > FEW_UNKNOWNS => {
                table.seen_rate(&step, ivp.ode.noise())
            }
            Some(_) | None => 0.0,
        };
        let node = self.last_node(ivp, h, seen_rate);
        if admitted.is_err() || (far && sudden) {
            self.samples.push(node.measure()?);
        } else if self.samples.last().is_some_and(|last| node.surprises(last)) {
            self.samples.push(node.measure_cheaply()?);
        } else if self.sample_is_due(ivp) {
            self.samples.push(self.inferred_or_measured(node)?);
        }
        let finite = max_norm(&step.end) < LARGEST_STATE && max_norm(&step.end_slope).is_finite();
        if !finite || (far && self.instability().is_some()) {
            return Err(Failure::BlowUp);
        }
        admitted?;

        self.last_move = moved;
        let finished = self.push(ivp, step, until);
        if finished && ivp.watched {
            let node = self.last_node(ivp, h, seen_rate);
            // A long run is measured at its end in any case, which shows what has crept up on it.
            let is_short = node.number <= STEPS_BETWEEN_SAMPLES;
            self.samples.push(if is_short {
                self.inferred_or_measured(node)?
            } else {
                node.measure_cheaply()?
            });
        }
        Ok(finished)
    }

    /// Nothing blows up here. The danger is a mode that ought to grow, and does not.
    fn advance_implicitly(&mut self, ivp: &Ivp) -> Result<bool, Failure> {
        if self.sample_is_due(ivp) {
            self.sample_growth(ivp)?;
        }
        let Attempt { until, step } = self.attempt(ivp)?;
        let step = step?;
        let node = self.trajectory.steps();
        if let Some(sample) = self.samples.last_mut().filter(|sample| sample.node == node) {
            sample.h = sample.h.max(step.h);
        }
        if !(max_norm(&step.end) < LARGEST_STATE && max_norm(&step.end_slope).is_finite()) {
            return Err(Failure::BlowUp);
        }
        ivp.ode.admits(&step.end)?;
        let finished = self.push(ivp, step, until);
        if finished && ivp.watched {
            self.sample_growth(ivp)?;
        }
        Ok(finished)
    }

    /// Appends a step. Returns whether it is the last.
    fn push(&mut self, ivp: &Ivp, step: Step, until: f64) -> bool {
        let expected = self.rule.expected_steps(self.trajectory.steps() + 1);
        let keep = Trajectory::memory(ivp, expected).for_all_steps <= ivp.memory;
        self.trajectory.push(step, until, keep);
        until >= ivp.end
    }

    fn attempt(&mut self, ivp: &Ivp) -> Result<Attempt, Failure> {
        let t = self.trajectory.time();
        let x = self.trajectory.last();
        let slope = ivp.forcing.first_slope(&*ivp.ode, t, x, self.trajectory.last_slope())?;
        let take = |until| ivp.stepper.step(&*ivp.ode, ivp.forcing.seen(t..until), x.to_vec(), slope.clone());
        self.rule.next(ivp, self.trajectory.steps(), t, take)
    }

    fn sample_is_due(&self, ivp: &Ivp) -> bool {
        let between = if ivp.stepper.family().is_radau() {
            IMPLICIT_STEPS_BETWEEN_SAMPLES
        } else {
            STEPS_BETWEEN_SAMPLES
        };
        let long_ago = |last: &StabilitySample| {
            // Growth is soon over, and the steps may then be long again.
            let is_time = last.is_growing || self.trajectory.time() >= last.t + ivp.end / SAMPLES_IN_A_RUN;
            is_time && self.trajectory.steps() >= last.node + between
        };
        ivp.watched && self.samples.last().is_none_or(long_ago)
    }

    fn last_node<'a>(&'a self, ivp: &'a Ivp, h: f64, seen_rate: f64) -> Node<'a> {
        let trajectory = &self.trajectory;
        Node { ivp, number: trajectory.steps(), t: trajectory.time(), state: trajectory.last(), h, seen_rate }
    }

    fn inferred_or_measured(&self, node: Node) -> Result<StabilitySample, Fault> {
        match node.infer(&self.samples)? {
            Some(sample) => Ok(sample),
            None => node.measure_cheaply(),
        }
    }

    /// Samples the growing modes at the last node, for the step that led there.
    fn sample_growth(&mut self, ivp: &Ivp) -> Result<(), Fault> {
        let t = self.trajectory.time();
        let (ode, n) = driving(&*ivp.ode, ivp.start.len());
        let x = &self.trajectory.last()[..n];
        let radius = Spectrum::estimate(ode, t, x, f64::INFINITY)?.radius();
        let jacobian = ode.linearized(t, x, &ode.carried(t, x))?;
        let growing = fastest_growing(&*jacobian, HARMLESS_GROWTH / ivp.end, radius)?;
        let stable_step = growing.map_or(f64::INFINITY, |value| ivp.stepper.stable_step(value));
        if let StepRule::Local(control) = &mut self.rule {
            control.longest = SHARE_OF_THE_GROWTH_LIMIT * stable_step;
        }
        let node = self.trajectory.steps();
        let h = t - self.trajectory.times()[node.saturating_sub(1)];
        self.samples.push(StabilitySample {
            node,
            t,
            h,
            radius,
            stable_step,
            is_growing: growing.is_some(),
            seen_rate: 0.0,
            local_radius: None,
        });
        Ok(())
    }
}
