//! The flow round the solids at one instant, and what can be read from it.

use std::sync::Arc;

use stokeslet_estimators::Goal;
use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::{Screw, Vector, Vectors, VectorsMut, flatten};
use stokeslet_integrators::Fault;
use stokeslet_model::{Aspect, Instant, Observable, Reading};

use super::assembly::Solution;
use super::setting::Setting;
use super::{Drive, Equation, Solid, Solids};

pub(super) struct Flow {
    setting: Setting,
    solution: Solution,
    /// `F*`.
    pub(super) rates: Vec<f64>,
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
    /// The flow at a state in which the points bear these `loads`.
    pub(super) fn new(equation: &Equation, t: f64, state: &[f64], loads: Vec<f64>) -> Result<Self, Fault> {
        let solids = &*equation.solids;
        let layout = solids.model.layout();
        let setting = Setting::new(equation, t, state, loads);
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
        for (group, part) in flow.setting.held.iter().zip(solids.solids.len()..) {
            let center = flow.setting.parts[part].center();
            for (&point, &given) in group.points.iter().zip(&group.velocities) {
                u[point] = given + flow.solution.motions[part].velocity_at(x.at(point) - center);
            }
        }
        layout.coordinates_mut(&mut flow.rates).copy_from_slice(&flatten(u, layout.dimension));
        solids.model.loads().riders().carry(&mut flow.rates);
        Ok(flow)
    }

    pub(super) fn is_at(&self, t: f64, state: &[f64]) -> bool {
        self.setting.t == t && self.setting.state == state
    }

    pub(super) fn misfit(&self, equation: &Equation) -> f64 {
        self.setting.assembled(equation, |assembly, demand| assembly.misfit(demand, &self.solution))
    }

    fn velocity_of_solid(&self, solids: &Solids, number: usize, place: Vector) -> Vector {
        let arm = place - self.setting.parts[number].center();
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
            &self.solution.forces.velocity(&self.setting.parts, Vectors::new(&targets, solids.dimension())),
        );
        let mut u: Vec<_> = Vectors::new(&u, solids.dimension()).iter().collect();
        for (number, solid) in solids.solids.iter().enumerate() {
            let into_shape = self.setting.parts[number].pose.inverse();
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
        Screw { linear: about_mean.velocity_at(self.setting.parts[number].center() - x.mean()), ..about_mean }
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
        // The flux takes the reactions on held blobs with the other sources.
        if !matches!(observable, Observable::Flux { .. }) {
            let mut forces = VectorsMut::new(layout.coordinates_mut(&mut forces), layout.dimension);
            for (group, reactions) in
                self.setting.held.iter().zip(&self.solution.forces.of_parts[solids.solids.len()..])
            {
                for (&point, reaction) in
                    group.points.iter().zip(Vectors::new(reactions, layout.dimension).iter())
                {
                    forces.add(point, reaction);
                }
            }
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
                for (number, load) in self.solution.loads[..solids.solids.len()].iter().enumerate() {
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
                    let x = self.setting.parts[number].center().to_array();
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
