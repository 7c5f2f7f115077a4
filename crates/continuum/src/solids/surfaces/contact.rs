//! The states that no elastic surface could be in.

use stokeslet_geometry::{Pose, Vector};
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
            let overlaps = |other: &str| Err(Fault(format!("`{name}` overlaps `{other}`")));
            for (solid, pose) in self.solids.iter().zip(poses) {
                let into_shape = pose.inverse();
                if self
                    .nodes_of(surface, state)
                    .iter()
                    .any(|node| solid.shape.contains(into_shape.place(node)))
                {
                    return overlaps(&solid.name);
                }
            }
            for line in &self.lines {
                if cuts(surface, &figure, self.positions_of_a_line(line, state).now.iter()) {
                    return overlaps(&line.slender.name);
                }
            }
            for other in &self.surfaces[..number] {
                if cuts(surface, &figure, self.nodes_of(other, state).iter()) {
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

/// Whether some of these `points` lie within a `surface` that has this `figure`, and some do not.
fn cuts(surface: &Surface, figure: &Figure, points: impl Iterator<Item = Vector>) -> bool {
    let reach = figure.reach();
    let mut sides = points.map(|point| {
        (point - figure.middle).length() < reach
            && figure.foot(&surface.nodal.force.elasticity.grid, point).height < 0.0
    });
    sides.next().is_some_and(|first| sides.any(|side| side != first))
}
