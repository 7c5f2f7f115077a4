//! The closed shape that holds the fluid.

use std::ops::Range;

use stokeslet_geometry::{Enclosure, Vector, Vectors};

use super::sampled::Sampled;
use super::shapes::Placed;
use crate::format::{self, Boundary};
use crate::require::{Checked, Under, refuse, require};

/// In 2D the blobs' logarithm gets an outer length of this many times the container's size. Their mobility is then
/// positive, and the unit of length does not matter.
const OUTER_LENGTH: f64 = 10.0;
/// A place is on the wall if it is nearer than this share of the container's size, which is the rounding of a user's numbers.
const ON_THE_WALL: f64 = 1e-6;

/// A closed shape with the fluid inside.
#[derive(Clone)]
pub struct Container {
    /// The name of its body.
    pub name: String,
    /// Its points, among those of all bodies.
    pub points: Range<usize>,
    wall: Wall,
    size: f64,
}

/// What is known of a container's wall.
#[derive(Clone)]
enum Wall {
    Shape(Placed),
    /// Only the corners of a polygon.
    Outline(Vec<f64>, Enclosure),
}

impl Container {
    /// That among some `bodies`, if there is one.
    pub(crate) fn among(bodies: &[Sampled]) -> Checked<Option<Self>> {
        let mut containers = bodies.iter().filter(|body| body.role.is_a_container);
        let Some(body) = containers.next() else { return Ok(None) };
        if let Some(second) = containers.next() {
            let cause = format!("`{}` holds the fluid already", body.name());
            return refuse(cause, "make a wall within it `Prescribed()`")
                .under("motion")
                .under(second.entry.index);
        }
        Self::of(body).map(Some).under(body.entry.index)
    }

    fn of(body: &Sampled) -> Checked<Self> {
        require(body.given.forces.is_empty(), "a container is fixed, and takes no force", "remove them")
            .under("forces")?;
        let wall = match (&body.positions.solid, body.enclosure()) {
            (Ok(placed), _) => {
                let is_a_solid = placed.shape.is_regular() && !placed.shape.crosses_itself();
                require(is_a_solid, "this surface crosses itself, so it has no inside", "mend its shape")
                    .under("points")?;
                Wall::Shape(placed.clone())
            }
            (Err(_), Some(enclosure)) => Wall::Outline(body.positions.x.clone(), enclosure),
            (Err(kind), None) => {
                return refuse(
                    format!("a container must be closed, and this is {kind}"),
                    "use a `Sphere`, `Ellipsoid`, `Tube` or closed mesh; or in 2D a `Circle`, a closed `Curve` or points round an outline",
                )
                .under("points");
            }
        };
        Ok(Self { name: body.name().into(), points: body.range.clone(), wall, size: body.points().extent() })
    }

    /// Whether a `place` is in its fluid, or on its wall.
    pub fn surrounds(&self, place: Vector) -> bool {
        match &self.wall {
            Wall::Shape(Placed { shape, pose, .. }) => {
                let own = pose.inverse().place(place);
                let beside = |axis: usize| {
                    [-1.0, 1.0].map(|side| own + Vector::unit(axis) * (side * ON_THE_WALL * self.size))
                };
                shape.contains(own)
                    || (0..shape.dimension()).flat_map(beside).any(|near| shape.contains(near))
            }
            Wall::Outline(x, enclosure) => {
                let dimension = if matches!(enclosure, Enclosure::Polygon(_)) { 2 } else { 3 };
                enclosure.contains(Vectors::new(x, dimension), place)
            }
        }
    }

    /// The length in the logarithm of its blobs, if it is in 2D and its points have this `size`.
    pub(crate) fn outer_length(size: f64) -> f64 {
        OUTER_LENGTH * size
    }

    /// Refuses a `fluid` that has another boundary.
    pub(super) fn check_alone(&self, fluid: &format::Fluid) -> Checked<()> {
        let others = [
            ("boundary", fluid.boundary != Boundary::None),
            ("period", !fluid.period.is_empty()),
            ("outer_length", fluid.outer_length.is_some()),
        ];
        for (field, is_given) in others {
            let cause =
                format!("all of the fluid is within `{}`, so nothing beyond that has any effect", self.name);
            require(!is_given, cause, "leave it out").under(field)?;
        }
        Ok(())
    }

    /// Refuses another `body` that has a point outside it.
    pub(super) fn check_inside(&self, body: &Sampled) -> Checked<()> {
        if body.role.is_a_container {
            return Ok(());
        }
        for (point, place) in body.points().iter().enumerate() {
            if !self.surrounds(place) {
                let at = place.components(body.dimension());
                let cause = format!("point {point} at {at:?} is outside the container `{}`", self.name);
                return refuse(cause, "move it inside");
            }
        }
        Ok(())
    }
}
