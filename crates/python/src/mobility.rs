//! The flow of point forces.

use pyo3::prelude::*;
use stokeslet::InputError;
use stokeslet::case::{Axis, Boundary, Fluid, Slit, Summation};

use crate::{Array, Rows, bad_input, flat, jobs, shaped};

#[pyclass(frozen, module = "stokeslet._native")]
pub(crate) struct Mobility {
    inner: stokeslet::Mobility,
    /// The shape of the array of sources.
    shape: [usize; 2],
}

fn axis(name: &str) -> Result<Axis, InputError> {
    match &name.to_lowercase()[..] {
        "x" => Ok(Axis::X),
        "y" => Ok(Axis::Y),
        "z" => Ok(Axis::Z),
        _ => Err(InputError::unknown("axis", name, ["x", "y", "z"])),
    }
}

fn boundary(
    wall: Option<(String, f64)>,
    cavity: Option<(Vec<f64>, f64)>,
    slit: Option<(String, f64, f64)>,
) -> Result<Boundary, InputError> {
    match (wall, cavity, slit) {
        (None, None, None) => Ok(Boundary::None),
        (None, Some((center, radius)), None) => Ok(Boundary::Sphere { center, radius }),
        (Some((normal, at)), None, None) => {
            Ok(Boundary::Wall { normal: axis(&normal).map_err(|error| error.under("wall"))?, at })
        }
        (None, None, Some((normal, from, to))) => {
            Ok(Boundary::Slit(Slit::new(axis(&normal).map_err(|error| error.under("slit"))?, from, to)))
        }
        (Some(_), Some(_), _) => Err(InputError::new("there can be a wall or a cavity, but not both")),
        (_, _, Some(_)) => Err(InputError::new("there can be a slit or another boundary, but not both")),
    }
}

impl Mobility {
    fn compute<'py>(
        &self,
        py: Python<'py>,
        shape: &[usize],
        job: impl FnOnce(stokeslet::Mobility) -> Result<Vec<f64>, InputError> + Send + 'static,
    ) -> PyResult<Array<'py>> {
        let inner = self.inner.clone();
        shaped(py, jobs::run_plain(py, move |options| job(inner.stopped_by(options.stop.clone())))?, shape)
    }
}

#[pymethods]
impl Mobility {
    #[new]
    #[pyo3(signature = (sources, epsilon, viscosity, wall, cavity, fast, outer_length, slit=None, period=None))]
    #[expect(clippy::too_many_arguments, reason = "they are the keywords of the Python functions")]
    fn new(
        sources: Rows,
        epsilon: f64,
        viscosity: f64,
        wall: Option<(String, f64)>,
        cavity: Option<(Vec<f64>, f64)>,
        fast: Option<f64>,
        outer_length: Option<f64>,
        slit: Option<(String, f64, f64)>,
        period: Option<Vec<f64>>,
    ) -> PyResult<Self> {
        let mut fluid = Fluid::new(epsilon).with_boundary(boundary(wall, cavity, slit).map_err(bad_input)?);
        fluid.period = period.unwrap_or_default();
        fluid.viscosity = viscosity;
        fluid.summation = fast.map_or(Summation::Direct, Summation::Fast);
        fluid.outer_length = outer_length;
        let (count, d) = sources.as_array().dim();
        let inner = stokeslet::Mobility::new(&fluid, d, flat(&sources, d, "sources")?).map_err(bad_input)?;
        Ok(Self { inner, shape: [count, d] })
    }

    fn velocity<'py>(&self, py: Python<'py>, targets: Rows, forces: Rows) -> PyResult<Array<'py>> {
        let [_, d] = self.shape;
        let targets = flat(&targets, d, "targets")?;
        let forces = flat(&forces, d, "forces")?;
        self.compute(py, &[targets.len() / d, d], move |mobility| mobility.velocity(&targets, &forces))
    }

    fn pressure<'py>(&self, py: Python<'py>, targets: Rows, forces: Rows) -> PyResult<Array<'py>> {
        let [_, d] = self.shape;
        let targets = flat(&targets, d, "targets")?;
        let forces = flat(&forces, d, "forces")?;
        self.compute(py, &[targets.len() / d], move |mobility| mobility.pressure(&targets, &forces))
    }

    fn matrix<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        let [count, d] = self.shape;
        self.compute(py, &[count * d; 2], |mobility| mobility.matrix())
    }

    fn forces<'py>(&self, py: Python<'py>, velocities: Rows) -> PyResult<Array<'py>> {
        let velocities = flat(&velocities, self.shape[1], "velocities")?;
        self.compute(py, &self.shape, move |mobility| mobility.forces(&velocities))
    }
}
