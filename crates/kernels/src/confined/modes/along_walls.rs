//! The response of each wave along a wall, which couples all heights.

use std::sync::Arc;

use rayon::prelude::*;
use stokeslet_geometry::Vector;

use super::axis::{Axis, PARALLEL_FROM};
use super::layers::Layers;
use super::rows::{Amplitudes, BLOCK, Kept, Row};
use super::{Output, twisted};
use crate::confined::coupling::Coupling;

/// The couplings of a flow for the waves, from the longest on. A list of them ends where the others have died out.
pub(in crate::confined) trait Couplings: Send + Sync {
    /// Those to a target's node from a source's. Each is the number of a layer and of a node in it.
    fn between_nodes(&self, layers: &Layers, target: (i64, usize), source: (i64, usize)) -> Vec<Coupling>;

    /// What gives those to a target at any height from a source at this `height`.
    fn of_a_source<'a>(&'a self, layers: &'a Layers, height: f64) -> Box<dyn Fn(f64) -> Vec<Coupling> + 'a>;

    fn bytes(&self) -> usize;
}

pub(in crate::confined) struct Wave {
    /// The wave number.
    pub(in crate::confined) k: f64,
    /// The whole waves in each period.
    numbers: [usize; 2],
    direction: [f64; 2],
    /// The weight of the Fourier series.
    weight: f64,
}

/// The waves along some `axes` up to the `largest` wave number, from the longest on.
pub(super) fn waves(axes: &[Axis], largest: f64) -> Vec<Wave> {
    let mut waves = Vec::new();
    for i in 0..=axes[0].size.highest {
        for j in 0..=axes.get(1).map_or(0, |axis| axis.size.highest) {
            let vector = [axes[0].wave_number(i), axes.get(1).map_or(0.0, |axis| axis.wave_number(j))];
            let k = (vector[0].powi(2) + vector[1].powi(2)).sqrt();
            let direction = if k > 0.0 { vector.map(|component| component / k) } else { [1.0, 0.0] };
            let weight = axes[0].weight(i) * axes.get(1).map_or(1.0, |axis| axis.weight(j));
            waves.extend((k <= largest).then_some(Wave { k, numbers: [i, j], direction, weight }));
        }
    }
    waves.sort_by(|first, second| first.k.total_cmp(&second.k));
    waves
}

pub(super) struct AlongWalls {
    pub(super) layers: Layers,
    waves: Vec<Wave>,
    couplings: Box<dyn Couplings>,
    kept: Kept,
}

/// Where a class of one wave stands in the planes of a node, which hold one component each.
struct Places {
    scalar: usize,
    /// For each component along the wall, with its sign.
    along: [(usize, f64); 2],
    across: usize,
}

impl AlongWalls {
    pub(super) fn new(layers: Layers, waves: Vec<Wave>, couplings: Box<dyn Couplings>) -> Self {
        Self { layers, waves, couplings, kept: Kept::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.couplings.bytes() + self.kept.bytes()
    }

    /// What the nodes of a `source` layer do to the `output` at a `target` node.
    fn row(&self, target: (i64, usize), source: i64, output: Output) -> Row {
        let of_a_node = |node| {
            let couplings = self.couplings.between_nodes(&self.layers, target, (source, node));
            couplings.into_iter().zip(&self.waves).map(|(coupling, wave)| coupling * wave.weight).collect()
        };
        Row::new((0..self.layers.nodes()).map(of_a_node).collect(), output)
    }

    /// Hands `visit` each wave's number and each of its classes, with their places.
    #[inline(always)]
    fn for_each_class(&self, axes: &[Axis], mut visit: impl FnMut(usize, usize, &Wave, Places)) {
        let strides = [axes.get(1).map_or(1, |axis| axis.size.slots()), 1];
        let plane = axes[0].size.slots() * strides[0];
        for (number, wave) in self.waves.iter().enumerate() {
            for class in 0..2 * axes.len() {
                let sines = [class & 1, class >> 1];
                let scalar = (2 * wave.numbers[0] + sines[0]) * strides[0] + 2 * wave.numbers[1] + sines[1];
                let first = twisted(scalar, strides[0], sines[0] == 1);
                let second =
                    if axes.len() == 2 { twisted(plane + scalar, 1, sines[1] == 1) } else { (first.0, 0.0) };
                visit(
                    number,
                    class,
                    wave,
                    Places { scalar, along: [first, second], across: axes.len() * plane + scalar },
                );
            }
        }
    }

    /// The waves of an `output` in the layers of some `targets`, given those of the `forces` in the layers of the `sources`.
    pub(super) fn respond(
        &self,
        axes: &[Axis],
        [targets, sources]: [&[i64]; 2],
        forces: &[f64],
        output: Output,
    ) -> Vec<f64> {
        let d = axes.len() + 1;
        let nodes = self.layers.nodes();
        let blocks = self.waves.len().div_ceil(BLOCK);
        let plane: usize = axes.iter().map(|axis| axis.size.slots()).product();
        let of_a_layer = |forces: &[f64]| {
            let mut amplitudes = vec![Amplitudes::default(); blocks * nodes];
            for (node, forces) in forces.chunks_exact(d * plane).enumerate() {
                self.for_each_class(axes, |number, class, wave, places| {
                    let [x, y] = places.along.map(|(place, sign)| sign * forces[place]);
                    let [cosine, sine] = wave.direction;
                    let own = &mut amplitudes[number / BLOCK * nodes + node][class];
                    own[0][number % BLOCK] = cosine * x + sine * y;
                    own[1][number % BLOCK] = cosine * y - sine * x;
                    own[2][number % BLOCK] = forces[places.across];
                });
            }
            amplitudes
        };
        let of_sources: Vec<_> = forces
            .par_chunks_exact(nodes * d * plane)
            .with_min_len(PARALLEL_FROM / (nodes * d * plane) + 1)
            .map(of_a_layer)
            .collect();
        let of_a_node = output.components(d) * plane;
        let mut flow = vec![0.0; targets.len() * nodes * of_a_node];
        let of_nodes = flow.par_chunks_exact_mut(of_a_node).enumerate();
        of_nodes.with_min_len(PARALLEL_FROM / forces.len() + 1).for_each(|(target, flow)| {
            let mut sums = vec![Amplitudes::default(); blocks];
            for (&source, amplitudes) in sources.iter().zip(&of_sources) {
                let node = (targets[target / nodes], target % nodes);
                let row = match output {
                    Output::Velocity => self.kept.get((node, source), || self.row(node, source, output)),
                    Output::Pressure => Arc::new(self.row(node, source, output)),
                };
                row.add(amplitudes, nodes, &mut sums);
            }
            self.for_each_class(axes, |number, class, wave, places| {
                let [along, sideways, across] =
                    sums[number / BLOCK][class].each_ref().map(|block| block[number % BLOCK]);
                let [cosine, sine] = wave.direction;
                match output {
                    Output::Velocity => {
                        let [(x, x_sign), (y, y_sign)] = places.along;
                        flow[x] += x_sign * (cosine * along - sine * sideways);
                        flow[y] += y_sign * (sine * along + cosine * sideways);
                        flow[places.across] = across;
                    }
                    Output::Pressure => flow[places.scalar] = across,
                }
            });
        });
        flow
    }

    /// Adds to the `blocks` of the mobility between some `targets` and a `source`.
    pub(super) fn add_blocks(
        &self,
        axes: &[Axis],
        targets: &[Vector],
        source: Vector,
        blocks: &mut [[Vector; 3]],
    ) {
        let last = axes.len();
        let couplings_at = self.couplings.of_a_source(&self.layers, self.layers.height_at(source[last]));
        for (&target, block) in targets.iter().zip(blocks) {
            let along_x: Vec<_> = axes[0].waves_at(target.x - source.x).collect();
            let along_y =
                axes.get(1).map_or(vec![(0.0, 1.0)], |axis| axis.waves_at(target.y - source.y).collect());
            let mut sums = [Vector::ZERO; 3];
            for (wave, coupling) in self.waves.iter().zip(couplings_at(self.layers.height_at(target[last]))) {
                let Coupling { along, sideways, along_across, across_along, across, .. } =
                    coupling * wave.weight;
                let ((sx, cx), (sy, cy)) = (along_x[wave.numbers[0]], along_y[wave.numbers[1]]);
                let [x, y] = wave.direction;
                let even = cx * cy;
                let odd = [x * sx * cy, y * cx * sy];
                let skew = (sideways - along) * x * y * sx * sy;
                sums[0] +=
                    Vector::new((along * x * x + sideways * y * y) * even, skew, across_along * odd[0]);
                sums[1] +=
                    Vector::new(skew, (along * y * y + sideways * x * x) * even, across_along * odd[1]);
                sums[2] += Vector::new(-along_across * odd[0], -along_across * odd[1], across * even);
            }
            let index = |axis: usize| if axis == last { 2 } else { axis };
            for column in 0..=last {
                for row in 0..=last {
                    block[column][row] += sums[index(column)][index(row)];
                }
            }
        }
    }
}
