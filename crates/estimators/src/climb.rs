//! The way up a ladder of ever finer levels: how uncertain the last one is, and when to stop.

/// One change between two levels may be small by chance. It takes a second to tell.
const FEWEST_RUNGS: usize = 3;
/// Coarse levels may fail where finer ones would not. Once this many are lost to failures, none will do.
const MOST_LOST: usize = 3;
/// Before any level is solved, this many products are expected for each solve.
const PRODUCTS_IN_A_SOLVE: f64 = 6.0;
/// The last change is taken to be at least this share of what the one before predicts.
const SHARE_OF_THE_PREDICTION: f64 = 0.5;
/// The rest of a geometric series of changes counts this many times.
const SAFETY: f64 = 2.0;
/// A misfit that falls to more than this share of itself in two levels does not converge.
const SLOWEST_FALL: f64 = 0.8;
/// Above this misfit, a level is too coarse for its changes to say anything about the finer ones.
const LARGEST_MISFIT: f64 = 0.1;
/// Nor do they if the uncertainty is above this share of the result's own size.
const MOST_UNCERTAIN: f64 = 0.2;
/// A misfit below this many times the noise has no reason to fall.
const MISFIT_OF_NOISE: f64 = 10.0;

/// What a level takes. Work is counted in pairs of the direct sum, of which a core does about 10⁹ a second.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// How many sources, points or the like it has.
    pub size: usize,
    /// The work of setting it up.
    pub setup: f64,
    /// The work of each product with its matrix.
    pub product: f64,
    /// Its bytes.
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
}

/// A level that has been solved.
#[derive(Clone, Copy, Debug)]
pub struct Rung {
    /// As in its [`Cost`].
    pub size: usize,
    /// The largest misfit that it met.
    pub misfit: f64,
    /// The share of `magnitude` that this misfit leaves uncertain.
    pub least_uncertainty: f64,
    /// How far its result is from that of the level before; 0 for the first.
    pub change: f64,
    /// The size of what its result is a part of.
    pub magnitude: f64,
    /// The share of that which no finer level would get right.
    pub noise: f64,
    /// The products that it took.
    pub products: f64,
}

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

/// The levels so far.
#[derive(Clone, Debug, Default)]
pub struct Climb {
    /// The number of the level that is next, or is being solved.
    pub level: usize,
    /// Those that were solved since the last failure.
    pub rungs: Vec<Rung>,
    /// How many readings of the bracket are still to be solved, and the largest distance to those that are.
    pub bracket_left: usize,
    /// See `bracket_left`.
    pub spread: f64,
    /// The work so far.
    pub work: f64,
    /// Present once it has ended.
    pub stop: Option<Stop>,
}

impl Climb {
    /// The work from which the current level is given up. One that is begun gets as much again to finish.
    pub fn most_work(&self, allowance: Allowance) -> f64 {
        2.0 * self.allowed_work(allowance)
    }

    fn allowed_work(&self, allowance: Allowance) -> f64 {
        if self.rungs.len() < FEWEST_RUNGS || self.bracket_left > 0 {
            allowance.first_work
        } else {
            allowance.work
        }
    }

    /// The products that a level of at least this many `solves` is expected to take.
    pub(crate) fn expected_products(&self, solves: usize) -> f64 {
        self.rungs.last().map_or(PRODUCTS_IN_A_SOLVE * solves as f64, |rung| rung.products)
    }

    /// The level on which the bracket is solved: the first that has an uncertainty.
    pub(crate) fn level_of_the_bracket(&self) -> usize {
        self.level + FEWEST_RUNGS - self.rungs.len().min(FEWEST_RUNGS) - 1
    }

    /// Whether the next solve is one of the bracket.
    pub(crate) fn is_bracketing(&self) -> bool {
        self.bracket_left > 0 && self.rungs.len() >= FEWEST_RUNGS
    }

    /// The cost of the next level, if it is to be solved; otherwise the climb ends. A level takes at least
    /// this many `solves`. Levels that would leave no uncertainty are not begun.
    pub fn admit(
        &mut self,
        cost_of: impl Fn(usize) -> Option<Cost>,
        solves: usize,
        allowance: Allowance,
    ) -> Option<Cost> {
        let products = self.expected_products(solves);
        let needed = FEWEST_RUNGS.saturating_sub(self.rungs.len()).max(1);
        let mut work = self.work;
        let mut next = None;
        for level in self.level..self.level + needed {
            let Some(cost) = cost_of(level) else { return self.end(Stop::Finest) };
            work += cost.setup + products * cost.product;
            // Once a first level is paid for, the climb may overrun as that level may.
            let allowed = if needed < FEWEST_RUNGS && self.rungs.len() < FEWEST_RUNGS {
                self.most_work(allowance)
            } else {
                self.allowed_work(allowance)
            };
            if work > allowed {
                return self.end(Stop::Work(work));
            }
            if cost.memory > allowance.memory {
                return self.end(Stop::Memory(cost.memory));
            }
            next.get_or_insert(cost);
        }
        next
    }

    fn end(&mut self, stop: Stop) -> Option<Cost> {
        self.stop = Some(stop);
        None
    }

    /// Takes note of a solved level. The climb ends if the uncertainty is then at most `wanted`.
    pub fn record(&mut self, rung: Rung, wanted: f64) {
        self.rungs.push(rung);
        self.level += 1;
        self.stop_at(wanted);
    }

    /// Ends the climb if the levels leave at most the `wanted` uncertainty, or no more than their noise.
    pub(crate) fn stop_at(&mut self, wanted: f64) {
        if let (Some(uncertainty), Some(rung), 0) =
            (self.uncertainty_of_the_levels(), self.rungs.last(), self.bracket_left)
            && self.is_steady()
        {
            if uncertainty <= wanted {
                self.stop = Some(Stop::Reached);
            } else if uncertainty <= 2.0 * rung.noise * rung.magnitude {
                self.stop = Some(Stop::Noise);
            }
        }
    }

    /// Takes note of a level that failed.
    pub fn fail(&mut self, cause: String) {
        self.level += 1;
        let lost = self.level - self.rungs.len();
        if self.rungs.len() >= FEWEST_RUNGS || lost >= MOST_LOST {
            self.stop = Some(Stop::Failed(cause));
        } else {
            self.rungs.clear();
        }
    }

    /// A bound on the distance from the last level to any reading of the truer equation.
    pub fn uncertainty(&self) -> Option<f64> {
        Some(self.uncertainty_of_the_levels()? + self.spread)
    }

    /// A bound on the last level's error; `None` if there are too few levels to tell.
    ///
    /// The last change is about the error of the level before. A change can pass through zero, but a misfit
    /// cannot, so the fall of the misfit predicts each change from the one before, and the rest of the
    /// series.
    pub fn uncertainty_of_the_levels(&self) -> Option<f64> {
        let &[first, second, last] = self.rungs.last_chunk::<FEWEST_RUNGS>()?;
        // With no misfit at all the ratio is NaN, and the whole change is predicted to repeat.
        let predicted = second.change * (second.misfit / first.misfit).min(1.0);
        let change = last.change.max(SHARE_OF_THE_PREDICTION * predicted);
        let is_noise = last.misfit <= MISFIT_OF_NOISE * last.noise;
        let fall = if is_noise { 0.0 } else { (last.misfit / second.misfit).min(SLOWEST_FALL.sqrt()) };
        let rest = fall / (1.0 - fall);
        let by_changes = change * (SAFETY * rest).max(1.0);
        Some(by_changes.max(last.least_uncertainty * last.magnitude) + last.noise * last.magnitude)
    }

    /// Whether the levels converge as [`Self::uncertainty_of_the_levels`] assumes.
    pub fn is_steady(&self) -> bool {
        let (Some(&[first, _, last]), Some(uncertainty)) =
            (self.rungs.last_chunk(), self.uncertainty_of_the_levels())
        else {
            return false;
        };
        let falls = last.misfit <= (SLOWEST_FALL * first.misfit).max(MISFIT_OF_NOISE * last.noise);
        falls && last.misfit <= LARGEST_MISFIT && uncertainty <= MOST_UNCERTAIN * last.magnitude
    }
}
