//! The rest of a slit for the waves of a grid, between the nodes of the one layer that fills it.

use rayon::prelude::*;

use super::hankel::{self, Term, Window};
use super::pairs;
use super::spectrum::Spectrum;
use super::table::Table;
use crate::confined::coupling::Coupling;
use crate::confined::modes::{Couplings, Layers};
use crate::direct::Kernel;

/// Which part of R the waves hold.
#[derive(Clone, Copy)]
pub(in crate::confined) enum Content<'a> {
    Whole,
    /// What a window leaves. In a wide enough lattice, that is the R of a slit that does not repeat.
    Within(&'a Table, Window),
    /// What it takes away, which is smooth on the scale of the window.
    Beyond(&'a Table, Window),
}

pub(in crate::confined) struct RestOfWaves {
    /// For each distinct wave number, the couplings to the first half of the nodes from each. The others are their mirror images.
    distinct: Vec<Vec<Coupling>>,
    /// Which of those each wave has.
    of_waves: Vec<usize>,
}

impl RestOfWaves {
    /// This `content` of a `kernel`'s R, for some rising `wave_numbers`.
    pub(in crate::confined) fn new(
        kernel: Kernel,
        layers: &Layers,
        wave_numbers: &[f64],
        content: Content,
    ) -> Self {
        let mut numbers = wave_numbers.to_vec();
        numbers.dedup();
        let of_waves = wave_numbers.iter().map(|k| numbers.partition_point(|lower| lower < k)).collect();
        let heights: Vec<_> = (0..layers.nodes()).map(|node| layers.height(0, node)).collect();
        let distinct = match content {
            Content::Whole => whole(kernel, layers.thickness, &heights, &numbers),
            Content::Within(table, window) => windowed(kernel.dimension, table, window, &heights, &numbers),
            Content::Beyond(table, window) => {
                let mut all = whole(kernel, layers.thickness, &heights, &numbers);
                let within = windowed(kernel.dimension, table, window, &heights, &numbers);
                for (coupling, part) in all.iter_mut().flatten().zip(within.into_iter().flatten()) {
                    *coupling = *coupling - part;
                }
                all
            }
        };
        Self { distinct, of_waves }
    }
}

/// The numbers of the target's and the source's node, for each coupling that is stored.
fn stored_pairs(nodes: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..nodes.div_ceil(2)).flat_map(move |target| (0..nodes).map(move |source| [target, source]))
}

/// The coupling between any two of these many `nodes`, given the `stored` ones.
#[inline(always)]
fn between(stored: &[Coupling], nodes: usize, [target, source]: [usize; 2]) -> Coupling {
    match stored.get(target * nodes + source) {
        Some(&coupling) => coupling,
        None => stored[(nodes - 1 - target) * nodes + nodes - 1 - source].upside_down(),
    }
}

fn whole(kernel: Kernel, width: f64, heights: &[f64], wave_numbers: &[f64]) -> Vec<Vec<Coupling>> {
    let spectrum = Spectrum::new(kernel, width, wave_numbers.get(1).map_or(0.0, |k| k.recip()));
    let heights: Vec<_> = heights.iter().map(|&z| spectrum.height(z)).collect();
    let at = |&k: &f64| {
        let wave = spectrum.at(k);
        let levels: Vec<_> = heights.iter().map(|height| wave.level(height)).collect();
        stored_pairs(levels.len())
            .map(|[target, source]| wave.rest(&levels[target], &levels[source]))
            .collect()
    };
    wave_numbers.par_iter().map(at).collect()
}

fn windowed(
    dimension: usize,
    table: &Table,
    window: Window,
    heights: &[f64],
    wave_numbers: &[f64],
) -> Vec<Vec<Coupling>> {
    let frequency = wave_numbers.last().unwrap_or(&0.0) + window.band() / 2.0;
    let rule = hankel::rule(table.width, window.end, frequency);
    let sample = |&(distance, _): &(f64, f64)| -> Vec<_> {
        let (factor, _) = window.at(distance);
        stored_pairs(heights.len())
            .map(|pair| pairs::coupling(table, distance, pair.map(|node| heights[node])) * factor)
            .collect()
    };
    let samples: Vec<_> = rule.par_iter().map(sample).collect();
    let at = |&k: &f64| {
        let mut sums = vec![Coupling::default(); stored_pairs(heights.len()).count()];
        for (&node, couplings) in rule.iter().zip(&samples) {
            Term::to_a_wave(dimension, k, node).add(couplings, &mut sums);
        }
        sums
    };
    wave_numbers.par_iter().map(at).collect()
}

impl Couplings for RestOfWaves {
    fn between_nodes(
        &self,
        layers: &Layers,
        (_, target): (i64, usize),
        (_, source): (i64, usize),
    ) -> Vec<Coupling> {
        self.of_waves
            .iter()
            .map(|&number| between(&self.distinct[number], layers.nodes(), [target, source]))
            .collect()
    }

    fn of_a_source<'a>(&'a self, layers: &'a Layers, height: f64) -> Box<dyn Fn(f64) -> Vec<Coupling> + 'a> {
        let nodes = layers.nodes();
        let interpolated = |weights: &[f64], at: &dyn Fn(usize) -> Coupling| {
            weights
                .iter()
                .enumerate()
                .fold(Coupling::default(), |sum, (node, &weight)| sum + at(node) * weight)
        };
        let of_the_source = layers.weights(height);
        let mut to_nodes = Vec::new();
        for stored in &self.distinct {
            for target in 0..nodes {
                to_nodes
                    .push(interpolated(&of_the_source, &|source| between(stored, nodes, [target, source])));
            }
        }
        Box::new(move |height| {
            let of_the_target = layers.weights(height);
            let at_the_target =
                |to_nodes: &[Coupling]| interpolated(&of_the_target, &|target| to_nodes[target]);
            let distinct: Vec<_> = to_nodes.chunks_exact(nodes).map(at_the_target).collect();
            self.of_waves.iter().map(|&number| distinct[number]).collect()
        })
    }

    fn bytes(&self) -> usize {
        self.distinct.iter().map(|stored| size_of_val(&stored[..])).sum()
    }
}
