//! One Runge-Kutta step.

use crate::vector::{combine, norm, plus};
use crate::{Fault, Ode, Tableau};

/// A step with all that its reconstruction needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// When it starts.
    pub t: f64,
    /// Its size.
    pub h: f64,
    /// The state at its start.
    pub start: Vec<f64>,
    /// The stage slopes `k_l`.
    pub slopes: Vec<Vec<f64>>,
    /// The state at its end.
    pub end: Vec<f64>,
    /// `F` at its end, which is the next step's first slope.
    pub end_slope: Vec<f64>,
}

impl Tableau {
    /// Advances `x`, whose slope is `first`, by `h`. `slope(c, y)` is the slope of the stage value `y`
    /// at the node `c`. Returns the new state and the stage slopes.
    pub fn advance(
        &self,
        x: &[f64],
        first: Vec<f64>,
        h: f64,
        mut slope: impl FnMut(f64, &[f64]) -> Result<Vec<f64>, Fault>,
    ) -> Result<(Vec<f64>, Vec<Vec<f64>>), Fault> {
        let mut slopes = vec![first];
        for l in 1..self.a.len() {
            slopes.push(slope(self.nodes()[l], &self.stage_value(l, x, h, &slopes))?);
        }
        Ok((plus(x, h, &combine(self.weights().iter().copied(), &slopes)), slopes))
    }

    /// `Y_l = x + h Σ_j a_lj k_j`.
    pub fn stage_value(&self, l: usize, x: &[f64], h: f64, slopes: &[Vec<f64>]) -> Vec<f64> {
        plus(x, h, &combine(self.a[l].iter().copied(), slopes))
    }

    /// The step from `t` to `until`, starting at `start` with slope `first`.
    pub fn step(
        &self,
        ode: &dyn Ode,
        [t, until]: [f64; 2],
        start: Vec<f64>,
        first: Vec<f64>,
    ) -> Result<Step, Fault> {
        let h = until - t;
        let (end, slopes) = self.advance(&start, first, h, |c, y| ode.rhs(t + c * h, y))?;
        Ok(Step { t, h, start, slopes, end_slope: ode.rhs(until, &end)?, end })
    }

    /// The state after `count` equal steps from `t` to `until`.
    pub fn solve(
        &self,
        ode: &dyn Ode,
        [t, until]: [f64; 2],
        start: &[f64],
        count: usize,
    ) -> Result<Vec<f64>, Fault> {
        let (h, mut x) = ((until - t) / count as f64, start.to_vec());
        for t in (0..count).map(|n| t + n as f64 * h) {
            x = self.advance(&x, ode.rhs(t, &x)?, h, |c, y| ode.rhs(t + c * h, y))?.0;
        }
        Ok(x)
    }

    /// The size of a step's local error, and the power of `h` that it goes with.
    pub(crate) fn local_error(&self, ode: &dyn Ode, step: &Step) -> Result<(f64, usize), Fault> {
        if let Some(weights) = &self.embedded_error {
            let stages = combine(weights.iter().copied(), &step.slopes);
            return Ok((
                step.h * norm(&plus(&stages, weights[step.slopes.len()], &step.end_slope)),
                self.order(),
            ));
        }
        let halved = self.solve(ode, [step.t, step.t + step.h], &step.start, 2)?;
        Ok((
            norm(&plus(&halved, -1.0, &step.end)) / (1.0 - 0.5f64.powi(self.order() as i32)),
            self.order() + 1,
        ))
    }
}
