//! The layers of all solids on one level, and how far they can be trusted.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use stokeslet_estimators::Cost;
use stokeslet_geometry::flat::max_norm;
use stokeslet_geometry::solid::Surface;
use stokeslet_kernels::{Ranks, Stokeslets};

use super::Solids;
use super::layer::{Kind, Layer, LayerPlan, TubePlan};
use super::lines::{Line, LinePlan, Obstacle};
use super::plan::Plan;
use super::spread_force::{SurfaceRule, SurfaceRules};
use super::surfaces::SurfacesOfALevel;
use crate::surfaces::Rules;

/// Steps alone leave this share of a result.
const NOISE_WITHOUT_A_SOLVE: f64 = 1e-9;

/// How closely a kind of layer is solved for, and what it leaves uncertain.
#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    /// The relative residual for GMRES.
    tolerance: f64,
    /// The share of a result that no finer level would get right.
    noise: f64,
    /// The share of a result that a unit of residual leaves uncertain. Each lies above what was measured on coarse
    /// levels, whose results can agree and all be wrong.
    pub(super) error_per_residual: f64,
}

impl Accuracy {
    /// A tube's fit seldom has more than five digits, so its solve needs no more. Beside a gap its slip lies where the
    /// traction is greatest, and so counts for more.
    fn of_a_tube(plan: &TubePlan) -> Self {
        Self {
            tolerance: 1e-6,
            noise: 1e-5,
            error_per_residual: if plan.is_beside_a_gap { 0.1 } else { 0.04 },
        }
    }

    fn of_a_line(line: &Line, plan: &LinePlan) -> Self {
        match plan {
            // Where a tube pivots on its root the velocity jumps, which leaves a slip of a few thousandths.
            LinePlan::Tube(plan) if line.is_rooted() => Self { noise: 3e-4, ..Self::of_a_tube(plan) },
            LinePlan::Tube(plan) => Self::of_a_tube(plan),
            // The integral at a sheet's test points has seven digits.
            LinePlan::Sheet(_) => Self { tolerance: 1e-10, noise: 1e-7, error_per_residual: 0.5 },
        }
    }

    fn of(plan: &LayerPlan) -> Self {
        match &plan.kind {
            // The sources' forces cancel to many digits, and they blend to eight.
            Kind::InnerSources { .. } => Self { tolerance: 1e-10, noise: 1e-8, error_per_residual: 0.25 },
            Kind::Tube { plan, .. } | Kind::Needle { plan, .. } => Self::of_a_tube(plan),
            Kind::Panels => {
                let noise = match plan.shape.surface() {
                    // Their far rule has five digits, and faces are taken as plane to as many.
                    Surface::Polyhedron(_) => 3e-5,
                    // They lie on a polyhedron that is close to it.
                    Surface::Smooth(_) => 1e-4,
                };
                // A grid's middles are placed so that an edge's errors cancel. On a patch they have one sign.
                let error_per_residual = if plan.shape.paving().has_grids() { 0.5 } else { 2.0 };
                Self { tolerance: 3e-6, noise, error_per_residual }
            }
        }
    }
}

pub(crate) struct Layers {
    pub(crate) solids: Arc<Solids>,
    /// The layer of each solid.
    pub(super) of_solids: Vec<Arc<Layer>>,
    /// The rule over the surface of each solid that bears a spread force.
    pub(super) surface_rules: Vec<Option<Arc<SurfaceRule>>>,
    /// The plan of each line, with its layer at the start if that serves the whole run.
    pub(super) of_lines: Vec<(LinePlan, Option<Arc<Layer>>)>,
    /// Absent if there are no elastic surfaces.
    pub(super) of_surfaces: Option<SurfacesOfALevel>,
    /// The accuracy of each solid, and then of each line.
    pub(super) accuracies: Vec<Accuracy>,
    pub(super) misses_a_gap: bool,
    pub(super) kernel: Stokeslets,
    /// What sums the panels, if that is not direct.
    pub(super) fast_kernel: Option<Stokeslets>,
    /// For each line, the intervals of the smooth functions that its load is balanced on if it is elastic.
    pub(super) smooth_intervals: Vec<usize>,
    pub(crate) cost: Cost,
    /// The share of a result that no finer level would get right.
    pub(crate) noise: f64,
    /// A relative residual of GMRES that is small enough for this level after the start; 0 if none is known.
    pub(crate) enough_of_gmres: f64,
    /// The processes that share each product of a solve. All must then make the same solves, one after another.
    pub(crate) ranks: Option<Arc<dyn Ranks>>,
    /// The work so far, in pairs of the direct sum.
    work: AtomicU64,
}

impl Layers {
    /// The layers of a `plan`, for a run whose states at even times are the `guide`.
    pub(crate) fn new(solids: &Arc<Solids>, plan: &Plan, guide: &[Vec<f64>]) -> Self {
        let kernel = solids.model.kernel().with_the_finest_greens_function();
        let layers: Vec<_> =
            plan.layers.par_iter().map(|plan| Arc::new(Layer::new(plan, kernel.viscosity()))).collect();
        let mut of_parts: Vec<_> =
            plan.layer_of.iter().map(|&layer| Accuracy::of(&plan.layers[layer])).collect();
        for (line, plan) in solids.lines.iter().zip(&plan.lines) {
            let of_the_line = Accuracy::of_a_line(line, plan);
            for root in line.roots {
                // A smooth solid's slip is then mostly that beside the root, which the line's sources serve.
                if let Some(Obstacle::Solid(solid)) = root
                    && of_parts[solid].noise < of_the_line.noise
                    && matches!(solids.solids[solid].shape.surface(), Surface::Smooth(_))
                {
                    of_parts[solid] = of_the_line;
                }
            }
            of_parts.push(of_the_line);
        }
        let of_solids = plan.layer_of.iter().map(|&number| layers[number].clone()).collect();
        let start = solids.model.start();
        let poses = solids.poses(start);
        let mut of_lines = Vec::new();
        for (line, plan) in solids.lines.iter().zip(&plan.lines) {
            let layer =
                solids.keeps_its_layer(line).then(|| solids.layer_of_a_line(line, plan, start, &poses));
            of_lines.push((plan.clone(), layer));
        }
        // Far from the origin, the places themselves have few digits beside a body's thickness.
        let of_the_places = f64::EPSILON * max_norm(start) / kernel.epsilon();
        let of_layers = of_parts.iter().map(|accuracy| accuracy.noise).fold(NOISE_WITHOUT_A_SOLVE, f64::max);
        let rules = SurfaceRules::new(solids, plan.level, guide);
        let of_surfaces = solids.surfaces_of_a_level(guide);
        let of_their_rules = if of_surfaces.is_some() { Rules::NOISE } else { 0.0 };
        Self {
            noise: of_layers.max(of_the_places).max(rules.noise).max(of_their_rules),
            of_surfaces,
            of_lines,
            solids: solids.clone(),
            of_solids,
            surface_rules: rules.of_solids,
            accuracies: of_parts,
            misses_a_gap: plan.misses_a_gap,
            kernel,
            fast_kernel: solids.fast_kernel(plan),
            smooth_intervals: plan.smooth_intervals.clone(),
            cost: solids.cost(plan),
            enough_of_gmres: 0.0,
            ranks: solids.model.kernel().ranks().cloned(),
            work: AtomicU64::new(0),
        }
    }

    /// The relative residual for GMRES at a time.
    pub(super) fn tolerance_at(&self, t: f64) -> f64 {
        self.finest_tolerance().max(if t > 0.0 { self.enough_of_gmres } else { 0.0 })
    }

    /// The smallest that is of any use. The solve need be no better than the worst layer.
    pub(super) fn finest_tolerance(&self) -> f64 {
        self.accuracies.iter().map(|accuracy| accuracy.tolerance).fold(0.0, f64::max)
    }

    /// Whether it has no sources, since its question needs no flow.
    pub(super) fn are_none(&self) -> bool {
        self.of_solids.is_empty() && self.of_lines.is_empty() && self.of_surfaces.is_none()
    }

    pub(crate) fn count_work(&self, work: f64) {
        self.work.fetch_add(work as u64, Ordering::Relaxed);
    }

    /// Counts one product of a solve. The surfaces have no share in it.
    pub(super) fn count_a_product_of_the_parts(&self) {
        self.count_work(self.cost.product - self.solids.cost_of_the_surfaces().product);
    }

    /// The work so far.
    pub(crate) fn work(&self) -> f64 {
        self.work.load(Ordering::Relaxed) as f64
    }

    /// The same in products.
    pub(crate) fn products(&self) -> f64 {
        self.work() / self.cost.product.max(1.0)
    }
}
