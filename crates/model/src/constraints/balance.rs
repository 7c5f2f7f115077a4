//! The balance of force and torque on one frame.

use faer::Mat;
use stokeslet_geometry::Screw;
use stokeslet_integrators::{DenseFactors, Factors, Fault};

/// The factors of a frame's resistance `Kᵀ M⁻¹ K + C`, whatever makes its flow.
pub struct Balance {
    /// The factors of the resistance, scaled to a unit diagonal so that no pivot depends on the units.
    factors: DenseFactors,
    scales: Vec<f64>,
    dimension: usize,
}

impl Balance {
    /// The balance of a frame on which the unit motion with each number takes the load `load_of` it.
    pub fn new(dimension: usize, load_of: impl Fn(usize) -> Screw) -> Result<Self, Fault> {
        let size = Screw::size(dimension);
        let columns: Vec<_> = (0..size).map(|unit| load_of(unit).components(dimension)).collect();
        let scales: Vec<_> = (0..size).map(|i| columns[i][i].abs().sqrt().recip()).collect();
        let factors =
            DenseFactors::new(&Mat::from_fn(size, size, |i, j| scales[i] * columns[j][i] * scales[j]));
        if !factors.solve(&vec![1.0; size]).iter().all(|entry| entry.is_finite()) {
            return Err(Fault("some motion of a rigid body meets no resistance".into()));
        }
        Ok(Self { factors, scales, dimension })
    }

    /// The frame's motion that takes this `load`.
    pub fn motion_for(&self, load: Screw) -> Screw {
        let scale = |v: Vec<f64>| -> Vec<f64> {
            v.iter().zip(&self.scales).map(|(entry, scale)| entry * scale).collect()
        };
        let scaled_motion = self.factors.solve(&scale(load.components(self.dimension)));
        Screw::from_components(&scale(scaled_motion), self.dimension)
    }
}
