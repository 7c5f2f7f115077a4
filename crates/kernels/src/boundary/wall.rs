//! A plane wall: the regularized image system, which cancels the velocity on the wall exactly.

use std::sync::Arc;

use stokeslet_geometry::Vector;

use super::{Boundary, Image, Surface, Two};
use crate::blob::{Profile, Radial, Seed};
use crate::direct::Kernel;
use crate::dual::Dual;
use crate::number::{Number, fused_dot, fused_dot_onto, minus};
use crate::pairs::{Pairs, sum};
use crate::plain::{PressureProfile, Profiles};
use crate::tile::Term;

/// A normal is a unit vector if its squared length is this close to 1.
const UNIT_TO_ROUNDING: f64 = 1e-14;

impl Boundary {
    /// The plane `x·normal = at`, with the fluid on the side that the unit vector `normal` points to.
    pub fn wall(normal: Vector, at: f64) -> Self {
        Self(Arc::new(Wall { normal, at }))
    }
}

/// Its images serve the fluid on either side of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wall {
    pub(crate) normal: Vector,
    pub(crate) at: f64,
}

/// Two points as the wall sees them. The pair loops work in its frame, where its normal is the last axis.
struct Pair<V, const D: usize> {
    heights: [V; 2],
    /// `x₀ - x₁`. Only its components along the wall are used.
    along: [V; D],
    /// The height of a point above the other's image.
    gap: V,
    /// The squared distance from a point to the other's image.
    r2: V,
}

/// The inner product of the parts of `a` and `b` along the wall.
#[inline(always)]
fn dot_along<V: Number, const D: usize>(a: [V; D], b: [V; D]) -> V {
    fused_dot_onto(a[0] * b[0], &a[1..D - 1], &b[1..D - 1])
}

/// `sum += factor * a` for the parts along the wall.
#[inline(always)]
fn add_along<V: Number, const D: usize>(sum: &mut [V; D], factor: V, a: [V; D]) {
    for c in 0..D - 1 {
        sum[c] = factor.fma(a[c], sum[c]);
    }
}

impl Wall {
    #[inline(always)]
    fn pair<V: Number, const D: usize>(self, x: Two<V, D>) -> Pair<V, D> {
        let heights = [x[0][D - 1] + -self.at, x[1][D - 1] + -self.at];
        let along = minus(x[0], x[1]);
        let gap = heights[0] + heights[1];
        Pair { heights, along, gap, r2: gap.fma(gap, dot_along(along, along)) }
    }
}

impl<V: Number, const D: usize> Pair<V, D> {
    /// Adds to `u` the velocity that each point gets from the images of the other's force, given the profile
    /// at `r2`.
    #[inline(always)]
    fn add_velocities(self, Profile { h1, h2, g1, g2 }: Profile<V>, f: Two<V, D>, u: [&mut [V; D]; 2]) {
        let Self { heights, along, gap, .. } = self;
        let both = (heights[0] + heights[0]) * heights[1];
        let dipole = both * (h2 + h2 + g1);
        let doublet = both * g2;
        let skew = (heights[1] - heights[0]) * h2;
        // The image's matrix, in the directions along the wall and across it.
        let sideways = -(h1 + dipole);
        let along_along = -(h2 + doublet);
        let tilt = doublet * gap;
        let across_across = (doublet - h2).fma(gap * gap, dipole - h1);
        // The second point gets the transpose.
        let [u0, u1] = u;
        for (u, f, along_across, across_along) in
            [(u0, f[1], skew + tilt, skew - tilt), (u1, f[0], skew - tilt, skew + tilt)]
        {
            let f_along = dot_along(f, along);
            let f_across = f[D - 1];
            add_along(u, sideways, f);
            add_along(u, along_along.fma(f_along, along_across * f_across), along);
            u[D - 1] = across_across.fma(f_across, across_along.fma(f_along, u[D - 1]));
        }
    }
}

/// The images' velocity sum, with the square root and the division run ahead as in free space.
#[derive(Clone, Copy)]
pub(crate) struct Pipelined<R> {
    pub(crate) wall: Wall,
    pub(crate) radial: R,
}

impl<R: Radial, const D: usize> Term<D, 2, 1> for Pipelined<R> {
    const SEED: usize = R::SEED_FOR_SLOPES;
    const TAKES_AN_INVERSE_ROOT: bool = R::TAKES_AN_INVERSE_ROOT;

    #[inline(always)]
    fn root<V: Number>(self, a: [V; D], b: [V; D]) -> V {
        self.radial.root(self.wall.pair([a, b]).r2 + self.radial.epsilon() * self.radial.epsilon())
    }

    #[inline(always)]
    fn invert<V: Number>(self, root: V) -> Seed<V> {
        self.radial.invert(root)
    }

    #[inline(always)]
    fn add<V: Number>(self, seed: Seed<V>, [a, b]: [[[V; D]; 2]; 2], sums: &mut [[[V; D]; 1]; 2]) {
        let [[u0], [u1]] = sums;
        self.wall.pair([a[0], b[0]]).add_velocities(self.radial.finish(seed), [a[1], b[1]], [u0, u1]);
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
        let pair = self.pair(x);
        let profile = radial.at(pair.r2);
        let mut u = [[pair.gap.constant(-0.0); D]; 2];
        let [u0, u1] = &mut u;
        pair.add_velocities(profile, f, [u0, u1]);
        u
    }

    fn add_velocities<R: Radial, const D: usize>(self, radial: R, pairs: &mut Pairs<2, 1>) {
        sum::<_, D, 2, 1>(Pipelined { wall: self, radial }, pairs);
    }

    /// By hand, because the default costs 2D derivative products.
    #[inline(always)]
    fn gradients<V: Number, R: Radial, const D: usize>(
        self,
        radial: R,
        [x, f, phi]: [Two<V, D>; 3],
    ) -> Two<V, D> {
        let Pair { heights, along, gap, r2 } = self.pair(x);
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
            let phi_n = phi[D - 1];
            let f_n = f[D - 1];
            let phi_x = dot_along(phi, along) * sign;
            let f_x = dot_along(f, along) * sign;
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
            add_along(&mut sideways, by_phi_x * sign, phi);
            add_along(&mut sideways, by_f_x * sign, f);
            let by_gap = both * g2 * f_n.fma(beta, phi_n * alpha) - gap * normal * h2 * 2.0;
            let by_both = dipole.fma(mirrored, g2 * alpha * beta) * 2.0;
            by_height[target] = by_height[target] + h.fma(by_both, by_gap - h2 * mixed);
            by_height[1 - target] = by_height[1 - target] + z.fma(by_both, h2.fma(mixed, by_gap));
        }
        add_along(&mut sideways, by_r2, along);
        let mut gradients = [sideways, minus([zero; D], sideways)];
        for side in 0..2 {
            gradients[side][D - 1] = by_r2.fma(gap, by_height[side]);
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

    /// The reflected velocity at `x` of a `blob` at `y` that exerts the force `f`.
    pub(crate) fn velocity_of_the_images(
        self,
        blob: &impl Profiles,
        x: Vector,
        y: Vector,
        f: Vector,
    ) -> Vector {
        self.velocity_given(self.profile_between(blob, x, y), x, y, f)
    }

    /// The profile of a `blob` at the distance of `x` from the image of `y`.
    fn profile_between(self, blob: &impl Profiles, x: Vector, y: Vector) -> Profile<f64> {
        blob.of_the_velocity(self.mirrored(x, y, Vector::ZERO).big_x.length_squared())
    }

    /// That velocity, given that profile.
    #[inline(always)]
    fn velocity_given(
        self,
        Profile { h1, h2, g1, g2 }: Profile<f64>,
        x: Vector,
        y: Vector,
        f: Vector,
    ) -> Vector {
        let e = self.normal;
        let z = self.depth(x);
        let Mirrored { h, big_x, g } = self.mirrored(x, y, f);
        let doublet = (big_x * f.dot(e) - e * g.dot(big_x)) * h2;
        let dipole = g * (2.0 * h2 + g1) + big_x * (g2 * g.dot(big_x));
        (doublet + dipole * z) * (2.0 * h) - (f * h1 + big_x * (h2 * f.dot(big_x)))
    }

    /// Of the images, the opposite Stokeslet and the doublet carry pressure outside their blobs.
    pub(crate) fn pressure_of_the_images(self, blob: &impl Profiles, x: Vector, y: Vector, f: Vector) -> f64 {
        let e = self.normal;
        let Mirrored { h, big_x, g } = self.mirrored(x, y, f);
        let PressureProfile { p, slope } = blob.of_the_pressure(big_x.length_squared());
        let doublet = p * g.dot(e) + slope * g.dot(big_x) * big_x.dot(e);
        2.0 * h * doublet - p * f.dot(big_x)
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
        true
    }

    fn last_axis(&self) -> Option<Vector> {
        Some(self.normal)
    }

    fn walls(&self) -> Vec<Wall> {
        vec![*self]
    }

    fn plain_velocity(&self, kernel: Kernel, x: Vector, y: Vector, f: Vector) -> Vector {
        self.velocity_of_the_images(&kernel, x, y, f)
    }

    fn plain_block(&self, kernel: Kernel, x: Vector, y: Vector) -> [Vector; 3] {
        let profile = self.profile_between(&kernel, x, y);
        let mut columns = [Vector::ZERO; 3];
        for axis in 0..3 {
            columns[axis] = self.velocity_given(profile, x, y, Vector::unit(axis));
        }
        columns
    }

    fn pressure(&self, kernel: Kernel, x: Vector, y: Vector, f: Vector) -> f64 {
        self.pressure_of_the_images(&kernel, x, y, f)
    }
}
