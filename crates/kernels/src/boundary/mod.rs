//! No-slip boundaries by the method of images.
//!
//! A boundary is one file that implements [`Image`] and [`Surface`] and gives [`Boundary`] a
//! constructor. Its derivative and adjoint follow from the velocity by dual numbers.

mod frame;
mod slit;
mod sphere;
mod wall;

use std::fmt::Debug;
use std::sync::Arc;

use stokeslet_geometry::Vector;

use crate::blob::{Radial, Seed};
use crate::direct::{Kernel, Product, WithRadial};
use crate::dual::Dual;
use crate::number::{Number, add_to, fused_dot, fused_dot_onto};
use crate::pairs::{Pairs, sum};
use crate::tile::Term;
pub(crate) use frame::Mirror;
pub(crate) use wall::{Pipelined, Wall};

/// A no-slip boundary of the fluid.
#[derive(Clone, Debug)]
pub struct Boundary(pub(crate) Arc<dyn Reflection>);

impl Boundary {
    /// How far `x` lies inside the fluid; negative outside.
    pub fn depth(&self, x: Vector) -> f64 {
        self.0.depth(x)
    }

    /// The point of the boundary that is closest to `x`.
    pub fn nearest(&self, x: Vector) -> Vector {
        self.0.nearest(x)
    }

    /// How far moving everything by `shift` moves it against the boundary: zero along a wall.
    pub fn offset(&self, shift: Vector) -> f64 {
        self.0.offset(shift)
    }

    /// The normal and the level of each plane that it consists of, from the lowest up. All have the same normal.
    pub fn planes(&self) -> Vec<(Vector, f64)> {
        self.0.walls().into_iter().map(|wall| (wall.normal, wall.at)).collect()
    }

    /// Its centre and its radius, if it is a sphere.
    pub fn cavity(&self) -> Option<(Vector, f64)> {
        self.0.cavity()
    }
}

/// A boundary's geometry and its plain formulas. Like the radial functions, they leave out 1/4π or 1/8π.
pub(crate) trait Surface: Debug + Send + Sync {
    fn exists_in(&self, dimension: usize) -> bool;
    fn depth(&self, x: Vector) -> f64;
    fn nearest(&self, x: Vector) -> Vector;
    fn offset(&self, shift: Vector) -> f64 {
        shift.length()
    }
    /// Whether the box around any points in the fluid lies in the fluid too, as the fast sum needs.
    fn holds_boxes(&self) -> bool {
        false
    }
    /// The direction that its [`Image`] takes for the last axis, if it needs a frame of its own.
    fn last_axis(&self) -> Option<Vector> {
        None
    }
    /// The planes that it consists of, from the lowest up.
    fn walls(&self) -> Vec<Wall> {
        Vec::new()
    }
    /// Its centre and its radius, if it is a sphere.
    fn cavity(&self) -> Option<(Vector, f64)> {
        None
    }
    /// The reflected velocity at `x` of a force `f` at `y`, written plainly.
    fn plain_velocity(&self, kernel: Kernel, x: Vector, y: Vector, f: Vector) -> Vector;
    /// That of a unit force along each axis.
    fn plain_block(&self, kernel: Kernel, x: Vector, y: Vector) -> [Vector; 3] {
        [0, 1, 2].map(|axis| self.plain_velocity(kernel, x, y, Vector::unit(axis)))
    }
    fn pressure(&self, kernel: Kernel, x: Vector, y: Vector, f: Vector) -> f64;
}

/// The reflected flow `G(x, y) f`. It must be reciprocal, `G(x, y) = G(y, x)ᵀ`.
pub(crate) trait Image: Copy + Send + Sync {
    /// Whether its formulas take those of the blob.
    const HAS_BLOBS: bool = true;

    /// The velocity that each of two points gets from the other's force.
    fn velocities<V: Number, R: Radial, const D: usize>(
        self,
        radial: R,
        x: Two<V, D>,
        f: Two<V, D>,
    ) -> Two<V, D>;

    /// Adds the images' velocities for all `pairs`.
    fn add_velocities<R: Radial, const D: usize>(self, radial: R, pairs: &mut Pairs<2, 1>) {
        sum::<_, D, 2, 1>(Reflected { image: self, radial }, pairs);
    }

    /// An image that needs only one blob or dimension can save compiling the others.
    fn dispatch(self, kernel: Kernel, product: &mut Product) {
        kernel.dispatch((self, product));
    }

    /// The gradient of `φ₀·G(x₀, x₁) f₁ + φ₁·G(x₁, x₀) f₀` in each of the two points.
    #[inline(always)]
    fn gradients<V: Number, R: Radial, const D: usize>(
        self,
        radial: R,
        [x, f, phi]: [Two<V, D>; 3],
    ) -> Two<V, D> {
        let zero = [x[0][0].constant(0.0); D];
        let mut gradients = [zero; 2];
        for side in 0..2 {
            for c in 0..D {
                let mut moved = [zero; 2];
                moved[side][c] = x[0][0].constant(1.0);
                let du = derivatives(self, radial, [x, f, moved, [zero; 2]]);
                gradients[side][c] = fused_dot_onto(fused_dot(phi[0], du[0]), &phi[1], &du[1]);
            }
        }
        gradients
    }
}

/// A vector for each point of a pair.
pub(crate) type Two<V, const D: usize> = [[V; D]; 2];

/// The change of the reflected velocities when the points change by `dx` and their forces by `df`.
#[inline(always)]
fn derivatives<V: Number, R: Radial, const D: usize>(
    image: impl Image,
    radial: R,
    [x, f, dx, df]: [Two<V, D>; 4],
) -> Two<V, D> {
    let x = [Dual::zip(x[0], dx[0]), Dual::zip(x[1], dx[1])];
    let u = image.velocities(radial, x, [Dual::zip(f[0], df[0]), Dual::zip(f[1], df[1])]);
    [Dual::changes(u[0]), Dual::changes(u[1])]
}

/// A boundary whose type is forgotten, so that a kernel can hold any.
pub(crate) trait Reflection: Surface {
    fn add(&self, kernel: Kernel, product: &mut Product);
}

impl<B: Image + Surface> Reflection for B {
    fn add(&self, kernel: Kernel, product: &mut Product) {
        self.dispatch(kernel, product);
    }
}

impl<B: Image> WithRadial for (B, &mut Product<'_>) {
    fn run<R: Radial, const D: usize>(self, radial: R) {
        let (image, product) = self;
        let term = Reflected { image, radial };
        match product {
            Product::Velocity(pairs) => image.add_velocities::<R, D>(radial, pairs),
            Product::Derivative(pairs) => sum::<_, D, 4, 1>(term, pairs),
            Product::Adjoint(pairs) => sum::<_, D, 3, 2>(term, pairs),
        }
    }
}

/// What the images of one pair of points add to each product.
#[derive(Clone, Copy)]
pub(crate) struct Reflected<B, R> {
    pub(crate) image: B,
    pub(crate) radial: R,
}

#[inline(always)]
fn add_both<V: Number, const D: usize, const O: usize>(
    sums: &mut [[[V; D]; O]; 2],
    k: usize,
    terms: Two<V, D>,
) {
    add_to(&mut sums[0][k], terms[0]);
    add_to(&mut sums[1][k], terms[1]);
}

impl<B: Image, R: Radial, const D: usize> Term<D, 2, 1> for Reflected<B, R> {
    const TAKES_AN_INVERSE_ROOT: bool = B::HAS_BLOBS && R::TAKES_AN_INVERSE_ROOT;

    #[inline(always)]
    fn add<V: Number>(self, _: Seed<V>, [a, b]: [[[V; D]; 2]; 2], sums: &mut [[[V; D]; 1]; 2]) {
        add_both(sums, 0, self.image.velocities(self.radial, [a[0], b[0]], [a[1], b[1]]));
    }
}

impl<B: Image, R: Radial, const D: usize> Term<D, 4, 1> for Reflected<B, R> {
    const TAKES_AN_INVERSE_ROOT: bool = B::HAS_BLOBS && R::TAKES_AN_INVERSE_ROOT;

    #[inline(always)]
    fn add<V: Number>(self, _: Seed<V>, [a, b]: [[[V; D]; 4]; 2], sums: &mut [[[V; D]; 1]; 2]) {
        add_both(
            sums,
            0,
            derivatives(self.image, self.radial, [[a[0], b[0]], [a[1], b[1]], [a[2], b[2]], [a[3], b[3]]]),
        );
    }
}

impl<B: Image, R: Radial, const D: usize> Term<D, 3, 2> for Reflected<B, R> {
    const TAKES_AN_INVERSE_ROOT: bool = B::HAS_BLOBS && R::TAKES_AN_INVERSE_ROOT;

    #[inline(always)]
    fn add<V: Number>(self, _: Seed<V>, [a, b]: [[[V; D]; 3]; 2], sums: &mut [[[V; D]; 2]; 2]) {
        let x = [a[0], b[0]];
        let f = [a[1], b[1]];
        let phi = [a[2], b[2]];
        add_both(sums, 0, self.image.velocities(self.radial, x, phi));
        add_both(sums, 1, self.image.gradients(self.radial, [x, f, phi]));
    }
}

/// The first `D` numbers of `values`, as constants of the same kind as `like`.
#[inline(always)]
fn constants<V: Number, const D: usize>(like: V, values: Vector) -> [V; D] {
    let mut vector = [like; D];
    for c in 0..D {
        vector[c] = like.constant(values[c]);
    }
    vector
}
