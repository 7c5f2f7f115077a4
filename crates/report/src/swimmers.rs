//! What each swimmer does on average over a run.

use stokeslet_case::Setup;
use stokeslet_geometry::flat::dot;
use stokeslet_geometry::{Vector, Vectors};

use crate::record::Swimmer;

/// The model at one of the times of a quadrature over the run. Its arrays are of all points.
pub struct Sample<'a> {
    /// The sample's share of the run.
    pub weight: f64,
    /// The points' velocities.
    pub velocities: &'a [f64],
    /// The fluid's velocity at each point, with any slip.
    pub of_the_fluid: &'a [f64],
    /// The points' forces on the fluid.
    pub forces: &'a [f64],
    /// The first point of each frame, with its spin.
    pub spins: &'a [(usize, Vector)],
    /// The first point of each tube, with the power of its spin about itself.
    pub of_tubes: Vec<(usize, f64)>,
}

/// The sums of such a quadrature.
pub struct Means<'a> {
    setup: &'a Setup,
    /// Each swimmer's velocity, spin and power.
    sums: Vec<(Vector, Vector, f64)>,
}

impl<'a> Means<'a> {
    /// No sample yet.
    pub fn new(setup: &'a Setup) -> Self {
        Self { setup, sums: vec![(Vector::ZERO, Vector::ZERO, 0.0); setup.swimmers.len()] }
    }

    /// Adds one.
    pub fn add(&mut self, sample: &Sample) {
        let d = self.setup.dimension();
        for (swimmer, (velocity, spin, power)) in self.setup.swimmers.iter().zip(&mut self.sums) {
            let own = &self.setup.bodies[swimmer.bodies[0]].points;
            *velocity += Vectors::new(sample.velocities, d).part(own.clone()).mean() * sample.weight;
            if let Some(&(_, of_the_frame)) = sample.spins.iter().find(|&&(first, _)| first == own.start) {
                *spin += of_the_frame * sample.weight;
            }
            for points in swimmer.bodies.iter().map(|&body| &self.setup.bodies[body].points) {
                let places = d * points.start..d * points.end;
                *power += sample.weight * dot(&sample.forces[places.clone()], &sample.of_the_fluid[places]);
                if let Some((_, of_its_spin)) =
                    sample.of_tubes.iter().find(|&&(first, _)| first == points.start)
                {
                    *power += sample.weight * of_its_spin;
                }
            }
        }
    }

    /// The records, for a run that reached the time `t` in this `state`.
    pub fn into_records(self, t: f64, state: &[f64]) -> Vec<Swimmer> {
        let d = self.setup.dimension();
        let mut records = Vec::new();
        for (swimmer, (mut velocity, spin, power)) in self.setup.swimmers.iter().zip(self.sums) {
            let own = &self.setup.bodies[swimmer.bodies[0]];
            if t > 0.0 {
                // The way that it has gone needs no quadrature.
                let [from, to] = [self.setup.start(), self.setup.task.layout.vectors(state)]
                    .map(|x| x.part(own.points.clone()).mean());
                velocity = (to - from) / t;
            }
            records.push(Swimmer {
                name: own.name.clone(),
                bodies: swimmer.bodies.iter().map(|&body| self.setup.bodies[body].name.clone()).collect(),
                velocity: velocity.components(d),
                spin: spin.axial_components(d),
                power,
            });
        }
        records
    }
}
