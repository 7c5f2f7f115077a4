//! The kernel: the blob, the boundary and the way of summing.

use stokeslet_geometry::solid::spacing;
use stokeslet_geometry::{Vector, Vectors};
use stokeslet_input::InputError;
use stokeslet_kernels::{self as kernels, InvalidKernel, Stokeslets};
use stokeslet_model as model;

use super::bodies::LoadedBody;
use super::require::{self, Checked, Under, positive, refuse, require};
use crate::format::{Blob, Boundary, Fluid, Solver, Summation};

/// The accuracy of a fast sum that the user did not ask for: far below the spatial error of any run.
const AUTOMATIC_ACCURACY: f64 = 1e-6;

/// The ε, in spacings, at which a shape's blobs leak about as much as they add in thickness.
const BEST_EPSILON_IN_3D: f64 = 0.35;
const BEST_EPSILON_IN_2D: f64 = 0.25;

/// The given ε, or the one that suits the mean spacing of the points on all shapes.
fn epsilon(fluid: &Fluid, bodies: &[LoadedBody]) -> Checked<f64> {
    if fluid.epsilon != Fluid::AUTOMATIC_EPSILON {
        return positive(fluid.epsilon);
    }
    let mut area = 0.0;
    let mut count = 0;
    for body in bodies {
        if let Ok(placed) = &body.positions.solid {
            area += placed.shape.area();
            count += body.count();
        }
    }
    let cause = "`epsilon` is missing, and no body has a shape from whose spacing it could be chosen";
    require(count > 0, cause, "add `epsilon: ...`: the size of a particle, or about a third of the spacing")?;
    let d = bodies[0].dimension();
    positive(spacing(area, count, d) * if d == 2 { BEST_EPSILON_IN_2D } else { BEST_EPSILON_IN_3D })
}

pub(super) fn kernel(fluid: &Fluid, bodies: &[LoadedBody]) -> Checked<Stokeslets> {
    let epsilon = epsilon(fluid, bodies).under("epsilon")?;
    kernel_of(fluid, epsilon, bodies[0].dimension(), bodies.iter().map(LoadedBody::count).sum())
}

/// That for this many `points`, given a valid `epsilon`.
pub(super) fn kernel_of(fluid: &Fluid, epsilon: f64, dimension: usize, points: usize) -> Checked<Stokeslets> {
    let invalid = |error: InvalidKernel| InputError::new(error.to_string());
    let blob = blob(fluid.blob, dimension).under("blob")?;
    let viscosity = positive(fluid.viscosity).under("viscosity")?;
    let mut kernel = Stokeslets::new(dimension, blob, epsilon, viscosity).map_err(invalid)?;
    if let Some(boundary) = boundary(&fluid.boundary, dimension).under("boundary")? {
        kernel = kernel.bounded_by(boundary).map_err(invalid)?;
    }
    if let Some(length) = fluid.outer_length {
        let length = positive(length).under("outer_length")?;
        let kept = kernel.with_outer_length(length).map_err(|error| invalid(error).remedy("leave it out"));
        kernel = kept.under("outer_length")?;
    }
    let accuracy = match fluid.summation {
        Summation::Fast(accuracy) => accuracy,
        Summation::Auto if kernel.fast_sum_pays(points) => AUTOMATIC_ACCURACY,
        Summation::Auto | Summation::Direct => return Ok(kernel),
    };
    kernel
        .summed_fast(accuracy)
        .map_err(|error| invalid(error).remedy("use `Direct` for full precision"))
        .under("summation")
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
        Boundary::Sphere { center, radius } => {
            let remedy = "in 2D, make a circle of prescribed points";
            require(dimension == 3, "a spherical cavity needs points in 3D", remedy)?;
            let center = require::vector(center, dimension).under("center")?;
            Ok(Some(kernels::Boundary::sphere(center, positive(*radius).under("radius")?)))
        }
    }
}

pub(super) fn solver(solver: Solver) -> model::Solver {
    match solver {
        Solver::Auto => model::Solver::Auto,
        Solver::Lu => model::Solver::Lu,
        Solver::Gmres => model::Solver::Gmres,
    }
}

/// Refuses points on or beyond the boundary, but for those that are `exempt`.
pub(super) fn check_inside(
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
        "move it inside; to hold it to the boundary, prescribe it about epsilon from a wall, or 2 epsilon from a sphere. The `Hinged` or `Clamped` end of a `Filament` may stand on a wall",
    )
}
