//! Where to split a Green's function between pairs and waves. Every choice gives the same flow to the accuracy that is
//! asked for, so the quickest is taken. It depends on the points alone, and on no clock.
//!
//! Work is counted in pairs of the direct sum in free space, each of which serves both of its points.

use std::f64::consts::PI;

use stokeslet_geometry::{Bounds, Lattice, Vector};

use super::modes::{BLOCK, Band, MOST_BLOCKS_KEPT, Size, number_of};
use super::near::cells_across;
use super::precision::Precision;
use super::slit::Window;
use crate::chebyshev::MOST_NODES;
use crate::fast::POINTS_IN_A_SMALL_LEAF;

/// The work of a pair's near part, and of one wall's share in it.
const WORK_OF_A_NEAR_PAIR: f64 = 3.5;
/// The work of making ready a point for one pass of the pair loop.
const WORK_OF_PACKING: f64 = 30.0;
/// The work of looking a pair up in a slit's table.
const WORK_OF_THE_TABLE: f64 = 220.0;
/// The work of one image in a block of the mobility, which is found by the plain formulas.
const WORK_OF_A_PLAIN_IMAGE: f64 = 100.0;
/// The work of one wave in such a block, without walls and with them.
const WORK_OF_A_PLAIN_WAVE: [f64; 2] = [5.0, 40.0];
/// The work of finding a point's stencils.
const WORK_OF_A_POINT: f64 = 150.0;
/// The work of spreading to one number of a grid, or of gathering from it.
const WORK_OF_A_WEIGHT: f64 = 0.16;
/// The work for each number of a grid and each axis, of the transform there or back.
const WORK_OF_A_TRANSFORM: f64 = 4.0;
/// The work for a block of waves between two nodes, if their couplings are kept and if they are not.
const WORK_OF_A_BLOCK: [f64; 2] = [16.0, 300.0];
/// The work for the mean flow between two nodes.
const WORK_OF_THE_MEAN: f64 = 4.0;
/// The rest of a slit keeps some kilobytes for each wave, and has no more waves than this.
const MOST_WAVES_OF_A_SLIT: f64 = 4e4;

/// A cutoff beyond this many of the longest period leaves hardly a wave to save.
const MOST_PERIODS: f64 = 4.0;
/// Below half the shortest period, each cutoff that is tried is this share of the one before.
const SHRINK: f64 = 0.8;
/// A cutoff is this share of its block. A point's own image would otherwise lie right on it, and count or not by rounding.
const SHORT_OF_AN_IMAGE: f64 = 1.0 - 1e-6;
/// So many are tried, which is enough for the most points that a case may have in 2D.
const SHRINKS: i32 = 32;
/// The sides of the points' box are rounded up to a power of this, so that moving points seldom need new waves.
const GROWTH_OF_A_BOX: f64 = 1.25;

/// What a split is wanted for.
pub(super) enum Use {
    Sum(Load),
    /// Blocks of the mobility, one by one.
    Blocks,
}

/// The points of a sum.
pub(super) struct Load {
    /// The heights of each side over the lowest wall, in rising order. Without a wall they only tell the number of points.
    pub(super) heights: [Vec<f64>; 2],
    /// Whether the two sides are the same points.
    pub(super) is_within: bool,
    pub(super) bounds: Bounds,
    /// A fast sum meets each point with no more than about this many.
    pub(super) most_partners: f64,
}

/// How the rest of a slit is summed.
#[derive(Clone, Copy)]
pub(super) enum OfASlit {
    Pairs,
    /// By the waves of the fluid's own lattice.
    Waves(Band),
    /// What a window leaves by pairs, and what it takes away by those waves.
    Both(Window, Band),
    /// By the waves of a lattice that is so wide that the window hides all images.
    Padded(Window, Band),
}

/// A fluid and an accuracy, as far as they decide the work.
#[derive(Clone, Copy)]
pub(super) struct Chooser {
    pub(super) dimension: usize,
    pub(super) lattice: Lattice,
    pub(super) walls: usize,
    pub(super) precision: Precision,
}

/// The layers of this `thickness` that hold some of the rising `heights`, each with the number that it holds.
fn occupied(mut heights: &[f64], thickness: f64) -> Vec<(i64, f64)> {
    let mut layers = Vec::new();
    while let Some(&lowest) = heights.first() {
        let number = number_of(lowest, thickness);
        let count = heights.partition_point(|&height| number_of(height, thickness) == number);
        layers.push((number, count as f64));
        heights = &heights[count..];
    }
    layers
}

/// The sum of `term` over the pairs of the `first` and the `second` layers that are no further than this many `apart`. It is given how far apart they are, and their pairs of points.
fn over_neighbours(
    first: &[(i64, f64)],
    second: &[(i64, f64)],
    apart: i64,
    term: impl Fn(i64, f64) -> f64,
) -> f64 {
    let mut sum = 0.0;
    for &(number, count) in first {
        let lowest = second.partition_point(|&(other, _)| other < number - apart);
        let near = second[lowest..].iter().take_while(|&&(other, _)| other <= number + apart);
        sum += near.map(|&(other, held)| term((other - number).abs(), count * held)).sum::<f64>();
    }
    sum
}

/// About the number of waves in a `band`, with no sign to their numbers.
fn waves(band: Band) -> f64 {
    let counts = band.sizes().map(|size| size.highest as f64 + 1.0);
    // They fill a ball.
    let share = [1.0, 1.0, PI / 4.0, PI / 6.0][counts.clone().filter(|&count| count > 1.0).count()];
    share * counts.product::<f64>()
}

fn cheapest<T>(options: impl IntoIterator<Item = (f64, T)>) -> (f64, T) {
    options
        .into_iter()
        .min_by(|first, second| first.0.total_cmp(&second.0))
        .expect("there is always an option")
}

impl Load {
    fn counts(&self) -> [f64; 2] {
        self.heights.each_ref().map(|heights| heights.len() as f64)
    }

    fn pairs(&self) -> f64 {
        self.counts()[0] * self.counts()[1] / if self.is_within { 2.0 } else { 1.0 }
    }
}

impl Chooser {
    /// The cutoffs that fill whole blocks of cells, and ever smaller ones.
    fn cutoffs(self) -> Vec<f64> {
        let mut cutoffs: Vec<_> =
            (1..=SHRINKS).map(|step| self.lattice.shortest() / 2.0 * SHRINK.powi(step)).collect();
        for axis in self.lattice.axes() {
            let half = SHORT_OF_AN_IMAGE * self.lattice.periods()[axis] / 2.0;
            let cells = std::iter::successors(Some(1.0), |cells: &f64| Some((1.25 * cells).ceil()));
            cutoffs.extend(
                cells
                    .map(|cells| cells * half)
                    .take_while(|&cutoff| cutoff <= MOST_PERIODS * self.lattice.longest()),
            );
        }
        cutoffs.sort_by(|first, second| second.total_cmp(first));
        cutoffs.dedup();
        cutoffs
    }

    /// The cutoff of a periodic fluid's near part.
    pub(super) fn cutoff(self, wanted: &Use) -> f64 {
        let mut best = (f64::INFINITY, self.lattice.longest());
        for cutoff in self.cutoffs() {
            let band = self.precision.band(self.lattice, cutoff);
            let (of_pairs, of_waves) = match wanted {
                Use::Blocks => (
                    self.images(cutoff) * WORK_OF_A_PLAIN_IMAGE * (1 + self.walls) as f64,
                    waves(band) * WORK_OF_A_PLAIN_WAVE[self.walls.min(1)],
                ),
                Use::Sum(load) => {
                    (self.work_of_near_pairs(load, cutoff), self.work_of_the_smooth_part(load, band, cutoff))
                }
            };
            best = cheapest([best, (of_pairs + of_waves, cutoff)]);
            // Points that take the waves themselves can cost a few times more than a somewhat finer grid.
            if of_waves > 4.0 * best.0 {
                break;
            }
        }
        best.1
    }

    /// About how many images of a point are looked at within a `range`.
    fn images(self, range: f64) -> f64 {
        self.lattice.axes().map(|axis| 2.0 * range / self.lattice.periods()[axis]).product()
    }

    /// The pairs that the tree hands to the loop for a `cutoff`, once for each pass.
    fn near_pairs(self, load: &Load, cutoff: f64) -> f64 {
        let [first, second] = load.counts();
        let in_a_leaf = 0.7 * POINTS_IN_A_SMALL_LEAF as f64 / first.max(second);
        let mut side =
            (in_a_leaf * self.lattice.content()).powf((self.lattice.axes().count() as f64).recip());
        let mut share = 1.0;
        if self.walls > 0 {
            let [lower, upper] = load.heights.each_ref().map(|heights| occupied(heights, cutoff));
            let height =
                load.bounds.sides()[self.dimension - 1].min(cutoff * lower.len().max(upper.len()) as f64);
            side =
                side.max((in_a_leaf * self.lattice.content() * height).powf((self.dimension as f64).recip()));
            share = (over_neighbours(&lower, &upper, 1, |_, pairs| pairs) / (first * second)
                + 2.0 * in_a_leaf)
                .min(1.0);
        }
        for axis in self.lattice.axes() {
            // The leaves that are near one fill a rounded box.
            let of_the_leaves = 1.8 * (cutoff + side) / self.lattice.periods()[axis];
            share *= of_the_leaves.min(cells_across(self.lattice, cutoff)[axis] as f64);
        }
        share * load.pairs()
    }

    fn work_of_near_pairs(self, load: &Load, cutoff: f64) -> f64 {
        let pairs = self.near_pairs(load, cutoff);
        let [first, second] = load.counts().map(|count| count.min(POINTS_IN_A_SMALL_LEAF as f64));
        let mut terms = 1.0;
        if self.walls > 0 {
            let [first, second] = load
                .heights
                .each_ref()
                .map(|all| all.partition_point(|&height| height < cutoff) as f64 / all.len() as f64);
            terms += 1.5 * self.walls as f64 * first.min(second);
        }
        pairs * terms * (WORK_OF_A_NEAR_PAIR + WORK_OF_PACKING * (first + second) / (first * second))
    }

    fn work_of_the_smooth_part(self, load: &Load, band: Band, cutoff: f64) -> f64 {
        if self.walls == 0 {
            return self.work_of_a_grid(load, band, [1.0; 2], 1);
        }
        let [first, second] =
            load.heights.each_ref().map(|heights| occupied(heights, self.precision.thickness(cutoff)));
        let layers = [first.len(), second.len()].map(|count| count as f64);
        // The further apart two layers are, the fewer waves are left.
        let range = self.precision.range_of_a_wave() / self.precision.thickness(cutoff);
        let blocks = |apart: i64| {
            let share = (range / band.largest / (apart as f64 - 0.5).max(0.0)).min(1.0);
            (waves(band) * share.powi(self.dimension as i32 - 1) / BLOCK as f64).ceil()
        };
        let furthest = (range * self.lattice.longest() / (2.0 * PI)) as i64 + 1;
        let of_near_layers = over_neighbours(&first, &second, furthest, |apart, _| blocks(apart));
        let between_layers = MOST_NODES.pow(2) as f64;
        self.work_of_a_grid(load, band, layers, MOST_NODES)
            + work_of_couplings(of_near_layers * between_layers)
            + WORK_OF_THE_MEAN * layers[0] * layers[1] * between_layers
    }

    /// The work of going to the waves of a `band` and back, if each side has these `layers` of so many `nodes`.
    fn work_of_a_grid(self, load: &Load, band: Band, layers: [f64; 2], nodes: usize) -> f64 {
        let numbers = (self.dimension * nodes) as f64;
        let of_a_point = WORK_OF_A_POINT
            + WORK_OF_A_WEIGHT * numbers * band.sizes().map(|size| size.stencil as f64).product::<f64>();
        let length = |size: Size| (size.nodes + size.stencil) as f64;
        let of_a_layer = WORK_OF_A_TRANSFORM
            * numbers
            * band.sizes().count() as f64
            * band.sizes().map(length).product::<f64>();
        of_a_point * load.counts().iter().sum::<f64>() + of_a_layer * (layers[0] + layers[1])
    }

    /// The work of the waves of a slit's rest in a `band`.
    fn work_of_a_rest(self, wanted: &Use, band: Band) -> f64 {
        let nodes = self.precision.nodes_across_a_slit();
        match wanted {
            _ if waves(band) > MOST_WAVES_OF_A_SLIT => f64::INFINITY,
            Use::Blocks => waves(band) * WORK_OF_A_PLAIN_WAVE[1],
            Use::Sum(load) => {
                let blocks = (waves(band) / BLOCK as f64).ceil() * nodes.pow(2) as f64;
                self.work_of_a_grid(load, band, [1.0; 2], nodes) + work_of_couplings(blocks)
            }
        }
    }

    /// How to sum the rest of a slit of this `width`.
    pub(super) fn of_a_slit(self, wanted: &Use, width: f64) -> OfASlit {
        let whole = Band {
            lattice: self.lattice,
            largest: self.precision.band_of_a_slit(width),
            accuracy: self.precision.0,
        };
        if !self.lattice.is_periodic() {
            let Use::Sum(load) = wanted else { return OfASlit::Pairs };
            let pairs = load.pairs().min(load.most_partners * load.counts().iter().sum::<f64>() / 4.0);
            let (window, lattice) = self.padded(load.bounds, width);
            let band = Band { lattice, ..whole };
            let of_waves = self.work_of_a_rest(wanted, band);
            return cheapest([
                (WORK_OF_THE_TABLE * pairs, OfASlit::Pairs),
                (of_waves, OfASlit::Padded(window, band)),
            ])
            .1;
        }
        let mut best = (self.work_of_a_rest(wanted, whole), OfASlit::Waves(whole));
        for end in self.cutoffs().into_iter().filter(|&end| end <= self.lattice.longest()) {
            let window = self.precision.window(0.0, end);
            let band = Band { largest: window.band() * (1.0 + 2.0 / window.steepness.powi(2)), ..whole };
            if band.largest >= whole.largest {
                break;
            }
            let images = self.images(end).max(1.0);
            let pairs = if let Use::Sum(load) = wanted { self.near_pairs(load, end) } else { images };
            best = cheapest([
                best,
                (
                    2.0 * WORK_OF_THE_TABLE * pairs + self.work_of_a_rest(wanted, band),
                    OfASlit::Both(window, band),
                ),
            ]);
        }
        best.1
    }

    /// The window that is 1 between any points in some `bounds`, and the lattice whose other images it hides.
    fn padded(self, bounds: Bounds, width: f64) -> (Window, Lattice) {
        let rounded =
            |side: f64| width * GROWTH_OF_A_BOX.powf((side / width).max(0.5).log(GROWTH_OF_A_BOX).ceil());
        let is_along = |axis: usize| axis < self.dimension - 1;
        let sides = Vector::from_fn(|axis| if is_along(axis) { rounded(bounds.sides()[axis]) } else { 0.0 });
        let window = self.precision.window_of_a_slit(sides.length(), width);
        (
            window,
            Lattice::new(Vector::from_fn(|axis| if is_along(axis) { sides[axis] + window.end } else { 0.0 })),
        )
    }
}

/// The work of applying these many `blocks` of waves between nodes.
fn work_of_couplings(blocks: f64) -> f64 {
    let kept = blocks.min(MOST_BLOCKS_KEPT as f64);
    WORK_OF_A_BLOCK[0] * kept + WORK_OF_A_BLOCK[1] * (blocks - kept)
}
