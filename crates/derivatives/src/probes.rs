//! A few states at which variants are compared before the run, to find how far a number may move and what it touches.

use stokeslet_case::{Setup, Variant};
use stokeslet_geometry::Layout;
use stokeslet_geometry::flat::{max_norm, minus, sum_norm};
use stokeslet_input::InputError;
use stokeslet_integrators::{Fault, Forcing, Kink};
use stokeslet_model::Multipliers;

use crate::Checked;

/// A number moves by this share of its span, about the cube root of the rounding. That balances a central difference's
/// two errors.
pub(crate) const SMALL_SHARE: f64 = 1e-5;
/// The probes are at these shares of the run: uneven ones, which a periodic factor is unlikely to vanish at.
const TIMES: [f64; 2] = [0.37, 0.81];
/// There are more between up to this many kinks, since a force may act only there.
const MOST_TIMES_BETWEEN_KINKS: usize = 6;
/// The free points are moved by up to this share of ε, since most elastic forces start at zero.
const DISPLACEMENT: f64 = 0.01;
/// A bend below this share of what it bends is rounding, or the noise of a shape's chart.
const NOISE: f64 = 1e-9;
/// A small move bends what is smooth by less than this share of it, even the tension of a link that is hardly stretched.
const SMOOTH_BEND: f64 = 1e-6;
/// A change above this share of what it changes keeps eight digits or so.
const VISIBLE: f64 = 1e-8;

/// The original's multipliers at one state, for weights that favour nothing, and the times to read them at.
pub(crate) struct Probes {
    multipliers: Multipliers,
    times: Vec<f64>,
    layout: Layout,
    /// The original's.
    pub(crate) forcing: Forcing,
    /// The original's.
    pub(crate) end: f64,
    /// The smallest width of a blob.
    pub(crate) epsilon: f64,
    /// The relative error of a sum.
    pub(crate) noise: f64,
}

/// What the probes show of one variant.
pub(crate) struct Sample {
    /// Its terms at each of their times.
    pub(crate) terms: Vec<Vec<f64>>,
    pub(crate) start: Vec<f64>,
}

/// Numbers between -1 and 1 with no pattern.
fn scatter(count: usize, seed: f64) -> impl Iterator<Item = f64> {
    (1..=count).map(move |place| (seed * (place as f64).powi(2)).sin())
}

impl Probes {
    pub(crate) fn new(setup: &Setup) -> Checked<Self> {
        let model = &setup.model;
        let layout = model.layout();
        let epsilon = model.kernel().epsilon();
        let mut state = model.start().to_vec();
        if !setup.task.is_instant() {
            let movable = model.loads().layout_with_directors().places();
            let mut displacements: Vec<_> = scatter(movable.len(), 1.0).collect();
            // The factors of the held points' start then serve.
            for &point in model.held().points() {
                displacements[point * layout.dimension..][..layout.dimension].fill(0.0);
            }
            for (coordinate, displacement) in state[movable].iter_mut().zip(displacements) {
                *coordinate += DISPLACEMENT * epsilon.min(setup.task.ivp.scale) * displacement;
            }
        }
        let forcing = setup.task.ivp.forcing.clone();
        let mut times = TIMES.map(|share| share * setup.end()).to_vec();
        let stops = [&[0.0], &forcing.kinks_of_the_motion()[..], &[setup.end()]].concat();
        if stops.len() > 2 {
            let between = stops.array_windows().map(|[from, to]| from + TIMES[0] * (to - from));
            times.extend(between.step_by(stops.len().div_ceil(MOST_TIMES_BETWEEN_KINKS)));
        }
        times.dedup();

        let goal = setup.goal.as_ref().and_then(|goal| goal.objective.quantity());
        let goal = goal.ok_or_else(|| InputError::new("the goal has no value"))?;
        let weights: Vec<_> = scatter(state.len(), 2.0).collect();
        let multipliers = setup.blobs().multipliers(times[0], &state, &weights, goal, 1.0);
        let multipliers = multipliers.map_err(|Fault(cause)| InputError::new(cause).under("bodies"))?;
        Ok(Self {
            multipliers,
            times,
            layout,
            forcing,
            end: setup.end(),
            epsilon,
            noise: model.kernel().noise(),
        })
    }

    /// What they show of a `variant`, `with_the_sum` or without.
    pub(crate) fn sample(&self, variant: &Variant, with_the_sum: bool) -> Sample {
        let terms = |&t: &f64| variant.blobs.terms(t, &self.multipliers, &variant.goal, with_the_sum);
        let mut start = variant.blobs.model.start().to_vec();
        // The length of a frame's quaternion means nothing, and has a kink wherever two points are as far out.
        start[..self.layout.first].fill(0.0);
        Sample { terms: self.times.iter().map(terms).collect(), start }
    }

    /// Whether the terms of a `variant` jump at a `kink`, and do not just change their slope.
    pub(crate) fn jumps_at(&self, variant: &Variant, kink: Kink) -> bool {
        let terms = |t: f64| variant.blobs.terms(t, &self.multipliers, &variant.goal, false);
        // At a kink they may all pass through zero, so their size is taken elsewhere too.
        let size: f64 = self.times.iter().chain([&kink.before]).map(|&t| sum_norm(&terms(t))).sum();
        sum_norm(&minus(&terms(kink.after), &terms(kink.before))) > VISIBLE * size
    }

    /// How the goal, the other terms and the start change along three `variants`, whose numbers are evenly spaced.
    pub(crate) fn changes(&self, variants: [&Variant; 3]) -> Checked<[Change; 3]> {
        let with_the_sum = variants.iter().any(|variant| variant.has_its_own_kernel);
        let [low, middle, high] = variants.map(|variant| self.sample(variant, with_the_sum));
        let [mut of_the_goal, mut of_the_rest, mut of_the_start] = [Change::default(); 3];
        for ((low, middle), high) in low.terms.iter().zip(&middle.terms).zip(&high.terms) {
            if low.len() != middle.len() || high.len() != middle.len() {
                return Err(
                    InputError::new("the case would have other forces or links").remedy("leave it out")
                );
            }
            of_the_goal.add([low[0], middle[0], high[0]]);
            for term in 1..middle.len() {
                of_the_rest.add([low[term], middle[term], high[term]]);
            }
        }
        for place in 0..middle.start.len() {
            of_the_start.add([low.start[place], middle.start[place], high.start[place]]);
        }
        if of_the_start.slope > 0.0 {
            // A coordinate that is zero has the rounding of the others.
            of_the_start.size += max_norm(&middle.start);
        }
        Ok([of_the_goal, of_the_rest, of_the_start])
    }
}

/// How some numbers change along three variants, summed over those that do.
#[derive(Clone, Copy, Default)]
pub(crate) struct Change {
    /// The sizes of their first differences.
    pub(crate) slope: f64,
    /// The sizes of their second differences.
    pub(crate) bend: f64,
    size: f64,
}

impl Change {
    fn add(&mut self, [low, middle, high]: [f64; 3]) {
        // A formula may be undefined at a probe, where the run never comes.
        if middle.is_finite() && (low != middle || high != middle) {
            self.slope += (high - low).abs();
            self.bend += (high + low - 2.0 * middle).abs();
            self.size += middle.abs();
        }
    }

    /// Whether its bend is below this `share` of its slope.
    pub(crate) fn is_straight(&self, share: f64) -> bool {
        self.bend <= share * self.slope + NOISE * self.size
    }

    /// Whether it has neither a jump nor a kink. At the bottom of a parabola it is so without being straight.
    pub(crate) fn is_smooth(&self, share: f64) -> bool {
        self.bend <= share * self.slope + SMOOTH_BEND * self.size
    }

    pub(crate) fn is_visible(&self) -> bool {
        self.slope > VISIBLE * self.size
    }
}
