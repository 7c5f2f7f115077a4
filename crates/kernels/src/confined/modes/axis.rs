//! One periodic axis: its cosines and sines, and how points reach them.

use std::f64::consts::PI;
use std::sync::Arc;

use rayon::prelude::*;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::chebyshev::MOST_NODES;

/// Up to this highest wave, each point takes the waves themselves. More are reached through a grid.
const HIGHEST_WITHOUT_A_GRID: usize = 8;
/// A grid has this many times the nodes that its highest wave needs. The flow has died out by that wave, so little is
/// enough.
const OVERSAMPLING: f64 = 1.2;
/// A spline has at most this many nodes, which fill two registers.
const WIDEST_SPLINE: usize = 16;
/// This many lines are transformed together, so that whole cache lines are read.
const LINES_IN_A_BATCH: usize = 32;
/// Fewer numbers than this are not worth waking a thread for.
pub(super) const PARALLEL_FROM: usize = 50_000;

/// The size of an axis, which is enough to tell its cost.
#[derive(Clone, Copy)]
pub(in crate::confined) struct Size {
    /// The most whole waves in a period.
    pub(in crate::confined) highest: usize,
    /// The nodes of its grid, or 0 if it has none.
    pub(in crate::confined) nodes: usize,
    /// How many weights a point has.
    pub(in crate::confined) stencil: usize,
}

impl Size {
    /// That for wave numbers up to the `largest` in a `period`, at this relative `accuracy`.
    pub(in crate::confined) fn new(period: f64, largest: f64, accuracy: f64) -> Self {
        let highest = (largest * period / (2.0 * PI)).min(u32::MAX.into()) as usize;
        if highest <= HIGHEST_WITHOUT_A_GRID {
            return Self { highest, nodes: 0, stencil: 2 * (highest + 1) };
        }
        // Each node of a spline gains nearly a digit.
        let order = (3.0 - accuracy.log10()).ceil() as usize;
        let beyond = order.saturating_sub(WIDEST_SPLINE) as f64;
        let nodes = (OVERSAMPLING + 0.1 * beyond) * (2 * highest + 1) as f64;
        Self { highest, nodes: quick_length(nodes.ceil() as usize), stencil: order.min(WIDEST_SPLINE) }
    }

    /// The places for a cosine and a sine of each wave.
    pub(in crate::confined) fn slots(self) -> usize {
        2 * (self.highest + 1)
    }
}

/// The first length from the `least` on whose transform is quick.
fn quick_length(least: usize) -> usize {
    let lengths = [1, 3, 5, 9].map(|odd: usize| odd * least.div_ceil(odd).next_power_of_two());
    lengths.into_iter().fold(usize::MAX, usize::min)
}

/// The weights with which a point meets consecutive nodes or slots, and their derivatives by its place.
#[derive(Clone, Copy, Default)]
pub(super) struct Stencil {
    pub(super) first: usize,
    pub(super) len: usize,
    pub(super) values: [f64; MOST_NODES],
    pub(super) slopes: [f64; MOST_NODES],
}

/// The part of an axis that some points reach. Its nodes are not wrapped, so a few may stand for the same one.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    /// Each point takes the image that is nearest to this share of a period.
    middle: f64,
    first: i64,
    pub(super) len: usize,
}

pub(super) struct Axis {
    pub(super) period: f64,
    pub(super) size: Size,
    grid: Option<Grid>,
}

/// Even nodes with B-splines between them, as in the smooth particle-mesh Ewald method (Essmann et al., 1995).
struct Grid {
    /// Each node's weight in powers of the place within a cell, the highest first.
    powers: Vec<[f64; WIDEST_SPLINE]>,
    /// What undoes the splines' damping of each wave.
    gains: Vec<f64>,
    forward: Arc<dyn Fft<f64>>,
    backward: Arc<dyn Fft<f64>>,
}

/// The pieces of the B-spline of this `order`, by the recursion of Cox and de Boor. Their variable is 0 in the middle of a cell.
fn spline(order: usize) -> Vec<[f64; WIDEST_SPLINE]> {
    let mut powers = vec![[0.0; WIDEST_SPLINE]; order];
    powers[0][0] = 1.0;
    for degree in 1..order {
        let lower = std::mem::replace(&mut powers, vec![[0.0; WIDEST_SPLINE]; order]);
        for power in 0..degree {
            for node in 0..degree {
                let term = lower[power][node] / degree as f64;
                powers[power][node] += (node as f64 + 0.5) * term;
                powers[power + 1][node] -= term;
                powers[power][node + 1] += ((degree - node) as f64 - 0.5) * term;
                powers[power + 1][node + 1] += term;
            }
        }
    }
    powers.reverse();
    powers
}

impl Axis {
    pub(super) fn new(period: f64, size: Size) -> Self {
        let grid = (size.nodes > 0).then(|| {
            let gain = |wave: usize| {
                let angle = PI * wave as f64 / size.nodes as f64;
                if wave == 0 { 1.0 } else { (angle / angle.sin()).powi(size.stencil as i32) }
            };
            let mut planner = FftPlanner::new();
            Grid {
                powers: spline(size.stencil),
                gains: (0..=size.highest).map(gain).collect(),
                forward: planner.plan_fft_forward(size.nodes),
                backward: planner.plan_fft_inverse(size.nodes),
            }
        });
        Self { period, size, grid }
    }

    pub(super) fn wave_number(&self, wave: usize) -> f64 {
        2.0 * PI * wave as f64 / self.period
    }

    /// What a cosine's or a sine's product with itself is multiplied by in a Fourier series.
    pub(super) fn weight(&self, wave: usize) -> f64 {
        if wave == 0 { self.period.recip() } else { 2.0 / self.period }
    }

    /// The sine and the cosine of each wave at `x`.
    #[inline(always)]
    pub(super) fn waves_at(&self, x: f64) -> impl Iterator<Item = (f64, f64)> {
        let share = x / self.period;
        let (sine, cosine) = (2.0 * PI * (share - share.round())).sin_cos();
        let next = move |&(s, c): &(f64, f64)| Some((s * cosine + c * sine, c * cosine - s * sine));
        std::iter::successors(Some((0.0, 1.0)), next).take(self.size.highest + 1)
    }

    /// The place of `x` in cells of the grid, for its image near the `middle`.
    #[inline(always)]
    fn in_cells(&self, x: f64, middle: f64) -> f64 {
        let share = x / self.period;
        (share - (share - middle).round()) * self.size.nodes as f64
    }

    /// The stretch of some finite `coordinates`.
    pub(super) fn stretch(&self, coordinates: impl Iterator<Item = f64> + Clone) -> Stretch {
        let Some(first) = coordinates.clone().next().filter(|_| self.grid.is_some()) else {
            return Stretch { middle: 0.0, first: 0, len: self.size.stencil };
        };
        let middle = (first / self.period).fract();
        let mut lowest = i64::MAX;
        let mut highest = i64::MIN;
        for x in coordinates {
            let cell = self.in_cells(x, middle).floor() as i64;
            lowest = lowest.min(cell);
            highest = highest.max(cell);
        }
        Stretch { middle, first: lowest, len: (highest - lowest) as usize + self.size.stencil }
    }

    /// Where in a `stretch` the stencil of `x` starts.
    #[inline(always)]
    pub(super) fn start(&self, stretch: Stretch, x: f64) -> usize {
        (self.in_cells(x, stretch.middle).floor() as i64 - stretch.first) as usize
    }

    #[inline(always)]
    pub(super) fn find_stencil(&self, stretch: Stretch, x: f64, stencil: &mut Stencil) {
        stencil.first = self.start(stretch, x);
        stencil.len = self.size.stencil;
        let Some(grid) = &self.grid else {
            for (wave, (sine, cosine)) in self.waves_at(x).enumerate() {
                let k = self.wave_number(wave);
                stencil.values[2 * wave..][..2].copy_from_slice(&[cosine, sine]);
                stencil.slopes[2 * wave..][..2].copy_from_slice(&[-k * sine, k * cosine]);
            }
            return;
        };
        let place = self.in_cells(x, stretch.middle);
        let within = place - place.floor() - 0.5;
        let mut values = [0.0; WIDEST_SPLINE];
        let mut slopes = [0.0; WIDEST_SPLINE];
        for coefficients in &grid.powers {
            for node in 0..WIDEST_SPLINE {
                slopes[node] = slopes[node] * within + values[node];
                values[node] = values[node] * within + coefficients[node];
            }
        }
        let per_length = self.size.nodes as f64 / self.period;
        for node in 0..WIDEST_SPLINE {
            stencil.values[node] = values[node];
            stencil.slopes[node] = slopes[node] * per_length;
        }
    }

    /// The node of the grid for each one of a `stretch`.
    fn wrapped(&self, stretch: Stretch) -> impl Iterator<Item = usize> {
        let nodes = self.size.nodes;
        (0..nodes).cycle().skip(stretch.first.rem_euclid(nodes as i64) as usize).take(stretch.len)
    }

    /// Takes an array whose first index runs along a `stretch` to one whose last runs through the slots.
    pub(super) fn to_waves(&self, stretch: Stretch, field: &[f64]) -> Vec<f64> {
        let lines = field.len() / stretch.len;
        let slots = self.size.slots();
        let Some(grid) = &self.grid else { return transposed(field, stretch.len) };
        let nodes = self.size.nodes;
        let mut waves = vec![0.0; lines * slots];
        let batches = waves.par_chunks_mut(LINES_IN_A_BATCH * slots).enumerate();
        batches.with_min_len(PARALLEL_FROM / (LINES_IN_A_BATCH * nodes) + 1).for_each(|(batch, waves)| {
            let count = waves.len() / slots;
            // Two real lines make one complex line.
            let mut buffer = vec![Complex64::default(); count.div_ceil(2) * nodes];
            for (row, node) in field.chunks_exact(lines).zip(self.wrapped(stretch)) {
                for (pair, values) in row[batch * LINES_IN_A_BATCH..][..count].chunks(2).enumerate() {
                    buffer[pair * nodes + node] +=
                        Complex64::new(values[0], values.get(1).copied().unwrap_or(0.0));
                }
            }
            grid.forward.process(&mut buffer);
            for (spectrum, both) in buffer.chunks_exact(nodes).zip(waves.chunks_mut(2 * slots)) {
                let (first, second) = both.split_at_mut(slots);
                for (wave, gain) in grid.gains.iter().enumerate() {
                    let opposite = spectrum[if wave == 0 { 0 } else { nodes - wave }];
                    let sum = (spectrum[wave] + opposite) * (gain / 2.0);
                    let difference = (spectrum[wave] - opposite) * (gain / 2.0);
                    first[2 * wave..][..2].copy_from_slice(&[sum.re, -difference.im]);
                    if !second.is_empty() {
                        second[2 * wave..][..2].copy_from_slice(&[sum.im, difference.re]);
                    }
                }
            }
        });
        waves
    }

    /// The transpose of [`Self::to_waves`].
    pub(super) fn to_nodes(&self, stretch: Stretch, waves: &[f64]) -> Vec<f64> {
        let slots = self.size.slots();
        let lines = waves.len() / slots;
        let Some(grid) = &self.grid else { return transposed(waves, lines) };
        let nodes = self.size.nodes;
        let transform = |waves: &[f64]| {
            let mut buffer = vec![Complex64::default(); (waves.len() / slots).div_ceil(2) * nodes];
            for (spectrum, both) in buffer.chunks_exact_mut(nodes).zip(waves.chunks(2 * slots)) {
                let of_both =
                    |slot: usize| Complex64::new(both[slot], both.get(slots + slot).copied().unwrap_or(0.0));
                spectrum[0] = of_both(0);
                for (wave, gain) in grid.gains.iter().enumerate().skip(1) {
                    let cosine = of_both(2 * wave) * (gain / 2.0);
                    let sine = of_both(2 * wave + 1) * Complex64::new(0.0, gain / 2.0);
                    spectrum[wave] = cosine - sine;
                    spectrum[nodes - wave] = cosine + sine;
                }
            }
            grid.backward.process(&mut buffer);
            buffer
        };
        let mut field = vec![0.0; lines * stretch.len];
        // Each batch gets its own part of every row.
        let mut parts: Vec<_> =
            (0..lines.div_ceil(LINES_IN_A_BATCH)).map(|_| Vec::with_capacity(stretch.len)).collect();
        for row in field.chunks_exact_mut(lines) {
            for (of_a_batch, part) in parts.iter_mut().zip(row.chunks_mut(LINES_IN_A_BATCH)) {
                of_a_batch.push(part);
            }
        }
        let batches = waves.par_chunks(LINES_IN_A_BATCH * slots).zip(parts);
        batches.with_min_len(PARALLEL_FROM / (LINES_IN_A_BATCH * nodes) + 1).for_each(|(waves, parts)| {
            let buffer = transform(waves);
            for (part, node) in parts.into_iter().zip(self.wrapped(stretch)) {
                for (pair, values) in part.chunks_mut(2).enumerate() {
                    let both = buffer[pair * nodes + node];
                    values[0] = both.re;
                    if let Some(second) = values.get_mut(1) {
                        *second = both.im;
                    }
                }
            }
        });
        field
    }
}

/// The transpose of a `matrix` with these many `rows`.
fn transposed(matrix: &[f64], rows: usize) -> Vec<f64> {
    let columns = matrix.len() / rows;
    let mut transpose = vec![0.0; matrix.len()];
    for (row, entries) in matrix.chunks_exact(columns).enumerate() {
        for (column, &entry) in entries.iter().enumerate() {
            transpose[column * rows + row] = entry;
        }
    }
    transpose
}
