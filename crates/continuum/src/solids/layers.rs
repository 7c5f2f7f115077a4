//! The layers of all solids on one level, and how far they can be trusted.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use stokeslet_kernels::Stokeslets;

use super::Solids;
use super::layer::{Kind, Layer};
use super::lines::{Line, LinePlan};
use super::plan::Plan;

/// How closely a kind of layer is solved for, and what it leaves uncertain.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    /// The relative residual for GMRES.
    pub(super) tolerance: f64,
    /// The share of a result that no finer level would get right.
    pub(crate) noise: f64,
    /// The share of a result that a unit of residual leaves uncertain. Each lies above what was measured on coarse
    /// levels, whose results can agree and all be wrong.
    pub(crate) error_per_residual: f64,
}

impl Accuracy {
    /// Steps alone leave this much.
    const WITHOUT_A_SOLVE: Self = Self { tolerance: 0.0, noise: 1e-9, error_per_residual: 0.0 };

    /// A tube's fit seldom has more than five digits, so its solve needs no more.
    const OF_A_TUBE: Self = Self { tolerance: 1e-6, noise: 1e-5, error_per_residual: 0.1 };

    fn of_a_line((line, plan): (&Line, &LinePlan)) -> Self {
        match plan {
            // Where a tube pivots on its root the velocity jumps, which leaves a slip of a few thousandths.
            LinePlan::Tube(_) if line.is_rooted() => Self { noise: 3e-4, ..Self::OF_A_TUBE },
            LinePlan::Tube(_) => Self::OF_A_TUBE,
            // The integral at a sheet's test points has seven digits.
            LinePlan::Sheet(_) => Self { tolerance: 1e-10, noise: 1e-7, error_per_residual: 0.5 },
        }
    }

    fn of(kind: &Kind) -> Self {
        match kind {
            // The sources' forces cancel to many digits, and they blend to eight.
            Kind::InnerSources { .. } => Self { tolerance: 1e-10, noise: 1e-8, error_per_residual: 0.25 },
            Kind::Tube { .. } => Self::OF_A_TUBE,
            // Their far rule has five digits, and faces are taken as plane to as many.
            Kind::Panels(_) => Self { tolerance: 1e-7, noise: 1e-5, error_per_residual: 0.5 },
            // They are far less accurate than this anyway, and would take many more products.
            Kind::Blobs => Self { tolerance: 1e-4, noise: 2e-4, error_per_residual: 1.0 },
        }
    }
}

pub(crate) struct Layers {
    pub(crate) solids: Arc<Solids>,
    /// The layer of each solid.
    pub(super) of_solids: Vec<Arc<Layer>>,
    /// The plan of each line, with its layer at the start if that serves the whole run.
    pub(super) of_lines: Vec<(LinePlan, Option<Arc<Layer>>)>,
    /// The accuracy of the least accurate layer.
    pub(crate) accuracy: Accuracy,
    pub(super) misses_a_gap: bool,
    pub(super) kernel: Stokeslets,
    /// The work of one product, in pairs of the direct sum.
    pub(super) work_of_a_product: f64,
    products: AtomicU64,
}

impl Layers {
    pub(crate) fn new(solids: &Arc<Solids>, plan: &Plan) -> Self {
        let kernel = solids.model.kernel().clone();
        let layers: Vec<_> =
            plan.layers.par_iter().map(|plan| Arc::new(Layer::new(plan, kernel.viscosity()))).collect();
        let mut accuracy = Accuracy::WITHOUT_A_SOLVE;
        for of_a_layer in plan
            .layers
            .iter()
            .map(|layer| Accuracy::of(&layer.kind))
            .chain(solids.lines.iter().zip(&plan.lines).map(Accuracy::of_a_line))
        {
            if of_a_layer.noise > accuracy.noise {
                accuracy = of_a_layer;
            }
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
        Self {
            of_lines,
            solids: solids.clone(),
            of_solids,
            accuracy,
            misses_a_gap: plan.misses_a_gap,
            kernel,
            work_of_a_product: solids.cost(plan).product,
            products: AtomicU64::new(0),
        }
    }

    /// Whether it has no sources, since its question needs no flow.
    pub(super) fn are_none(&self) -> bool {
        self.of_solids.is_empty() && self.of_lines.is_empty()
    }

    pub(super) fn count_products(&self, products: u64) {
        self.products.fetch_add(products, Ordering::Relaxed);
    }

    pub(crate) fn products(&self) -> u64 {
        self.products.load(Ordering::Relaxed)
    }
}
