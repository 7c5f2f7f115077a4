//! The result of an estimate.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::OtherError;

/// Contributions to the error. Those that were not computed are zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Terms {
    /// From the polynomial's degree.
    pub residual: f64,
    /// From extrapolating to the stages.
    pub explicit: f64,
    /// From the method's quadrature rule.
    pub quadrature: f64,
    /// All time error, `-∫ (R, z) dt`, computed apart from the three terms that add up to it.
    pub time: f64,
    /// From the difference to the reference equation.
    pub space: f64,
    /// The paper's regularization term. It is no part of the error.
    pub regularization: f64,
}

impl AddAssign for Terms {
    fn add_assign(&mut self, other: Self) {
        self.residual += other.residual;
        self.explicit += other.explicit;
        self.quadrature += other.quadrature;
        self.time += other.time;
        self.space += other.space;
        self.regularization += other.regularization;
    }
}

/// One step's part of the error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StepBudget {
    /// The step's contributions to the error.
    pub terms: Terms,
    /// `|z|` at the step's start.
    pub adjoint_norm: f64,
    /// `|z|` at the step's start for each axis, over the points; absent in a checkpoint of the first release.
    pub adjoint_by_axis: Option<[f64; 3]>,
    /// The error that a longer step in its place might cause unseen, by passing over a kink or a pulse.
    pub at_stake: f64,
}

/// A reason not to trust an estimate.
#[derive(Clone, Debug, PartialEq)]
pub enum Doubt {
    /// The steps were beyond the stability limit.
    Unstable,
    /// Even the finer solve cannot resolve the equation at this time.
    Unresolved(f64),
    /// A finer solve found this error instead, which may be NaN.
    Contradicted(f64),
    /// There was cause to check the estimate, and checking was turned off.
    Unchecked,
    /// The reference equation failed for this reason; the budget is against the solved equation.
    ReferenceFailed(String),
    /// There is no estimate, for this reason.
    Failed(String),
}

/// How wrong a run is, and where that comes from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Budget {
    /// The terms of the whole run. `time` includes what is [`Self::unassigned`] to any step, and `space` the
    /// goal's own discretization.
    pub total: Terms,
    /// Whether the error is against the reference equation.
    pub has_space: bool,
    /// Each step's part; empty if there was no backward solve.
    pub steps: Vec<StepBudget>,
    /// Each point's part, then that of the other unknowns; empty if there was no backward solve.
    pub points: Vec<Terms>,
    /// The error `e` at each frame; the last is at the final time.
    pub errors: Vec<Vec<f64>>,
    /// For each frame, each point's regularization term up to then; empty if not computed.
    pub regularization_frames: Vec<Vec<f64>>,
    /// For each frame, each point's explicit term up to then; empty if not computed.
    pub explicit_frames: Vec<Vec<f64>>,
    /// For each frame, each point's residual term up to then; empty if not computed.
    pub residual_frames: Vec<Vec<f64>>,
    /// The error that a finer solve found, if one was made. It leaves out a reference that is solved.
    pub check: Option<f64>,
    /// What an implicit method's check misses at the least, because its own steps have an error too.
    pub missed_by_the_check: f64,
    /// The time at which the check met something that it could not resolve.
    pub unresolved_at: Option<f64>,
    /// Whether the estimate itself gave cause for a check.
    pub suspect: bool,
    /// Errors below this cannot be told from rounding.
    pub rounding: f64,
    /// The error of each other goal.
    pub others: Vec<OtherError>,
    /// What the change that the request's neighbour stands for does to the goal, to first order; absent if it was not found.
    pub of_the_neighbour: Option<f64>,
}

impl Budget {
    /// The estimated error, exact minus computed.
    pub fn error(&self) -> f64 {
        self.total.time + self.total.space
    }

    /// The error that the check points to: what it found, and what it is known to miss.
    pub(crate) fn error_by_the_check(&self) -> Option<f64> {
        Some(self.check? + self.missed_by_the_check)
    }

    /// The part of the time error that the steps' shares leave over; `None` if there are no shares. It is 0
    /// for an explicit method, whose time error is the sum of the shares.
    pub fn unassigned(&self) -> Option<f64> {
        let shared: f64 = self.steps.iter().map(|step| step.terms.time).sum();
        (!self.steps.is_empty()).then_some(self.total.time - shared)
    }
}
