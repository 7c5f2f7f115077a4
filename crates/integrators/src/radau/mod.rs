//! The three-stage Radau IIA method: of order 5, and L-stable (Hairer and Wanner, Solving Ordinary
//! Differential Equations II, sections IV.5 and IV.8).
//!
//! With `W` the inverse of its Butcher matrix, the stage increments `z_i = Y_i - X_n` solve
//! `Σ_j W_ij z_j / h = F(t + c_i h, X_n + z_i)`, and `X_{n+1} = Y_3`.

mod newton;
mod stages;
mod table;
mod tangent;

use std::ops::Range;

use stokeslet_geometry::flat::{combine, minus, norm, plus, scaled};

use crate::{Eigenvalue, Family, Fault, LocalError, Ode, Step, Stepper};
use table::{BUTCHER, INVERSE, NODES, SLOPE_AT_THE_START, STAGES};
pub use tangent::{PulledBack, StepTangent};

/// A step's slopes are `F` at its start, the collocation polynomial's slope at each stage, and then the
/// embedded estimate of its error.
const EMBEDDED_ERROR: usize = STAGES + 1;

/// The embedded estimate is of order 4 in the step. The true error is below this share of it, even where
/// stiffness lowers the order most.
const LARGEST_SHARE_OF_THE_EMBEDDED: f64 = 0.5;
/// Where the embedded estimate is small beside the bend of the step's path, the true error's share of it is
/// this many times the root of their ratio.
const SHARE_BY_THE_BEND: f64 = 2.0;

/// Stages that are a little off in a very stiff mode give a slope that is far off, and no next step could start from it. So
/// if the slope at a step's end misses the polynomial's by this share, Newton's method goes on to rounding.
const LARGEST_MISS_OF_THE_SLOPE: f64 = 0.1;

/// A growing mode is followed while a step is below this many of its e-folding times. The stability function
/// has a pole at 3.6, and far beyond that it damps what ought to grow.
const MOST_E_FOLDINGS: f64 = 3.0;

/// The three-stage Radau IIA method. By default Newton's method is taken to rounding, so that it cannot spoil an estimate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Radau {
    allowed_error: f64,
}

/// The equation that Newton's method is to solve, and the number of its unknowns among all `unknowns`.
pub(crate) fn driving(ode: &dyn Ode, unknowns: usize) -> (&dyn Ode, usize) {
    match ode.without_sum() {
        Some(inner) => driving(inner, unknowns - 1),
        None => (ode, unknowns),
    }
}

/// The time of each stage. The last is the step's end to the bit, as that may be a kink.
fn stage_times(times: &Range<f64>) -> [f64; STAGES] {
    let h = times.end - times.start;
    [times.start + NODES[0] * h, times.start + NODES[1] * h, times.end]
}

impl Radau {
    /// The method whose stages may be off by this `allowed_error`, as a norm of the state.
    pub fn within(allowed_error: f64) -> Self {
        Self { allowed_error }
    }

    /// The nodes and the weights of its quadrature rule on [0, 1].
    pub fn rule() -> Vec<(f64, f64)> {
        NODES.into_iter().zip(BUTCHER[STAGES - 1]).collect()
    }
}

impl Stepper for Radau {
    fn order(&self) -> usize {
        5
    }

    fn stages(&self) -> usize {
        EMBEDDED_ERROR + 1
    }

    fn step(
        &self,
        ode: &dyn Ode,
        times: Range<f64>,
        start: Vec<f64>,
        start_slope: Vec<f64>,
    ) -> Result<Step, Fault> {
        // The slope saves an iteration, unless a stiff force has just jumped.
        let mut along_the_slope = |t: f64| Ok(scaled(t - times.start, &start_slope));
        let unknowns = start.len();
        self.step_from(ode, times.clone(), start.clone(), start_slope.clone(), &mut along_the_slope).or_else(
            |_| {
                self.step_from(ode, times.clone(), start, start_slope.clone(), &mut |_| {
                    Ok(vec![0.0; unknowns])
                })
            },
        )
    }

    fn step_from(
        &self,
        ode: &dyn Ode,
        times: Range<f64>,
        start: Vec<f64>,
        start_slope: Vec<f64>,
        guess: &mut dyn FnMut(f64) -> Result<Vec<f64>, Fault>,
    ) -> Result<Step, Fault> {
        let h = times.end - times.start;
        let (inner, n) = driving(ode, start.len());
        let mut increments: [Vec<f64>; STAGES] = Default::default();
        for (increment, t) in increments.iter_mut().zip(stage_times(&times)) {
            increment.extend(&guess(t)?[..n]);
        }
        let solved = newton::solve(inner, &times, &start[..n], increments, self.allowed_error)?;

        let mut end = plus(&start[..n], 1.0, &solved.increments[STAGES - 1]);
        let mut slopes = INVERSE.map(|row| scaled(1.0 / h, &combine(row, &solved.increments))).to_vec();
        let sums = &start[n..];
        if !sums.is_empty() {
            // No rate depends on a sum, so it is a plain quadrature over the stages.
            for (stage, t) in stage_times(&times).into_iter().enumerate() {
                let mut state = plus(&start[..n], 1.0, &solved.increments[stage]);
                state.extend(sums);
                slopes[stage].extend(&ode.rhs(t, &state)?[n..]);
            }
            let means = combine(BUTCHER[STAGES - 1], &slopes);
            end.extend(sums.iter().zip(&means[n..]).map(|(sum, mean)| sum + h * mean));
        }

        // Hairer and Wanner's estimate: the polynomial's defect at the start, with its stiff part filtered
        // out.
        let defect = minus(&start_slope, &combine(SLOPE_AT_THE_START, &slopes));
        let mut embedded = solved.filter.solve(&defect[..n]);
        embedded.extend(scaled(h / INVERSE[0][0], &defect[n..]));

        let end_slope = ode.rhs(times.end, &end)?;
        let of_the_polynomial = &slopes[STAGES - 1][..n];
        let miss = norm(&minus(&end_slope[..n], of_the_polynomial));
        if self.allowed_error > 0.0 && miss > LARGEST_MISS_OF_THE_SLOPE * norm(of_the_polynomial) {
            let mut so_far = solved.increments.into_iter();
            let mut go_on = |_| Ok(so_far.next().unwrap_or_default());
            return Self::default().step_from(ode, times, start, start_slope, &mut go_on);
        }
        slopes.insert(0, start_slope);
        slopes.push(embedded);
        Ok(Step { t: times.start, h, start, slopes, end, end_slope })
    }

    fn local_error(&self, _: &dyn Ode, step: &Step) -> Result<LocalError, Fault> {
        let embedded = norm(&step.slopes[EMBEDDED_ERROR]);
        let bend = step.h * norm(&minus(&step.slopes[STAGES], &step.slopes[1]));
        // With no bend at all the ratio is NaN, and the larger share holds.
        let share = (SHARE_BY_THE_BEND * (embedded / bend).sqrt()).min(LARGEST_SHARE_OF_THE_EMBEDDED);
        Ok(LocalError { size: share * embedded, power: self.order() })
    }

    fn stable_step(&self, eigenvalue: Eigenvalue) -> f64 {
        if eigenvalue.re > 0.0 { MOST_E_FOLDINGS / eigenvalue.re } else { f64::INFINITY }
    }

    fn family(&self) -> Family<'_> {
        Family::Radau
    }
}
