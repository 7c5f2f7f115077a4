//! The innermost loop: one point against a row of vector blocks, software-pipelined.

use bytemuck::Zeroable;
use pulp::{NullaryFnOnce, Simd};

use crate::blob::Seed;
use crate::number::{Lanes, Number};

/// Blocks along a tile's edge, at most: the inner side then stays in the L1 cache.
pub(crate) const TILE: usize = 64;

/// What a pair of points adds to both. A point has `I` input vectors, the first being its
/// position, and `O` sums. `root` and `invert` run ahead of `add`, and hand it a seed.
pub(crate) trait Term<const D: usize, const I: usize, const O: usize>: Copy + Send + Sync {
    /// How many numbers of the seed are used.
    const SEED: usize = 0;

    #[inline(always)]
    fn root<V: Number>(self, a: [V; D], _b: [V; D]) -> V {
        a[0]
    }

    #[inline(always)]
    fn invert<V: Number>(self, root: V) -> Seed<V> {
        [root; _]
    }

    fn add<V: Number>(self, seed: Seed<V>, points: [[[V; D]; I]; 2], sums: &mut [[[V; D]; O]; 2]);
}

/// `K` vectors for each of one register's width of points.
pub(crate) type Block<S, const D: usize, const K: usize> = [[<S as Simd>::f64s; D]; K];

/// Some points, and the sums to add to for them.
pub(crate) struct Blocks<'a, S: Simd, const D: usize, const I: usize, const O: usize> {
    pub(crate) inputs: &'a [Block<S, D, I>],
    pub(crate) sums: &'a mut [Block<S, D, O>],
}

/// The pairs between `a` and `b`, or within `a`. Not a closure, whose shim would not be inlined.
pub(crate) struct Tile<'a, 'b, S: Simd, T, const D: usize, const I: usize, const O: usize> {
    pub(crate) simd: S,
    pub(crate) term: T,
    pub(crate) a: Blocks<'a, S, D, I, O>,
    pub(crate) b: Option<Blocks<'b, S, D, I, O>>,
}

impl<S: Simd, T: Term<D, I, O>, const D: usize, const I: usize, const O: usize> NullaryFnOnce
    for Tile<'_, '_, S, T, D, I, O>
{
    type Output = ();

    #[inline(always)]
    fn call(self) {
        let Self { simd, term, a: Blocks { inputs, sums }, mut b } = self;
        let width = S::F64_LANES;
        let others = b.as_ref().map_or(inputs, |b| b.inputs);
        // Fills the pipeline with the seeds of the first row and the roots of the second.
        let mut ahead = Ahead::<S> { seeds: Zeroable::zeroed(), roots: Zeroable::zeroed() };
        let first = broadcast(simd, inputs, 0)[0];
        let second = broadcast(simd, inputs, 1)[0];
        for (block, other) in others.iter().enumerate() {
            let other = load(simd, other)[0];
            let seed = term.invert(term.root(first, other));
            for k in 0..T::SEED {
                ahead.seeds[k][block] = seed[k].register;
            }
            ahead.roots[block] = term.root(second, other).register;
        }
        for index in 0..inputs.len() {
            let mut gathered = Block::<S, D, O>::zeroed();
            for lane in 0..width {
                // Within `a` the row starts at the point's own block. There each pair comes up
                // twice, so what the block receives as the other side is thrown away.
                let own = sums[index];
                let (blocks, start) = match &mut b {
                    Some(b) => (Blocks { inputs: b.inputs, sums: &mut *b.sums }, 0),
                    None => (Blocks { inputs: &inputs[index..], sums: &mut sums[index..] }, index),
                };
                let point = broadcast(simd, inputs, index * width + lane);
                let after_next = broadcast(simd, inputs, index * width + lane + 2)[0];
                let sum = row(term, point, after_next, blocks, &mut ahead, start);
                sums[index] = own;
                for k in 0..O {
                    for c in 0..D {
                        lanes_mut::<S>(&mut gathered[k][c])[lane] = simd.reduce_sum_f64s(sum[k][c].register);
                    }
                }
            }
            for k in 0..O {
                for c in 0..D {
                    sums[index][k][c] = simd.add_f64s(sums[index][k][c], gathered[k][c]);
                }
            }
        }
    }
}

/// For each block: the seed of this row, and the root of the next. Passing them through memory
/// keeps the square root, the division and the sums from waiting on each other.
///
/// Its alignment also aligns the loop's whole stack frame, where a spill across a page is very slow.
#[repr(align(64))]
struct Ahead<S: Simd> {
    seeds: Seed<[S::f64s; TILE]>,
    roots: [S::f64s; TILE],
}

/// What `point` receives from all `blocks`, the first of which has the place `start` in `ahead`. On the way
/// it finishes the seeds of the next point, and takes the roots of the one after that.
#[inline(always)]
fn row<S: Simd, T: Term<D, I, O>, const D: usize, const I: usize, const O: usize>(
    term: T,
    point: [[Lanes<S>; D]; I],
    after_next: [Lanes<S>; D],
    blocks: Blocks<S, D, I, O>,
    ahead: &mut Ahead<S>,
    start: usize,
) -> [[Lanes<S>; D]; O] {
    let simd = after_next[0].simd;
    let mut sum = load(simd, &Block::<S, D, O>::zeroed());
    for ((input, block_sum), block) in blocks.inputs.iter().zip(blocks.sums).zip(start..TILE) {
        let other = load(simd, input);
        let root = Lanes::new(simd, ahead.roots[block]);
        let mut ready: Seed<_> = [root; _];
        for k in 0..T::SEED {
            ready[k].register = ahead.seeds[k][block];
        }
        let mut both = [sum, load(simd, block_sum)];
        term.add(ready, [point, other], &mut both);
        sum = both[0];
        for k in 0..O {
            for c in 0..D {
                block_sum[k][c] = both[1][k][c].register;
            }
        }
        let seed = term.invert(root);
        for k in 0..T::SEED {
            ahead.seeds[k][block] = seed[k].register;
        }
        ahead.roots[block] = term.root(after_next, load(simd, input)[0]).register;
    }
    sum
}

#[inline(always)]
fn load<S: Simd, const D: usize, const K: usize>(simd: S, block: &Block<S, D, K>) -> [[Lanes<S>; D]; K] {
    let mut loaded = [[Lanes::new(simd, block[0][0]); D]; K];
    for k in 0..K {
        for c in 0..D {
            loaded[k][c].register = block[k][c];
        }
    }
    loaded
}

/// One point in every lane. The pipeline asks for two points beyond the last, and gets ones that it never
/// uses.
#[inline(always)]
fn broadcast<S: Simd, const D: usize, const K: usize>(
    simd: S,
    blocks: &[Block<S, D, K>],
    index: usize,
) -> [[Lanes<S>; D]; K] {
    let block = &blocks[(index / S::F64_LANES).min(blocks.len() - 1)];
    let lane = index % S::F64_LANES;
    let mut point = load(simd, block);
    for k in 0..K {
        for c in 0..D {
            point[k][c].register =
                simd.splat_f64s(bytemuck::cast_slice(std::slice::from_ref(&block[k][c]))[lane]);
        }
    }
    point
}

#[inline(always)]
fn lanes_mut<S: Simd>(register: &mut S::f64s) -> &mut [f64] {
    bytemuck::cast_slice_mut(std::slice::from_mut(register))
}
