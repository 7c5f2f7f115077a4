//! The pressure and the traction of a solved flow.

use stokeslet_geometry::flat::add_scaled;
use stokeslet_geometry::{Vector, Vectors, flatten};

use super::Solids;
use super::flow::Flow;

/// A place on a surface, into which the flow goes on smoothly.
pub(super) struct Patch {
    pub(super) place: Vector,
    /// The unit normal, into the fluid.
    pub(super) normal: Vector,
    /// The flow's gradient is a central difference over this length.
    pub(super) step: f64,
}

impl Flow {
    /// The pressure at some `places`, without that of the background flow.
    pub(super) fn pressures(&self, solids: &Solids, places: &[Vector]) -> Vec<f64> {
        let d = solids.dimension();
        let configuration = &self.configuration;
        let targets = flatten(places.iter().copied(), d);
        let mut pressures =
            self.solution.forces.pressure(&self.configuration.parts, Vectors::new(&targets, d));
        let [x, f] =
            [&configuration.state, &configuration.loads].map(|all| flatten(solids.pushing_points(all), d));
        add_scaled(&mut pressures, 1.0, &solids.of_pushing_points.pressure_at(&targets, &x, &f));
        for layer in &configuration.single_layers {
            layer.add_pressure_at(&targets, &mut pressures);
        }
        pressures
    }

    /// The force on the fluid from a unit of area at each of some `patches`.
    pub(super) fn tractions(&self, solids: &Solids, patches: &[Patch]) -> Vec<Vector> {
        let d = solids.dimension();
        let mut places = Vec::new();
        for &Patch { place, step, .. } in patches {
            for axis in 0..d {
                places.extend([-step, step].map(|shift| place + Vector::unit(axis) * shift));
            }
        }
        let u = self.of_the_fluid(solids, &places);
        let pressures = self.pressures(solids, &patches.iter().map(|patch| patch.place).collect::<Vec<_>>());

        let mut tractions = Vec::new();
        for ((&Patch { normal, step, .. }, u), pressure) in patches.iter().zip(u.chunks(2 * d)).zip(pressures)
        {
            let slope = |axis: usize| {
                if axis < d { (u[2 * axis + 1] - u[2 * axis]) / (2.0 * step) } else { Vector::ZERO }
            };
            let along_the_normal: Vector = (0..d).map(|axis| slope(axis) * normal[axis]).sum();
            let strain = along_the_normal + Vector::from_fn(|axis| slope(axis).dot(normal));
            tractions.push(normal * pressure - strain * solids.model.kernel().viscosity());
        }
        tractions
    }
}
