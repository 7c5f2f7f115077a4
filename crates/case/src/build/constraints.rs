//! From the bodies' motions to the constraints of the model.

use std::sync::{Mutex, PoisonError};

use stokeslet_forces::Schedule;
use stokeslet_geometry::Vector;
use stokeslet_model::scan::Effect;
use stokeslet_model::{Constraint, Swimming};

use super::forcing::ForcingTerms;
use crate::resolve::{Beat, Motion, Path, Resolved, steady_velocity};

/// All constraints of a `case`. The formulas of their paths go to `forcing`.
pub(super) fn all(case: &Resolved, forcing: &mut ForcingTerms) -> Vec<Constraint> {
    let mut constraints = Vec::new();
    let mut still = Vec::new();
    for (body, sampled) in case.bodies.iter().zip(&case.sampled) {
        match &body.motion {
            Motion::WithTheFluid | Motion::InAFrame(_) => {}
            Motion::Prescribed { points, path } => {
                add_forcing(forcing, path);
                let all: Vec<_> = points.iter().map(|point| sampled.range.start + point).collect();
                // The wall holds an end that stands on it, and no force there could.
                let held: Vec<_> =
                    (0..all.len()).filter(|&index| !body.fastenings.is_on_the_wall(all[index])).collect();
                let points = held.iter().map(|&index| all[index]).collect();
                constraints
                    .push(Constraint::Prescribed { points, velocity: velocities(path.clone()).only(held) });
            }
            Motion::Rigid(load) => {
                constraints.push(Constraint::Rigid {
                    points: sampled.range.clone(),
                    force: load.linear,
                    torque: load.angular,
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
            add_forcing(forcing, &stroke.path);
            for (formula, arguments) in stroke.slip.iter().flat_map(|slip| slip.terms()) {
                forcing.add(formula, arguments, Effect::Velocity(1.0));
            }
            strokes.push(stroke.clone());
        }
        let stroke = Box::new(move |t| strokes.iter().flat_map(|stroke| stroke.at(t)).collect());
        constraints.push(Constraint::Swimming {
            bodies: frame.members.iter().map(|&member| case.sampled[member].range.clone()).collect(),
            load: frame.load,
            swimming: Swimming::new(stroke, number, case.time.end),
        });
    }
    constraints
}

fn add_forcing(forcing: &mut ForcingTerms, path: &Path) {
    match path {
        Path::Steady { .. } => {}
        Path::Formula(path) => {
            for (formula, arguments) in path.terms() {
                forcing.add(formula, arguments, Effect::Position(1.0));
            }
        }
        Path::Beat(Beat::Bent(bent)) => forcing.push(bent.forcing()),
        // The noise of tracking may be as fast as the frames.
        Path::Beat(Beat::Tracked(_)) => forcing.add_unknown(),
    }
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
            let latest = Mutex::new((0.0, beat.at(0.0)));
            Schedule::Varying(Box::new(move |index, t| {
                let mut latest = latest.lock().unwrap_or_else(PoisonError::into_inner);
                if latest.0 != t {
                    *latest = (t, beat.at(t));
                }
                latest.1[index].velocity
            }))
        }
    }
}
