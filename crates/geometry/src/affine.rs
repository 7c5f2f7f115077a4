//! Places and directions as weighted sums of a few points, which keep their meaning when those move rigidly.

use crate::{Vector, Vectors};

/// What lies outside the span of the points by less than this share of their size lies within it.
const WITHIN: f64 = 1e-7;

/// Up to four of some points, which span all of them.
pub struct AffineBasis {
    origin: usize,
    at_the_origin: Vector,
    /// Each further point with its span from the origin, and the unit vector of what that adds to the spans
    /// before it.
    corners: Vec<(usize, Vector, Vector)>,
    size: f64,
}

impl AffineBasis {
    /// The point of `x` that is nearest to a `place`, and then each time the one that adds the most.
    pub fn near(x: Vectors, place: Vector) -> Self {
        let largest = |size: &dyn Fn(usize) -> f64| {
            (0..x.count()).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0)
        };
        let origin = largest(&|point| -(x.at(point) - place).length());
        let mut basis = Self::through(x, &[origin]);
        for _ in 0..x.dimension() {
            let corner = largest(&|point| basis.outside(x.span([origin, point])).length());
            basis.add(x, corner);
        }
        basis
    }

    /// The basis of these `points` of `x`, as [`Self::points`] gives them.
    pub fn through(x: Vectors, points: &[usize]) -> Self {
        let origin = points[0];
        let mut basis = Self { origin, at_the_origin: x.at(origin), corners: Vec::new(), size: x.extent() };
        for &corner in &points[1..] {
            basis.add(x, corner);
        }
        basis
    }

    /// Its origin, and then its corners.
    pub fn points(&self) -> Vec<usize> {
        [self.origin].into_iter().chain(self.corners.iter().map(|&(corner, ..)| corner)).collect()
    }

    /// Takes a `corner` of `x`, unless it adds nothing.
    fn add(&mut self, x: Vectors, corner: usize) {
        let span = x.span([self.origin, corner]);
        let added = self.outside(span);
        if added.length() > WITHIN * self.size {
            self.corners.push((corner, span, added.direction()));
        }
    }

    /// The part of `v` outside the span of the corners.
    fn outside(&self, v: Vector) -> Vector {
        self.corners.iter().fold(v, |v, &(_, _, unit)| v - unit * unit.dot(v))
    }

    /// The points with the weights that make `v`, which add up to 0; `None` if they do not span it to this
    /// `tolerance`.
    fn weights(&self, mut v: Vector, tolerance: f64) -> Option<Vec<(usize, f64)>> {
        let mut weights = vec![(self.origin, 0.0)];
        for &(corner, span, unit) in self.corners.iter().rev() {
            let weight = v.dot(unit) / span.dot(unit);
            v -= span * weight;
            weights[0].1 -= weight;
            weights.push((corner, weight));
        }
        (v.length() <= tolerance).then_some(weights)
    }

    /// The points with the weights that make a `direction`; `None` if they do not span it.
    pub fn weights_of_a_direction(&self, direction: Vector) -> Option<Vec<(usize, f64)>> {
        self.weights(direction, WITHIN * direction.length())
    }

    /// The points with the weights that make a `place`; `None` if they do not span it. The weights add up to
    /// 1.
    pub fn weights_of_a_place(&self, place: Vector) -> Option<Vec<(usize, f64)>> {
        let span = place - self.at_the_origin;
        let mut weights = self.weights(span, WITHIN * self.size.max(span.length()))?;
        weights[0].1 += 1.0;
        Some(weights)
    }
}
