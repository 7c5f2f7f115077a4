//! What can be read from the flow round the solids.

use std::sync::Arc;

use stokeslet_estimators::Goal;
use stokeslet_geometry::solid::{Surface, quadrature};
use stokeslet_geometry::{Screw, Vector, Vectors, VectorsMut, flatten};
use stokeslet_model::{Aspect, Instant, Observable, Reading};

use super::flow::Flow;
use super::{Equation, Solid, Solids};

/// The flow's gradient on a surface is a central difference over this share of the depth of the solid there.
const DIFFERENCE: f64 = 1e-4;
/// An integral over a surface takes this share of its chart's rows, and this many columns, for each root of
/// its sources. It so gets finer with each level.
const ROWS_PER_ROOT: f64 = 0.07;
const COLUMNS_PER_ROOT: f64 = 2.5;

/// Forces and speeds of the size of a solid's, even where its own net force or velocity vanishes.
struct Scales {
    size: f64,
    speed: f64,
    force: f64,
}

impl Flow {
    /// A solid's rigid motion about its centre.
    fn motion(&self, solids: &Solids, number: usize) -> Screw {
        let x = solids.points_of(&solids.solids[number], &self.setting.state);
        let about_mean = Screw::nearest_motion(x, solids.points_of(&solids.solids[number], &self.rates));
        about_mean.motion_at(self.setting.parts[number].center() - x.mean())
    }

    fn scales(&self, solids: &Solids, number: usize) -> Scales {
        let Solid { shape, points, .. } = &solids.solids[number];
        let size = shape.reach();
        let length = |screw: Screw, arm: f64| screw.linear.length() + screw.angular.length() * arm;
        let x = solids.model.layout().vectors(&self.setting.state).part(points.clone());
        let ambient = self.setting.ambient(solids, &flatten(x.iter(), x.dimension()));
        let ambient = Vectors::new(&ambient, x.dimension()).iter().map(Vector::length).fold(0.0, f64::max);
        let slip =
            x.iter().map(|place| self.setting.slip(solids, number, place).length()).fold(0.0, f64::max);
        let of_the_frame = length(self.solution.motions[number], size);
        let drag = solids.model.kernel().viscosity() * size.powi(x.dimension() as i32 - 2);
        let speed = length(self.motion(solids, number), size).max(ambient).max(slip).max(of_the_frame);
        Scales { size, speed, force: length(self.solution.loads[number], 1.0 / size).max(drag * speed) }
    }

    /// The work of a smooth solid's slip S along its surface: `-μ ∫ S · (∇u + ∇uᵀ) n dA`.
    fn power_of_the_slip(&self, solids: &Solids, number: usize) -> f64 {
        let solid = &solids.solids[number];
        let (Some(_), Surface::Smooth(smooth)) = (&solid.drive.slip, solid.shape.surface()) else {
            return 0.0;
        };
        let part = &self.setting.parts[number];
        let root = (part.layer.fit.sites().sources.len() as f64).sqrt();
        let pieces = (ROWS_PER_ROOT * root * smooth.rows() as f64).ceil() as usize;

        let mut places = Vec::new();
        let mut weights = Vec::new();
        for (sample, area) in quadrature(&**smooth, pieces, (COLUMNS_PER_ROOT * root) as usize) {
            let place = part.pose.place(sample.point);
            let normal = part.pose.rotation.turn(sample.normal);
            let slip = self.setting.slip(solids, number, place);
            if slip.length() > 0.0 {
                let step = DIFFERENCE * sample.depth();
                for [along, onto] in [[normal, slip], [slip.direction(), normal * slip.length()]] {
                    for side in [-1.0, 1.0] {
                        places.push(place + along * (side * step));
                        weights.push(onto * (side * area / (2.0 * step)));
                    }
                }
            }
        }
        let shear: f64 = self
            .of_the_fluid(solids, &places)
            .into_iter()
            .zip(weights)
            .map(|(u, weight)| u.dot(weight))
            .sum();
        -solids.model.kernel().viscosity() * shear
    }

    /// What the points that keep their blobs make of `observable`.
    fn read_the_blobs(&self, solids: &Solids, observable: &Observable) -> Reading {
        let layout = solids.model.layout();
        let d = layout.dimension;
        let mut u = layout.coordinates(&self.rates).to_vec();
        let mut f = layout.coordinates(&self.setting.loads).to_vec();
        for solid in &solids.solids {
            f[d * solid.points.start..d * solid.points.end].fill(0.0);
        }
        for (blobs, reactions) in
            self.setting.blobs.iter().zip(&self.solution.forces.of_parts[solids.solids.len()..])
        {
            for ((&point, &slip), reaction) in
                blobs.points.iter().zip(&blobs.slips).zip(Vectors::new(reactions, d).iter())
            {
                // The flux takes these reactions with the other sources.
                if !matches!(observable, Observable::Flux { .. }) {
                    VectorsMut::new(&mut f, d).add(point, reaction);
                }
                if matches!(observable, Observable::Power) {
                    VectorsMut::new(&mut u, d).add(point, slip);
                }
            }
        }
        observable.read(
            &solids.model,
            Instant { t: self.setting.t, x: layout.coordinates(&self.setting.state), u: &u, f: &f },
        )
    }

    fn read(&self, solids: &Solids, observable: &Observable) -> Reading {
        let model = &solids.model;
        let t = self.setting.t;
        let mut reading = self.read_the_blobs(solids, observable);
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
                let velocity = self.velocities(solids, &[at])[0];
                reading = Reading {
                    value: velocity.dot(along),
                    magnitude: reading.magnitude.max(velocity.length()),
                };
            }
            Observable::Power => {
                for (number, load) in self.solution.loads[..solids.solids.len()].iter().enumerate() {
                    let Scales { speed, force, .. } = self.scales(solids, number);
                    let of_the_slip = self.power_of_the_slip(solids, number);
                    reading.value += load.dot(self.motion(solids, number)) + of_the_slip;
                    reading.magnitude += force * speed + of_the_slip.abs();
                }
            }
            Observable::Flux { along } => {
                for sources in &self.solution.forces.sources {
                    reading.value +=
                        observable.read(model, Instant { t, x: &sources.x, u: &[], f: &sources.f }).value;
                }
                // The sources' own sizes are far larger than their sum, and say nothing.
                for number in 0..solids.solids.len() {
                    let x = self.setting.parts[number].center().to_array();
                    let f = (along * self.scales(solids, number).force).to_array();
                    reading.magnitude +=
                        observable.read(model, Instant { t, x: &x, u: &[], f: &f }).magnitude;
                }
            }
        }
        reading
    }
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
        self.equation
            .flow(t, state)
            .map_or(unknown, |flow| flow.read(&self.equation.solids, &self.observable))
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
