//! What bounds the fluid, and how near the points may come to it.

use std::ops::Range;

use stokeslet_geometry::Vector;
use stokeslet_integrators::Fault;

use super::Model;

/// Within this many ε of a cavity's wall, the mobility is far from the true one. Its image is that of a
/// point force, which outgrows the blob's own velocity there.
pub const CAVITY_MARGIN: f64 = 2.0;

impl Model {
    /// Stops a run in which one of these `points` comes so near a cavity's wall that its mobility is not
    /// positive.
    pub fn with_forces_in_cavity(self, points: Vec<Range<usize>>) -> Self {
        Self { in_cavity: points, ..self }
    }

    /// Makes these `points`, which must be held at rest, a container. They hold back the flow of the forces, and not the
    /// background flow.
    pub fn with_a_container(self, points: Range<usize>) -> Self {
        Self {
            felt_background: self.background.passing(points),
            rates_at_the_start: Default::default(),
            ..self
        }
    }

    /// The points that exert forces within [`CAVITY_MARGIN`] of a cavity's wall.
    pub fn near_the_cavity(&self, state: &[f64]) -> Vec<usize> {
        let Some(boundary) = self.kernel.boundary() else { return Vec::new() };
        let x = self.layout().vectors(state);
        let is_near =
            |point: &usize| boundary.depth(x.at(*point)) < CAVITY_MARGIN * self.kernel.epsilon_of(*point);
        self.in_cavity.iter().cloned().flatten().filter(is_near).collect()
    }

    /// How fast a `point` at `x` moves along a unit force in this `direction`.
    fn own_mobility(&self, point: usize, x: Vector, direction: Vector) -> f64 {
        let at = x.to_array();
        self.kernel.of_a_point(point).plain_velocity_at(&at, &at, &direction.to_array()).dot(direction)
    }

    /// Refuses a state with a point outside the fluid, or one whose mobility is not positive.
    pub(super) fn check_the_boundary(&self, state: &[f64]) -> Result<(), Fault> {
        let Some(boundary) = self.kernel.boundary() else { return Ok(()) };
        let x = self.layout().vectors(state);
        // A filament's end may stand on the wall.
        let has_left =
            |&point: &usize| boundary.depth(x.at(point)) <= 0.0 && !self.loads.attached().contains(point);
        if let Some(point) = (0..x.count()).find(has_left) {
            return Err(Fault(format!(
                "point {point} (counting through all bodies) left the fluid. Take smaller steps, or keep it off the boundary with an `External` force"
            )));
        }
        for point in self.near_the_cavity(state) {
            // The mobility is least towards the wall.
            let outwards = boundary.nearest(x.at(point)) - x.at(point);
            if self.own_mobility(point, x.at(point), outwards / outwards.length()) <= 0.0 {
                return Err(Fault(format!(
                    "point {point} (counting through all bodies) is {:.2} epsilon from the cavity's wall, where its \
                     mobility is not positive and it would move against its force. Use a smaller epsilon, or keep it \
                     {CAVITY_MARGIN} epsilon off the wall with an `External` force",
                    outwards.length() / self.kernel.epsilon_of(point)
                )));
            }
        }
        Ok(())
    }
}
