//! Two parallel walls. Here are their first images; `confined` adds the smooth rest, which cancels what those leave on
//! the other wall.

use std::sync::Arc;

use stokeslet_geometry::Vector;

use super::{Boundary, Reflection, Surface, Wall};
use crate::direct::{Kernel, Product};

impl Boundary {
    /// The fluid in which `x·normal` lies between `from` and `to`, for a unit vector `normal`.
    pub fn slit(normal: Vector, from: f64, to: f64) -> Self {
        Self(Arc::new(Slit { lower: Wall { normal, at: from }, upper: Wall { normal, at: to } }))
    }
}

#[derive(Clone, Copy, Debug)]
struct Slit {
    lower: Wall,
    upper: Wall,
}

impl Surface for Slit {
    fn exists_in(&self, dimension: usize) -> bool {
        self.lower.exists_in(dimension) && self.upper.exists_in(dimension) && self.lower.at < self.upper.at
    }

    fn depth(&self, x: Vector) -> f64 {
        self.lower.depth(x).min(-self.upper.depth(x))
    }

    fn nearest(&self, x: Vector) -> Vector {
        if self.lower.depth(x) <= -self.upper.depth(x) {
            self.lower.nearest(x)
        } else {
            self.upper.nearest(x)
        }
    }

    fn offset(&self, shift: Vector) -> f64 {
        self.lower.offset(shift)
    }

    fn holds_boxes(&self) -> bool {
        true
    }

    fn last_axis(&self) -> Option<Vector> {
        self.lower.last_axis()
    }

    fn walls(&self) -> Vec<Wall> {
        vec![self.lower, self.upper]
    }

    fn plain_velocity(&self, kernel: Kernel, x: Vector, y: Vector, f: Vector) -> Vector {
        self.lower.plain_velocity(kernel, x, y, f) + self.upper.plain_velocity(kernel, x, y, f)
    }

    fn pressure(&self, kernel: Kernel, x: Vector, y: Vector, f: Vector) -> f64 {
        self.lower.pressure(kernel, x, y, f) + self.upper.pressure(kernel, x, y, f)
    }
}

impl Reflection for Slit {
    fn add(&self, kernel: Kernel, product: &mut Product) {
        self.lower.add(kernel, product);
        self.upper.add(kernel, product);
    }
}
