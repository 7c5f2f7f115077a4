//! The flow round the solids at one instant.

use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::solid::{Shape, Surface};
use stokeslet_geometry::{Screw, Vector, Vectors, VectorsMut, flatten};
use stokeslet_integrators::Fault;

use super::Solids;
use super::assembly::{Slip, Solution};
use super::configuration::Configuration;
use super::layers::Layers;
use super::lines::twirl;
use crate::truth::{Drive, Solid};

/// A place is on a solid's surface if it is nearer than this share of the solid's size, which is the rounding of a user's numbers.
const ON_THE_SURFACE: f64 = 1e-9;

/// The places that rounding cannot tell from this `place`, beside a `shape`.
fn neighbours(shape: &Shape, place: Vector) -> impl Iterator<Item = Vector> {
    let distance = ON_THE_SURFACE * shape.reach();
    (0..shape.dimension())
        .flat_map(move |axis| [-distance, distance].map(|by| place + Vector::unit(axis) * by))
}

/// Whether a `place` is within a `solid`, and not on its surface if that is smooth. Panels have no flow on themselves.
fn is_below_the_surface(solid: &Solid, place: Vector) -> bool {
    match solid.shape.surface() {
        Surface::Smooth(_) => neighbours(&solid.shape, place).all(|near| solid.holds(near)),
        Surface::Polyhedron(_) => solid.holds(place),
    }
}

pub(super) struct Flow {
    pub(super) configuration: Configuration,
    pub(super) solution: Solution,
    /// The motion of each frame.
    pub(super) motions: Vec<Screw>,
    /// `F*`.
    pub(super) rates: Vec<f64>,
}

impl Solids {
    /// Whether no point moves with the fluid.
    pub(crate) fn are_all_prescribed(&self) -> bool {
        self.prescribed_points() == self.model.layout().points
    }

    /// The number of the points of the solids and lines that move as they are told.
    pub(crate) fn prescribed_points(&self) -> usize {
        let is_balanced = self
            .solids
            .iter()
            .map(|solid| solid.motion.is_balanced)
            .chain(self.lines.iter().map(|line| line.slender.drive != Drive::Prescribed));
        let prescribed = self.points_of_parts().zip(is_balanced).filter(|&(_, is_balanced)| !is_balanced);
        prescribed.map(|(points, _)| points.len()).sum()
    }

    /// The rates under some `loads` if no point moves with the fluid. They then need no solve.
    pub(super) fn prescribed_rates(&self, t: f64, state: &[f64], loads: &[f64]) -> Vec<f64> {
        self.model.rates_in_a_flow(t, state, loads, &self.model.held().given(t, state), &[], |_| {})
    }

    /// The numbers of the points that move with the fluid, and belong to no line and no surface.
    pub(super) fn free_points(&self) -> Vec<usize> {
        let mut is_free = vec![true; self.model.layout().points];
        for &point in self.model.held().points() {
            is_free[point] = false;
        }
        for line in &self.lines {
            is_free[line.slender.points.clone()].fill(false);
        }
        for surface in &self.surfaces {
            is_free[surface.points.clone()].fill(false);
        }
        (0..is_free.len()).filter(|&point| is_free[point]).collect()
    }
}

impl Flow {
    /// The flow at a state in which the points bear these `loads`. Any filaments move as in these `rates`.
    pub(super) fn new(
        layers: &Layers,
        t: f64,
        state: &[f64],
        loads: Vec<f64>,
        rates: Option<&[f64]>,
    ) -> Result<Self, Fault> {
        let solids = &*layers.solids;
        let layout = solids.model.layout();
        let mut configuration = Configuration::new(layers, t, state, loads, rates);
        let solution = twirl::solve_with_free_spins(layers, &mut configuration)?;
        let mut motions = Vec::new();
        for frame in &configuration.frames {
            let member = frame.members[0];
            motions.push(
                solution.motions[member].motion_at(frame.center - configuration.parts[member].center()),
            );
        }
        let mut flow = Self { rates: Vec::new(), motions, configuration, solution };
        let of_the_fluid = |u: &mut [f64]| {
            let free = solids.free_points();
            let places: Vec<_> = free.iter().map(|&point| layout.vectors(state).at(point)).collect();
            u.fill(0.0);
            for (line, placed) in solids.lines.iter().zip(&flow.configuration.lines) {
                for (point, &velocity) in line.slender.points.clone().zip(&placed.velocities.values) {
                    VectorsMut::new(u, layout.dimension).add(point, velocity);
                }
            }
            for (number, surface) in solids.surfaces.iter().enumerate() {
                u[3 * surface.points.start..3 * surface.points.end]
                    .copy_from_slice(&flow.of_a_surface(solids, number));
            }
            for (point, velocity) in free.into_iter().zip(flow.velocities(solids, &places)) {
                VectorsMut::new(u, layout.dimension).add(point, velocity);
            }
            flow.configuration.add_the_targets_widths(solids, u);
        };
        let Configuration { loads, held, .. } = &flow.configuration;
        flow.rates = solids.model.rates_in_a_flow(t, state, loads, held, &flow.motions, of_the_fluid);
        layers.count_work_of(&flow.configuration.single_layers);
        Ok(flow)
    }

    pub(super) fn is_at(&self, t: f64, state: &[f64]) -> bool {
        self.configuration.t == t && self.configuration.state == state
    }

    pub(super) fn slip(&self, layers: &Layers) -> Slip {
        let mut slip =
            self.configuration.assembled(layers, |assembly, demand| assembly.slip(demand, &self.solution));
        // Little of a capsule's flow reaches a container. So the slip there is measured against the flow at the capsule, as it
        // would be against that at a solid.
        if self.configuration.parts.len() == 1 && layers.solids.container().is_some() {
            slip.scale = slip.scale.max(self.disturbance_on_the_surfaces(&layers.solids));
        }
        slip
    }

    /// The velocity that the sources and all else cause at some `places`. It goes on smoothly a little way
    /// into a smooth solid.
    pub(super) fn of_the_fluid(&self, solids: &Solids, places: &[Vector]) -> Vec<Vector> {
        let d = solids.dimension();
        let targets = flatten(places.iter().copied(), d);
        let mut u = self.configuration.ambient(solids, &targets);
        add_scaled(
            &mut u,
            1.0,
            &self.solution.forces.velocity(&self.configuration.parts, Vectors::new(&targets, d)),
        );
        Vectors::new(&u, d).iter().collect()
    }

    /// The velocity that the frame of a `part` has at a `place`.
    pub(super) fn of_its_frame(&self, part: usize, place: Vector) -> Vector {
        self.solution.motions[part].velocity_at(place - self.configuration.parts[part].center())
    }

    pub(super) fn is_within_a_tube(&self, solids: &Solids, place: Vector) -> bool {
        let mut lines = solids.lines.iter().zip(&self.configuration.lines);
        lines.any(|(line, placed)| solids.within_a_line(line, &placed.centreline, place).is_some())
    }

    /// Whether a `place` lies within a solid or a tube. One on the surface of a smooth solid is in the fluid.
    pub(super) fn is_within_a_body(&self, solids: &Solids, place: Vector) -> bool {
        let mut placed = solids.solids.iter().zip(&self.configuration.parts);
        placed.any(|(solid, part)| {
            let mut images = solids.images_near(solid, part.pose, place, 0.0);
            images.any(|image| is_below_the_surface(solid, part.pose.inverse().place(image)))
        }) || self.is_within_a_tube(solids, place)
    }

    /// The fluid's velocity at some `places`, or that of the solid or the tube in which one lies.
    pub(super) fn velocities(&self, solids: &Solids, places: &[Vector]) -> Vec<Vector> {
        let mut u = self.of_the_fluid(solids, places);
        for (number, (line, placed)) in solids.lines.iter().zip(&self.configuration.lines).enumerate() {
            for (u, &place) in u.iter_mut().zip(places) {
                if let Some((parameter, place)) = solids.within_a_line(line, &placed.centreline, place) {
                    *u = placed.velocity(parameter, place)
                        + self.of_its_frame(solids.solids.len() + number, place);
                }
            }
        }
        for (number, (solid, part)) in solids.solids.iter().zip(&self.configuration.parts).enumerate() {
            let into_shape = part.pose.inverse();
            for (u, &place) in u.iter_mut().zip(places) {
                let around = |image: Vector| neighbours(&solid.shape, into_shape.place(image));
                let mut images = solids.images_near(solid, part.pose, place, solid.shape.reach());
                let Some(place) = images.find(|&image| around(image).any(|near| solid.holds(near))) else {
                    continue;
                };
                *u = self.configuration.given(solids, number, place) + self.of_its_frame(number, place);
                if !around(place).all(|near| solid.holds(near)) {
                    *u += self.configuration.slip(solids, number, place);
                }
            }
        }
        u
    }
}
