//! The matrix of the constraints at one geometry. Its unknowns are λ, then each frame's ξ.
//!
//! The spin of a frame that cannot turn has a row and a column with nothing but their diagonal entry.

use std::ops::Range;

use stokeslet_geometry::flat::{add_scaled, scaled};
use stokeslet_geometry::{Screw, Vector, Vectors, VectorsMut};
use stokeslet_kernels::Stokeslets;

use super::frame::Frame;

/// The constrained points at one geometry, with the matrices M and K that they define.
pub(super) struct Operator {
    pub(super) kernel: Stokeslets,
    pub(super) x: Vec<f64>,
    pub(super) frames: Vec<Frame>,
}

impl Operator {
    pub(super) fn points(&self) -> Vectors<'_> {
        Vectors::new(&self.x, self.kernel.dimension())
    }

    /// The places of λ among the unknowns.
    pub(super) fn reactions(&self) -> Range<usize> {
        0..self.x.len()
    }

    /// The number of unknowns.
    pub(super) fn size(&self) -> usize {
        self.x.len() + self.frames.len() * Screw::size(self.kernel.dimension())
    }

    /// Each rigid body with the places of its ξ among the unknowns.
    pub(super) fn bodies(&self) -> impl Iterator<Item = (&Frame, Range<usize>)> {
        let size = Screw::size(self.kernel.dimension());
        self.frames.iter().enumerate().map(move |(index, body)| {
            let first = self.x.len() + index * size;
            (body, first..first + size)
        })
    }

    fn screw(&self, components: &[f64]) -> Screw {
        Screw::from_components(components, self.kernel.dimension())
    }

    /// Each frame's ξ among the `unknowns`.
    pub(super) fn motions(&self, unknowns: &[f64]) -> Vec<Screw> {
        self.bodies().map(|(_, places)| self.screw(&unknowns[places])).collect()
    }

    /// The system's matrix times `unknowns`.
    pub(super) fn product(&self, unknowns: &[f64]) -> Vec<f64> {
        let reactions = &unknowns[self.reactions()];
        let mut product = vec![0.0; reactions.len()];
        self.kernel.velocity(&self.x, reactions, &mut product);
        self.add_rigid_motion(&scaled(-1.0, unknowns), &mut product);
        product.extend(scaled(-1.0, &self.resultants(reactions)));
        self.add_axial_torques(unknowns, -1.0, &mut product);
        product
    }

    /// Adds `factor C ξ` to the bodies' rows of `sums`, with ξ taken from `unknowns`.
    pub(super) fn add_axial_torques(&self, unknowns: &[f64], factor: f64, sums: &mut [f64]) {
        let x = self.points();
        for (body, places) in self.bodies() {
            let motion = self.screw(&unknowns[places.clone()]);
            let load = if !body.can_turn {
                let squared_arms: f64 = body.arms(x).map(|(_, arm)| arm.length_squared()).sum();
                let angular = motion.angular * (squared_arms / self.kernel.typical_mobility());
                Screw { linear: Vector::ZERO, angular }
            } else if body.axial_resistance > 0.0 || !body.tubes.is_empty() {
                body.own_load(x, motion)
            } else {
                continue;
            };
            add_scaled(&mut sums[places], factor, &load.components(x.dimension()));
        }
    }

    /// Takes the torques on frames that cannot turn out of a `right`-hand side.
    pub(super) fn clear_idle_torques(&self, right: &mut [f64]) {
        for (_, places) in self.bodies().filter(|(body, _)| !body.can_turn) {
            right[places][self.kernel.dimension()..].fill(0.0);
        }
    }

    /// `u += K ξ`, with ξ taken from `unknowns`.
    pub(super) fn add_rigid_motion(&self, unknowns: &[f64], u: &mut [f64]) {
        for (body, places) in self.bodies() {
            body.add_motion(self.points(), self.screw(&unknowns[places]).turning_if(body.can_turn), u);
        }
    }

    /// `Kᵀ f`.
    pub(super) fn resultants(&self, f: &[f64]) -> Vec<f64> {
        let d = self.kernel.dimension();
        let of_body = |body: &Frame| body.resultant(self.points(), f).turning_if(body.can_turn).components(d);
        self.frames.iter().flat_map(of_body).collect()
    }

    /// `[dK ξ, dKᵀ λ + dC ξ - dL]` when the points make some `moves`. Only the arms change, and so only the turning
    /// parts.
    pub(super) fn shape_derivative(&self, t: f64, unknowns: &[f64], moves: &[f64]) -> Vec<f64> {
        let d = self.kernel.dimension();
        let v = Vectors::new(moves, d);
        let mut change = vec![0.0; self.size()];
        for (body, places) in self.bodies() {
            let spin = self.screw(&unknowns[places.clone()]).angular_part();
            body.add_motion(v, spin, &mut change[self.reactions()]);
            let mut torque = body.resultant(v, &unknowns[self.reactions()]).angular_part();
            torque.angular += body.axial_torque(v, self.points(), spin.angular)
                + body.axial_torque(self.points(), v, spin.angular);
            torque.angular += body.change_of_the_tubes(t, self.points(), spin.angular, moves);
            torque.angular -= body.torque_of_the_force(t, v);
            change[places].copy_from_slice(&torque.components(d));
        }
        change
    }

    /// The transpose of [`Self::shape_derivative`], applied to `w`.
    pub(super) fn shape_adjoint(&self, t: f64, unknowns: &[f64], w: &[f64]) -> Vec<f64> {
        let d = self.kernel.dimension();
        let reactions = Vectors::new(&unknowns[self.reactions()], d);
        let w_points = Vectors::new(&w[self.reactions()], d);
        let mut by_arm = vec![0.0; self.x.len()];
        let mut by_point = vec![0.0; self.x.len()];
        for (body, places) in self.bodies() {
            let spin = self.screw(&unknowns[places.clone()]).angular;
            let w_torque = self.screw(&w[places]).angular;
            let force = (body.load)(t).linear;
            for (point, arm) in body.arms(self.points()) {
                let of_the_axis =
                    (w_torque * arm.dot(spin) + spin * arm.dot(w_torque)) * body.axial_resistance;
                let gradient =
                    w_points.at(point).cross(spin) + reactions.at(point).cross(w_torque) + of_the_axis;
                let share = f64::from(point < body.points.start + body.loaded) / body.loaded as f64;
                VectorsMut::new(&mut by_arm, d).add(point, gradient - force.cross(w_torque) * share);
            }
            body.add_gradient_of_the_tubes(t, self.points(), spin, w_torque, &mut by_point);
            // Taking away the mean is its own transpose.
            for (point, centred) in body.arms(Vectors::new(&by_arm, d)) {
                VectorsMut::new(&mut by_point, d).add(point, centred);
            }
        }
        by_point
    }
}
