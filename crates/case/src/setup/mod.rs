//! From a case to a model that is ready to run. All validation happens here, before any work.

mod at_rest;
mod beams;
pub(crate) mod bodies;
mod cgroup;
mod drivers;
mod ends;
mod estimate;
mod fastening;
mod filament;
mod flow;
mod fluid;
mod forces;
mod form;
mod goal;
mod lines;
mod links;
mod memory;
mod mobility;
mod model;
mod motion;
mod output;
mod points;
mod require;
mod shapes;
mod sources;
mod stroke;
mod swimmers;
mod time;
mod truth;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use stokeslet_continuum::{Cause, Omission, Reference, System};
use stokeslet_estimators::{Steps, Task};

use stokeslet_geometry::Vectors;
use stokeslet_input::{InputError, outline};
use stokeslet_integrators::{Fault, Ivp, Ode, Spectrum};
use stokeslet_kernels::Ranks;
use stokeslet_model::{Blobs, Model};

use crate::Warning;
use crate::format::{Case, Fluid, Goal, Grid};
pub use at_rest::AtRest;

pub use form::{Form, Outline};
use goal::Goals;
pub use goal::{AVERAGE_OF, GoalKind, GoalSetup};
pub use memory::Memory;
pub use mobility::{Mobility, add_background};
use require::{Checked, Under, require};
use sources::Sources;
pub use swimmers::Swimmer;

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
    /// What they stand for.
    pub form: Form,
}

/// A valid case, ready to run.
pub struct Setup {
    /// The physics.
    pub model: Arc<Model>,
    /// The bodies, in order.
    pub bodies: Vec<BodyPoints>,
    /// The swimmers among them.
    pub swimmers: Vec<Swimmer>,
    /// The run, in the terms of the crates that know no physics.
    pub task: Task,
    /// The outer length of 2D free space, if the case gives one.
    pub outer_length: Option<f64>,
    /// The method, in words.
    pub method: String,
    /// Absent if the estimate is turned off.
    pub goal: Option<GoalSetup>,
    /// What the spatial error is measured against, or why it is not estimated.
    pub reference: Result<Reference, Omission>,
    /// Whether ε was chosen from the shapes' spacing.
    pub has_chosen_epsilon: bool,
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
        Self::with_average_unit(case, folder, resources, None)
    }

    /// The same, to go on from a checkpoint that holds a time average in this `unit`.
    pub fn with_average_unit(
        case: &Case,
        folder: &Path,
        resources: &Resources,
        unit: Option<f64>,
    ) -> Checked<Self> {
        Case::check_version(case.version).under("version")?;
        // A case that was made in code has not been through the reader, which refuses NaN.
        outline::Outline::new(&case.to_ron())?.check_finite()?;
        let end = time::end(&case.time).under("time.end")?;
        let stepper = time::stepper(&case.time.method).under("time.method")?;
        let method = time::method_name(&case.time.method, &*stepper);
        let steps = time::steps(case).under("time.steps")?;

        let mut sources = Sources::new(folder);
        let bodies = bodies::load(&mut sources, case).under("bodies")?;
        let model = Arc::new(model::build(&mut sources, case, &bodies, resources)?);
        let mut ivp = Ivp::new(model.clone(), stepper, model.start().to_vec(), end);
        ivp.scale = model.layout().vectors(model.start()).extent().max(model.kernel().epsilon());
        // The estimate needs the spectral radius, and only an explicit method under local control is safe by
        // itself.
        ivp.watched =
            case.estimate.is_some() || ivp.stepper.family().is_radau() || !matches!(steps, Steps::Local(_));
        let mut task = Task { layout: model.layout(), ..Task::new(ivp, steps) };

        if let Some(grid) = &case.output.grid {
            output::check_grid(grid, task.layout.dimension).under("output.grid")?;
        }
        task.frames = output::frames(&case.output, task.layout.points).under("output.frames")?;
        let probes = output::probes(&mut sources, &case.output, model.kernel()).under("output.probes")?;
        // Sizing up a goal may take a solve, which must be known to fit.
        Memory::plan(&model, &task, &case.output, &probes, resources)?;

        let mut system = System {
            model: model.clone(),
            bodies: truth::bodies(case, &bodies, model.kernel().epsilon()),
            forcing: Default::default(),
        };
        let blobs = system.blobs();
        let mut chosen = None;
        if let Some(settings) = &case.estimate {
            let mut goal = settings.goal.clone();
            if task.is_instant() && goal == Goal::ErrorNorm {
                goal = goal::natural_goal(&bodies, &model);
            }
            let goals = Goals { case, bodies: &bodies, blobs: &blobs, ivp: &task.ivp };
            let goal = goals.choose(&goal, unit).under("goal").under("estimate")?;
            let request = estimate::request(settings, &goal, &bodies, &blobs, &task.ivp).under("estimate")?;
            task = task.with_request(request);
            task.ivp.start = goal.objective.start(model.start());
            goal.add_forcing(&mut sources.drivers, &blobs);
            chosen = Some(goal);
        }
        if !task.is_instant() {
            system.forcing = std::mem::take(&mut sources.drivers).into_forcing(task.layout, end);
            task.ivp.forcing = system.forcing.clone();
        }
        let mut memory = Memory::plan(&model, &task, &case.output, &probes, resources)?;
        task.ivp.memory = memory.for_steps;
        let mut reference =
            Err(Omission { reason: "the estimate is off".into(), cause: Cause::NothingTruer });
        if let (Some(goal), Some(settings), Some(request)) = (&chosen, &case.estimate, &mut task.request) {
            let rebuild = |counts: &[usize]| -> Checked<System> {
                let epsilon = model.kernel().epsilon();
                let other = lines::with_counts(case, &bodies, epsilon, counts);
                let mut sources = Sources::new(folder);
                let bodies = bodies::load(&mut sources, &other)?;
                let model = Arc::new(model::build(&mut sources, &other, &bodies, resources)?);
                let mut system = System {
                    model,
                    bodies: truth::bodies(&other, &bodies, epsilon),
                    forcing: Default::default(),
                };
                if end > 0.0 {
                    goal.add_forcing(&mut sources.drivers, &system.blobs());
                    system.forcing = sources.drivers.into_forcing(system.model.layout(), end);
                }
                Ok(system)
            };
            let run = estimate::Run {
                system: &system,
                objective: &goal.objective,
                ivp: &task.ivp,
                memory_left: memory.left(resources),
                with_counts: &|counts| {
                    rebuild(counts).map_err(|error| {
                        format!("the case does not hold with its lines at another spacing: {error}")
                    })
                },
            };
            reference = estimate::reference(settings, run).under("estimate")?;
            if let Ok(reference) = &reference {
                request.reference = Some(reference.for_the_estimate());
                memory.expected += reference.memory();
            }
        }
        let goal = chosen.map(|goal| goal.described(&blobs));

        let (checksum, mut warnings) = sources.finish();
        warnings.extend(flow::warnings(&model, end));
        let swimmers = swimmers::Frames::find(&bodies)?.swimmers(&bodies);
        let bodies = bodies.iter().map(|body| BodyPoints {
            name: body.name().into(),
            points: body.range.clone(),
            form: Form::of(case, body, model.kernel().epsilon()),
        });
        Ok(Self {
            bodies: bodies.collect(),
            swimmers,
            grid: case.output.grid.clone(),
            outer_length: case.fluid.outer_length,
            model,
            task,
            method,
            goal,
            reference,
            has_chosen_epsilon: case.fluid.epsilon == Fluid::AUTOMATIC_EPSILON,
            probes,
            memory,
            warnings,
            checksum,
        })
    }

    /// Refuses a start that has no finite velocity, and returns the largest of its components. It costs one
    /// sum, which all ranks share.
    pub fn check_start(&self) -> Checked<f64> {
        self.model.admits(self.model.start()).map_err(of_the_bodies)?;
        let rates = self.model.rhs(0.0, self.model.start()).map_err(of_the_bodies)?;
        require(
            rates.iter().all(|rate| rate.abs() < LARGEST_RATE),
            "the velocity at the start is not finite",
            "look for a formula that is undefined at t = 0, and for points that coincide",
        )
        .under("bodies")?;
        Ok(stokeslet_geometry::flat::max_norm(&rates))
    }

    /// The method's largest stable step at the start; `None` if no mode limits it.
    pub fn stable_step(&self) -> Checked<Option<f64>> {
        if self.task.is_instant() {
            return Ok(None);
        }
        let spectrum = Spectrum::estimate(&*self.model, 0.0, self.model.start(), f64::INFINITY)
            .map_err(of_the_bodies)?;
        let step = spectrum.stable_step(&*self.task.ivp.stepper);
        Ok(step.is_finite().then_some(step))
    }

    /// The unit in which the state holds a time average, if it holds one.
    pub fn average_unit(&self) -> Option<f64> {
        self.goal.as_ref()?.average_unit
    }

    /// The model, with its points divided among the bodies.
    pub fn blobs(&self) -> Blobs {
        Blobs {
            model: self.model.clone(),
            bodies: self.bodies.iter().map(|body| body.points.clone()).collect(),
        }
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

    /// The speed that would move a point by this `share` of the structure's size in the run; 0 for one
    /// instant.
    pub fn negligible_speed(&self, share: f64) -> f64 {
        if self.task.is_instant() { 0.0 } else { share * self.task.ivp.scale / self.end() }
    }

    /// The final time.
    pub fn end(&self) -> f64 {
        self.task.ivp.end
    }
}

fn of_the_bodies(Fault(cause): Fault) -> InputError {
    InputError::new(cause).under("bodies")
}
