//! How one shape is discretized on a level, and what that costs.

use std::sync::Arc;

use stokeslet_estimators::Cost;
use stokeslet_geometry::solid::{Facets, Panel, Shape, Smooth};

use super::inner_sources::NODES_PER_SOURCE;
use super::panels::SOURCES_PER_PANEL;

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

/// Work is counted in pairs of the direct sum. A pair takes as long as this many operations of a
/// factorization.
const OPERATIONS_IN_A_PAIR: f64 = 30.0;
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

    /// The depths that its sources follow. Nothing else can tell two layers of one shape and level apart.
    pub(in crate::solids) fn depths(&self) -> &[f64] {
        if let Kind::InnerSources { depths, .. } = &self.kind { depths } else { &[] }
    }

    /// The numbers of nodes and of sources.
    pub(in crate::solids) fn sites(&self) -> [f64; 2] {
        let sites = match self.kind {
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
