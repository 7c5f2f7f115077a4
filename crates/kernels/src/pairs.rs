//! The sum over pairs: packed into vector blocks, each pair once, tile by tile.
//!
//! The set of pairs is halved recursively into parts that touch different points. Those run in
//! parallel, yet every point receives its terms in one fixed order, so the result is the same to
//! the bit for any number of threads.

use pulp::{Simd, WithSimd};

use crate::aligned::Aligned;
use crate::tile::{Block, Blocks, TILE, Term, Tile};

/// Fewer points than this are not worth waking a thread for.
const PARALLEL_FROM: usize = 400;

/// A set of points: arrays of `D` numbers a point, and the sums to add to.
pub(crate) struct Side<'a, const I: usize, const O: usize> {
    pub(crate) inputs: [&'a [f64]; I],
    pub(crate) sums: [&'a mut [f64]; O],
}

/// The pairs to sum: all within `a`, or all between `a` and `b`.
pub(crate) struct Pairs<'a, const I: usize, const O: usize> {
    pub(crate) a: Side<'a, I, O>,
    pub(crate) b: Option<Side<'a, I, O>>,
    pub(crate) share: Share,
}

/// The tiles that are this process's to do.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub(crate) rank: usize,
    pub(crate) ranks: usize,
}

impl Share {
    pub(crate) const ALL: Self = Self { rank: 0, ranks: 1 };

    /// Scatters work over the ranks by a hash, which needs no agreement beyond the key.
    pub(crate) fn owns(self, a: usize, b: usize) -> bool {
        let key = (a as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ b as u64;
        self.ranks == 1 || (key.wrapping_mul(0xd6e8_feb8_6659_fd93) >> 33) as usize % self.ranks == self.rank
    }
}

pub(crate) fn sum<T: Term<D, I, O>, const D: usize, const I: usize, const O: usize>(
    term: T,
    pairs: &mut Pairs<I, O>,
) {
    pulp::Arch::new().dispatch(Job::<T, D, I, O> { term, pairs });
}

struct Job<'a, 'b, T, const D: usize, const I: usize, const O: usize> {
    term: T,
    pairs: &'a mut Pairs<'b, I, O>,
}

impl<T: Term<D, I, O>, const D: usize, const I: usize, const O: usize> WithSimd for Job<'_, '_, T, D, I, O> {
    type Output = ();

    fn with_simd<S: Simd>(self, simd: S) {
        let Pairs { a, b, share } = self.pairs;
        let smaller = b.as_ref().map_or(usize::MAX, |b| b.inputs[0].len()).min(a.inputs[0].len());
        let parallel = smaller >= PARALLEL_FROM * D && rayon::current_num_threads() > 1;
        let term = self.term;
        let tiles = Tiles::<S, D, I, O> {
            tile: &|a, b| simd.vectorize(Tile { simd, term, a, b }),
            parallel,
            share: *share,
        };
        let mut packed_a = Packed::<S, D, I, O>::new(a);
        if let Some(b) = b {
            let mut packed_b = Packed::new(b);
            tiles.between(packed_a.span(), packed_b.span());
            packed_b.add_into(b);
        } else {
            tiles.within(packed_a.span());
        }
        packed_a.add_into(a);
    }
}

struct Packed<S: Simd, const D: usize, const I: usize, const O: usize> {
    inputs: Aligned<Block<S, D, I>>,
    sums: Aligned<Block<S, D, O>>,
}

impl<S: Simd, const D: usize, const I: usize, const O: usize> Packed<S, D, I, O> {
    fn new(side: &Side<I, O>) -> Self {
        let (points, width) = (side.inputs[0].len() / D, S::F64_LANES);
        let mut inputs = Aligned::<Block<S, D, I>>::zeroed(points.div_ceil(width));
        for (index, block) in inputs.iter_mut().enumerate() {
            let flat: &mut [f64] = bytemuck::cast_slice_mut(block.as_flattened_mut());
            for lane in 0..width {
                // Spare lanes sit on the last point with no force, so they add exact zeros.
                let point = index * width + lane;
                for k in 0..if point < points { I } else { 1 } {
                    for c in 0..D {
                        flat[(k * D + c) * width + lane] = side.inputs[k][point.min(points - 1) * D + c];
                    }
                }
            }
        }
        Self { sums: Aligned::zeroed(inputs.len()), inputs }
    }

    fn span(&mut self) -> Span<'_, S, D, I, O> {
        Span { start: 0, inputs: &self.inputs, sums: &mut self.sums }
    }

    fn add_into(&self, side: &mut Side<I, O>) {
        let (flat, width): (&[f64], _) = (bytemuck::cast_slice(&self.sums[..]), S::F64_LANES);
        for (k, sums) in side.sums.iter_mut().enumerate() {
            for (point, sum) in sums.chunks_exact_mut(D).enumerate() {
                for c in 0..D {
                    sum[c] += flat[((point / width * O + k) * D + c) * width + point % width];
                }
            }
        }
    }
}

struct Span<'a, S: Simd, const D: usize, const I: usize, const O: usize> {
    start: usize,
    inputs: &'a [Block<S, D, I>],
    sums: &'a mut [Block<S, D, O>],
}

impl<S: Simd, const D: usize, const I: usize, const O: usize> Span<'_, S, D, I, O> {
    fn fits_a_tile(&self) -> bool {
        // Products with more vectors for each point get smaller tiles.
        self.inputs.len() <= TILE.min(TILE * 10 / ((I + O) * D))
    }

    fn halves(&mut self) -> [Span<'_, S, D, I, O>; 2] {
        let middle = self.inputs.len() / 2;
        let (inputs, sums) = (self.inputs.split_at(middle), self.sums.split_at_mut(middle));
        [
            Span { start: self.start, inputs: inputs.0, sums: sums.0 },
            Span { start: self.start + middle, inputs: inputs.1, sums: sums.1 },
        ]
    }

    fn again(&mut self) -> Span<'_, S, D, I, O> {
        Span { start: self.start, inputs: self.inputs, sums: self.sums }
    }
}

type Leaf<'a, S, const D: usize, const I: usize, const O: usize> =
    &'a (dyn Fn(Blocks<S, D, I, O>, Option<Blocks<S, D, I, O>>) + Sync);

/// The recursion. It takes the tile loop as `dyn`, so that it is compiled once for all formulas.
#[derive(Clone, Copy)]
struct Tiles<'a, S: Simd, const D: usize, const I: usize, const O: usize> {
    tile: Leaf<'a, S, D, I, O>,
    parallel: bool,
    share: Share,
}

pub(crate) fn both(parallel: bool, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    if parallel {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}

impl<S: Simd, const D: usize, const I: usize, const O: usize> Tiles<'_, S, D, I, O> {
    fn within(self, mut span: Span<S, D, I, O>) {
        if span.fits_a_tile() {
            if !span.inputs.is_empty() && self.share.owns(span.start, span.start) {
                (self.tile)((span.inputs, span.sums), None);
            }
            return;
        }
        let [mut a, mut b] = span.halves();
        both(self.parallel, &mut || self.within(a.again()), &mut || self.within(b.again()));
        self.between(a, b);
    }

    fn between(self, mut a: Span<S, D, I, O>, mut b: Span<S, D, I, O>) {
        if a.inputs.is_empty() || b.inputs.is_empty() {
            return;
        }
        match (a.fits_a_tile(), b.fits_a_tile()) {
            (true, true) if self.share.owns(a.start, b.start) => {
                (self.tile)((a.inputs, a.sums), Some((b.inputs, b.sums)));
            }
            (true, true) => {}
            (true, false) => b.halves().into_iter().for_each(|half| self.between(a.again(), half)),
            (false, true) => a.halves().into_iter().for_each(|half| self.between(half, b.again())),
            (false, false) => {
                let ([mut a0, mut a1], [mut b0, mut b1]) = (a.halves(), b.halves());
                for _ in 0..2 {
                    both(self.parallel, &mut || self.between(a0.again(), b0.again()), &mut || {
                        self.between(a1.again(), b1.again())
                    });
                    std::mem::swap(&mut b0, &mut b1);
                }
            }
        }
    }
}
