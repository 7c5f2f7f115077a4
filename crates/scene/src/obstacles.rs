//! Where the fluid is, so that its flow is drawn nowhere else.

use stokeslet_geometry::{Bounds, Enclosure, Segment, Vector, Vectors};

use crate::scenery::Surroundings;

/// A solid, a tube or a container, as it is drawn.
pub(crate) struct Obstacle {
    pub(crate) vertices: Vec<f64>,
    pub(crate) bounds: Bounds,
    /// Absent for a tube.
    pub(crate) enclosure: Option<Enclosure>,
    /// That of a tube.
    pub(crate) radius: f64,
    pub(crate) holds_the_fluid: bool,
}

impl Obstacle {
    fn contains(&self, place: Vector, dimension: usize) -> bool {
        let x = Vectors::new(&self.vertices, dimension);
        let is_near =
            |end| (Segment([x.at(end - 1), x.at(end)]).nearest(place) - place).length() < self.radius;
        match &self.enclosure {
            _ if self.bounds.gap(Bounds::around([place])) > self.radius => false,
            Some(enclosure) => enclosure.contains(x, place),
            None => (1..x.count()).any(is_near),
        }
    }
}

/// The bodies and the walls that keep the fluid out, at one time.
pub struct Obstacles {
    pub(crate) bodies: Vec<Obstacle>,
    pub(crate) dimension: usize,
    pub(crate) surroundings: Surroundings,
}

impl Obstacles {
    /// Whether there is fluid at a `place`.
    pub fn leave_free(&self, place: Vector) -> bool {
        let allows = |body: &Obstacle| {
            let image = self.surroundings.lattice.image_near(place, body.bounds.center());
            body.contains(image, self.dimension) == body.holds_the_fluid
        };
        self.surroundings.hold(place) && self.bodies.iter().all(allows)
    }
}
