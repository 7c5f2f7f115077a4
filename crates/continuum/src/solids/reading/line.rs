//! What is read from a tube or a sheet.

use stokeslet_geometry::{Screw, Vector, Vectors, flatten};

use stokeslet_model::RodSpins;

use super::Scales;
use crate::solids::configuration::Configuration;
use crate::solids::flow::Flow;
use crate::solids::layer::TubeSurface;
use crate::solids::layers::Layers;
use crate::solids::lines::{LinePlan, Push};
use crate::solids::stress::Patch;

/// The flow's gradient on a tube is a central difference over this share of its radius.
const DIFFERENCE: f64 = 1e-3;
/// That takes the flow at two places along each axis.
const PLACES_OF_A_GRADIENT: usize = 6;

/// One line in a solved flow.
pub(in crate::solids) struct LineInAFlow<'a> {
    pub(in crate::solids) layers: &'a Layers,
    pub(in crate::solids) flow: &'a Flow,
    pub(in crate::solids) number: usize,
}

impl LineInAFlow<'_> {
    fn part(&self) -> usize {
        self.layers.solids.solids.len() + self.number
    }

    /// The fluid's velocity at a `place` on the cross-section at this `parameter`.
    fn of_the_fluid(&self, parameter: f64, place: Vector) -> Vector {
        self.flow.configuration.lines[self.number].of_the_fluid(parameter, place)
            + self.flow.of_its_frame(self.part(), place)
    }

    /// The line's rigid motion about its centre, or the one that is nearest to its centreline's.
    pub(super) fn motion(&self) -> Screw {
        let solids = &*self.layers.solids;
        let line = &solids.lines[self.number].slender;
        let d = solids.dimension();
        let [x, u] = [&self.flow.configuration.state, &self.flow.rates]
            .map(|all| flatten(line.midway(solids.model.layout().vectors(all).part(line.points.clone())), d));
        let mut motion = Screw::nearest_motion(Vectors::new(&x, d), Vectors::new(&u, d));
        // A straight centreline does not show the spin about itself.
        if let Some(turning) = self.flow.configuration.lines[self.number].turning {
            motion.angular = turning + self.flow.solution.motions[self.part()].angular;
        } else if let Some(rod) = &solids.lines[self.number].rod {
            let Configuration { t, state, loads, .. } = &self.flow.configuration;
            let spins = RodSpins {
                points: rod.points.clone(),
                links: solids.model.rods().spins_of(rod, *t, state, loads),
            };
            motion.angular += spins.hidden(Vectors::new(&x, d));
        }
        motion
    }

    /// Whether it turns freely about a root.
    pub(super) fn pivots(&self) -> bool {
        let line = &self.layers.solids.lines[self.number];
        line.roots.iter().zip(line.slender.is_clamped).any(|(root, is_clamped)| root.is_some() && !is_clamped)
    }

    /// The rate at which its [`Self::pushes`] work on the spins about its tangent.
    pub(super) fn power_of_its_twirls(&self) -> f64 {
        let placed = &self.flow.configuration.lines[self.number];
        let mut power = 0.0;
        for Push { place, parameter, force } in self.pushes() {
            let arm = place - placed.centreline.places.at(parameter).0;
            power += placed.twirl(parameter).dot(arm.cross(force));
        }
        power
    }

    /// Forces that do the same work as its surface does, on any smooth motion. Its sources are the cheapest. But where
    /// it pivots on a root, they also work on what is buried.
    pub(in crate::solids) fn pushes(&self) -> Vec<Push> {
        let solids = &*self.layers.solids;
        if self.pivots() {
            return self.tractions();
        }
        self.flow.solution.sources_of_a_line(&self.flow.configuration.parts, self.part(), solids.dimension())
    }

    /// The forces on the fluid from all of its surface that is not buried.
    pub(super) fn tractions(&self) -> Vec<Push> {
        let solids = &*self.layers.solids;
        let configuration = &self.flow.configuration;
        let centreline = &configuration.lines[self.number].centreline;
        let plan = match &self.layers.of_lines[self.number].0 {
            LinePlan::Tube(plan) => plan,
            LinePlan::Sheet(_) => {
                return self.flow.solution.sources_of_a_line(&configuration.parts, self.part(), 2);
            }
        };
        let poses = solids.poses(&configuration.state);
        let mut rule = TubeSurface::new(plan, centreline, solids.side_of(centreline)).quadrature();
        rule.retain(|(point, _)| solids.is_exposed(&solids.lines[self.number], &poses, point.place));
        let step = DIFFERENCE * plan.radius;
        let patches: Vec<_> =
            rule.iter().map(|(point, _)| Patch { place: point.place, normal: point.normal, step }).collect();
        let sources: usize =
            configuration.parts.iter().map(|part| part.layer.fit.sites().sources.len()).sum();
        self.layers.count_work(
            self.layers.kernel.work_of_a_pair() * (PLACES_OF_A_GRADIENT * patches.len() * sources) as f64,
        );

        let mut pushes = Vec::new();
        for ((point, area), traction) in rule.into_iter().zip(self.flow.tractions(solids, &patches)) {
            pushes.push(Push { place: point.place, parameter: point.parameter, force: traction * area });
        }
        pushes
    }

    /// The force and the torque that its exposed surface exerts on the fluid, about its centre. The sources of a
    /// rooted tube also serve what it is rooted in, so only its traction tells its own share.
    pub(super) fn load(&self) -> Screw {
        if !self.layers.solids.lines[self.number].is_rooted() {
            return self.flow.solution.loads[self.part()];
        }
        let center = self.flow.configuration.parts[self.part()].center();
        let mut load = Screw::default();
        for Push { place, force, .. } in self.tractions() {
            load = load + Screw { linear: force, angular: (place - center).cross(force) };
        }
        load
    }

    /// The rate at which it works on the fluid, given its `load`.
    pub(super) fn power(&self, load: Screw) -> f64 {
        let placed = &self.flow.configuration.lines[self.number];
        let motion = self.motion();
        let mut power = load.dot(motion);
        if placed.turning.is_none() || placed.slips() {
            let center = self.flow.configuration.parts[self.part()].center();
            for Push { place, parameter, force } in self.tractions() {
                power += force.dot(self.of_the_fluid(parameter, place) - motion.velocity_at(place - center));
            }
        }
        power
    }

    pub(super) fn scales(&self) -> Scales {
        let solids = &*self.layers.solids;
        let line = &solids.lines[self.number].slender;
        let part = &self.flow.configuration.parts[self.part()];
        let sites = part.layer.fit.sites();
        let d = solids.dimension();
        let places: Vec<_> = sites.test_points.iter().map(|&point| part.pose.place(point)).collect();
        let ambient = self.flow.configuration.ambient(solids, &flatten(places.iter().copied(), d));
        let mut speeds = 0.0;
        for ((&place, &parameter), ambient) in
            places.iter().zip(&sites.parameters_of_test_points).zip(Vectors::new(&ambient, d).iter())
        {
            let given = self.flow.configuration.lines[self.number].of_the_fluid(parameter, place);
            speeds += self.of_the_fluid(parameter, place).length().max(ambient.length()).max(given.length());
        }
        let speed = speeds / places.len() as f64;
        let size = solids
            .positions_of_a_line(&solids.lines[self.number], &self.flow.configuration.state)
            .now
            .extent()
            / 2.0
            + line.radius();
        let load = self.flow.solution.loads[self.part()];
        let drag = solids.model.kernel().viscosity() * size.powi(d as i32 - 2);
        let of_the_load = if solids.lines[self.number].is_rooted() {
            0.0
        } else {
            load.linear.length() + load.angular.length() / size
        };
        Scales { size, speed, force: of_the_load.max(drag * speed) }
    }
}
