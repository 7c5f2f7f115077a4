//! The load of a force that is spread over a solid's true surface.

use stokeslet_geometry::solid::Shape;
use stokeslet_geometry::{Pose, Screw, Vector, Vectors};

use crate::truth::SpreadForce;

/// A rule for integrals over a shape's surface, in the shape's own coordinates.
pub(super) struct SurfaceRule {
    /// Each place with its part of the area.
    places: Vec<(Vector, f64)>,
    area: f64,
    centroid: Vector,
}

impl SurfaceRule {
    /// It gets finer with the `level`, so that its error shows in their changes.
    pub(super) fn new(shape: &Shape, level: usize) -> Self {
        let places = shape.quadrature(level);
        let area: f64 = places.iter().map(|(_, part)| part).sum();
        let centroid = places.iter().map(|&(place, part)| place * (part / area)).sum();
        Self { places, area, centroid }
    }

    /// What the solid's points `x` lack of the load of a `force` at the time `t`, about a `center`. Its shape has this
    /// `pose`.
    pub(super) fn lack(&self, force: &SpreadForce, t: f64, x: Vectors, pose: Pose, center: Vector) -> Screw {
        let varying = |place: Vector| force.fields.iter().map(|field| field(place, t)).sum::<Vector>();
        let load =
            |place: Vector, force: Vector| Screw { linear: force, angular: (place - center).cross(force) };
        let density = if force.is_per_area { 1.0 } else { force.weights.iter().sum::<f64>() / self.area };

        let mut lack = load(pose.place(self.centroid), force.constant * (density * self.area));
        if !force.fields.is_empty() {
            for &(place, part) in &self.places {
                let place = pose.place(place);
                lack = lack + load(place, varying(place) * (density * part));
            }
        }
        for (point, &weight) in x.iter().zip(&force.weights) {
            lack = lack - load(point, (force.constant + varying(point)) * weight);
        }
        lack
    }
}
