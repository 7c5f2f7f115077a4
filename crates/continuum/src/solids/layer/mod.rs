//! One shape's sources and nodes, in its own coordinates. They are found once, and turn with the solid.
//!
//! A layer's unknowns y are velocities. They give the forces `λ = E y` at its sources, and a velocity u at its
//! nodes counts as `P u`. For a shape that is alone in free space, `P G E` is the identity, or near it.

mod blobs;
mod inner_sources;
mod least_squares;
mod panels;

use faer::Mat;
use faer::linalg::solvers::{PartialPivLu, Solve};
use stokeslet_geometry::flat::{add_scaled, dot};
use stokeslet_geometry::solid::{Shape, Spread, Surface};
use stokeslet_geometry::{Screw, Vector, flatten};
use stokeslet_kernels::{Blob, Stokeslets};

use super::plan::{Kind, LayerPlan};
use blobs::Blobs;
use inner_sources::InnerSources;
pub(super) use inner_sources::NODES_PER_SOURCE;
use panels::Panels;
pub(super) use panels::SOURCES_PER_PANEL;

/// A slip is looked at in this many places, where the fit has no lattice of its own to offer.
const WITNESSES: usize = 400;
/// In 2D the shape's own factors take an outer length of this many times its size. With that its mobility is
/// positive, and the unit of length does not matter.
const OUTER_LENGTH: f64 = 10.0;

/// Where a layer acts, is fitted and is judged.
pub(super) struct Sites {
    pub(super) sources: Vec<Vector>,
    /// The width of the sources' blobs; 0 if they are singular.
    pub(super) width: f64,
    /// Where the velocity is fitted.
    pub(super) nodes: Vec<Vector>,
    /// Other places on the surface.
    pub(super) witnesses: Vec<Vector>,
}

/// One way to make a shape's flow from point forces. Its norms are root mean squares, so that all solids count alike.
pub(super) trait Fit: Send + Sync {
    fn sites(&self) -> &Sites;

    /// `P u`.
    fn project(&self, u: Vec<f64>) -> Vec<f64>;

    /// `E y`.
    fn forces(&self, y: &[f64]) -> Vec<f64>;

    /// `Eᵀ w`.
    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64>;

    /// What the sum over its own sources lacks at its nodes, where they stand for more than points. `forces` is `E y`.
    fn lack_at_the_nodes(&self, _y: &[f64], _forces: &[f64]) -> Option<Vec<f64>> {
        None
    }

    /// The same at any other `place`.
    fn lack_at(&self, _place: Vector, _forces: &[f64]) -> Vector {
        Vector::ZERO
    }
}

pub(super) struct Layer {
    pub(super) fit: Box<dyn Fit>,
    dimension: usize,
    /// `P K`: what each unit motion about the centre counts as.
    motions: Vec<Vec<f64>>,
    /// `Kᵀ E`: the gradient of each component of the load.
    loads: Vec<Vec<f64>>,
    /// The factors of `Kᵀ E P K`, scaled by `scales` to a unit diagonal.
    resistance: PartialPivLu<f64>,
    scales: Vec<f64>,
}

impl Layer {
    pub(super) fn new(plan: &LayerPlan, viscosity: f64) -> Self {
        let shape = &*plan.shape;
        let d = shape.dimension();
        let fit: Box<dyn Fit> = match &plan.kind {
            Kind::InnerSources { smooth, depths } => {
                Box::new(InnerSources::new(shape, &**smooth, depths, plan.count, viscosity))
            }
            Kind::Panels(panels) => Box::new(Panels::new(shape, panels, viscosity)),
            Kind::Blobs => Box::new(Blobs::new(shape, plan.count, viscosity)),
        };
        let mut motions = Vec::new();
        let mut loads = Vec::new();
        for place in 0..Screw::size(d) {
            let at = |points: &[Vector]| {
                flatten(
                    points.iter().map(|&point| Screw::unit(place, d).velocity_at(point - shape.center())),
                    d,
                )
            };
            motions.push(fit.project(at(&fit.sites().nodes)));
            loads.push(fit.forces_transposed(at(&fit.sites().sources)));
        }
        let scales: Vec<_> =
            loads.iter().zip(&motions).map(|(load, motion)| dot(load, motion).abs().sqrt().recip()).collect();
        let entry = |i: usize, j: usize| scales[i] * dot(&loads[i], &motions[j]) * scales[j];
        let resistance = Mat::from_fn(scales.len(), scales.len(), entry).partial_piv_lu();
        Self { fit, dimension: d, motions, loads, resistance, scales }
    }

    pub(super) fn unknowns(&self) -> usize {
        self.motions[0].len()
    }

    /// The force and the torque of `E y`, about the centre.
    pub(super) fn load(&self, y: &[f64]) -> Screw {
        let components: Vec<_> = self.loads.iter().map(|gradient| dot(gradient, y)).collect();
        Screw::from_components(&components, self.dimension)
    }

    /// Adds to `y` the rigid motion that gives it this `load`, and returns that motion.
    pub(super) fn balance(&self, y: &mut [f64], load: Screw) -> Screw {
        let missing = (load - self.load(y)).components(self.dimension);
        let solution =
            self.resistance.solve(Mat::from_fn(missing.len(), 1, |i, _| self.scales[i] * missing[i]));
        let motion: Vec<_> = (0..missing.len()).map(|i| self.scales[i] * solution[(i, 0)]).collect();
        for (&component, unit_motion) in motion.iter().zip(&self.motions) {
            add_scaled(y, component, unit_motion);
        }
        Screw::from_components(&motion, self.dimension)
    }
}

/// The singular Stokeslet of a fluid that holds nothing but `shape`.
fn alone(shape: &Shape, viscosity: f64) -> Stokeslets {
    let d = shape.dimension();
    let mut kernel = Stokeslets::new(d, Blob::Singular, 0.0, viscosity);
    if d == 2 {
        kernel = kernel.and_then(|kernel| kernel.with_outer_length(OUTER_LENGTH * shape.reach()));
    }
    kernel.expect("the model has this dimension and viscosity, and the shape a size")
}

/// `count` places that are spread over `shape` by area. On a polyhedron they are middles of its chart's cells.
fn spread_evenly(shape: &Shape, count: usize) -> Vec<Vector> {
    let chart = shape.chart();
    let by_area = Spread::new(chart, |cell| chart.cells[cell].area);
    let place = |parameters: [f64; 2]| match shape.surface() {
        Surface::Smooth(smooth) => smooth.at(parameters).point,
        Surface::Polyhedron(_) => {
            chart.cells[(parameters[0] * chart.cells.len() as f64) as usize].middle.point
        }
    };
    by_area.lattice(count).map(place).collect()
}

/// `1/√count`: the factor that turns a norm over these `nodes` into a root mean square.
fn share_of_each(nodes: &[Vector]) -> f64 {
    (nodes.len() as f64).sqrt().recip()
}
