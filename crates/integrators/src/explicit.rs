//! Steps of an explicit Runge-Kutta method.

use std::ops::Range;

use stokeslet_geometry::flat::{add_scaled, combine, minus, norm, plus, scaled};

use crate::{Eigenvalue, Family, Fault, LocalError, Ode, Step, Stepper, Tableau};

/// The edge of the stability region is found by walking outwards in these strides, to four decimals.
const STRIDES: [f64; 4] = [1e-1, 1e-2, 1e-3, 1e-4];

/// A node this near to 1 is at the step's end, to the digits that a table must have.
const AT_THE_END: f64 = 1e-12;
/// A difference means something from this many times its rounding or its noise.
const ABOVE_NOISE: f64 = 100.0;

impl Tableau {
    /// Whether it has a last stage at the step's end.
    pub fn ends_with_a_stage(&self) -> bool {
        (self.nodes()[self.stages() - 1] - 1.0).abs() < AT_THE_END
    }

    /// `|A d| / |d|` for the distance d from a step's last stage to its end, in which the fastest modes that
    /// are excited stand out. If the two are not at one time, a change of the forcing counts too. `noise` is
    /// the relative error of `F`.
    pub(crate) fn seen_rate(&self, step: &Step, noise: f64) -> f64 {
        let last = self.stages() - 1;
        let distance = norm(&minus(&step.end, &self.stage_value(last, &step.start, step.h, &step.slopes)));
        let change = norm(&minus(&step.end_slope, &step.slopes[last]));
        let is_real = distance > ABOVE_NOISE * f64::EPSILON * norm(&step.end)
            && change > ABOVE_NOISE * (f64::EPSILON + noise) * norm(&step.end_slope);
        if is_real { change / distance } else { 0.0 }
    }
    /// The paper's Runge-Kutta method: advances `x`, whose slope is `first`, by `h`. `slope(c, y)` is the
    /// slope of the stage value `y` at the node `c`. Returns the new state and the stage slopes.
    pub fn advance(
        &self,
        x: &[f64],
        first: Vec<f64>,
        h: f64,
        mut slope: impl FnMut(f64, &[f64]) -> Result<Vec<f64>, Fault>,
    ) -> Result<(Vec<f64>, Vec<Vec<f64>>), Fault> {
        let mut slopes = vec![first];
        for l in 1..self.stages() {
            slopes.push(slope(self.nodes()[l], &self.stage_value(l, x, h, &slopes))?);
        }
        let mean_slope = combine(self.weights().iter().copied(), &slopes);
        Ok((plus(x, h, &mean_slope), slopes))
    }

    /// `Y_l = x + h Σ_{j<l} a_lj k_j`.
    pub fn stage_value(&self, l: usize, x: &[f64], h: f64, slopes: &[Vec<f64>]) -> Vec<f64> {
        if l == 0 {
            return x.to_vec();
        }
        plus(x, h, &combine(self.a[l].iter().copied(), &slopes[..l]))
    }

    /// The gradient of `(z, X_{n+1})` in the start of a `step`. For each stage from the last, `adjoint(t, y, w)` is to give
    /// `Aᵀ w` at its time and value, where w is the gradient in its slope.
    pub fn pull_back(
        &self,
        step: &Step,
        z: &[f64],
        mut adjoint: impl FnMut(f64, &[f64], &[f64]) -> Result<Vec<f64>, Fault>,
    ) -> Result<Vec<f64>, Fault> {
        let mut by_slopes: Vec<_> = self.weights().iter().map(|b| scaled(step.h * b, z)).collect();
        let mut by_start = z.to_vec();
        for l in (0..self.stages()).rev() {
            let y = self.stage_value(l, &step.start, step.h, &step.slopes);
            let by_value = adjoint(step.t + self.nodes()[l] * step.h, &y, &by_slopes[l])?;
            add_scaled(&mut by_start, 1.0, &by_value);
            for (by_slope, a) in by_slopes.iter_mut().zip(&self.a[l]) {
                add_scaled(by_slope, step.h * a, &by_value);
            }
        }
        Ok(by_start)
    }

    /// What the mean slope of a `step` exceeds that of the embedded method by; `None` if the table has none.
    pub fn embedded_slope_error(&self, step: &Step) -> Option<Vec<f64>> {
        let weights = self.embedded_error.as_ref()?;
        let from_stages = combine(weights[..self.stages()].iter().copied(), &step.slopes);
        Some(plus(&from_stages, weights[self.stages()], &step.end_slope))
    }

    /// The state after `count` equal steps over `times`.
    pub fn solve(
        &self,
        ode: &dyn Ode,
        times: Range<f64>,
        start: &[f64],
        count: usize,
    ) -> Result<Vec<f64>, Fault> {
        let h = (times.end - times.start) / count as f64;
        let mut x = start.to_vec();
        for n in 0..count {
            let t = times.start + n as f64 * h;
            (x, _) = self.advance(&x, ode.rhs(t, &x)?, h, |c, y| ode.rhs(t + c * h, y))?;
        }
        Ok(x)
    }

    /// The stability function `R(z)`: what one step makes of 1 under `dx/dt = λ x`, for `z = λ h`.
    fn amplification(&self, z: Eigenvalue) -> Eigenvalue {
        let advance = |row: &[f64], stages: &[Eigenvalue]| {
            z * row.iter().zip(stages).map(|(a, y)| y * a).sum::<Eigenvalue>() + 1.0
        };
        let mut stages = Vec::new();
        for row in &self.a {
            stages.push(advance(row, &stages));
        }
        advance(self.weights(), &stages)
    }
}

impl Stepper for Tableau {
    fn order(&self) -> usize {
        self.order
    }

    fn stages(&self) -> usize {
        self.weights().len()
    }

    fn step(
        &self,
        ode: &dyn Ode,
        times: Range<f64>,
        start: Vec<f64>,
        start_slope: Vec<f64>,
    ) -> Result<Step, Fault> {
        let t = times.start;
        let h = times.end - t;
        let (end, slopes) = self.advance(&start, start_slope, h, |c, y| ode.rhs(t + c * h, y))?;
        let end_slope = ode.rhs(times.end, &end)?;
        Ok(Step { t, h, start, slopes, end, end_slope })
    }

    fn local_error(&self, ode: &dyn Ode, step: &Step) -> Result<LocalError, Fault> {
        if let Some(slope_error) = self.embedded_slope_error(step) {
            return Ok(LocalError { size: step.h * norm(&slope_error), power: self.order });
        }
        // After a jump, only the step's own first slope is from the right side of it.
        let h = (step.t + step.h - step.t) / 2.0;
        let half_step = |t: f64, x: &[f64], slope| self.advance(x, slope, h, |c, y| ode.rhs(t + c * h, y));
        let (halfway, _) = half_step(step.t, &step.start, step.start_slope().to_vec())?;
        let (after_half_steps, _) = half_step(step.t + h, &halfway, ode.rhs(step.t + h, &halfway)?)?;
        Ok(LocalError::from_half_steps(step, &after_half_steps, self.order))
    }

    fn stable_step(&self, eigenvalue: Eigenvalue) -> f64 {
        let direction = eigenvalue / eigenvalue.norm();
        let mut distance = 0.0;
        for stride in STRIDES {
            while self.amplification(direction * (distance + stride)).norm() <= 1.0 {
                distance += stride;
            }
        }
        distance / eigenvalue.norm()
    }

    fn family(&self) -> Family<'_> {
        Family::Explicit(self)
    }
}
