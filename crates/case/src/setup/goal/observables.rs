//! The goals that read the flow: forces, velocities, the power and the flux.

use stokeslet_geometry::{Screw, Vector, Vectors, flatten};
use stokeslet_model::{Aspect, Model, Observable};

use super::{Goals, Quantity, Smoothness};
use crate::format::{AtPlace, Axis, Boundary, Flow, Goal, OfBodyAlong};
use crate::setup::bodies::{LoadedBody, named};
use crate::setup::motion::{self, moves_as_a_whole};
use crate::setup::require::{self, Checked, Under, refuse, require};

/// A later component of a motion must be larger by this factor to count as the main one, so that rounding
/// decides no tie.
const CLEARLY_LARGER: f64 = 1.001;

/// A swimmer's answer is its velocity, unless that is below this share of the speed at which its surface
/// turns.
const SWIMS_AT_ALL: f64 = 0.01;

impl Goals<'_> {
    pub(super) fn observed(&self, observable: Observable, description: String) -> Quantity {
        let of_points = observable.clone().goal(self.model.clone());
        let length =
            self.model.layout().vectors(self.model.start()).extent().max(self.model.kernel().epsilon());
        let speed = length / self.case.time.end;
        let force = self.model.kernel().viscosity() * length.powi(self.dimension() as i32 - 2) * speed;
        let natural_size = match observable {
            Observable::OfBody { aspect: Aspect::Force, .. } => force,
            Observable::OfBody { aspect: Aspect::Torque, .. } => force * length,
            Observable::OfBody { aspect: Aspect::Velocity, .. } | Observable::FluidVelocity { .. } => speed,
            Observable::OfBody { aspect: Aspect::Spin, .. } => speed / length,
            Observable::Power => force * speed,
            Observable::Flux { .. } => speed * length * length,
        };
        Quantity {
            of_solids: Box::new(move |equation| equation.goal(observable.clone())),
            natural_size: Some(natural_size),
            ..Quantity::new(of_points, description)
        }
    }

    fn direction(&self, axis: Axis) -> Checked<Vector> {
        Ok(Vector::unit(require::axis(axis, self.dimension()).under("axis")?))
    }

    pub(super) fn of_body(
        &self,
        aspect: Aspect,
        OfBodyAlong { body, axis }: &OfBodyAlong,
    ) -> Checked<Quantity> {
        let loaded = named(self.bodies, body).under("body")?;
        let along = match aspect {
            Aspect::Force | Aspect::Velocity => self.direction(*axis)?,
            Aspect::Torque | Aspect::Spin => {
                require(self.dimension() == 3 || *axis == Axis::Z, "in 2D everything turns about Z", "use Z")
                    .under("axis")?;
                Vector::unit(*axis as usize)
            }
        };
        // A straight line shows its spin across itself. Once it bends, it shows all of it at a stroke.
        let keeps_its_shape = moves_as_a_whole(loaded.given) && loaded.points().extent() > 0.0;
        if aspect == Aspect::Spin && !(loaded.points().show_every_turn() || keeps_its_shape) {
            let remedy =
                "it needs two distinct points, and in 3D a third off their line unless it moves as a whole";
            return refuse(format!("the points of `{body}` do not tell its spin"), remedy).under("body");
        }
        let axis = ["x", "y", "z"][*axis as usize];
        let description = match aspect {
            Aspect::Force => format!("force of `{body}` on the fluid along {axis}"),
            Aspect::Torque => format!("torque of `{body}` on the fluid about {axis}"),
            Aspect::Velocity => format!("velocity of `{body}` along {axis}"),
            Aspect::Spin => format!("spin of `{body}` about {axis}"),
        };
        Ok(self.observed(Observable::OfBody { aspect, points: loaded.range.clone(), along }, description))
    }

    pub(super) fn fluid_velocity(&self, AtPlace { at: given, axis }: &AtPlace) -> Checked<Quantity> {
        let d = self.dimension();
        let at = require::vector(given, d).under("at")?;
        let is_in_the_fluid = self.model.kernel().boundary().is_none_or(|boundary| boundary.depth(at) >= 0.0);
        require(is_in_the_fluid, format!("{given:?} is outside the fluid"), "move it inside").under("at")?;
        let description = format!("velocity of the fluid along {} at {given:?}", self.coordinate(*axis)?);
        let mut quantity =
            self.observed(Observable::FluidVelocity { at, along: self.direction(*axis)? }, description);
        if let Flow::Formula(texts) = &self.case.fluid.flow {
            // The flow is scanned where the points are, and a pulse may pass here alone.
            quantity.smoothness =
                Smoothness::FormulaAt(require::field(texts, d)?.0.swap_remove(*axis as usize), at);
        }
        Ok(quantity)
    }

    pub(super) fn flux(&self, axis: Axis) -> Checked<Quantity> {
        let (&Boundary::Wall { normal, .. }, 3) = (&self.case.fluid.boundary, self.dimension()) else {
            return refuse(
                "the flux is finite only along a wall in 3D",
                "add a wall, or use `FluidVelocity`",
            );
        };
        require(axis != normal, "nothing flows through the wall", "choose an axis along it").under("axis")?;
        let description = format!("flux along {}", self.coordinate(axis)?);
        Ok(self.observed(Observable::Flux { along: self.direction(axis)? }, description))
    }
}

/// The goal of an instant that names none: the answer to the main thing that is asked of the first solid. A
/// prescribed one answers with a force or a torque, and a rigid one with a velocity or a spin.
pub(in crate::setup) fn natural_goal(bodies: &[LoadedBody], model: &Model) -> Goal {
    let is_asked = |body: &&LoadedBody| moves_as_a_whole(body.given) && body.points().extent() > 0.0;
    let Some(body) = bodies.iter().find(is_asked) else { return Goal::Power };
    let is_balanced = body.role.has_solved_velocity;
    let d = body.dimension();
    let x = body.points();
    let size = x.extent() / 2.0;
    let mut background = vec![0.0; body.positions.x.len()];
    model.background().add(0.0, &body.positions.x, &mut background);
    let of_the_flow = Screw::nearest_motion(x, Vectors::new(&background, d));
    let of_points = |u: &[f64]| Screw::nearest_motion(x, Vectors::new(u, d));
    let motion = if !is_balanced {
        let given = motion::stroking(body)
            .map(|stroke| flatten(stroke.at(0.0).iter().map(|point| point.velocity), d));
        given.map_or(Screw::default(), |u| of_points(&u)) - of_the_flow
    } else if bodies.iter().any(|body| body.role.swims) {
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
    } else {
        let forces = model.loads().forces(0.0, model.start());
        let load = motion::load(body).unwrap_or_default()
            + Screw::resultant(x, model.layout().vectors(&forces).part(body.range.clone()), x.mean());
        // About what a ball of its size would do.
        let drag = 4.0 * std::f64::consts::PI * model.kernel().viscosity() * size.powi(d as i32 - 2);
        of_the_flow + Screw { linear: load.linear / drag, angular: load.angular / (drag * size * size) }
    };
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
