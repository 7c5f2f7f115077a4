//! The resistance of bodies, as their blobs give it.

use std::ops::Range;

use stokeslet_geometry::{Screw, Vector, Vectors, flatten};
use stokeslet_integrators::Fault;
use stokeslet_kernels::Stokeslets;

use super::operator::Operator;
use super::shapes::Shapes;
use super::solver::{Solver, Strategy};
use super::system::System;
use crate::SpinDrag;

/// Bodies that are held in a fluid at rest, whose loads follow from their motions.
pub struct HeldBodies {
    system: System,
    /// Each body's points, and the centre that its motion and its load refer to.
    bodies: Vec<(Range<usize>, Vector)>,
    /// Those among them that resist a spin about their lines.
    tubes: Vec<SpinDrag>,
}

impl HeldBodies {
    /// For [`Self::loads`], the `bodies` must take up the first of the points `x`, in order. The others are held at rest.
    pub fn new(
        kernel: &Stokeslets,
        x: Vec<f64>,
        bodies: Vec<(Range<usize>, Vector)>,
        solver: Solver,
    ) -> Result<Self, Fault> {
        let strategy = Strategy::choose(solver, kernel, x.len(), true);
        let system = System::new(
            Operator { kernel: kernel.clone(), x, frames: Vec::new() },
            strategy,
            &Shapes::default(),
        )?;
        Ok(Self { system, bodies, tubes: Vec::new() })
    }

    /// These bodies, if some are these `tubes`.
    pub fn with_tubes(self, tubes: &[SpinDrag]) -> Self {
        Self { tubes: tubes.to_vec(), ..self }
    }

    /// The bytes that it takes for this many coordinates.
    pub fn memory(kernel: &Stokeslets, coordinates: usize, solver: Solver) -> f64 {
        Strategy::choose(solver, kernel, coordinates, true).memory(coordinates)
    }

    /// The forces that give all points these `velocities`.
    pub fn forces(&self, velocities: Vec<f64>) -> Result<Vec<f64>, Fault> {
        self.system.solve(velocities)
    }

    /// The load that each exerts on the fluid when they make these `motions`.
    pub fn loads(&self, motions: &[Screw]) -> Result<Vec<Screw>, Fault> {
        let x = self.system.operator.points();
        let mut u = Vec::new();
        for ((points, center), motion) in self.bodies.iter().zip(motions) {
            u.extend(points.clone().map(|point| motion.velocity_at(x.at(point) - *center)));
        }
        u.resize(x.count(), Vector::ZERO);
        let f = self.forces(flatten(u, x.dimension()))?;
        let f = Vectors::new(&f, x.dimension());
        let mut loads = Vec::new();
        for ((points, center), motion) in self.bodies.iter().zip(motions) {
            let mut load = Screw::resultant(x.part(points.clone()), f.part(points.clone()), *center);
            if let Some(tube) = self.tubes.iter().find(|tube| tube.points() == *points) {
                load.angular += tube.torque_of_a_spin(x, motion.angular);
            }
            loads.push(load);
        }
        Ok(loads)
    }
}
