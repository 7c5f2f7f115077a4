//! Points that are fixed to a wall or to another body.

use stokeslet_geometry::{Layout, Vector, Vectors, VectorsMut};

/// A point that moves with its supports and hands its force to them, so that the fluid feels nothing of the
/// point itself.
///
/// It stands at the weighted sum of its supports, whose weights add up to 1. They then get both its force and
/// its moment. With no supports it stays in place, and the wall takes its force.
#[derive(Clone, Debug)]
pub struct AttachedPoint {
    /// The point's number among all points.
    pub point: usize,
    /// The number and the weight of each support. None is an attached point itself.
    pub supports: Vec<(usize, f64)>,
}

/// All attached points of a model. Their methods take arrays of the state's shape.
#[derive(Clone, Debug)]
pub struct AttachedPoints {
    pub(crate) layout: Layout,
    /// In the order of their points.
    pub(crate) all: Vec<AttachedPoint>,
}

impl AttachedPoints {
    /// Whether a point is one of them.
    pub fn contains(&self, point: usize) -> bool {
        self.supports_of(point).is_some()
    }

    /// The supports of a point, if it is one of them.
    pub fn supports_of(&self, point: usize) -> Option<&[(usize, f64)]> {
        let number = self.all.binary_search_by_key(&point, |attached| attached.point).ok()?;
        Some(&self.all[number].supports)
    }

    /// Gives each attached point the velocity that its supports have in `rates`.
    pub fn carry(&self, rates: &mut [f64]) {
        let d = self.layout.dimension;
        let u = self.layout.coordinates_mut(rates);
        for AttachedPoint { point, supports } in &self.all {
            let of_supports =
                supports.iter().map(|&(support, weight)| Vectors::new(u, d).at(support) * weight);
            let velocity: Vector = of_supports.sum();
            u[point * d..][..d].copy_from_slice(&velocity.to_array()[..d]);
        }
    }

    /// Moves each attached point's force to its supports. This is the transpose of [`Self::carry`].
    pub(crate) fn pass_on(&self, forces: &mut [f64]) {
        let d = self.layout.dimension;
        let f = self.layout.coordinates_mut(forces);
        for AttachedPoint { point, supports } in &self.all {
            let force = Vectors::new(f, d).at(*point);
            f[point * d..][..d].fill(0.0);
            for &(support, weight) in supports {
                VectorsMut::new(f, d).add(support, force * weight);
            }
        }
    }
}
