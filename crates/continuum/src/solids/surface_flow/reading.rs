//! What is read from an elastic surface as a body.

use stokeslet_geometry::{Screw, Symmetric, Vector, Vectors};
use stokeslet_model::{Aspect, VectorReading};

use crate::solids::Solids;
use crate::solids::flow::Flow;
use crate::solids::surfaces::Surface;

impl Flow {
    /// The centroid of the volume within the surface whose first node is this `point`; `None` if there is no such surface.
    pub(in crate::solids) fn center_of_a_surface(&self, solids: &Solids, point: usize) -> Option<Vector> {
        let number = solids.surfaces.iter().position(|surface| surface.points.start == point)?;
        let figure = &self.configuration.single_layers[number].figure;
        Some(figure.middle + figure.moments(&solids.surfaces[number].nodal.force.elasticity.grid).centroid())
    }

    /// An `aspect` of the surface whose first node is this `point`; `None` if there is no such surface.
    pub(in crate::solids) fn aspect_of_a_surface(
        &self,
        solids: &Solids,
        point: usize,
        aspect: Aspect,
    ) -> Option<VectorReading> {
        let number = solids.surfaces.iter().position(|surface| surface.points.start == point)?;
        let surface = &solids.surfaces[number];
        let [x, f, u] = [&self.configuration.state, &self.configuration.loads, &self.rates]
            .map(|all| solids.nodes_of(surface, all));
        let figure = &self.configuration.single_layers[number].figure;
        let grid = &surface.nodal.force.elasticity.grid;
        let moments = figure.moments(grid);
        let load = Screw::resultant(x, f, figure.middle + moments.centroid());
        let [speed, _] = self.speed_and_tail(solids, number);
        let size = surface.nodal.force.size;
        let force =
            f.iter().map(Vector::length).sum::<f64>().max(solids.model.kernel().viscosity() * size * speed);
        let (value, magnitude) = match aspect {
            Aspect::Force => (load.linear, force),
            Aspect::Torque => (load.angular, force * size),
            Aspect::Velocity => {
                // This is the rate of the volume's centroid.
                let mut sum = Vector::ZERO;
                let velocities = grid.values(&surface.expand(u));
                for (node, area_vector) in figure.area_vectors(grid).into_iter().enumerate() {
                    sum += (figure.arms[node] - moments.centroid()) * velocities[node].dot(area_vector);
                }
                (sum / moments.volume(), speed)
            }
            Aspect::Spin => (spin(surface, x, u), speed / size),
        };
        Some(VectorReading { value, magnitude })
    }
}

/// The spin of the rigid motion that is nearest to the velocities `u` of a `surface`'s nodes at `x`. Each counts as the
/// area that it started with.
fn spin(surface: &Surface, x: Vectors, u: Vectors) -> Vector {
    let areas = &surface.nodal.areas;
    let center =
        x.iter().zip(areas).map(|(place, &area)| place * area).sum::<Vector>() / areas.iter().sum::<f64>();
    let mut squares = Symmetric::default();
    let mut moment = Vector::ZERO;
    for (node, &area) in areas.iter().enumerate() {
        let arm = x.at(node) - center;
        squares += Symmetric::square_of(arm) * area;
        moment += arm.cross(u.at(node)) * area;
    }
    squares
        .axes()
        .into_iter()
        .map(|(square, axis)| axis * (axis.dot(moment) / (squares.trace() - square)))
        .sum()
}
