//! The true flow at one instant, once it is solved: its goals, the traction on its solids, and its field.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::Reading;
use stokeslet_geometry::solid::Sample;
use stokeslet_geometry::{Vector, VectorsMut};
use stokeslet_model::Observable;

use super::flow::Flow;
use super::layers::Layers;
use super::reading::SolvedFlow;
use super::stress::Patch;

/// The flow's gradient on a solid is a central difference over this share of the depth of the solid there.
const DIFFERENCE: f64 = 1e-3;
/// The pressure within a solid is taken below this many of its points, at the deepest place that is found.
const SOUNDINGS: usize = 16;
/// Each sounding halves its depth this often, from the solid's size.
const HALVINGS: i32 = 10;

/// The flow round true solids, tubes and surfaces at one instant.
#[derive(Clone)]
pub struct Solved {
    pub(super) layers: Arc<Layers>,
    pub(super) flow: Arc<Flow>,
}

impl Solved {
    /// A quantity of this flow, in which the `bodies` have these points.
    pub(crate) fn observe(&self, observable: Observable, bodies: &[Range<usize>]) -> Reading {
        observable.read(&SolvedFlow::new(&self.layers, &self.flow, bodies))
    }

    /// The fluid's velocity at some `places`, or that of the solid or the tube in which one lies.
    pub fn velocities(&self, places: &[Vector]) -> Vec<Vector> {
        self.flow.velocities(&self.layers.solids, places)
    }

    /// The pressure at some `places`, without that of the background flow. It is zero within a solid or a tube.
    pub fn pressures(&self, places: &[Vector]) -> Vec<f64> {
        let solids = &*self.layers.solids;
        let mut pressures = self.flow.pressures(solids, places);
        for (pressure, &place) in pressures.iter_mut().zip(places) {
            if self.flow.is_within_a_body(solids, place) {
                *pressure = 0.0;
            }
        }
        pressures
    }

    /// The force that each point's solid exerts on a unit of area of the fluid there, among the run's `count` points, in
    /// which a solid has its `given_points`. It is zero for all other points, on a container, and where a tube covers the solid. Empty if there is no
    /// such solid.
    pub(crate) fn tractions(
        &self,
        given_points: impl Fn(&Range<usize>) -> Range<usize>,
        count: usize,
    ) -> Vec<f64> {
        let solids = &*self.layers.solids;
        let mut all = Vec::new();
        for (number, solid) in solids.solids.iter().enumerate().filter(|(_, solid)| !solid.is_a_container) {
            let into_shape = solid.start.inverse();
            let in_the_shape: Vec<_> = solids
                .points_of(solid, solids.model.start())
                .iter()
                .map(|place| into_shape.place(place))
                .collect();
            let Some(tractions) = self
                .on_panels(number, &in_the_shape)
                .or_else(|| self.on_a_smooth_solid(number, &in_the_shape))
            else {
                continue;
            };
            all.resize(count * solids.dimension(), 0.0);
            let pose = self.flow.configuration.parts[number].pose;
            for ((point, traction), &place) in given_points(&solid.points).zip(tractions).zip(&in_the_shape) {
                if !self.flow.is_within_a_tube(solids, pose.place(place)) {
                    VectorsMut::new(&mut all, solids.dimension()).add(point, traction);
                }
            }
        }
        all
    }

    /// The traction at some `places` of a solid's shape, from the flow that goes on smoothly into it.
    fn on_a_smooth_solid(&self, number: usize, places: &[Vector]) -> Option<Vec<Vector>> {
        let solids = &*self.layers.solids;
        let part = &self.flow.configuration.parts[number];
        if part.layer.fit.sites().are_panels {
            return None;
        }
        let mut patches = Vec::new();
        for &place in places {
            let foot @ Sample { point, normal, .. } = solids.solids[number].shape.foot_of(place)?;
            patches.push(Patch {
                place: part.pose.place(point),
                normal: part.pose.rotation.turn(normal),
                step: DIFFERENCE * foot.depth(),
            });
        }
        Some(self.flow.tractions(solids, &patches))
    }

    /// The same from its panels. They bear the traction less that of the flow within, which is one pressure if the fluid
    /// there moves as one piece.
    fn on_panels(&self, number: usize, places: &[Vector]) -> Option<Vec<Vector>> {
        let solids = &*self.layers.solids;
        let solid = &solids.solids[number];
        if !solid.motion.is_rigid || solid.motion.slip.is_some() {
            return None;
        }
        let part = &self.flow.configuration.parts[number];
        let densities = part.layer.fit.densities_near(places, &self.flow.solution.forces.of_parts[number])?;
        let mut soundings = Vec::new();
        for (&place, &(_, normal)) in places.iter().zip(&densities).step_by(places.len() / SOUNDINGS + 1) {
            soundings.extend(
                (0..HALVINGS).map(|halvings| {
                    place - normal.direction() * (solid.shape.reach() * 0.5f64.powi(halvings))
                }),
            );
        }
        let heights: Vec<_> = soundings.iter().map(|&place| solid.shape.height(place)).collect();
        let deepest = (0..heights.len())
            .filter(|&sounding| heights[sounding] < 0.0)
            .min_by(|&a, &b| heights[a].total_cmp(&heights[b]))?;
        let within = self.flow.pressures(solids, &[part.pose.place(soundings[deepest])])[0];
        Some(
            densities
                .into_iter()
                .map(|(density, normal)| part.pose.rotation.turn(density + normal * within))
                .collect(),
        )
    }
}
