//! From a case to a model that is ready to run. All validation happens here, before any work.

mod beams;
pub(crate) mod bodies;
mod ends;
mod estimate;
mod flow;
mod fluid;
mod forces;
mod goal;
mod links;
mod memory;
mod motion;
mod output;
mod points;
mod require;
mod sources;
mod time;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use stokeslet_continuum::Continuum;
use stokeslet_estimators::{Steps, Task};
use stokeslet_forces::Force;
use stokeslet_geometry::Vectors;
use stokeslet_input::InputError;
use stokeslet_input::outline::Outline;
use stokeslet_integrators::{Fault, Ivp, Ode, Spectrum};
use stokeslet_kernels::{Ranks, Stokeslets};
use stokeslet_model::{Constraint, Loads, Model, Weights};

use crate::Warning;
use crate::format::{Case, Grid};
use bodies::LoadedBody;
pub use goal::{GoalKind, GoalSetup};
pub use memory::Memory;
use require::{Checked, Under, positive, require};
use sources::Sources;

/// A velocity beyond this overflows within the first step.
const LARGEST_RATE: f64 = 1e100;

/// What a run may use. Nothing here changes its result.
#[derive(Clone, Default)]
pub struct Resources {
    /// A budget in bytes.
    pub memory: Option<u64>,
    /// The processes that share the run.
    pub ranks: Option<Arc<dyn Ranks>>,
}

/// A body's name, and its points among those of all bodies.
#[derive(Clone, Debug)]
pub struct BodyPoints {
    /// Its name.
    pub name: String,
    /// Its points.
    pub points: Range<usize>,
}

/// A valid case, ready to run.
pub struct Setup {
    /// The physics.
    pub model: Arc<Model>,
    /// The bodies, in order.
    pub bodies: Vec<BodyPoints>,
    /// The run, in the terms of the crates that know no physics.
    pub task: Task,
    /// The method, in words.
    pub method: String,
    /// Absent if the estimate is turned off.
    pub goal: Option<GoalSetup>,
    /// Present if the error is measured against smooth membranes.
    pub continuum: Option<Continuum>,
    /// The coordinates of the probes; empty if there are none.
    pub probes: Vec<f64>,
    /// The grid on which to save the flow.
    pub grid: Option<Grid>,
    /// The memory that the run will take.
    pub memory: Memory,
    /// What was noticed while setting up.
    pub warnings: Vec<Warning>,
    /// A checksum of all files that were read, which tells whether a checkpoint belongs to this case.
    pub checksum: String,
}

impl Setup {
    /// Validates `case`, whose paths are relative to `folder`.
    pub fn new(case: &Case, folder: &Path, resources: &Resources) -> Checked<Self> {
        Case::check_version(case.version).under("version")?;
        // A case that was made in code has not been through the reader, which refuses NaN.
        Outline::new(&case.to_ron())?.check_finite()?;
        let end = positive(case.time.end).under("time.end")?;
        let stepper = time::stepper(&case.time.method).under("time.method")?;
        let method = time::method_name(&case.time.method, &*stepper);
        let steps = time::steps(case).under("time.steps")?;

        let mut sources = Sources::new(folder);
        let bodies = bodies::load(&mut sources, case).under("bodies")?;
        let model = Arc::new(model(&mut sources, case, &bodies, resources)?);
        let mut ivp = Ivp::new(model.clone(), stepper, model.start().to_vec(), end);
        ivp.scale = model.layout().vectors(model.start()).extent().max(model.kernel().epsilon());
        // The estimate needs the spectral radius, and only local control is stable by itself.
        ivp.watched = case.estimate.is_some() || !matches!(steps, Steps::Local(_));
        let mut task = Task { layout: model.layout(), ..Task::new(ivp, steps) };

        let mut goal = None;
        let mut continuum = None;
        if let Some(settings) = &case.estimate {
            continuum = estimate::continuum(case, settings, &bodies, &model).under("estimate.against")?;
            goal = Some(
                estimate::request(&mut task, settings, &bodies, &model, continuum.as_ref())
                    .under("estimate")?,
            );
        }

        if let Some(grid) = &case.output.grid {
            output::check_grid(grid, task.layout.dimension).under("output.grid")?;
        }
        task.frames = output::frames(&case.output, task.layout.points).under("output.frames")?;
        let probes = output::probes(&mut sources, &case.output, model.kernel()).under("output.probes")?;
        let memory = Memory::plan(&model, &task, &case.output, &probes, resources)?;
        task.ivp.memory = memory.for_steps;

        let (checksum, mut warnings) = sources.finish();
        warnings.extend(flow::warnings(&model, end));
        let bodies =
            bodies.iter().map(|body| BodyPoints { name: body.name().into(), points: body.range.clone() });
        Ok(Self {
            bodies: bodies.collect(),
            grid: case.output.grid.clone(),
            model,
            task,
            method,
            goal,
            continuum,
            probes,
            memory,
            warnings,
            checksum,
        })
    }

    /// Refuses a start that has no finite velocity. It costs one sum, which all ranks share.
    pub fn check_start(&self) -> Checked<()> {
        let rates = self.model.rhs(0.0, self.model.start()).map_err(of_the_bodies)?;
        require(
            rates.iter().all(|rate| rate.abs() < LARGEST_RATE),
            "the velocity at the start is not finite",
            "look for a formula that is undefined at t = 0, and for points that coincide",
        )
        .under("bodies")
    }

    /// The method's largest stable step at the start; `None` if no mode limits it.
    pub fn stable_step(&self) -> Checked<Option<f64>> {
        let spectrum = Spectrum::estimate(&*self.model, 0.0, self.model.start(), f64::INFINITY)
            .map_err(of_the_bodies)?;
        let step = spectrum.stable_step(&*self.task.ivp.stepper);
        Ok(step.is_finite().then_some(step))
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.task.layout.dimension
    }

    /// The number of points of all bodies.
    pub fn points(&self) -> usize {
        self.task.layout.points
    }

    /// Where those points start.
    pub fn start(&self) -> Vectors<'_> {
        self.model.layout().vectors(self.model.start())
    }

    /// The final time.
    pub fn end(&self) -> f64 {
        self.task.ivp.end
    }
}

fn of_the_bodies(Fault(cause): Fault) -> InputError {
    InputError::new(cause).under("bodies")
}

fn model(sources: &mut Sources, case: &Case, bodies: &[LoadedBody], resources: &Resources) -> Checked<Model> {
    let d = bodies[0].dimension();
    let count = bodies.iter().map(LoadedBody::count).sum();
    let end = case.time.end;
    let mut kernel = fluid::kernel(&case.fluid, d, count).under("fluid")?;
    if let Some(ranks) = &resources.ranks {
        kernel = kernel.shared_among(ranks.clone());
    }

    let mut loads = Loads::new(d, bodies.iter().flat_map(|body| &body.positions.x).copied().collect());
    let mut constraints = Vec::new();
    for (index, body) in bodies.iter().enumerate() {
        let constraint = add_body(sources, &mut loads, &kernel, body, end).under(index).under("bodies")?;
        constraints.extend(constraint);
    }
    let mut interactions: Vec<Box<dyn Force>> = Vec::new();
    for (index, interaction) in case.interactions.iter().enumerate() {
        interactions.push(
            forces::between_bodies(sources, interaction, bodies, end).under(index).under("interactions")?,
        );
    }
    if !interactions.is_empty() {
        loads.push(0..count, Weights::Uniform(1.0), interactions);
    }
    let flow = flow::background(&case.fluid.flow, bodies).under("fluid.flow")?;
    Ok(Model::new(kernel, loads, flow).constrained(constraints, fluid::solver(case.fluid.solver)))
}

/// Adds a body's forces to `loads`, and returns the constraint that its motion sets.
fn add_body(
    sources: &mut Sources,
    loads: &mut Loads,
    kernel: &Stokeslets,
    body: &LoadedBody,
    end: f64,
) -> Checked<Option<Constraint>> {
    fluid::check_inside(kernel, body.points()).under("points")?;
    let mut forces = Vec::new();
    for (index, force) in body.given.forces.iter().enumerate() {
        forces.push(forces::on_body(sources, force, body, end).under(index).under("forces")?);
    }
    loads.push(body.range.clone(), body.weights(sources).under("weights")?, forces);
    motion::constraint(body).under("motion")
}
