//! The inside of a sphere: Oseen's image of the singular Stokeslet.
//!
//! The usual form has terms in 1/|y| that cancel at the centre. This one is regular there. On the
//! unit sphere, with a = |x|², b = |y|², S = √(1 - 2 x·y + a b), K = S + 1 - x·y and
//! w = (1 - a)(1 - b), the image is a combination of I, x xᵀ, y yᵀ, x yᵀ and y xᵀ.
//!
//! The image ignores the blob, so a source at distance δ leaves a slip of relative size (ε/δ)².

use std::sync::Arc;

use stokeslet_geometry::Vector;

use super::{Boundary, Image, Surface, Two, constants};
use crate::blob::{Cortez3, Radial};
use crate::direct::{Kernel, Product, WithRadial};
use crate::number::{Lanes, Number, add_scaled, fused_dot, minus, scaled};
use crate::registers::Double;

impl Boundary {
    /// A spherical cavity with the fluid inside; 3D only.
    pub fn sphere(center: Vector, radius: f64) -> Self {
        Self(Arc::new(Sphere { center, radius }))
    }
}

#[derive(Clone, Copy, Debug)]
struct Sphere {
    center: Vector,
    radius: f64,
}

impl Sphere {
    #[inline(always)]
    fn reflect<V: Number, const D: usize>(self, points: Two<V, D>, f: Two<V, D>) -> Two<V, D> {
        let one = f[0][0].constant(1.0);
        let center = constants(f[0][0], self.center);
        let shrink = one.constant(1.0 / self.radius);
        let x = scaled(shrink, minus(points[0], center));
        let y = scaled(shrink, minus(points[1], center));
        let a = fused_dot(x, x);
        let b = fused_dot(y, y);
        let c = fused_dot(x, y);
        let w = (one - a) * (one - b);
        // As |x - y|² + w, S² loses no digits near the sphere.
        let s = (fused_dot(minus(x, y), minus(x, y)) + w).sqrt();
        let k = s + one - c;
        let q = s.recip();
        let over_k = k.recip();
        // From here on, w only appears with this factor.
        let w = w * 1.5;
        let q2 = q * q;
        let t = (one + q) * over_k;
        let q3 = q2 * q;
        let q5 = q2 * q2 * q;
        let identity = -(q + w * (q3 * (1.0 / 3.0) + t));
        let squares = w * (q5 + q3 * over_k + t * q * over_k);
        let xx = b * squares - q3;
        let yy = a * squares - q3;
        let xy = q3 + w * ((k + k + s * (s + -2.0) - one) * q5 + (q - q3) * over_k - t * t);
        let yx = q3 - w * (q5 + q3 * over_k + t * t);
        let mut u = f;
        // The second point gets the transpose.
        for (target, xy, yx) in [(0, xy, yx), (1, yx, xy)] {
            let f = scaled(shrink, f[1 - target]);
            let f_x = fused_dot(f, x);
            let f_y = fused_dot(f, y);
            u[target] = scaled(identity, f);
            add_scaled(&mut u[target], xx.fma(f_x, xy * f_y), x);
            add_scaled(&mut u[target], yy.fma(f_y, yx * f_x), y);
        }
        u
    }

    /// `x` in units of the radius, from the centre.
    fn on_unit_sphere(self, x: Vector) -> Vector {
        (x - self.center) / self.radius
    }
}

impl Image for Sphere {
    const HAS_BLOBS: bool = false;

    fn dispatch(self, _: Kernel, product: &mut Product) {
        (self, product).run::<_, 3>(Cortez3::<true>(0.0));
    }

    #[inline(always)]
    fn velocities<V: Number, R: Radial, const D: usize>(self, _: R, x: Two<V, D>, f: Two<V, D>) -> Two<V, D> {
        self.reflect(x, f)
    }
}

impl Surface for Sphere {
    fn cavity(&self) -> Option<(Vector, f64)> {
        Some((self.center, self.radius))
    }

    fn exists_in(&self, dimension: usize) -> bool {
        dimension == 3
            && self.radius > 0.0
            && (self.radius + self.center.to_array().iter().sum::<f64>()).is_finite()
    }

    fn depth(&self, x: Vector) -> f64 {
        self.radius * (1.0 - self.on_unit_sphere(x).length())
    }

    fn nearest(&self, x: Vector) -> Vector {
        let outward = if x == self.center { Vector::unit(0) } else { self.on_unit_sphere(x) };
        self.center + outward * self.radius / outward.length()
    }

    fn plain_velocity(&self, _: Kernel, x: Vector, y: Vector, f: Vector) -> Vector {
        let scalar = |v: Vector| v.to_array().map(|value| Lanes::new(Double(pulp::Scalar::new()), value));
        let [at_x, _] = self.reflect([scalar(x), scalar(y)], [scalar(f); 2]);
        at_x.map(|lanes| lanes.register).into()
    }

    /// The constant is chosen so that the reflected pressure is zero at the centre.
    fn pressure(&self, _: Kernel, x: Vector, y: Vector, f: Vector) -> f64 {
        let x = self.on_unit_sphere(x);
        let y = self.on_unit_sphere(y);
        let a = x.dot(x);
        let b = y.dot(y);
        let c = x.dot(y);
        let s = (1.0 - 2.0 * c + a * b).sqrt();
        let k = s + 1.0 - c;
        let shared = 6.0 * k / s.powi(5) + (3.0 * s - 6.0) / s.powi(4) + 3.0 / (k * s);
        let along_x = (1.0 - b) * (shared + 3.0 / k) - 2.0 / s.powi(3);
        let along_y =
            k * (24.0 * s + 6.0 - 12.0 * k) / s.powi(5) - 2.0 - 3.0 / s - (7.0 * s + 6.0) / s.powi(4)
                + 3.0 * (s + 1.0).powi(2) / (k * s)
                - a * shared;
        (along_x * x.dot(f) + along_y * y.dot(f)) / self.radius.powi(2)
    }
}
