//! The layers of all solids on one level, and how far they can be trusted.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use stokeslet_kernels::Stokeslets;

use super::Solids;
use super::layer::Layer;
use super::plan::{Kind, Plan};

/// How closely a kind of layer is solved for, and what it leaves uncertain.
#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    /// The relative residual for GMRES.
    pub(super) tolerance: f64,
    /// The share of a result that no finer level would get right.
    pub(super) noise: f64,
    /// The share that a slip leaves uncertain, over that slip. Each lies above what was measured on coarse
    /// levels, whose results can agree and all be wrong.
    error_per_slip: f64,
}

impl Accuracy {
    /// Steps alone leave this much.
    const WITHOUT_A_SOLVE: Self = Self { tolerance: 0.0, noise: 1e-9, error_per_slip: 0.0 };
    fn of(kind: &Kind) -> Self {
        match kind {
            // The sources' forces cancel to many digits, and they blend to eight.
            Kind::InnerSources { .. } => Self { tolerance: 1e-10, noise: 1e-8, error_per_slip: 0.25 },
            // Their far rule has five digits, and faces are taken as plane to as many.
            Kind::Panels(_) => Self { tolerance: 1e-7, noise: 1e-5, error_per_slip: 0.5 },
            // They are far less accurate than this anyway, and would take many more products.
            Kind::Blobs => Self { tolerance: 1e-4, noise: 2e-4, error_per_slip: 1.0 },
        }
    }

    /// The share of a result that a slip of this `misfit` leaves uncertain, however little the levels change.
    pub(super) fn least_uncertainty(self, misfit: f64) -> f64 {
        self.error_per_slip * misfit
    }
}

pub(super) struct Layers {
    /// One for each solid.
    pub(super) of_solids: Vec<Arc<Layer>>,
    /// That of the least accurate.
    pub(super) accuracy: Accuracy,
    pub(super) misses_a_gap: bool,
    pub(super) kernel: Stokeslets,
    /// The work of one product, in pairs of the direct sum.
    pub(super) work_of_a_product: f64,
    products: AtomicU64,
}

impl Layers {
    pub(super) fn new(solids: &Solids, plan: &Plan) -> Self {
        let kernel = solids.model.kernel().clone();
        let layers: Vec<_> =
            plan.layers.par_iter().map(|plan| Arc::new(Layer::new(plan, kernel.viscosity()))).collect();
        let mut accuracy = Accuracy::WITHOUT_A_SOLVE;
        for of_a_layer in plan.layers.iter().map(|layer| Accuracy::of(&layer.kind)) {
            if of_a_layer.noise > accuracy.noise {
                accuracy = of_a_layer;
            }
        }
        let of_solids = plan.layer_of.iter().map(|&number| layers[number].clone()).collect();
        Self {
            of_solids,
            accuracy,
            misses_a_gap: plan.misses_a_gap,
            kernel,
            work_of_a_product: solids.cost(plan).product,
            products: AtomicU64::new(0),
        }
    }

    pub(super) fn count_products(&self, products: u64) {
        self.products.fetch_add(products, Ordering::Relaxed);
    }

    pub(super) fn products(&self) -> u64 {
        self.products.load(Ordering::Relaxed)
    }
}
