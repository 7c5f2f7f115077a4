//! The second moments of the volume within a closed surface.

use crate::{Symmetric, Vector, Vectors, VectorsMut};

/// A volume with its first and second moments about some origin.
#[derive(Clone, Copy, Default)]
pub struct VolumeMoments {
    volume: f64,
    first: Vector,
    second: Symmetric,
}

impl VolumeMoments {
    /// Those within some `triangles` of the points `x`, about an `origin`. The triangles may all turn either way.
    pub fn within(triangles: &[[usize; 3]], x: Vectors, origin: Vector) -> Self {
        let mut moments = Self::default();
        for triangle in triangles {
            let [a, b, c] = triangle.map(|corner| x.at(corner) - origin);
            let volume = a.dot(b.cross(c)) / 6.0;
            moments.volume += volume;
            moments.first += (a + b + c) * (volume / 4.0);
            moments.second += squares_of_a_cone([a, b, c]) * volume;
        }
        moments
    }

    /// Adds the cone from the origin to a small piece of surface at this `arm`, whose normal has its area as the length.
    pub fn add_piece(&mut self, arm: Vector, area_vector: Vector) {
        let volume = arm.dot(area_vector) / 3.0;
        self.volume += volume;
        self.first += arm * (0.75 * volume);
        self.second += Symmetric::square_of(arm) * (0.6 * volume);
    }

    /// The volume. It is negative if the surface's normals point inwards.
    pub fn volume(self) -> f64 {
        self.volume
    }

    /// The way from the origin to the volume's centroid.
    pub fn centroid(self) -> Vector {
        self.first / self.volume
    }

    /// The covariance of the places in the volume.
    pub fn spread(self) -> Symmetric {
        self.second * self.volume.recip() + Symmetric::square_of(self.centroid()) * -1.0
    }
}

/// The mean of `x xᵀ` over the tetrahedron between the origin and three `corners`.
fn squares_of_a_cone([a, b, c]: [Vector; 3]) -> Symmetric {
    let squares = Symmetric::square_of(a) + Symmetric::square_of(b) + Symmetric::square_of(c);
    (squares + Symmetric::square_of(a + b + c)) * 0.05
}

/// Adds the gradient of `weights : spread` in each point, for the spread within some `triangles` of the points `x`.
pub fn add_spread_gradient(
    triangles: &[[usize; 3]],
    x: Vectors,
    weights: Symmetric,
    gradient: &mut VectorsMut,
) {
    // About the centroid, the centroid's own shift changes nothing to first order.
    let centroid = x.at(0) + VolumeMoments::within(triangles, x, x.at(0)).centroid();
    let moments = VolumeMoments::within(triangles, x, centroid);
    let mean = weights.contracted_with(moments.spread());
    for triangle in triangles {
        let [a, b, c] = triangle.map(|corner| x.at(corner) - centroid);
        let volume = a.dot(b.cross(c)) / 6.0;
        let excess = weights.contracted_with(squares_of_a_cone([a, b, c])) - mean;
        for (&corner, [own, next, last]) in triangle.iter().zip([[a, b, c], [b, c, a], [c, a, b]]) {
            let by_the_volume = next.cross(last) * (excess / 6.0);
            let by_the_squares = weights.applied_to(own + a + b + c) * (0.1 * volume);
            gradient.add(corner, (by_the_volume + by_the_squares) / moments.volume);
        }
    }
}
