//! How each solid is discretized on a level, and what that costs.
//!
//! The flow outside a smooth solid goes on into it, down to its skeleton or to the images of what is near.
//! That depth is the length on which the flow varies, so the spacing of inner sources is a fixed share of it. A
//! container is the solid outside its shape, and so has its sources there.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_estimators::Cost;
use stokeslet_geometry::solid::{Shape, Smooth, Surface, spacing};
use stokeslet_kernels::Stokeslets;

use super::gaps::{Scene, roundness};
use super::layer::{Kind, LayerPlan, MOST_UNKNOWNS, NODES_PER_SOURCE};
use super::lines::LinePlan;
use super::{Solids, slender_solid};
use crate::surfaces::DEGREES;

/// On the first level the spacing is this many depths, which leaves three or four sources round a thin tube.
const COARSEST: f64 = 1.8;
/// A compact shape gets this many sources on the first level, which is more than its depth would give it.
const FEWEST_SOURCES: f64 = 32.0;
/// Each level has this many times the sources. In 3D that gains about a digit, at four times the work.
const GROWTH_IN_3D: f64 = 1.6;
/// In 2D the sources are cheap, and each level doubles them.
const GROWTH_IN_2D: f64 = 2.0;
/// A chart cannot show a depth below this share of its cells.
const FINEST_SHOWN: f64 = 0.3;
/// With more sources than this on its first level, a shape's third would take over ten seconds.
const MOST_AT_FIRST: f64 = 600.0;

/// A solve takes at least one product for GMRES, one for its residual, and one for the motions.
const FEWEST_PRODUCTS: f64 = 3.0;
/// A line that bends needs at least this many layers in a run.
const FEWEST_LAYERS_OF_A_RUN: f64 = 4.0;
/// The bytes for each unknown beside the factors: the basis of GMRES, and a polyhedron's refined surface.
const BYTES_PER_UNKNOWN: f64 = 4000.0;

/// Panels are summed fast to this accuracy, which is below their noise.
const ACCURACY_OF_THE_FAST_SUM: f64 = 3e-5;
/// Each node and each source of that sum takes about this much work.
const WORK_OF_A_FAST_POINT: f64 = 4e3;

/// How all solids are discretized on a level. The default has no layers, for a question that needs no flow.
#[derive(Default)]
pub(crate) struct Plan {
    pub(super) level: usize,
    pub(super) layers: Vec<LayerPlan>,
    /// The number of each solid's layer.
    pub(super) layer_of: Vec<usize>,
    /// The plan of each line.
    pub(super) lines: Vec<LinePlan>,
    /// For each line, the intervals of the smooth functions that its load is balanced on if it is elastic.
    pub(super) smooth_intervals: Vec<usize>,
    /// Whether some panels are too far apart for a gap beside them.
    pub(super) misses_a_gap: bool,
}

impl Plan {
    /// The number of the point forces of all panels.
    fn sources_of_panels(&self) -> f64 {
        let layers = self.layer_of.iter().map(|&number| &self.layers[number]);
        layers.filter(|layer| matches!(layer.kind, Kind::Panels)).map(|layer| layer.sites()[1]).sum()
    }
}

/// The sources that a spacing of one depth would take.
fn extent(shape: &Shape, depths: &[f64]) -> f64 {
    let power = shape.dimension() as i32 - 1;
    shape.chart().cells.iter().zip(depths).map(|(cell, depth)| cell.area / depth.powi(power)).sum()
}

/// A `depth` at a `cell`, as far as the chart of a `shape` can show it.
fn shown(shape: &Shape, cell: usize, depth: f64) -> f64 {
    depth.max(FINEST_SHOWN * shape.chart().cells[cell].reach)
}

/// The depth at each cell of a smooth `shape` that is alone.
fn own_depths(shape: &Shape) -> Vec<f64> {
    let cells = shape.chart().cells.iter().enumerate();
    cells.map(|(number, cell)| shown(shape, number, cell.middle.depth())).collect()
}

/// The sources on the first level, for each that a spacing of one of these `depths` would take.
fn first_density(shape: &Shape, depths: &[f64]) -> f64 {
    (FEWEST_SOURCES / extent(shape, depths)).max(COARSEST.powi(1 - shape.dimension() as i32))
}

/// Whether a `shape` gets panels: it is a polyhedron, or an ellipsoid that is too flat for sources within it.
pub(crate) fn has_panels(shape: &Shape) -> bool {
    let Surface::Smooth(smooth) = shape.surface() else { return true };
    let Some(mut semi_axes) = smooth.semi_axes() else { return false };
    semi_axes.sort_by(f64::total_cmp);
    if semi_axes[1] <= slender_solid::BLADE * semi_axes[0] {
        return false;
    }
    let depths = own_depths(shape);
    extent(shape, &depths) * first_density(shape, &depths) > MOST_AT_FIRST
}

impl Solids {
    /// The plan of a level; `None` if it would be too large for one of the solids.
    pub(crate) fn plan(&self, level: usize, guide: &[Vec<f64>]) -> Option<Plan> {
        if !self.surfaces.is_empty() && level >= DEGREES.len() {
            return None;
        }
        let scenes: Vec<_> = guide.iter().map(|state| Scene::new(self, state)).collect();
        let mut plan = Plan { level, ..Plan::default() };
        for (number, solid) in self.solids.iter().enumerate() {
            let shape = solid.shape.clone();
            let layer = match solid.shape.surface() {
                Surface::Smooth(smooth) if !has_panels(&shape) => {
                    self.plan_smooth(number, smooth, level, &scenes)?
                }
                Surface::Smooth(_) | Surface::Polyhedron(_) => LayerPlan::of_panels(shape, level)?,
            };
            if matches!(layer.kind, Kind::Panels) {
                let [_, sources] = layer.sites();
                let apart = spacing(layer.shape.area(), sources as usize, 3);
                for scene in &scenes {
                    scene.visit_gaps(number, apart, |gap| plan.misses_a_gap |= gap.width < apart);
                }
            }
            let known = plan.layers.iter().position(|other| other.is_the_same_as(&layer));
            plan.layer_of.push(known.unwrap_or(plan.layers.len()));
            if known.is_none() {
                plan.layers.push(layer);
            }
        }
        for number in 0..self.lines.len() {
            let (of_sources, smooth_intervals) = self.plan_a_line(number, level, guide)?;
            plan.lines.push(of_sources);
            plan.smooth_intervals.push(smooth_intervals);
        }
        Some(plan)
    }

    fn plan_smooth(
        &self,
        number: usize,
        smooth: &Arc<dyn Smooth>,
        level: usize,
        scenes: &[Scene],
    ) -> Option<LayerPlan> {
        let shape = self.solids[number].shape.clone();
        let are_outside = self.solids[number].is_a_container;
        let motion = &self.solids[number].motion;
        let has_a_linear_flow = self.model.background().flow().is_none_or(|flow| flow.is_linear());
        let is_linear = motion.is_rigid && motion.slip.is_none() && has_a_linear_flow;
        if !are_outside
            && let Some(axis) = slender_solid::axis_for_sources(number, is_linear, &**smooth, scenes)
        {
            return slender_solid::plan(number, shape, smooth, &axis, level, scenes);
        }
        let d = shape.dimension();
        let mut depths = own_depths(&shape);
        if are_outside {
            for (cell, &room) in shape.room_outside().iter().enumerate() {
                depths[cell] = depths[cell].min(shown(&shape, cell, room));
            }
        }
        let density = first_density(&shape, &depths);
        let deepest = roundness(&shape);
        for scene in scenes {
            scene.visit_gaps(number, deepest, |gap| {
                depths[gap.cell] = depths[gap.cell].min(shown(&shape, gap.cell, gap.depth))
            });
        }
        let growth = if d == 2 { GROWTH_IN_2D } else { GROWTH_IN_3D };
        let count = (extent(&shape, &depths) * density * growth.powi(level as i32)).round() as usize;
        let kind = Kind::InnerSources { smooth: smooth.clone(), depths, are_outside };
        (count.saturating_mul(d) <= MOST_UNKNOWNS).then_some(LayerPlan { shape, kind, count })
    }

    /// The work of one product with the first level that has an uncertainty, at the least. It needs no plan.
    pub(crate) fn least_work_of_a_product(&self) -> f64 {
        let sources = self.count() as f64 * FEWEST_SOURCES * GROWTH_IN_3D.powi(2);
        NODES_PER_SOURCE as f64 * sources.powi(2)
    }

    /// The kernel that sums the panels of a `plan` fast, if that pays.
    pub(super) fn fast_kernel(&self, plan: &Plan) -> Option<Stokeslets> {
        let sources = plan.sources_of_panels();
        let nodes: f64 = plan.layer_of.iter().map(|&number| plan.layers[number].sites()[0]).sum();
        let pays = WORK_OF_A_FAST_POINT * (nodes + sources) < nodes * sources;
        let kernel = self.model.kernel().with_width(0.0).with_a_greens_function_to(ACCURACY_OF_THE_FAST_SUM);
        kernel.summed_fast(ACCURACY_OF_THE_FAST_SUM).ok().filter(|_| pays)
    }

    /// The work of a solve by a `plan` that takes this many `products`, with the layers that serve its instant alone.
    pub(crate) fn work_of_a_solve(&self, plan: &Plan, products: f64) -> f64 {
        let of_surfaces = self.cost_of_the_surfaces().product;
        let mut work = of_surfaces + products * (self.cost(plan).product - of_surfaces);
        for (line, plan) in self.lines.iter().zip(&plan.lines) {
            if self.end > 0.0 && !self.keeps_its_layer(line) {
                work += plan.cost(self.model.kernel().work_of_a_pair()).setup;
            }
        }
        work
    }

    pub(crate) fn cost(&self, plan: &Plan) -> Cost {
        let mut cost = Cost { size: 0, setup: 0.0, product: 0.0, memory: 0.0 };
        for layer in &plan.layers {
            cost.setup += layer.cost().setup;
            cost.memory += layer.cost().memory;
        }
        let mut all_nodes = 0.0;
        let mut all_sources = 0.0;
        for layer in plan.layer_of.iter().map(|&number| &plan.layers[number]) {
            let [nodes, sources] = layer.sites();
            all_nodes += nodes;
            all_sources += sources;
            cost.size += layer.count;
            cost.product += layer.cost().product;
        }
        let bytes_of_unknowns = BYTES_PER_UNKNOWN * (self.dimension() * cost.size) as f64;
        for (line, plan) in self.lines.iter().zip(&plan.lines) {
            let [nodes, sources] = plan.sites();
            all_nodes += nodes;
            all_sources += sources;
            let own = plan.cost(self.model.kernel().work_of_a_pair());
            cost.size += own.size;
            cost.product += own.product;
            // A layer that is made anew at each state is held for the latest state too.
            let copies = if self.keeps_its_layer(line) { 1.0 } else { 2.0 };
            cost.memory += copies * own.memory + BYTES_PER_UNKNOWN * nodes;
            cost.setup += own.setup
                * if self.end > 0.0 && !self.keeps_its_layer(line) { FEWEST_LAYERS_OF_A_RUN } else { 1.0 };
        }
        // The other points meet each other and the solids once in a solve, which takes a few products.
        let others =
            (self.model.layout().points - self.points_of_parts().map(Range::len).sum::<usize>()) as f64;
        let of_the_others = others * (others + all_nodes + all_sources) / FEWEST_PRODUCTS;
        let mut pairs = all_nodes * all_sources + of_the_others;
        if self.fast_kernel(plan).is_some() {
            let of_panels = plan.sources_of_panels();
            pairs += WORK_OF_A_FAST_POINT * (all_nodes + of_panels) - all_nodes * of_panels;
        }
        cost.product += self.model.kernel().work_of_a_pair() * pairs;
        let of_surfaces = self.cost_of_the_surfaces();
        Cost {
            size: cost.size + of_surfaces.size,
            setup: cost.setup + of_surfaces.setup,
            product: cost.product + of_surfaces.product,
            memory: cost.memory + bytes_of_unknowns + of_surfaces.memory,
        }
    }
}
