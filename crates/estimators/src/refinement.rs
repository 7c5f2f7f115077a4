//! The phase that solves a run's reference on ever finer levels, and enters the last in the budget.

use std::sync::Arc;

use stokeslet_geometry::flat::{max_norm, minus, norm};
use stokeslet_integrators::{Failure, Fault, Ivp, March, Trajectory};
use stokeslet_nefem::state_at;

use crate::others::{OtherResult, Shared};
use crate::rounds::{Outcome, Rounds, RoundsOfALevel, Settled, Sizes};
use crate::tolerance::MOST_STEPS;
use crate::{
    BoundedGrid, Budget, BudgetRequest, Climb, Cost, FEWEST_LEVELS, Growth, Level, LevelSolver, LevelStep,
    Onlookers, OtherClimb, Readout, RefinedReference, Residual, SolvedLevel, StepBudget, Task,
};

/// A guide holds the solution after each of this many equal parts of the run.
const PARTS_OF_A_GUIDE: usize = 8;
/// Even a level's longest steps take about this many solves.
const FEWEST_SOLVES_OF_A_RUN: usize = 20;
/// Points that hardly move count as going this share of the structure's size, which keeps their noise above
/// rounding.
const SHORTEST_WAY: f64 = 0.01;
/// A stiff structure may bend by far less than that, and its levels' steps follow it down to this share.
const SHORTEST_WAY_IF_CORRECTED: f64 = 1e-4;
/// What the adjoint makes of an error of the flow counts this many times, since a point's may exceed the mean.
const SAFETY_OF_THE_REACH: f64 = 3.0;
/// However little the goal feels the flow, its errors count by this share. They also stand for what the levels share.
const LEAST_REACH: f64 = 0.1;

#[derive(Clone, Debug)]
pub(crate) struct Refinement {
    pub(crate) climb: Climb,
    pub(crate) results: Results,
}

/// What the levels of a run's reference have found so far.
#[derive(Clone, Debug)]
pub(crate) struct Results {
    /// The best solution so far, at even times.
    pub(crate) guide: Vec<Vec<f64>>,
    /// The error that the last level found.
    pub(crate) error: f64,
    /// Present while a level is being solved.
    pub(crate) solving: Option<Solving>,
    /// Unused unless the levels correct a cheap model.
    pub(crate) rounds: Rounds,
    /// What they have found for each other goal.
    pub(crate) others: Vec<OtherClimb>,
    /// Those of the last level that has an uncertainty.
    pub(crate) details: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Solving {
    pub(crate) march: March,
    pub(crate) size: usize,
    pub(crate) work_of_a_product: f64,
    /// The largest residual so far.
    pub(crate) residual: f64,
    /// The most that a residual has left uncertain so far. An older checkpoint does not say.
    pub(crate) least_uncertainty: Option<f64>,
    pub(crate) products: f64,
    /// A checkpoint does not hold the level, so it is set up again on resuming.
    pub(crate) level: Option<Arc<Level>>,
}

/// The run that a reference belongs to.
pub(crate) struct Run<'a> {
    pub(crate) task: &'a Task,
    pub(crate) request: &'a BudgetRequest,
    pub(crate) reference: &'a RefinedReference,
    pub(crate) computed: &'a mut Trajectory,
}

/// The state at any time of a solution, which may have no steps.
fn state(trajectory: &mut Trajectory, ivp: &Ivp, t: f64) -> Result<Vec<f64>, Fault> {
    if t >= trajectory.time() { Ok(trajectory.last().to_vec()) } else { state_at(trajectory, ivp, t) }
}

fn guide(trajectory: &mut Trajectory, ivp: &Ivp) -> Result<Vec<Vec<f64>>, Fault> {
    let parts = if ivp.end == 0.0 { 0 } else { PARTS_OF_A_GUIDE };
    (0..=parts).map(|part| state(trajectory, ivp, ivp.end * part as f64 / PARTS_OF_A_GUIDE as f64)).collect()
}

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

/// The most that the goal of a `run` with these `steps` changes if each point moves by a unit at the time `t`.
fn feeling_at(run: &Run, steps: &[StepBudget], t: f64) -> f64 {
    let step = run.computed.times().partition_point(|&time| time < t).saturating_sub(1);
    let root = (run.task.layout.points as f64).sqrt();
    let at_a_node =
        |node: usize| steps.get(node).map_or(run.request.sensitivity, |step| root * step.adjoint_norm);
    at_a_node(step).max(at_a_node(step + 1))
}

impl Refinement {
    pub(crate) fn new(task: &Task, computed: &mut Trajectory) -> Self {
        // A guide only places the effort, so the start alone will do.
        let guide = guide(computed, &task.ivp).unwrap_or_else(|_| vec![task.ivp.start.clone()]);
        Self {
            climb: Climb::default(),
            results: Results {
                guide,
                error: 0.0,
                solving: None,
                rounds: Rounds::default(),
                others: Vec::new(),
                details: Vec::new(),
            },
        }
    }

    /// Sets up a level or takes one of its steps. Returns whether the climb has ended.
    ///
    /// `space` is what the time error leaves of the distance to the last level. It belongs to no step or
    /// point.
    pub(crate) fn advance(&mut self, run: Run, budget: &mut Budget) -> bool {
        let aim = &run.reference.aim;
        self.results.others.resize_with(run.request.others.len(), OtherClimb::default);
        let mut solver = InTime {
            run,
            results: &mut self.results,
            steps: &budget.steps,
            gets_an_uncertainty: self.climb.solved.len() + 1 >= FEWEST_LEVELS,
            errors_of_frames: None,
            error_of_the_steps: 0.0,
        };
        let has_ended = self.climb.advance(aim, &mut solver);
        if let Some(errors) = solver.errors_of_frames
            && self.climb.uncertainty().is_some()
        {
            budget.total.space = self.results.error - budget.total.time;
            budget.has_space = true;
            budget.errors = errors;
        }
        if self.climb.solved.is_empty() {
            for other in &mut self.results.others {
                other.climb.solved.clear();
            }
        }
        has_ended
    }
}

/// Solves each level from the start of a run to its end.
struct InTime<'a> {
    run: Run<'a>,
    results: &'a mut Results,
    /// The run's steps with their adjoints; empty if there was no backward solve.
    steps: &'a [StepBudget],
    /// Whether the level that is being solved will have one.
    gets_an_uncertainty: bool,
    /// The error at each frame, if a level has just been solved.
    errors_of_frames: Option<Vec<Vec<f64>>>,
    /// What that level's steps may have left, as a share of the way that its points go.
    error_of_the_steps: f64,
}

impl LevelSolver for InTime<'_> {
    fn fewest_solves(&self) -> usize {
        if self.run.task.is_instant() { 1 } else { FEWEST_SOLVES_OF_A_RUN }
    }

    fn cost(&self, level: usize) -> Option<Cost> {
        self.run.reference.ladder.cost(level, &self.results.guide)
    }

    fn bounded_grid(&self) -> Option<BoundedGrid> {
        self.run.reference.ladder.bounded_grid(None)
    }

    fn is_solving(&self) -> bool {
        self.results.solving.is_some()
    }

    fn begin(&mut self, number: usize, cost: Cost, work: &mut f64) -> Result<(), Fault> {
        let level = self.run.reference.ladder.level(number, &self.results.guide)?;
        level.ivp.ode.admits(&level.ivp.start)?;
        let residual = level.equation.residual(0.0, &level.ivp.start)?;
        self.results.rounds.on_this_level = RoundsOfALevel::default();
        let march = self.march(&level);
        let products = level.equation.products();
        *work += products * cost.product;
        self.results.solving = Some(Solving {
            march,
            size: cost.size,
            work_of_a_product: cost.product,
            residual: residual.size,
            least_uncertainty: Some(residual.least_uncertainty),
            products,
            level: Some(Arc::new(level)),
        });
        Ok(())
    }

    fn step(&mut self, number: usize, work: &mut f64) -> Result<LevelStep, Fault> {
        let Some(mut solving) = self.results.solving.take() else { return Ok(LevelStep::Unfinished) };
        let level = match solving.level.clone() {
            Some(level) => level,
            None => {
                let level = Arc::new(self.run.reference.ladder.level(number, &self.results.guide)?);
                // What was at hand before the checkpoint must not be counted again.
                let latest = level
                    .equation
                    .residual(solving.march.trajectory.time(), solving.march.trajectory.last())?;
                let ratio = latest.least_uncertainty / latest.size.max(f64::MIN_POSITIVE);
                solving.least_uncertainty.get_or_insert(ratio * solving.residual);
                solving.level.insert(level).clone()
            }
        };
        if self.results.rounds.is_taking_defects() {
            self.take_defects(&mut solving, &level, work)?;
        } else if self.take_a_step(&mut solving, &level, work)?
            && let Some(solved) = self.after_a_run(number, &mut solving, &level)?
        {
            return Ok(LevelStep::Solved(solved));
        }
        self.results.solving = Some(solving);
        Ok(LevelStep::Unfinished)
    }

    fn abandon(&mut self) {
        self.results.solving = None;
        self.results.rounds = Rounds::default();
    }

    fn error_of_the_steps(&self) -> f64 {
        self.error_of_the_steps
    }

    fn error(&self) -> f64 {
        self.results.error
    }
}

fn cause_of(failure: Failure) -> Fault {
    match failure {
        Failure::Fault(fault) => fault,
        Failure::BlowUp => Fault("it blew up".into()),
        Failure::StepTooSmall => Fault("its steps vanish".into()),
    }
}

impl Solving {
    fn largest_residual(&self) -> Residual {
        Residual { size: self.residual, least_uncertainty: self.least_uncertainty.unwrap_or(0.0) }
    }

    /// Does some `job` on a `level`, and adds what that takes to the `work`.
    fn counting<T>(&mut self, level: &Level, work: &mut f64, job: impl FnOnce(&mut March) -> T) -> T {
        let before = level.equation.products();
        let done = job(&mut self.march);
        let products = level.equation.products() - before;
        self.products += products;
        *work += products * self.work_of_a_product;
        done
    }
}

/// A level's run, beside the computed one.
struct Compared {
    /// The distance from the computed result.
    error: f64,
    /// The size of what the result is a part of.
    magnitude: f64,
    /// Whether the result is a force or a velocity at the final time.
    is_of_the_last_flow: bool,
    /// The level's solution at even times, in the run's own states.
    guide: Vec<Vec<f64>>,
    others: Vec<Result<OtherResult, Fault>>,
    onlookers: Onlookers,
}

/// A distance that a `readout` has found, less any whole periods of that.
fn within_a_period(error: f64, readout: &dyn Readout) -> f64 {
    readout.period().map_or(error, |period| error - period * (error / period).round())
}

impl InTime<'_> {
    fn march(&self, level: &Level) -> March {
        let level = self.results.rounds.applied_to(level);
        March::locally_controlled(&level.ivp, level.tolerance, MOST_STEPS)
    }

    /// Returns whether the step has reached the end.
    fn take_a_step(&self, solving: &mut Solving, level: &Level, work: &mut f64) -> Result<bool, Fault> {
        let ivp = self.results.rounds.applied_to(level).ivp;
        let (is_at_the_end, residual) = solving.counting(level, work, |march| {
            let is_at_the_end = march.advance(&ivp).map_err(cause_of)?;
            Ok((is_at_the_end, level.equation.residual(march.trajectory.time(), march.trajectory.last())?))
        })?;
        let Residual { size, least_uncertainty } = solving.largest_residual().max(residual);
        solving.residual = size;
        solving.least_uncertainty = Some(least_uncertainty);
        if solving.march.instability().is_some() {
            return Err(Fault("a mode grows faster than its steps follow".into()));
        }
        Ok(is_at_the_end)
    }

    /// Takes the defects of one piece of a run, and after the last begins the next run.
    fn take_defects(&mut self, solving: &mut Solving, level: &Level, work: &mut f64) -> Result<(), Fault> {
        let Some(corrector) = &level.corrector else { return Ok(()) };
        let rounds = &mut self.results.rounds;
        let instants = rounds.next_instants(&mut solving.march.trajectory, &rounds.applied_to(level).ivp)?;
        let feeling = |t: f64| feeling_at(&self.run, self.steps, t);
        solving.counting(level, work, |_| rounds.take_defects(&**corrector, &instants, feeling))?;
        if !rounds.is_taking_defects() {
            solving.march = self.march(level);
        }
        Ok(())
    }

    /// Concludes the level with this `number`, whose run has reached the end, unless it needs another round.
    fn after_a_run(
        &mut self,
        number: usize,
        solving: &mut Solving,
        level: &Level,
    ) -> Result<Option<SolvedLevel>, Fault> {
        let applied = self.results.rounds.applied_to(level);
        let residual = solving.largest_residual();
        let solution = &mut solving.march.trajectory;
        let compared = self.compare(solution, &applied)?;
        let Some(corrector) = &level.corrector else {
            let settled = Settled::at_once(residual, level.equation.noise());
            return self.conclude(number, solving, &applied, compared, settled).map(Some);
        };
        let layout = self.run.task.layout;
        let (states, of_the_motion) = if self.run.task.is_instant() {
            let rates = (level.restrict)(&applied.ivp.ode.rhs(0.0, solution.last())?);
            let speed = max_norm(layout.coordinates(&rates));
            (vec![rates], speed)
        } else {
            (compared.guide.clone(), self.way(level, &compared.guide))
        };
        let motion = states.iter().flat_map(|state| layout.coordinates(state)).copied().collect();
        let others = compared
            .others
            .iter()
            .map(|other| other.as_ref().map_or(f64::NAN, |other| other.error))
            .collect();
        let outcome = Outcome { error: compared.error, motion, others };
        let sizes = Sizes { of_the_result: compared.magnitude, of_the_motion };
        let rounds = &mut self.results.rounds;
        if let Some(settled) = rounds.judge(outcome, sizes, corrector.rigour().share_of_the_result)? {
            return self.conclude(number, solving, &applied, compared, settled).map(Some);
        }
        rounds.begin_a_round(level, &**corrector, solution, &applied.ivp)?;
        Ok(None)
    }

    /// About the longest way that a point goes along a `guide`. A share of that is what a wrong velocity costs.
    fn way(&self, level: &Level, guide: &[Vec<f64>]) -> f64 {
        let task = self.run.task;
        let step = |[from, to]: &[Vec<f64>; 2]| max_norm(task.layout.coordinates(&minus(to, from)));
        let shortest = if level.corrector.is_some() { SHORTEST_WAY_IF_CORRECTED } else { SHORTEST_WAY };
        guide.array_windows().map(step).sum::<f64>().max(shortest * task.ivp.scale)
    }

    /// Compares the `solution` of a `level` with the run.
    fn compare(&self, solution: &mut Trajectory, level: &Level) -> Result<Compared, Fault> {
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
        let is_averaged = level.ivp.ode.without_sum().is_some();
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
    fn conclude(
        &mut self,
        number: usize,
        solving: &mut Solving,
        level: &Level,
        compared: Compared,
        settled: Settled,
    ) -> Result<SolvedLevel, Fault> {
        let task = self.run.task;
        let of_the_steps = embedded_errors(&mut solving.march.trajectory, &level.ivp)?;
        self.error_of_the_steps = of_the_steps / self.way(level, &compared.guide);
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
            products: solving.products,
        };
        let shared = Shared { level: solved, settled, of_growth, of_the_steps: self.error_of_the_steps };
        for (index, (other, result)) in self.results.others.iter_mut().zip(compared.others).enumerate() {
            other.enter(index, number, result, &shared, self.run.reference.ladder.bounded_grid(Some(index)));
        }
        Ok(solved)
    }
}
