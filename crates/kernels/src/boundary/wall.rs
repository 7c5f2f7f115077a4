//! A plane wall: the regularized image system, which cancels the velocity on the wall exactly.

use std::sync::Arc;

use stokeslet_geometry::Vector;

use super::{Boundary, Image, Surface, Two, constants};
use crate::blob::{Profile, Radial};
use crate::direct::Kernel;
use crate::dual::Dual;
use crate::number::{Number, add_scaled, fused_dot, minus, scaled};
use crate::plain::{self, PressureProfile};

/// A normal is a unit vector if its squared length is this close to 1.
const UNIT_TO_ROUNDING: f64 = 1e-14;

impl Boundary {
    /// The plane `x·normal = at`, with the fluid on the side that the unit vector `normal` points to.
    pub fn wall(normal: Vector, at: f64) -> Self {
        Self(Arc::new(Wall { normal, at }))
    }
}

#[derive(Clone, Copy, Debug)]
struct Wall {
    normal: Vector,
    at: f64,
}

/// Two points as the wall sees them.
struct Pair<V, const D: usize> {
    /// The wall's normal.
    e: [V; D],
    heights: [V; 2],
    /// The part of `x₀ - x₁` along the wall.
    along: [V; D],
    /// The height of a point above the other's image.
    gap: V,
    /// The squared distance from a point to the other's image.
    r2: V,
}

impl Wall {
    #[inline(always)]
    fn pair<V: Number, const D: usize>(self, x: Two<V, D>) -> Pair<V, D> {
        let e = constants(x[0][0], self.normal);
        let heights = [fused_dot(x[0], e) + -self.at, fused_dot(x[1], e) + -self.at];
        let mut along = minus(x[0], x[1]);
        let gap = heights[0] + heights[1];
        add_scaled(&mut along, heights[1] - heights[0], e);
        Pair { e, heights, along, gap, r2: gap.fma(gap, fused_dot(along, along)) }
    }
}

impl Image for Wall {
    #[inline(always)]
    fn velocities<V: Number, R: Radial, const D: usize>(
        self,
        radial: R,
        x: Two<V, D>,
        f: Two<V, D>,
    ) -> Two<V, D> {
        let Pair { e, heights, along, gap, r2 } = self.pair(x);
        let Profile { h1, h2, g1, g2 } = radial.at(r2);
        let both = heights[0] * heights[1] * 2.0;
        let dipole = both * (h2 + h2 + g1);
        let doublet = both * g2;
        let skew = (heights[1] - heights[0]) * h2;
        let mut u = f;
        // Seen from the second point, `along` and `skew` change sign.
        for (target, sign) in [(0, 1.0), (1, -1.0)] {
            let f = f[1 - target];
            let f_n = fused_dot(f, e);
            let f_along = fused_dot(f, along);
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
    fn gradients<V: Number, R: Radial, const D: usize>(
        self,
        radial: R,
        [x, f, phi]: [Two<V, D>; 3],
    ) -> Two<V, D> {
        let Pair { e, heights, along, gap, r2 } = self.pair(x);
        // With this change of r², a dual number's second part is the derivative in r, divided by r.
        let second = radial.at(Dual(r2, r2.constant(2.0)));
        let h2 = second.h2.0;
        let g1 = second.g1.0;
        let g2 = second.g2.0;
        let dipole = h2 + h2 + g1;
        let d_dipole = g2 + g2 + second.g1.1;
        let d_g2 = second.g2.1;
        let both = heights[0] * heights[1] * 2.0;
        let zero = r2.constant(0.0);
        let mut sideways = [zero; D];
        let mut by_r2 = zero;
        let mut by_height = [zero; 2];
        for (target, sign) in [(0, 1.0), (1, -1.0)] {
            let phi = phi[target];
            let f = f[1 - target];
            let z = heights[target];
            let h = heights[1 - target];
            let phi_n = fused_dot(phi, e);
            let f_n = fused_dot(f, e);
            let phi_x = fused_dot(phi, along) * sign;
            let f_x = fused_dot(f, along) * sign;
            let full = fused_dot(phi, f);
            let normal = phi_n * f_n;
            let alpha = f_n * gap - f_x;
            let beta = phi_n.fma(gap, phi_x);
            let mixed = f_n.fma(phi_x, phi_n * f_x);
            let mirrored = normal + normal - full;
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
        let off_plane = fused_dot(sideways, e);
        add_scaled(&mut sideways, -off_plane, e);
        add_scaled(&mut sideways, by_r2, along);
        let mut gradients = [sideways, minus([zero; D], sideways)];
        for side in 0..2 {
            add_scaled(&mut gradients[side], by_r2.fma(gap, by_height[side]), e);
        }
        gradients
    }
}

/// A source's mirror image, as a target sees it.
struct Mirrored {
    /// The source's height.
    h: f64,
    /// X, the vector from the image to the target.
    big_x: Vector,
    /// The force with its part along the wall reversed.
    g: Vector,
}

impl Wall {
    fn mirrored(self, x: Vector, y: Vector, f: Vector) -> Mirrored {
        let e = self.normal;
        let h = self.depth(y);
        Mirrored { h, big_x: x - y + e * (2.0 * h), g: e * (2.0 * f.dot(e)) - f }
    }
}

impl Surface for Wall {
    fn exists_in(&self, dimension: usize) -> bool {
        let unit = (self.normal.length_squared() - 1.0).abs() < UNIT_TO_ROUNDING;
        unit && self.at.is_finite() && (dimension == 3 || self.normal.z == 0.0)
    }

    fn depth(&self, x: Vector) -> f64 {
        x.dot(self.normal) - self.at
    }

    fn nearest(&self, x: Vector) -> Vector {
        x - self.normal * self.depth(x)
    }

    fn offset(&self, shift: Vector) -> f64 {
        shift.dot(self.normal).abs()
    }

    fn holds_boxes(&self) -> bool {
        self.normal.to_array().iter().any(|c| c.abs() == 1.0)
    }

    fn plain_velocity(&self, kernel: Kernel, x: Vector, y: Vector, f: Vector) -> Vector {
        let e = self.normal;
        let z = self.depth(x);
        let Mirrored { h, big_x, g } = self.mirrored(x, y, f);
        let Profile { h2, g1, g2, .. } = plain::profile(kernel, big_x.length_squared());
        let doublet = (big_x * f.dot(e) - e * g.dot(big_x)) * h2;
        let dipole = g * (2.0 * h2 + g1) + big_x * (g2 * g.dot(big_x));
        (doublet + dipole * z) * (2.0 * h) - plain::stokeslet(kernel, big_x, f)
    }

    /// Of the images, the opposite Stokeslet and the doublet carry pressure outside their blobs.
    fn pressure(&self, kernel: Kernel, x: Vector, y: Vector, f: Vector) -> f64 {
        let e = self.normal;
        let Mirrored { h, big_x, g } = self.mirrored(x, y, f);
        let PressureProfile { p, slope } = plain::pressure_profile(kernel, big_x.length_squared());
        let doublet = p * g.dot(e) + slope * g.dot(big_x) * big_x.dot(e);
        2.0 * h * doublet - p * f.dot(big_x)
    }
}
