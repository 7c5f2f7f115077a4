//! What the nodes of one layer do to one node, for all waves along a wall.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use pulp::{Simd, WithSimd};

use super::Output;
use crate::confined::coupling::Coupling;
use crate::pairs::instructions;

/// Waves that are worked on at once.
pub(in crate::confined) const BLOCK: usize = 8;
/// Rows are kept up to this many bytes. Others are found again for each sum.
const MOST_BYTES_KEPT: usize = 96 << 20;
/// The blocks of couplings that fit in those.
pub(in crate::confined) const MOST_BLOCKS_KEPT: usize = MOST_BYTES_KEPT / size_of::<[Block; 5]>();
/// What a row takes beside its numbers.
const BYTES_OF_AN_ENTRY: usize = 128;

type Block = [f64; BLOCK];
/// For each class of a block of waves, the amplitudes along them, sideways and across the wall. A pressure takes the last place.
pub(super) type Amplitudes = [[Block; 3]; 4];

pub(super) enum Row {
    /// For each block of waves, for each node.
    Waves(Vec<[Block; 5]>),
    /// Only the mean flow along the wall reaches so far. In a tall structure most rows are such.
    Mean(Vec<f64>),
}

impl Row {
    /// That of an `output`, given each node's `couplings`.
    pub(super) fn new(couplings: Vec<Vec<Coupling>>, output: Output) -> Self {
        let nodes = couplings.len();
        let waves = couplings.iter().map(Vec::len).max().unwrap_or(0);
        if waves == 1 && matches!(output, Output::Velocity) {
            return Self::Mean(couplings.iter().map(|of_a_node| of_a_node[0].along).collect());
        }
        let mut blocks = vec![[Block::default(); 5]; waves.div_ceil(BLOCK) * nodes];
        for (node, of_a_node) in couplings.into_iter().enumerate() {
            for (wave, coupling) in of_a_node.into_iter().enumerate() {
                let [from_along, from_across] = match output {
                    Output::Velocity => [coupling.across_along, coupling.across],
                    Output::Pressure => [coupling.pressure_along, coupling.pressure_across],
                };
                let values =
                    [coupling.along, coupling.sideways, coupling.along_across, from_along, from_across];
                for (block, value) in blocks[wave / BLOCK * nodes + node].iter_mut().zip(values) {
                    block[wave % BLOCK] = value;
                }
            }
        }
        Self::Waves(blocks)
    }

    fn bytes(&self) -> usize {
        BYTES_OF_AN_ENTRY
            + match self {
                Self::Waves(blocks) => size_of_val(&blocks[..]),
                Self::Mean(means) => size_of_val(&means[..]),
            }
    }

    /// Adds to the `sums` what the `amplitudes` of its layer cause, which has these many `nodes`.
    pub(super) fn add(&self, amplitudes: &[Amplitudes], nodes: usize, sums: &mut [Amplitudes]) {
        match self {
            Self::Waves(couplings) => instructions().dispatch(Blocks { couplings, amplitudes, nodes, sums }),
            // A mean component is the derivative of a sine along its own axis, so each has a class of its own.
            Self::Mean(means) => {
                for (class, direction) in [(1, 0), (2, 1)] {
                    let terms = means
                        .iter()
                        .zip(amplitudes)
                        .map(|(mean, of_a_node)| mean * of_a_node[class][direction][0]);
                    sums[0][class][direction][0] += terms.sum::<f64>();
                }
            }
        }
    }
}

/// The sum over a row's blocks, which waits for `pulp` to choose the vector instructions.
struct Blocks<'a> {
    couplings: &'a [[Block; 5]],
    amplitudes: &'a [Amplitudes],
    nodes: usize,
    sums: &'a mut [Amplitudes],
}

#[inline(always)]
fn add_product<S: Simd>(simd: S, sums: &mut Block, first: &Block, second: &Block) {
    let factors = S::as_simd_f64s(first).0.iter().zip(S::as_simd_f64s(second).0);
    for (sum, (&first, &second)) in S::as_mut_simd_f64s(sums).0.iter_mut().zip(factors) {
        *sum = simd.mul_add_e_f64s(first, second, *sum);
    }
}

impl WithSimd for Blocks<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let of_blocks = self.couplings.chunks_exact(self.nodes).zip(self.amplitudes.chunks_exact(self.nodes));
        for ((couplings, amplitudes), sums) in of_blocks.zip(self.sums) {
            let mut own = *sums;
            for ([along, sideways, along_across, from_along, from_across], amplitudes) in
                couplings.iter().zip(amplitudes)
            {
                for (own, [force_along, force_sideways, force_across]) in own.iter_mut().zip(amplitudes) {
                    add_product(simd, &mut own[0], along, force_along);
                    add_product(simd, &mut own[1], sideways, force_sideways);
                    add_product(simd, &mut own[2], from_along, force_along);
                    add_product(simd, &mut own[0], along_across, force_across);
                    add_product(simd, &mut own[2], from_across, force_across);
                }
            }
            *sums = own;
        }
    }
}

/// A target's layer and node, and a source's layer.
type Key = ((i64, usize), i64);

/// The rows that have been found, with their bytes.
#[derive(Default)]
pub(super) struct Kept(Mutex<(HashMap<Key, Arc<Row>>, usize)>);

impl Kept {
    pub(super) fn bytes(&self) -> usize {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).1
    }

    pub(super) fn get(&self, key: Key, find: impl FnOnce() -> Row) -> Arc<Row> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(row) = lock().0.get(&key) {
            return row.clone();
        }
        let row = Arc::new(find());
        let (rows, bytes) = &mut *lock();
        if *bytes + row.bytes() <= MOST_BYTES_KEPT && rows.insert(key, row.clone()).is_none() {
            *bytes += row.bytes();
        }
        row
    }
}
