//! The flow of point forces, with no case around them.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use stokeslet_geometry::{Vector, Vectors, VectorsMut};
use stokeslet_input::{InputError, limits};
use stokeslet_integrators::Fault;
use stokeslet_kernels::Stokeslets;
use stokeslet_model::{self as model, HeldBodies, scaled_mobility};

use super::flow;
use crate::Resources;
use crate::format::{Case, Fluid, Motion};
use crate::require::{self, Checked, Under, refuse, require};
use crate::resolve::{Container, Flow, Parameters, Physics, Sources, fluid};
use crate::resources::check_available;

/// The matrix is held twice while it is handed over.
const COPIES_OF_THE_MATRIX: f64 = 2.0;

/// The mobility of some points in a fluid: the velocities that forces on them cause.
///
/// Every array holds its vectors one after another. The fluid's background flow is no part of it, and outside
/// the fluid the flow is zero.
#[derive(Clone)]
pub struct Mobility {
    kernel: Stokeslets,
    sources: Vec<f64>,
    solver: model::Solver,
    container: Option<Container>,
}

fn check_finite(vectors: &[f64], dimension: usize, largest: f64) -> Checked<()> {
    let whole = vectors.len().is_multiple_of(dimension);
    require(
        whole,
        format!("{} numbers are no whole number of vectors", vectors.len()),
        format!("give {dimension} for each"),
    )?;
    match vectors.iter().position(|number| !(number.abs() <= largest)) {
        Some(place) => refuse(
            format!("row {} has the value {:?}", place / dimension, vectors[place]),
            format!("give finite numbers up to {largest:e}"),
        ),
        None => Ok(()),
    }
}

impl Mobility {
    /// The mobility of the points `sources`, which have this `dimension`.
    pub fn new(fluid: &Fluid, dimension: usize, sources: Vec<f64>) -> Result<Self, InputError> {
        let mobility = Self::of_any_points(fluid, dimension, sources)?;
        fluid::check_inside(&mobility.kernel, Vectors::new(&mobility.sources, dimension), |_| false)
            .under("sources")?;
        Ok(mobility)
    }

    /// The mobility of points that may stand on the boundary, as those of a run may.
    #[doc(hidden)]
    pub fn of_any_points(fluid: &Fluid, dimension: usize, sources: Vec<f64>) -> Result<Self, InputError> {
        require::dimension(dimension).under("sources")?;
        check_finite(&sources, dimension, limits::MAGNITUDE).under("sources")?;
        let count = require::count(sources.len() / dimension, 1, limits::POINTS).under("sources")?;
        let epsilon = require::positive(fluid.epsilon).under("epsilon")?;
        Ok(Self {
            kernel: fluid::kernel(fluid, epsilon, dimension, count)?,
            sources,
            solver: fluid::solver(fluid.solver),
            container: None,
        })
    }

    /// This mobility of all points of a `case`, in its container if it has one. The bodies have these `counts` of points, by
    /// name. Without the container's file, which is relative to `folder`, nothing is known to be outside it.
    #[doc(hidden)]
    pub fn within(
        mut self,
        case: &Case,
        folder: &Path,
        counts: &[(&str, usize)],
    ) -> Result<Self, InputError> {
        let Some(body) = case.bodies.iter().find(|body| body.motion == Motion::Container) else {
            return Ok(self);
        };
        let mut wall = Vectors::new(&self.sources, self.dimension());
        for &(name, count) in counts {
            require(
                count <= wall.count(),
                "the bodies have more points than the frame",
                "run the case again",
            )?;
            if name == body.name {
                wall = wall.part(0..count);
                break;
            }
            wall = wall.part(count..wall.count());
        }
        if self.dimension() == 2 {
            let kernel = self.kernel.with_outer_length(Container::outer_length(wall.extent()));
            self.kernel = kernel.map_err(|error| InputError::new(error.to_string()))?;
        }
        let alone = Case { bodies: vec![body.clone()], interactions: Vec::new(), ..case.clone() };
        let sampled = Physics::of(&alone).sample(&mut Sources::new(folder, &Resources::default()));
        let container = sampled.and_then(|sampled| Container::among(&sampled)).unwrap_or_default();
        Ok(Self { container, ..self })
    }

    /// This mobility, if its points have the widths `of_each`.
    #[doc(hidden)]
    pub fn with_widths(self, of_each: Vec<f64>) -> Result<Self, InputError> {
        require::one_for_each(of_each.len(), self.sources.len() / self.dimension(), "points")?;
        let widths = of_each.into_iter().map(|width| require::positive(width).map(Some));
        Ok(Self { kernel: self.kernel.with_widths(widths.collect::<Checked<Vec<_>>>()?), ..self })
    }

    /// Once `stop` is set, its sums end early, and what they return means nothing.
    #[doc(hidden)]
    pub fn stopped_by(self, stop: Arc<AtomicBool>) -> Self {
        Self { kernel: self.kernel.stopped_by(stop), ..self }
    }

    /// About the velocity that a unit force gives a point.
    #[doc(hidden)]
    pub fn typical(&self) -> f64 {
        self.kernel.typical_mobility()
    }

    fn dimension(&self) -> usize {
        self.kernel.dimension()
    }

    fn check_each(&self, vectors: &[f64], name: &str) -> Checked<()> {
        let d = self.dimension();
        check_finite(vectors, d, limits::MAGNITUDE).under(name)?;
        require::one_for_each(vectors.len() / d, self.sources.len() / d, "points").under(name)
    }

    /// Refuses `targets` that are no places.
    #[doc(hidden)]
    pub fn check_targets(&self, targets: &[f64]) -> Result<(), InputError> {
        check_finite(targets, self.dimension(), limits::MAGNITUDE).under("targets")
    }

    fn check_flow(&self, targets: &[f64], forces: &[f64]) -> Checked<()> {
        self.check_targets(targets)?;
        self.check_each(forces, "forces")
    }

    /// Sets the `values` to zero at those `targets` that are outside the fluid.
    #[doc(hidden)]
    pub fn clear_outside(&self, targets: &[f64], values: &mut [f64]) {
        if targets.is_empty() {
            return;
        }
        let targets = Vectors::new(targets, self.dimension());
        let for_each = values.len() / targets.count();
        for (target, own) in targets.iter().zip(values.chunks_mut(for_each)) {
            if !fluid::is_in_the_fluid(&self.kernel, self.container.as_ref(), target) {
                own.fill(0.0);
            }
        }
    }

    /// The velocity at `targets`, if its points exert these `forces` on the fluid.
    pub fn velocity(&self, targets: &[f64], forces: &[f64]) -> Result<Vec<f64>, InputError> {
        self.check_flow(targets, forces)?;
        if targets == self.sources && !self.kernel.has_unequal_widths() {
            let mut u = vec![0.0; forces.len()];
            self.kernel.velocity(targets, forces, &mut u);
            return Ok(u);
        }
        let mut u = self.kernel.velocity_at_many(targets, &self.sources, forces);
        self.clear_outside(targets, &mut u);
        Ok(u)
    }

    /// The pressure at `targets`, if its points exert these `forces`. It is always summed directly.
    pub fn pressure(&self, targets: &[f64], forces: &[f64]) -> Result<Vec<f64>, InputError> {
        self.check_flow(targets, forces)?;
        let mut pressure =
            self.kernel.with_the_finest_greens_function().pressure_at(targets, &self.sources, forces);
        self.clear_outside(targets, &mut pressure);
        Ok(pressure)
    }

    /// The symmetric matrix that takes the forces to the velocities of its points, row after row.
    pub fn matrix(&self) -> Result<Vec<f64>, InputError> {
        let size = self.sources.len();
        let bytes = COPIES_OF_THE_MATRIX * size_of::<f64>() as f64 * (size as f64).powi(2);
        check_available(bytes, "use the mobility as an operator, which needs no matrix")?;
        let x = Vectors::new(&self.sources, self.dimension());
        let matrix = scaled_mobility(
            &self.kernel.with_the_finest_greens_function(),
            x,
            &(0..x.count()).collect::<Vec<_>>(),
            size,
        );
        let unit = self.kernel.typical_mobility();
        let mut entries = Vec::with_capacity(size * size);
        for column in 0..size {
            entries.extend(matrix.col_as_slice(column).iter().map(|entry| unit * entry));
        }
        Ok(entries)
    }

    /// The forces on the fluid that give its points these `velocities`.
    pub fn forces(&self, velocities: &[f64]) -> Result<Vec<f64>, InputError> {
        self.check_each(velocities, "velocities")?;
        check_available(HeldBodies::memory(&self.kernel, velocities.len(), self.solver), "use fewer points")?;
        HeldBodies::new(&self.kernel, self.sources.clone(), Vec::new(), self.solver)
            .and_then(|held| held.forces(velocities.to_vec()))
            .map_err(|Fault(cause)| InputError::new(cause).under("sources"))
    }
}

/// Adds the background flow of a `case` at the time `t` to the velocities `u` at `targets`. The case's paths
/// are relative to `folder`.
pub fn add_background(case: &Case, folder: &Path, t: f64, targets: Vectors, u: &mut [f64]) -> Checked<()> {
    let d = targets.dimension();
    let flow = Flow::new(&case.fluid.flow, d, &Parameters::new(&case.parameters)?).under("fluid.flow")?;
    // Only a flow from another crate may look at the bodies, whose files could be gone.
    let mut bodies = Vec::new();
    if let Flow::Custom { .. } = flow {
        bodies = Physics::of(case).sample(&mut Sources::new(folder, &Resources::default()))?;
    }
    if let Some(flow) = flow::background(&flow, &bodies).under("fluid.flow")? {
        for (index, target) in targets.iter().enumerate() {
            VectorsMut::new(u, d).add(index, Vector::from(flow.velocity(t, target.to_array())));
        }
    }
    Ok(())
}
