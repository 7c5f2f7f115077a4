//! Slits and periodic cells, whose Green's functions have no closed form.
//!
//! Each is a part that the pair loops sum, and smooth parts that `modes` sum as waves.
//!
//! | fluid | by pairs | by waves |
//! |---|---|---|
//! | periodic | the blob's `near` part, over the images and their reflections in any walls | the blob's smooth part, with its reflections |
//! | a slit | the blob and its first images, unless the slit is periodic | its rest, or by pairs where that is quicker |
//!
//! All here is in the frame of the walls, and leaves out the factor 1/4πμ or 1/8πμ.

mod choice;
mod coupling;
mod mixture;
mod modes;
mod near;
mod precision;
mod slit;
mod smooth_by_walls;
mod store;

use std::sync::Arc;

use rayon::prelude::*;
use stokeslet_geometry::{Bounds, Lattice, Vector, Vectors};

use crate::boundary::{Reflection, Wall};
use crate::chebyshev::MOST_NODES;
use crate::direct::{Kernel, Product};
use crate::fast::{Fast, Fineness, Reach};
use crate::pairs::{Pairs, Share};
use crate::plain::{self, Profiles};
use crate::products::POSITIONS;
use choice::{Chooser, Load, OfASlit, Use};
use mixture::Mixture;
use modes::{Band, Layers, Modes};
use near::Near;
use precision::Precision;
use slit::{ByPairs, Content, RestOfWaves, Table};
use smooth_by_walls::SmoothByWalls;
use store::Store;

/// A fast sum costs about as much as a direct one in which each point meets this many.
const PARTNERS_IN_A_FAST_SUM: f64 = 20_000.0;
/// Beyond this coordinate, squared distances would overflow.
const LARGEST_COORDINATE: f64 = 1e150;

/// A slit, a periodic cell, or both.
pub(crate) struct Confinement {
    dimension: usize,
    lattice: Lattice,
    /// From the lowest up.
    walls: Vec<Wall>,
    splits: Store<(Arc<Near>, Arc<Modes>)>,
    tables: Store<Table>,
    rests: Store<Modes>,
}

/// The Green's function of one blob in a confinement, to one relative accuracy.
#[derive(Clone, Copy)]
pub(crate) struct Green<'a> {
    pub(crate) confinement: &'a Confinement,
    pub(crate) kernel: Kernel,
    pub(crate) accuracy: f64,
}

/// Its parts, as they are split for one use.
#[derive(Default)]
struct Parts {
    /// Absent if the fluid does not repeat, so that the whole blob is summed by pairs.
    near: Option<Arc<Near>>,
    rest: Option<ByPairs>,
    modes: Vec<Arc<Modes>>,
}

fn are_places(x: &[f64]) -> bool {
    x.iter().all(|coordinate| coordinate.abs() < LARGEST_COORDINATE)
}

impl Confinement {
    /// A fluid with walls at these `levels` of the last axis. The `lattice` repeats along all other axes or along none.
    pub(crate) fn new(dimension: usize, lattice: Lattice, levels: impl IntoIterator<Item = f64>) -> Self {
        Self {
            dimension,
            lattice,
            walls: levels.into_iter().map(|at| Wall { normal: Vector::unit(dimension - 1), at }).collect(),
            splits: Store::new(|(_, modes)| modes.bytes()),
            tables: Store::new(Table::bytes),
            rests: Store::new(Modes::bytes),
        }
    }

    fn bottom(&self) -> f64 {
        self.walls.first().map_or(0.0, |wall| wall.at)
    }

    /// The width, if it is a slit.
    fn width(&self) -> Option<f64> {
        self.walls.get(1).map(|upper| upper.at - self.bottom())
    }

    /// The shortest of its lengths.
    pub(crate) fn shortest(&self) -> f64 {
        self.lattice.shortest().min(self.width().unwrap_or(f64::INFINITY))
    }

    /// The points `a` among themselves, or between them and `b`.
    fn load(&self, a: &[f64], b: Option<&[f64]>, is_fast: bool) -> Use {
        let sides = [a, b.unwrap_or(a)].map(|x| Vectors::new(x, self.dimension));
        let heights = sides.map(|x| {
            let mut heights: Vec<_> =
                x.iter().map(|point| point[self.dimension - 1] - self.bottom()).collect();
            if !self.walls.is_empty() && self.lattice.is_periodic() {
                heights.sort_unstable_by(f64::total_cmp);
            }
            heights
        });
        Use::Sum(Load {
            heights,
            is_within: b.is_none(),
            bounds: Bounds::around(sides[0].iter().chain(sides[1].iter())),
            most_partners: if is_fast { PARTNERS_IN_A_FAST_SUM } else { f64::INFINITY },
        })
    }
}

impl Green<'_> {
    fn chooser(self) -> Chooser {
        let Confinement { dimension, lattice, walls, .. } = self.confinement;
        Chooser {
            dimension: *dimension,
            lattice: *lattice,
            walls: walls.len(),
            precision: Precision::of(self.accuracy),
        }
    }

    /// The key of what also depends on some `lengths`.
    fn key(self, [first, second, third]: [f64; 3]) -> store::Key {
        [f64::from(self.kernel.blob as u8), self.kernel.epsilon, self.accuracy, first, second, third]
    }

    /// The blob's near part and its smooth part, at a `cutoff`.
    fn split(self, cutoff: f64) -> (Arc<Near>, Arc<Modes>) {
        let Self { confinement, kernel, accuracy } = self;
        let precision = Precision::of(accuracy);
        let sharpness = precision.sharpness(cutoff);
        let smooth = Mixture::new(kernel, sharpness, cutoff.max(confinement.lattice.longest()));
        let band = precision.band(confinement.lattice, cutoff);
        let modes = if confinement.walls.is_empty() {
            Modes::everywhere(band, &smooth)
        } else {
            let layers = Layers::new(confinement.bottom(), precision.thickness(cutoff), MOST_NODES);
            let walls = confinement.walls.iter().map(|wall| wall.at - confinement.bottom()).collect();
            let range = precision.range_of_a_wave();
            Modes::along_walls(band, layers, |_, numbers| {
                Box::new(SmoothByWalls::new(kernel, sharpness, walls, numbers, range))
            })
        };
        (Arc::new(Near::new(kernel, &smooth, cutoff, precision.0)), Arc::new(modes))
    }

    /// The waves in a `band` of this `content` of the rest of a slit of this `width`.
    fn rest(self, width: f64, band: Band, content: Content) -> Arc<Modes> {
        let periods = band.lattice.periods();
        self.confinement.rests.get(self.key([periods.x, periods.y, band.largest]), || {
            let nodes = Precision::of(self.accuracy).nodes_across_a_slit();
            let layers = Layers::new(self.confinement.bottom(), width, nodes).alone();
            Modes::along_walls(band, layers, |layers, numbers| {
                Box::new(RestOfWaves::new(self.kernel, layers, &numbers, content))
            })
        })
    }

    fn parts(self, wanted: &Use) -> Parts {
        let Confinement { dimension, lattice, splits, tables, .. } = self.confinement;
        let mut parts = Parts::default();
        if lattice.is_periodic() {
            let cutoff = self.chooser().cutoff(wanted);
            let (near, modes) = &*splits.get(self.key([cutoff, 0.0, 0.0]), || self.split(cutoff));
            parts.near = Some(near.clone());
            parts.modes.push(modes.clone());
        }
        let Some(width) = self.confinement.width() else { return parts };
        let table = || tables.get(self.key([0.0; 3]), || Table::new(self.kernel, width, self.accuracy));
        let middle = self.confinement.bottom() + width / 2.0;
        let by_pairs = |images| Some(ByPairs { table: table(), dimension: *dimension, middle, images });
        match self.chooser().of_a_slit(wanted, width) {
            OfASlit::Pairs => parts.rest = by_pairs(None),
            OfASlit::Waves(band) => parts.modes.push(self.rest(width, band, Content::Whole)),
            OfASlit::Padded(window, band) => {
                parts.modes.push(self.rest(width, band, Content::Within(&table(), window)))
            }
            OfASlit::Both(window, band) => {
                parts.rest = by_pairs(Some((*lattice, window)));
                parts.modes.push(self.rest(width, band, Content::Beyond(&table(), window)));
            }
        }
        parts
    }

    /// Adds a `product`. Where it has a `fineness`, the pairs that are far apart are interpolated.
    #[expect(clippy::redundant_closure, reason = "a variant as a function is not generic over its lifetime")]
    pub(crate) fn add(self, product: Product, fineness: Option<Fineness>) {
        match product {
            Product::Velocity(pairs) => self.add_pairs(pairs, |pairs| Product::Velocity(pairs), fineness),
            Product::Derivative(pairs) => self.add_pairs(pairs, |pairs| Product::Derivative(pairs), fineness),
            Product::Adjoint(pairs) => self.add_pairs(pairs, |pairs| Product::Adjoint(pairs), fineness),
        }
    }

    fn add_pairs<const I: usize, const O: usize>(
        self,
        mut pairs: Pairs<I, O>,
        product: for<'p> fn(Pairs<'p, I, O>) -> Product<'p>,
        fineness: Option<Fineness>,
    ) {
        let Confinement { dimension, lattice, walls, .. } = self.confinement;
        let (a, b) = (pairs.a.inputs[POSITIONS], pairs.b.as_ref().map(|b| b.inputs[POSITIONS]));
        if a.is_empty() || b.is_some_and(<[f64]>::is_empty) {
            return;
        }
        if !(are_places(a) && b.is_none_or(are_places)) {
            for sums in pairs.a.sums.into_iter().chain(pairs.b.into_iter().flat_map(|b| b.sums)) {
                sums.fill(f64::NAN);
            }
            return;
        }
        let parts = self.parts(&self.confinement.load(a, b, fineness.is_some()));
        for modes in &parts.modes {
            modes.add(&mut pairs);
        }
        let mut add_up_to = |cutoff: f64, direct: &(dyn Fn(Product) + Sync)| {
            let reach = Reach { lattice: *lattice, cutoff };
            let fast = Fast {
                dimension: *dimension,
                fineness: fineness.unwrap_or(Fineness::Exact),
                reach,
                share: pairs.share,
                product,
                direct,
            };
            fast.add(&mut pairs);
        };
        let Some(near) = &parts.near else {
            return add_up_to(f64::INFINITY, &|mut product| {
                self.kernel.dispatch(&mut product);
                for wall in walls {
                    wall.add(self.kernel, &mut product);
                }
                if let Some(rest) = &parts.rest {
                    rest.add(&mut product);
                }
            });
        };
        add_up_to(near.cutoff, &|mut product| near.add(*lattice, walls, &mut product));
        if let Some(rest @ ByPairs { images: Some((_, window)), .. }) = &parts.rest {
            add_up_to(window.end, &|mut product| rest.add(&mut product));
        }
    }

    /// The blocks of the mobility between some `targets` and a `source`.
    pub(crate) fn blocks(self, targets: &[Vector], source: Vector) -> Vec<[Vector; 3]> {
        if !targets.iter().chain([&source]).all(|place| are_places(&place.to_array())) {
            return vec![[Vector::from([f64::NAN; 3]); 3]; targets.len()];
        }
        let parts = self.parts(&Use::Blocks);
        let mut blocks = vec![[Vector::ZERO; 3]; targets.len()];
        for modes in &parts.modes {
            modes.add_blocks(targets, source, &mut blocks);
        }
        for (&target, block) in targets.iter().zip(&mut blocks) {
            match &parts.near {
                Some(near) => {
                    for image in self.images(near, target, source) {
                        self.add_a_block(&**near, target, image, block);
                    }
                }
                None => self.add_a_block(&self.kernel, target, source, block),
            }
            if let Some(rest) = &parts.rest {
                rest.add_block(target, source, block);
            }
        }
        blocks
    }

    /// The images of a `source` that a `near` part reaches from a `target`. Their reflections are further away.
    fn images(self, near: &Near, target: Vector, source: Vector) -> impl Iterator<Item = Vector> {
        self.confinement.lattice.shifts_within(target - source, near.cutoff).map(move |shift| source + shift)
    }

    /// Adds a `blob` and its reflections to the `block` between a `target` and a `source`.
    fn add_a_block(self, blob: &impl Profiles, target: Vector, source: Vector, block: &mut [Vector; 3]) {
        for (axis, column) in block.iter_mut().enumerate().take(self.kernel.dimension) {
            *column += plain::stokeslet(blob, target - source, Vector::unit(axis));
            for wall in &self.confinement.walls {
                *column += wall.velocity_of_the_images(blob, target, source, Vector::unit(axis));
            }
        }
    }

    /// The pressure of a `blob` and its reflections.
    fn pressure_of(self, blob: &impl Profiles, target: Vector, source: Vector, f: Vector) -> f64 {
        let reflected =
            self.confinement.walls.iter().map(|wall| wall.pressure_of_the_images(blob, target, source, f));
        plain::pressure(blob, target - source, f) + reflected.sum::<f64>()
    }

    /// The part of the pressure at some `targets` that repeats, if the points `x` exert the forces `f`.
    pub(crate) fn pressures(self, targets: &[f64], x: &[f64], f: &[f64], share: Share) -> Vec<f64> {
        let d = self.kernel.dimension;
        if targets.is_empty() || x.is_empty() {
            return vec![0.0; targets.len() / d];
        }
        if !(are_places(targets) && are_places(x)) {
            return vec![f64::NAN; targets.len() / d];
        }
        let parts = self.parts(&self.confinement.load(targets, Some(x), false));
        let at = |target: &[f64]| {
            if share.is_stopped() {
                return f64::NAN;
            }
            let target = Vector::from_components(target);
            let mut sum = 0.0;
            for (source, f) in Vectors::new(x, d).iter().zip(Vectors::new(f, d).iter()) {
                sum += match &parts.near {
                    Some(near) => self
                        .images(near, target, source)
                        .map(|image| self.pressure_of(&**near, target, image, f))
                        .sum(),
                    None => self.pressure_of(&self.kernel, target, source, f),
                };
                sum += parts.rest.as_ref().map_or(0.0, |rest| rest.pressure(target, source, f));
            }
            sum
        };
        let mut pressures: Vec<_> = targets.par_chunks_exact(d).map(at).collect();
        for modes in &parts.modes {
            modes.add_pressures(targets, x, f, &mut pressures);
        }
        pressures
    }
}
