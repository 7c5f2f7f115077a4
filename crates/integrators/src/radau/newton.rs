//! Newton's method for the stages of one step.

use std::ops::Range;

use stokeslet_geometry::flat::{add_scaled, combine, minus, norm, plus};

use super::stage_times;
use super::stages::{MOST_ITERATIONS, Preconditioner, Stages, part};
use super::table::{INVERSE, STAGES};
use crate::{Factors, Fault, Linearization, Ode};

/// Newton's method is given up after this many iterations. Three to five are the rule.
const MOST_NEWTON_ITERATIONS: usize = 16;
/// The iteration diverges if a correction is this many times the first, and the increments that it started
/// from.
const DIVERGING: f64 = 3.0;

/// Newton's method ends when what is left is below this share of the state: a few dozen roundings.
const FINEST: f64 = 1e-14;
/// An inexact `F` leaves its noise in the increments. There is no use in going below this share of that.
const SHARE_OF_THE_NOISE: f64 = 0.1;
/// A larger noise than this is only what a fast sum was allowed, and it may do far better. The aim counts no
/// more, and the rest only excuses corrections that no longer fall.
const SUREST_NOISE: f64 = 1e-8;
/// Corrections that no longer fall are rounding, if they are within this many times the aim.
const STAGNATION: f64 = 1e3;
/// Convergence is quadratic, so the next correction falls by the square of the last one's ratio. The constant
/// of that law may grow by this factor.
const CAUTION: f64 = 30.0;

/// The first linear solve may leave this share of its correction wrong, since the linearization is still
/// crude.
const FIRST_SLACK: f64 = 1e-3;
/// Each linear solve after the first may leave this share of its correction wrong.
const LATER_SLACK: f64 = 1e-5;
/// A linear solve is taken further if its correction turns out this many times smaller than was expected.
const SURPRISE: f64 = 30.0;
/// GMRES is asked for no smaller relative residual than this, which rounding lets it reach.
const TIGHTEST_SOLVE: f64 = 1e-10;
/// GMRES is asked for at least this relative residual, so that each correction gains digits.
const LOOSEST_SOLVE: f64 = 1e-2;

/// Factors are made anew once the stages have moved by this share of their increments, since stiff links have
/// turned.
const STALE: f64 = 0.02;

pub(super) struct Converged {
    /// The stage increments `z_i = Y_i - X_n`.
    pub(super) increments: [Vec<f64>; STAGES],
    /// The first stage's factors.
    pub(super) filter: Box<dyn Factors>,
}

/// A preconditioner, with what tells when to replace it.
struct Kept {
    preconditioner: Preconditioner,
    /// The iterations that it took when it was new.
    iterations: usize,
    /// How far the stages have moved since.
    moved: f64,
}

/// Finds the stage increments of the step over `times` from `start`, to rounding or else to an `allowed_error`.
pub(super) fn solve(
    ode: &dyn Ode,
    times: &Range<f64>,
    start: &[f64],
    mut increments: [Vec<f64>; STAGES],
    allowed_error: f64,
) -> Result<Converged, Fault> {
    let h = times.end - times.start;
    let mut carried = vec![ode.carried(times.start, start); STAGES];
    let mut kept: Option<Kept> = None;
    let mut last_size = f64::INFINITY;
    let mut largest_allowed = f64::INFINITY;
    for iteration in 0..MOST_NEWTON_ITERATIONS {
        let mut stages = Stages { h, jacobians: Vec::new() };
        let mut residual = Vec::new();
        for (stage, t) in stage_times(times).into_iter().enumerate() {
            let jacobian = ode.linearized(t, &plus(start, 1.0, &increments[stage]), &carried[stage])?;
            residual.extend(plus(jacobian.rhs(), -1.0 / h, &combine(INVERSE[stage], &increments)));
            stages.jacobians.push(jacobian);
        }
        if !norm(&residual).is_finite() {
            break;
        }

        let way = norm(&increments.concat());
        let finest = FINEST * (norm(start) + way) + SHARE_OF_THE_NOISE * ode.noise().min(SUREST_NOISE) * way;
        let aim = finest.max(allowed_error);
        let floor = (STAGNATION * finest).max(ode.noise() * way);
        let slack = if iteration == 0 { FIRST_SLACK } else { LATER_SLACK }.max(ode.noise().sqrt());
        let system = System {
            stages: &stages,
            residual: &residual,
            slack,
            aim,
            largest: last_size.min(norm(start) + way),
        };
        kept = kept.filter(|kept| kept.moved <= STALE * way);
        let Some((correction, mut used)) = system.solve(kept.take())? else { break };

        for stage in 0..STAGES {
            carried[stage] = stages.jacobians[stage].carried_after(part(&correction, stage));
            add_scaled(&mut increments[stage], 1.0, part(&correction, stage));
        }
        let size = norm(&correction);
        let ratio = if iteration == 0 { 1.0 } else { size / last_size };
        let left = size * (CAUTION * ratio * ratio).clamp(slack, 1.0);
        if left <= aim || (iteration > 1 && ratio > 0.5 && size <= floor) {
            return Ok(Converged { increments, filter: used.preconditioner.factors.swap_remove(0) });
        }
        if iteration == 0 {
            largest_allowed = DIVERGING * size.max(way);
        }
        if !(size <= largest_allowed) {
            break;
        }
        used.moved += size;
        kept = Some(used);
        last_size = size;
    }
    Err(Fault(format!(
        "Newton's method does not converge on a step of {h:.3e}. Take more steps, or use `steps: Tolerance(...)`, \
         which cuts such a step"
    )))
}

/// The linear system of one iteration, and how well it is to be solved.
struct System<'a> {
    stages: &'a Stages<dyn Linearization + 'a>,
    residual: &'a [f64],
    /// The share of the correction that may be wrong.
    slack: f64,
    /// An error that is small enough in any case.
    aim: f64,
    /// The correction is not expected to be larger than this, unless that is zero.
    largest: f64,
}

impl System<'_> {
    /// The relative residual that leaves an error within the slack of a correction of this `size`. `S⁻¹` is
    /// about h or less, on every mode.
    fn tolerance(&self, size: f64, residual: &[f64]) -> f64 {
        let allowed = (self.slack * size).max(self.aim / 2.0);
        (allowed / (self.stages.h * norm(residual))).clamp(TIGHTEST_SOLVE, LOOSEST_SOLVE)
    }

    fn expected_size(&self, preconditioner: &Preconditioner) -> f64 {
        let size = norm(&preconditioner.solve(self.residual));
        if self.largest > 0.0 { size.min(self.largest) } else { size }
    }

    /// The correction, and the preconditioner that found it. The `old` one is tried while that is cheaper
    /// than a new one.
    fn solve(&self, old: Option<Kept>) -> Result<Option<(Vec<f64>, Kept)>, Fault> {
        if let Some(old) = old {
            let spare = old.preconditioner.factors[0].cost() as usize;
            if spare > 0
                && let Some((correction, _)) = self.solve_with(&old.preconditioner, old.iterations + spare)?
            {
                return Ok(Some((correction, old)));
            }
        }
        let preconditioner = self.stages.preconditioner()?;
        let solved = self.solve_with(&preconditioner, MOST_ITERATIONS)?;
        Ok(solved
            .map(|(correction, iterations)| (correction, Kept { preconditioner, iterations, moved: 0.0 })))
    }

    /// The correction and the iterations that it took; `None` if these many do not suffice.
    fn solve_with(
        &self,
        preconditioner: &Preconditioner,
        most: usize,
    ) -> Result<Option<(Vec<f64>, usize)>, Fault> {
        if norm(self.residual) == 0.0 {
            return Ok(Some((self.residual.to_vec(), 0)));
        }
        let expected = self.expected_size(preconditioner);
        let first = self.stages.solve(
            preconditioner,
            self.residual,
            self.tolerance(expected, self.residual),
            most,
        )?;
        let Ok(mut correction) = first.result else { return Ok(None) };
        let size = norm(&correction);
        if SURPRISE * size < expected && self.slack * expected > self.aim {
            let left = minus(self.residual, &self.stages.product(&correction)?);
            let second = self.stages.solve(preconditioner, &left, self.tolerance(size, &left), most)?;
            let Ok(more) = second.result else { return Ok(None) };
            add_scaled(&mut correction, 1.0, &more);
        }
        Ok(Some((correction, first.iterations)))
    }
}
