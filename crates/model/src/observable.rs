//! Quantities of interest that depend on the points' velocities and forces as well as on their positions.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::Goal;
use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::{Inertia, Screw, Vector, Vectors, flatten};
use stokeslet_integrators::Fault;

use crate::Model;

/// What is asked of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// The force that it exerts on the fluid.
    Force,
    /// That force's torque about its centroid.
    Torque,
    /// The mean of its points' velocities.
    Velocity,
    /// The angular velocity of the rigid motion that is nearest to theirs.
    Spin,
}

/// A quantity of the flow at one instant. Each `along` is the unit vector of its component.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Observable {
    /// An `aspect` of the body that has these `points`.
    OfBody { aspect: Aspect, points: Range<usize>, along: Vector },
    /// The fluid's velocity `at` a place.
    FluidVelocity { at: Vector, along: Vector },
    /// The rate at which all points work on the fluid, `Σ f·u`. Here u is the fluid's velocity, with any
    /// slip.
    Power,
    /// What the forces pump along a wall in 3D, `Σ height f / (πμ)`.
    Flux { along: Vector },
}

/// The points of a model at one time.
#[derive(Clone, Copy)]
pub struct Instant<'a> {
    /// The time.
    pub t: f64,
    /// Their positions.
    pub x: &'a [f64],
    /// Their velocities.
    pub u: &'a [f64],
    /// Their forces on the fluid.
    pub f: &'a [f64],
}

/// The value of an [`Observable`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    /// The value.
    pub value: f64,
    /// The size of the terms that it is made of.
    pub magnitude: f64,
}

/// The gradients of an observable in the positions, the velocities and the forces, each with the others held.
struct Partials {
    by_x: Vec<Vector>,
    by_u: Vec<Vector>,
    by_f: Vec<Vector>,
}

fn total_length(vectors: Vectors) -> f64 {
    vectors.iter().map(Vector::length).sum()
}

impl Observable {
    /// As a goal for `model`. It is NaN at a state whose forces cannot be solved for.
    pub fn goal(self, model: Arc<Model>) -> Arc<dyn Goal> {
        Arc::new(Observed { observable: self, model })
    }

    /// Its value, for points that move in the fluid of `model`.
    pub fn read(&self, model: &Model, now: Instant) -> Reading {
        let d = model.layout().dimension;
        let [x, u, f] = [now.x, now.u, now.f].map(|all| Vectors::new(all, d));
        match *self {
            Self::OfBody { aspect, ref points, along } => {
                let [own_x, own_u, own_f] = [x, u, f].map(|all| all.part(points.clone()));
                let radius = own_x.extent() / 2.0;
                let speed = total_length(own_u) / points.len() as f64;
                let load = Screw::resultant(own_x, own_f, own_x.mean());
                let (vector, magnitude) = match aspect {
                    Aspect::Force => (load.linear, total_length(own_f)),
                    Aspect::Torque => (load.angular, total_length(own_f) * radius),
                    Aspect::Velocity => (own_u.mean(), speed),
                    Aspect::Spin => (Screw::nearest_motion(own_x, own_u).angular, speed / radius),
                };
                Reading { value: vector.dot(along), magnitude }
            }
            Self::FluidVelocity { at, along } => {
                let velocity =
                    Vector::from_components(&model.velocity_at(now.t, now.x, now.f, &at.components(d)));
                let of_the_points = total_length(u) / u.count() as f64;
                Reading { value: velocity.dot(along), magnitude: velocity.length().max(of_the_points) }
            }
            Self::Power => {
                let mut reading = Reading::default();
                for (u, f) in u.iter().zip(f.iter()) {
                    reading.value += f.dot(u);
                    reading.magnitude += f.length() * u.length();
                }
                reading
            }
            Self::Flux { along } => {
                let mut reading = Reading::default();
                for (x, f) in x.iter().zip(f.iter()) {
                    reading.value += flux_of_a_unit_force(model, x) * f.dot(along);
                    reading.magnitude += flux_of_a_unit_force(model, x) * f.length();
                }
                reading
            }
        }
    }

    fn partials(&self, model: &Model, now: Instant) -> Partials {
        let d = model.layout().dimension;
        let [x, u, f] = [now.x, now.u, now.f].map(|all| Vectors::new(all, d));
        let zeros = vec![Vector::ZERO; x.count()];
        let mut partials = Partials { by_x: zeros.clone(), by_u: zeros.clone(), by_f: zeros };
        match *self {
            Self::OfBody { aspect, ref points, along } => match aspect {
                Aspect::Force => partials.by_f[points.clone()].fill(along),
                Aspect::Velocity => partials.by_u[points.clone()].fill(along / points.len() as f64),
                Aspect::Torque => {
                    let arms = x.part(points.clone()).arms().zip(f.part(points.clone()).arms());
                    for (point, (arm, force_less_mean)) in points.clone().zip(arms) {
                        partials.by_f[point] = along.cross(arm);
                        partials.by_x[point] = force_less_mean.cross(along);
                    }
                }
                Aspect::Spin => {
                    let [own_x, own_u] = [x, u].map(|all| all.part(points.clone()));
                    // The spin is I⁻¹ Σ r × u, so its component is a · Σ r × u with a = I⁻¹ along.
                    let inertia = Inertia::of(own_x);
                    let a = inertia.spin(along);
                    let spin = Screw::nearest_motion(own_x, own_u).angular;
                    for (point, (arm, u_less_mean)) in points.clone().zip(own_x.arms().zip(own_u.arms())) {
                        let by_inertia = inertia.gradient(arm, a, spin);
                        partials.by_u[point] = a.cross(arm);
                        partials.by_x[point] = u_less_mean.cross(a) - by_inertia;
                    }
                }
            },
            Self::FluidVelocity { at, along } => {
                // The place joins the points, with no force of its own.
                let with_place = |all: &[f64], last: Vector| [all, &last.components(d)].concat();
                let phi = with_place(&vec![0.0; now.x.len()], along);
                let mut by_f = vec![0.0; phi.len()];
                let mut by_x = vec![0.0; phi.len()];
                model.kernel().adjoint(
                    &with_place(now.x, at),
                    &with_place(now.f, Vector::ZERO),
                    &phi,
                    &mut by_f,
                    &mut by_x,
                );
                partials.by_f = Vectors::new(&by_f, d).iter().take(x.count()).collect();
                partials.by_x = Vectors::new(&by_x, d).iter().take(x.count()).collect();
            }
            Self::Power => {
                partials.by_u = f.iter().collect();
                partials.by_f = u.iter().collect();
            }
            Self::Flux { along } => {
                let Some(wall) = model.kernel().boundary() else { return partials };
                for (point, (x, f)) in x.iter().zip(f.iter()).enumerate() {
                    // A point that stands on the wall stays there.
                    let upwards = if wall.depth(x) > 0.0 {
                        (x - wall.nearest(x)) / wall.depth(x)
                    } else {
                        Vector::ZERO
                    };
                    partials.by_f[point] = along * flux_of_a_unit_force(model, x);
                    partials.by_x[point] = upwards * (f.dot(along) / (PI * model.kernel().viscosity()));
                }
            }
        }
        partials
    }
}

/// `height / (πμ)`.
fn flux_of_a_unit_force(model: &Model, at: Vector) -> f64 {
    let height = model.kernel().boundary().map_or(f64::NAN, |wall| wall.depth(at));
    height / (PI * model.kernel().viscosity())
}

struct Observed {
    observable: Observable,
    model: Arc<Model>,
}

impl Observed {
    fn at<T>(&self, t: f64, state: &[f64], of: fn(&Observable, &Model, Instant) -> T) -> Result<T, Fault> {
        let snapshot = self.model.snapshot(t, self.model.state_within(state))?;
        let x = self.model.layout().coordinates(state);
        let u = if matches!(self.observable, Observable::Power) {
            &snapshot.of_the_fluid
        } else {
            &snapshot.velocities
        };
        Ok(of(&self.observable, &self.model, Instant { t, x, u, f: &snapshot.forces }))
    }

    fn try_gradient(&self, t: f64, state: &[f64]) -> Result<Vec<f64>, Fault> {
        let layout = self.model.layout();
        let Partials { by_x, by_u, by_f } = self.at(t, state, Observable::partials)?;
        let [by_x, by_u, by_f] = [by_x, by_u, by_f].map(|vectors| flatten(vectors, layout.dimension));
        let own = self.model.state_within(state);
        let mut gradient = self.model.pull_back(t, own, &layout.embed(&by_u, own.len()), Some(&by_f))?;
        add_scaled(layout.coordinates_mut(&mut gradient), 1.0, &by_x);
        if matches!(self.observable, Observable::Power) {
            self.model.add_slip_adjoint(t, own, &by_u, &mut gradient)?;
        }
        gradient.resize(state.len(), 0.0);
        Ok(gradient)
    }
}

impl Goal for Observed {
    fn value(&self, t: f64, state: &[f64]) -> f64 {
        self.at(t, state, Observable::read).map_or(f64::NAN, |reading| reading.value)
    }

    fn gradient(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.try_gradient(t, state).unwrap_or_else(|_| vec![f64::NAN; state.len()])
    }

    fn magnitude(&self, t: f64, state: &[f64]) -> f64 {
        self.at(t, state, Observable::read).map_or(f64::NAN, |reading| reading.magnitude)
    }
}
