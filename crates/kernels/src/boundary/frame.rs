//! The frame in which a boundary's pair loops work.

use stokeslet_geometry::{Vector, Vectors, flatten};

/// A reflection that exchanges a direction with the last axis. It is its own inverse, and Stokes flow does
/// not notice it.
#[derive(Clone, Copy)]
pub(crate) struct Mirror {
    dimension: usize,
    rows: [Vector; 3],
}

impl Mirror {
    /// The reflection for a unit `direction`; `None` if that is the last axis already. It is exact for any
    /// other axis.
    pub(crate) fn of(direction: Vector, dimension: usize) -> Option<Self> {
        let last = dimension - 1;
        let mut normal = direction;
        normal[last] = 0.0;
        // Near the axis, its last component less 1 would cancel.
        normal[last] = if direction[last] > 0.0 {
            -normal.length_squared() / (1.0 + direction[last])
        } else {
            direction[last] - 1.0
        };
        let square = normal.length_squared();
        let row = |axis: usize| Vector::unit(axis) - normal * (2.0 * normal[axis] / square);
        (square > 0.0).then(|| Self { dimension, rows: [0, 1, 2].map(row) })
    }

    pub(crate) fn reflect(self, vector: Vector) -> Vector {
        Vector::from_fn(|axis| self.rows[axis].dot(vector))
    }

    pub(crate) fn reflected(self, vectors: &[f64]) -> Vec<f64> {
        flatten(
            Vectors::new(vectors, self.dimension).iter().map(|vector| self.reflect(vector)),
            self.dimension,
        )
    }
}
