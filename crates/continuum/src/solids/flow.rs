//! The flow round the solids at one instant, and what can be read from it.

use std::sync::Arc;

use stokeslet_estimators::Goal;
use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::{Pose, Screw, Vector, Vectors, flatten};
use stokeslet_integrators::Fault;
use stokeslet_model::{Aspect, Instant, Observable, Reading};

use super::assembly::{Assembly, Demand, Solution};
use super::{Drive, Equation, Solid, Solids};

/// The state at one time, as the solids meet it.
struct Setting {
    t: f64,
    state: Vec<f64>,
    poses: Vec<Pose>,
    /// For each solid, from where its points are to where they started.
    to_start: Vec<Pose>,
    /// The forces on all points, and the rates of the other unknowns.
    loads: Vec<f64>,
}

pub(super) struct Flow {
    setting: Setting,
    solution: Solution,
    /// `F*`.
    pub(super) rates: Vec<f64>,
}

impl Setting {
    fn new(solids: &Solids, t: f64, state: &[f64]) -> Self {
        let poses = solids.poses(state);
        let to_start =
            solids.solids.iter().zip(&poses).map(|(solid, pose)| solid.start.after(pose.inverse())).collect();
        Self { t, state: state.to_vec(), poses, to_start, loads: solids.model.loads().forces(t, state) }
    }

    fn center(&self, solids: &Solids, number: usize) -> Vector {
        self.poses[number].place(solids.solids[number].shape.center())
    }

    /// The velocity that a prescribed solid is given at a `place`; zero for any other.
    fn given(&self, solids: &Solids, number: usize, place: Vector) -> Vector {
        match &solids.solids[number].drive {
            Drive::Prescribed(velocity) => velocity(self.to_start[number].place(place), self.t),
            Drive::Rigid { .. } => Vector::ZERO,
        }
    }

    /// The velocity at `targets` from the background flow and the points that keep their blobs.
    fn ambient(&self, solids: &Solids, targets: &[f64]) -> Vec<f64> {
        let [x, f] =
            [&self.state, &self.loads].map(|all| flatten(solids.pushing_points(all), solids.dimension()));
        solids.model.velocity_at(self.t, &x, &f, targets)
    }

    /// All that a solid must pass on to the fluid; `None` if its motion is given instead.
    fn load(&self, solids: &Solids, number: usize) -> Option<Screw> {
        let solid = &solids.solids[number];
        let Drive::Rigid { load, weight, weight_at } = solid.drive else { return None };
        let x = solids.points_of(solid, &self.state);
        let center = self.center(solids, number);
        let mut on_points = Screw::resultant(x, solids.points_of(solid, &self.loads), center);
        on_points.angular -= (self.to_start[number].inverse().place(weight_at) - center).cross(weight);
        Some(load + on_points)
    }

    /// Hands `work` the solids as they stand, and what is asked of them.
    fn assembled<T>(&self, equation: &Equation, work: impl FnOnce(&Assembly, &Demand) -> T) -> T {
        let solids = &*equation.solids;
        let demand = Demand {
            loads: (0..self.poses.len()).map(|number| self.load(solids, number)).collect(),
            given: &|number, place| self.given(solids, number, place),
            ambient: &|targets| self.ambient(solids, targets),
        };
        work(&Assembly::new(solids, &equation.layers, &self.poses), &demand)
    }
}

impl Solids {
    /// Whether no point moves with the fluid.
    pub(super) fn are_all_prescribed(&self) -> bool {
        let prescribed = self.solids.iter().filter(|solid| matches!(solid.drive, Drive::Prescribed(_)));
        prescribed.map(|solid| solid.points.len()).sum::<usize>() == self.model.layout().points
    }

    /// The rates if that is so, when they need no solve.
    pub(super) fn rates_if_all_prescribed(&self, t: f64, state: &[f64]) -> Option<Vec<f64>> {
        if !self.are_all_prescribed() {
            return None;
        }
        let mut velocities = Vec::new();
        for solid in &self.solids {
            let Drive::Prescribed(velocity) = &solid.drive else { return None };
            velocities
                .extend(self.points_of(solid, self.model.start()).iter().map(|start| velocity(start, t)));
        }
        let mut rates = self.model.loads().forces(t, state);
        self.model
            .layout()
            .coordinates_mut(&mut rates)
            .copy_from_slice(&flatten(velocities, self.dimension()));
        Some(rates)
    }

    /// The numbers of the points that belong to no solid.
    fn other_points(&self) -> Vec<usize> {
        let mut is_other = vec![true; self.model.layout().points];
        for solid in &self.solids {
            is_other[solid.points.clone()].fill(false);
        }
        (0..is_other.len()).filter(|&point| is_other[point]).collect()
    }
}

impl Flow {
    pub(super) fn new(equation: &Equation, t: f64, state: &[f64]) -> Result<Self, Fault> {
        let solids = &*equation.solids;
        let layout = solids.model.layout();
        let setting = Setting::new(solids, t, state);
        let solution = setting.assembled(equation, |assembly, demand| assembly.solve(demand))?;
        let mut flow = Self { rates: setting.loads.clone(), setting, solution };

        let x = layout.vectors(state);
        let mut u = vec![Vector::ZERO; layout.points];
        let others = solids.other_points();
        let places: Vec<_> = others.iter().map(|&point| x.at(point)).collect();
        for (point, velocity) in others.into_iter().zip(flow.velocities(equation, &places)) {
            u[point] = velocity;
        }
        for (number, solid) in solids.solids.iter().enumerate() {
            for point in solid.points.clone() {
                u[point] = match &solid.drive {
                    Drive::Prescribed(velocity) => {
                        velocity(layout.vectors(solids.model.start()).at(point), t)
                    }
                    Drive::Rigid { .. } => flow.velocity_of_solid(solids, number, x.at(point)),
                };
            }
        }
        layout.coordinates_mut(&mut flow.rates).copy_from_slice(&flatten(u, layout.dimension));
        Ok(flow)
    }

    pub(super) fn is_at(&self, t: f64, state: &[f64]) -> bool {
        self.setting.t == t && self.setting.state == state
    }

    pub(super) fn misfit(&self, equation: &Equation) -> f64 {
        self.setting.assembled(equation, |assembly, demand| assembly.misfit(demand, &self.solution))
    }

    fn velocity_of_solid(&self, solids: &Solids, number: usize, place: Vector) -> Vector {
        let arm = place - self.setting.center(solids, number);
        self.setting.given(solids, number, place) + self.solution.motions[number].velocity_at(arm)
    }

    /// The fluid's velocity at some `places`, or that of the solid in which one lies.
    fn velocities(&self, equation: &Equation, places: &[Vector]) -> Vec<Vector> {
        let solids = &*equation.solids;
        let targets = flatten(places.iter().copied(), solids.dimension());
        let mut u = self.setting.ambient(solids, &targets);
        add_scaled(
            &mut u,
            1.0,
            &self.solution.forces.velocity(&equation.layers, &self.setting.poses, &targets),
        );
        let mut u: Vec<_> = Vectors::new(&u, solids.dimension()).iter().collect();
        for (number, solid) in solids.solids.iter().enumerate() {
            let into_shape = self.setting.poses[number].inverse();
            for (u, &place) in u.iter_mut().zip(places) {
                if solid.shape.contains(into_shape.place(place)) {
                    *u = self.velocity_of_solid(solids, number, place);
                }
            }
        }
        u
    }

    /// A solid's rigid motion about its centre.
    fn motion(&self, solids: &Solids, number: usize) -> Screw {
        let x = solids.points_of(&solids.solids[number], &self.setting.state);
        let about_mean = Screw::nearest_motion(x, solids.points_of(&solids.solids[number], &self.rates));
        Screw { linear: about_mean.velocity_at(self.setting.center(solids, number) - x.mean()), ..about_mean }
    }

    /// Forces and speeds of the size of a solid's, even where its own net force or velocity vanishes.
    fn scales(&self, solids: &Solids, number: usize) -> Scales {
        let Solid { shape, points, .. } = &solids.solids[number];
        let size = shape.reach();
        let length = |screw: Screw, arm: f64| screw.linear.length() + screw.angular.length() * arm;
        let x = solids.model.layout().vectors(&self.setting.state).part(points.clone());
        let ambient = self.setting.ambient(solids, &flatten(x.iter(), x.dimension()));
        let ambient = Vectors::new(&ambient, x.dimension()).iter().map(Vector::length).fold(0.0, f64::max);
        let drag = solids.model.kernel().viscosity() * size.powi(x.dimension() as i32 - 2);
        let speed = length(self.motion(solids, number), size).max(ambient);
        Scales { size, speed, force: length(self.solution.loads[number], 1.0 / size).max(drag * speed) }
    }

    fn read(&self, equation: &Equation, observable: &Observable) -> Reading {
        let solids = &*equation.solids;
        let model = &solids.model;
        let layout = model.layout();
        // The solids' points exert no force of their own here.
        let mut forces = self.setting.loads.clone();
        for solid in &solids.solids {
            forces[layout.places_of(solid.points.clone())].fill(0.0);
        }
        let [x, u, f] = [&self.setting.state, &self.rates, &forces].map(|all| layout.coordinates(all));
        let mut reading = observable.read(model, Instant { t: self.setting.t, x, u, f });

        match *observable {
            Observable::OfBody { aspect, ref points, along } => {
                let Some(number) = solids.with_points(points) else { return reading };
                let Scales { size, speed, force } = self.scales(solids, number);
                let (vector, magnitude) = match aspect {
                    Aspect::Force => (self.solution.loads[number].linear, force),
                    Aspect::Torque => (self.solution.loads[number].angular, force * size),
                    Aspect::Velocity => (self.motion(solids, number).linear, speed),
                    Aspect::Spin => (self.motion(solids, number).angular, speed / size),
                };
                reading = Reading { value: vector.dot(along), magnitude };
            }
            Observable::FluidVelocity { at, along } => {
                let velocity = self.velocities(equation, &[at])[0];
                reading = Reading {
                    value: velocity.dot(along),
                    magnitude: reading.magnitude.max(velocity.length()),
                };
            }
            Observable::Power => {
                for (number, load) in self.solution.loads.iter().enumerate() {
                    let Scales { speed, force, .. } = self.scales(solids, number);
                    reading.value += load.dot(self.motion(solids, number));
                    reading.magnitude += force * speed;
                }
            }
            Observable::Flux { along } => {
                for sources in &self.solution.forces.sources {
                    let of_sources = Instant { t: self.setting.t, x: &sources.x, u: &[], f: &sources.f };
                    reading.value += observable.read(model, of_sources).value;
                }
                // The sources' own sizes are far larger than their sum, and say nothing.
                for number in 0..solids.solids.len() {
                    let x = self.setting.center(solids, number).to_array();
                    let f = (along * self.scales(solids, number).force).to_array();
                    reading.magnitude +=
                        observable.read(model, Instant { t: self.setting.t, x: &x, u: &[], f: &f }).magnitude;
                }
            }
        }
        reading
    }
}

struct Scales {
    size: f64,
    speed: f64,
    force: f64,
}

impl Equation {
    /// `observable` as a goal for this equation. It has no gradient.
    pub fn goal(self: &Arc<Self>, observable: Observable) -> Arc<dyn Goal> {
        Arc::new(Observed { equation: self.clone(), observable })
    }
}

struct Observed {
    equation: Arc<Equation>,
    observable: Observable,
}

impl Observed {
    fn read(&self, t: f64, state: &[f64]) -> Reading {
        let unknown = Reading { value: f64::NAN, magnitude: f64::NAN };
        self.equation.flow(t, state).map_or(unknown, |flow| flow.read(&self.equation, &self.observable))
    }
}

impl Goal for Observed {
    fn value(&self, t: f64, state: &[f64]) -> f64 {
        self.read(t, state).value
    }

    fn gradient(&self, _: f64, state: &[f64]) -> Vec<f64> {
        vec![f64::NAN; state.len()]
    }

    fn magnitude(&self, t: f64, state: &[f64]) -> f64 {
        self.read(t, state).magnitude
    }
}
