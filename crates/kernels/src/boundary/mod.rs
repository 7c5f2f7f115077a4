//! No-slip boundaries by the method of images.
//!
//! A boundary is one file that implements [`Image`] and [`Shape`] and gives [`Boundary`] a
//! constructor. Its derivative and adjoint follow from the velocity by dual numbers.

mod sphere;
mod wall;

use std::fmt::Debug;
use std::sync::Arc;

use crate::blob::{Radial, Seed};
use crate::direct::{Kernel, Product, WithRadial};
use crate::dual::Dual;
use crate::pairs::sum;
use crate::real::{Real, add_to, dot, dot_onto};
use crate::tile::Term;

/// A no-slip boundary of the fluid. Points have three coordinates here; in 2D the third is zero.
#[derive(Clone, Debug)]
pub struct Boundary(pub(crate) Arc<dyn Reflection>);

impl Boundary {
    /// How far `x` lies inside the fluid; negative outside.
    pub fn depth(&self, x: [f64; 3]) -> f64 {
        self.0.depth(x)
    }

    /// The point of the boundary that is closest to `x`.
    pub fn nearest(&self, x: [f64; 3]) -> [f64; 3] {
        self.0.nearest(x)
    }

    /// How far moving everything by `shift` moves it against the boundary: zero along a wall.
    pub fn offset(&self, shift: [f64; 3]) -> f64 {
        self.0.offset(shift)
    }
}

/// The scalar side of a boundary. Like the radial functions, it leaves out 1/4π or 1/8π.
pub(crate) trait Shape: Debug + Send + Sync {
    fn exists_in(&self, dimension: usize) -> bool;
    fn depth(&self, x: [f64; 3]) -> f64;
    fn nearest(&self, x: [f64; 3]) -> [f64; 3];
    fn offset(&self, shift: [f64; 3]) -> f64 {
        crate::plain::dot(shift, shift).sqrt()
    }
    /// Whether the box around any points in the fluid lies in the fluid too, as the fast sum needs.
    fn holds_boxes(&self) -> bool {
        false
    }
    /// The reflected velocity at `x` of a force `f` at `y`, written plainly.
    fn plain_velocity(&self, kernel: Kernel, x: [f64; 3], y: [f64; 3], f: [f64; 3]) -> [f64; 3];
    fn pressure(&self, kernel: Kernel, x: [f64; 3], y: [f64; 3], f: [f64; 3]) -> f64;
}

/// The reflected flow `G(x, y) f`. It must be reciprocal, `G(x, y) = G(y, x)ᵀ`.
pub(crate) trait Image: Copy + Send + Sync {
    /// The velocity that each of two points gets from the other's force.
    fn velocities<V: Real, R: Radial, const D: usize>(
        self,
        radial: R,
        x: Two<V, D>,
        f: Two<V, D>,
    ) -> Two<V, D>;

    /// An image that needs only one blob or dimension can save compiling the others.
    fn dispatch(self, kernel: Kernel, product: &mut Product) {
        kernel.dispatch((self, product));
    }

    /// The gradient of `φ₀·G(x₀, x₁) f₁ + φ₁·G(x₁, x₀) f₀` in each of the two points.
    #[inline(always)]
    fn gradients<V: Real, R: Radial, const D: usize>(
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
                gradients[side][c] = dot_onto(dot(phi[0], du[0]), &phi[1], &du[1]);
            }
        }
        gradients
    }
}

/// A vector for each point of a pair.
pub(crate) type Two<V, const D: usize> = [[V; D]; 2];

#[inline(always)]
fn derivatives<V: Real, R: Radial, const D: usize>(
    image: impl Image,
    radial: R,
    [x, f, dx, df]: [Two<V, D>; 4],
) -> Two<V, D> {
    let x = [Dual::zip(x[0], dx[0]), Dual::zip(x[1], dx[1])];
    let u = image.velocities(radial, x, [Dual::zip(f[0], df[0]), Dual::zip(f[1], df[1])]);
    [Dual::changes(u[0]), Dual::changes(u[1])]
}

pub(crate) trait Reflection: Shape {
    fn add(&self, kernel: Kernel, product: &mut Product);
}

impl<B: Image + Shape> Reflection for B {
    fn add(&self, kernel: Kernel, product: &mut Product) {
        self.dispatch(kernel, product);
    }
}

impl<B: Image> WithRadial for (B, &mut Product<'_>) {
    fn run<R: Radial, const D: usize>(self, radial: R) {
        let term = Reflected(self.0, radial);
        match self.1 {
            Product::Velocity(pairs) => sum::<_, D, 2, 1>(term, pairs),
            Product::Derivative(pairs) => sum::<_, D, 4, 1>(term, pairs),
            Product::Adjoint(pairs) => sum::<_, D, 3, 2>(term, pairs),
        }
    }
}

#[derive(Clone, Copy)]
struct Reflected<B, R>(B, R);

#[inline(always)]
fn add_both<V: Real, const D: usize, const O: usize>(
    sums: &mut [[[V; D]; O]; 2],
    k: usize,
    terms: Two<V, D>,
) {
    add_to(&mut sums[0][k], terms[0]);
    add_to(&mut sums[1][k], terms[1]);
}

impl<B: Image, R: Radial, const D: usize> Term<D, 2, 1> for Reflected<B, R> {
    #[inline(always)]
    fn add<V: Real>(self, _: Seed<V>, [a, b]: [[[V; D]; 2]; 2], sums: &mut [[[V; D]; 1]; 2]) {
        add_both(sums, 0, self.0.velocities(self.1, [a[0], b[0]], [a[1], b[1]]));
    }
}

impl<B: Image, R: Radial, const D: usize> Term<D, 4, 1> for Reflected<B, R> {
    #[inline(always)]
    fn add<V: Real>(self, _: Seed<V>, [a, b]: [[[V; D]; 4]; 2], sums: &mut [[[V; D]; 1]; 2]) {
        add_both(
            sums,
            0,
            derivatives(self.0, self.1, [[a[0], b[0]], [a[1], b[1]], [a[2], b[2]], [a[3], b[3]]]),
        );
    }
}

impl<B: Image, R: Radial, const D: usize> Term<D, 3, 2> for Reflected<B, R> {
    #[inline(always)]
    fn add<V: Real>(self, _: Seed<V>, [a, b]: [[[V; D]; 3]; 2], sums: &mut [[[V; D]; 2]; 2]) {
        let (x, f, phi) = ([a[0], b[0]], [a[1], b[1]], [a[2], b[2]]);
        add_both(sums, 0, self.0.velocities(self.1, x, phi));
        add_both(sums, 1, self.0.gradients(self.1, [x, f, phi]));
    }
}

/// The first `D` numbers of `values`, as constants of the same kind as `like`.
#[inline(always)]
fn constants<V: Real, const D: usize>(like: V, values: [f64; 3]) -> [V; D] {
    let mut vector = [like; D];
    for c in 0..D {
        vector[c] = like.constant(values[c]);
    }
    vector
}
