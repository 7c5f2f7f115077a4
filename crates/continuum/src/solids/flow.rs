//! The flow round the solids at one instant.

use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::{Vector, Vectors, flatten};
use stokeslet_integrators::Fault;

use super::Solids;
use super::assembly::Solution;
use super::configuration::Configuration;
use super::layers::Layers;

pub(super) struct Flow {
    pub(super) configuration: Configuration,
    pub(super) solution: Solution,
    /// `F*`.
    pub(super) rates: Vec<f64>,
}

impl Solids {
    /// Whether no point moves with the fluid.
    pub(crate) fn are_all_prescribed(&self) -> bool {
        let prescribed = self.solids.iter().filter(|solid| !solid.motion.is_balanced);
        prescribed.map(|solid| solid.points.len()).sum::<usize>() == self.model.layout().points
    }

    /// The rates if no point moves with the fluid. They then need no solve.
    pub(super) fn rates_if_all_prescribed(&self, t: f64, state: &[f64]) -> Option<Vec<f64>> {
        if !self.are_all_prescribed() {
            return None;
        }
        let velocities = self.model.held_groups(t, state).into_iter().flat_map(|group| group.velocities);
        let mut rates = self.model.loads().forces(t, state);
        self.model
            .layout()
            .coordinates_mut(&mut rates)
            .copy_from_slice(&flatten(velocities, self.dimension()));
        Some(rates)
    }

    /// The numbers of the points that move with the fluid.
    fn free_points(&self) -> Vec<usize> {
        let mut is_free = vec![true; self.model.layout().points];
        for &point in self.model.held_points() {
            is_free[point] = false;
        }
        (0..is_free.len()).filter(|&point| is_free[point]).collect()
    }
}

impl Flow {
    /// The flow at a state in which the points bear these `loads`.
    pub(super) fn new(layers: &Layers, t: f64, state: &[f64], loads: Vec<f64>) -> Result<Self, Fault> {
        let solids = &*layers.solids;
        let layout = solids.model.layout();
        let configuration = Configuration::new(layers, t, state, loads);
        let solution = configuration.assembled(layers, |assembly, demand| assembly.solve(demand))?;
        let mut flow = Self { rates: configuration.loads.clone(), configuration, solution };

        let x = layout.vectors(state);
        let mut u = vec![Vector::ZERO; layout.points];
        let free = solids.free_points();
        let places: Vec<_> = free.iter().map(|&point| x.at(point)).collect();
        for (point, velocity) in free.into_iter().zip(flow.velocities(solids, &places)) {
            u[point] = velocity;
        }
        for (group, part) in &flow.configuration.groups {
            let motion = flow.solution.motions[*part];
            let center = flow.configuration.parts[*part].center();
            for (&point, &given) in group.points.iter().zip(&group.velocities) {
                u[point] = given + motion.velocity_at(x.at(point) - center);
            }
            if let Some(stroke) = group.frame.as_ref().and_then(|frame| frame.stroke.as_ref()) {
                stroke.add_rate(motion.angular, &mut flow.rates);
            }
        }
        layout.coordinates_mut(&mut flow.rates).copy_from_slice(&flatten(u, layout.dimension));
        solids.model.loads().riders().carry(&mut flow.rates);
        Ok(flow)
    }

    pub(super) fn is_at(&self, t: f64, state: &[f64]) -> bool {
        self.configuration.t == t && self.configuration.state == state
    }

    pub(super) fn residual(&self, layers: &Layers) -> f64 {
        self.configuration.assembled(layers, |assembly, demand| assembly.residual(demand, &self.solution))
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

    /// The fluid's velocity at some `places`, or that of the solid in which one lies.
    pub(super) fn velocities(&self, solids: &Solids, places: &[Vector]) -> Vec<Vector> {
        let mut u = self.of_the_fluid(solids, places);
        for (number, (solid, part)) in solids.solids.iter().zip(&self.configuration.parts).enumerate() {
            let into_shape = part.pose.inverse();
            for (u, &place) in u.iter_mut().zip(places) {
                if solid.shape.contains(into_shape.place(place)) {
                    *u = self.configuration.given(solids, number, place)
                        + self.solution.motions[number].velocity_at(place - part.center());
                }
            }
        }
        u
    }
}
