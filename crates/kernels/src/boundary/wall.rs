//! A plane wall: the regularized image system, which cancels the velocity on the wall exactly.

use std::array::from_fn;
use std::sync::Arc;

use super::{Boundary, Image, Shape, Two, constants};
use crate::blob::{Profile, Radial};
use crate::direct::Kernel;
use crate::dual::Dual;
use crate::plain;
use crate::real::{Real, add_scaled, dot, minus, scaled};

impl Boundary {
    /// The plane `x·normal = at`, with the fluid on the side that the unit vector `normal` points to.
    pub fn wall(normal: [f64; 3], at: f64) -> Self {
        Self(Arc::new(Wall { normal, at }))
    }
}

#[derive(Clone, Copy, Debug)]
struct Wall {
    normal: [f64; 3],
    at: f64,
}

/// Two points as the wall sees them: heights, and the part of `x₀ - x₁` along the wall.
struct Geometry<V, const D: usize> {
    e: [V; D],
    heights: [V; 2],
    along: [V; D],
    /// The height of a point above the other's image.
    gap: V,
    r2: V,
}

impl Wall {
    #[inline(always)]
    fn geometry<V: Real, const D: usize>(self, x: Two<V, D>) -> Geometry<V, D> {
        let e = constants(x[0][0], self.normal);
        let heights = [dot(x[0], e) + -self.at, dot(x[1], e) + -self.at];
        let (mut along, gap) = (minus(x[0], x[1]), heights[0] + heights[1]);
        add_scaled(&mut along, heights[1] - heights[0], e);
        Geometry { e, heights, along, gap, r2: gap.fma(gap, dot(along, along)) }
    }
}

impl Image for Wall {
    #[inline(always)]
    fn velocities<V: Real, R: Radial, const D: usize>(
        self,
        radial: R,
        x: Two<V, D>,
        f: Two<V, D>,
    ) -> Two<V, D> {
        let Geometry { e, heights, along, gap, r2 } = self.geometry(x);
        let Profile { h1, h2, g1, g2 } = radial.at(r2);
        let both = heights[0] * heights[1] * 2.0;
        let (dipole, doublet) = (both * (h2 + h2 + g1), both * g2);
        let skew = (heights[1] - heights[0]) * h2;
        let mut u = f;
        // Seen from the second point, `along` and `skew` change sign.
        for (target, sign) in [(0, 1.0), (1, -1.0)] {
            let f = f[1 - target];
            let (f_n, f_along) = (dot(f, e), dot(f, along));
            let reflected = doublet * (f_n * gap - f_along * sign);
            u[target] = scaled(-(h1 + dipole), f);
            add_scaled(&mut u[target], skew * f_n - h2 * f_along + reflected * sign, along);
            let normal = (dipole + dipole - h2 * gap * gap).fma(f_n, skew.fma(f_along, reflected * gap));
            add_scaled(&mut u[target], normal, e);
        }
        u
    }

    /// By hand, because the default costs 2D derivative products.
    #[inline(always)]
    fn gradients<V: Real, R: Radial, const D: usize>(
        self,
        radial: R,
        [x, f, phi]: [Two<V, D>; 3],
    ) -> Two<V, D> {
        let Geometry { e, heights, along, gap, r2 } = self.geometry(x);
        let second = radial.at(Dual(r2, r2.constant(2.0)));
        let (h2, g1, g2) = (second.h2.0, second.g1.0, second.g2.0);
        let (dipole, d_dipole, d_g2) = (h2 + h2 + g1, g2 + g2 + second.g1.1, second.g2.1);
        let both = heights[0] * heights[1] * 2.0;
        let zero = r2.constant(0.0);
        let (mut sideways, mut by_r2, mut by_height) = ([zero; D], zero, [zero; 2]);
        for (target, sign) in [(0, 1.0), (1, -1.0)] {
            let (phi, f, z, h) = (phi[target], f[1 - target], heights[target], heights[1 - target]);
            let (phi_n, f_n) = (dot(phi, e), dot(f, e));
            let (phi_x, f_x) = (dot(phi, along) * sign, dot(f, along) * sign);
            let (full, normal) = (dot(phi, f), phi_n * f_n);
            let (alpha, beta) = (f_n * gap - f_x, phi_n.fma(gap, phi_x));
            let (mixed, mirrored) = (f_n.fma(phi_x, phi_n * f_x), normal + normal - full);
            by_r2 = by_r2 - full * g1
                + ((h - z) * mixed - phi_x.fma(f_x, gap * gap * normal)) * g2
                + both * mirrored.fma(d_dipole, alpha * beta * d_g2);
            let by_phi_x = h2.fma((h - z) * f_n - f_x, both * g2 * alpha);
            let by_f_x = h2 * ((h - z) * phi_n - phi_x) - both * g2 * beta;
            add_scaled(&mut sideways, by_phi_x * sign, phi);
            add_scaled(&mut sideways, by_f_x * sign, f);
            let by_gap = both * g2 * f_n.fma(beta, phi_n * alpha) - gap * normal * h2 * 2.0;
            let by_both = dipole.fma(mirrored, g2 * alpha * beta) * 2.0;
            by_height[target] = by_height[target] + h.fma(by_both, by_gap - h2 * mixed);
            by_height[1 - target] = by_height[1 - target] + z.fma(by_both, h2.fma(mixed, by_gap));
        }
        let off_plane = dot(sideways, e);
        add_scaled(&mut sideways, -off_plane, e);
        add_scaled(&mut sideways, by_r2, along);
        let mut gradients = [sideways, minus([zero; D], sideways)];
        for side in 0..2 {
            add_scaled(&mut gradients[side], by_r2.fma(gap, by_height[side]), e);
        }
        gradients
    }
}

impl Wall {
    /// The source's height h, the vector X from its image to `x`, and the mirrored force g.
    fn image(self, x: [f64; 3], y: [f64; 3], f: [f64; 3]) -> (f64, [f64; 3], [f64; 3]) {
        let (e, h) = (self.normal, self.depth(y));
        (h, from_fn(|c| x[c] - y[c] + 2.0 * h * e[c]), from_fn(|c| 2.0 * plain::dot(f, e) * e[c] - f[c]))
    }
}

impl Shape for Wall {
    fn exists_in(&self, dimension: usize) -> bool {
        let unit = (plain::dot(self.normal, self.normal) - 1.0).abs() < 1e-14;
        unit && self.at.is_finite() && (dimension == 3 || self.normal[2] == 0.0)
    }

    fn depth(&self, x: [f64; 3]) -> f64 {
        plain::dot(x, self.normal) - self.at
    }

    fn nearest(&self, x: [f64; 3]) -> [f64; 3] {
        from_fn(|c| x[c] - self.depth(x) * self.normal[c])
    }

    fn offset(&self, shift: [f64; 3]) -> f64 {
        plain::dot(shift, self.normal).abs()
    }

    fn holds_boxes(&self) -> bool {
        self.normal.iter().any(|c| c.abs() == 1.0)
    }

    fn plain_velocity(&self, kernel: Kernel, x: [f64; 3], y: [f64; 3], f: [f64; 3]) -> [f64; 3] {
        let (e, z, (h, big_x, g)) = (self.normal, self.depth(x), self.image(x, y, f));
        let Profile { h2, g1, g2, .. } = plain::profile(kernel, plain::dot(big_x, big_x));
        let (opposite, g_x) = (plain::stokeslet(kernel, big_x, f), plain::dot(g, big_x));
        from_fn(|c| {
            let doublet = h2 * (plain::dot(f, e) * big_x[c] - g_x * e[c]);
            let dipole = (2.0 * h2 + g1) * g[c] + g2 * g_x * big_x[c];
            2.0 * h * (doublet + z * dipole) - opposite[c]
        })
    }

    /// Of the images, the opposite Stokeslet and the doublet carry pressure outside their blobs.
    fn pressure(&self, kernel: Kernel, x: [f64; 3], y: [f64; 3], f: [f64; 3]) -> f64 {
        let (e, (h, big_x, g)) = (self.normal, self.image(x, y, f));
        let (p, dp) = plain::pressure_profile(kernel, plain::dot(big_x, big_x));
        let doublet = p * plain::dot(g, e) + dp * plain::dot(g, big_x) * plain::dot(big_x, e);
        2.0 * h * doublet - p * plain::dot(f, big_x)
    }
}
