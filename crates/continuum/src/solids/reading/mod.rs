//! What can be read from the flow round the solids.

mod line;

use std::ops::Range;

use stokeslet_estimators::Reading;
use stokeslet_geometry::solid::{Surface, quadrature};
use stokeslet_geometry::{Screw, Symmetric, Vector, Vectors, VectorsMut, flatten};
use stokeslet_model::{Aspect, FlowReadings, PointFlow, Pumping, VectorReading};

use super::Solids;
use super::flow::Flow;
use super::layers::Layers;
use super::lines::Obstacle;
use super::part::Part;
use crate::truth::Solid;
pub(super) use line::LineInAFlow;

/// The flow's gradient on a surface is a central difference over this share of the depth of the solid there.
const DIFFERENCE: f64 = 1e-4;
/// An integral over a surface takes this share of its chart's rows for each root of its sources. It so gets
/// finer with each level.
const ROWS_PER_ROOT: f64 = 0.07;
/// An integral over a surface takes this many columns for each root of its sources.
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
        let x = solids.points_of(&solids.solids[number], &self.configuration.state);
        let about_mean = Screw::nearest_motion(x, solids.points_of(&solids.solids[number], &self.rates));
        about_mean.motion_at(self.configuration.parts[number].center() - x.mean())
    }

    fn scales(&self, solids: &Solids, number: usize) -> Scales {
        let Solid { shape, points, .. } = &solids.solids[number];
        let size = shape.reach();
        let length = |screw: Screw, arm: f64| screw.linear.length() + screw.angular.length() * arm;
        let x = solids.model.layout().vectors(&self.configuration.state).part(points.clone());
        let ambient = self.configuration.ambient(solids, &flatten(x.iter(), x.dimension()));
        let ambient = Vectors::new(&ambient, x.dimension()).iter().map(Vector::length).fold(0.0, f64::max);
        let slip =
            x.iter().map(|place| self.configuration.slip(solids, number, place).length()).fold(0.0, f64::max);
        let of_the_frame = length(self.solution.motions[number], size);
        let drag = solids.model.kernel().viscosity() * size.powi(x.dimension() as i32 - 2);
        let speed = length(self.motion(solids, number), size).max(ambient).max(slip).max(of_the_frame);
        Scales { size, speed, force: length(self.solution.loads[number], 1.0 / size).max(drag * speed) }
    }

    /// The work of a smooth solid's slip S along its surface: `-μ ∫ S · (∇u + ∇uᵀ) n dA`.
    fn power_of_the_slip(&self, solids: &Solids, number: usize) -> f64 {
        let solid = &solids.solids[number];
        let (Some(_), Surface::Smooth(smooth)) = (&solid.motion.slip, solid.shape.surface()) else {
            return 0.0;
        };
        let part = &self.configuration.parts[number];
        let root = (part.layer.fit.sites().sources.len() as f64).sqrt();
        let pieces = (ROWS_PER_ROOT * root * smooth.rows() as f64).ceil() as usize;

        let mut places = Vec::new();
        let mut weights = Vec::new();
        for (sample, area) in quadrature(&**smooth, pieces, (COLUMNS_PER_ROOT * root) as usize) {
            let place = part.pose.place(sample.point);
            let normal = part.pose.rotation.turn(sample.normal);
            let slip = self.configuration.slip(solids, number, place);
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
}

/// A flow that is ready to be read. Each solid and each line answers for itself, and the blobs for all other bodies.
pub(super) struct SolvedFlow<'a> {
    layers: &'a Layers,
    solids: &'a Solids,
    flow: &'a Flow,
    bodies: &'a [Range<usize>],
    /// The fluid's velocity at all points.
    of_the_fluid: Vec<f64>,
    /// The forces of the points that keep their blobs, and zero on those of solids.
    forces: Vec<f64>,
    /// In a container, the speed that the slip is a share of; otherwise 0. The wall's flow all but cancels that of the bodies
    /// a little way from them, and its slip is felt there in full.
    stirring: f64,
    /// The same for the flow at one place.
    stirring_at_one_place: f64,
}

impl<'a> SolvedFlow<'a> {
    pub(super) fn new(layers: &'a Layers, flow: &'a Flow, bodies: &'a [Range<usize>]) -> Self {
        let solids = &*layers.solids;
        let layout = solids.model.layout();
        let d = layout.dimension;
        let mut of_the_fluid = layout.coordinates(&flow.rates).to_vec();
        let mut forces = layout.coordinates(&flow.configuration.loads).to_vec();
        for points in solids.points_of_parts() {
            forces[d * points.start..d * points.end].fill(0.0);
        }
        let reactions_of_blobs = &flow.solution.forces.of_parts[solids.count()..];
        for (places, reactions) in flow.configuration.blobs.iter().zip(reactions_of_blobs) {
            for (&place, reaction) in places.iter().zip(Vectors::new(reactions, d).iter()) {
                let point = solids.model.held().points()[place];
                VectorsMut::new(&mut forces, d).add(point, reaction);
                VectorsMut::new(&mut of_the_fluid, d).add(point, flow.configuration.held.slips().at(place));
            }
        }
        let slip = solids.container().map(|_| flow.slip(layers));
        let stirring = slip.map_or(0.0, |slip| slip.scale);
        let stirring_at_one_place = slip.map_or(0.0, |slip| slip.magnitude_at_one_place());
        Self { layers, solids, flow, bodies, of_the_fluid, forces, stirring, stirring_at_one_place }
    }

    /// The line that is this `part`, unless that is a solid.
    fn line(&self, part: usize) -> Option<LineInAFlow<'_>> {
        Some(LineInAFlow {
            layers: self.layers,
            flow: self.flow,
            number: part.checked_sub(self.solids.solids.len())?,
        })
    }

    fn own_scales(&self, part: usize) -> Scales {
        self.line(part).map_or_else(|| self.flow.scales(self.solids, part), |line| line.scales())
    }

    /// Those of a `part`, or of the flow that a container's slip is measured against if that is faster.
    fn scales(&self, part: usize) -> Scales {
        let Scales { size, speed, force } = self.own_scales(part);
        let drag = self.solids.model.kernel().viscosity() * size.powi(self.solids.dimension() as i32 - 2);
        Scales { size, speed: speed.max(self.stirring), force: force.max(drag * self.stirring) }
    }

    fn motion(&self, part: usize) -> Screw {
        self.line(part).map_or_else(|| self.flow.motion(self.solids, part), |line| line.motion())
    }

    /// The force and the torque of each solid and each line on the fluid. What the sources of a rooted line have
    /// beyond its own load belongs to the solid that it is rooted in.
    pub(super) fn loads(&self) -> Vec<Screw> {
        let Self { solids, flow, .. } = *self;
        let mut loads = flow.solution.loads[..solids.count()].to_vec();
        for number in 0..solids.lines.len() {
            let own = LineInAFlow { layers: self.layers, flow, number }.load();
            if let Some((solid, load)) = self.load_of_the_root(number, own) {
                loads[solid] = loads[solid] + load;
            }
            loads[solids.solids.len() + number] = own;
        }
        loads
    }

    /// The solid that the line with this `number` is rooted in.
    fn root_of(&self, number: usize) -> Option<usize> {
        let ([Some(Obstacle::Solid(solid)), _] | [_, Some(Obstacle::Solid(solid))]) =
            self.solids.lines[number].roots
        else {
            return None;
        };
        Some(solid)
    }

    /// The moment about a `center` of the sources of a `part`, which is what its flow shows from afar.
    fn moment_of_the_sources(&self, part: usize, center: Vector) -> Symmetric {
        let Part { layer, pose, .. } = &self.flow.configuration.parts[part];
        let arms = layer.fit.sites().sources.iter().map(|&source| pose.place(source) - center);
        let forces = Vectors::new(&self.flow.solution.forces.of_parts[part], self.solids.dimension());
        Symmetric::moment_of(arms.zip(forces.iter().map(|force| pose.rotation.turn(force))))
    }

    /// That of a `line`. The sources of a rooted one also serve its root, so only its traction tells its own share.
    fn moment_of_a_line(&self, line: &LineInAFlow, center: Vector) -> Symmetric {
        if !self.solids.lines[line.number].is_rooted() {
            return self.moment_of_the_sources(self.solids.solids.len() + line.number, center);
        }
        Symmetric::moment_of(line.tractions().into_iter().map(|push| (push.place - center, push.force)))
    }

    /// The solid that the line with this `number` is rooted in, and what the line's sources have beyond its `own` load.
    fn load_of_the_root(&self, number: usize, own: Screw) -> Option<(usize, Screw)> {
        let solid = self.root_of(number)?;
        let part = self.solids.solids.len() + number;
        let parts = &self.flow.configuration.parts;
        let arm = parts[part].center() - parts[solid].center();
        Some((solid, (self.flow.solution.loads[part] - own).load_from(arm)))
    }

    /// The rate at which the pushes of the line with this `number` work on the motion of its centreline, and on its spins if it is a rod.
    pub(super) fn power_of_a_filament(&self, number: usize) -> f64 {
        let line = LineInAFlow { layers: self.layers, flow: self.flow, number };
        let own = line.load();
        let mut power = line.power(own);
        if self.solids.lines[number].rod.is_none() {
            power -= line.power_of_its_twirls();
        }
        if let Some((solid, load)) = self.load_of_the_root(number, own).filter(|_| !line.pivots()) {
            power += load.dot(self.motion(solid));
        }
        power
    }

    fn blobs(&self) -> PointFlow<'_> {
        let model = &self.solids.model;
        PointFlow {
            kernel: model.kernel(),
            background: model.background(),
            bodies: self.bodies,
            t: self.flow.configuration.t,
            x: model.layout().coordinates(&self.flow.configuration.state),
            u: model.layout().coordinates(&self.flow.rates),
            of_the_fluid: &self.of_the_fluid,
            f: &self.forces,
            tubes: &[],
            spins_of_tubes: &[],
            rods: &[],
        }
    }
}

impl FlowReadings for SolvedFlow<'_> {
    fn of_body(&self, aspect: Aspect, body: usize) -> VectorReading {
        let first_point = self.bodies[body].start;
        let Some(number) = self.solids.owning(first_point) else {
            let of_a_surface = self.flow.aspect_of_a_surface(self.solids, first_point, aspect);
            let mut reading = of_a_surface.unwrap_or_else(|| self.blobs().of_body(aspect, body));
            if aspect == Aspect::Velocity {
                reading.magnitude = reading.magnitude.max(self.stirring);
            }
            return reading;
        };
        let Scales { size, speed, force } = self.scales(number);
        let (value, magnitude) = match aspect {
            Aspect::Force => (self.loads()[number].linear, force),
            Aspect::Torque => (self.loads()[number].angular, force * size),
            Aspect::Velocity => (self.motion(number).linear, speed),
            Aspect::Spin => (self.motion(number).angular, speed / size),
        };
        // The sources of a rooted line do not tell the size of its load.
        let is_rooted = self.line(number).is_some_and(|line| self.solids.lines[line.number].is_rooted());
        VectorReading { value, magnitude: if is_rooted { magnitude.max(value.length()) } else { magnitude } }
    }

    fn center(&self, body: usize) -> Vector {
        let first_point = self.bodies[body].start;
        match self.solids.owning(first_point) {
            Some(part) => self.flow.configuration.parts[part].center(),
            None => self
                .flow
                .center_of_a_surface(self.solids, first_point)
                .unwrap_or_else(|| self.blobs().center(body)),
        }
    }

    fn moment(&self, body: usize) -> Symmetric {
        let points = &self.bodies[body];
        let center = self.center(body);
        let Some(part) = self.solids.owning(points.start) else {
            let is_a_surface = self.flow.center_of_a_surface(self.solids, points.start).is_some();
            let layout = self.solids.model.layout();
            let f =
                if is_a_surface { layout.coordinates(&self.flow.configuration.loads) } else { &self.forces };
            let x = layout.vectors(&self.flow.configuration.state).part(points.clone());
            let f = Vectors::new(f, layout.dimension).part(points.clone());
            return Symmetric::moment_of(x.iter().map(|place| place - center).zip(f.iter()));
        };
        if let Some(line) = self.line(part) {
            return self.moment_of_a_line(&line, center);
        }
        let mut moment = self.moment_of_the_sources(part, center);
        // As for a load, what the sources of a rooted line have beyond its own belongs to its root.
        for line in (self.solids.solids.len()..self.solids.count()).filter_map(|other| self.line(other)) {
            if self.root_of(line.number) == Some(part) {
                let of_the_sources =
                    self.moment_of_the_sources(self.solids.solids.len() + line.number, center);
                moment += of_the_sources + self.moment_of_a_line(&line, center) * -1.0;
            }
        }
        moment
    }

    fn velocity_at(&self, place: Vector) -> VectorReading {
        let value = self.flow.velocities(self.solids, &[place])[0];
        let of_the_blobs = self.blobs().velocity_at(place).magnitude;
        VectorReading { value, magnitude: of_the_blobs.max(value.length()).max(self.stirring_at_one_place) }
    }

    fn power(&self) -> Reading {
        let Self { solids, flow, .. } = *self;
        let mut reading = self.blobs().power();
        for (number, load) in self.loads().into_iter().enumerate() {
            let Scales { speed, force, .. } = self.own_scales(number);
            let of_one_piece = load.dot(self.motion(number));
            let power = match self.line(number) {
                Some(line) => line.power(load),
                None => of_one_piece + flow.power_of_the_slip(solids, number),
            };
            reading.value += power;
            reading.magnitude += force * speed + (power - of_one_piece).abs();
        }
        reading
    }

    fn flux(&self) -> VectorReading {
        let Self { solids, flow, .. } = *self;
        let mut reading = self.blobs().flux();
        let Ok(pumping) = Pumping::of(solids.model.kernel()) else { return reading };
        for (number, part) in flow.configuration.parts[..solids.count()].iter().enumerate() {
            let forces = Vectors::new(&flow.solution.forces.of_parts[number], solids.dimension());
            for (&source, force) in part.layer.fit.sites().sources.iter().zip(forces.iter()) {
                reading.value += pumping.flux(part.pose.place(source), part.pose.rotation.turn(force));
            }
            // The sources' own sizes are far larger than their sum, and say nothing.
            reading.magnitude += pumping.most_of_a_unit_force(part.center()) * self.scales(number).force;
        }
        reading
    }
}
