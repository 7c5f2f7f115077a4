//! The innermost loop: one point against a row of vector blocks, software-pipelined.

use bytemuck::Zeroable;
use pulp::NullaryFnOnce;

use crate::blob::Seed;
use crate::number::{Lanes, Number};
use crate::registers::{Registers, lanes_mut};

/// Blocks along a tile's edge, at most: the inner side then stays in the L1 cache.
pub(crate) const TILE: usize = 64;

/// What a pair of points adds to both. A point has `I` input vectors, the first being its
/// position, and `O` sums. `root` and `invert` run ahead of `add`, and hand it a seed.
pub(crate) trait Term<const D: usize, const I: usize, const O: usize>: Copy + Send + Sync {
    /// How many numbers of the seed are used.
    const SEED: usize = 0;
    /// Whether it gains by registers that have a quick inverse root. Only then is it compiled for those.
    const TAKES_AN_INVERSE_ROOT: bool;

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

/// A term of which only the second side gets its share. The compiler drops the other half of the work.
#[derive(Clone, Copy)]
pub(crate) struct OneWay<T>(pub(crate) T);

impl<T: Term<D, I, O>, const D: usize, const I: usize, const O: usize> Term<D, I, O> for OneWay<T> {
    const SEED: usize = T::SEED;
    const TAKES_AN_INVERSE_ROOT: bool = T::TAKES_AN_INVERSE_ROOT;

    #[inline(always)]
    fn root<V: Number>(self, a: [V; D], b: [V; D]) -> V {
        self.0.root(a, b)
    }

    #[inline(always)]
    fn invert<V: Number>(self, root: V) -> Seed<V> {
        self.0.invert(root)
    }

    #[inline(always)]
    fn add<V: Number>(self, seed: Seed<V>, points: [[[V; D]; I]; 2], sums: &mut [[[V; D]; O]; 2]) {
        let mut both = *sums;
        self.0.add(seed, points, &mut both);
        sums[1] = both[1];
    }
}

/// `K` vectors for each of one register's width of points.
pub(crate) type Block<R, const D: usize, const K: usize> = [[<R as Registers>::Register; D]; K];

/// Some points, and the sums to add to for them.
pub(crate) struct Blocks<'a, R: Registers, const D: usize, const I: usize, const O: usize> {
    pub(crate) inputs: &'a [Block<R, D, I>],
    pub(crate) sums: &'a mut [Block<R, D, O>],
}

/// The pairs between `a` and `b`, or within `a`. Not a closure, whose shim would not be inlined.
pub(crate) struct Tile<'a, 'b, R: Registers, T, const D: usize, const I: usize, const O: usize> {
    pub(crate) registers: R,
    pub(crate) term: T,
    pub(crate) a: Blocks<'a, R, D, I, O>,
    pub(crate) b: Option<Blocks<'b, R, D, I, O>>,
}

impl<R: Registers, T: Term<D, I, O>, const D: usize, const I: usize, const O: usize> NullaryFnOnce
    for Tile<'_, '_, R, T, D, I, O>
{
    type Output = ();

    #[inline(always)]
    fn call(self) {
        let Self { registers, term, a: Blocks { inputs, sums }, mut b } = self;
        let width = R::LANES;
        let others = b.as_ref().map_or(inputs, |b| b.inputs);
        // Fills the pipeline with the seeds of the first row and the roots of the second.
        let mut ahead = Ahead::<R> { seeds: Zeroable::zeroed(), roots: Zeroable::zeroed() };
        let first = broadcast(registers, inputs, 0)[0];
        let second = broadcast(registers, inputs, 1)[0];
        for (block, other) in others.iter().enumerate() {
            let other = load(registers, other)[0];
            let seed = term.invert(term.root(first, other));
            for k in 0..T::SEED {
                ahead.seeds[k][block] = seed[k].register;
            }
            ahead.roots[block] = term.root(second, other).register;
        }
        for index in 0..inputs.len() {
            let mut gathered = Block::<R, D, O>::zeroed();
            for lane in 0..width {
                // Within `a` the row starts at the point's own block. There each pair comes up
                // twice, so what the block receives as the other side is thrown away.
                let own = sums[index];
                let (blocks, start) = match &mut b {
                    Some(b) => (Blocks { inputs: b.inputs, sums: &mut *b.sums }, 0),
                    None => (Blocks { inputs: &inputs[index..], sums: &mut sums[index..] }, index),
                };
                let point = broadcast(registers, inputs, index * width + lane);
                let after_next = broadcast(registers, inputs, index * width + lane + 2)[0];
                let sum = row(term, point, after_next, blocks, &mut ahead, start);
                sums[index] = own;
                for k in 0..O {
                    for c in 0..D {
                        lanes_mut::<R>(&mut gathered[k][c])[lane] =
                            registers.sum_of_the_lanes(sum[k][c].register);
                    }
                }
            }
            for k in 0..O {
                for c in 0..D {
                    sums[index][k][c] = registers.add(sums[index][k][c], gathered[k][c]);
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
struct Ahead<R: Registers> {
    seeds: Seed<[R::Register; TILE]>,
    roots: [R::Register; TILE],
}

/// What `point` receives from all `blocks`, the first of which has the place `start` in `ahead`. On the way
/// it finishes the seeds of the next point, and takes the roots of the one after that.
#[inline(always)]
fn row<R: Registers, T: Term<D, I, O>, const D: usize, const I: usize, const O: usize>(
    term: T,
    point: [[Lanes<R>; D]; I],
    after_next: [Lanes<R>; D],
    blocks: Blocks<R, D, I, O>,
    ahead: &mut Ahead<R>,
    start: usize,
) -> [[Lanes<R>; D]; O] {
    let registers = after_next[0].registers;
    let mut sum = load(registers, &Block::<R, D, O>::zeroed());
    for ((input, block_sum), block) in blocks.inputs.iter().zip(blocks.sums).zip(start..TILE) {
        let other = load(registers, input);
        let root = Lanes::new(registers, ahead.roots[block]);
        let mut ready: Seed<_> = [root; _];
        for k in 0..T::SEED {
            ready[k].register = ahead.seeds[k][block];
        }
        let mut both = [sum, load(registers, block_sum)];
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
        ahead.roots[block] = term.root(after_next, load(registers, input)[0]).register;
    }
    sum
}

#[inline(always)]
fn load<R: Registers, const D: usize, const K: usize>(
    registers: R,
    block: &Block<R, D, K>,
) -> [[Lanes<R>; D]; K] {
    let mut loaded = [[Lanes::new(registers, block[0][0]); D]; K];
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
fn broadcast<R: Registers, const D: usize, const K: usize>(
    registers: R,
    blocks: &[Block<R, D, K>],
    index: usize,
) -> [[Lanes<R>; D]; K] {
    let block = &blocks[(index / R::LANES).min(blocks.len() - 1)];
    let lane = index % R::LANES;
    let mut point = load(registers, block);
    for k in 0..K {
        for c in 0..D {
            point[k][c].register =
                registers.splat(bytemuck::cast_slice(std::slice::from_ref(&block[k][c]))[lane]);
        }
    }
    point
}
