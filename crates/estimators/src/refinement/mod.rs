//! The phase that solves a run's reference on ever finer levels, and enters the last in the budget.

mod conclusion;

use std::sync::Arc;

use stokeslet_geometry::flat::max_norm;
use stokeslet_integrators::{Failure, Fault, Ivp, March, Trajectory};
use stokeslet_nefem::state_at;

use crate::rounds::{Outcome, Rounds, RoundsOfALevel, Settled, Sizes};
use crate::tolerance::MOST_STEPS;
use crate::{
    Aim, BoundedGrid, Budget, BudgetRequest, Climb, Cost, FEWEST_LEVELS, Level, LevelSolver, LevelStep,
    OtherClimb, RefinedReference, Residual, SolvedLevel, StepBudget, Task,
};

/// A guide holds the solution after each of this many equal parts of the run.
const PARTS_OF_A_GUIDE: usize = 8;
/// Even a level's longest steps take about this many solves.
const FEWEST_SOLVES_OF_A_RUN: usize = 20;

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
        let aim = &Aim {
            allowance: run.reference.aim.allowance.beside(run.computed.steps()),
            ..run.reference.aim.clone()
        };
        self.results.others.resize_with(run.request.others.len(), OtherClimb::default);
        let mut solver = InTime {
            run,
            results: &mut self.results,
            steps: &budget.steps,
            gets_an_uncertainty: self.climb.solved.len() + 1 >= FEWEST_LEVELS,
            errors_of_frames: None,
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
}
