//! The rounds that bring a cheap model to its level. Each takes the defects along the model's last run, and
//! runs it again with those as its correction.

use std::sync::Arc;

use stokeslet_geometry::flat::{max_norm, minus};
use stokeslet_integrators::{Fault, Ivp, Kink, Trajectory};
use stokeslet_nefem::Reconstruction;

use crate::piecewise::{Piece, Piecewise};
use crate::{Correction, Corrector, Defect, Level, Residual};

/// A measured contraction counts as no less than this. The first rounds remove the smoothest errors, which fall
/// fastest.
const FASTEST_CONTRACTION: f64 = 0.1;
/// Nor does it count as more than this. Changes that fall more slowly are the noise of the steps, or else they
/// use up the rounds.
const SLOWEST_CONTRACTION: f64 = 0.8;
/// A level's first run may have this many times its local errors. The next round leaves a tenth of them, or less.
const LOOSENESS_OF_A_FIRST_RUN: f64 = 5.0;
/// A level that has not settled in this many rounds is given up.
const MOST_ROUNDS: usize = 16;

/// The corrections of a reference's levels so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rounds {
    /// The latest, which the next level starts from.
    pub(crate) correction: Arc<Correction>,
    /// The share of a round's change that the next round made, once that is measured.
    pub(crate) contraction: Option<f64>,
    pub(crate) on_this_level: RoundsOfALevel,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RoundsOfALevel {
    /// How many corrections it has made.
    pub(crate) rounds: usize,
    /// What the latest run came to.
    pub(crate) outcome: Option<Outcome>,
    /// How much the latest round has changed that, as a share of its size.
    pub(crate) change: Option<f64>,
    /// The next correction, while its defects are being taken.
    pub(crate) next: Option<Correction>,
    /// The defects of the latest round.
    pub(crate) sums: Sums,
}

/// Sums over some defects, each weighted by the share of the run that it stands for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sums {
    pub(crate) of_speeds: f64,
    /// The residuals and the noises are weighted by the speeds too.
    pub(crate) of_residuals: Residual,
    pub(crate) of_noises: f64,
    pub(crate) of_lasting_noises: f64,
    /// The speeds, each times how much the goal feels a move at its time. An older checkpoint does not say.
    pub(crate) of_felt_speeds: Option<f64>,
    pub(crate) of_magnitudes: f64,
    /// Those of the last defect alone.
    pub(crate) last_residual: Residual,
    pub(crate) last_magnitude: f64,
}

impl Sums {
    fn add(&mut self, defect: &Defect, share_of_the_run: f64, feeling: f64) {
        let weight = share_of_the_run * defect.speed;
        self.of_felt_speeds = self.of_felt_speeds.map(|sum| sum + weight * feeling);
        self.of_lasting_noises += weight * defect.lasting_noise;
        self.of_speeds += weight;
        self.of_residuals.size += weight * defect.residual.size;
        self.of_residuals.least_uncertainty += weight * defect.residual.least_uncertainty;
        self.of_noises += weight * defect.noise;
        self.of_magnitudes += share_of_the_run * defect.magnitude;
        self.last_residual = defect.residual;
        self.last_magnitude = defect.magnitude;
    }
}

/// What one run of the model has come to.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// The distance from the computed result.
    pub(crate) error: f64,
    /// The points at even times, or at one instant their velocities. A change of the error can pass through
    /// zero, and one of these cannot.
    pub(crate) motion: Vec<f64>,
    /// The distance for each other goal; NaN where it has none.
    pub(crate) others: Vec<f64>,
}

/// The sizes of both parts of an [`Outcome`].
pub(crate) struct Sizes {
    pub(crate) of_the_result: f64,
    pub(crate) of_the_motion: f64,
}

/// What the rounds of a level leave uncertain, as shares of the result's size.
pub(crate) struct Settled {
    /// The mean residual over the run.
    pub(crate) residual: Residual,
    /// The residual at the final time.
    pub(crate) last_residual: Residual,
    pub(crate) noise: f64,
    pub(crate) lasting_noise: f64,
    /// The mean of the speeds that the residual and the noise are shares of, as the goal feels them.
    pub(crate) felt_speed: Option<f64>,
    /// What further rounds would still change.
    pub(crate) rest: f64,
    /// What they would change each other goal by, in its own units.
    pub(crate) rests_of_others: Vec<f64>,
}

impl Settled {
    /// That of a level which needs no rounds.
    pub(crate) fn at_once(residual: Residual, noise: f64) -> Self {
        Self {
            residual,
            last_residual: residual,
            noise,
            lasting_noise: 0.0,
            felt_speed: None,
            rest: 0.0,
            rests_of_others: Vec::new(),
        }
    }

    /// The residual that counts for a result, which `is_of_the_last_flow` or is not.
    pub(crate) fn residual_for(&self, is_of_the_last_flow: bool) -> Residual {
        if is_of_the_last_flow { self.residual.max(self.last_residual) } else { self.residual }
    }
}

/// `part / whole`, or 0 if the part is.
fn share(part: f64, whole: f64) -> f64 {
    if part == 0.0 { 0.0 } else { part / whole }
}

impl Rounds {
    /// A `level` as it stands after the rounds so far.
    pub(crate) fn applied_to(&self, level: &Level) -> Level {
        let mut level = level.clone();
        let Some(corrector) = &level.corrector else { return level };
        (level.ivp.ode, level.readout) = corrector.corrected(&self.correction);
        if self.on_this_level.rounds == 0 {
            // This run only places the instants.
            level.tolerance *= LOOSENESS_OF_A_FIRST_RUN;
            level.ivp.watched = false;
        }
        let kinks = &mut level.ivp.forcing.kinks;
        let between_pieces = self.correction.values.0.iter().rev().skip(1);
        kinks.extend(between_pieces.map(|piece| Kink { before: piece.until, after: piece.until.next_up() }));
        // Where a piece ends at a kink of the equation, that one is kept.
        kinks.sort_by(|first, second| first.before.total_cmp(&second.before));
        kinks.dedup_by_key(|kink| kink.before);
        level
    }

    /// The size of what the goal is a part of, if the latest defects tell.
    pub(crate) fn magnitude(&self) -> Option<f64> {
        let sums = &self.on_this_level.sums;
        Some(sums.of_magnitudes.max(sums.last_magnitude)).filter(|&magnitude| magnitude > 0.0)
    }

    pub(crate) fn is_taking_defects(&self) -> bool {
        self.on_this_level.next.is_some()
    }

    /// Takes note of the `outcome` of a run. Returns what is left uncertain, if the rounds have settled to the
    /// share that is `wanted`.
    pub(crate) fn judge(
        &mut self,
        outcome: Outcome,
        sizes: Sizes,
        wanted: f64,
    ) -> Result<Option<Settled>, Fault> {
        let RoundsOfALevel { rounds, outcome: latest, change: latest_change, sums, .. } =
            &mut self.on_this_level;
        let Some(before) = latest.replace(outcome.clone()) else { return Ok(None) };
        let of_the_result = share((outcome.error - before.error).abs(), sizes.of_the_result);
        let of_the_motion = share(max_norm(&minus(&outcome.motion, &before.motion)), sizes.of_the_motion);
        let change = of_the_result.max(of_the_motion);
        if let Some(earlier) = latest_change.replace(change) {
            self.contraction = Some(share(change, earlier).clamp(FASTEST_CONTRACTION, SLOWEST_CONTRACTION));
        }
        let Some(contraction) = self.contraction else { return Ok(None) };
        let rest = change * contraction / (1.0 - contraction);
        if rest <= wanted {
            return Ok(Some(Settled {
                residual: sums.of_residuals.times(sums.of_speeds.max(f64::MIN_POSITIVE).recip()),
                last_residual: sums.last_residual,
                noise: share(sums.of_noises, sums.of_speeds),
                lasting_noise: share(sums.of_lasting_noises, sums.of_speeds),
                felt_speed: sums.of_felt_speeds,
                rest,
                rests_of_others: minus(&outcome.others, &before.others)
                    .iter()
                    .map(|change| change.abs() * contraction / (1.0 - contraction))
                    .collect(),
            }));
        }
        if *rounds >= MOST_ROUNDS {
            return Err(Fault("its corrections of the blobs do not settle".into()));
        }
        Ok(None)
    }

    /// Chooses the instants of the next round along the model's `solution` of an `ivp`. Those of a level stay
    /// the same, so that its rounds have a limit.
    pub(crate) fn begin_a_round(
        &mut self,
        level: &Level,
        corrector: &dyn Corrector,
        solution: &mut Trajectory,
        ivp: &Ivp,
    ) -> Result<(), Fault> {
        let values = if self.on_this_level.rounds == 0 {
            let rigour = corrector.rigour();
            let kinks = level.ivp.forcing.kinks_of_the_motion();
            Piecewise::fitted_to(solution, ivp, &kinks, rigour.instants, rigour.share_of_the_velocity)?
        } else {
            let emptied = |piece: &Piece| Piece { values: Vec::new(), ..piece.clone() };
            Piecewise(self.correction.values.0.iter().map(emptied).collect())
        };
        self.on_this_level.next = Some(Correction { values, lengths: Vec::new() });
        self.on_this_level.sums = Sums { of_felt_speeds: Some(0.0), ..Sums::default() };
        Ok(())
    }

    /// The instants of the first piece that has no defects yet, with their states in the model's `solution`.
    pub(crate) fn next_instants(
        &self,
        solution: &mut Trajectory,
        ivp: &Ivp,
    ) -> Result<Vec<(f64, Vec<f64>)>, Fault> {
        let pieces = self.on_this_level.next.iter().flat_map(|next| &next.values.0);
        let mut instants = Vec::new();
        for &t in pieces.filter(|piece| piece.values.is_empty()).take(1).flat_map(|piece| &piece.times) {
            instants.push((t, stepped_to(solution, ivp, t)?));
        }
        Ok(instants)
    }

    /// Takes the defects at the [`Self::next_instants`]. After the last, they are the correction. The goal has the `feeling` of a
    /// unit move of the points at each time.
    pub(crate) fn take_defects(
        &mut self,
        corrector: &dyn Corrector,
        instants: &[(f64, Vec<f64>)],
        feeling: impl Fn(f64) -> f64,
    ) -> Result<(), Fault> {
        let RoundsOfALevel { rounds, next, sums, .. } = &mut self.on_this_level;
        let Some(Correction { values, lengths }) = next else { return Ok(()) };
        let number = values.0.partition_point(|piece| !piece.values.is_empty());
        let span = values.span(number);
        let share_of_the_run =
            if span.is_empty() { 1.0 } else { (span.end - span.start) / values.span(values.0.len() - 1).end };
        for (defect, &(t, _)) in corrector.defects(&self.correction, instants)?.into_iter().zip(instants) {
            sums.add(&defect, share_of_the_run / instants.len() as f64, feeling(t));
            *lengths = defect.parts.iter().map(Vec::len).collect();
            values.0[number].values.push(defect.parts.concat());
        }
        if number + 1 == values.0.len() {
            self.correction = Arc::new(next.take().unwrap_or_default());
            *rounds += 1;
        }
        Ok(())
    }
}

/// The state at a time, by a step of its own. The polynomial between a stiff solution's nodes is a little off in
/// length, and so far off in tension.
fn stepped_to(solution: &mut Trajectory, ivp: &Ivp, t: f64) -> Result<Vec<f64>, Fault> {
    if t >= solution.time() {
        return Ok(solution.last().to_vec());
    }
    let step = solution.step(ivp, solution.step_covering(t))?;
    if t <= step.t {
        return Ok(step.start.clone());
    }
    let (start, slope) = (step.start.clone(), step.start_slope().to_vec());
    if !ivp.stepper.family().is_radau() {
        return Ok(ivp.stepper.step(&*ivp.ode, step.t..t, start, slope)?.end);
    }
    // It is still a good guess for Newton's method.
    let path = Reconstruction::new(&*ivp.ode, &*ivp.stepper, step)?;
    let mut guess = |t: f64| Ok(minus(&path.value((t - step.t) / step.h), &step.start));
    match ivp.stepper.step_from(&*ivp.ode, step.t..t, start.clone(), slope.clone(), &mut guess) {
        Ok(shorter) => Ok(shorter.end),
        Err(_) => Ok(ivp.stepper.step(&*ivp.ode, step.t..t, start, slope)?.end),
    }
}
