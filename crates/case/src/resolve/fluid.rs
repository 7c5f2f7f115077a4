//! The fluid: the blob and its width, the boundary, the way of summing, and the background flow.

use stokeslet_formula::VectorField;
use stokeslet_geometry::solid::spacing;
use stokeslet_geometry::{Lattice, Vector, Vectors};
use stokeslet_input::InputError;
use stokeslet_kernels::{self as kernels, InvalidKernel, Stokeslets};
use stokeslet_model::{self as model, LinearFlow, Poiseuille};

use super::container::Container;
use super::parameters::Parameters;
use super::sampled::Sampled;
use crate::format::{self, Blob, Boundary, CustomParameters, Epsilon, Slit, Solver, Summation};
use crate::require::{self, Checked, Under, components, positive, refuse, require};

/// The accuracy of a fast sum that the user did not ask for: far below the spatial error of any run.
const AUTOMATIC_ACCURACY: f64 = 1e-6;

/// The ε, in spacings, at which the blobs of a surface leak about as much as they add in thickness.
const BEST_EPSILON_IN_3D: f64 = 0.35;
/// The ε, in spacings, at which the blobs of a curve in 2D do so.
const BEST_EPSILON_IN_2D: f64 = 0.25;

/// A valid fluid.
pub(crate) struct Fluid {
    pub(crate) kernel: Stokeslets,
    /// The ε of the bodies that have none of their own. If none of those exerts a force, it is the smallest that does.
    pub(crate) epsilon: f64,
    /// Whether ε was chosen from the shapes' spacing.
    pub(crate) has_chosen_epsilon: bool,
    pub(crate) has_a_wall: bool,
    pub(crate) has_a_cavity: bool,
    pub(crate) container: Option<Container>,
    /// The outer length of 2D free space, if the case or its container gives one.
    pub(crate) outer_length: Option<f64>,
    pub(crate) flow: Flow,
    pub(crate) solver: model::Solver,
}

/// A valid background flow.
pub(crate) enum Flow {
    AtRest,
    Linear(LinearFlow),
    Poiseuille(Poiseuille),
    Formula(VectorField),
    Custom { name: String, parameters: CustomParameters },
}

impl Fluid {
    /// The fluid round some `bodies`, one of which may be its `container`.
    pub(super) fn new(
        given: &format::Fluid,
        bodies: &mut [Sampled],
        container: Option<Container>,
        parameters: &Parameters,
    ) -> Checked<Self> {
        let d = bodies[0].dimension();
        let mut given = given.clone();
        let mut has_chosen_epsilon = false;
        if let (Some(container), Some(wall)) =
            (&container, bodies.iter_mut().find(|body| body.role.is_a_container))
        {
            container.check_alone(&given)?;
            given.outer_length = (d == 2).then(|| Container::outer_length(wall.points().extent()));
            // Its points are as a rule much further apart than those within it, so one ε would suit neither.
            if given.width() == Epsilon::Automatic && wall.epsilon.is_none() && wall.positions.has_a_shape() {
                wall.epsilon = Some(chosen_epsilon(&[wall]).under("epsilon")?);
                has_chosen_epsilon = true;
            }
        }
        let given = &given;
        // Tracers count only where nothing exerts any force, so that ε moves nothing.
        let has_forces = bodies.iter().any(|body| body.exerts_force);
        let counting: Vec<_> = bodies.iter().filter(|body| body.exerts_force || !has_forces).collect();
        let lacking: Vec<_> = counting.iter().copied().filter(|body| body.epsilon.is_none()).collect();
        if let Epsilon::Given(epsilon) = given.width() {
            positive(epsilon).under("epsilon")?;
        }
        let epsilon = match given.width() {
            _ if lacking.is_empty() => {
                counting.iter().filter_map(|body| body.epsilon).fold(f64::INFINITY, f64::min)
            }
            Epsilon::Given(epsilon) => epsilon,
            Epsilon::Automatic => chosen_epsilon(&lacking).under("epsilon")?,
        };
        let width = |body: &Sampled| body.exerts_force.then(|| body.epsilon.unwrap_or(epsilon));
        let widths = bodies.iter().flat_map(|body| std::iter::repeat_n(width(body), body.count()));
        Ok(Self {
            kernel: kernel(given, epsilon, d, bodies.iter().map(Sampled::count).sum())?.with_widths(widths),
            epsilon,
            has_chosen_epsilon: has_chosen_epsilon
                || (given.width() == Epsilon::Automatic && !lacking.is_empty()),
            container,
            has_a_wall: matches!(given.boundary, Boundary::Wall { .. } | Boundary::Slit(_)),
            has_a_cavity: matches!(given.boundary, Boundary::Sphere { .. }),
            outer_length: given.outer_length,
            flow: Flow::new(&given.flow, d, parameters).under("flow")?,
            solver: solver(given.solver),
        })
    }

    /// The width of a `body`'s blobs.
    pub(crate) fn epsilon_of(&self, body: &Sampled) -> f64 {
        body.epsilon.unwrap_or(self.epsilon)
    }
}

impl Flow {
    pub(crate) fn new(given: &format::Flow, d: usize, parameters: &Parameters) -> Checked<Self> {
        // The named flows run along x, and vary along the last axis.
        let across = d - 1;
        let mut rows = [Vector::ZERO; 3];
        match given {
            format::Flow::None => return Ok(Self::AtRest),
            format::Flow::Poiseuille { speed, width } => {
                let width = positive(*width).under("width")?;
                return Ok(Self::Poiseuille(Poiseuille { speed: *speed, width, across }));
            }
            format::Flow::Formula(texts) => return Ok(Self::Formula(parameters.field(texts, d)?)),
            format::Flow::Custom { name, parameters } => {
                return Ok(Self::Custom { name: name.clone(), parameters: parameters.clone() });
            }
            format::Flow::Linear(given) => {
                components(given.len(), d)?;
                for (row, given) in rows.iter_mut().zip(given) {
                    *row = require::vector(given, d)?;
                }
            }
            format::Flow::Shear(rate) => rows[0][across] = *rate,
            format::Flow::Strain(rate) => {
                rows[0].x = *rate;
                rows[across][across] = -rate;
            }
            format::Flow::Rotation(rate) => {
                rows[0].y = -rate;
                rows[1].x = *rate;
            }
        }
        Ok(Self::Linear(LinearFlow(rows)))
    }
}

/// The ε that suits the mean spacing of the points on all shapes among some `bodies`.
fn chosen_epsilon(bodies: &[&Sampled]) -> Checked<f64> {
    let mut area = 0.0;
    let mut count = 0;
    for body in bodies {
        if let Ok(placed) = &body.positions.solid {
            area += placed.shape.area();
            count += body.count();
        }
    }
    let cause = "`epsilon` is missing, and no body that exerts a force has a shape from whose spacing it could be chosen";
    require(
        count > 0,
        cause,
        "add `epsilon: ...`: the size of a particle, or about a third of the spacing; or give each line its `radius`",
    )?;
    let d = bodies[0].dimension();
    positive(spacing(area, count, d) * if d == 2 { BEST_EPSILON_IN_2D } else { BEST_EPSILON_IN_3D })
}

/// The kernel for this many `points`, given a valid `epsilon`.
pub(crate) fn kernel(
    fluid: &format::Fluid,
    epsilon: f64,
    dimension: usize,
    points: usize,
) -> Checked<Stokeslets> {
    let invalid = |error: InvalidKernel| InputError::new(error.to_string());
    let blob = blob(fluid.blob, dimension).under("blob")?;
    let viscosity = positive(fluid.viscosity).under("viscosity")?;
    let mut kernel = Stokeslets::new(dimension, blob, epsilon, viscosity).map_err(invalid)?;
    if let Some(boundary) = boundary(&fluid.boundary, dimension).under("boundary")? {
        kernel = kernel.bounded_by(boundary).map_err(invalid)?;
    }
    if !fluid.period.is_empty() {
        kernel = kernel.repeated(lattice(fluid, dimension)?).map_err(invalid).under("period")?;
    }
    if let Some(length) = fluid.outer_length {
        let length = positive(length).under("outer_length")?;
        let kept = kernel.with_outer_length(length).map_err(|error| invalid(error).remedy("leave it out"));
        kernel = kept.under("outer_length")?;
    }
    let accuracy = match fluid.summation {
        Summation::Fast(accuracy) => accuracy,
        Summation::Auto if kernel.fast_sum_pays(points) => AUTOMATIC_ACCURACY,
        Summation::Auto => return Ok(kernel),
        Summation::Direct => return Ok(kernel.with_the_finest_greens_function()),
    };
    kernel
        .with_a_greens_function_to(accuracy)
        .summed_fast(accuracy)
        .map_err(|error| invalid(error).remedy("use `Direct` for full precision"))
        .under("summation")
}

/// The shifts under which a `fluid` of this `dimension` repeats.
pub(super) fn lattice(fluid: &format::Fluid, dimension: usize) -> Checked<Lattice> {
    if fluid.period.is_empty() {
        return Ok(Lattice::default());
    }
    let across = match fluid.boundary {
        Boundary::None => None,
        Boundary::Wall { normal, .. } | Boundary::Slit(Slit { normal, .. }) => {
            Some(require::axis(normal, dimension).under("normal").under("boundary")?)
        }
        Boundary::Sphere { .. } => return refuse("a cavity does not repeat", "leave it out").under("period"),
    };
    let axes: Vec<_> = (0..dimension).filter(|&axis| Some(axis) != across).collect();
    let names: Vec<_> = axes.iter().map(|&axis| ["x", "y", "z"][axis]).collect();
    require(
        fluid.period.len() == axes.len(),
        format!("the number of periods is {}, and this fluid takes {}", fluid.period.len(), axes.len()),
        format!("give one period for each of these axes: {}", names.join(", ")),
    )
    .under("period")?;
    let mut periods = Vector::ZERO;
    for (&axis, &period) in axes.iter().zip(&fluid.period) {
        periods[axis] = positive(period).under("period")?;
    }
    Ok(Lattice::new(periods))
}

fn blob(blob: Blob, dimension: usize) -> Checked<kernels::Blob> {
    match blob {
        Blob::Cortez => Ok(kernels::Blob::Cortez),
        Blob::Algebraic if dimension == 2 => Ok(kernels::Blob::Algebraic),
        Blob::Algebraic => refuse("this blob is for 2D only", "use `Cortez`"),
    }
}

fn boundary(boundary: &Boundary, dimension: usize) -> Checked<Option<kernels::Boundary>> {
    match boundary {
        Boundary::None => Ok(None),
        Boundary::Wall { normal, at } => {
            let axis = require::axis(*normal, dimension).under("normal")?;
            require(at.is_finite(), "must be a finite number", "give the wall's coordinate").under("at")?;
            Ok(Some(kernels::Boundary::wall(Vector::unit(axis), *at)))
        }
        &Boundary::Slit(Slit { normal, from, to }) => {
            let axis = require::axis(normal, dimension).under("normal")?;
            let is_a_width = to - from > 0.0 && (to - from).is_finite();
            require(is_a_width, "must be finite, and above `from`", "give the lower wall first")
                .under("to")?;
            Ok(Some(kernels::Boundary::slit(Vector::unit(axis), from, to)))
        }
        Boundary::Sphere { center, radius } => {
            let remedy = "in 2D, make a circle of prescribed points";
            require(dimension == 3, "a spherical cavity needs points in 3D", remedy)?;
            let center = require::vector(center, dimension).under("center")?;
            Ok(Some(kernels::Boundary::sphere(center, positive(*radius).under("radius")?)))
        }
    }
}

pub(crate) fn solver(solver: Solver) -> model::Solver {
    match solver {
        Solver::Auto => model::Solver::Auto,
        Solver::Lu => model::Solver::Lu,
        Solver::Gmres => model::Solver::Gmres,
    }
}

/// Whether a `place` is in the fluid of a `kernel` and of any `container`, or on what bounds it.
pub(crate) fn is_in_the_fluid(kernel: &Stokeslets, container: Option<&Container>, place: Vector) -> bool {
    kernel.boundary().is_none_or(|boundary| boundary.depth(place) >= 0.0)
        && container.is_none_or(|container| container.surrounds(place))
}

/// Refuses points on or beyond the boundary, but for those that are `exempt`.
pub(crate) fn check_inside(
    kernel: &Stokeslets,
    points: Vectors,
    exempt: impl Fn(usize) -> bool,
) -> Checked<()> {
    let Some(boundary) = kernel.boundary() else { return Ok(()) };
    let Some(point) =
        (0..points.count()).find(|&point| boundary.depth(points.at(point)) <= 0.0 && !exempt(point))
    else {
        return Ok(());
    };
    let at = points.at(point).components(points.dimension());
    refuse(
        format!("point {point} at {at:?} is outside the fluid, or on its boundary"),
        "move it inside; to hold it to the boundary, prescribe it about epsilon from a wall, or 2 epsilon from a sphere. The end of a `Prescribed` line, or the `Hinged` or `Clamped` end of a `Filament`, may stand on a wall",
    )
}
