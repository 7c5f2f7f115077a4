//! The state at one time, as the solids meet it.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_geometry::{Pose, Rotation, Screw, Vector, Vectors, flatten};
use stokeslet_integrators::Fault;
use stokeslet_model::{HeldFrame, HeldGroup};

use super::Solids;
use super::assembly::{Assembly, Demand, Site};
use super::balance::{Frame, Part};
use super::layer::Layer;
use super::layers::Layers;

/// Its parts are the solids, and then the other points whose forces are solved for.
pub(crate) struct Configuration {
    pub(super) t: f64,
    pub(super) state: Vec<f64>,
    /// The forces on all points, and the rates of the other unknowns.
    pub(super) loads: Vec<f64>,
    pub(super) parts: Vec<Part>,
    /// The model's constraints, each with one of its parts.
    pub(super) groups: Vec<(HeldGroup, usize)>,
    /// The parts after the solids.
    pub(super) blobs: Vec<HeldBlobs>,
    frames: Vec<Frame>,
    /// For each solid, from where its points are to where they started.
    to_start: Vec<Pose>,
    /// For each solid, the turn of the frame that it swims in.
    turns: Vec<Rotation>,
}

/// The points of one constraint that belong to no solid.
pub(super) struct HeldBlobs {
    pub(super) points: Vec<usize>,
    /// The velocity that the fluid is given at each, and the part of that which is slip.
    given: Vec<Vector>,
    pub(super) slips: Vec<Vector>,
}

impl Configuration {
    pub(crate) fn new(layers: &Layers, t: f64, state: &[f64], loads: Vec<f64>) -> Self {
        let solids = &*layers.solids;
        let poses = solids.poses(state);
        let to_start =
            solids.solids.iter().zip(&poses).map(|(solid, pose)| solid.start.after(pose.inverse())).collect();
        let placed = layers.of_solids.iter().zip(poses);
        let mut configuration = Self {
            t,
            state: state.to_vec(),
            loads,
            parts: placed.map(|(layer, pose)| Part { layer: layer.clone(), pose }).collect(),
            groups: Vec::new(),
            blobs: Vec::new(),
            frames: Vec::new(),
            to_start,
            turns: vec![Rotation::NONE; solids.solids.len()],
        };
        for group in solids.model.held_groups(t, state) {
            let mut members: Vec<_> = group.points.iter().filter_map(|&point| solids.owning(point)).collect();
            members.dedup();
            members.extend(configuration.add_blobs(layers, &group));
            let first = members[0];
            if let Some(frame) = &group.frame {
                configuration.add_frame(solids, &group.points, frame, members);
            }
            configuration.groups.push((group, first));
        }
        configuration
    }

    fn places(&self, solids: &Solids, points: &[usize]) -> Vec<f64> {
        let x = solids.model.layout().vectors(&self.state);
        flatten(points.iter().map(|&point| x.at(point)), x.dimension())
    }

    /// Adds a part for the points of `group` that belong to no solid, if there are any, and returns its
    /// number.
    fn add_blobs(&mut self, layers: &Layers, group: &HeldGroup) -> Option<usize> {
        let solids = &*layers.solids;
        let mut blobs = HeldBlobs { points: Vec::new(), given: Vec::new(), slips: Vec::new() };
        for (index, &point) in
            group.points.iter().enumerate().filter(|&(_, &point)| solids.owning(point).is_none())
        {
            let stroke = group.frame.as_ref().and_then(|frame| frame.stroke.as_ref());
            blobs.points.push(point);
            blobs.given.push(group.of_the_fluid[index]);
            blobs.slips.push(stroke.map_or(Vector::ZERO, |stroke| stroke.slip(index)));
        }
        if blobs.points.is_empty() {
            return None;
        }
        let x = self.places(solids, &blobs.points);
        let layer = Layer::of_held_blobs(solids.model.kernel(), Vectors::new(&x, solids.dimension()));
        layers.count_products(
            (solids.model.work_of_factoring(blobs.points.len()) / layers.work_of_a_product) as u64,
        );
        self.parts.push(Part { layer: Arc::new(layer), pose: Pose::shifted(Vector::ZERO) });
        self.blobs.push(blobs);
        Some(self.parts.len() - 1)
    }

    /// Adds the frame of these `points`, whose parts are the `members`.
    fn add_frame(&mut self, solids: &Solids, points: &[usize], frame: &HeldFrame, members: Vec<usize>) {
        let x = self.places(solids, points);
        let x = Vectors::new(&x, solids.dimension());
        let center = solids
            .owning(points[0])
            .map_or(x.part(0..frame.loaded).mean(), |number| self.parts[number].center());
        let mut load = frame.load;
        for &number in members.iter().filter(|&&member| member < solids.solids.len()) {
            load = load
                + self.load_on_the_points(solids, number).load_from(self.parts[number].center() - center);
            self.turns[number] = frame.stroke.as_ref().map_or(Rotation::NONE, |stroke| stroke.rotation);
        }
        let mut axis = Vector::ZERO;
        if frame.axial_resistance > 0.0 {
            axis = x.span([0, x.count() - 1]).direction() * frame.axial_resistance.sqrt();
        }
        self.frames.push(Frame { members, center, load, axis });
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
        let first_points = of_solids.chain(self.blobs.iter().map(|blobs| blobs.points[0]));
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
            Some(number) => self.blobs[number].given[index],
        };
        let demand =
            Demand { frames: &self.frames, given: &given, ambient: &|targets| self.ambient(solids, targets) };
        work(&Assembly::new(layers, &self.parts), &demand)
    }
}
