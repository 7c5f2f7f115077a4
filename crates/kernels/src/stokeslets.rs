//! The evaluator: one interface over every blob, boundary and way of summing.

use std::array::from_fn;
use std::sync::Arc;

use rayon::prelude::*;

use crate::direct::{Kernel, Product};
use crate::fast::Fast;
use crate::pairs::{Pairs, Share, Side};
use crate::plain::{self, padded};
use crate::{Blob, Boundary};

/// Processes that share each sum. All of them must make the same calls with the same arguments.
pub trait Ranks: Send + Sync {
    /// This process's number, from 0.
    fn rank(&self) -> usize;
    /// How many processes there are.
    fn count(&self) -> usize;
    /// Replaces `values` by their sum over all processes, with the same bits on each.
    fn sum(&self, values: &mut [f64]);
}

/// Why a kernel cannot be made.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct InvalidKernel(&'static str);

/// The mobility operator `M(x)`: velocities from point forces. It is symmetric.
///
/// Every array of a call must hold `dimension` numbers for each point; the methods panic otherwise.
#[derive(Clone)]
pub struct Stokeslets {
    kernel: Kernel,
    viscosity: f64,
    boundary: Option<Boundary>,
    /// Zero for the direct sum.
    accuracy: f64,
    ranks: Option<Arc<dyn Ranks>>,
}

#[expect(clippy::redundant_closure, reason = "a variant as a function is not generic over its lifetime")]
impl Stokeslets {
    /// Free space, summed directly. [`Blob::Singular`] ignores `epsilon`.
    pub fn new(dimension: usize, blob: Blob, epsilon: f64, viscosity: f64) -> Result<Self, InvalidKernel> {
        let positive = |value: f64| value > 0.0 && value.is_finite();
        if !matches!(dimension, 2 | 3) {
            return Err(InvalidKernel("the dimension must be 2 or 3"));
        }
        if !positive(viscosity) || (blob != Blob::Singular && !positive(epsilon)) {
            return Err(InvalidKernel("epsilon and the viscosity must be positive and finite"));
        }
        let kernel = Kernel { dimension, blob, epsilon: if blob == Blob::Singular { 0.0 } else { epsilon } };
        Ok(Self { kernel, viscosity, boundary: None, accuracy: 0.0, ranks: None })
    }

    /// Adds a boundary's images.
    pub fn bounded_by(self, boundary: Boundary) -> Result<Self, InvalidKernel> {
        if !boundary.0.exists_in(self.kernel.dimension) {
            return Err(InvalidKernel(
                "the boundary does not exist in this dimension, or has no finite size",
            ));
        }
        Ok(Self { boundary: Some(boundary), ..self })
    }

    /// Sums far pairs by interpolation, to about this relative `accuracy`. Add the boundary first.
    pub fn summed_fast(self, accuracy: f64) -> Result<Self, InvalidKernel> {
        if !(1e-12..=1e-2).contains(&accuracy) {
            return Err(InvalidKernel("the fast sum's accuracy must be between 1e-12 and 1e-2"));
        }
        if self.boundary.as_ref().is_some_and(|boundary| !boundary.0.holds_boxes()) {
            return Err(InvalidKernel("the fast sum is for free space, and for walls across an axis"));
        }
        Ok(Self { accuracy, ..self })
    }

    /// Whether, at an accuracy of 1e-6, the fast sum applies and saves enough on this many `points` to
    /// be worth its error.
    pub fn fast_sum_pays(&self, points: usize) -> bool {
        let from = if self.dimension() == 2 { 20_000 } else { 50_000 };
        points >= from && self.boundary.as_ref().is_none_or(|boundary| boundary.0.holds_boxes())
    }

    /// Shares the velocity, derivative and adjoint sums among processes.
    pub fn shared_among(self, ranks: Arc<dyn Ranks>) -> Self {
        Self { ranks: Some(ranks), ..self }
    }

    /// The same fluid with the singular kernel, `S_0`.
    pub fn singular(&self) -> Self {
        Self { kernel: Kernel { blob: Blob::Singular, epsilon: 0.0, ..self.kernel }, ..self.clone() }
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.kernel.dimension
    }

    /// The blob's width ε.
    pub fn epsilon(&self) -> f64 {
        self.kernel.epsilon
    }

    /// The viscosity μ.
    pub fn viscosity(&self) -> f64 {
        self.viscosity
    }

    /// The relative accuracy asked of the sum; zero if it is direct.
    pub fn accuracy(&self) -> f64 {
        self.accuracy
    }

    /// The boundary, if the fluid has one.
    pub fn boundary(&self) -> Option<&Boundary> {
        self.boundary.as_ref()
    }

    /// `u = M(x) f`.
    pub fn velocity(&self, x: &[f64], f: &[f64], u: &mut [f64]) {
        self.product([x, f], [u], |pairs| Product::Velocity(pairs));
    }

    /// The change `du` of `M(x) f` when x changes by `dx` and f by `df`.
    pub fn derivative(&self, x: &[f64], f: &[f64], dx: &[f64], df: &[f64], du: &mut [f64]) {
        self.product([x, f, dx, df], [du], |pairs| Product::Derivative(pairs));
    }

    /// The transpose of [`Self::derivative`]: the gradients of `phi·M(x) f` in f and in x.
    pub fn adjoint(&self, x: &[f64], f: &[f64], phi: &[f64], by_f: &mut [f64], by_x: &mut [f64]) {
        self.product([x, f, phi], [by_f, by_x], |pairs| Product::Adjoint(pairs));
    }

    /// The velocity at other points than the sources, summed directly by this process alone.
    pub fn velocity_at(&self, targets: &[f64], x: &[f64], f: &[f64]) -> Vec<f64> {
        assert_eq!(x.len(), f.len());
        let (mut u, none, mut unused) =
            (vec![0.0; targets.len()], vec![0.0; targets.len()], vec![0.0; x.len()]);
        let (a, b) =
            (Side { inputs: [targets, &none], sums: [&mut u] }, Side { inputs: [x, f], sums: [&mut unused] });
        self.add(Product::Velocity(Pairs { a, b: Some(b), share: Share::ALL }));
        u.iter_mut().for_each(|u| *u *= self.scale());
        u
    }

    /// The pressure at `targets`.
    pub fn pressure_at(&self, targets: &[f64], x: &[f64], f: &[f64]) -> Vec<f64> {
        let at = |target: &[f64]| {
            let target = padded(target);
            let terms = self.sources(x, f).map(|(y, f)| {
                let d = from_fn(|c| target[c] - y[c]);
                let reflected =
                    self.boundary.as_ref().map_or(0.0, |b| b.0.pressure(self.kernel, target, y, f));
                plain::pressure_profile(self.kernel, plain::dot(d, d)).0 * plain::dot(f, d) + reflected
            });
            terms.sum::<f64>() / self.kernel.normalization()
        };
        targets.par_chunks_exact(self.dimension()).map(at).collect()
    }

    /// The velocity at one `target` by the plain scalar formulas: the reference for the tuned sums.
    pub fn plain_velocity_at(&self, target: &[f64], x: &[f64], f: &[f64]) -> [f64; 3] {
        let (target, mut u) = (padded(target), [0.0; 3]);
        for (y, f) in self.sources(x, f) {
            let free = plain::stokeslet(self.kernel, from_fn(|c| target[c] - y[c]), f);
            let reflected =
                self.boundary.as_ref().map_or([0.0; 3], |b| b.0.plain_velocity(self.kernel, target, y, f));
            u = from_fn(|c| u[c] + free[c] + reflected[c]);
        }
        u.map(|u| u * self.scale())
    }

    fn sources<'a>(&self, x: &'a [f64], f: &'a [f64]) -> impl Iterator<Item = ([f64; 3], [f64; 3])> + 'a {
        x.chunks_exact(self.dimension()).map(padded).zip(f.chunks_exact(self.dimension()).map(padded))
    }

    fn scale(&self) -> f64 {
        1.0 / (self.kernel.normalization() * self.viscosity)
    }

    fn add(&self, mut product: Product) {
        self.kernel.dispatch(&mut product);
        if let Some(boundary) = &self.boundary {
            boundary.0.add(self.kernel, &mut product);
        }
    }

    fn product<const I: usize, const O: usize>(
        &self,
        inputs: [&[f64]; I],
        mut sums: [&mut [f64]; O],
        product: for<'a> fn(Pairs<'a, I, O>) -> Product<'a>,
    ) {
        let len = inputs[0].len();
        assert!(len.is_multiple_of(self.dimension()), "a point is incomplete");
        assert!(
            inputs.iter().all(|v| v.len() == len) && sums.iter().all(|v| v.len() == len),
            "lengths differ"
        );
        sums.iter_mut().for_each(|sum| sum.fill(0.0));
        let share = self.ranks.as_ref().map_or(Share::ALL, |r| Share { rank: r.rank(), ranks: r.count() });
        let a = Side { inputs, sums: sums.each_mut().map(|sum| &mut **sum) };
        // A tree needs finite points; the direct sum hands NaN on.
        if self.accuracy > 0.0 && len > 0 && inputs[0].iter().all(|x| x.abs() < 1e150) {
            // A wall cancels much of the flow, and none of the error.
            let (dimension, accuracy) =
                (self.dimension(), self.accuracy / if self.boundary.is_some() { 8.0 } else { 1.0 });
            Fast { dimension, accuracy, share, product, direct: &|product| self.add(product) }.sum(a);
        } else {
            self.add(product(Pairs { a, b: None, share }));
        }
        let scale = self.scale();
        for sum in sums {
            self.ranks.iter().for_each(|ranks| ranks.sum(sum));
            sum.iter_mut().for_each(|value| *value *= scale);
        }
    }
}
