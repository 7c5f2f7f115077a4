//! The kernel and the background flow.

use std::array::from_fn;
use std::sync::Arc;

use stokeslet_forces::Real;
use stokeslet_forces::point::{Vector, get, length};
use stokeslet_input::InputError;
use stokeslet_kernels::{self as kernels, Stokeslets};
use stokeslet_model::{self as model, FlowFormula, LinearFlow, Model};
use stokeslet_scenarios::case::{Blob, Boundary, Flow, Fluid, Solver, Summation};

use super::bodies::Placed;
use super::require::{self, Checked, Under, components, positive, refuse, require, unsupported};
use crate::extend::{Context, Extension};

pub(crate) fn kernel(fluid: &Fluid, d: usize, points: usize) -> Checked<Stokeslets> {
    let blob = match fluid.blob {
        Blob::Cortez => kernels::Blob::Cortez,
        Blob::Algebraic if d == 2 => kernels::Blob::Algebraic,
        _ => return refuse("this blob is for 2D only", "use `Cortez`").under("blob"),
    };
    let invalid = |error: kernels::InvalidKernel| InputError::new(error.to_string());
    let (epsilon, viscosity) =
        (positive(fluid.epsilon).under("epsilon")?, positive(fluid.viscosity).under("viscosity")?);
    let free = Stokeslets::new(d, blob, epsilon, viscosity).map_err(invalid)?;
    let kernel = match boundary(&fluid.boundary, d).under("boundary")? {
        Some(boundary) => free.bounded_by(boundary).map_err(invalid)?,
        None => free,
    };
    let accuracy = match fluid.summation {
        Summation::Fast(accuracy) => accuracy,
        Summation::Auto if kernel.fast_sum_pays(points) => 1e-6,
        _ => return Ok(kernel),
    };
    kernel
        .summed_fast(accuracy)
        .map_err(|error| invalid(error).remedy("use `Direct` for full precision"))
        .under("summation")
}

fn boundary(boundary: &Boundary, d: usize) -> Checked<Option<kernels::Boundary>> {
    Ok(Some(match boundary {
        Boundary::None => return Ok(None),
        Boundary::Wall { normal, at } => {
            let axis = require::axis(*normal, d).under("normal")?;
            kernels::Boundary::wall(from_fn(|c| f64::from(c == axis)).into(), *at)
        }
        Boundary::Sphere { center, radius } => {
            require(
                d == 3,
                "a spherical cavity needs points in 3D",
                "in 2D, make a circle of prescribed points",
            )?;
            kernels::Boundary::sphere(
                require::vector(center, d).under("center")?.into(),
                positive(*radius).under("radius")?,
            )
        }
        other => return unsupported(other),
    }))
}

pub(crate) fn solver(solver: Solver) -> model::Solver {
    match solver {
        Solver::Lu => model::Solver::Lu,
        Solver::Gmres => model::Solver::Gmres,
        _ => model::Solver::Auto,
    }
}

/// Refuses points on or beyond the boundary.
pub(crate) fn check_inside(kernel: &Stokeslets, x: &[f64]) -> Checked<()> {
    let d = kernel.dimension();
    match kernel
        .boundary()
        .and_then(|boundary| (0..x.len() / d).find(|&point| boundary.depth(get(x, d, point).into()) <= 0.0))
    {
        Some(point) => refuse(
            format!("point {point} at {:?} is outside the fluid, or on its boundary", &x[point * d..][..d]),
            "move it inside; to hold it to the boundary, prescribe it at a distance of about epsilon",
        ),
        None => Ok(()),
    }
}

struct Poiseuille {
    speed: f64,
    width: f64,
    across: usize,
}

impl FlowFormula for Poiseuille {
    fn flow<R: Real>(&self, _: f64, x: [R; 3]) -> [R; 3] {
        let height = x[self.across] / self.width;
        [height * (-height + 1.0) * (4.0 * self.speed), R::from(0.0), R::from(0.0)]
    }
}

pub(crate) fn flow(flow: &Flow, bodies: &[Placed]) -> Checked<Option<Arc<dyn model::Flow>>> {
    let (d, mut c) = (bodies[0].geometry.dimension, [[0.0; 3]; 3]);
    match *flow {
        Flow::None => return Ok(None),
        Flow::Linear(ref rows) => {
            components(rows.len(), d)?;
            for (row, given) in c.iter_mut().zip(rows) {
                *row = require::vector(given, d)?;
            }
        }
        Flow::Shear(rate) => c[0][d - 1] = rate,
        Flow::Strain(rate) => (c[0][0], c[d - 1][d - 1]) = (rate, -rate),
        Flow::Rotation(rate) => (c[0][1], c[1][0]) = (-rate, rate),
        Flow::Poiseuille { speed, width } => {
            return Ok(Some(Arc::new(Poiseuille {
                speed,
                width: positive(width).under("width")?,
                across: d - 1,
            })));
        }
        Flow::Formula(ref texts) => {
            return Ok(Some(Arc::new(model::FormulaFlow(stokeslet_formula::VectorField(
                require::formulas(texts, d, &require::space_time(d)).under(0)?,
            )))));
        }
        Flow::Custom { ref name, ref parameters } => {
            return Extension::build_flow(name, Context::new(parameters, bodies))
                .map(|flow| Some(flow.into()));
        }
        ref other => return unsupported(other),
    }
    Ok(Some(Arc::new(LinearFlow(c.map(Into::into)))))
}

/// Warnings on a flow that is no solution where the points start, at some times up to `end`.
pub(crate) fn flow_warnings(model: &Model, end: f64) -> Vec<String> {
    let (Some(flow), d, x) =
        (model.background().flow(), model.kernel().dimension(), model.layout().coordinates(model.start()))
    else {
        return Vec::new();
    };
    let points = (0..x.len() / d).step_by(x.len() / 1000 + 1).map(|point| get(x, d, point));
    let samples: Vec<(f64, Vector)> =
        points.flat_map(|x| [0.0, 0.29, 0.61, 1.0].map(|share| (share * end, x))).collect();
    let largest =
        |of: &dyn Fn(f64, Vector) -> f64| samples.iter().map(|&(t, x)| of(t, x)).fold(0.0, f64::max);
    let divergence = largest(&|t, x| (0..d).map(|c| flow.gradient(t, x)[c][c]).sum::<f64>().abs());
    let slip = model.kernel().boundary().map_or(0.0, |boundary| {
        largest(&|t, x| length(flow.velocity(t, boundary.nearest(x.into()).to_array())))
    });
    let mut warnings = Vec::new();
    if divergence > 1e-9 * largest(&|t, x| flow.gradient(t, x).map(length).iter().sum()) {
        warnings.push(format!("the background flow is not divergence-free (|div u| reaches {divergence:.2e}), so it is no incompressible flow"));
    }
    if slip > 1e-9 * largest(&|t, x| length(flow.velocity(t, x))) {
        warnings.push(format!("the background flow slips on the wall or sphere (|u| reaches {slip:.2e} there), so that boundary is not at rest"));
    }
    warnings
}
