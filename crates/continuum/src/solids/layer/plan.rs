//! How one shape is discretized on a level, and what that costs.

use std::sync::Arc;

use stokeslet_estimators::Cost;
use stokeslet_geometry::solid::{Shape, Smooth};

use super::TubePlan;
use super::inner_sources::NODES_PER_SOURCE;
use super::least_squares::{OPERATIONS_IN_A_PAIR, work_of_qr};
use super::panels::{MOST_AS_A_WHOLE, MOST_IN_A_BLOCK, SOURCES_PER_PANEL};
use crate::solids::centreline::Centreline;

/// One solid's dense factors take a minute or two, and over a gigabyte, with this many unknowns.
pub(in crate::solids) const MOST_UNKNOWNS: usize = 9000;
/// The panels of a shape on the first level. Each level has twice as many.
const FEWEST_PANELS: usize = 96;
/// A solve with more panels than this takes several minutes.
const MOST_PANELS: usize = 200_000;

/// The work of setting up an entry of a dense matrix.
const WORK_OF_AN_ENTRY: f64 = 8.0;
/// The work of placing a source.
const WORK_OF_A_SOURCE: f64 = 3e4;
/// The work of cutting a face into panels and integrating over it.
const WORK_OF_A_FACE: f64 = 5e3;
/// The bytes for a face's pieces and tiles.
const BYTES_OF_A_FACE: f64 = 900.0;
/// The work of integrating over a panel for the middles that are near it.
const WORK_OF_A_PANEL: f64 = 1e5;
/// The bytes for those integrals. A narrow panel has 200 near middles, and a square one 30.
const BYTES_OF_A_PANEL: f64 = 16e3;
/// LU holds both triangles as whole matrices.
const MATRICES_OF_LU: f64 = 2.0;

/// How a shape's flow is made.
pub(in crate::solids) enum Kind {
    InnerSources {
        smooth: Arc<dyn Smooth>,
        /// The length on which the flow varies, at each cell of the chart.
        depths: Vec<f64>,
        /// Whether the solid, and so its sources, are outside the shape.
        are_outside: bool,
    },
    Tube {
        plan: TubePlan,
        centreline: Centreline,
    },
    Needle {
        plan: TubePlan,
        smooth: Arc<dyn Smooth>,
    },
    Panels,
}

/// How one or more solids are discretized.
pub(in crate::solids) struct LayerPlan {
    pub(in crate::solids) shape: Arc<Shape>,
    pub(in crate::solids) kind: Kind,
    /// The number of sources or panels.
    pub(in crate::solids) count: usize,
}

impl LayerPlan {
    /// The panels of a `shape` on a `level`; `None` if they would be too many.
    pub(in crate::solids) fn of_panels(shape: Arc<Shape>, level: usize) -> Option<Self> {
        let mut count = shape.paving().count_for(FEWEST_PANELS);
        for _ in 0..level {
            count = shape.paving().count_for(2 * count);
            if count > MOST_PANELS {
                return None;
            }
        }
        Some(Self { shape, count, kind: Kind::Panels })
    }

    /// Whether it gives the same layer as an `other` plan of its level.
    pub(in crate::solids) fn is_the_same_as(&self, other: &Self) -> bool {
        let has_the_same_sources = match (&self.kind, &other.kind) {
            (
                Kind::InnerSources { depths, are_outside, .. },
                Kind::InnerSources { depths: others, are_outside: of_the_other, .. },
            ) => depths == others && are_outside == of_the_other,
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
            Kind::Panels => [1, SOURCES_PER_PANEL],
        };
        sites.map(|for_each| (for_each * self.count) as f64)
    }

    /// What it takes by itself.
    pub(in crate::solids) fn cost(&self) -> Cost {
        match &self.kind {
            // It is fitted with the Stokeslet of free space, whose pair is the unit of work.
            Kind::Tube { plan, .. } | Kind::Needle { plan, .. } => plan.cost(1.0),
            Kind::InnerSources { .. } => self.cost_of_inner_sources(),
            Kind::Panels => self.cost_of_panels(),
        }
    }

    fn cost_of_inner_sources(&self) -> Cost {
        let unknowns = (self.shape.dimension() * self.count) as f64;
        let rows = NODES_PER_SOURCE as f64 * unknowns;
        let entries = rows * unknowns;
        Cost {
            size: self.count,
            setup: work_of_qr(rows, unknowns)
                + WORK_OF_AN_ENTRY * entries
                + WORK_OF_A_SOURCE * self.count as f64,
            product: entries,
            memory: size_of::<f64>() as f64 * entries,
        }
    }

    fn cost_of_panels(&self) -> Cost {
        let panels = self.count as f64;
        let faces = self.shape.paving().faces() as f64;
        let in_a_block = if self.count <= MOST_AS_A_WHOLE { self.count } else { MOST_IN_A_BLOCK } as f64;
        let entries = 9.0 * panels * in_a_block;
        let of_the_factors = 2.0 * in_a_block * entries / OPERATIONS_IN_A_PAIR;
        Cost {
            size: self.count,
            setup: of_the_factors + WORK_OF_A_FACE * faces + WORK_OF_A_PANEL * panels,
            product: entries,
            memory: size_of::<f64>() as f64 * MATRICES_OF_LU * entries
                + BYTES_OF_A_FACE * faces
                + BYTES_OF_A_PANEL * panels,
        }
    }
}
