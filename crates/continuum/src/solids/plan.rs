//! How each solid is discretized on a level, and what that costs.
//!
//! The flow outside a smooth solid goes on into it, down to its skeleton or to the images of what is near.
//! That depth is the length on which the flow varies, so the spacing of inner sources is a fixed share of it.

use std::sync::Arc;

use stokeslet_estimators::Cost;
use stokeslet_geometry::solid::{Facets, Panel, Shape, Smooth, Surface, spacing};

use super::Solids;
use super::gaps::{Scene, roundness};
use super::layer::{NODES_PER_SOURCE, SOURCES_PER_PANEL};

/// On the first level the spacing is this many depths, which leaves three or four sources round a thin tube.
/// Compact shapes get more sources than that would give them.
const COARSEST: f64 = 1.8;
const FEWEST_SOURCES: f64 = 32.0;
/// Each level has this many times the sources. In 3D that gains about a digit, at four times the work.
const GROWTH_IN_3D: f64 = 1.6;
const GROWTH_IN_2D: f64 = 2.0;
/// One solid's dense factors take a minute or two, and over a gigabyte, with this many unknowns.
const MOST_UNKNOWNS: usize = 9000;
/// A chart cannot show a depth below this share of its cells.
const FINEST_SHOWN: f64 = 0.3;
/// With more sources or panels than this on its first level, a shape's third would take over ten seconds.
const MOST_AT_FIRST: f64 = 600.0;
/// A shape is flat, with a sharp rim, if it takes this many times the sources that its greatest depth would.
/// A needle takes twice.
const SHARP_RIM: f64 = 2.5;

/// The panels of a polyhedron on the first level, and their growth.
const FEWEST_PANELS: usize = 96;
const GROWTH_OF_PANELS: f64 = 1.7;
/// The same for blobs, with their limit. Their error falls slowly, so their levels are farther apart.
const FEWEST_BLOBS: f64 = 150.0;
const GROWTH_OF_BLOBS: f64 = 2.5;
const MOST_BLOBS: usize = 100_000;

/// Work is counted in pairs of the direct sum. A pair takes as long as this many operations of a
/// factorization.
const OPERATIONS_IN_A_PAIR: f64 = 30.0;
/// Setting up an entry of a dense matrix, and a source.
const WORK_OF_AN_ENTRY: f64 = 8.0;
const WORK_OF_A_SOURCE: f64 = 3e4;
/// One for GMRES, one for its residual, and one for the motions.
const FEWEST_PRODUCTS_IN_A_SOLVE: f64 = 3.0;
/// LU holds its matrix and both triangles at one time.
const MATRICES_OF_LU: f64 = 3.0;
/// The bytes for each unknown beside the factors: the basis of GMRES, and a polyhedron's refined surface.
const BYTES_PER_UNKNOWN: f64 = 4000.0;

/// How a shape's flow is made.
pub(super) enum Kind {
    InnerSources {
        smooth: Arc<dyn Smooth>,
        /// The length on which the flow varies, at each cell of the chart.
        depths: Vec<f64>,
    },
    Panels(Vec<Panel>),
    Blobs,
}

/// How one or more solids are discretized.
pub(super) struct LayerPlan {
    pub(super) shape: Arc<Shape>,
    pub(super) kind: Kind,
    /// The number of sources, panels or blobs.
    pub(super) count: usize,
}

/// How all are. The default has no layers, for a question that needs no flow.
#[derive(Default)]
pub(super) struct Plan {
    pub(super) layers: Vec<LayerPlan>,
    /// The number of each solid's layer.
    pub(super) layer_of: Vec<usize>,
    /// Whether some panels or blobs are too far apart for a gap beside them.
    pub(super) misses_a_gap: bool,
}

/// The sources that a spacing of one depth would take.
fn extent(shape: &Shape, depths: &[f64]) -> f64 {
    let power = shape.dimension() as i32 - 1;
    shape.chart().cells.iter().zip(depths).map(|(cell, depth)| cell.area / depth.powi(power)).sum()
}

impl LayerPlan {
    fn of_panels(shape: Arc<Shape>, facets: &Facets, level: usize) -> Option<Self> {
        let mut panels = facets.panels(FEWEST_PANELS);
        for _ in 0..level {
            panels = facets.panels((GROWTH_OF_PANELS * panels.len() as f64) as usize);
            if 3 * panels.len() > MOST_UNKNOWNS {
                return None;
            }
        }
        Some(Self { shape, count: panels.len(), kind: Kind::Panels(panels) })
    }

    fn of_blobs(shape: Arc<Shape>, level: usize) -> Option<Self> {
        let count = (FEWEST_BLOBS * GROWTH_OF_BLOBS.powi(level as i32)) as usize;
        (count <= MOST_BLOBS).then_some(Self { shape, kind: Kind::Blobs, count })
    }

    /// The depths that its sources follow. Nothing else can tell two layers of one shape and level apart.
    fn depths(&self) -> &[f64] {
        if let Kind::InnerSources { depths, .. } = &self.kind { depths } else { &[] }
    }

    /// Its nodes and its sources.
    fn sites(&self) -> [f64; 2] {
        let sites = match self.kind {
            Kind::InnerSources { .. } => [NODES_PER_SOURCE, 1],
            Kind::Panels(_) => [1, SOURCES_PER_PANEL],
            Kind::Blobs => [1, 1],
        };
        sites.map(|for_each| (for_each * self.count) as f64)
    }

    /// What it takes by itself.
    fn cost(&self) -> Cost {
        let unknowns = (self.shape.dimension() * self.count) as f64;
        let [nodes, sources] = self.sites();
        let entries = unknowns * self.shape.dimension() as f64 * nodes;
        let [operations, matrices, product] = match self.kind {
            // Householder's QR of m by n takes 2mn² - 2n³/3 operations.
            Kind::InnerSources { .. } => {
                [2.0 * entries * unknowns - 2.0 / 3.0 * unknowns.powi(3), 1.0, entries]
            }
            Kind::Panels(_) => [2.0 / 3.0 * unknowns.powi(3), MATRICES_OF_LU, entries + nodes * sources],
            Kind::Blobs => [0.0; 3],
        };
        Cost {
            size: self.count,
            setup: operations / OPERATIONS_IN_A_PAIR
                + WORK_OF_AN_ENTRY * entries * matrices.min(1.0)
                + WORK_OF_A_SOURCE * self.count as f64,
            product,
            memory: size_of::<f64>() as f64 * matrices * entries,
        }
    }
}

impl Solids {
    /// The plan of a level; `None` if it would be too large for one of the solids.
    pub(super) fn plan(&self, level: usize, guide: &[Vec<f64>]) -> Option<Plan> {
        let scenes: Vec<_> = guide.iter().map(|state| Scene::new(self, state)).collect();
        let mut plan = Plan { layers: Vec::new(), layer_of: Vec::new(), misses_a_gap: false };
        for (number, solid) in self.solids.iter().enumerate() {
            let shape = solid.shape.clone();
            let layer = match (solid.shape.surface(), solid.shape.facets()) {
                (Surface::Smooth(smooth), _) => self.plan_smooth(number, smooth, level, &scenes)?,
                (_, Some(facets)) if facets.count() as f64 <= MOST_AT_FIRST => {
                    LayerPlan::of_panels(shape, facets, level)?
                }
                (Surface::Polyhedron(_), _) => LayerPlan::of_blobs(shape, level)?,
            };
            if layer.depths().is_empty() {
                let [_, sources] = layer.sites();
                let apart = spacing(layer.shape.area(), sources as usize, 3);
                for scene in &scenes {
                    scene.visit_gaps(number, apart, |gap| plan.misses_a_gap |= gap.width < apart);
                }
            }
            let is_the_same = |other: &LayerPlan| {
                Arc::ptr_eq(&other.shape, &layer.shape) && other.depths() == layer.depths()
            };
            let known = plan.layers.iter().position(is_the_same);
            plan.layer_of.push(known.unwrap_or(plan.layers.len()));
            if known.is_none() {
                plan.layers.push(layer);
            }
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
        let d = shape.dimension();
        let cells = &shape.chart().cells;
        let shown = |cell: usize, depth: f64| depth.max(FINEST_SHOWN * cells[cell].reach);
        let mut depths: Vec<_> =
            (0..cells.len()).map(|cell| shown(cell, cells[cell].middle.depth())).collect();
        let alone = extent(&shape, &depths);
        let density = (FEWEST_SOURCES / alone).max(COARSEST.powi(1 - d as i32));
        let deepest = roundness(&shape);
        if d == 3 && alone * density > MOST_AT_FIRST && alone > SHARP_RIM * shape.area() / deepest.powi(2) {
            return LayerPlan::of_blobs(shape, level);
        }

        for scene in scenes {
            scene.visit_gaps(number, deepest, |gap| {
                depths[gap.cell] = depths[gap.cell].min(shown(gap.cell, gap.depth))
            });
        }
        let growth = if d == 2 { GROWTH_IN_2D } else { GROWTH_IN_3D };
        let count = (extent(&shape, &depths) * density * growth.powi(level as i32)).round() as usize;
        let kind = Kind::InnerSources { smooth: smooth.clone(), depths };
        (count.saturating_mul(d) <= MOST_UNKNOWNS).then_some(LayerPlan { shape, kind, count })
    }

    /// The work of one product with the first level that has an uncertainty, at the least. It needs no plan.
    pub fn least_work_of_a_product(&self) -> f64 {
        let sources = self.solids.len() as f64 * FEWEST_SOURCES * GROWTH_IN_3D.powi(2);
        NODES_PER_SOURCE as f64 * sources.powi(2)
    }

    pub(super) fn cost(&self, plan: &Plan) -> Cost {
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
        // The other points meet each other and the solids once in a solve, which takes a few products.
        let others = (self.model.layout().points
            - self.solids.iter().map(|solid| solid.points.len()).sum::<usize>()) as f64;
        let of_the_others = others * (others + all_nodes + all_sources) / FEWEST_PRODUCTS_IN_A_SOLVE;
        cost.product += self.model.kernel().work_of_a_pair() * (all_nodes * all_sources + of_the_others);
        cost.memory += BYTES_PER_UNKNOWN * (self.dimension() * cost.size) as f64;
        cost
    }
}
