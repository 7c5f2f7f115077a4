//! The goal of an instant that names none.

use stokeslet_geometry::{Screw, Vector, Vectors, flatten};
use stokeslet_model::Model;

use crate::format::{Axis, Goal, OfBodyAlong};
use crate::resolve::{Motion, Resolved, Sampled};

/// A later component of a motion must be larger by this factor to count as the main one, so that rounding
/// decides no tie.
const CLEARLY_LARGER: f64 = 1.001;

/// A swimmer's answer is its velocity, unless that is below this share of the speed at which its surface
/// turns.
const SWIMS_AT_ALL: f64 = 0.01;

/// The goal of an instant that names none: the answer to the main thing that is asked of the first solid. A
/// prescribed one answers with a force or a torque, and a rigid one with a velocity or a spin.
pub(crate) fn natural_goal(case: &Resolved, model: &Model) -> Goal {
    let is_asked = |body: &Sampled| {
        body.role.moves_as_a_whole() && !body.role.is_a_container && body.points().extent() > 0.0
    };
    let Some(number) = case.sampled.iter().position(is_asked) else { return Goal::Power };
    let body = &case.sampled[number];
    let is_balanced = body.role.has_solved_velocity;
    if body.lap.is_some() && !is_balanced {
        // It has no torque, nor any force across itself.
        return Goal::Power;
    }
    let d = body.dimension();
    let x = body.points();
    let size = x.extent() / 2.0;
    let mut background = vec![0.0; body.positions.x.len()];
    model.background().add(0.0, &body.positions.x, &mut background);
    let of_the_flow = Screw::nearest_motion(x, Vectors::new(&background, d));
    let of_points = |u: &[f64]| Screw::nearest_motion(x, Vectors::new(u, d));
    let motion = if let Motion::Prescribed { path, .. } = &case.bodies[number].motion {
        of_points(&flatten(path.at(0.0).iter().map(|point| point.velocity), d)) - of_the_flow
    } else if let (Motion::Rigid(given_load), []) = (&case.bodies[number].motion, &case.frames[..]) {
        let forces = model.loads().forces(0.0, model.start());
        let load = given_load.at(0.0)
            + Screw::resultant(x, model.layout().vectors(&forces).part(body.range.clone()), x.mean());
        // About what a ball of its size would do.
        let drag = 4.0 * std::f64::consts::PI * model.kernel().viscosity() * size.powi(d as i32 - 2);
        of_the_flow + Screw { linear: load.linear / drag, angular: load.angular / (drag * size * size) }
    } else {
        // Only a solve tells which way a stroke goes.
        let solved = model.snapshot(0.0, model.start());
        let motion = solved.map_or(Screw::default(), |solved| {
            of_points(&solved.velocities[d * body.range.start..d * body.range.end])
        });
        if motion.linear.length() > SWIMS_AT_ALL * size * motion.angular.length() {
            Screw { angular: Vector::ZERO, ..motion }
        } else {
            motion
        }
    };
    let motion = motion.turning_if(body.lap.is_none());
    let speeds = [motion.linear.to_array(), (motion.angular * size).to_array()].concat();
    let mut main = 0;
    for (place, speed) in speeds.iter().enumerate() {
        if speed.abs() > CLEARLY_LARGER * speeds[main].abs() {
            main = place;
        }
    }
    let of_the_body = OfBodyAlong::new(body.name(), [Axis::X, Axis::Y, Axis::Z][main % 3]);
    let is_a_turn = main >= 3;
    match (is_balanced, is_a_turn) {
        (false, true) => Goal::Torque(of_the_body),
        (false, false) => Goal::Force(of_the_body),
        (true, true) => Goal::Spin(of_the_body),
        (true, false) => Goal::Velocity(of_the_body),
    }
}
