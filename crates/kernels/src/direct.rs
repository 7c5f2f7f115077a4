//! Direct sums: picks the compiled pair loop for a dimension, a blob and a product.

use crate::blob::{Algebraic2, Blob, Cortez2, Cortez3, Radial};
use crate::free::Free;
use crate::pairs::{Pairs, sum};

/// One of the three products, with the points to take it over.
pub(crate) enum Product<'a> {
    /// x, f → u
    Velocity(Pairs<'a, 2, 1>),
    /// x, f, dx, df → du
    Derivative(Pairs<'a, 4, 1>),
    /// x, f, φ → U φ, ∇(φ·U f)
    Adjoint(Pairs<'a, 3, 2>),
}

/// A free-space kernel, as plain data.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel {
    pub(crate) dimension: usize,
    pub(crate) blob: Blob,
    pub(crate) epsilon: f64,
}

/// Something to do with a blob once its formula and dimension are known to the compiler.
pub(crate) trait WithRadial {
    fn run<R: Radial, const D: usize>(self, radial: R);
}

impl Kernel {
    /// The singular formulas hold for any ε, and each formula more is compiled into a dozen loops.
    pub(crate) fn dispatch(self, job: impl WithRadial) {
        match (self.dimension, self.blob) {
            (2, Blob::Cortez) => job.run::<_, 2>(Cortez2(self.epsilon)),
            (2, Blob::Algebraic | Blob::Singular) => job.run::<_, 2>(Algebraic2(self.epsilon)),
            (_, Blob::Cortez | Blob::Algebraic | Blob::Singular) => {
                job.run::<_, 3>(Cortez3::<true>(self.epsilon))
            }
        }
    }

    /// Adds a `product` in free space.
    pub(crate) fn add(self, product: &mut Product) {
        match product {
            // Most runs spend their time here, where even the test for a distance of zero would count.
            Product::Velocity(pairs) if self.dimension == 3 && self.blob != Blob::Singular => {
                sum::<_, 3, 2, 1>(Free(Cortez3::<false>(self.epsilon)), pairs)
            }
            Product::Velocity(_) | Product::Derivative(_) | Product::Adjoint(_) => self.dispatch(product),
        }
    }

    /// What the radial functions are divided by: 4π in 2D and 8π in 3D.
    pub(crate) fn normalization(self) -> f64 {
        4.0 * std::f64::consts::PI * (self.dimension - 1) as f64
    }
}

impl WithRadial for &mut Product<'_> {
    fn run<R: Radial, const D: usize>(self, radial: R) {
        match self {
            Product::Velocity(pairs) => sum::<_, D, 2, 1>(Free(radial), pairs),
            Product::Derivative(pairs) => sum::<_, D, 4, 1>(Free(radial), pairs),
            Product::Adjoint(pairs) => sum::<_, D, 3, 2>(Free(radial), pairs),
        }
    }
}
