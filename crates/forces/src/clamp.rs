//! The bending of a filament's end against the direction that it is clamped to.

use stokeslet_geometry::{Real, Vector};

use crate::LocalEnergy;
use crate::bending::turn;

/// The bending energy of the half link between a given direction and the end's link. Holding two points
/// instead would be of first order.
///
/// The clamp's group is the end, the end's neighbour, and then the points that carry the direction.
#[derive(Clone, Debug)]
pub struct Clamp {
    /// The direction into the filament, if that is fixed in the laboratory; otherwise zero.
    pub fixed: Vector,
    /// The carrying points add themselves to the direction with these weights, whose sum is zero.
    pub weights: Vec<f64>,
    /// Half the length of the end's link.
    pub length: f64,
    /// The bending modulus B.
    pub stiffness: f64,
}

/// A clamp with its rest curvature at each time, which is positive if the filament turns anticlockwise about
/// z on its way from this end.
pub struct CurvedClamp(pub Clamp, pub Box<dyn Fn(f64) -> f64 + Send + Sync>);

impl<const K: usize> LocalEnergy<K> for CurvedClamp {
    fn energy<R: Real>(&self, _: usize, t: f64, points: [[R; 3]; K]) -> R {
        let Self(clamp, curvature) = self;
        let points = points.map(Vector::from);
        let mut direction = clamp.fixed.map(R::from);
        for (&point, &weight) in points[2..].iter().zip(&clamp.weights) {
            direction += point * weight;
        }
        let mut excess = turn(direction, points[1] - points[0]);
        excess.z -= curvature(t) * clamp.length;
        excess.length_squared() * (clamp.stiffness / (2.0 * clamp.length))
    }
}
