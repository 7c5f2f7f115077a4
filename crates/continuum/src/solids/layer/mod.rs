//! One shape's sources and nodes, in its own coordinates. They are found once, and turn with the solid.
//!
//! A layer's unknowns y are velocities. They give the forces `λ = E y` at its sources, and a velocity u at
//! its nodes counts as `P u`. For a shape that is alone in free space, `P G E` is the identity, or near it.

mod blobs;
mod held;
mod inner_sources;
mod least_squares;
mod panels;
mod plan;

use stokeslet_geometry::flat::{add_scaled, combine, dot};
use stokeslet_geometry::solid::{Shape, Spread, Surface};
use stokeslet_geometry::{Screw, Vector, Vectors, flatten};
use stokeslet_kernels::{Blob, Stokeslets};

use blobs::Blobs;
use held::HeldBlobs;
use inner_sources::InnerSources;
pub(super) use inner_sources::NODES_PER_SOURCE;
use panels::Panels;
pub(super) use plan::{Kind, LayerPlan, MOST_UNKNOWNS};

/// A slip is looked at in this many places, where the fit has no lattice of its own to offer.
const TEST_POINTS: usize = 400;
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
    /// Other places on the surface, at which the residual is measured.
    pub(super) test_points: Vec<Vector>,
}

/// One way to make a shape's flow from point forces. Its norms are root mean squares, so that all solids
/// count alike.
pub(super) trait Fit: Send + Sync {
    fn sites(&self) -> &Sites;

    /// `P u`.
    fn project(&self, u: Vec<f64>) -> Vec<f64>;

    /// `E y`.
    fn forces(&self, y: &[f64]) -> Vec<f64>;

    /// `Eᵀ w`.
    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64>;

    /// Whether `P G E` is the identity in free space in 3D, and not just near it.
    fn is_exact_alone(&self) -> bool {
        false
    }

    /// What the sum over its own sources lacks at its nodes, where they stand for more than points. `forces`
    /// is `E y`.
    fn lack_at_the_nodes(&self, _y: &[f64], _forces: &[f64]) -> Option<Vec<f64>> {
        None
    }

    /// What the sum over its own sources lacks at any other `place`.
    fn lack_at(&self, _place: Vector, _forces: &[f64]) -> Vector {
        Vector::ZERO
    }
}

pub(super) struct Layer {
    pub(super) fit: Box<dyn Fit>,
    dimension: usize,
    /// What its motions and its load refer to.
    pub(super) center: Vector,
    /// `P K`: what each unit motion about the centre counts as.
    motions: Vec<Vec<f64>>,
    /// `Kᵀ E`: the gradient of each component of the load.
    loads: Vec<Vec<f64>>,
    /// The columns of `Kᵀ E P K`.
    resistance: Vec<Vec<f64>>,
}

impl Layer {
    pub(super) fn new(plan: &LayerPlan, viscosity: f64) -> Self {
        let shape = &*plan.shape;
        let fit: Box<dyn Fit> = match &plan.kind {
            Kind::InnerSources { smooth, depths } => {
                Box::new(InnerSources::new(shape, &**smooth, depths, plan.count, viscosity))
            }
            Kind::Panels(panels) => Box::new(Panels::new(shape, panels, viscosity)),
            Kind::Blobs => Box::new(Blobs::new(shape, plan.count, viscosity)),
        };
        Self::of_a_fit(fit, shape.center(), shape.dimension())
    }

    /// The layer of the points `x`, which keep the blobs of `kernel`. Its coordinates are the laboratory's.
    pub(super) fn of_held_blobs(kernel: &Stokeslets, x: Vectors) -> Self {
        Self::of_a_fit(Box::new(HeldBlobs::new(kernel, x)), x.mean(), x.dimension())
    }

    fn of_a_fit(fit: Box<dyn Fit>, center: Vector, d: usize) -> Self {
        let mut motions = Vec::new();
        let mut loads = Vec::new();
        for place in 0..Screw::size(d) {
            let at = |points: &[Vector]| {
                flatten(points.iter().map(|&point| Screw::unit(place, d).velocity_at(point - center)), d)
            };
            motions.push(fit.project(at(&fit.sites().nodes)));
            loads.push(fit.forces_transposed(at(&fit.sites().sources)));
        }
        let resistance =
            motions.iter().map(|motion| loads.iter().map(|load| dot(load, motion)).collect()).collect();
        Self { fit, dimension: d, center, motions, loads, resistance }
    }

    pub(super) fn unknowns(&self) -> usize {
        self.motions[0].len()
    }

    /// The force and the torque of `E y`, about the centre.
    pub(super) fn load(&self, y: &[f64]) -> Screw {
        let components: Vec<_> = self.loads.iter().map(|gradient| dot(gradient, y)).collect();
        Screw::from_components(&components, self.dimension)
    }

    /// The load that a rigid `motion` adds.
    pub(super) fn load_of(&self, motion: Screw) -> Screw {
        Screw::from_components(&combine(motion.components(self.dimension), &self.resistance), self.dimension)
    }

    /// Adds a rigid `motion` to `y`.
    pub(super) fn add_motion(&self, y: &mut [f64], motion: Screw) {
        add_scaled(y, 1.0, &combine(motion.components(self.dimension), &self.motions));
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

/// `count` places that are spread over `shape` by area. On a polyhedron they are middles of its chart's
/// cells.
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
