//! The state at one time, as the solids meet it.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::Residual;
use stokeslet_geometry::flat::minus;
use stokeslet_geometry::{Pose, Rotation, Screw, Vector, Vectors, VectorsMut, flatten};
use stokeslet_integrators::Fault;
use stokeslet_model::Given;

use super::Solids;
use super::assembly::{Assembly, Demand, Site};
use super::layer::Layer;
use super::layers::Layers;
use super::lines::{Obstacle, PlacedLine};
use super::part::{Part, PartsOfAFrame};
use crate::surfaces::SingleLayer;

/// All parts at one time: the solids, the lines, and then the other points whose forces are solved for.
pub(crate) struct Configuration {
    pub(super) t: f64,
    pub(super) state: Vec<f64>,
    /// The forces on all points, and the rates of the other unknowns.
    pub(super) loads: Vec<f64>,
    /// What the model's held points are given.
    pub(super) held: Given,
    pub(super) parts: Vec<Part>,
    pub(super) lines: Vec<PlacedLine>,
    /// Each elastic surface, with its force.
    pub(super) single_layers: Vec<SingleLayer>,
    /// For each part after the solids and the lines, the places of its points among the held ones.
    pub(super) blobs: Vec<Vec<usize>>,
    /// The parts in each of the model's frames.
    pub(super) frames: Vec<PartsOfAFrame>,
    /// For each solid, from where its points are to where they started.
    to_start: Vec<Pose>,
    /// For each solid, the turn of the frame that it swims in.
    turns: Vec<Rotation>,
}

impl Configuration {
    /// The parts at a state in which the points bear these `loads`. Any filaments move as in these `rates`.
    pub(crate) fn new(
        layers: &Layers,
        t: f64,
        state: &[f64],
        mut loads: Vec<f64>,
        rates: Option<&[f64]>,
    ) -> Self {
        let solids = &*layers.solids;
        let held = solids.model.held();
        let poses = solids.poses(state);
        let to_start =
            solids.solids.iter().zip(&poses).map(|(solid, pose)| solid.start.after(pose.inverse())).collect();
        let placed = layers.of_solids.iter().zip(&poses);
        let mut configuration = Self {
            t,
            state: state.to_vec(),
            single_layers: layers.single_layers(t, state, &mut loads),
            loads,
            held: held.given(t, state),
            parts: placed.map(|(layer, &pose)| Part::new(layer.clone(), pose)).collect(),
            lines: Vec::new(),
            blobs: Vec::new(),
            frames: Vec::new(),
            to_start,
            turns: vec![Rotation::NONE; solids.solids.len()],
        };
        configuration.add_lines(layers, &poses, rates);
        for group in held.groups() {
            let owner = |place: usize| solids.owning(held.points()[place]);
            let mut members: Vec<_> = group.points.clone().filter_map(owner).collect();
            members.dedup();
            if let Some(frame) = group.frame {
                for &solid in members.iter().filter(|&&member| member < solids.solids.len()) {
                    configuration.turns[solid] = configuration.held.rotation(frame);
                }
            }
            let of_no_solid: Vec<_> = group.points.clone().filter(|&place| owner(place).is_none()).collect();
            if !of_no_solid.is_empty() {
                members.push(configuration.parts.len());
                configuration.add_blobs(layers, of_no_solid);
            }
            if let Some(frame) = group.frame {
                configuration.add_frame(layers, frame, owner(group.points.start), members);
            }
        }
        configuration
    }

    /// Adds a part for each line, beside solids that have these `poses`.
    fn add_lines(&mut self, layers: &Layers, poses: &[Pose], rates: Option<&[f64]>) {
        let solids = &*layers.solids;
        for (line, (plan, kept)) in solids.lines.iter().zip(&layers.of_lines) {
            let centreline = solids.centreline(line, &self.state);
            let mut placed = match rates.filter(|_| line.slender.is_elastic()) {
                Some(rates) => {
                    PlacedLine::of_a_filament(centreline, solids.positions_of_a_line(line, rates).now)
                }
                None => PlacedLine::new(line, centreline, &self.held, self.t),
            };
            if let Some(rod) = &line.rod {
                placed.spin_as(&solids.model.rods().spins_of(rod, self.t, &self.state, &self.loads));
            }
            self.parts.push(if let Some(layer) = kept {
                let x = solids.positions_of_a_line(line, &self.state);
                Part::new(layer.clone(), Pose::between(x.start, x.now))
            } else {
                // The one layer of an instant is paid for with its level.
                if solids.end > 0.0 || rates.is_some() {
                    layers.count_work(plan.cost(layers.kernel.work_of_a_pair()).setup);
                }
                Part::new(solids.layer_of_a_line(line, plan, &self.state, poses), Pose::shifted(Vector::ZERO))
            });
            for root in line.roots.into_iter().flatten() {
                let Obstacle::Solid(solid) = root else { continue };
                let Part { layer, pose, buried_test_points } = &mut self.parts[solid];
                let is_buried = |point: Vector| {
                    solids.within_a_line(line, &placed.centreline, pose.place(point)).is_some()
                };
                let sites = layer.fit.sites();
                let mut buried = layer.buried.clone();
                buried.extend((0..sites.nodes.len()).filter(|&node| is_buried(sites.nodes[node])));
                buried_test_points.extend(
                    (0..sites.test_points.len()).filter(|&point| is_buried(sites.test_points[point])),
                );
                *layer = Arc::new(layer.with_buried(buried));
            }
            self.lines.push(placed);
        }
    }

    /// Adds a part for the held points at these `places`, which keep their blobs.
    fn add_blobs(&mut self, layers: &Layers, places: Vec<usize>) {
        let model = &layers.solids.model;
        let d = model.layout().dimension;
        let x = flatten(places.iter().map(|&place| self.held.positions().at(place)), d);
        let kernel = model.kernel().of_a_point(model.held().points()[places[0]]);
        let layer = Layer::of_held_blobs(&kernel, Vectors::new(&x, d));
        layers.count_work(model.work_of_factoring(places.len()));
        self.parts.push(Part::new(Arc::new(layer), Pose::shifted(Vector::ZERO)));
        self.blobs.push(places);
    }

    /// Adds the frame with this `number`, whose parts are the `members`. If a solid or a line is its `loaded` body, the given load
    /// acts at that body's true centre.
    fn add_frame(&mut self, layers: &Layers, number: usize, loaded: Option<usize>, members: Vec<usize>) {
        let solids = &*layers.solids;
        let frame = &solids.model.held().frames()[number];
        let x = self.held.positions();
        let center = frame.centroid(x);
        let mut load = frame.given_load(
            self.t,
            x,
            loaded.map_or(frame.where_loaded(x), |solid| self.parts[solid].center()),
        ) + solids.model.held().torque_on(number, &self.loads);
        for &part in members.iter().filter(|&&member| member < solids.count()) {
            load = load + self.load_on(layers, part).load_from(self.parts[part].center() - center);
        }
        self.frames.push(PartsOfAFrame { members, center, load, can_turn: frame.can_turn });
    }

    /// The forces on the solid or the line that is this `part`, about its centre. It passes them on to the fluid.
    fn load_on(&self, layers: &Layers, part: usize) -> Screw {
        let solids = &*layers.solids;
        let layout = solids.model.layout();
        let center = self.parts[part].center();
        let own = |points: &Range<usize>| {
            [&self.state, &self.loads].map(|all| layout.vectors(all).part(points.clone()))
        };
        if let Some(line) = part.checked_sub(solids.solids.len()) {
            let line = &solids.lines[line].slender;
            let [x, f] = own(&line.points);
            let mut load = Screw::resultant(x, f, center);
            load.angular -= (x.mean() - center).cross(line.weight);
            return load;
        }
        let solid = &solids.solids[part];
        let [x, f] = own(&solid.points);
        let mut load = Screw::resultant(x, f, center);
        if let (Some(force), Some(rule)) = (&solid.spread_force, &layers.surface_rules[part]) {
            load = load + rule.lack(force, self.t, x, self.parts[part].pose, center);
        }
        load
    }

    /// The velocity of a solid's surface at a `place`, beyond that of its frame.
    pub(super) fn given(&self, solids: &Solids, number: usize, place: Vector) -> Vector {
        self.turns[number]
            .turn((solids.solids[number].motion.velocity)(self.to_start[number].place(place), self.t))
    }

    /// The fluid's velocity relative to that surface.
    pub(super) fn slip(&self, solids: &Solids, number: usize, place: Vector) -> Vector {
        if let Some(flow) = solids.model.background().flow().filter(|_| solids.solids[number].is_a_container)
        {
            return flow.velocity(self.t, place.to_array()).into();
        }
        let slip = solids.solids[number].motion.slip.as_ref();
        slip.map_or(Vector::ZERO, |slip| {
            self.turns[number].turn(slip(self.to_start[number].place(place), self.t))
        })
    }

    /// The velocity at `targets` from all that is not solved for.
    pub(super) fn ambient(&self, solids: &Solids, targets: &[f64]) -> Vec<f64> {
        let mut u = self.of_the_blobs(solids, targets);
        for layer in &self.single_layers {
            layer.add_velocity_at(targets, &mut u);
        }
        u
    }

    /// The velocity at `targets` from the background flow and the points that keep their blobs.
    pub(super) fn of_the_blobs(&self, solids: &Solids, targets: &[f64]) -> Vec<f64> {
        let [x, f] =
            [&self.state, &self.loads].map(|all| flatten(solids.pushing_points(all), solids.dimension()));
        let mut u = solids.of_pushing_points.velocity_at(targets, &x, &f);
        solids.model.background().add(self.t, targets, &mut u);
        u
    }

    /// Adds to the velocities `u` of all points what those that keep their blobs feel of each other beyond that. A pair
    /// of them has the mean of its widths, and any other target the source's.
    pub(super) fn add_the_targets_widths(&self, solids: &Solids, u: &mut [f64]) {
        let kernel = &solids.of_pushing_points;
        if !kernel.has_unequal_widths() {
            return;
        }
        let d = solids.dimension();
        let [x, f] = [&self.state, &self.loads].map(|all| flatten(solids.pushing_points(all), d));
        let mut felt = vec![0.0; x.len()];
        kernel.velocity(&x, &f, &mut felt);
        let beyond = minus(&felt, &kernel.velocity_at(&x, &x, &f));
        for (point, velocity) in solids.numbers_of_pushing_points().zip(Vectors::new(&beyond, d).iter()) {
            VectorsMut::new(u, d).add(point, velocity);
        }
    }

    /// The load that each of the `bodies` exerts on a fluid at rest when they make these `motions`, each
    /// `about` its own point; and the solve's residual. Every body must be a part of its own. Any
    /// that follow the last with a motion are at rest.
    pub(crate) fn loads_of(
        &self,
        layers: &Layers,
        bodies: &[Range<usize>],
        motions: &[Screw],
        about: &[Vector],
    ) -> Result<(Vec<Screw>, Residual), Fault> {
        if let Some(line) = layers.solids.lines.iter().find(|line| line.is_rooted()) {
            let name = &line.slender.name;
            return Err(Fault(format!(
                "`{name}` touches a solid or the boundary, so its resistance is infinite"
            )));
        }
        let of_solids = layers.solids.points_of_parts().map(|points| points.start);
        let first_points =
            of_solids.chain(self.blobs.iter().map(|places| layers.solids.model.held().points()[places[0]]));
        let body_of: Vec<_> =
            first_points.map(|point| bodies.partition_point(|body| body.end <= point)).collect();
        let demand = Demand {
            frames: &[],
            given: &|Site { part, place, .. }| match motions.get(body_of[part]) {
                Some(motion) => motion.velocity_at(place - about[body_of[part]]),
                None => Vector::ZERO,
            },
            ambient: &|targets| vec![0.0; targets.len()],
            tolerance: layers.finest_tolerance(),
        };
        let assembly = Assembly::new(layers, &self.parts);
        let solution = assembly.solve(&demand, None)?;
        let mut loads = vec![Screw::default(); motions.len()];
        for (part, &body) in body_of.iter().enumerate().filter(|&(_, &body)| body < motions.len()) {
            loads[body] = solution.loads[part].load_from(self.parts[part].center() - about[body]);
        }
        Ok((loads, assembly.slip(&demand, &solution).residual()))
    }

    /// Hands `work` the parts as they stand, and what is asked of them.
    pub(super) fn assembled<T>(&self, layers: &Layers, work: impl FnOnce(&Assembly, &Demand) -> T) -> T {
        let solids = &*layers.solids;
        let given = |Site { part, index, place, parameter }| {
            if let Some(number) = part.checked_sub(solids.count()) {
                return self.held.of_the_fluid().at(self.blobs[number][index]);
            }
            match part.checked_sub(solids.solids.len()).zip(parameter) {
                Some((line, parameter)) => self.lines[line].of_the_fluid(parameter, place),
                None => self.given(solids, part, place) + self.slip(solids, part, place),
            }
        };
        let demand = Demand {
            frames: &self.frames,
            given: &given,
            ambient: &|targets| self.ambient(solids, targets),
            tolerance: layers.tolerance_at(self.t),
        };
        work(&Assembly::new(layers, &self.parts), &demand)
    }
}
