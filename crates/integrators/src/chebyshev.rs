//! The Runge-Kutta-Chebyshev method of second order (Sommeijer, Shampine and Verwer, 1998). It is explicit, and yet a step
//! of s stages damps rates up to 0.65 s²/h. That suits a stiff equation whose linear systems have no cheap preconditioner.

use std::ops::Range;

use stokeslet_geometry::flat::{add_scaled, minus, norm, plus, scaled};

use crate::{Eigenvalue, Fault, LocalError, Ode, Step, Stepper};

/// The shift that keeps every fast mode's factor below 0.95.
const DAMPING: f64 = 2.0 / 13.0;
/// A step needs this many times its length times the rate as the square of its stages.
const SQUARE_OF_THE_STAGES: f64 = 1.54;
/// Even the shortest step has this many stages, so that a short enough one is stable whatever the true rate.
const FEWEST_STAGES: usize = 4;
/// Rounding grows with the square of the stages. A step that would need more than this many fails, and is cut.
const MOST_STAGES: usize = 1000;
/// A step's error is about this share of what it misses the trapezoid rule by.
const SHARE_OF_THE_MISS: f64 = 0.8;

/// The method for an equation whose modes decay without oscillating.
#[derive(Clone, Copy, Debug)]
pub struct Chebyshev {
    fastest_rate: f64,
}

/// Chebyshev's polynomials at `x` up to a `degree`, each with its first two derivatives.
fn polynomials(degree: usize, x: f64) -> Vec<[f64; 3]> {
    let mut all = vec![[1.0, 0.0, 0.0], [x, 1.0, 0.0]];
    for next in 2..=degree {
        let [value, slope, bend] = all[next - 1];
        let before = all[next - 2];
        all.push([
            2.0 * x * value - before[0],
            2.0 * (value + x * slope) - before[1],
            2.0 * (2.0 * slope + x * bend) - before[2],
        ]);
    }
    all
}

impl Chebyshev {
    /// The method whose steps are stable for modes up to this rate.
    pub fn new(fastest_rate: f64) -> Self {
        Self { fastest_rate }
    }
}

impl Stepper for Chebyshev {
    fn order(&self) -> usize {
        2
    }

    fn stages(&self) -> usize {
        1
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
        let stages =
            ((1.0 + SQUARE_OF_THE_STAGES * h * self.fastest_rate).sqrt().ceil() as usize).max(FEWEST_STAGES);
        if stages > MOST_STAGES {
            return Err(Fault(format!("a step of {h:.3e} would take {stages} stages")));
        }
        // The names are those of the paper.
        let w0 = 1.0 + DAMPING / (stages * stages) as f64;
        let chebyshev = polynomials(stages, w0);
        let w1 = chebyshev[stages][1] / chebyshev[stages][2];
        let b = |j: usize| chebyshev[j.max(2)][2] / chebyshev[j.max(2)][1].powi(2);
        let node = |j: usize| w1 * b(j) * chebyshev[j][1];

        // Each stage is held less the start, so that a body far from the origin loses no more digits than it must.
        let mut before = vec![0.0; start.len()];
        let mut latest = scaled(h * node(1), &start_slope);
        for j in 2..=stages {
            let slope = ode.rhs(t + node(j - 1) * h, &plus(&start, 1.0, &latest))?;
            let of_the_slope = 2.0 * h * w1 * b(j) / b(j - 1);
            let a = 1.0 - b(j - 1) * chebyshev[j - 1][0];
            let mut next = scaled(of_the_slope, &plus(&slope, -a, &start_slope));
            add_scaled(&mut next, 2.0 * w0 * b(j) / b(j - 1), &latest);
            add_scaled(&mut next, -b(j) / b(j - 2), &before);
            before = std::mem::replace(&mut latest, next);
        }
        let end = plus(&start, 1.0, &latest);
        let end_slope = ode.rhs(times.end, &end)?;
        Ok(Step { t, h, start, slopes: vec![start_slope], end, end_slope })
    }

    fn local_error(&self, _: &dyn Ode, step: &Step) -> Result<LocalError, Fault> {
        let by_the_trapezoid =
            plus(&step.start, step.h / 2.0, &plus(step.start_slope(), 1.0, &step.end_slope));
        Ok(LocalError { size: SHARE_OF_THE_MISS * norm(&minus(&step.end, &by_the_trapezoid)), power: 3 })
    }

    /// A mode that is faster than it was told, or grows, has only the fewest stages for certain.
    fn stable_step(&self, eigenvalue: Eigenvalue) -> f64 {
        if (-self.fastest_rate..=0.0).contains(&eigenvalue.re) {
            return f64::INFINITY;
        }
        (FEWEST_STAGES * FEWEST_STAGES - 1) as f64 / (SQUARE_OF_THE_STAGES * eigenvalue.norm())
    }
}
