//! A forward solve as checkpoints hold it. Users have stored these names, so they never change, and a
//! new field needs a default. The working structs are free to change.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::step_rule::{LocalControl, StepRule};

/// The stored form of [`crate::March`].
#[derive(Serialize, Deserialize)]
pub struct March<'a> {
    trajectory: Trajectory<'a>,
    samples: Vec<Sample>,
    control: Control,
    last_move: f64,
}

#[derive(Serialize, Deserialize)]
struct Trajectory<'a> {
    times: Vec<f64>,
    stride: usize,
    /// Borrowed for writing, as it may take much of the memory.
    checkpoints: Cow<'a, [Vec<f64>]>,
    last: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct Sample {
    node: usize,
    t: f64,
    h: f64,
    radius: f64,
    stable_step: f64,
    #[serde(default)]
    is_growing: bool,
    #[serde(default)]
    seen_rate: f64,
    #[serde(default)]
    local_radius: Option<f64>,
}

#[derive(Serialize, Deserialize)]
enum Control {
    Equal(usize),
    Mesh(Vec<f64>),
    Mendable {
        times: Vec<f64>,
        cuts_left: usize,
    },
    Local {
        tolerance: f64,
        h: f64,
        #[serde(default = "no_limit")]
        longest: f64,
        most_steps: usize,
    },
}

fn no_limit() -> f64 {
    f64::INFINITY
}

impl<'a> From<&'a crate::March> for March<'a> {
    fn from(crate::March { trajectory, samples, rule, last_move }: &'a crate::March) -> Self {
        Self {
            trajectory: trajectory.into(),
            samples: samples.iter().copied().map(Into::into).collect(),
            control: rule.clone().into(),
            last_move: *last_move,
        }
    }
}

impl From<March<'_>> for crate::March {
    fn from(March { trajectory, samples, control, last_move }: March) -> Self {
        Self {
            trajectory: trajectory.into(),
            samples: samples.into_iter().map(Into::into).collect(),
            rule: control.into(),
            last_move,
        }
    }
}

/// The whole steps are left out, and recomputed when they are needed.
impl<'a> From<&'a crate::Trajectory> for Trajectory<'a> {
    fn from(trajectory: &'a crate::Trajectory) -> Self {
        let crate::Trajectory { times, stride, checkpoints, last, window: _, window_start: _ } = trajectory;
        Self { times: times.clone(), stride: *stride, checkpoints: checkpoints.into(), last: last.clone() }
    }
}

impl From<Trajectory<'_>> for crate::Trajectory {
    fn from(Trajectory { times, stride, checkpoints, last }: Trajectory) -> Self {
        Self {
            times,
            stride,
            checkpoints: checkpoints.into_owned(),
            last,
            window: Vec::new(),
            window_start: 0,
        }
    }
}

impl From<crate::StabilitySample> for Sample {
    fn from(
        crate::StabilitySample { node, t, h, radius, stable_step, is_growing, seen_rate, local_radius }: crate::StabilitySample,
    ) -> Self {
        Self { node, t, h, radius, stable_step, is_growing, seen_rate, local_radius }
    }
}

impl From<Sample> for crate::StabilitySample {
    fn from(Sample { node, t, h, radius, stable_step, is_growing, seen_rate, local_radius }: Sample) -> Self {
        Self { node, t, h, radius, stable_step, is_growing, seen_rate, local_radius }
    }
}

impl From<StepRule> for Control {
    fn from(rule: StepRule) -> Self {
        match rule {
            StepRule::Equal(steps) => Self::Equal(steps),
            StepRule::Mesh(times) => Self::Mesh(times),
            StepRule::Mendable { times, cuts_left } => Self::Mendable { times, cuts_left },
            StepRule::Local(LocalControl { tolerance, h, longest, most_steps }) => {
                Self::Local { tolerance, h, longest, most_steps }
            }
        }
    }
}

impl From<Control> for StepRule {
    fn from(control: Control) -> Self {
        match control {
            Control::Equal(steps) => Self::Equal(steps),
            Control::Mesh(times) => Self::Mesh(times),
            Control::Mendable { times, cuts_left } => Self::Mendable { times, cuts_left },
            Control::Local { tolerance, h, longest, most_steps } => {
                Self::Local(LocalControl { tolerance, h, longest, most_steps })
            }
        }
    }
}
