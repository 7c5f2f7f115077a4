//! Where the solids are, with their images, and the states that none could be in.

use stokeslet_geometry::{Pose, Vector};
use stokeslet_integrators::Fault;

use super::Solids;
use crate::truth::{Positions, Solid};

/// Two solids are tested for overlap at up to this many points of each.
const TESTED_POINTS: usize = 400;
/// Points that miss a rigid displacement by this share of their extent have been bent, or badly integrated.
const BENT: f64 = 0.01;
const IF_A_CONTAINER: &str = "If that is a container, give it `motion: Container`";

impl Solids {
    /// The number of the solid that holds the fluid, if one does.
    pub(super) fn container(&self) -> Option<usize> {
        self.solids.iter().position(|solid| solid.is_a_container)
    }

    /// Whether some points belong to no solid, line or surface, and so each feel the flow at one place.
    pub(super) fn has_single_points(&self) -> bool {
        let of_parts: usize = self.points_of_parts().map(|points| points.len()).sum();
        let of_surfaces: usize = self.surfaces.iter().map(|surface| self.places_of(surface).len() / 3).sum();
        of_parts + of_surfaces < self.model.layout().points
    }

    /// The images of a `place` that may be within this `range` of a `solid` that has this `pose`.
    pub(super) fn images_near(
        &self,
        solid: &Solid,
        pose: Pose,
        place: Vector,
        range: f64,
    ) -> impl Iterator<Item = Vector> + use<> {
        let span = pose.place(solid.shape.center()) - place;
        self.lattice().shifts_within(span, solid.reach() + range).map(move |shift| place + shift)
    }

    /// Whether a `place` lies in a `solid` that has this `pose`, or in an image of it.
    pub(super) fn lies_in(&self, solid: &Solid, pose: Pose, place: Vector) -> bool {
        self.images_near(solid, pose, place, 0.0).any(|image| solid.holds(pose.inverse().place(image)))
    }

    /// About how far a `place` is from the nearest image of a `solid` that has this `pose`; negative within one.
    pub(super) fn height_above_a_solid(&self, solid: &Solid, pose: Pose, place: Vector) -> f64 {
        let to_the_nearest = self.lattice().nearest(pose.place(solid.shape.center()) - place).length();
        let images = self.images_near(solid, pose, place, to_the_nearest + solid.shape.reach());
        images.map(|image| solid.height(pose.inverse().place(image))).fold(f64::INFINITY, f64::min)
    }

    /// Refuses a state that no solids could be in.
    pub(crate) fn admits(&self, state: &[f64]) -> Result<(), Fault> {
        let poses = self.poses(state);
        self.admits_the_surfaces(state, &poses)?;
        let pushing = self.pushing_points(state);
        for (number, solid) in self.solids.iter().enumerate() {
            let name = &solid.name;
            if self.is_bent(solid, state) {
                return Err(Fault(format!("`{name}` does not keep its shape")));
            }
            if pushing.iter().any(|&point| self.lies_in(solid, poses[number], point)) {
                return Err(Fault(if solid.is_a_container {
                    format!("points that exert forces lie outside `{name}`")
                } else {
                    format!("points that exert forces lie within `{name}`. {IF_A_CONTAINER}")
                }));
            }
            if self.enters_the_boundary(solid, poses[number], state) {
                return Err(Fault(format!("`{name}` overlaps the boundary")));
            }
            if let Some(other) = (0..poses.len()).find(|&other| self.reaches_into(other, number, &poses)) {
                let other_name = &self.solids[other].name;
                return Err(Fault(if other == number {
                    format!("`{name}` overlaps its own image")
                } else if solid.is_a_container || self.solids[other].is_a_container {
                    format!("`{other_name}` overlaps `{name}`")
                } else {
                    format!("`{other_name}` overlaps `{name}`, or lies within it. {IF_A_CONTAINER}")
                }));
            }
        }
        self.admits_the_lines(state, &poses)
    }

    fn is_bent(&self, solid: &Solid, state: &[f64]) -> bool {
        let Positions { start, now } = self.positions(solid, state);
        let displacement = Pose::between(start, now);
        let allowed = BENT * start.extent();
        let mut pairs = start.iter().zip(now.iter());
        !pairs.all(|(from, to)| (displacement.place(from) - to).length() <= allowed)
    }

    fn enters_the_boundary(&self, solid: &Solid, pose: Pose, state: &[f64]) -> bool {
        let Some(boundary) = self.model.kernel().boundary() else { return false };
        if boundary.depth(pose.place(solid.shape.center())) > solid.shape.reach() {
            return false;
        }
        let surface = solid.shape.chart().cells.iter().map(|cell| pose.place(cell.middle.point));
        surface.chain(self.points_of(solid, state).iter()).any(|point| boundary.depth(point) <= 0.0)
    }

    /// The poses of the images of the solid numbered `other` that may come within this `range` of the one with this
    /// `number`. That one itself is not among them.
    pub(super) fn neighbours(&self, number: usize, other: usize, poses: &[Pose], range: f64) -> Vec<Pose> {
        let center = poses[other].place(self.solids[other].shape.center());
        let reach = self.solids[other].shape.reach();
        let images = self.images_near(&self.solids[number], poses[number], center, reach + range);
        images
            .filter(|&image| other != number || image != center)
            .map(|image| Pose::shifted(image - center).after(poses[other]))
            .collect()
    }

    /// Whether some of the surface of the solid numbered `inner`, or of an image of it, lies within `outer`.
    fn reaches_into(&self, inner: usize, outer: usize, poses: &[Pose]) -> bool {
        let solid = &self.solids[outer];
        self.neighbours(outer, inner, poses, 0.0).into_iter().any(|pose| {
            let relative = poses[outer].inverse().after(pose);
            let cells = &self.solids[inner].shape.chart().cells;
            let surface = cells.iter().map(|cell| relative.place(cell.middle.point));
            let near: Vec<_> =
                surface.filter(|&point| (point - solid.shape.center()).length() < solid.reach()).collect();
            near.iter().step_by(near.len() / TESTED_POINTS + 1).any(|&point| solid.holds(point))
        })
    }
}
