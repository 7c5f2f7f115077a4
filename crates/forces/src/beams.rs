//! The beams of IB2d and IBAMR, on three points p, q, r.

use crate::point::Vector;
use crate::{LocalEnergy, Real};

/// Each beam's k and C, for the energy `k/2 |X_p - 2 X_q + X_r - C|²`.
#[derive(Clone, Debug)]
pub struct LinearBeams(pub Vec<(f64, Vector)>);

impl LocalEnergy<3> for LinearBeams {
    fn energy<R: Real>(&self, beam: usize, _: f64, [p, q, r]: [[R; 3]; 3]) -> R {
        let (k, rest) = self.0[beam];
        (0..3).map(|c| (p[c] - q[c] * 2.0 + r[c] - rest[c]).powi(2)).sum::<R>() * (k / 2.0)
    }
}

/// Each beam's k and C, for the energy `k/2 ((X_r - X_q) × (X_q - X_p) - C)²` in 2D.
#[derive(Clone, Debug)]
pub struct TorsionalBeams(pub Vec<(f64, f64)>);

impl LocalEnergy<3> for TorsionalBeams {
    fn energy<R: Real>(&self, beam: usize, _: f64, [p, q, r]: [[R; 3]; 3]) -> R {
        let (k, rest) = self.0[beam];
        ((r[0] - q[0]) * (q[1] - p[1]) - (r[1] - q[1]) * (q[0] - p[0]) - rest).powi(2) * (k / 2.0)
    }
}
