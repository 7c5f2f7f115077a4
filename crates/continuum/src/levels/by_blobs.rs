//! A level whose blobs do the stepping. At a few instants it is solved for the motion that they have, and what
//! they lack of it is their correction.
//!
//! A filament's correction is a load, and that of all else a velocity. Each so leaves an error of second order in
//! what the blobs get wrong. The goal's reading of the flow is corrected too.

use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_estimators::{Correction, Corrector, Defect, Onlookers, Reading, Readout, Rigour};
use stokeslet_geometry::flat::max_norm;
use stokeslet_integrators::{Fault, Ode};
use stokeslet_model::{Blobs, Nudged, NudgedFlow, Objective, Observable, Quantity, Readings};

use super::bodies::LevelBodies;
use super::metered::Metered;
use super::onlookers::Wishes;
use super::sharing::shared_defects;
use super::variant::{Stepping, Variant};
use crate::solids::{Layers, Solved, TrueFlow};

/// On the first level each piece of the run has this many instants, and on each further level one more.
const FEWEST_INSTANTS: usize = 3;
/// More instants than this gain less than shorter pieces do.
const MOST_INSTANTS: usize = 8;
/// On the first level the instants give the velocity to this share. The correction is about a tenth of that
/// velocity, and its errors mostly cancel over a piece.
const FIRST_SHARE_OF_THE_VELOCITY: f64 = 0.3;
/// On the first level the rounds leave this share of the result's size.
const FIRST_SHARE_OF_THE_RESULT: f64 = 4e-3;
/// On the first level GMRES leaves this relative residual, which is a fortieth of that.
const FIRST_RESIDUAL_OF_GMRES: f64 = 1e-4;
/// These shares fall by this factor from one level to the next, as a tube's residual does.
const FALL_OF_THE_SHARES: f64 = 0.4;
/// On any level GMRES may leave this share of what beam theory does.
const SHARE_OF_THE_BEAMS: f64 = 0.025;
/// The size of an average is needed to one digit, which its mean at this many times gives.
const SAMPLES_OF_A_SIZE: usize = 37;

pub(super) struct ByBlobs {
    level: usize,
    variant: Arc<Variant>,
    blobs: Blobs,
    layers: Arc<Layers>,
    wishes: Arc<Wishes>,
    /// The number of instants that fit in the memory at one time.
    at_one_time: usize,
    /// What the rounding of the points does to their velocities.
    rounding: f64,
}

/// A number in the last part of a correction. That part has two for each average among the other goals, and then the goal's.
#[derive(Clone, Copy)]
enum Entry {
    /// What is added to the blobs' reading of the goal.
    OfTheGoal,
    /// What is added to their reading of the other average with this number.
    OfAnAverage(usize),
    /// The size of what that average is a part of.
    SizeOfAnAverage(usize),
}

impl Entry {
    /// Its value at a time; 0 before the first round.
    fn at(self, correction: &Correction, t: f64) -> f64 {
        let Some(part) = correction.at(t).and_then(|mut parts| parts.pop()) else { return 0.0 };
        part[match self {
            Self::OfTheGoal => part.len() - 1,
            Self::OfAnAverage(number) => 2 * number,
            Self::SizeOfAnAverage(number) => 2 * number + 1,
        }]
    }
}

/// Whether a goal is the mean power, if it `is_averaged` and reads this `observable`. A filament's is then the work of its own
/// forces, less that of the nudge. That keeps the balance of energy through a sudden start, which no polynomial follows.
fn keeps_the_energy(observable: Observable, is_averaged: bool) -> bool {
    is_averaged && matches!(observable, Observable::Power)
}

impl ByBlobs {
    /// The `level` of a `variant` that has these `layers`, and may take this much `memory`.
    pub(super) fn new(
        level: usize,
        variant: Arc<Variant>,
        mut layers: Layers,
        wishes: &Arc<Wishes>,
        memory: f64,
    ) -> Result<Self, Fault> {
        let blobs = variant.system.blobs();
        // Processes take different instants, and solve each alone.
        layers.ranks = None;
        // Sheets are cheap, and their levels agree to more digits than the rounds ask for.
        if blobs.model.layout().dimension == 3 {
            let of_the_level = FIRST_RESIDUAL_OF_GMRES * FALL_OF_THE_SHARES.powi(level as i32);
            layers.enough_of_gmres =
                of_the_level.max(SHARE_OF_THE_BEAMS * variant.solids.least_error_of_the_beams());
        }
        let start = blobs.model.start();
        let of_a_point = f64::EPSILON * max_norm(start);
        let rough: Vec<_> = (0..start.len()).map(|place| of_a_point * (place as f64).powi(2).sin()).collect();
        Ok(Self {
            level,
            rounding: max_norm(&blobs.model.derivative(0.0, start, &rough)?),
            at_one_time: ((memory / layers.cost.memory) as usize).max(1),
            layers: Arc::new(layers),
            wishes: wishes.clone(),
            variant,
            blobs,
        })
    }

    fn nudged(&self, correction: &Arc<Correction>) -> Nudged {
        let (correction, solids) = (correction.clone(), self.variant.solids.clone());
        let nudge = Arc::new(move |t| solids.nudge(&correction.at(t).unwrap_or_default()));
        Nudged { model: self.blobs.model.clone(), nudge }
    }

    /// The blobs' equation under a `correction`.
    pub(super) fn equation(&self, correction: &Arc<Correction>) -> Arc<Metered> {
        Arc::new(Metered::new(self.nudged(correction), self.layers.clone()))
    }

    fn is_averaged(&self) -> bool {
        matches!(self.wishes.objective, Objective::Average(..))
    }

    /// The defect at a state in which the blobs have this `flow`. The goal `is_read` there, or is not.
    fn defect(&self, t: f64, state: &[f64], flow: &NudgedFlow, is_read: bool) -> Result<Defect, Fault> {
        let truth = TrueFlow::new(&self.layers, t, state, flow)?;
        let quantity = self.wishes.objective.quantity().map(Arc::as_ref).filter(|_| is_read);
        let reads_the_flow = self.wishes.averages().any(|(quantity, _)| quantity.reads_the_flow())
            || (is_read
                && quantity.into_iter().chain(self.wishes.quantities()).any(Quantity::reads_the_flow));
        let mut defect = truth.defect(self.rounding, reads_the_flow);
        // What the blobs' reading of a quantity lacks, with the size of what it is a part of.
        let lack = |quantity: &Quantity, is_averaged: bool| match *quantity {
            Quantity::Flow(observable) => {
                truth.admits(observable)?;
                let of_the_blobs = observable.read(&self.blobs.flow(t, state, &flow.snapshot));
                let exact = truth.observe(observable, &self.blobs.bodies);
                let mut value = exact.value - of_the_blobs.value;
                if keeps_the_energy(observable, is_averaged) {
                    value -= truth.power_beyond_the_blobs(&self.blobs.bodies);
                }
                Ok::<_, Fault>([value, exact.magnitude])
            }
            Quantity::Energy => Ok([0.0, self.blobs.energy(t, state)]),
            Quantity::OfPoints(_)
            | Quantity::AtCentroid { .. }
            | Quantity::FromAFrame(_)
            | Quantity::Volume { .. }
            | Quantity::Shape { .. } => Ok([0.0; 2]),
        };
        let mut of_the_readings = Vec::new();
        for (quantity, _) in self.wishes.averages() {
            of_the_readings.extend(lack(quantity, true)?);
        }
        let [of_the_goal, magnitude] =
            quantity.map_or(Ok([0.0; 2]), |quantity| lack(quantity, self.is_averaged()))?;
        of_the_readings.push(of_the_goal);
        defect.magnitude = magnitude;
        defect.parts.push(of_the_readings);
        Ok(defect)
    }

    /// The blobs of an `equation` that has this `correction`, whose `entry` is added to each reading of their flow.
    fn bodies(&self, equation: &Arc<Metered>, correction: &Arc<Correction>, entry: Entry) -> LevelBodies {
        let (equation, blobs, correction) = (equation.clone(), self.blobs.clone(), correction.clone());
        let is_averaged = matches!(entry, Entry::OfAnAverage(_)) || self.is_averaged();
        let observe = move |observable: Observable, t, state: &[f64]| {
            let flow = equation.flow(t, blobs.model.state_within(state))?;
            let of_the_blobs = observable.read(&blobs.flow(t, state, &flow.snapshot));
            let mut value = of_the_blobs.value + entry.at(&correction, t);
            if keeps_the_energy(observable, is_averaged) {
                value -= flow.power_of_the_nudge;
            }
            Ok(Reading { value, ..of_the_blobs })
        };
        LevelBodies { variant: self.variant.clone(), observe: Box::new(observe) }
    }

    /// The mean size of each average among the other goals, as a `correction` has it.
    fn sizes_of_averages(&self, correction: &Correction) -> Vec<f64> {
        let mut sizes = Vec::new();
        for (number, (_, averaging)) in self.wishes.averages().enumerate() {
            let time = |sample: usize| averaging.end * (sample as f64 + 0.5) / SAMPLES_OF_A_SIZE as f64;
            let size = |sample| Entry::SizeOfAnAverage(number).at(correction, time(sample)).abs();
            sizes.push((0..SAMPLES_OF_A_SIZE).map(size).sum::<f64>() / SAMPLES_OF_A_SIZE as f64);
        }
        sizes
    }
}

impl Corrector for ByBlobs {
    fn rigour(&self) -> Rigour {
        let fall = FALL_OF_THE_SHARES.powi(self.level as i32);
        Rigour {
            instants: (FEWEST_INSTANTS + self.level).min(MOST_INSTANTS),
            share_of_the_velocity: FIRST_SHARE_OF_THE_VELOCITY * fall,
            share_of_the_result: FIRST_SHARE_OF_THE_RESULT * fall,
        }
    }

    fn corrected(&self, correction: &Arc<Correction>) -> (Arc<dyn Ode>, Option<Arc<dyn Readout>>) {
        let equation = self.equation(correction);
        let bodies = |entry| self.bodies(&equation, correction, entry);
        self.wishes
            .posed(equation.clone(), bodies(Entry::OfTheGoal), |number| bodies(Entry::OfAnAverage(number)))
    }

    fn onlookers(&self, correction: &Arc<Correction>) -> Onlookers {
        let (equation, layers, model) =
            (self.equation(correction), self.layers.clone(), self.blobs.model.clone());
        // All onlookers ask about the final state, and share one solve of it.
        let final_flow: Mutex<Option<(NudgedFlow, Solved)>> = Mutex::default();
        let solve = move |t, state: &[f64], observable: Option<Observable>| {
            let kept = || final_flow.lock().unwrap_or_else(PoisonError::into_inner);
            let state = model.state_within(state);
            let known = kept().take();
            let (of_the_blobs, solved) = match known {
                Some(known) => known,
                None => {
                    let of_the_blobs = equation.flow(t, state)?;
                    let solved = TrueFlow::new(&layers, t, state, &of_the_blobs)?.solved(layers.clone());
                    (of_the_blobs, solved)
                }
            };
            let admitted = observable
                .map_or(Ok(()), |observable| TrueFlow::of(&solved, &of_the_blobs).admits(observable));
            *kept() = Some((of_the_blobs, solved.clone()));
            admitted.map(|()| solved)
        };
        self.wishes.onlookers(
            &self.variant,
            Stepping::ByBlobs,
            Some(Arc::new(solve)),
            &self.sizes_of_averages(correction),
        )
    }

    fn defects(
        &self,
        correction: &Arc<Correction>,
        instants: &[(f64, Vec<f64>)],
    ) -> Result<Vec<Defect>, Fault> {
        let equation = self.equation(correction);
        // A goal at the final time needs only its size before then, so it is read at the last of these instants alone.
        let is_averaged = self.is_averaged();
        let last = instants.last().map(|&(t, _)| t);
        let mut defects = Vec::new();
        let processes = self.blobs.model.kernel().ranks().map_or(1, |ranks| ranks.count());
        for some in instants.chunks(self.at_one_time.saturating_mul(processes)) {
            // The blobs' sums may be shared among processes, so they are made in order.
            let mut flows = Vec::new();
            for (t, state) in some {
                let state = self.blobs.model.state_within(state);
                flows.push((*t, state, equation.flow(*t, state)?));
            }
            let defect = |(t, state, flow): &(f64, &[f64], _)| {
                self.defect(*t, state, flow, is_averaged || last == Some(*t))
            };
            let ranks = self.blobs.model.kernel().ranks();
            defects
                .extend(shared_defects(ranks, &self.layers, flows.len(), &|number| defect(&flows[number]))?);
        }
        if let (false, [others @ .., last]) = (is_averaged, &mut defects[..]) {
            for other in others {
                other.magnitude = last.magnitude;
            }
        }
        Ok(defects)
    }
}
