//! The phase that solves a run's reference on ever finer levels, and enters the last in the budget.

use std::sync::Arc;

use stokeslet_geometry::flat::{max_norm, minus, norm};
use stokeslet_integrators::{Failure, Fault, Ivp, March, Trajectory};
use stokeslet_nefem::state_at;

use crate::tolerance::MOST_STEPS;
use crate::{
    Budget, BudgetRequest, Climb, Cost, Level, LevelId, LevelSolver, LevelStep, RefinedReference,
    SolvedLevel, Task,
};

/// A guide holds the solution after each of this many equal parts of the run.
const PARTS_OF_A_GUIDE: usize = 8;
/// Even a level's longest steps take about this many solves.
const FEWEST_SOLVES_OF_A_RUN: usize = 20;
/// Points that hardly move count as going this share of the structure's size, which keeps their noise above
/// rounding.
const SHORTEST_WAY: f64 = 0.01;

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
}

#[derive(Clone, Debug)]
pub(crate) struct Solving {
    pub(crate) march: March,
    pub(crate) size: usize,
    pub(crate) work_of_a_product: f64,
    /// The largest residual so far.
    pub(crate) residual: f64,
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

impl Refinement {
    pub(crate) fn new(task: &Task, reference: &RefinedReference, computed: &mut Trajectory) -> Self {
        // A guide only places the effort, so the start alone will do.
        let guide = guide(computed, &task.ivp).unwrap_or_else(|_| vec![task.ivp.start.clone()]);
        Self { climb: Climb::new(&reference.aim), results: Results { guide, error: 0.0, solving: None } }
    }

    /// Sets up a level or takes one of its steps. Returns whether the climb has ended.
    ///
    /// `space` is what the time error leaves of the distance to the last level. It belongs to no step or
    /// point.
    pub(crate) fn advance(&mut self, run: Run, budget: &mut Budget) -> bool {
        let aim = &run.reference.aim;
        let mut solver = InTime { run, results: &mut self.results, errors_of_frames: None };
        let has_ended = self.climb.advance(aim, &mut solver);
        if let Some(errors) = solver.errors_of_frames
            && self.climb.uncertainty().is_some()
        {
            budget.total.space = self.results.error - budget.total.time;
            budget.has_space = true;
            budget.errors = errors;
        }
        has_ended
    }
}

/// Solves each level from the start of a run to its end.
struct InTime<'a> {
    run: Run<'a>,
    results: &'a mut Results,
    /// The error at each frame, if a level of the reference itself has just been solved.
    errors_of_frames: Option<Vec<Vec<f64>>>,
}

impl LevelSolver for InTime<'_> {
    fn fewest_solves(&self) -> usize {
        if self.run.task.is_instant() { 1 } else { FEWEST_SOLVES_OF_A_RUN }
    }

    fn cost(&self, id: LevelId) -> Option<Cost> {
        self.run.reference.ladder.cost(id, &self.results.guide)
    }

    fn is_solving(&self) -> bool {
        self.results.solving.is_some()
    }

    fn begin(&mut self, id: LevelId, cost: Cost, work: &mut f64) -> Result<(), Fault> {
        let level = self.run.reference.ladder.level(id, &self.results.guide)?;
        level.ivp.ode.admits(&level.ivp.start)?;
        let residual = level.equation.residual(0.0, &level.ivp.start)?;
        let march = March::locally_controlled(&level.ivp, level.tolerance, MOST_STEPS);
        let products = level.equation.products();
        *work += products * cost.product;
        self.results.solving = Some(Solving {
            march,
            size: cost.size,
            work_of_a_product: cost.product,
            residual,
            products,
            level: Some(Arc::new(level)),
        });
        Ok(())
    }

    fn step(&mut self, id: LevelId, work: &mut f64) -> Result<LevelStep, Fault> {
        let Some(mut solving) = self.results.solving.take() else { return Ok(LevelStep::Unfinished) };
        let march = &mut solving.march;
        let level = match solving.level.clone() {
            Some(level) => level,
            None => {
                let level = Arc::new(self.run.reference.ladder.level(id, &self.results.guide)?);
                // What was at hand before the checkpoint must not be counted again.
                level.equation.residual(march.trajectory.time(), march.trajectory.last())?;
                solving.level.insert(level).clone()
            }
        };
        let products_before = level.equation.products();
        let advanced = march.advance(&level.ivp).map_err(cause_of).and_then(|is_solved| {
            Ok((is_solved, level.equation.residual(march.trajectory.time(), march.trajectory.last())?))
        });
        let products = level.equation.products() - products_before;
        *work += products * solving.work_of_a_product;
        let (is_solved, residual) = advanced?;
        solving.products += products;
        solving.residual = solving.residual.max(residual);
        if solving.march.instability().is_some() {
            return Err(Fault("a mode grows faster than its steps follow".into()));
        }
        if is_solved {
            return self.conclude(id, solving, &level);
        }
        self.results.solving = Some(solving);
        Ok(LevelStep::Unfinished)
    }

    fn abandon(&mut self) {
        self.results.solving = None;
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

impl InTime<'_> {
    /// About the longest way that a point has gone. A share of that is what a wrong velocity costs.
    fn way(&self) -> f64 {
        let task = self.run.task;
        let step = |[from, to]: &[Vec<f64>; 2]| max_norm(task.layout.coordinates(&minus(to, from)));
        self.results.guide.array_windows().map(step).sum::<f64>().max(SHORTEST_WAY * task.ivp.scale)
    }

    /// Compares a level that has reached the end with the run, and with the level before.
    fn conclude(&mut self, id: LevelId, mut solving: Solving, level: &Level) -> Result<LevelStep, Fault> {
        let Run { task, request, .. } = self.run;
        let computed = &mut *self.run.computed;
        let exact = &mut solving.march.trajectory;
        let end = (level.restrict)(exact.last());
        let reading =
            level.readout.as_ref().map(|readout| readout.read(task.ivp.end, exact.last())).transpose()?;
        let e = minus(&end, computed.last());
        let exact_value = reading.map(|reading| reading.value);
        let error = request.measure.error(task.layout, task.ivp.end, computed.last(), &e, exact_value);
        if !error.is_finite() {
            return Err(Fault("the goal is not finite at its final state".into()));
        }
        let mut change = (error - self.results.error).abs();
        if let (None, Some(end_before)) = (reading, self.results.guide.last()) {
            // The corrected points are results too, and can move while their distance stays.
            change = change.max(norm(task.layout.coordinates(&minus(&end, end_before))));
        }
        if id.variant > 0 {
            return Ok(LevelStep::Bracketed(change));
        }

        let mut errors = Vec::new();
        for node in computed.even_nodes(task.frames) {
            let exact_state = state(exact, &level.ivp, computed.times()[node])?;
            errors.push(minus(&(level.restrict)(&exact_state), &computed.state(&task.ivp, node)?));
        }
        self.results.guide = guide(exact, &level.ivp)?.iter().map(|state| (level.restrict)(state)).collect();
        self.results.error = error;
        self.errors_of_frames = Some(errors);

        let of_the_way = request.sensitivity * self.way();
        let magnitude = match reading {
            Some(reading) => of_the_way.max(reading.magnitude),
            None => of_the_way * (task.layout.points as f64).sqrt(),
        };
        let Solving { size, residual, products, .. } = solving;
        Ok(LevelStep::Solved(SolvedLevel {
            size,
            residual,
            least_uncertainty: level.equation.error_per_residual() * residual,
            change,
            magnitude,
            noise: level.equation.noise(),
            products,
        }))
    }
}
