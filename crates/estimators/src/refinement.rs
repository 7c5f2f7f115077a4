//! The phase that solves a reference on ever finer levels, and enters the last in the budget.

use std::sync::Arc;

use stokeslet_geometry::flat::{max_norm, minus, norm};
use stokeslet_integrators::{Failure, Fault, Ivp, March, Trajectory};
use stokeslet_nefem::state_at;

use crate::tolerance::MOST_STEPS;
use crate::{Budget, BudgetRequest, Climb, Cost, Ladder, Level, RefinedReference, Rung, Stop, Task};

/// A guide holds the solution after each of this many equal parts of the run.
const PARTS_OF_A_GUIDE: usize = 8;
/// Even a level's longest steps take about this many solves.
const FEWEST_SOLVES_OF_A_RUN: usize = 20;
/// With no precision given, the uncertainty is to be this share of the error.
const SHARE_OF_THE_ERROR: f64 = 0.05;
/// Until the work reaches a tenth of a second or so, it may as well be this share.
const SHARE_WHILE_CHEAP: f64 = 1e-3;
const CHEAP_WORK: f64 = 1e8;
/// Where the error happens to be tiny, this share of the result's size is enough.
const SHARE_OF_THE_MAGNITUDE: f64 = 1e-6;

/// There is no use in levels that are more certain than this share of the bracket's spread.
const SHARE_OF_THE_SPREAD: f64 = 0.1;
/// Points that hardly move count as going this share of the structure's size, which keeps their noise above
/// rounding.
const SHORTEST_WAY: f64 = 0.01;

#[derive(Clone, Debug)]
pub(crate) struct Refinement {
    pub(crate) climb: Climb,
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
    /// The largest so far.
    pub(crate) misfit: f64,
    pub(crate) products: f64,
    /// A checkpoint does not hold it, so it is set up again on resuming.
    pub(crate) level: Option<Arc<Level>>,
}

/// The run that a reference belongs to.
pub(crate) struct Run<'a> {
    pub(crate) task: &'a Task,
    pub(crate) request: &'a BudgetRequest,
    pub(crate) reference: &'a RefinedReference,
    pub(crate) computed: &'a mut Trajectory,
    pub(crate) budget: &'a mut Budget,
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
        Self {
            climb: Climb { bracket_left: reference.bracket.len(), ..Climb::default() },
            guide,
            error: 0.0,
            solving: None,
        }
    }

    /// Sets up a level or takes one of its steps. Returns whether the climb has ended.
    pub(crate) fn advance(&mut self, run: &mut Run) -> bool {
        let result = match self.solving.take() {
            None => self.begin(run).map_err(Failure::from),
            Some(solving) => self.step(solving, run),
        };
        match result {
            Ok(()) => {}
            Err(Failure::Fault(Fault(cause))) => self.climb.fail(cause),
            Err(Failure::BlowUp) => self.climb.fail("it blew up".into()),
            Err(Failure::StepTooSmall) => self.climb.fail("its steps vanish".into()),
        }
        self.climb.stop.is_some()
    }

    /// The ladder that is being solved on, and the number of its level.
    fn current<'a>(&self, reference: &'a RefinedReference) -> (&'a dyn Ladder, usize) {
        if self.climb.is_bracketing() {
            let (ladder, _) = &reference.bracket[reference.bracket.len() - self.climb.bracket_left];
            (&**ladder, self.climb.level_of_the_bracket())
        } else {
            (&*reference.ladder, self.climb.level)
        }
    }

    /// The cost of the next solve, if it is to be made; otherwise the climb ends.
    fn admit(&mut self, run: &Run) -> Option<Cost> {
        let RefinedReference { ladder, bracket, allowance, .. } = run.reference;
        let solves = if run.task.is_instant() { 1 } else { FEWEST_SOLVES_OF_A_RUN };
        if self.climb.is_bracketing() {
            let (ladder, level) = self.current(run.reference);
            let cost = ladder.cost(level, &self.guide);
            self.climb.stop = cost.is_none().then_some(Stop::Finest);
            return cost;
        }
        // The bracket counts as a part of its level, so that no climb begins which could not finish it.
        let level_of_the_bracket = (self.climb.bracket_left > 0).then(|| self.climb.level_of_the_bracket());
        let products = self.climb.expected_products(solves);
        let cost_of = |level: usize| {
            let mut cost = ladder.cost(level, &self.guide)?;
            for (other, _) in bracket.iter().filter(|_| Some(level) == level_of_the_bracket) {
                let other = other.cost(level, &self.guide)?;
                cost.setup += other.setup + products * other.product;
                cost.memory = cost.memory.max(other.memory);
            }
            Some(cost)
        };
        let admitted = self.climb.admit(cost_of, solves, *allowance)?;
        if bracket.is_empty() { Some(admitted) } else { ladder.cost(self.climb.level, &self.guide) }
    }

    fn begin(&mut self, run: &Run) -> Result<(), Fault> {
        let Some(cost) = self.admit(run) else { return Ok(()) };
        self.climb.work += cost.setup;
        let (ladder, number) = self.current(run.reference);
        let level = ladder.level(number, &self.guide)?;
        level.ivp.ode.admits(&level.ivp.start)?;
        let misfit = level.witness.misfit(0.0, &level.ivp.start)?;
        let march = March::locally_controlled(&level.ivp, level.tolerance, MOST_STEPS);
        let products = level.witness.products();
        self.climb.work += products * cost.product;
        self.solving = Some(Solving {
            march,
            size: cost.size,
            work_of_a_product: cost.product,
            misfit,
            products,
            level: Some(Arc::new(level)),
        });
        Ok(())
    }

    fn step(&mut self, mut solving: Solving, run: &mut Run) -> Result<(), Failure> {
        let march = &mut solving.march;
        let level = match solving.level.clone() {
            Some(level) => level,
            None => {
                let (ladder, number) = self.current(run.reference);
                let level = Arc::new(ladder.level(number, &self.guide)?);
                // What was at hand before the checkpoint must not be counted again.
                level.witness.misfit(march.trajectory.time(), march.trajectory.last())?;
                solving.level.insert(level).clone()
            }
        };
        let products_before = level.witness.products();
        let advanced = march.advance(&level.ivp).and_then(|is_solved| {
            Ok((is_solved, level.witness.misfit(march.trajectory.time(), march.trajectory.last())?))
        });
        let products = level.witness.products() - products_before;
        self.climb.work += products * solving.work_of_a_product;
        let (is_solved, misfit) = advanced?;
        solving.products += products;
        solving.misfit = solving.misfit.max(misfit);
        if solving.march.instability().is_some() {
            return Err(Fault("a mode grows faster than its steps follow".into()).into());
        }
        if is_solved {
            self.conclude(solving, &level, run)?;
        } else if self.climb.work > self.climb.most_work(run.reference.allowance) {
            self.climb.stop = Some(Stop::Work(self.climb.work));
        } else {
            self.solving = Some(solving);
        }
        Ok(())
    }

    /// About the longest way that a point has gone. A share of that is what a wrong velocity costs.
    fn way(&self, task: &Task) -> f64 {
        let step = |[from, to]: &[Vec<f64>; 2]| max_norm(task.layout.coordinates(&minus(to, from)));
        self.guide.array_windows().map(step).sum::<f64>().max(SHORTEST_WAY * task.ivp.scale)
    }

    /// The uncertainty that the levels may leave of a result of this `magnitude`.
    fn wanted(&self, reference: &RefinedReference, magnitude: f64) -> f64 {
        let share = if self.climb.work < CHEAP_WORK { SHARE_WHILE_CHEAP } else { SHARE_OF_THE_ERROR };
        let of_no_use = SHARE_OF_THE_SPREAD * self.climb.spread;
        match reference.precision {
            Some(precision) if precision > self.climb.spread => precision - self.climb.spread,
            Some(_) => of_no_use,
            None => (share * self.error.abs()).max(SHARE_OF_THE_MAGNITUDE * magnitude).max(of_no_use),
        }
    }

    /// Takes note of a solved level. `space` is what the time error leaves of the distance to it, and belongs
    /// to no step or point.
    fn conclude(&mut self, mut solving: Solving, level: &Level, run: &mut Run) -> Result<(), Fault> {
        let task = run.task;
        let exact = &mut solving.march.trajectory;
        let end = (level.restrict)(exact.last());
        let e = minus(&end, run.computed.last());
        let error = run.request.measure.error(task, run.computed.last(), &level.measure, exact.last(), &e);
        if !error.is_finite() {
            return Err(Fault("the goal is not finite at its final state".into()));
        }
        let mut change = (error - self.error).abs();
        if level.measure.goal().is_none() {
            // The corrected points are results too, and can move while their distance stays.
            change =
                change.max(norm(task.layout.coordinates(&minus(&end, &self.guide[self.guide.len() - 1]))));
        }

        if self.climb.is_bracketing() {
            let (_, weight) = run.reference.bracket[run.reference.bracket.len() - self.climb.bracket_left];
            self.climb.spread = self.climb.spread.max(weight * change);
            self.climb.bracket_left -= 1;
            let magnitude = self.climb.rungs.last().map_or(0.0, |rung| rung.magnitude);
            self.climb.stop_at(self.wanted(run.reference, magnitude));
            return Ok(());
        }

        let mut errors = Vec::new();
        for node in run.computed.even_nodes(task.frames) {
            let exact_state = state(exact, &level.ivp, run.computed.times()[node])?;
            errors.push(minus(&(level.restrict)(&exact_state), &run.computed.state(&task.ivp, node)?));
        }
        self.guide = guide(exact, &level.ivp)?.iter().map(|state| (level.restrict)(state)).collect();
        self.error = error;
        let mut magnitude = run.request.sensitivity * self.way(task);
        match level.measure.goal() {
            Some(goal) => magnitude = magnitude.max(goal.magnitude(task.ivp.end, exact.last())),
            None => magnitude *= (task.layout.points as f64).sqrt(),
        }

        let Solving { size, misfit, products, .. } = solving;
        let change = if self.climb.rungs.is_empty() { 0.0 } else { change };

        let least_uncertainty = level.witness.least_uncertainty(misfit);

        let rung = Rung { size, misfit, least_uncertainty, change, magnitude, noise: level.noise, products };
        self.climb.record(rung, self.wanted(run.reference, magnitude));
        if self.climb.uncertainty().is_some() {
            run.budget.total.space = error - run.budget.total.time;
            run.budget.has_space = true;
            run.budget.errors = errors;
        }
        Ok(())
    }
}
