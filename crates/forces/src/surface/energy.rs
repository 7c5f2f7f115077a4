//! The energy of flat triangles, with its gradient. It is written over dual numbers, which give its second derivatives.

use stokeslet_geometry::{Real, Vector};

use super::Surface;
use super::net::{Net, excesses, form};

pub(super) struct Energy<R> {
    pub(super) value: R,
    /// Its gradient in the points.
    pub(super) by_points: Vec<Vector<R>>,
    /// Its gradient in the edges' rest lengths.
    pub(super) by_rests: Vec<R>,
}

fn zeros<R: Real>(count: usize) -> Vec<Vector<R>> {
    vec![Vector::from_fn(|_| R::from(0.0)); count]
}

/// The cotangent Laplacian.
pub(super) struct Laplacian<R> {
    /// For each edge, half the cotangents of the angles across from it.
    weights: Vec<R>,
    /// Each point's Voronoi area.
    pub(super) areas: Vec<R>,
}

impl<R: Real> Laplacian<R> {
    /// That of a `net` whose edges have these `squares`.
    pub(super) fn new(net: &Net, squares: &[R]) -> Self {
        let mut weights = vec![R::from(0.0); squares.len()];
        for sides in &net.sides {
            let own = sides.map(|edge| squares[edge]);
            let factor = form(own, own).sqrt().recip() * 0.5;
            for (&edge, excess) in sides.iter().zip(excesses(own)) {
                weights[edge] += excess * factor;
            }
        }
        let mut areas = vec![R::from(0.0); net.points];
        for (edge, ends) in net.edges.iter().enumerate() {
            for &end in ends {
                areas[end] += weights[edge] * squares[edge] * 0.25;
            }
        }
        Self { weights, areas }
    }
}

impl Surface {
    /// The energy with the points at `x`, and the edges at rest at these lengths.
    pub(super) fn energy_at<R: Real>(&self, x: &[Vector<R>], rests: &[R]) -> Energy<R> {
        let squares = self.net.squares(x);
        let mut by_squares = vec![R::from(0.0); squares.len()];
        let mut energy =
            Energy { value: R::from(0.0), by_points: zeros(x.len()), by_rests: by_squares.clone() };
        self.add_stretching(&squares, rests, &mut energy, &mut by_squares);
        if self.material.bending > 0.0 {
            self.add_bending(x, &squares, &mut energy, &mut by_squares);
        }
        for (&[from, to], &by_square) in self.net.edges.iter().zip(&by_squares) {
            let pull = (x[to] - x[from]) * (by_square * 2.0);
            energy.by_points[to] += pull;
            energy.by_points[from] -= pull;
        }
        energy
    }

    /// With the squares a of a triangle's sides and those at rest A, `det C = Q(a, a)/Q(A, A)` and
    /// `tr C = 2 Q(a, A)/Q(A, A)`.
    fn add_stretching<R: Real>(
        &self,
        squares: &[R],
        rests: &[R],
        energy: &mut Energy<R>,
        by_squares: &mut [R],
    ) {
        for (sides, &area) in self.net.sides.iter().zip(&self.unstressed_areas) {
            let now = sides.map(|edge| squares[edge]);
            let at_rest = sides.map(|edge| rests[edge] * rests[edge]);
            let inverse = form(at_rest, at_rest).recip();
            let trace = form(now, at_rest) * inverse * 2.0;
            let determinant = form(now, now) * inverse;
            let density = self.material.law.density(trace, determinant);
            energy.value += density.energy * area;

            let by_trace = density.by_trace * inverse * (2.0 * area);
            let by_determinant = density.by_determinant * inverse * (2.0 * area);
            let [of_now, of_rest] = [excesses(now), excesses(at_rest)];
            for (side, &edge) in sides.iter().enumerate() {
                by_squares[edge] += by_trace * of_rest[side] + by_determinant * of_now[side];
                let by_rest_square = by_trace * of_now[side]
                    - (by_trace * trace + by_determinant * determinant) * of_rest[side];
                energy.by_rests[edge] += by_rest_square * rests[edge] * 2.0;
            }
        }
    }

    /// The energy is `k/2 Σ |K|²/A` over the inner points, with the Laplacian's `K = Σ w (x - x_neighbour)` and its areas A.
    fn add_bending<R: Real>(
        &self,
        x: &[Vector<R>],
        squares: &[R],
        energy: &mut Energy<R>,
        by_squares: &mut [R],
    ) {
        let net = &self.net;
        let Laplacian { weights, areas } = Laplacian::new(net, squares);
        let mut bends = zeros(x.len());
        for (&[from, to], &weight) in net.edges.iter().zip(&weights) {
            let span = (x[to] - x[from]) * weight;
            bends[to] += span;
            bends[from] -= span;
        }

        // From here on the chain rule runs backwards through the steps above.
        let mut by_bends = zeros(x.len());
        let mut by_areas = vec![R::from(0.0); x.len()];
        for point in (0..x.len()).filter(|&point| net.is_inner[point]) {
            let inverse = areas[point].recip();
            by_bends[point] = bends[point] * (inverse * self.material.bending);
            let own = by_bends[point].dot(bends[point]) * 0.5;
            energy.value += own;
            by_areas[point] = -own * inverse;
        }
        let mut by_weights = Vec::with_capacity(weights.len());
        for (edge, &[from, to]) in net.edges.iter().enumerate() {
            let by_span = by_bends[to] - by_bends[from];
            let by_product = (by_areas[from] + by_areas[to]) * 0.25;
            energy.by_points[to] += by_span * weights[edge];
            energy.by_points[from] -= by_span * weights[edge];
            by_squares[edge] += by_product * weights[edge];
            by_weights.push(by_span.dot(x[to] - x[from]) + by_product * squares[edge]);
        }
        for sides in &net.sides {
            let own = sides.map(|edge| squares[edge]);
            let by_own_weights = sides.map(|edge| by_weights[edge]);
            let inverse = form(own, own).recip();
            let factor = inverse.sqrt() * 0.5;
            let of_the_area = form(by_own_weights, own) * inverse;
            let [of_weights, of_squares] = [excesses(by_own_weights), excesses(own)];
            for (side, &edge) in sides.iter().enumerate() {
                by_squares[edge] += (of_weights[side] - of_the_area * of_squares[side]) * factor;
            }
        }
    }
}
