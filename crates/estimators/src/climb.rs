//! The way up a ladder of ever finer levels: how uncertain the last one is, and when to stop.

use stokeslet_integrators::Fault;

use crate::levels::OVERRUN;
use crate::{Aim, Allowance, BoundedGrid, Cost, LevelSolver, LevelStep, PRODUCTS_IN_A_SOLVE, SolvedLevel};

/// One change between two levels may be small by chance. It takes a second to tell.
pub const FEWEST_LEVELS: usize = 3;
/// Coarse levels may fail where finer ones would not. Once this many are lost to failures, none will do.
const MOST_LOST: usize = 3;
/// The last change is taken to be at least this share of what the one before predicts.
const SHARE_OF_THE_PREDICTION: f64 = 0.5;
/// The rest of a geometric series of changes counts this many times.
const SAFETY: f64 = 2.0;
/// That of a bounded grid counts this many times. Its order is known, so it needs less.
const SAFETY_OF_A_GRID: f64 = 1.5;
/// A level leaves at most this share of such a grid's error, as if that were of first order.
const SLOWEST_FALL_OF_A_GRID: f64 = 2.0 / 3.0;
/// The error of the steps is judged by this many changes. Two can both be small by chance.
const RECENT_CHANGES: usize = 3;
/// The largest of those counts this many times. Under 500 random oscillations the error reached 2.4 times it.
const SAFETY_OF_THE_STEPS: f64 = 4.0;
/// The embedded errors fall below this share if the steps that make most of them have become finer. One step more among
/// twenty does that.
const FALL_OF_FINER_STEPS: f64 = 0.85;
/// A residual that falls to more than this share of itself in two levels does not converge.
const SLOWEST_FALL: f64 = 0.8;
/// Above this residual, a level is too coarse for its changes to say anything about the finer ones.
const LARGEST_RESIDUAL: f64 = 0.1;
/// Nor do they if the uncertainty is above this share of the result's own size.
const MOST_UNCERTAIN: f64 = 0.2;
/// A residual below this many times the noise has no reason to fall.
const RESIDUAL_OF_NOISE: f64 = 10.0;

/// With no precision given, the uncertainty is to be this share of the error.
const SHARE_OF_THE_ERROR: f64 = 0.05;
/// While the work is cheap, the uncertainty may as well be this share of the error.
const SHARE_WHILE_CHEAP: f64 = 1e-3;
/// Work is cheap up to a tenth of a second or so.
const CHEAP_WORK: f64 = 1e8;
/// Work is dear once the next level may take a second or so.
const DEAR_WORK: f64 = 3e8;
/// Where the error happens to be tiny, this share of the result's size is enough.
const SHARE_OF_THE_MAGNITUDE: f64 = 1e-6;

/// Why a climb has ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// The uncertainty is as small as was wanted.
    Reached,
    /// The uncertainty is down to the noise.
    Noise,
    /// Going on would take at least this much work in all.
    Work(f64),
    /// The next level would take this many bytes.
    Memory(f64),
    /// There is no finer level.
    Finest,
    /// A level failed, for this reason.
    Failed(String),
}

/// Whether the residual of a `level` says nothing unless it has fallen.
fn must_fall(level: SolvedLevel) -> bool {
    !level.has_a_bound && level.residual > RESIDUAL_OF_NOISE * level.noise
}

/// The levels so far.
#[derive(Clone, Debug, Default)]
pub struct Climb {
    /// The number of the level that is next, or is being solved.
    pub level: usize,
    /// The levels that were solved since the last failure.
    pub solved: Vec<SolvedLevel>,
    /// The work so far.
    pub work: f64,
    /// Present once it has ended.
    pub stop: Option<Stop>,
}

impl Climb {
    /// Sets up a level or takes one of its steps. Returns whether the climb has ended.
    pub fn advance(&mut self, aim: &Aim, solver: &mut dyn LevelSolver) -> bool {
        if let Err(Fault(cause)) = self.try_to_advance(aim, solver) {
            solver.abandon();
            self.fail(cause, solver);
        }
        self.stop.is_some()
    }

    fn try_to_advance(&mut self, aim: &Aim, solver: &mut dyn LevelSolver) -> Result<(), Fault> {
        if !solver.is_solving() {
            match self.admit(aim, solver) {
                Ok(cost) => {
                    self.work += cost.setup;
                    solver.begin(self.level, cost, &mut self.work)?;
                }
                Err(stop) => self.stop = Some(stop),
            }
            return Ok(());
        }
        match solver.step(self.level, &mut self.work)? {
            LevelStep::Unfinished if self.work > self.most_work(aim.allowance) => {
                solver.abandon();
                self.stop = Some(Stop::Work(self.work));
            }
            LevelStep::Unfinished => {}
            LevelStep::Solved(level) => {
                let left_by_the_grid = self.enter(level, solver.bounded_grid());
                self.stop_if_done(aim, solver.error(), left_by_the_grid);
            }
        }
        Ok(())
    }

    /// Takes note of a `level` that is solved, in which the steps may have left this `share`. Returns the uncertainty that
    /// any `grid` leaves for good.
    pub(crate) fn enter(&mut self, level: SolvedLevel, grid: Option<BoundedGrid>) -> f64 {
        self.solved.push(level);
        self.level += 1;
        self.count_error_of_the_steps();
        let Some(grid) = grid else { return 0.0 };
        let error = self.count_error_of(grid);
        if grid.finest_level < self.level { error } else { 0.0 }
    }

    fn allowed_work(&self, allowance: Allowance) -> f64 {
        if self.solved.len() < FEWEST_LEVELS { allowance.first_work } else { allowance.work }
    }

    /// The work from which the current level is given up. One that is begun gets as much again to finish.
    fn most_work(&self, allowance: Allowance) -> f64 {
        OVERRUN * self.allowed_work(allowance)
    }

    /// The cost of the next level, or why it is not to be solved. Levels that would leave no uncertainty are
    /// not begun.
    fn admit(&self, aim: &Aim, solver: &dyn LevelSolver) -> Result<Cost, Stop> {
        let cost_of_the_next = solver.cost(self.level).ok_or(Stop::Finest)?;
        let products = match self.solved.last() {
            Some(level) => level.products,
            None => PRODUCTS_IN_A_SOLVE * solver.fewest_solves() as f64,
        };
        // Once a first level is paid for, the climb may overrun as that level may.
        let allowed = if (1..FEWEST_LEVELS).contains(&self.solved.len()) {
            self.most_work(aim.allowance)
        } else {
            self.allowed_work(aim.allowance)
        };
        let needed = FEWEST_LEVELS.saturating_sub(self.solved.len()).max(1);
        let mut work = self.work;
        for number in self.level..self.level + needed {
            let cost = if number == self.level {
                cost_of_the_next
            } else {
                solver.cost(number).ok_or(Stop::Finest)?
            };
            work += cost.setup + products * cost.product;
            if work > allowed {
                return Err(Stop::Work(work));
            }
            if cost.memory > aim.allowance.memory {
                return Err(Stop::Memory(cost.memory));
            }
        }
        Ok(cost_of_the_next)
    }

    /// The uncertainty that the levels may leave of a result with this `error` and `magnitude`.
    fn wanted(&self, aim: &Aim, error: f64, magnitude: f64) -> f64 {
        let share = if self.work < CHEAP_WORK { SHARE_WHILE_CHEAP } else { SHARE_OF_THE_ERROR };
        let enough = if self.work < DEAR_WORK { 0.0 } else { aim.enough_if_dear };
        let of_the_magnitude = SHARE_OF_THE_MAGNITUDE.max(enough);
        let of_the_error = (share * error.abs()).min(aim.too_much * magnitude);
        aim.precision.unwrap_or(of_the_error.max(of_the_magnitude * magnitude))
    }

    /// Makes the last level as uncertain as its steps may leave it. Their error does not fall with the residual, and under a
    /// load that oscillates it may be the same on several levels by chance. So it is taken to be below the embedded errors
    /// only where all recent changes are, and only if the steps have become finer. Those between two close kinks may not.
    fn count_error_of_the_steps(&mut self) {
        let recent = self.solved.iter().skip(1).rev().take(RECENT_CHANGES);
        let largest_change = recent.map(|level| level.change).fold(0.0, f64::max);
        let [earlier @ .., last] = &mut self.solved[..] else { return };
        let mut share = last.of_the_steps;
        if earlier.last().is_none_or(|before| share <= FALL_OF_FINER_STEPS * before.of_the_steps) {
            share = share.min(SAFETY_OF_THE_STEPS * largest_change / last.magnitude);
        }
        if last.magnitude > 0.0 {
            last.least_uncertainty = last.least_uncertainty.max(share);
        }
    }

    /// Makes the last level as uncertain as its `grid` leaves it, and returns how much that is. It is the rest of
    /// the series of the changes that refined the grid. Those have other causes too, which no level tells apart.
    fn count_error_of(&mut self, grid: BoundedGrid) -> f64 {
        let beyond_the_finest = (self.level - 1).saturating_sub(grid.finest_level);
        let refined = &self.solved[..self.solved.len().saturating_sub(beyond_the_finest)];
        let (change, change_before) = match refined {
            [] => return 0.0,
            // The first level's change is from the computed result, and predicts nothing.
            [.., _, before, last] => (last.change, before.change),
            [.., last] => (last.change, 0.0),
        };
        let fall = (change / change_before).min(SLOWEST_FALL_OF_A_GRID).max(grid.fall);
        let change = change.max(SHARE_OF_THE_PREDICTION * grid.fall * change_before);
        let error = SAFETY_OF_A_GRID * change * fall / (1.0 - fall);
        if let Some(last) = self.solved.last_mut().filter(|last| last.magnitude > 0.0) {
            last.least_uncertainty = last.least_uncertainty.max(error / last.magnitude);
        }
        error
    }

    /// Ends the climb if the levels leave no more uncertainty than is wanted, or little more than their noise and
    /// what is `left_by_the_grid` for good.
    fn stop_if_done(&mut self, aim: &Aim, error: f64, left_by_the_grid: f64) {
        if let (Some(uncertainty), Some(last)) = (self.uncertainty(), self.solved.last())
            && self.is_steady()
        {
            if uncertainty <= self.wanted(aim, error, last.magnitude) {
                self.stop = Some(Stop::Reached);
            } else if uncertainty <= 2.0 * last.effect_of_the_noise * last.magnitude + left_by_the_grid {
                self.stop = Some(Stop::Noise);
            }
        }
    }

    /// Takes note of a level that failed.
    fn fail(&mut self, cause: String, solver: &dyn LevelSolver) {
        self.level += 1;
        let lost = self.level - self.solved.len();
        let has_too_few_left = || solver.cost(self.level + FEWEST_LEVELS - 1).is_none();
        if self.solved.len() >= FEWEST_LEVELS || lost >= MOST_LOST || has_too_few_left() {
            self.stop = Some(Stop::Failed(cause));
        } else {
            self.solved.clear();
        }
    }

    /// A bound on the last level's error; `None` if there are too few levels to tell.
    ///
    /// The last change is about the error of the level before. A change can pass through zero, but a residual
    /// cannot, so the fall of the residual predicts each change from the one before, and the rest of the
    /// series.
    pub fn uncertainty(&self) -> Option<f64> {
        let &[first, second, last] = self.solved.last_chunk::<FEWEST_LEVELS>()?;
        // With no residual at all the ratio is NaN, and the whole change is predicted to repeat.
        let predicted = second.change * (second.residual / first.residual).min(1.0);
        let change = last.change.max(SHARE_OF_THE_PREDICTION * predicted);
        let fall =
            if must_fall(last) { (last.residual / second.residual).min(SLOWEST_FALL.sqrt()) } else { 0.0 };
        let rest = fall / (1.0 - fall);
        let by_changes = change * (SAFETY * rest).max(1.0);
        Some(
            by_changes.max(last.least_uncertainty * last.magnitude)
                + last.effect_of_the_noise * last.magnitude,
        )
    }

    /// Whether the levels converge as [`Self::uncertainty`] assumes.
    pub fn is_steady(&self) -> bool {
        let (Some(&[first, _, last]), Some(uncertainty)) = (self.solved.last_chunk(), self.uncertainty())
        else {
            return false;
        };
        let falls = last.residual <= SLOWEST_FALL * first.residual || !must_fall(last);
        falls && last.residual <= LARGEST_RESIDUAL && uncertainty <= MOST_UNCERTAIN * last.magnitude
    }
}
