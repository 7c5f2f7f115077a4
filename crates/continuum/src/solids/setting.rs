//! The state at one time, as the solids meet it.

use std::sync::Arc;

use stokeslet_geometry::{Pose, Screw, Vector, Vectors, flatten};
use stokeslet_model::HeldGroup;

use super::assembly::{Assembly, Demand, Site};
use super::balance::{Frame, Part};
use super::layer::Layer;
use super::{Drive, Equation, Solids};

/// Its parts are the solids, and then the other points whose forces are solved for.
pub(super) struct Setting {
    pub(super) t: f64,
    pub(super) state: Vec<f64>,
    /// The forces on all points, and the rates of the other unknowns.
    pub(super) loads: Vec<f64>,
    pub(super) parts: Vec<Part>,
    pub(super) held: Vec<HeldGroup>,
    frames: Vec<Frame>,
    /// For each solid, from where its points are to where they started.
    to_start: Vec<Pose>,
}

impl Setting {
    pub(super) fn new(equation: &Equation, t: f64, state: &[f64], loads: Vec<f64>) -> Self {
        let solids = &*equation.solids;
        let poses = solids.poses(state);
        let to_start =
            solids.solids.iter().zip(&poses).map(|(solid, pose)| solid.start.after(pose.inverse())).collect();
        let placed = equation.layers.of_solids.iter().zip(poses);
        let parts = placed.map(|(layer, pose)| Part { layer: layer.clone(), pose }).collect();
        let mut setting =
            Self { t, state: state.to_vec(), loads, parts, held: Vec::new(), frames: Vec::new(), to_start };
        for number in 0..solids.solids.len() {
            if let Some(load) = setting.load(solids, number) {
                let center = setting.parts[number].center();
                setting.frames.push(Frame { members: vec![number], center, load, axis: Vector::ZERO });
            }
        }
        for group in solids.model.held_groups(t, |point| solids.owning(point).is_none()) {
            setting.add_held(equation, group);
        }
        setting
    }

    fn add_held(&mut self, equation: &Equation, group: HeldGroup) {
        let model = &equation.solids.model;
        let d = model.layout().dimension;
        let x = flatten(group.points.iter().map(|&point| model.layout().vectors(&self.state).at(point)), d);
        let x = Vectors::new(&x, d);
        if let Some(load) = group.load {
            let axis = x.span([0, x.count() - 1]).direction() * group.axial_resistance.sqrt();
            let axis = if group.axial_resistance > 0.0 { axis } else { Vector::ZERO };
            self.frames.push(Frame { members: vec![self.parts.len()], center: x.mean(), load, axis });
        }
        self.parts.push(Part {
            layer: Arc::new(Layer::of_held_blobs(model.kernel(), x)),
            pose: Pose::shifted(Vector::ZERO),
        });
        equation
            .layers
            .count_products((model.work_of_factoring(x.count()) / equation.layers.work_of_a_product) as u64);
        self.held.push(group);
    }

    /// The velocity that a prescribed solid is given at a `place`; zero for any other.
    pub(super) fn given(&self, solids: &Solids, number: usize, place: Vector) -> Vector {
        match &solids.solids[number].drive {
            Drive::Prescribed(velocity) => velocity(self.to_start[number].place(place), self.t),
            Drive::Rigid { .. } => Vector::ZERO,
        }
    }

    /// The velocity at `targets` from the background flow and the points that keep their blobs.
    pub(super) fn ambient(&self, solids: &Solids, targets: &[f64]) -> Vec<f64> {
        let [x, f] =
            [&self.state, &self.loads].map(|all| flatten(solids.pushing_points(all), solids.dimension()));
        solids.model.velocity_at(self.t, &x, &f, targets)
    }

    /// All that a solid must pass on to the fluid; `None` if its motion is given instead.
    fn load(&self, solids: &Solids, number: usize) -> Option<Screw> {
        let solid = &solids.solids[number];
        let Drive::Rigid { load, weight, weight_at } = solid.drive else { return None };
        let x = solids.points_of(solid, &self.state);
        let center = self.parts[number].center();
        let mut on_points = Screw::resultant(x, solids.points_of(solid, &self.loads), center);
        on_points.angular -= (self.to_start[number].inverse().place(weight_at) - center).cross(weight);
        Some(load + on_points)
    }

    /// Hands `work` the parts as they stand, and what is asked of them.
    pub(super) fn assembled<T>(&self, equation: &Equation, work: impl FnOnce(&Assembly, &Demand) -> T) -> T {
        let solids = &*equation.solids;
        let given = |Site { part, index, place }| match part.checked_sub(solids.solids.len()) {
            None => self.given(solids, part, place),
            Some(group) => self.held[group].velocities[index],
        };
        let demand =
            Demand { frames: &self.frames, given: &given, ambient: &|targets| self.ambient(solids, targets) };
        work(&Assembly::new(&equation.layers, &self.parts), &demand)
    }
}
