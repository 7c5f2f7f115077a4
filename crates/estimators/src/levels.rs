//! What a climb knows of the levels of a reference: their costs, their results, and who solves them.

use stokeslet_integrators::Fault;

/// About how many products by its matrix one solve of a level takes.
pub const PRODUCTS_IN_A_SOLVE: f64 = 6.0;
/// The levels up to a first uncertainty may take as much work as this many runs.
const RUNS_FOR_AN_UNCERTAINTY: f64 = 15.0;
/// Finer ones are begun while all take no more than this many. With the time error, that makes fifteen.
const RUNS_FOR_A_SMALLER_ONE: f64 = 8.0;
/// A level that is begun may take the work to this many times what is allowed.
pub(crate) const OVERRUN: f64 = 2.0;

/// What a level takes. Work is counted in pairs of the direct sum, of which a core does about 10⁹ a second.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// How many sources, points or the like it has.
    pub size: usize,
    /// The work of setting it up.
    pub setup: f64,
    /// The work of each product with its matrix.
    pub product: f64,
    /// The bytes that the level takes.
    pub memory: f64,
}

/// What a climb may take.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// The work up to the first level that has an uncertainty.
    pub first_work: f64,
    /// The work from which no finer level is begun.
    pub work: f64,
    /// The bytes for one level.
    pub memory: f64,
    /// The work of one of the run's own steps. A dear run allows its reference more.
    pub of_a_step: f64,
}

impl Allowance {
    /// This allowance beside a run of this many `steps`.
    #[must_use]
    pub fn beside(self, steps: usize) -> Self {
        let of_the_run = self.of_a_step * steps as f64;
        Self {
            first_work: self.first_work.max(RUNS_FOR_AN_UNCERTAINTY * of_the_run),
            work: self.work.max(RUNS_FOR_A_SMALLER_ONE * of_the_run),
            ..self
        }
    }

    /// The work at which a climb is given up before it has an uncertainty.
    pub fn limit(self) -> f64 {
        OVERRUN * self.first_work
    }
}

/// How far a climb is to go.
#[derive(Clone, Debug)]
pub struct Aim {
    /// The uncertainty to reach. By default it is a small share of the error.
    pub precision: Option<f64>,
    /// With no precision given, an uncertainty of this share of the result's size is not worth dear levels.
    pub enough_if_dear: f64,
    /// With no precision given, an uncertainty above this share of the result's size is worth any level that is
    /// allowed.
    pub too_much: f64,
    /// What the climb may take.
    pub allowance: Allowance,
}

/// A grid that only the first levels can refine, as the links of a line of blobs. Later levels share its error,
/// and so agree however large that is.
#[derive(Clone, Copy, Debug)]
pub struct BoundedGrid {
    /// The last level that refines it.
    pub finest_level: usize,
    /// The share of its error that each of those levels leaves, at best.
    pub fall: f64,
}

/// Solves the levels that a [`crate::Climb`] asks for, in small steps, and compares their results. The
/// coarsest is level 0.
pub trait LevelSolver {
    /// How many solves a level takes at the least.
    fn fewest_solves(&self) -> usize;

    /// What a level takes; `None` if there is none so fine.
    fn cost(&self, level: usize) -> Option<Cost>;

    /// The grid of the levels that has a finest, if there is one.
    fn bounded_grid(&self) -> Option<BoundedGrid> {
        None
    }

    /// Whether a level has been begun, and is not yet solved.
    fn is_solving(&self) -> bool;

    /// Sets up a level that has this `cost`. It adds any work beyond that of the set-up to `work`.
    fn begin(&mut self, level: usize, cost: Cost, work: &mut f64) -> Result<(), Fault>;

    /// Takes the next step on the level that is begun, and adds to the `work`.
    fn step(&mut self, level: usize, work: &mut f64) -> Result<LevelStep, Fault>;

    /// Drops the level that is begun.
    fn abandon(&mut self);

    /// The distance from the computed result to that of the reference's last level.
    fn error(&self) -> f64;
}

/// What a step on a level has come to.
pub enum LevelStep {
    /// The level needs more steps.
    Unfinished,
    /// The level is solved.
    Solved(SolvedLevel),
}

/// How badly a level meets its truer equation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Residual {
    /// A pure number that falls with the level's error.
    pub size: f64,
    /// The share of a result's size that it leaves uncertain. Coarse levels can agree and all be wrong.
    pub least_uncertainty: f64,
}

impl Residual {
    /// Whether it counts at least in full. It then bounds the error by itself, whether or not it falls from level to
    /// level, as that of a rough surface does not.
    pub fn is_a_bound(self) -> bool {
        self.least_uncertainty >= self.size && self.size > 0.0
    }

    /// The larger of each.
    pub fn max(self, other: Self) -> Self {
        Self {
            size: self.size.max(other.size),
            least_uncertainty: self.least_uncertainty.max(other.least_uncertainty),
        }
    }

    /// Both, times a `factor`.
    pub fn times(self, factor: f64) -> Self {
        Self { size: factor * self.size, least_uncertainty: factor * self.least_uncertainty }
    }
}

/// A level that has been solved.
#[derive(Clone, Copy, Debug)]
pub struct SolvedLevel {
    /// How many sources, points or the like it has.
    pub size: usize,
    /// The largest residual that it met.
    pub residual: f64,
    /// The share of `magnitude` that this residual leaves uncertain.
    pub least_uncertainty: f64,
    /// Whether that residual [is a bound](Residual::is_a_bound).
    pub has_a_bound: bool,
    /// How far its result is from that of the level before. That of the first level is never read.
    pub change: f64,
    /// The size of what its result is a part of.
    pub magnitude: f64,
    /// The share of its flow that no finer level would get right.
    pub noise: f64,
    /// The share of `magnitude` that this leaves uncertain.
    pub effect_of_the_noise: f64,
    /// The share of `magnitude` that its steps may have left, by their embedded errors.
    pub of_the_steps: f64,
    /// The products that it took.
    pub products: f64,
}
