//! A level's finished run, beside the computed one and beside the level before.

use stokeslet_geometry::flat::{max_norm, minus, norm};
use stokeslet_integrators::{Fault, Ivp, Trajectory};

use super::{InTime, Run, Solving, guide, state};
use crate::others::{OtherResult, Shared};
use crate::rounds::Settled;
use crate::{Growth, Level, Onlookers, Readout, Residual, SolvedLevel};

/// Points that hardly move count as going this share of the structure's size, which keeps their noise above
/// rounding.
const SHORTEST_WAY: f64 = 0.01;
/// A stiff structure may bend by far less than that, and its levels' steps follow it down to this share.
const SHORTEST_WAY_IF_CORRECTED: f64 = 1e-4;
/// What the adjoint makes of an error of the flow counts this many times, since a point's may exceed the mean.
const SAFETY_OF_THE_REACH: f64 = 3.0;
/// However little the goal feels the flow, its errors count by this share. They also stand for what the levels share.
const LEAST_REACH: f64 = 0.1;

/// The sum over the steps of a solution of the largest error that its embedded method makes; 0 if it has none. On steps
/// as long as those of the first levels, the method's own error is not much smaller.
fn embedded_errors(trajectory: &mut Trajectory, ivp: &Ivp) -> Result<f64, Fault> {
    let Some(table) = ivp.stepper.family().explicit_table() else { return Ok(0.0) };
    let mut sum = 0.0;
    for number in 0..trajectory.steps() {
        let step = trajectory.step(ivp, number)?;
        sum += table.embedded_slope_error(step).map_or(0.0, |slope| step.h * max_norm(&slope));
    }
    Ok(sum)
}

/// Whether a mode that a `level` does not hold would have spoiled its `solution`.
fn has_hidden_growth(solution: &mut Trajectory, level: &Level) -> Result<bool, Fault> {
    if level.equation.hidden_growth(&level.ivp.start).is_empty() {
        return Ok(false);
    }
    let mut growth = Growth::default();
    for number in 0..solution.steps() {
        let step = solution.step(&level.ivp, number)?;
        growth.add(step.h, &level.equation.hidden_growth(&step.end));
    }
    Ok(growth.largest() > 1.0)
}

/// A level's run, beside the computed one.
pub(super) struct Compared {
    /// The distance from the computed result.
    pub(super) error: f64,
    /// The size of what the result is a part of.
    pub(super) magnitude: f64,
    /// Whether the result is a force or a velocity at the final time.
    is_of_the_last_flow: bool,
    /// The level's solution at even times, in the run's own states.
    pub(super) guide: Vec<Vec<f64>>,
    pub(super) others: Vec<Result<OtherResult, Fault>>,
    onlookers: Onlookers,
}

/// A distance that a `readout` has found, less any whole periods of that.
fn within_a_period(error: f64, readout: &dyn Readout) -> f64 {
    readout.period().map_or(error, |period| error - period * (error / period).round())
}

impl InTime<'_> {
    /// About the longest way that a point goes along a `guide`. A share of that is what a wrong velocity costs.
    pub(super) fn way(&self, level: &Level, guide: &[Vec<f64>]) -> f64 {
        let task = self.run.task;
        let step = |[from, to]: &[Vec<f64>; 2]| max_norm(task.layout.coordinates(&minus(to, from)));
        let shortest = if level.corrector.is_some() { SHORTEST_WAY_IF_CORRECTED } else { SHORTEST_WAY };
        guide.array_windows().map(step).sum::<f64>().max(shortest * task.ivp.scale)
    }

    /// Compares the `solution` of a `level` with the run.
    pub(super) fn compare(&self, solution: &mut Trajectory, level: &Level) -> Result<Compared, Fault> {
        let Run { task, request, .. } = self.run;
        let computed = self.run.computed.last();
        let reading =
            level.readout.as_ref().map(|readout| readout.read(task.ivp.end, solution.last())).transpose()?;
        let e = minus(&(level.restrict)(solution.last()), computed);
        let exact_value = reading.map(|reading| reading.value);
        let mut error = request.measure.error(task.layout, task.ivp.end, computed, &e, exact_value);
        if let Some(readout) = &level.readout {
            error = within_a_period(error, &**readout);
        }
        if !error.is_finite() {
            return Err(Fault("the goal is not finite at its final state".into()));
        }
        let guide: Vec<_> =
            guide(solution, &level.ivp)?.iter().map(|state| (level.restrict)(state)).collect();
        let of_the_way = request.sensitivity * self.way(level, &guide);
        let magnitude = match reading {
            Some(reading) => self.results.rounds.magnitude().unwrap_or(of_the_way.max(reading.magnitude)),
            None => of_the_way * (task.layout.points as f64).sqrt(),
        };
        let is_averaged = task.ivp.ode.without_sum().is_some();
        let is_of_the_last_flow = reading.is_some_and(|reading| reading.magnitude > 0.0) && !is_averaged;
        let onlookers = match &level.corrector {
            Some(corrector) => corrector.onlookers(&self.results.rounds.correction),
            None => level.onlookers.clone(),
        };
        let mut others = Vec::new();
        for (other, readout) in request.others.iter().zip(&onlookers.others) {
            let value = other.measure.goal().map_or(f64::NAN, |goal| goal.value(task.ivp.end, computed));
            let of_the_way = other.sensitivity * self.way(level, &guide);
            let result = readout
                .read(task.ivp.end, solution.last())
                .and_then(|reading| OtherResult::new(value, reading, of_the_way, level.corrector.is_some()));
            others.push(
                result
                    .map(|result| OtherResult { error: within_a_period(result.error, &**readout), ..result }),
            );
        }
        Ok(Compared { error, magnitude, is_of_the_last_flow, guide, others, onlookers })
    }

    /// The share of its `magnitude` that the goal would change by if the flow of a `level` were wholly wrong. It is small
    /// for a filament that has come to rest, or that drifts with the fluid.
    fn reach(&self, level: &Level, settled: &Settled, magnitude: f64) -> f64 {
        let is_of_the_points = level.readout.is_some() && self.results.rounds.magnitude().is_none();
        match settled.felt_speed.filter(|_| is_of_the_points && !self.steps.is_empty()) {
            Some(speed) => (SAFETY_OF_THE_REACH * speed * self.run.task.ivp.end / magnitude).min(1.0),
            None => 1.0,
        }
    }

    /// Takes the run of a `level` as the best so far, and compares it with the level before.
    pub(super) fn conclude(
        &mut self,
        number: usize,
        solving: &mut Solving,
        level: &Level,
        compared: Compared,
        settled: Settled,
    ) -> Result<SolvedLevel, Fault> {
        let task = self.run.task;
        let embedded = embedded_errors(&mut solving.march.trajectory, &level.ivp)?;
        let way = self.way(level, &compared.guide);
        let computed = &mut *self.run.computed;
        let mut change = (compared.error - self.results.error).abs();
        if let (None, Some(end), Some(end_before)) =
            (&level.readout, compared.guide.last(), self.results.guide.last())
        {
            // The corrected points are results too, and can move while their distance stays.
            change = change.max(norm(task.layout.coordinates(&minus(end, end_before))));
        }
        let mut errors = Vec::new();
        for node in computed.even_nodes(task.frames) {
            let exact_state = state(&mut solving.march.trajectory, &level.ivp, computed.times()[node])?;
            errors.push(minus(&(level.restrict)(&exact_state), &computed.state(&task.ivp, node)?));
        }
        let of_growth = if has_hidden_growth(&mut solving.march.trajectory, level)? { 1.0 } else { 0.0 };
        if let Some(details) = compared.onlookers.details.filter(|_| self.gets_an_uncertainty) {
            // The estimate holds without them.
            self.results.details = details(task.ivp.end, solving.march.trajectory.last()).unwrap_or_default();
        }
        self.results.guide = compared.guide;
        self.results.error = compared.error;
        self.errors_of_frames = Some(errors);

        let residual = settled.residual_for(compared.is_of_the_last_flow);
        let reach = self.reach(level, &settled, compared.magnitude);
        let weight = reach.max(LEAST_REACH);
        let as_felt =
            Residual { size: reach * residual.size, least_uncertainty: weight * residual.least_uncertainty };
        let solved = SolvedLevel {
            size: solving.size,
            residual: residual.size,
            least_uncertainty: (as_felt.least_uncertainty + settled.rest).max(of_growth),
            has_a_bound: as_felt.is_a_bound(),
            change,
            magnitude: compared.magnitude,
            noise: settled.noise + settled.lasting_noise,
            effect_of_the_noise: weight * settled.noise + settled.lasting_noise,
            of_the_steps: level.safety_of_the_steps * embedded / way,
            products: solving.products,
        };
        let shared = Shared { level: solved, settled, of_growth };
        for (index, (other, result)) in self.results.others.iter_mut().zip(compared.others).enumerate() {
            other.enter(index, number, result, &shared, self.run.reference.ladder.bounded_grid(Some(index)));
        }
        Ok(solved)
    }
}
