//! The evaluator: one interface over every blob, boundary and way of summing.

mod at_targets;
mod confinement;
mod plainly;
mod single;
mod summation;
mod unequal;

use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use stokeslet_geometry::{Lattice, Vector, Vectors, VectorsMut};

use crate::boundary::Mirror;
use crate::direct::{Kernel, Product};
use crate::fast::{Fast, Fineness, Reach};
use crate::pairs::{Pairs, Share, Side};
use crate::widths::Widths;
use crate::{Blob, Boundary};
use confinement::Confined;
pub use single::ERROR_IN_SINGLE_PRECISION;
use unequal::Unequal;

/// The tree squares distances, which would overflow beyond this coordinate.
const LARGEST_COORDINATE: f64 = 1e150;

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

/// The radius `ε/√e` of the slender cylinder that a line of blobs stands for in 3D.
pub fn radius_of_a_line(epsilon: f64) -> f64 {
    epsilon * (-0.5f64).exp()
}

/// The ε at which a line of blobs stands for a cylinder of this `radius`.
pub fn epsilon_of_a_line(radius: f64) -> f64 {
    radius * 0.5f64.exp()
}

/// The mobility operator `M(x)`: velocities from point forces. It is symmetric.
///
/// Every array of a call must hold `dimension` numbers for each point; the methods panic otherwise.
#[derive(Clone)]
pub struct Stokeslets {
    /// It has the smallest ε, if the points differ in width.
    kernel: Kernel,
    /// Absent if they do not.
    widths: Option<Arc<Widths>>,
    viscosity: f64,
    boundary: Option<Boundary>,
    /// Present for a slit or a periodic cell.
    confined: Option<Confined>,
    /// `ln L`, for the length L in the 2D logarithm `-ln(r/L)`.
    ln_outer_length: f64,
    /// Absent for the direct sum.
    fast: Option<Fineness>,
    /// The forces may largely cancel.
    has_balanced_forces: bool,
    ranks: Option<Arc<dyn Ranks>>,
    stop: Option<Arc<AtomicBool>>,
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
        Ok(Self {
            kernel,
            widths: None,
            viscosity,
            boundary: None,
            confined: None,
            ln_outer_length: 0.0,
            fast: None,
            has_balanced_forces: false,
            ranks: None,
            stop: None,
        })
    }

    /// Sets the length in the logarithm of 2D free space, which is 1 by default. Add any boundary first.
    pub fn with_outer_length(self, length: f64) -> Result<Self, InvalidKernel> {
        if self.dimension() != 2 || !self.is_free_space() {
            return Err(InvalidKernel("only 2D free space has an outer length"));
        }
        if !(length > 0.0 && length.is_finite()) {
            return Err(InvalidKernel("the outer length must be positive and finite"));
        }
        Ok(Self { ln_outer_length: length.ln(), ..self })
    }

    /// Adds a boundary's images.
    pub fn bounded_by(self, boundary: Boundary) -> Result<Self, InvalidKernel> {
        if !boundary.0.exists_in(self.kernel.dimension) {
            return Err(InvalidKernel(
                "the boundary does not exist in this dimension, or has no finite size",
            ));
        }
        Ok(Self { boundary: Some(boundary), ..self }.confined_in(Lattice::default()))
    }

    /// Shares the velocity, derivative and adjoint sums among processes.
    pub fn shared_among(self, ranks: Arc<dyn Ranks>) -> Self {
        Self { ranks: Some(ranks), ..self }
    }

    /// The processes that share its sums, if there are several.
    pub fn ranks(&self) -> Option<&Arc<dyn Ranks>> {
        self.ranks.as_ref().filter(|ranks| ranks.count() > 1)
    }

    /// Once `stop` is set, the sums of a lone process end early and give NaN.
    pub fn stopped_by(self, stop: Arc<AtomicBool>) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// All pairs, unless it is stopped.
    fn whole(&self) -> Share<'_> {
        Share { stop: self.stop.as_deref(), ..Share::ALL }
    }

    /// The pairs of this process, in a sum that all share.
    fn share(&self) -> Share<'_> {
        match &self.ranks {
            Some(ranks) => Share { rank: ranks.rank(), ranks: ranks.count(), stop: None },
            None => self.whole(),
        }
    }

    /// This fluid with the singular kernel, `S_0`.
    pub fn singular(&self) -> Self {
        Self {
            kernel: Kernel { blob: Blob::Singular, epsilon: 0.0, ..self.kernel },
            widths: None,
            ..self.clone()
        }
    }

    /// This fluid with blobs of another positive width, or with none for 0. This process alone sums it,
    /// directly.
    pub fn with_width(&self, epsilon: f64) -> Self {
        let blob = if epsilon == 0.0 { Blob::Singular } else { self.kernel.blob };
        Self { kernel: Kernel { blob, epsilon, ..self.kernel }, widths: None, ..self.alone() }
    }

    /// This fluid, summed directly by this process alone.
    pub fn alone(&self) -> Self {
        Self { fast: None, ranks: None, ..self.clone() }
    }

    /// These blobs in free space, for a body of this `extent`. In 2D the outer length is then so long that
    /// the body's mobility is positive definite. This process alone sums it, directly.
    pub fn around_a_body(&self, extent: f64) -> Self {
        let mut ln_outer_length = 0.0;
        if self.dimension() == 2 {
            ln_outer_length = (2.0 * (extent + self.epsilon())).ln();
            if self.is_free_space() {
                ln_outer_length = ln_outer_length.max(self.ln_outer_length);
            }
        }
        Self { boundary: None, confined: None, ln_outer_length, ..self.with_width(self.epsilon()) }
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.kernel.dimension
    }

    /// The blob's width ε; the smallest, if the points differ in width.
    pub fn epsilon(&self) -> f64 {
        self.kernel.epsilon
    }

    /// The radius that a line of blobs of that width stands for.
    pub fn radius_of_a_line(&self) -> f64 {
        radius_of_a_line(self.epsilon())
    }

    /// The viscosity μ.
    pub fn viscosity(&self) -> f64 {
        self.viscosity
    }

    /// The size of a point's velocity under its own unit force. In 2D the logarithm is left out, as it may
    /// vanish.
    pub fn typical_mobility(&self) -> f64 {
        self.mobility_of_a_blob(self.epsilon())
    }

    /// That of one of its points.
    pub fn typical_mobility_of(&self, point: usize) -> f64 {
        self.mobility_of_a_blob(self.epsilon_of(point))
    }

    fn mobility_of_a_blob(&self, epsilon: f64) -> f64 {
        let length = if self.dimension() == 3 { epsilon } else { 1.0 };
        1.0 / (4.0 * PI * self.viscosity * length)
    }

    /// The boundary, if the fluid has one.
    pub fn boundary(&self) -> Option<&Boundary> {
        self.boundary.as_ref()
    }

    /// `u = M(x) f`.
    pub fn velocity(&self, x: &[f64], f: &[f64], u: &mut [f64]) {
        self.product([x, f], [u], |pairs| Product::Velocity(pairs));
        self.add_outer_flow(f, u);
    }

    /// The change `du` of `M(x) f` when x changes by `dx` and f by `df`.
    pub fn derivative(&self, x: &[f64], f: &[f64], dx: &[f64], df: &[f64], du: &mut [f64]) {
        self.product([x, f, dx, df], [du], |pairs| Product::Derivative(pairs));
        self.add_outer_flow(df, du);
    }

    /// The transpose of [`Self::derivative`]: the gradients of `phi·M(x) f` in f and in x.
    pub fn adjoint(&self, x: &[f64], f: &[f64], phi: &[f64], by_f: &mut [f64], by_x: &mut [f64]) {
        self.product([x, f, phi], [by_f, by_x], |pairs| Product::Adjoint(pairs));
        self.add_outer_flow(phi, by_f);
    }

    /// The uniform flow that the outer length adds to that of the forces `f`.
    fn outer_flow(&self, f: &[f64]) -> Vector {
        if self.ln_outer_length == 0.0 {
            return Vector::ZERO;
        }
        let net: Vector = Vectors::new(f, self.dimension()).iter().sum();
        net * (self.ln_outer_length * self.typical_mobility())
    }

    fn add_outer_flow(&self, f: &[f64], u: &mut [f64]) {
        if self.ln_outer_length != 0.0 {
            let flow = self.outer_flow(f);
            let points = u.len() / self.dimension();
            let mut u = VectorsMut::new(u, self.dimension());
            for point in 0..points {
                u.add(point, flow);
            }
        }
    }

    /// Applies the factor that the pair loops leave out.
    fn normalize(&self, sums: &mut [f64]) {
        let scale = if self.whole().is_stopped() { f64::NAN } else { self.scale() };
        for sum in sums {
            *sum *= scale;
        }
    }

    fn scale(&self) -> f64 {
        1.0 / (self.kernel.normalization() * self.viscosity)
    }

    /// What takes vectors into the boundary's frame and back, unless that is the laboratory's.
    fn mirror(&self) -> Option<Mirror> {
        Mirror::of(self.boundary.as_ref()?.0.last_axis()?, self.dimension())
    }

    /// Some `vectors` in the boundary's frame, or back from there.
    fn in_the_frame(&self, vectors: &[f64]) -> Vec<f64> {
        self.mirror().map_or_else(|| vectors.to_vec(), |mirror| mirror.reflected(vectors))
    }

    /// Adds a product, whose vectors are in the boundary's frame. A confined fluid has its own trees, which get this
    /// `fineness`. Any other is summed directly.
    fn add(&self, kernel: Kernel, mut product: Product, fineness: Option<Fineness>) {
        if let Some(green) = self.green(kernel) {
            return green.add(product, fineness);
        }
        kernel.add(&mut product);
        if let Some(boundary) = &self.boundary {
            boundary.0.add(kernel, &mut product);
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
        for sum in sums.iter_mut() {
            sum.fill(0.0);
        }
        let share = self.share();
        let mirror = self.mirror();
        let reflected = mirror.map(|mirror| inputs.map(|input| mirror.reflected(input)));
        let inputs = reflected.as_ref().map_or(inputs, |reflected| reflected.each_ref().map(Vec::as_slice));
        let all = Side { inputs, sums: sums.each_mut().map(|sum| &mut **sum) };
        // A tree needs finite points; the direct sum hands NaN on.
        let fineness = self
            .needed_fineness()
            .filter(|_| len > 0 && inputs[0].iter().all(|x| x.abs() < LARGEST_COORDINATE));
        if let Some(widths) = &self.widths {
            Unequal { fluid: self, widths, share, product }.sum(all, fineness);
        } else if let Some(fineness) = fineness.filter(|_| self.confined.is_none()) {
            let direct = &|product: Product| self.add(self.kernel, product, None);
            Fast { dimension: self.dimension(), fineness, reach: Reach::unlimited(), share, product, direct }
                .sum(all);
        } else {
            self.add(self.kernel, product(Pairs { a: all, b: None, share }), fineness);
        }
        for sum in sums {
            if let Some(mirror) = mirror {
                sum.copy_from_slice(&mirror.reflected(sum));
            }
            if let Some(ranks) = &self.ranks {
                ranks.sum(sum);
            }
            self.normalize(sum);
        }
    }
}
