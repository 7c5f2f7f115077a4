//! The beams of IB2d and IBAMR, on three points p, q, r.

use stokeslet_geometry::{Real, Vector};

use crate::LocalEnergy;

/// The constants of one beam.
#[derive(Clone, Copy, Debug)]
pub struct Beam<C> {
    /// k.
    pub stiffness: f64,
    /// C, the bend at which the beam is at rest.
    pub rest: C,
}

/// The energy `k/2 |X_p - 2 X_q + X_r - C|²`.
#[derive(Clone, Debug)]
pub struct LinearBeams(pub Vec<Beam<Vector>>);

impl LocalEnergy<3> for LinearBeams {
    fn energy<R: Real>(&self, beam: usize, _: f64, points: [[R; 3]; 3]) -> R {
        let Beam { stiffness, rest } = self.0[beam];
        let [p, q, r] = points.map(Vector::from);
        (p - q * 2.0 + r - rest.map(R::from)).length_squared() * (stiffness / 2.0)
    }
}

/// The energy `k/2 ((X_r - X_q) × (X_q - X_p) - C)²` in 2D.
#[derive(Clone, Debug)]
pub struct TorsionalBeams(pub Vec<Beam<f64>>);

impl LocalEnergy<3> for TorsionalBeams {
    fn energy<R: Real>(&self, beam: usize, _: f64, points: [[R; 3]; 3]) -> R {
        let Beam { stiffness, rest } = self.0[beam];
        let [p, q, r] = points.map(Vector::from);
        ((r - q).cross(q - p).z - rest).powi(2) * (stiffness / 2.0)
    }
}
