//! The constraints, solved at one state: the velocities that they give, with the derivative and its
//! transpose.

use std::sync::Arc;

use stokeslet_geometry::flat::{add_scaled, scaled};
use stokeslet_geometry::{Screw, Vector, Vectors, VectorsMut};
use stokeslet_integrators::Fault;

use super::frame::Frame;
use super::swimming::TurnedStroke;
use super::system::System;
use super::{Constraints, Given, Unheld};

pub(super) struct Solution {
    pub(super) t: f64,
    pub(super) state: Vec<f64>,
    pub(super) system: Arc<System>,
    pub(super) given: Given,
    /// λ, then ξ.
    pub(super) unknowns: Vec<f64>,
    /// λ, spread over all points.
    pub(super) reactions: Vec<f64>,
}

/// The held points at one instant. The arrays have the state's shape, unless they are said to be of the points.
pub(crate) struct Held<'a> {
    pub(super) constraints: &'a Constraints,
    pub(super) solution: Arc<Solution>,
}

/// The weights of a goal on what the constraints solve for.
#[derive(Clone, Copy)]
pub(crate) struct OnReactions<'a> {
    /// On the force of each of all points.
    pub(crate) forces: &'a [f64],
    /// On the spin of each tube's frame.
    pub(crate) spins_of_tubes: &'a [Vector],
}

/// What the weights on the rates come to, once the reactions follow the state.
pub(crate) struct PulledThrough {
    /// The gradient in the state, at fixed loads and a fixed flow.
    pub(crate) by_state: Vec<f64>,
    /// The gradient in each frame's given load.
    pub(crate) by_loads_of_frames: Vec<Screw>,
}

/// A frame that swims.
struct Swimmer<'a> {
    body: &'a Frame,
    stroke: &'a TurnedStroke,
    /// The first place of its ξ among the unknowns.
    first: usize,
}

impl Held<'_> {
    /// The reactions at the same state to other forces.
    pub(crate) fn again(&self, unheld: &Unheld) -> Result<Self, Fault> {
        let Solution { t, state, system, .. } = &*self.solution;
        self.constraints.solve_with(system.clone(), *t, state, unheld)
    }

    /// λ, spread over all points.
    pub(crate) fn reactions(&self) -> &[f64] {
        &self.solution.reactions
    }

    fn dimension(&self) -> usize {
        self.constraints.points.layout.dimension
    }

    fn swimmers(&self) -> impl Iterator<Item = Swimmer<'_>> {
        let bodies = self.solution.system.operator.bodies().zip(&self.solution.given.strokes);
        bodies.filter_map(|((body, places), stroke)| {
            Some(Swimmer { body, stroke: stroke.as_ref()?, first: places.start })
        })
    }

    /// The angular part of the ξ that starts at the place `first` of some `unknowns`.
    fn spin(&self, unknowns: &[f64], first: usize) -> Vector {
        Screw::from_components(&unknowns[first..][..Screw::size(self.dimension())], self.dimension()).angular
    }

    /// The first point of each rigid body or frame, with its spin.
    pub(crate) fn spins(&self) -> Vec<(usize, Vector)> {
        let of_body = |(body, places): (&Frame, std::ops::Range<usize>)| {
            (
                self.constraints.points.points()[body.points.start],
                self.spin(&self.solution.unknowns, places.start),
            )
        };
        self.solution.system.operator.bodies().map(of_body).collect()
    }

    /// The fluid's velocity relative to each of all points.
    pub(crate) fn slips(&self) -> Vec<f64> {
        self.constraints.points.spread(&self.solution.given.slips)
    }

    /// Adds the gradient of `(w, slips)` to `by_state`, for `w` on the points.
    pub(crate) fn add_slip_adjoint(&self, w: &[f64], by_state: &mut [f64]) {
        let w = self.constraints.points.gather(w);
        for Swimmer { body, stroke, .. } in self.swimmers() {
            let own = Vectors::new(&w, self.dimension()).part(body.points.clone());
            stroke.add_angle_adjoint(
                stroke.points.iter().zip(own.iter()).map(|(point, w)| point.slip.cross(w)).sum(),
                by_state,
            );
        }
    }

    /// What the held points are given.
    pub(crate) fn given(&self) -> &Given {
        &self.solution.given
    }

    /// ξ of each frame.
    pub(crate) fn motions(&self) -> Vec<Screw> {
        self.solution.system.operator.motions(&self.solution.unknowns)
    }

    /// `M f`, from the constrained points to the free ones or the other way.
    fn mobility(&self, f: &[f64]) -> Vec<f64> {
        let Constraints { kernel, points, .. } = self.constraints;
        let layout = points.layout;
        let mut u = vec![0.0; f.len()];
        // Only free points need it.
        if points.points().len() < layout.points {
            kernel.velocity(layout.coordinates(&self.solution.state), f, &mut u);
        }
        u
    }

    /// Turns the change of the rates at fixed reactions, when the state moves by `v`, into that with the
    /// reactions following. Their solve may end at the relative residual which is `enough`.
    pub(crate) fn correct_derivative(
        &self,
        v: &[f64],
        rate_changes: &mut [f64],
        enough: f64,
    ) -> Result<(), Fault> {
        let held = &*self.constraints.points;
        let d = self.dimension();
        let Solution { system, unknowns, .. } = &*self.solution;
        let operator = &system.operator;
        let moved = held.gather(held.layout.coordinates(v));

        let mut right = operator.shape_derivative(self.solution.t, unknowns, &moved);
        for Swimmer { stroke, first, .. } in self.swimmers() {
            let torque = Screw { linear: Vector::ZERO, angular: stroke.take_the_torque(rate_changes) };
            add_scaled(&mut right[first..][..Screw::size(d)], -1.0, &torque.components(d));
        }
        let du = held.layout.coordinates_mut(rate_changes);
        let mut exact = right[operator.reactions()].to_vec();
        add_scaled(&mut right[operator.reactions()], -1.0, &held.gather(du));
        for Swimmer { body, stroke, .. } in self.swimmers() {
            let angle = stroke.angle(v);
            let changes =
                stroke.velocity_changes(angle, Vectors::new(&moved, d).part(body.points.clone()).arms());
            for ((point, moving), change) in body.points.clone().zip(&stroke.points).zip(changes) {
                VectorsMut::new(&mut right, d).add(point, angle.cross(moving.velocity + moving.slip));
                VectorsMut::new(&mut exact, d).add(point, change);
            }
        }
        let changes = system.solve_within(right, enough)?;

        add_scaled(du, 1.0, &self.mobility(&held.spread(&changes[operator.reactions()])));
        operator.add_rigid_motion(&changes, &mut exact);
        held.overwrite(&exact, du);
        for Swimmer { stroke, first, .. } in self.swimmers() {
            stroke.add_rate(self.spin(&changes, first), rate_changes);
            stroke.add_rate_of(v, self.spin(unknowns, first), rate_changes);
        }
        Ok(())
    }

    /// The transpose of [`Self::correct_derivative`]: changes the weights `w` on the rates in place, and
    /// returns the part in `v`. The change of the reactions counts too, with any weights `on_reactions`.
    pub(crate) fn correct_adjoint(
        &self,
        w: &mut [f64],
        on_reactions: Option<OnReactions>,
        enough: f64,
    ) -> Result<PulledThrough, Fault> {
        let held = &*self.constraints.points;
        let layout = held.layout;
        let d = self.dimension();
        let Solution { system, unknowns, .. } = &*self.solution;
        let operator = &system.operator;

        // What falls on constrained points goes through K, which is exact, instead of through M.
        let on_constrained = held.gather(layout.coordinates(w));
        held.clear(layout.coordinates_mut(w));
        let mut right = held.gather(&self.mobility(layout.coordinates(w)));
        right.extend(operator.resultants(&on_constrained));
        if let Some(OnReactions { forces, spins_of_tubes }) = on_reactions {
            add_scaled(&mut right[operator.reactions()], 1.0, &held.gather(forces));
            for (frame, &angular) in held.frames_of_tubes().iter().zip(spins_of_tubes) {
                let Some(frame) = frame else { continue };
                let places =
                    &mut right[operator.reactions().end + frame * Screw::size(d)..][..Screw::size(d)];
                add_scaled(places, 1.0, &Screw { linear: Vector::ZERO, angular }.components(d));
            }
        }
        for Swimmer { stroke, first, .. } in self.swimmers() {
            let by_spin = Screw { linear: Vector::ZERO, angular: stroke.by_spin(w) };
            add_scaled(&mut right[first..][..Screw::size(d)], 1.0, &by_spin.components(d));
        }
        let mut multipliers = system.solve_within(right, enough)?;
        held.overwrite(&scaled(-1.0, &multipliers[operator.reactions()]), layout.coordinates_mut(w));

        let mut by_state = vec![0.0; w.len()];
        let mut by_points = vec![0.0; on_constrained.len()];
        for Swimmer { body, stroke, first } in self.swimmers() {
            let [on_fluid, on_points] = [&multipliers[operator.reactions()], &on_constrained]
                .map(|all| Vectors::new(all, d).part(body.points.clone()));
            let of_the_fluid = stroke
                .points
                .iter()
                .zip(on_fluid.iter())
                .map(|(point, w)| (point.velocity + point.slip).cross(w));
            stroke
                .add_angle_adjoint(of_the_fluid.sum::<Vector>() + stroke.by_angle(on_points), &mut by_state);
            stroke.add_rate_of(w, -self.spin(unknowns, first), &mut by_state);
            stroke.weigh_the_torque(-self.spin(&multipliers, first), w);
            for (point, centred) in body.points.clone().zip(on_points.arms()) {
                VectorsMut::new(&mut by_points, d).add(point, centred * stroke.by_arm());
            }
        }
        add_scaled(&mut multipliers[operator.reactions()], 1.0, &on_constrained);
        add_scaled(&mut by_points, 1.0, &operator.shape_adjoint(self.solution.t, unknowns, &multipliers));
        held.overwrite(&by_points, layout.coordinates_mut(&mut by_state));
        Ok(PulledThrough { by_state, by_loads_of_frames: operator.motions(&scaled(-1.0, &multipliers)) })
    }
}
