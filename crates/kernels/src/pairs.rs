//! The sum over pairs: packed into vector blocks, each pair once, tile by tile.
//!
//! The set of pairs is halved recursively into parts that touch different points. Those run in
//! parallel, yet every point receives its terms in one fixed order, so the result is the same to
//! the bit for any number of threads.

use std::sync::atomic::{AtomicBool, Ordering};

use pulp::{Simd, WithSimd};

use crate::aligned::Aligned;
#[cfg(target_arch = "x86_64")]
use crate::registers::Estimating;
use crate::registers::{Double, Lane, Registers, Single};
use crate::tile::{Block, Blocks, TILE, Term, Tile};

/// Fewer points than this are not worth waking a thread for.
const PARALLEL_FROM: usize = 400;

/// A tile with this many bytes along its edge fits the L1 cache.
const BYTES_OF_A_TILE: usize = 25_600;

/// A set of points: arrays of `D` numbers a point, and the sums to add to.
pub(crate) struct Side<'a, const I: usize, const O: usize> {
    pub(crate) inputs: [&'a [f64]; I],
    pub(crate) sums: [&'a mut [f64]; O],
}

impl<const I: usize, const O: usize> Side<'_, I, O> {
    pub(crate) fn reborrow(&mut self) -> Side<'_, I, O> {
        Side { inputs: self.inputs, sums: self.sums.each_mut().map(|sums| &mut **sums) }
    }
}

/// The pairs to sum: all within `a`, or all between `a` and `b`.
pub(crate) struct Pairs<'a, const I: usize, const O: usize> {
    pub(crate) a: Side<'a, I, O>,
    pub(crate) b: Option<Side<'a, I, O>>,
    pub(crate) share: Share<'a>,
}

/// The tiles that are this process's to do.
#[derive(Clone, Copy)]
pub(crate) struct Share<'a> {
    pub(crate) rank: usize,
    pub(crate) ranks: usize,
    /// Once this is set, none is.
    pub(crate) stop: Option<&'a AtomicBool>,
}

impl Share<'_> {
    pub(crate) const ALL: Self = Self { rank: 0, ranks: 1, stop: None };

    pub(crate) fn is_stopped(self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
    }

    /// Scatters work over the ranks by a hash, which needs no agreement beyond the key.
    pub(crate) fn owns(self, a: usize, b: usize) -> bool {
        // Two large odd numbers with well-mixed bits. The high bits of the product are the most even.
        const MIX: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd6e8_feb8_6659_fd93];
        if self.ranks == 1 {
            return !self.is_stopped();
        }
        let key = (a as u64).wrapping_mul(MIX[0]) ^ b as u64;
        let hash = key.wrapping_mul(MIX[1]) >> 33;
        hash as usize % self.ranks == self.rank
    }
}

pub(crate) fn sum<T: Term<D, I, O>, const D: usize, const I: usize, const O: usize>(
    term: T,
    pairs: &mut Pairs<I, O>,
) {
    #[cfg(target_arch = "x86_64")]
    if T::TAKES_AN_INVERSE_ROOT
        && let Some(registers) = Estimating::if_quicker(instructions())
    {
        return sum_with(registers, term, pairs);
    }
    instructions().dispatch(Job::<T, D, I, O, false> { term, pairs });
}

/// Like [`sum`], in single precision. The inputs must be of about size 1.
pub(crate) fn sum_in_single<T: Term<D, I, O>, const D: usize, const I: usize, const O: usize>(
    term: T,
    pairs: &mut Pairs<I, O>,
) {
    instructions().dispatch(Job::<T, D, I, O, true> { term, pairs });
}

/// The widest that the processor has.
pub(crate) fn instructions() -> pulp::Arch {
    #[cfg(test)]
    if crate::scalar_tests::WITHOUT_VECTORS.get() {
        return pulp::Arch::Scalar;
    }
    pulp::Arch::new()
}

/// Does some `work` with those instructions, if that and all that it calls are `inline(always)`. Only a closure that is known as
/// `FnOnce` from the start has no shim, which would not be inlined.
pub(crate) fn vectorized(work: impl FnOnce()) {
    instructions().dispatch(work);
}

/// A sum that waits for `pulp` to choose the vector instructions.
struct Job<'a, 'b, T, const D: usize, const I: usize, const O: usize, const IN_SINGLE: bool> {
    term: T,
    pairs: &'a mut Pairs<'b, I, O>,
}

impl<T: Term<D, I, O>, const D: usize, const I: usize, const O: usize, const IN_SINGLE: bool> WithSimd
    for Job<'_, '_, T, D, I, O, IN_SINGLE>
{
    type Output = ();

    fn with_simd<S: Simd>(self, simd: S) {
        // Without vectors, single precision would gain nothing.
        if const { IN_SINGLE && !S::IS_SCALAR } {
            sum_with(Single(simd), self.term, self.pairs);
        } else {
            sum_with(Double(simd), self.term, self.pairs);
        }
    }
}

fn sum_with<R: Registers, T: Term<D, I, O>, const D: usize, const I: usize, const O: usize>(
    registers: R,
    term: T,
    pairs: &mut Pairs<I, O>,
) {
    sum_by_tiles::<R, D, I, O>(&|a, b| registers.simd().vectorize(Tile { registers, term, a, b }), pairs);
}

/// It takes the `tile` loop as `dyn`, so that it is compiled once for all formulas.
fn sum_by_tiles<R: Registers, const D: usize, const I: usize, const O: usize>(
    tile: Leaf<R, D, I, O>,
    Pairs { a, b, share }: &mut Pairs<I, O>,
) {
    let smaller = b.as_ref().map_or(usize::MAX, |b| b.inputs[0].len()).min(a.inputs[0].len());
    let parallel = smaller >= PARALLEL_FROM * D && rayon::current_num_threads() > 1;
    let tiles = Tiles { tile, parallel, share: *share };
    let mut packed_a = Packed::<R, D, I, O>::new(a);
    if let Some(b) = b {
        let mut packed_b = Packed::new(b);
        tiles.between(packed_a.span(), packed_b.span());
        packed_b.add_into(b);
    } else {
        tiles.within(packed_a.span());
    }
    packed_a.add_into(a);
}

/// A set of points and their sums, rearranged so that each register holds one component of several points.
struct Packed<R: Registers, const D: usize, const I: usize, const O: usize> {
    inputs: Aligned<Block<R, D, I>>,
    sums: Aligned<Block<R, D, O>>,
}

impl<R: Registers, const D: usize, const I: usize, const O: usize> Packed<R, D, I, O> {
    fn new(side: &Side<I, O>) -> Self {
        let points = side.inputs[0].len() / D;
        let width = R::LANES;
        let mut inputs = Aligned::<Block<R, D, I>>::zeroed(points.div_ceil(width));
        let flat: &mut [R::Lane] = bytemuck::cast_slice_mut(&mut inputs[..]);
        let place =
            |point: usize, k: usize, c: usize| ((point / width * I + k) * D + c) * width + point % width;
        for (k, input) in side.inputs.iter().enumerate() {
            for (point, vector) in input.chunks_exact(D).enumerate() {
                for c in 0..D {
                    flat[place(point, k, c)] = Lane::nearest(vector[c]);
                }
            }
        }
        // Spare lanes sit on the last point with no force, so they add exact zeros.
        for spare in points..points.next_multiple_of(width) {
            for c in 0..D {
                flat[place(spare, 0, c)] = flat[place(points - 1, 0, c)];
            }
        }
        Self { sums: Aligned::zeroed(inputs.len()), inputs }
    }

    fn span(&mut self) -> Span<'_, R, D, I, O> {
        Span { start: 0, inputs: &self.inputs, sums: &mut self.sums }
    }

    fn add_into(&self, side: &mut Side<I, O>) {
        let flat: &[R::Lane] = bytemuck::cast_slice(&self.sums[..]);
        let width = R::LANES;
        for (k, sums) in side.sums.iter_mut().enumerate() {
            for (point, sum) in sums.chunks_exact_mut(D).enumerate() {
                for c in 0..D {
                    sum[c] += flat[((point / width * O + k) * D + c) * width + point % width].into();
                }
            }
        }
    }
}

/// Consecutive blocks of a packed set, the first of which has the number `start`.
struct Span<'a, R: Registers, const D: usize, const I: usize, const O: usize> {
    start: usize,
    inputs: &'a [Block<R, D, I>],
    sums: &'a mut [Block<R, D, O>],
}

impl<R: Registers, const D: usize, const I: usize, const O: usize> Span<'_, R, D, I, O> {
    fn fits_a_tile(&self) -> bool {
        self.inputs.len() <= TILE.min(BYTES_OF_A_TILE / ((I + O) * D * size_of::<R::Register>()))
    }

    fn halves(&mut self) -> [Span<'_, R, D, I, O>; 2] {
        let middle = self.inputs.len() / 2;
        let (first_inputs, second_inputs) = self.inputs.split_at(middle);
        let (first_sums, second_sums) = self.sums.split_at_mut(middle);
        [
            Span { start: self.start, inputs: first_inputs, sums: first_sums },
            Span { start: self.start + middle, inputs: second_inputs, sums: second_sums },
        ]
    }

    fn blocks(&mut self) -> Blocks<'_, R, D, I, O> {
        Blocks { inputs: self.inputs, sums: self.sums }
    }

    fn reborrow(&mut self) -> Span<'_, R, D, I, O> {
        Span { start: self.start, inputs: self.inputs, sums: self.sums }
    }
}

type Leaf<'a, R, const D: usize, const I: usize, const O: usize> =
    &'a (dyn Fn(Blocks<R, D, I, O>, Option<Blocks<R, D, I, O>>) + Sync);

/// The recursion.
#[derive(Clone, Copy)]
struct Tiles<'a, R: Registers, const D: usize, const I: usize, const O: usize> {
    tile: Leaf<'a, R, D, I, O>,
    parallel: bool,
    share: Share<'a>,
}

/// Does two jobs, side by side if `parallel`.
pub(crate) fn both(parallel: bool, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    if parallel {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}

impl<R: Registers, const D: usize, const I: usize, const O: usize> Tiles<'_, R, D, I, O> {
    fn within(self, mut span: Span<R, D, I, O>) {
        if span.fits_a_tile() {
            if !span.inputs.is_empty() && self.share.owns(span.start, span.start) {
                (self.tile)(span.blocks(), None);
            }
            return;
        }
        let [mut a, mut b] = span.halves();
        both(self.parallel, &mut || self.within(a.reborrow()), &mut || self.within(b.reborrow()));
        self.between(a, b);
    }

    fn between(self, mut a: Span<R, D, I, O>, mut b: Span<R, D, I, O>) {
        if a.inputs.is_empty() || b.inputs.is_empty() {
            return;
        }
        match (a.fits_a_tile(), b.fits_a_tile()) {
            (true, true) if self.share.owns(a.start, b.start) => {
                (self.tile)(a.blocks(), Some(b.blocks()));
            }
            (true, true) => {}
            (true, false) => {
                for half in b.halves() {
                    self.between(a.reborrow(), half);
                }
            }
            (false, true) => {
                for half in a.halves() {
                    self.between(half, b.reborrow());
                }
            }
            (false, false) => {
                let [mut a0, mut a1] = a.halves();
                let [mut b0, mut b1] = b.halves();
                // Two rounds, in each of which the two jobs touch different points.
                for _ in 0..2 {
                    both(self.parallel, &mut || self.between(a0.reborrow(), b0.reborrow()), &mut || {
                        self.between(a1.reborrow(), b1.reborrow())
                    });
                    std::mem::swap(&mut b0, &mut b1);
                }
            }
        }
    }
}
