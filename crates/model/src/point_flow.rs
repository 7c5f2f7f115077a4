//! The flow of point forces at one instant, and what is read from it.

use std::ops::Range;

use stokeslet_estimators::Reading;
use stokeslet_geometry::{Inertia, Screw, Symmetric, Vector, Vectors, VectorsMut, flatten};
use stokeslet_kernels::Stokeslets;

use crate::{
    Aspect, Background, Couple, FlowReadings, Observable, Pumping, RodSpins, SpinDrag, VectorReading,
};

/// Points with their velocities and their forces at one time.
#[derive(Clone, Copy)]
pub struct PointFlow<'a> {
    /// The flow of each force.
    pub kernel: &'a Stokeslets,
    /// The flow without any force.
    pub background: &'a Background,
    /// The points of each body.
    pub bodies: &'a [Range<usize>],
    /// The time.
    pub t: f64,
    /// The points' positions.
    pub x: &'a [f64],
    /// The points' velocities.
    pub u: &'a [f64],
    /// The fluid's velocity at the points: their own, plus any slip.
    pub of_the_fluid: &'a [f64],
    /// The points' forces on the fluid.
    pub f: &'a [f64],
    /// The bodies that resist a spin about their lines, beyond those forces.
    pub tubes: &'a [SpinDrag],
    /// The spin of each one's frame.
    pub spins_of_tubes: &'a [Vector],
    /// The filaments whose links spin about themselves. The partial gradients leave them out.
    pub rods: &'a [RodSpins],
}

/// The gradients of an observable in the arrays of a [`PointFlow`], each with the others held.
pub struct Partials {
    /// The gradient in the positions.
    pub by_x: Vec<f64>,
    /// The gradient in the points' velocities, where the fluid's velocities there change with them.
    pub by_u: Vec<f64>,
    /// The gradient in the slips; absent if the observable does not depend on them.
    pub by_slip: Option<Vec<f64>>,
    /// The gradient in the forces.
    pub by_f: Vec<f64>,
    /// The gradient in the spin of each tube's frame.
    pub by_spins_of_tubes: Vec<Vector>,
}

fn total_length(vectors: Vectors) -> f64 {
    vectors.iter().map(Vector::length).sum()
}

/// Each of some `points`, with its vectors in `a` and in `b` less the means over those points.
fn less_their_means<'a>(
    points: Range<usize>,
    a: Vectors<'a>,
    b: Vectors<'a>,
) -> impl Iterator<Item = (usize, Vector, Vector)> + 'a {
    let [a, b] = [a, b].map(|all| all.part(points.clone()).arms());
    points.zip(a.zip(b)).map(|(point, (a, b))| (point, a, b))
}

impl FlowReadings for PointFlow<'_> {
    fn of_body(&self, aspect: Aspect, body: usize) -> VectorReading {
        let [x, u, f] = [self.x, self.u, self.f].map(|all| self.vectors(all).part(self.bodies[body].clone()));
        let radius = x.extent() / 2.0;
        let speed = total_length(u) / x.count() as f64;
        let load = Screw::resultant(x, f, x.mean());
        let (value, magnitude) = match aspect {
            Aspect::Force => (load.linear, total_length(f)),
            Aspect::Torque => (load.angular, total_length(f) * radius),
            Aspect::Velocity => (u.mean(), speed),
            Aspect::Spin => (Screw::nearest_motion(x, u).angular, speed / radius),
        };
        let of_a_tube = match (aspect, self.tube_of(body)) {
            (Aspect::Torque, Some((_, tube, spin))) => tube.couple(self.t, self.vectors(self.x), spin).torque,
            (Aspect::Spin, Some((_, tube, spin))) => tube.hidden_spin(self.t, self.vectors(self.x), spin),
            (Aspect::Force | Aspect::Velocity, _) | (_, None) => Vector::ZERO,
        };
        let of_a_rod = match (aspect, self.rod_of(body)) {
            (Aspect::Torque, Some(rod)) => rod.couple().torque,
            (Aspect::Spin, Some(rod)) => rod.hidden(x),
            (Aspect::Force | Aspect::Velocity, _) | (_, None) => Vector::ZERO,
        };
        let of_its_spin = of_a_tube + of_a_rod;
        VectorReading { value: value + of_its_spin, magnitude: magnitude + of_its_spin.length() }
    }

    fn center(&self, body: usize) -> Vector {
        self.vectors(self.x).part(self.bodies[body].clone()).mean()
    }

    fn moment(&self, body: usize) -> Symmetric {
        let [x, f] = [self.x, self.f].map(|all| self.vectors(all).part(self.bodies[body].clone()));
        Symmetric::moment_of(x.arms().zip(f.iter()))
    }

    fn velocity_at(&self, place: Vector) -> VectorReading {
        let target = place.components(self.kernel.dimension());
        let mut velocity = self.kernel.velocity_at(&target, self.x, self.f);
        self.background.add(self.t, &target, &mut velocity);
        let value = Vector::from_components(&velocity);
        let u = self.vectors(self.u);
        VectorReading { value, magnitude: value.length().max(total_length(u) / u.count() as f64) }
    }

    fn power(&self) -> Reading {
        let mut reading = Reading::default();
        for (u, f) in self.vectors(self.of_the_fluid).iter().zip(self.vectors(self.f).iter()) {
            reading.value += f.dot(u);
            reading.magnitude += f.length() * u.length();
        }
        let tubes = self.tubes.iter().zip(self.spins_of_tubes);
        let of_tubes = tubes.map(|(tube, &spin)| tube.couple(self.t, self.vectors(self.x), spin));
        for Couple { power, .. } in of_tubes.chain(self.rods.iter().map(RodSpins::couple)) {
            reading.value += power;
            reading.magnitude += power.abs();
        }
        reading
    }

    fn flux(&self) -> VectorReading {
        let mut reading = VectorReading::default();
        let Ok(pumping) = Pumping::of(self.kernel) else { return reading };
        for (x, f) in self.vectors(self.x).iter().zip(self.vectors(self.f).iter()) {
            reading.value += pumping.flux(x, f);
            reading.magnitude += pumping.most_of_a_unit_force(x) * f.length();
        }
        reading
    }
}

impl PointFlow<'_> {
    fn vectors<'b>(&self, all: &'b [f64]) -> Vectors<'b> {
        Vectors::new(all, self.kernel.dimension())
    }

    /// The number of the tube that a `body` is, with its drag and the spin of its frame.
    fn tube_of(&self, body: usize) -> Option<(usize, &SpinDrag, Vector)> {
        let number =
            self.tubes.binary_search_by_key(&self.bodies[body].start, |tube| tube.points().start).ok()?;
        Some((number, &self.tubes[number], self.spins_of_tubes[number]))
    }

    /// The rod that a `body` is.
    fn rod_of(&self, body: usize) -> Option<&RodSpins> {
        Some(
            &self.rods
                [self.rods.binary_search_by_key(&self.bodies[body].start, |rod| rod.points.start).ok()?],
        )
    }

    /// Adds the gradient in the points of what the tubes' spins add to an `observable`. Returns that in the spins.
    fn add_partials_of_tubes(&self, observable: Observable, by_x: &mut VectorsMut) -> Vec<Vector> {
        let x = self.vectors(self.x);
        let mut by_spins = vec![Vector::ZERO; self.tubes.len()];
        if let Observable::OfBody { aspect, bodies, along } = observable {
            for (number, tube, spin) in bodies.numbers().filter_map(|body| self.tube_of(body)) {
                by_spins[number] = match aspect {
                    Aspect::Torque => tube.add_gradient_of_the_torque(self.t, x, spin, along, by_x),
                    Aspect::Spin => tube.add_gradient_of_the_hidden_spin(
                        self.t,
                        x,
                        spin,
                        along / bodies.count as f64,
                        by_x,
                    ),
                    Aspect::Force | Aspect::Velocity => Vector::ZERO,
                };
            }
        } else if let Observable::Power = observable {
            for ((tube, &spin), by_spin) in self.tubes.iter().zip(self.spins_of_tubes).zip(&mut by_spins) {
                *by_spin = tube.add_gradient_of_the_power(self.t, x, spin, by_x);
            }
        }
        by_spins
    }

    /// The partial gradients of what an `observable` reads from this flow.
    pub fn partials(&self, observable: Observable) -> Partials {
        let d = self.kernel.dimension();
        let [x, u, f] = [self.x, self.u, self.f].map(|all| self.vectors(all));
        let mut by_x = vec![Vector::ZERO; x.count()];
        let mut by_u = by_x.clone();
        let mut by_f = by_x.clone();
        let mut by_slip = None;
        match observable {
            Observable::OfBody { aspect: Aspect::Force, bodies, along } => {
                by_f[bodies.points(self.bodies)].fill(along)
            }
            Observable::OfBody { aspect: Aspect::Velocity, bodies, along } => {
                let points = bodies.points(self.bodies);
                by_u[points.clone()].fill(along / points.len() as f64);
            }
            Observable::OfBody { aspect: Aspect::Torque, bodies, along } => {
                for (point, arm, force_less_mean) in less_their_means(bodies.points(self.bodies), x, f) {
                    by_f[point] = along.cross(arm);
                    by_x[point] = force_less_mean.cross(along);
                }
            }
            Observable::OfBody { aspect: Aspect::Spin, bodies, along } => {
                for points in &self.bodies[bodies.numbers()] {
                    // The spin is I⁻¹ Σ r × u, so its component is a · Σ r × u with a = I⁻¹ along.
                    let inertia = Inertia::of(x.part(points.clone()));
                    let a = inertia.spin(along / bodies.count as f64);
                    let spin = Screw::nearest_motion(x.part(points.clone()), u.part(points.clone())).angular;
                    for (point, arm, u_less_mean) in less_their_means(points.clone(), x, u) {
                        by_u[point] = a.cross(arm);
                        by_x[point] = u_less_mean.cross(a) - inertia.gradient(arm, a, spin);
                    }
                }
            }
            Observable::Moment { bodies, weights } => {
                for (point, arm, force_less_mean) in less_their_means(bodies.points(self.bodies), x, f) {
                    by_f[point] = weights.applied_to(arm);
                    by_x[point] = weights.applied_to(force_less_mean);
                }
            }
            Observable::FluidVelocity { at, along } => {
                // The place joins the points, with no force of its own.
                let with_place = |all: &[f64], last: Vector| [all, &last.components(d)].concat();
                let phi = with_place(&vec![0.0; self.x.len()], along);
                let mut by_forces = vec![0.0; phi.len()];
                let mut by_places = vec![0.0; phi.len()];
                let places = with_place(self.x, at);
                self.kernel.with_a_tracer().adjoint(
                    &places,
                    &with_place(self.f, Vector::ZERO),
                    &phi,
                    &mut by_forces,
                    &mut by_places,
                );
                by_f = self.vectors(&by_forces).iter().take(x.count()).collect();
                by_x = self.vectors(&by_places).iter().take(x.count()).collect();
            }
            Observable::Power => {
                by_u = f.iter().collect();
                by_slip = Some(self.f.to_vec());
                by_f = self.vectors(self.of_the_fluid).iter().collect();
            }
            Observable::Flux { along } => {
                if let Ok(pumping) = Pumping::of(self.kernel) {
                    by_f = x.iter().map(|place| pumping.flux(place, along)).collect();
                    by_x = x.iter().zip(f.iter()).map(|(x, f)| pumping.gradient(x, f, along)).collect();
                }
            }
        }
        let mut by_x = flatten(by_x, d);
        let by_spins_of_tubes = self.add_partials_of_tubes(observable, &mut VectorsMut::new(&mut by_x, d));
        Partials { by_x, by_u: flatten(by_u, d), by_slip, by_f: flatten(by_f, d), by_spins_of_tubes }
    }
}
