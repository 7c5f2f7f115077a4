//! Points on the grid of some modes: spreading their forces over it, and gathering the flow from it.
//!
//! A field on the grid has three indices and then the components. In 2D the middle index has a single value.

use std::ops::Range;

use rayon::prelude::*;
use stokeslet_geometry::{Vector, Vectors};

use super::axis::{Axis, Stencil, Stretch};
use super::layers::Layers;
use crate::chebyshev::MOST_NODES;
use crate::pairs::{Share, vectorized};

/// Numbers that are added at once.
const BLOCK: usize = 8;
/// The blocks that hold a vector for each node of a stencil.
const BLOCKS_OF_A_LINE: usize = 3 * MOST_NODES / BLOCK;
/// Points are gathered, and shared among processes, in groups of this many.
const POINTS_IN_A_GROUP: usize = 64;
/// Fewer points than this are not worth waking a thread for.
const PARALLEL_FROM: usize = 256;

/// A point's values along the last index.
type Line = [[f64; BLOCK]; BLOCKS_OF_A_LINE];

/// Points that move, and the forces that they carry.
#[derive(Clone, Copy)]
pub(super) struct Moves<'a> {
    pub(super) displacements: &'a [f64],
    pub(super) forces: &'a [f64],
}

/// A field's value at a point, and its derivative along each axis of space.
#[derive(Clone, Copy, Default)]
pub(super) struct Sample {
    pub(super) value: Vector,
    pub(super) slopes: [Vector; 3],
}

pub(super) struct Placement<'a> {
    axes: &'a [Axis],
    /// Present if the last axis of space crosses a wall.
    layers: Option<&'a Layers>,
    x: Vectors<'a>,
    stretches: Vec<Stretch>,
    /// The numbers of the layers that hold points, in order.
    pub(super) occupied: Vec<i64>,
    shape: [usize; 3],
    /// Each point after the start of its stencils, so that neighbours follow each other.
    order: Vec<([usize; 2], usize)>,
}

impl<'a> Placement<'a> {
    /// At least one finite point `x`.
    pub(super) fn new(axes: &'a [Axis], layers: Option<&'a Layers>, x: Vectors<'a>) -> Self {
        let d = x.dimension();
        let along = |axis: usize| (0..x.count()).map(move |point| x.coordinate(point, axis));
        let stretches: Vec<_> =
            axes.iter().enumerate().map(|(number, axis)| axis.stretch(along(number))).collect();
        let mut lengths: Vec<_> = stretches.iter().map(|stretch| stretch.len).collect();
        let mut occupied = Vec::new();
        if let Some(layers) = layers {
            occupied.extend(along(d - 1).map(|z| layers.number_at(z)));
            occupied.sort_unstable();
            occupied.dedup();
            lengths.push(occupied.len() * layers.nodes());
        }
        let start = |point: usize, axis: usize| axes[axis].start(stretches[axis], x.coordinate(point, axis));
        let mut order: Vec<_> =
            (0..x.count()).map(|point| ([0, d - 2].map(|axis| start(point, axis)), point)).collect();
        order.sort_unstable();
        let shape = [lengths[0], if d == 3 { lengths[1] } else { 1 }, lengths[d - 1]];
        Self { axes, layers, x, stretches, occupied, shape, order }
    }

    pub(super) fn dimension(&self) -> usize {
        self.x.dimension()
    }

    #[inline(always)]
    fn find_stencils(&self, point: usize, stencils: &mut [Stencil; 3]) {
        let d = self.x.dimension();
        for (number, axis) in self.axes.iter().enumerate() {
            axis.find_stencil(
                self.stretches[number],
                self.x.coordinate(point, number),
                &mut stencils[index_of(number, d)],
            );
        }
        if let Some(layers) = self.layers {
            layers.find_stencil(&self.occupied, self.x.coordinate(point, d - 1), &mut stencils[2]);
        }
    }

    /// The waves of the `forces` at its points, and of the dipoles that any `moves` make.
    pub(super) fn waves_of(&self, forces: &[f64], moves: Option<Moves>) -> Vec<f64> {
        let slab = self.shape[1] * self.shape[2] * self.x.dimension();
        let mut field = vec![0.0; self.shape[0] * slab];
        // A node gets its terms in the order of the points, however the slabs are shared out.
        let bands = if self.x.count() < PARALLEL_FROM { 1 } else { rayon::current_num_threads() };
        let slabs = self.shape[0].div_ceil(bands);
        field.par_chunks_mut(slabs * slab).enumerate().for_each(|(band, part)| {
            let own = band * slabs..band * slabs + part.len() / slab;
            vectorized(
                #[inline(always)]
                || self.spread(forces, moves, own, part),
            );
        });
        for (axis, &stretch) in self.axes.iter().zip(&self.stretches) {
            field = axis.to_waves(stretch, &field);
        }
        field
    }

    /// Adds to the `part` of a field that holds these `slabs`.
    #[inline(always)]
    fn spread(&self, forces: &[f64], moves: Option<Moves>, slabs: Range<usize>, part: &mut [f64]) {
        let d = self.x.dimension();
        let mut stencils = fresh_stencils();
        let reach = self.axes[0].size.stencil;
        let first = self.order.partition_point(|([start, _], _)| start + reach <= slabs.start);
        for &(_, point) in self.order[first..].iter().take_while(|([start, _], _)| *start < slabs.end) {
            self.find_stencils(point, &mut stencils);
            let [outer, middle, inner] = &stencils;
            let mut line = Line::default();
            add_to_a_line(&mut line, &inner.values[..inner.len], 1.0, &forces[point * d..][..d]);
            // A force that moves is a dipole.
            let mut moved = Line::default();
            let mut displacement = [0.0; 3];
            if let Some(Moves { displacements, forces }) = moves {
                for axis in 0..d {
                    displacement[index_of(axis, d)] = displacements[point * d + axis];
                }
                add_to_a_line(
                    &mut line,
                    &inner.slopes[..inner.len],
                    displacement[2],
                    &forces[point * d..][..d],
                );
                add_to_a_line(&mut moved, &inner.values[..inner.len], 1.0, &forces[point * d..][..d]);
            }
            for slab in slabs.start.max(outer.first)..slabs.end.min(outer.first + outer.len) {
                let i = slab - outer.first;
                for j in 0..middle.len {
                    let start = (((slab - slabs.start) * self.shape[1] + middle.first + j) * self.shape[2]
                        + inner.first)
                        * d;
                    let sums = &mut part[start..][..inner.len * d];
                    add_scaled(sums, outer.values[i] * middle.values[j], line.as_flattened());
                    if moves.is_some() {
                        let weight = outer.slopes[i] * displacement[0] * middle.values[j]
                            + outer.values[i] * middle.slopes[j] * displacement[1];
                        add_scaled(sums, weight, moved.as_flattened());
                    }
                }
            }
        }
    }

    /// The field that has these `waves`, at those points that belong to this process's `share`. The others get zeros.
    pub(super) fn samples_of<const SLOPES: bool>(&self, mut waves: Vec<f64>, share: Share) -> Vec<Sample> {
        for (axis, &stretch) in self.axes.iter().zip(&self.stretches).rev() {
            waves = axis.to_nodes(stretch, &waves);
        }
        let components = waves.len() / self.shape.iter().product::<usize>();
        // The last block of a line may reach beyond it.
        waves.resize(waves.len() + BLOCK, 0.0);
        let mut sorted = vec![Sample::default(); self.order.len()];
        let groups = sorted.par_chunks_mut(POINTS_IN_A_GROUP).zip(self.order.par_chunks(POINTS_IN_A_GROUP));
        groups.enumerate().with_min_len(PARALLEL_FROM / POINTS_IN_A_GROUP / 2).for_each(
            |(group, (samples, points))| {
                if share.owns(group, group) {
                    vectorized(
                        #[inline(always)]
                        || self.gather::<SLOPES>(&waves, components, points, samples),
                    );
                }
            },
        );
        let mut samples = vec![Sample::default(); sorted.len()];
        for (&(_, point), sample) in self.order.iter().zip(sorted) {
            samples[point] = sample;
        }
        samples
    }

    #[inline(always)]
    fn gather<const SLOPES: bool>(
        &self,
        field: &[f64],
        components: usize,
        points: &[([usize; 2], usize)],
        samples: &mut [Sample],
    ) {
        let d = self.x.dimension();
        let mut stencils = fresh_stencils();
        for (&(_, point), sample) in points.iter().zip(samples) {
            self.find_stencils(point, &mut stencils);
            let [outer, middle, inner] = &stencils;
            let len = (inner.len * components).next_multiple_of(BLOCK);
            // The sums with the values of both outer indices, and with the slopes of each.
            let mut lines = [Line::default(); 3];
            for i in 0..outer.len {
                for j in 0..middle.len {
                    let start = (((outer.first + i) * self.shape[1] + middle.first + j) * self.shape[2]
                        + inner.first)
                        * components;
                    let values = &field[start..][..len];
                    add_scaled(
                        &mut lines[0].as_flattened_mut()[..len],
                        outer.values[i] * middle.values[j],
                        values,
                    );
                    if SLOPES {
                        add_scaled(
                            &mut lines[1].as_flattened_mut()[..len],
                            outer.slopes[i] * middle.values[j],
                            values,
                        );
                        add_scaled(
                            &mut lines[2].as_flattened_mut()[..len],
                            outer.values[i] * middle.slopes[j],
                            values,
                        );
                    }
                }
            }
            let (values, slopes) = (&inner.values[..inner.len], &inner.slopes[..inner.len]);
            sample.value = along_a_line(&lines[0], values, components);
            if SLOPES {
                sample.slopes[0] = along_a_line(&lines[1], values, components);
                sample.slopes[1] = along_a_line(&lines[2], values, components);
                sample.slopes[d - 1] = along_a_line(&lines[0], slopes, components);
            }
        }
    }
}

/// The index of a field that runs along an `axis` of space.
#[inline(always)]
fn index_of(axis: usize, dimension: usize) -> usize {
    if axis == dimension - 1 { 2 } else { axis }
}

/// Each is that of an index with a single value.
#[inline(always)]
fn fresh_stencils() -> [Stencil; 3] {
    [Stencil { len: 1, values: [1.0; MOST_NODES], ..Stencil::default() }; 3]
}

#[inline(always)]
fn add_to_a_line(line: &mut Line, weights: &[f64], factor: f64, vector: &[f64]) {
    for (node, weight) in line.as_flattened_mut().chunks_exact_mut(vector.len()).zip(weights) {
        for (sum, component) in node.iter_mut().zip(vector) {
            *sum += factor * weight * component;
        }
    }
}

#[inline(always)]
fn along_a_line(line: &Line, weights: &[f64], components: usize) -> Vector {
    let mut sums = [0.0; 3];
    for (node, weight) in line.as_flattened().chunks_exact(components).zip(weights) {
        for (sum, component) in sums.iter_mut().zip(node) {
            *sum += weight * component;
        }
    }
    sums.into()
}

/// `sums += factor * terms`, in whole blocks as far as they go. The compiler's own blocks would be longer than most lines.
#[inline(always)]
fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    let (terms, last_terms) = terms[..sums.len()].as_chunks::<BLOCK>();
    let (sums, last_sums) = sums.as_chunks_mut::<BLOCK>();
    for (sums, terms) in sums.iter_mut().zip(terms).take(BLOCKS_OF_A_LINE) {
        let mut block = *sums;
        for lane in 0..BLOCK {
            block[lane] += factor * terms[lane];
        }
        *sums = block;
    }
    for (sum, term) in last_sums.iter_mut().zip(last_terms) {
        *sum += factor * term;
    }
}
