//! How one shape is discretized on a level, and what that costs.

use std::sync::Arc;

use stokeslet_estimators::Cost;
use stokeslet_geometry::solid::{Facets, Panel, Shape, Smooth};

use super::TubePlan;
use super::inner_sources::NODES_PER_SOURCE;
use super::least_squares::{OPERATIONS_IN_A_PAIR, work_of_qr};
use super::panels::SOURCES_PER_PANEL;
use crate::solids::centreline::Centreline;

/// One solid's dense factors take a minute or two, and over a gigabyte, with this many unknowns.
pub(in crate::solids) const MOST_UNKNOWNS: usize = 9000;
/// The panels of a polyhedron on the first level.
const FEWEST_PANELS: usize = 96;
/// Each level has this many times the panels.
const GROWTH_OF_PANELS: f64 = 1.7;
/// The blobs of a shape on the first level.
const FEWEST_BLOBS: f64 = 150.0;
/// Each level has this many times the blobs. Their error falls slowly, so their levels are farther apart.
const GROWTH_OF_BLOBS: f64 = 2.5;
/// One sum over more blobs than this takes ten seconds.
const MOST_BLOBS: usize = 100_000;

/// The work of setting up an entry of a dense matrix.
const WORK_OF_AN_ENTRY: f64 = 8.0;
/// The work of placing a source.
const WORK_OF_A_SOURCE: f64 = 3e4;
/// LU holds its matrix and both triangles at one time.
const MATRICES_OF_LU: f64 = 3.0;

/// How a shape's flow is made.
pub(in crate::solids) enum Kind {
    InnerSources {
        smooth: Arc<dyn Smooth>,
        /// The length on which the flow varies, at each cell of the chart.
        depths: Vec<f64>,
    },
    Tube {
        plan: TubePlan,
        centreline: Centreline,
    },
    Needle {
        plan: TubePlan,
        smooth: Arc<dyn Smooth>,
    },
    Panels(Vec<Panel>),
    Blobs,
}

/// How one or more solids are discretized.
pub(in crate::solids) struct LayerPlan {
    pub(in crate::solids) shape: Arc<Shape>,
    pub(in crate::solids) kind: Kind,
    /// The number of sources, panels or blobs.
    pub(in crate::solids) count: usize,
}

impl LayerPlan {
    pub(in crate::solids) fn of_panels(shape: Arc<Shape>, facets: &Facets, level: usize) -> Option<Self> {
        let mut panels = facets.panels(FEWEST_PANELS);
        for _ in 0..level {
            panels = facets.panels((GROWTH_OF_PANELS * panels.len() as f64) as usize);
            if 3 * panels.len() > MOST_UNKNOWNS {
                return None;
            }
        }
        Some(Self { shape, count: panels.len(), kind: Kind::Panels(panels) })
    }

    pub(in crate::solids) fn of_blobs(shape: Arc<Shape>, level: usize) -> Option<Self> {
        let count = (FEWEST_BLOBS * GROWTH_OF_BLOBS.powi(level as i32)) as usize;
        (count <= MOST_BLOBS).then_some(Self { shape, kind: Kind::Blobs, count })
    }

    /// Whether it gives the same layer as an `other` plan of its level.
    pub(in crate::solids) fn is_the_same_as(&self, other: &Self) -> bool {
        let has_the_same_sources = match (&self.kind, &other.kind) {
            (Kind::InnerSources { depths, .. }, Kind::InnerSources { depths: others, .. }) => {
                depths == others
            }
            (Kind::Tube { plan, .. }, Kind::Tube { plan: others, .. })
            | (Kind::Needle { plan, .. }, Kind::Needle { plan: others, .. }) => plan == others,
            _ => true,
        };
        Arc::ptr_eq(&self.shape, &other.shape) && has_the_same_sources
    }

    /// The numbers of nodes and of sources.
    pub(in crate::solids) fn sites(&self) -> [f64; 2] {
        let sites = match &self.kind {
            Kind::Tube { plan, .. } | Kind::Needle { plan, .. } => return plan.sites(),
            Kind::InnerSources { .. } => [NODES_PER_SOURCE, 1],
            Kind::Panels(_) => [1, SOURCES_PER_PANEL],
            Kind::Blobs => [1, 1],
        };
        sites.map(|for_each| (for_each * self.count) as f64)
    }

    /// What it takes by itself.
    pub(in crate::solids) fn cost(&self) -> Cost {
        let unknowns = (self.shape.dimension() * self.count) as f64;
        let [nodes, sources] = self.sites();
        let entries = unknowns * self.shape.dimension() as f64 * nodes;
        let [of_the_factors, matrices, product] = match &self.kind {
            // It is fitted with the Stokeslet of free space, whose pair is the unit of work.
            Kind::Tube { plan, .. } | Kind::Needle { plan, .. } => return plan.cost(1.0),
            Kind::InnerSources { .. } => [work_of_qr(entries / unknowns, unknowns), 1.0, entries],
            Kind::Panels(_) => [
                2.0 / 3.0 * unknowns.powi(3) / OPERATIONS_IN_A_PAIR,
                MATRICES_OF_LU,
                entries + nodes * sources,
            ],
            Kind::Blobs => [0.0; 3],
        };
        Cost {
            size: self.count,
            setup: of_the_factors
                + WORK_OF_AN_ENTRY * entries * matrices.min(1.0)
                + WORK_OF_A_SOURCE * self.count as f64,
            product,
            memory: size_of::<f64>() as f64 * matrices * entries,
        }
    }
}
