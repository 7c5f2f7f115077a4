//! From the bodies' motions to the constraints of the model.

use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_forces::Schedule;
use stokeslet_formula::TooManyZeros;
use stokeslet_geometry::Vector;
use stokeslet_model::scan::{Arguments, Effect, ForcingTerm};
use stokeslet_model::{Constraint, GivenLoad, HeldPoints, Moving, Swimming};

use super::forcing::ForcingTerms;
use crate::require::{Checked, Under, refuse};
use crate::resolve::{Beat, Load, Motion, Path, Resolved, steady_velocity};

/// All constraints of a `case`. The formulas of their paths go to `forcing`. If the case is a variant, its frames hold
/// their points as the `original`'s do.
pub(super) fn all(
    case: &Resolved,
    original: Option<&HeldPoints>,
    forcing: &mut ForcingTerms,
) -> Checked<Vec<Constraint>> {
    let mut constraints = Vec::new();
    let mut still = Vec::new();
    for (body, sampled) in case.bodies.iter().zip(&case.sampled) {
        match &body.motion {
            Motion::WithTheFluid | Motion::InAFrame(_) => {}
            Motion::Prescribed { points, path } => {
                add_forcing(forcing, path, case.time.end).under(sampled.entry.index).under("bodies")?;
                let all: Vec<_> = points.iter().map(|point| sampled.range.start + point).collect();
                // The wall holds an end that stands on it, and no force there could.
                let held: Vec<_> =
                    (0..all.len()).filter(|&index| !body.fastenings.is_on_the_wall(all[index])).collect();
                let points = held.iter().map(|&index| all[index]).collect();
                constraints
                    .push(Constraint::Prescribed { points, velocity: velocities(path.clone()).only(held) });
            }
            Motion::Rigid(load) => {
                let load = given_load(forcing, case, load, sampled.points().extent());
                constraints.push(Constraint::Rigid {
                    points: sampled.range.clone(),
                    load,
                    can_turn: sampled.lap.is_none(),
                });
            }
        }
        still.extend(&body.fastenings.still);
    }
    if !still.is_empty() {
        let velocity = Schedule::Constant(vec![Vector::ZERO; still.len()]);
        constraints.push(Constraint::Prescribed { points: still, velocity });
    }
    for (number, frame) in case.frames.iter().enumerate() {
        let mut strokes = Vec::new();
        for &member in &frame.members {
            let Motion::InAFrame(stroke) = &case.bodies[member].motion else { continue };
            add_forcing(forcing, &stroke.path, case.time.end)
                .under(case.sampled[member].entry.index)
                .under("bodies")?;
            for (formula, arguments) in stroke.slip.iter().flat_map(|slip| slip.terms()) {
                forcing.add(formula, arguments, Effect::Velocity(1.0));
            }
            strokes.push(stroke.clone());
        }
        let stroke = Latest::of(move |t| strokes.iter().flat_map(|stroke| stroke.at(t)).collect());
        let stroke = Box::new(move |t| stroke.read(t, <[Moving]>::to_vec));
        let swimming = match original.and_then(|original| original.swimming(number)) {
            Some(original) => original.with_stroke(stroke),
            None => Swimming::new(stroke, number, case.time.end),
        };
        constraints.push(Constraint::Swimming {
            bodies: frame.members.iter().map(|&member| case.sampled[member].range.clone()).collect(),
            load: given_load(forcing, case, &frame.load, frame.size),
            can_turn: frame.members.iter().all(|&member| case.sampled[member].lap.is_none()),
            swimming,
        });
    }
    Ok(constraints)
}

/// The `load` on a frame of this `size`, as the model takes it. Its formulas go to `forcing`.
fn given_load(forcing: &mut ForcingTerms, case: &Resolved, load: &Load, size: f64) -> GivenLoad {
    if let Load::Varying { force, torque } = load {
        // No body is more mobile than one of its points.
        let mobility = case.fluid.kernel.typical_mobility() * (case.points() as f64).sqrt();
        for (formulas, gain) in [(force, mobility), (torque, mobility / size)] {
            for formula in formulas {
                forcing.add(formula, Arguments::Rows(vec![Vec::new()]), Effect::Velocity(gain));
            }
        }
    }
    let load = load.clone();
    Arc::new(move |t| load.at(t))
}

/// Takes note of the formulas of a body's `path`, and refuses one that jumps before the `end`.
fn add_forcing(forcing: &mut ForcingTerms, path: &Path, end: f64) -> Checked<()> {
    let mut terms = Vec::new();
    match path {
        Path::Steady { .. } => {}
        Path::Formula(path) => {
            for (formula, arguments) in path.terms() {
                terms.push(ForcingTerm {
                    formula: formula.clone(),
                    arguments,
                    effect: Effect::Position(1.0),
                });
            }
        }
        Path::Beat(Beat::Bent(bent)) => terms.push(bent.forcing()),
        // The noise of tracking may be as fast as the frames.
        Path::Beat(Beat::Tracked(_)) => forcing.add_unknown(),
    }
    for term in terms {
        check_for_jumps(&term, end).under("path").under("motion")?;
        forcing.push(term);
    }
    Ok(())
}

fn check_for_jumps(term: &ForcingTerm, end: f64) -> Checked<()> {
    let cause = match term.first_jump(end) {
        Ok(None) => return Ok(()),
        Ok(Some(t)) => format!("the path jumps at t = {t:.6e}, which would take an infinite speed"),
        Err(TooManyZeros) => "its comparisons switch too often to tell whether the path jumps".into(),
    };
    refuse(cause, "make its pieces meet, as in (t < 1)*t + (t >= 1), or use `min` and `max`")
}

/// The velocity of each point of a `path`.
fn velocities(path: Path) -> Schedule<Vector> {
    match path {
        Path::Steady { starts, motion, .. } if motion.angular == Vector::ZERO => {
            Schedule::Constant(vec![motion.linear; starts.len()])
        }
        Path::Steady { starts, center, motion } => {
            Schedule::Varying(Box::new(move |index, t| steady_velocity(motion, starts[index] - center, t)))
        }
        Path::Formula(path) => Schedule::Varying(Box::new(move |index, t| path.rate(index, t))),
        Path::Beat(beat) => {
            // A line is found as a whole, and its points are asked for one after another.
            let beat = Latest::of(move |t| beat.at(t));
            Schedule::Varying(Box::new(move |index, t| beat.read(t, |points| points[index].velocity)))
        }
    }
}

/// Some points as a function of the time, with its latest value. The stages of a step share their times.
struct Latest<F> {
    function: F,
    kept: Mutex<(f64, Vec<Moving>)>,
}

impl<F: Fn(f64) -> Vec<Moving>> Latest<F> {
    fn of(function: F) -> Self {
        Self { function, kept: Mutex::new((f64::NAN, Vec::new())) }
    }

    fn read<T>(&self, t: f64, read: impl FnOnce(&[Moving]) -> T) -> T {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if kept.0 != t {
            *kept = (t, (self.function)(t));
        }
        read(&kept.1)
    }
}
