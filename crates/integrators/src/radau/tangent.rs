//! The derivative of one step's end in its start, and its transpose.

use stokeslet_geometry::flat::{add_scaled, combine, norm, plus, scaled};

use super::stages::{MOST_ITERATIONS, Preconditioner, Stages, part};
use super::table::{BUTCHER, INVERSE, STAGES};
use super::{driving, stage_times};
use crate::krylov::Stalled;
use crate::{Fault, LinearizationWithAdjoint, OdeWithAdjoint, Step};

/// The relative residual of the solves in a step's derivative and its transpose, by default. That is enough to divide
/// an error among steps.
const ACCURACY: f64 = 1e-5;

/// A step of Radau IIA, linearized about its stages. The polynomial between the stages would not do: its
/// small error in a stiff link's length is a large error in the tension.
pub struct StepTangent<'a> {
    ode: &'a dyn OdeWithAdjoint,
    /// The time and the state of each stage.
    states: Vec<(f64, Vec<f64>)>,
    stages: Stages<dyn LinearizationWithAdjoint + 'a>,
    preconditioner: Preconditioner,
    /// The number of unknowns without a trailing sum.
    n: usize,
    accuracy: f64,
}

/// The gradients of `(z, X_{n+1})`.
pub struct PulledBack {
    /// The gradient in the state at the step's start.
    pub at_the_start: Vec<f64>,
    /// The gradient in a term that is added to `F`, for each stage.
    pub by_rates: Vec<Vec<f64>>,
}

fn stalled(stalled: Stalled) -> Fault {
    Fault(format!("{stalled} on the derivative of a step"))
}

impl<'a> StepTangent<'a> {
    /// Linearizes a `step` that Radau IIA has made on `ode`.
    pub fn new(ode: &'a dyn OdeWithAdjoint, step: &Step) -> Result<Self, Fault> {
        let (_, n) = driving(ode, step.start.len());
        let mut states = Vec::new();
        let mut stages = Stages { h: step.h, jacobians: Vec::new() };
        for (stage, t) in stage_times(&(step.t..step.t + step.h)).into_iter().enumerate() {
            let state = plus(&step.start, step.h, &combine(BUTCHER[stage], &step.slopes[1..=STAGES]));
            stages.jacobians.push(ode.jacobian(t, &state[..n])?);
            states.push((t, state));
        }
        Ok(Self { ode, states, preconditioner: stages.preconditioner()?, stages, n, accuracy: ACCURACY })
    }

    /// This linearization, with its solves taken to another relative residual.
    pub fn with_accuracy(self, accuracy: f64) -> Self {
        Self { accuracy, ..self }
    }

    /// The time and the state of each stage.
    pub fn stages(&self) -> &[(f64, Vec<f64>)] {
        &self.states
    }

    /// How much a stage's equation holds of the step's start.
    fn share_of_the_start(&self, stage: usize) -> f64 {
        INVERSE[stage].iter().sum::<f64>() / self.stages.h
    }

    /// The change of the end, if the start changes by `e`.
    pub fn push_forward(&self, e: &[f64]) -> Result<Vec<f64>, Fault> {
        if norm(e) == 0.0 {
            return Ok(e.to_vec());
        }
        let (own, sum) = e.split_at(self.n);
        let right: Vec<_> =
            (0..STAGES).flat_map(|stage| scaled(self.share_of_the_start(stage), own)).collect();
        let changes = self
            .stages
            .solve(&self.preconditioner, &right, self.accuracy, MOST_ITERATIONS)?
            .result
            .map_err(stalled)?;
        let mut end = part(&changes, STAGES - 1).to_vec();
        if let [sum] = *sum {
            end.push(sum);
            for (stage, (t, state)) in self.states.iter().enumerate() {
                let change = self.ode.derivative(*t, state, &[part(&changes, stage), &[0.0]].concat())?;
                end[self.n] += self.stages.h * BUTCHER[STAGES - 1][stage] * change[self.n];
            }
        }
        Ok(end)
    }

    /// The transpose of [`Self::push_forward`], applied to `z`.
    pub fn pull_back(&self, z: &[f64]) -> Result<PulledBack, Fault> {
        let (own, sum) = z.split_at(self.n);
        let mut right = vec![vec![0.0; self.n]; STAGES];
        right[STAGES - 1] = own.to_vec();
        if !sum.is_empty() {
            let on_the_sum = [&vec![0.0; self.n], sum].concat();
            for (stage, (t, state)) in self.states.iter().enumerate() {
                let gradient = self.ode.adjoint(*t, state, &on_the_sum)?;
                add_scaled(
                    &mut right[stage],
                    self.stages.h * BUTCHER[STAGES - 1][stage],
                    &gradient[..self.n],
                );
            }
        }
        let solved = self
            .stages
            .solve_transposed(&self.preconditioner, &right.concat(), self.accuracy)?
            .map_err(stalled)?;
        let mut by_rates: Vec<_> = (0..STAGES).map(|stage| part(&solved, stage).to_vec()).collect();
        let mut at_the_start = combine((0..STAGES).map(|stage| self.share_of_the_start(stage)), &by_rates);
        at_the_start.extend(sum);
        for (by_rate, weight) in by_rates.iter_mut().zip(BUTCHER[STAGES - 1]) {
            by_rate.extend(scaled(self.stages.h * weight, sum));
        }
        Ok(PulledBack { at_the_start, by_rates })
    }
}
