//! An analysis as checkpoints hold it. Users have stored these names, so they never change, and a new
//! field needs a default. The working structs are free to change: only the conversions follow them.

mod gradient;
mod load;
mod refinement;
mod rounds;
mod save;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use stokeslet_adjoint::stored::{Adjoint, Plan, Transport};
use stokeslet_integrators::stored::March;

use gradient::Differentiation;
use refinement::Refinement;

/// The stored form of [`crate::Analysis`]. It borrows the largest arrays when it is made for writing.
#[derive(Serialize, Deserialize)]
pub struct Analysis<'a> {
    march: March<'a>,
    mesh: Option<Vec<f64>>,
    estimator: Option<Estimator<'a>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    refinement: Option<Refinement<'a>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    differentiation: Option<Differentiation<'a>>,
    control: Control,
    doubts: Vec<Doubt>,
    finished: bool,
}

#[derive(Serialize, Deserialize)]
struct Estimator<'a> {
    sweep: Phase<'a>,
    done: usize,
    frames: Vec<usize>,
    plans: Vec<Plan>,
    budget: Budget<'a>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_quick: bool,
}

#[derive(Serialize, Deserialize)]
enum Phase<'a> {
    Transport { error: Transport, screen: Screen, reference_radius: f64 },
    Backward { dual: Adjoint, regularized: Option<Adjoint> },
    Check { state: Vec<f64> },
    Halves(Halves<'a>),
    CheckOfHalves { state: Vec<f64>, halves: Halves<'a> },
    Defects { z: Vec<f64>, factor: f64, halves: Halves<'a> },
    Done,
}

#[derive(Serialize, Deserialize)]
struct Halves<'a> {
    march: March<'a>,
    local_errors: [f64; 2],
}

#[derive(Serialize, Deserialize)]
struct Screen {
    curvature: f64,
    squares: f64,
    relative_squares: f64,
    peak: f64,
    reach: f64,
    rough: bool,
}

#[derive(Serialize, Deserialize)]
struct Budget<'a> {
    total: Terms,
    has_space: bool,
    steps: Vec<StepBudget>,
    points: Vec<Terms>,
    errors: Cow<'a, [Vec<f64>]>,
    regularization_frames: Cow<'a, [Vec<f64>]>,
    #[serde(default)]
    explicit_frames: Cow<'a, [Vec<f64>]>,
    #[serde(default)]
    residual_frames: Cow<'a, [Vec<f64>]>,
    check: Option<f64>,
    /// Where this is absent, `check` includes it.
    #[serde(default)]
    missed_by_the_check: f64,
    #[serde(default)]
    unresolved_at: Option<f64>,
    suspect: bool,
    rounding: f64,
    #[serde(default)]
    others: Vec<OtherError>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    of_the_neighbour: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct OtherError {
    error: f64,
    check: Option<f64>,
    missed_by_the_check: f64,
    suspect: bool,
    rounding: f64,
}

#[derive(Serialize, Deserialize)]
struct StepBudget {
    terms: Terms,
    adjoint_norm: f64,
    #[serde(default)]
    adjoint_by_axis: Option<[f64; 3]>,
    #[serde(default)]
    at_stake: f64,
}

#[derive(Serialize, Deserialize)]
struct Terms {
    residual: f64,
    explicit: f64,
    quadrature: f64,
    time: f64,
    space: f64,
    regularization: f64,
}

#[derive(Serialize, Deserialize)]
struct Control {
    passes: Vec<Pass>,
    shortfall: Option<Shortfall>,
    best: Option<(Pass, Vec<f64>)>,
    #[serde(default)]
    too_coarse: bool,
    settled: bool,
}

#[derive(Serialize, Deserialize)]
struct Pass {
    steps: usize,
    error: f64,
}

#[derive(Serialize, Deserialize)]
enum Shortfall {
    Rounding(f64),
    TooManySteps(f64),
    Passes,
}

#[derive(Serialize, Deserialize)]
enum Doubt {
    Unstable,
    Unresolved(f64),
    /// Format 1 took an error that is lost in rounding for a reason to doubt.
    Rounding(f64),
    Contradicted(f64),
    Unchecked,
    ReferenceFailed(String),
    Failed(String),
}
