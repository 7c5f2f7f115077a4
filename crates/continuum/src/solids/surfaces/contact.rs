//! The states that no elastic surface could be in.

use stokeslet_geometry::{Bounds, Lattice, Pose, Vector, Vectors};
use stokeslet_integrators::Fault;

use super::Surface;
use crate::solids::Solids;
use crate::surfaces::Figure;

/// A surface has folded once some of it has less than this share of its mean area for a unit of solid angle.
const LEAST_SHARE_OF_THE_AREA: f64 = 1e-3;

impl Solids {
    /// Refuses a state in which a surface has folded, or passes through the boundary or a body. One may lie within
    /// another, as a nucleus does.
    pub(in crate::solids) fn admits_the_surfaces(&self, state: &[f64], poses: &[Pose]) -> Result<(), Fault> {
        for (number, surface) in self.surfaces.iter().enumerate() {
            let name = &surface.name;
            let figure = surface.nodal.force.figure(self.nodes_of(surface, state));
            if has_folded(&figure) {
                return Err(Fault(format!("`{name}` folds")));
            }
            if let Some(boundary) = self.model.kernel().boundary()
                && figure.places().any(|place| boundary.depth(place) <= 0.0)
            {
                return Err(Fault(format!("`{name}` overlaps the boundary")));
            }
            let nodes = self.nodes_of(surface, state);
            let mut shifts = self.lattice().shifts_to_meet(nodes.bounds(), nodes.bounds(), 0.0);
            if shifts.any(|shift| shift != Vector::ZERO && cuts_after(surface, &figure, nodes, shift)) {
                return Err(Fault(format!("`{name}` overlaps its own image")));
            }
            let overlaps = |other: &str| Err(Fault(format!("`{name}` overlaps `{other}`")));
            for (solid, pose) in self.solids.iter().zip(poses) {
                if self.nodes_of(surface, state).iter().any(|node| self.lies_in(solid, *pose, node)) {
                    return overlaps(&solid.name);
                }
            }
            for line in &self.lines {
                if cuts(surface, &figure, self.positions_of_a_line(line, state).now, self.lattice()) {
                    return overlaps(&line.slender.name);
                }
            }
            for other in &self.surfaces[..number] {
                if cuts(surface, &figure, self.nodes_of(other, state), self.lattice()) {
                    return overlaps(&other.name);
                }
            }
        }
        Ok(())
    }
}

fn has_folded(figure: &Figure) -> bool {
    let areas: Vec<_> = figure.normals().map(Vector::length).collect();
    let least = LEAST_SHARE_OF_THE_AREA * areas.iter().sum::<f64>() / areas.len() as f64;
    areas.into_iter().any(|area| !(area > least))
}

/// Whether a `surface` that has this `figure` cuts through some `points`, or through an image of them in a `lattice`.
fn cuts(surface: &Surface, figure: &Figure, points: Vectors, lattice: Lattice) -> bool {
    let mut shifts = lattice.shifts_to_meet(Bounds::around([figure.middle]), points.bounds(), figure.reach());
    shifts.any(|shift| cuts_after(surface, figure, points, shift))
}

/// Whether, after a `shift`, some of these `points` lie within a `surface` that has this `figure`, and some do not.
fn cuts_after(surface: &Surface, figure: &Figure, points: Vectors, shift: Vector) -> bool {
    let reach = figure.reach();
    let mut sides = points.iter().map(|point| point + shift).map(|point| {
        (point - figure.middle).length() < reach
            && figure.foot(&surface.nodal.force.elasticity.grid, point).height < 0.0
    });
    sides.next().is_some_and(|first| sides.any(|side| side != first))
}
