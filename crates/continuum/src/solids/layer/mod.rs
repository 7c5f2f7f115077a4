//! One shape's sources and nodes, in its own coordinates. They are found once, and turn with the solid.
//!
//! A layer's unknowns y are velocities. They give the forces `λ = E y` at its sources, and a velocity u at
//! its nodes counts as `P u`. For a shape that is alone in free space, `P G E` is the identity, or near it.

mod collocation;
mod endless_sheet;
mod held;
mod inner_sources;
mod least_squares;
mod needle;
mod panels;
mod plan;
mod sheet;
mod spline;
mod spline_sources;
mod tube;

use std::sync::Arc;

use stokeslet_geometry::flat::{add_scaled, combine, dot};
use stokeslet_geometry::solid::Shape;
use stokeslet_geometry::{Screw, Vector, Vectors, flatten};
use stokeslet_kernels::{Blob, Stokeslets};

use super::centreline::Centreline;
pub(super) use endless_sheet::EndlessSheet;
use held::HeldBlobs;
use inner_sources::InnerSources;
pub(super) use inner_sources::NODES_PER_SOURCE;
use panels::Panels;
pub(super) use plan::{Kind, LayerPlan, MOST_UNKNOWNS};
pub(super) use sheet::SheetPlan;
use sheet::SheetSources;
pub(super) use spline::{ORDER, Splines};
use spline_sources::SplineSources;
pub(super) use tube::{Surroundings, TubePlan, TubeSurface};

/// In 2D the shape's own factors take an outer length of this many times its size. With that its mobility is
/// positive, and the unit of length does not matter.
const OUTER_LENGTH: f64 = 10.0;

/// Where a layer acts, is fitted and is judged.
#[derive(Default)]
pub(super) struct Sites {
    pub(super) sources: Vec<Vector>,
    /// The width of the sources' blobs; 0 if they are singular.
    pub(super) width: f64,
    /// Whether the sources stand for panels. Unlike the forces of inner sources, theirs do not cancel to many digits.
    pub(super) are_panels: bool,
    /// Where the velocity is fitted.
    pub(super) nodes: Vec<Vector>,
    /// Other places on the surface, at which the residual is measured.
    pub(super) test_points: Vec<Vector>,
    /// For a line, the parameter of each source's cross-section.
    pub(super) parameters_of_sources: Vec<f64>,
    /// For a line, the parameter of each node's cross-section.
    pub(super) parameters_of_nodes: Vec<f64>,
    /// For a line, the parameter of each test point's cross-section.
    pub(super) parameters_of_test_points: Vec<f64>,
}

/// One way to make a shape's flow from point forces. Its norms are root mean squares, so that all solids
/// count alike.
pub(super) trait Fit: Send + Sync {
    fn sites(&self) -> &Sites;

    /// `P u`.
    fn project(&self, u: Vec<f64>) -> Vec<f64>;

    /// What is to be added to `y`, if the velocity at the nodes then has these `misses`.
    fn correction(&self, _y: &[f64], misses: Vec<f64>) -> Vec<f64> {
        self.project(misses)
    }

    /// `E y`.
    fn forces(&self, y: &[f64]) -> Vec<f64>;

    /// `Eᵀ w`.
    fn forces_transposed(&self, w: Vec<f64>) -> Vec<f64>;

    /// Whether `P G E` is the identity in free space in 3D, and not just near it.
    fn is_exact_alone(&self) -> bool {
        false
    }

    /// Whether its sources stand for themselves, so that their sum lacks nothing.
    fn has_point_sources(&self) -> bool {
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

    /// The same for the pressure.
    fn lack_of_pressure_at(&self, _place: Vector, _forces: &[f64]) -> f64 {
        0.0
    }

    /// The force on a unit of area and the normal round each of some `places`, if it is made of panels.
    fn densities_near(&self, _places: &[Vector], _forces: &[f64]) -> Option<Vec<(Vector, Vector)>> {
        None
    }

    /// The size of a component of the `slips` at its test points under these `forces`, unless that is their root mean
    /// square.
    fn size_of_the_slip(&self, _slips: Vectors, _forces: &[f64]) -> Option<f64> {
        None
    }
}

#[derive(Clone)]
pub(super) struct Layer {
    pub(super) fit: Arc<dyn Fit>,
    dimension: usize,
    /// What its motions and its load refer to.
    pub(super) center: Vector,
    /// `P K`: what each unit motion about the centre counts as.
    motions: Vec<Vec<f64>>,
    /// `Kᵀ E`: the gradient of each component of the load.
    loads: Vec<Vec<f64>>,
    /// The columns of `Kᵀ E P K`.
    resistance: Vec<Vec<f64>>,
    /// The numbers of the nodes that lie within a tube which is rooted in it. Nothing is asked there.
    pub(super) buried: Vec<usize>,
}

impl Layer {
    pub(super) fn new(plan: &LayerPlan, viscosity: f64) -> Self {
        let shape = &*plan.shape;
        let fit: Arc<dyn Fit> = match &plan.kind {
            Kind::InnerSources { smooth, depths, are_outside } => {
                Arc::new(InnerSources::new(shape, &**smooth, depths, *are_outside, plan.count, viscosity))
            }
            Kind::Tube { plan, centreline } => {
                let surface = TubeSurface::new(plan, centreline, Vector::unit(2));
                let open_fluid = Surroundings { is_in_the_fluid: &|_| true, is_exposed: &|_| true };
                Arc::new(SplineSources::new(surface.arrangement(&open_fluid), &alone(shape, viscosity)))
            }
            Kind::Needle { plan, smooth } => {
                Arc::new(SplineSources::new(needle::arrangement(&**smooth, plan), &alone(shape, viscosity)))
            }
            Kind::Panels => Arc::new(Panels::new(shape.paving().panels(plan.count), viscosity)),
        };
        Self::of_a_fit(fit, shape.center(), shape.dimension())
    }

    /// The layer of the points `x`, which keep the blobs of `kernel`. Its coordinates are the laboratory's.
    pub(super) fn of_held_blobs(kernel: &Stokeslets, x: Vectors) -> Self {
        Self::of_a_fit(Arc::new(HeldBlobs::new(kernel, x)), x.mean(), x.dimension())
    }

    /// The layer of a tube's `surface` about this `center`, fitted with the singular `kernel`.
    pub(super) fn of_a_tube(
        surface: &TubeSurface,
        center: Vector,
        kernel: &Stokeslets,
        surroundings: &Surroundings,
    ) -> Self {
        Self::of_a_fit(Arc::new(SplineSources::new(surface.arrangement(surroundings), kernel)), center, 3)
    }

    /// The layer of the sheet along a `centreline`, about this `center`.
    pub(super) fn of_a_sheet(
        plan: &SheetPlan,
        centreline: &Centreline,
        center: Vector,
        viscosity: f64,
    ) -> Self {
        let kernel = alone_in(2, centreline.length(), viscosity);
        Self::of_a_fit(Arc::new(SheetSources::new(plan, centreline, kernel)), center, 2)
    }

    /// The layer of a `sheet` that closes through the period, about this `center`.
    pub(super) fn of_an_endless_sheet(sheet: EndlessSheet, center: Vector) -> Self {
        Self::of_a_fit(Arc::new(sheet), center, 2)
    }

    fn of_a_fit(fit: Arc<dyn Fit>, center: Vector, d: usize) -> Self {
        let load = |unit| fit.forces_transposed(unit_motion_of(&fit.sites().sources, unit, center, d));
        let loads = (0..Screw::size(d)).map(load).collect();
        Self {
            fit,
            dimension: d,
            center,
            motions: Vec::new(),
            loads,
            resistance: Vec::new(),
            buried: Vec::new(),
        }
        .with_buried(Vec::new())
    }

    /// This layer, if the nodes with these numbers are `buried`.
    pub(super) fn with_buried(&self, buried: Vec<usize>) -> Self {
        let mut layer = Self { buried, motions: Vec::new(), ..self.clone() };
        for unit in 0..Screw::size(self.dimension) {
            let motion = unit_motion_of(&self.fit.sites().nodes, unit, self.center, self.dimension);
            layer.motions.push(self.fit.project(layer.exposed(motion)));
        }
        let column = |motion: &Vec<f64>| self.loads.iter().map(|load| dot(load, motion)).collect();
        layer.resistance = layer.motions.iter().map(column).collect();
        layer
    }

    /// The velocity `u` at its nodes, with none at those that are buried.
    fn exposed(&self, mut u: Vec<f64>) -> Vec<f64> {
        for node in &self.buried {
            u[self.dimension * node..][..self.dimension].fill(0.0);
        }
        u
    }

    /// `y + P misses`.
    pub(super) fn corrected(&self, y: &[f64], misses: Vec<f64>) -> Vec<f64> {
        let mut corrected = self.fit.correction(y, self.exposed(misses));
        add_scaled(&mut corrected, 1.0, y);
        corrected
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

/// The velocity of some `points` in `d` dimensions, in the rigid motion about a `center` that is this `unit`.
fn unit_motion_of(points: &[Vector], unit: usize, center: Vector, d: usize) -> Vec<f64> {
    flatten(points.iter().map(|&point| Screw::unit(unit, d).velocity_at(point - center)), d)
}

/// The singular Stokeslet of a fluid that holds nothing but `shape`.
fn alone(shape: &Shape, viscosity: f64) -> Stokeslets {
    alone_in(shape.dimension(), shape.reach(), viscosity)
}

/// The singular Stokeslet of a fluid in `d` dimensions that holds nothing but one body of this `size`.
pub(super) fn alone_in(d: usize, size: f64, viscosity: f64) -> Stokeslets {
    let mut kernel = Stokeslets::new(d, Blob::Singular, 0.0, viscosity);
    if d == 2 {
        kernel = kernel.and_then(|kernel| kernel.with_outer_length(OUTER_LENGTH * size));
    }
    kernel.expect("the model has this dimension and viscosity, and the shape a size")
}

/// `1/√count`: the factor that turns a norm over these `nodes` into a root mean square.
fn share_of_each(nodes: &[Vector]) -> f64 {
    (nodes.len() as f64).sqrt().recip()
}
