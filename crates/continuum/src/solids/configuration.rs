//! The state at one time, as the solids meet it.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_geometry::{Pose, Rotation, Screw, Vector, Vectors, flatten};
use stokeslet_integrators::Fault;
use stokeslet_model::{Frame, Given};

use super::Solids;
use super::assembly::{Assembly, Demand, Site};
use super::layer::Layer;
use super::layers::Layers;
use super::part::{Part, PartsOfAFrame};

/// All parts at one time: the solids, and then the other points whose forces are solved for.
pub(crate) struct Configuration {
    pub(super) t: f64,
    pub(super) state: Vec<f64>,
    /// The forces on all points, and the rates of the other unknowns.
    pub(super) loads: Vec<f64>,
    /// What the model's held points are given.
    pub(super) held: Given,
    pub(super) parts: Vec<Part>,
    /// For each part after the solids, the places of its points among the held ones.
    pub(super) blobs: Vec<Vec<usize>>,
    /// The parts in each of the model's frames.
    pub(super) frames: Vec<PartsOfAFrame>,
    /// For each solid, from where its points are to where they started.
    to_start: Vec<Pose>,
    /// For each solid, the turn of the frame that it swims in.
    turns: Vec<Rotation>,
}

impl Configuration {
    pub(crate) fn new(layers: &Layers, t: f64, state: &[f64], loads: Vec<f64>) -> Self {
        let solids = &*layers.solids;
        let held = solids.model.held();
        let poses = solids.poses(state);
        let to_start =
            solids.solids.iter().zip(&poses).map(|(solid, pose)| solid.start.after(pose.inverse())).collect();
        let placed = layers.of_solids.iter().zip(poses);
        let mut configuration = Self {
            t,
            state: state.to_vec(),
            loads,
            held: held.given(t, state),
            parts: placed.map(|(layer, pose)| Part { layer: layer.clone(), pose }).collect(),
            blobs: Vec::new(),
            frames: Vec::new(),
            to_start,
            turns: vec![Rotation::NONE; solids.solids.len()],
        };
        for group in held.groups() {
            let owner = |place: usize| solids.owning(held.points()[place]);
            let mut members: Vec<_> = group.points.clone().filter_map(owner).collect();
            members.dedup();
            if let Some(frame) = group.frame {
                for &solid in &members {
                    configuration.turns[solid] = configuration.held.rotation(frame);
                }
            }
            let of_no_solid: Vec<_> = group.points.clone().filter(|&place| owner(place).is_none()).collect();
            if !of_no_solid.is_empty() {
                members.push(configuration.parts.len());
                configuration.add_blobs(layers, of_no_solid);
            }
            if let Some(frame) = group.frame {
                configuration.add_frame(solids, &held.frames()[frame], owner(group.points.start), members);
            }
        }
        configuration
    }

    /// Adds a part for the held points at these `places`, which keep their blobs.
    fn add_blobs(&mut self, layers: &Layers, places: Vec<usize>) {
        let model = &layers.solids.model;
        let d = model.layout().dimension;
        let x = flatten(places.iter().map(|&place| self.held.positions().at(place)), d);
        let layer = Layer::of_held_blobs(model.kernel(), Vectors::new(&x, d));
        layers.count_products((model.work_of_factoring(places.len()) / layers.work_of_a_product) as u64);
        self.parts.push(Part { layer: Arc::new(layer), pose: Pose::shifted(Vector::ZERO) });
        self.blobs.push(places);
    }

    /// Adds a `frame` whose parts are the `members`. If a solid is its `loaded` body, the given load acts at
    /// that solid's true centre.
    fn add_frame(&mut self, solids: &Solids, frame: &Frame, loaded: Option<usize>, members: Vec<usize>) {
        let d = solids.dimension();
        let x = self.held.positions();
        let center = frame.centroid(x);
        let mut load =
            frame.given_load(x, loaded.map_or(frame.where_loaded(x), |solid| self.parts[solid].center()));
        for &solid in members.iter().filter(|&&member| member < solids.solids.len()) {
            load =
                load + self.load_on_the_points(solids, solid).load_from(self.parts[solid].center() - center);
        }
        let own_loads = (0..Screw::size(d)).map(|unit| frame.own_load(x, Screw::unit(unit, d))).collect();
        self.frames.push(PartsOfAFrame { members, center, load, own_loads });
    }

    /// The forces on a solid's points, about its centre. It passes them on to the fluid.
    fn load_on_the_points(&self, solids: &Solids, number: usize) -> Screw {
        let solid = &solids.solids[number];
        let center = self.parts[number].center();
        let mut load = Screw::resultant(
            solids.points_of(solid, &self.state),
            solids.points_of(solid, &self.loads),
            center,
        );
        load.angular -= (self.to_start[number].inverse().place(solid.weight_at) - center).cross(solid.weight);
        load
    }

    /// The velocity of a solid's surface at a `place`, beyond that of its frame.
    pub(super) fn given(&self, solids: &Solids, number: usize, place: Vector) -> Vector {
        self.turns[number]
            .turn((solids.solids[number].motion.velocity)(self.to_start[number].place(place), self.t))
    }

    /// The fluid's velocity relative to that surface.
    pub(super) fn slip(&self, solids: &Solids, number: usize, place: Vector) -> Vector {
        let slip = solids.solids[number].motion.slip.as_ref();
        slip.map_or(Vector::ZERO, |slip| {
            self.turns[number].turn(slip(self.to_start[number].place(place), self.t))
        })
    }

    /// The velocity at `targets` from the background flow and the points that keep their blobs.
    pub(super) fn ambient(&self, solids: &Solids, targets: &[f64]) -> Vec<f64> {
        let [x, f] =
            [&self.state, &self.loads].map(|all| flatten(solids.pushing_points(all), solids.dimension()));
        solids.model.velocity_at(self.t, &x, &f, targets)
    }

    /// The load that each of the `bodies` exerts on a fluid at rest when they make these `motions`, each
    /// `about` its own point; and the solve's residual. Every body must be a part of its own.
    pub(crate) fn loads_of(
        &self,
        layers: &Layers,
        bodies: &[Range<usize>],
        motions: &[Screw],
        about: &[Vector],
    ) -> Result<(Vec<Screw>, f64), Fault> {
        let of_solids = layers.solids.solids.iter().map(|solid| solid.points.start);
        let first_points =
            of_solids.chain(self.blobs.iter().map(|places| layers.solids.model.held().points()[places[0]]));
        let body_of: Vec<_> =
            first_points.map(|point| bodies.partition_point(|body| body.end <= point)).collect();
        let demand = Demand {
            frames: &[],
            given: &|site| motions[body_of[site.part]].velocity_at(site.place - about[body_of[site.part]]),
            ambient: &|targets| vec![0.0; targets.len()],
        };
        let assembly = Assembly::new(layers, &self.parts);
        let solution = assembly.solve(&demand)?;
        let mut loads = vec![Screw::default(); bodies.len()];
        for (part, &body) in body_of.iter().enumerate() {
            loads[body] = solution.loads[part].load_from(self.parts[part].center() - about[body]);
        }
        Ok((loads, assembly.residual(&demand, &solution)))
    }

    /// Hands `work` the parts as they stand, and what is asked of them.
    pub(super) fn assembled<T>(&self, layers: &Layers, work: impl FnOnce(&Assembly, &Demand) -> T) -> T {
        let solids = &*layers.solids;
        let given = |Site { part, index, place }| match part.checked_sub(solids.solids.len()) {
            None => self.given(solids, part, place) + self.slip(solids, part, place),
            Some(number) => self.held.of_the_fluid().at(self.blobs[number][index]),
        };
        let demand =
            Demand { frames: &self.frames, given: &given, ambient: &|targets| self.ambient(solids, targets) };
        work(&Assembly::new(layers, &self.parts), &demand)
    }
}
