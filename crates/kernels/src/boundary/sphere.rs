//! The inside of a sphere: Oseen's image of the singular Stokeslet.
//!
//! The usual form has terms in 1/|y| that cancel at the centre. This one is regular there. On the
//! unit sphere, with a = |x|², b = |y|², S = √(1 - 2 x·y + a b), K = S + 1 - x·y and
//! w = (1 - a)(1 - b), the image is a combination of I, x xᵀ, y yᵀ, x yᵀ and y xᵀ.
//!
//! The image ignores the blob, so a source at distance δ leaves a slip of relative size (ε/δ)².

use std::array::from_fn;
use std::sync::Arc;

use super::{Boundary, Image, Shape, Two, constants};
use crate::blob::{Cortez3, Radial};
use crate::direct::{Kernel, Product, WithRadial};
use crate::plain;
use crate::real::{Lanes, Real, add_scaled, dot, minus, scaled};

impl Boundary {
    /// A spherical cavity with the fluid inside; 3D only.
    pub fn sphere(center: [f64; 3], radius: f64) -> Self {
        Self(Arc::new(Sphere { center, radius }))
    }
}

#[derive(Clone, Copy, Debug)]
struct Sphere {
    center: [f64; 3],
    radius: f64,
}

impl Sphere {
    #[inline(always)]
    fn reflect<V: Real, const D: usize>(self, points: Two<V, D>, f: Two<V, D>) -> Two<V, D> {
        let (one, center) = (f[0][0].constant(1.0), constants(f[0][0], self.center));
        let shrink = one.constant(1.0 / self.radius);
        let (x, y) = (scaled(shrink, minus(points[0], center)), scaled(shrink, minus(points[1], center)));
        let (a, b, c) = (dot(x, x), dot(y, y), dot(x, y));
        let w = (one - a) * (one - b);
        // As |x - y|² + w, S² loses no digits near the sphere.
        let s = (dot(minus(x, y), minus(x, y)) + w).sqrt();
        let k = s + one - c;
        let (q, over_k, w) = (s.recip(), k.recip(), w * 1.5);
        let (q2, t) = (q * q, (one + q) * over_k);
        let (q3, q5) = (q2 * q, q2 * q2 * q);
        let identity = -(q + w * (q3 * (1.0 / 3.0) + t));
        let squares = w * (q5 + q3 * over_k + t * q * over_k);
        let (xx, yy) = (b * squares - q3, a * squares - q3);
        let xy = q3 + w * ((k + k + s * (s + -2.0) - one) * q5 + (q - q3) * over_k - t * t);
        let yx = q3 - w * (q5 + q3 * over_k + t * t);
        let mut u = f;
        // The second point gets the transpose.
        for (target, xy, yx) in [(0, xy, yx), (1, yx, xy)] {
            let f = scaled(shrink, f[1 - target]);
            let (f_x, f_y) = (dot(f, x), dot(f, y));
            u[target] = scaled(identity, f);
            add_scaled(&mut u[target], xx.fma(f_x, xy * f_y), x);
            add_scaled(&mut u[target], yy.fma(f_y, yx * f_x), y);
        }
        u
    }

    fn on_unit_sphere(self, x: [f64; 3]) -> [f64; 3] {
        from_fn(|c| (x[c] - self.center[c]) / self.radius)
    }
}

impl Image for Sphere {
    fn dispatch(self, _: Kernel, product: &mut Product) {
        (self, product).run::<_, 3>(Cortez3::<true>(0.0));
    }

    #[inline(always)]
    fn velocities<V: Real, R: Radial, const D: usize>(self, _: R, x: Two<V, D>, f: Two<V, D>) -> Two<V, D> {
        self.reflect(x, f)
    }
}

impl Shape for Sphere {
    fn exists_in(&self, dimension: usize) -> bool {
        dimension == 3 && self.radius > 0.0 && (self.radius + self.center.iter().sum::<f64>()).is_finite()
    }

    fn depth(&self, x: [f64; 3]) -> f64 {
        let x = self.on_unit_sphere(x);
        self.radius * (1.0 - plain::dot(x, x).sqrt())
    }

    fn nearest(&self, x: [f64; 3]) -> [f64; 3] {
        let x = if x == self.center { [1.0, 0.0, 0.0] } else { self.on_unit_sphere(x) };
        from_fn(|c| self.center[c] + self.radius * x[c] / plain::dot(x, x).sqrt())
    }

    fn plain_velocity(&self, _: Kernel, x: [f64; 3], y: [f64; 3], f: [f64; 3]) -> [f64; 3] {
        let scalar = |v: [f64; 3]| v.map(|value| Lanes(pulp::Scalar::new(), value));
        self.reflect([scalar(x), scalar(y)], [scalar(f); 2])[0].map(|u| u.1)
    }

    /// The constant is chosen so that the reflected pressure is zero at the centre.
    fn pressure(&self, _: Kernel, x: [f64; 3], y: [f64; 3], f: [f64; 3]) -> f64 {
        let (x, y) = (self.on_unit_sphere(x), self.on_unit_sphere(y));
        let (a, b, c) = (plain::dot(x, x), plain::dot(y, y), plain::dot(x, y));
        let s = (1.0 - 2.0 * c + a * b).sqrt();
        let k = s + 1.0 - c;
        let shared = 6.0 * k / s.powi(5) + (3.0 * s - 6.0) / s.powi(4) + 3.0 / (k * s);
        let along_x = (1.0 - b) * (shared + 3.0 / k) - 2.0 / s.powi(3);
        let along_y =
            k * (24.0 * s + 6.0 - 12.0 * k) / s.powi(5) - 2.0 - 3.0 / s - (7.0 * s + 6.0) / s.powi(4)
                + 3.0 * (s + 1.0).powi(2) / (k * s)
                - a * shared;
        (along_x * plain::dot(x, f) + along_y * plain::dot(y, f)) / self.radius.powi(2)
    }
}
