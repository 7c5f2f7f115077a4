//! The rules by which the surfaces of one level are integrated, and what they cost.

use std::f64::consts::PI;
use std::sync::OnceLock;

use rayon::prelude::*;
use stokeslet_estimators::Cost;
use stokeslet_geometry::Vector;
use stokeslet_nefem::large_gauss;

use super::grid::Grid;
use super::legendre::waves_up_to;
use super::polar::PolarRule;

/// A polar rule has this many more rings than the degree. They are for the shape, as the others are for the force.
const EXTRA_RINGS: usize = 6;
/// Its spokes are twice the degree and this many more. Where a map stretches one way three times as much as the other,
/// the first level so has three digits.
const EXTRA_SPOKES: usize = 8;
/// Off the surface, a plain rule leaves the exponential of minus this, which is 10⁻⁷.
const DECAY: f64 = 16.0;
/// Each plain rule's grid has this many times the size of the one before.
const GROWTH_OF_THE_GRIDS: f64 = 1.5;
/// Beyond this size, a plain rule costs more than a polar one about each target.
const LARGEST_GRID: usize = 160;
/// About a place that a target is near, each band of rings ends this many times as far out as the one before.
const GROWTH_OF_THE_BANDS: f64 = 4.0;
/// A band needs this many rings for seven digits.
const RINGS_OF_A_BAND: usize = 8;
/// The first band spans at least this angle, which holds less of the flow than the rules miss.
const NARROWEST_BAND: f64 = 1e-7;
/// From this angle on, one rule serves the rest of the sphere.
const END_OF_THE_BANDS: f64 = 0.15;
/// A pair of the direct sum takes as long as this many operations of the interpolation.
const OPERATIONS_IN_A_PAIR: f64 = 60.0;
/// What else is done for each point of a polar rule takes as long as this many pairs.
const WORK_OF_A_POINT: f64 = 3.0;
/// The work of making one entry of a rule's interpolation.
const WORK_OF_A_NEW_ENTRY: f64 = 20.0;
/// The work of the forces and the transforms, for each node.
const WORK_OF_A_NODE: f64 = 1500.0;
/// The bytes that the fields of one surface take on its plain rules, at the most.
const BYTES_OF_THE_PLAIN_RULES: f64 = 5e6;

/// Gauss's rule with this `count` of nodes between two angles.
fn rings_between(from: f64, to: f64, count: usize) -> impl Iterator<Item = (f64, f64)> {
    large_gauss(count)
        .into_iter()
        .map(move |(share, weight)| (from + share * (to - from), weight * (to - from)))
}

fn spokes(degree: usize) -> usize {
    2 * degree + EXTRA_SPOKES
}

/// The number of the points of a polar rule about a node.
fn points_about_a_node(degree: usize) -> f64 {
    ((degree + EXTRA_RINGS) * spokes(degree)) as f64
}

pub(crate) struct Rules {
    /// The grid whose nodes are a surface's points.
    pub(super) grid: Grid,
    /// The polar rule about each of its rows.
    pub(super) of_rows: Vec<PolarRule>,
    /// The sizes of the plain rules' grids, each with that grid once it has been needed.
    plain: Vec<(usize, OnceLock<Grid>)>,
}

impl Rules {
    /// The share of the flow that the rules off a surface may miss.
    pub(crate) const NOISE: f64 = 1e-7;

    /// The rules for surfaces of this `degree`.
    pub(crate) fn new(degree: usize) -> Self {
        let grid = Grid::new(degree, degree);
        let rings: Vec<_> = rings_between(0.0, PI, degree + EXTRA_RINGS).collect();
        let of_rows = grid
            .rows
            .par_iter()
            .map(|row| PolarRule::about(&grid, row.cosine, row.sine, &rings, spokes(degree)))
            .collect();
        let grown = |&size: &usize| Some((GROWTH_OF_THE_GRIDS * size as f64).ceil() as usize);
        let sizes = std::iter::successors(grown(&degree), grown).take_while(|&size| size <= LARGEST_GRID);
        Self { plain: sizes.map(|size| (size, OnceLock::new())).collect(), grid, of_rows }
    }

    /// The work of the flow on one surface of this `degree`, from its own force in free space.
    pub(super) fn work_on_itself(degree: usize) -> f64 {
        let operations = 18.0 * waves_up_to(degree) as f64;
        let of_a_node = points_about_a_node(degree) * (WORK_OF_A_POINT + operations / OPERATIONS_IN_A_PAIR);
        Grid::nodes_of(degree) as f64 * (of_a_node + WORK_OF_A_NODE)
    }

    /// What this many `surfaces` of this `degree` take. A product is their flow on themselves, and on each other from afar.
    pub(crate) fn cost(degree: usize, surfaces: usize, work_of_a_pair: f64) -> Cost {
        let nodes = surfaces * Grid::nodes_of(degree);
        let between =
            work_of_a_pair * GROWTH_OF_THE_GRIDS.powi(2) * (nodes * (nodes - Grid::nodes_of(degree))) as f64;
        let entries = (degree + 1).pow(2) as f64 * points_about_a_node(degree);
        Cost {
            size: nodes,
            setup: WORK_OF_A_NEW_ENTRY * entries,
            product: surfaces as f64 * Self::work_on_itself(degree) + between,
            memory: size_of::<f64>() as f64 * entries + surfaces as f64 * BYTES_OF_THE_PLAIN_RULES,
        }
    }

    pub(super) fn plain_rules(&self) -> usize {
        self.plain.len()
    }

    /// The grid of the plain rule that has this `number`.
    pub(super) fn plain_grid(&self, number: usize) -> &Grid {
        let (size, grid) = &self.plain[number];
        grid.get_or_init(|| Grid::new(self.grid.degree, *size))
    }

    /// The number of the coarsest plain rule that serves a target at this `distance` from the unit sphere.
    pub(super) fn plain_rule_for(&self, distance: f64) -> Option<usize> {
        let decay = |size: usize| (2 * size + 2 - self.grid.degree) as f64 * distance.ln_1p();
        self.plain.iter().position(|&(size, _)| decay(size) >= DECAY)
    }

    /// A polar rule for a target at this `distance` above a `direction`, yet to be turned to that direction's longitude.
    pub(super) fn below_a_target(&self, direction: Vector, distance: f64) -> PolarRule {
        let mut rings = Vec::new();
        let mut from = 0.0;
        let mut to = distance.clamp(NARROWEST_BAND, END_OF_THE_BANDS);
        while from < END_OF_THE_BANDS {
            rings.extend(rings_between(from, to, RINGS_OF_A_BAND));
            from = to;
            to *= GROWTH_OF_THE_BANDS;
        }
        rings.extend(rings_between(from, PI, self.grid.degree + 2 * EXTRA_RINGS));
        PolarRule::about(
            &self.grid,
            direction.z,
            direction.x.hypot(direction.y),
            &rings,
            spokes(self.grid.degree),
        )
    }

    /// About the work of making such a rule and using it once.
    pub(super) fn work_below_a_target(&self) -> f64 {
        let degree = self.grid.degree;
        points_about_a_node(degree) * (degree + 1) as f64 * WORK_OF_A_NEW_ENTRY
    }
}
