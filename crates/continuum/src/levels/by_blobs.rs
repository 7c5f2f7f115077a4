//! A level whose blobs do the stepping. At a few instants it is solved for the motion that they have, and what
//! they lack of it is their correction.
//!
//! A filament's correction is a load, and that of all else a velocity. Each so leaves an error of second order in
//! what the blobs get wrong. The goal's reading of the flow is corrected too.

use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use stokeslet_estimators::{Correction, Corrector, Defect, Onlookers, Reading, Readout, Rigour};
use stokeslet_geometry::flat::max_norm;
use stokeslet_integrators::{Fault, Ode};
use stokeslet_model::{Blobs, Nudged, NudgedFlow, Objective, Observable, Quantity, Readings};

use super::bodies::LevelBodies;
use super::metered::Metered;
use super::onlookers::Wishes;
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
/// Both shares fall by this factor from one level to the next, as a tube's residual does.
const FALL_OF_THE_SHARES: f64 = 0.4;

pub(super) struct ByBlobs {
    level: usize,
    variant: Arc<Variant>,
    blobs: Blobs,
    layers: Arc<Layers>,
    objective: Objective,
    wishes: Arc<Wishes>,
    /// The number of instants that fit in the memory at one time.
    at_one_time: usize,
    /// What the rounding of the points does to their velocities.
    rounding: f64,
}

/// What a correction adds to the blobs' reading of the flow, which is its last part.
fn of_the_reading(correction: &Correction, t: f64) -> Option<f64> {
    correction.at(t)?.pop()?.pop()
}

impl ByBlobs {
    /// The `level` of a `variant` that has these `layers`, and may take this much `memory`.
    pub(super) fn new(
        level: usize,
        variant: Arc<Variant>,
        layers: Layers,
        objective: &Objective,
        wishes: &Arc<Wishes>,
        memory: f64,
    ) -> Result<Self, Fault> {
        let blobs = variant.system.blobs();
        let start = blobs.model.start();
        let of_a_point = f64::EPSILON * max_norm(start);
        let rough: Vec<_> = (0..start.len()).map(|place| of_a_point * (place as f64).powi(2).sin()).collect();
        Ok(Self {
            level,
            rounding: max_norm(&blobs.model.derivative(0.0, start, &rough)?),
            at_one_time: ((memory / layers.cost.memory) as usize).max(1),
            layers: Arc::new(layers),
            objective: objective.clone(),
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

    /// Whether the goal is the mean power. A filament's is then the work of its own forces, less that of the nudge.
    /// That keeps the balance of energy through a sudden start, which no polynomial follows.
    fn keeps_the_energy(&self) -> bool {
        matches!(self.objective, Objective::Average(..))
            && matches!(self.objective.quantity().map(Arc::as_ref), Some(Quantity::Flow(Observable::Power)))
    }

    /// The defect at a state in which the blobs have this `flow`. The goal `is_read` there, or is not.
    fn defect(&self, t: f64, state: &[f64], flow: &NudgedFlow, is_read: bool) -> Result<Defect, Fault> {
        let truth = TrueFlow::new(&self.layers, t, state, flow)?;
        let quantity = self.objective.quantity().map(Arc::as_ref).filter(|_| is_read);
        let reads_the_flow =
            is_read && quantity.into_iter().chain(self.wishes.quantities()).any(Quantity::reads_the_flow);
        let mut defect = truth.defect(self.rounding, reads_the_flow);
        let mut of_the_reading = 0.0;
        match quantity {
            Some(&Quantity::Flow(observable)) => {
                truth.admits(observable)?;
                let of_the_blobs = observable.read(&self.blobs.flow(t, state, &flow.snapshot));
                let exact = truth.observe(observable, &self.blobs.bodies);
                of_the_reading = exact.value - of_the_blobs.value;
                if self.keeps_the_energy() {
                    of_the_reading -= truth.power_beyond_the_blobs(&self.blobs.bodies);
                }
                defect.magnitude = exact.magnitude;
            }
            Some(Quantity::Energy) => defect.magnitude = self.blobs.energy(t, state),
            Some(
                Quantity::OfPoints(_)
                | Quantity::AtCentroid { .. }
                | Quantity::Volume { .. }
                | Quantity::Shape { .. },
            )
            | None => {}
        }
        defect.parts.push(vec![of_the_reading]);
        Ok(defect)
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
        let (observed, blobs, correction) = (equation.clone(), self.blobs.clone(), correction.clone());
        let keeps_the_energy = self.keeps_the_energy();
        let observe = move |observable: Observable, t, state: &[f64]| {
            let flow = observed.flow(t, blobs.model.state_within(state))?;
            let of_the_blobs = observable.read(&blobs.flow(t, state, &flow.snapshot));
            let mut value = of_the_blobs.value + of_the_reading(&correction, t).unwrap_or(0.0);
            if keeps_the_energy {
                value -= flow.power_of_the_nudge;
            }
            Ok(Reading { value, ..of_the_blobs })
        };
        let bodies = LevelBodies { variant: self.variant.clone(), observe: Box::new(observe) };
        bodies.posed(&self.objective, equation)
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
        self.wishes.onlookers(&self.variant, Stepping::ByBlobs, Some(Arc::new(solve)))
    }

    fn defects(
        &self,
        correction: &Arc<Correction>,
        instants: &[(f64, Vec<f64>)],
    ) -> Result<Vec<Defect>, Fault> {
        let equation = self.equation(correction);
        // A goal at the final time needs only its size before then, so it is read at the last of these instants alone.
        let is_averaged = matches!(self.objective, Objective::Average(..));
        let last = instants.last().map(|&(t, _)| t);
        let mut defects = Vec::new();
        for some in instants.chunks(self.at_one_time) {
            // The blobs' sums may be shared among processes, so they are made in order.
            let mut flows = Vec::new();
            for (t, state) in some {
                let state = self.blobs.model.state_within(state);
                flows.push((*t, state, equation.flow(*t, state)?));
            }
            let defect = |(t, state, flow): &(f64, &[f64], _)| {
                self.defect(*t, state, flow, is_averaged || last == Some(*t))
            };
            for defect in flows.par_iter().map(defect).collect::<Vec<_>>() {
                defects.push(defect?);
            }
        }
        if let (false, [others @ .., last]) = (is_averaged, &mut defects[..]) {
            for other in others {
                other.magnitude = last.magnitude;
            }
        }
        Ok(defects)
    }
}
