//! From a resolved case to its model, its goal and its reference.

mod at_rest;
mod constraints;
mod corrections;
mod estimate;
mod flow;
mod forces;
mod forcing;
mod goal;
mod memory;
mod mobility;
mod model;
mod output;
mod reference;
mod variants;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use stokeslet_continuum::truth::Positions;
use stokeslet_continuum::{Cause, Omission, Reference, Truth};
use stokeslet_estimators::{Steps, Task};
use stokeslet_forces::MagneticField;
use stokeslet_geometry::solid::Shape;
use stokeslet_geometry::{Pose, Vector, Vectors};
use stokeslet_input::InputError;
use stokeslet_input::outline::Outline;
use stokeslet_integrators::{Fault, Ivp, Ode, Spectrum};
use stokeslet_model::{Blobs, Model};

use crate::format::{self, Case, Estimate, Goal, Grid};
use crate::require::{Checked, Under, require};
use crate::resolve::fluid::is_in_the_fluid;
use crate::resolve::{Container, Form, Physics, Resolved, Sources, Swimmer};
use crate::{Resources, Warning};
pub use at_rest::AtRest;
use corrections::Corrections;
pub use corrections::LATEST_CORRECTION;
use goal::Goals;
pub use goal::{AVERAGE_OF, GoalKind, GoalSetup, SavedGoal};
pub use memory::Memory;
pub use mobility::{Mobility, add_background};
use output::Output;
pub use variants::{Input, Original, Variant, Variation};

/// A velocity beyond this overflows within the first step.
const LARGEST_RATE: f64 = 1e100;

/// A body's name, and its points among those of all bodies.
#[derive(Clone)]
pub struct BodyPoints {
    /// The body's name.
    pub name: String,
    /// The body's points, among those of all bodies.
    pub points: Range<usize>,
    /// The width of their blobs.
    pub epsilon: f64,
    /// What they are like.
    pub form: Form,
    /// What they stand for.
    pub truth: Arc<dyn Truth>,
    /// The magnetic fields that are read at the middle of each of its links.
    pub fields: Vec<MagneticField>,
}

impl BodyPoints {
    /// The true shape that it keeps, and where that stands when its points are at their `start`; `None` if it keeps none.
    pub fn rigid_shape(&self, start: Vectors) -> Option<(&Shape, Pose)> {
        self.truth.placed_shape(Positions { start, now: start })
    }

    /// The radius of the tube that it stands for, if it is a line in 3D.
    pub fn radius(&self) -> f64 {
        stokeslet_kernels::radius_of_a_line(self.epsilon)
    }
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
    /// The body that holds the fluid, if one does.
    pub container: Option<Container>,
    /// The outer length of 2D free space, if the case or its container gives one.
    pub outer_length: Option<f64>,
    /// The method, in words.
    pub method: String,
    /// Absent if the estimate is turned off.
    pub goal: Option<GoalSetup>,
    /// The goals to save at each frame. Those that are no averages are the estimate's others, in this order.
    pub saved_goals: Vec<SavedGoal>,
    /// The numbers that the goal is differentiated by, once the task has them.
    pub inputs: Vec<Input>,
    /// What the spatial error is measured against, or why it is not estimated.
    pub reference: Result<Reference, Omission>,
    /// The ε of the bodies that have none of their own.
    pub epsilon: f64,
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
    /// The corrections that have changed this case's results.
    corrections: Corrections,
    /// The goal, as it was chosen if the case leaves that open.
    chosen_goal: Option<Goal>,
    /// The files and the shapes, which its variants find at hand.
    sources: Sources,
}

/// What is asked of a resolved case, beside its motion.
struct Asked<'a> {
    estimate: Option<&'a Estimate>,
    output: &'a format::Output,
    /// The unit in which to hold a time average, if a checkpoint has settled that.
    average_unit: Option<f64>,
}

/// Resolves the `physics` of a `case`, whose paths are relative to `folder`.
fn resolve(case: &Case, physics: Physics, folder: &Path, resources: &Resources) -> Checked<Arc<Resolved>> {
    Case::check_version(case.version).under("version")?;
    // A case that was made in code has not been through the reader, which refuses NaN.
    Outline::new(&case.to_ron())?.check_finite()?;
    physics.resolve(Sources::new(folder, resources)).map(Arc::new)
}

impl Setup {
    /// Validates `case`, whose paths are relative to `folder`.
    pub fn new(case: &Case, folder: &Path, resources: &Resources) -> Checked<Self> {
        Self::with_average_unit(case, folder, resources, None)
    }

    /// Validates `case`, to go on from a checkpoint that holds a time average in this `unit`.
    pub fn with_average_unit(
        case: &Case,
        folder: &Path,
        resources: &Resources,
        unit: Option<f64>,
    ) -> Checked<Self> {
        let resolved = resolve(case, Physics::of(case), folder, resources)?;
        let asked = Asked { estimate: case.estimate.as_ref(), output: &case.output, average_unit: unit };
        let setup = Self::build(&resolved, asked, resources)?;
        let corrections = Corrections::of(case, &resolved, &setup);
        Ok(Self { corrections, ..setup })
    }

    fn build(case: &Arc<Resolved>, asked: Asked, resources: &Resources) -> Checked<Self> {
        let mut sources = case.sources.clone();
        let output = Output::new(asked.output, case, &mut sources).under("output")?;
        let (mut system, mut forcing) = model::system(case, resources)?;
        let model = system.model.clone();
        let blobs = system.blobs();
        let mut task = plain_task(case, &model, output.frames, asked.estimate.is_some())?;
        // Sizing up a goal may take a solve, which must be known to fit.
        Memory::plan(&model, &task, &output, sources.memory(), resources)?;

        let goals = Goals { case, blobs: &blobs, ivp: &task.ivp };
        let saved_goals = goals.saved(&asked.output.goals).under("goals").under("output")?;
        let mut others = Vec::new();
        let mut goal = None;
        let chosen_goal = asked.estimate.map(|settings| goal_or_the_natural_one(&settings.goal, goals));
        if let (Some(settings), Some(given)) = (asked.estimate, &chosen_goal) {
            let chosen = if let Goal::Misfit(misfit) = given {
                goals.misfit(misfit, &mut sources)
            } else {
                goals.choose(given, asked.average_unit)
            };
            let chosen = chosen.under("goal").under("estimate")?;
            let mut request = estimate::request(settings, &chosen, case, &blobs).under("estimate")?;
            for other in goals.others(&saved_goals) {
                request.others.push(other.goal);
                others.push(other.objective);
            }
            task = task.with_request(request);
            task.ivp.start = chosen.objective.start(model.start());
            chosen.add_forcing(&mut forcing, &blobs);
            goal = Some(Arc::new(chosen));
        }
        system.forcing = forcing.scan(task.layout, case.time.end);
        task.ivp.forcing = system.forcing.clone();
        let mut memory = Memory::plan(&model, &task, &output, sources.memory(), resources)?;
        task.ivp.memory = memory.for_steps;

        let mut reference =
            Err(Omission { reason: "the estimate is off".into(), cause: Cause::NothingTruer });
        if let (Some(settings), Some(goal)) = (asked.estimate, &goal) {
            let memory_left = memory.left(resources);
            let run = reference::Run {
                case,
                resources,
                system: &system,
                goal,
                others: &others,
                ivp: &task.ivp,
                steps: task.expected_steps(),
                memory_left,
            };
            reference = reference::compose(settings, run).under("estimate")?;
        }
        if let (Ok(reference), Some(request)) = (&reference, &mut task.request) {
            request.reference = Some(reference.for_the_estimate());
            for (other, objective) in request.others.iter_mut().zip(&others) {
                other.of_the_reference = reference.measure_of(objective);
            }
            memory.expected += reference.memory();
        }

        let (checksum, mut warnings) = sources.clone().finish();
        warnings.extend(flow::warnings(&case.fluid, &model, case.time.end));
        let bodies = case.sampled.iter().zip(&case.bodies).map(|(sampled, body)| BodyPoints {
            name: sampled.name().into(),
            points: sampled.range.clone(),
            epsilon: case.fluid.epsilon_of(sampled),
            form: body.form.clone(),
            truth: body.truth.clone(),
            fields: body.fields_on_its_links(),
        });
        Ok(Self {
            model,
            bodies: bodies.collect(),
            swimmers: case.swimmers.clone(),
            task,
            container: case.fluid.container.clone(),
            outer_length: case.fluid.outer_length,
            method: case.time.method.clone(),
            goal: goal.map(|goal| goal.described(&blobs)),
            saved_goals,
            inputs: Vec::new(),
            reference,
            epsilon: case.fluid.epsilon,
            has_chosen_epsilon: case.fluid.has_chosen_epsilon,
            probes: output.probes,
            grid: output.grid,
            memory,
            warnings,
            checksum,
            corrections: Corrections::default(),
            chosen_goal,
            sources,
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
        Some(self.goal.as_ref()?.objective.averaging()?.unit)
    }

    /// The model, with its points divided among the bodies.
    pub fn blobs(&self) -> Blobs {
        Blobs {
            model: self.model.clone(),
            bodies: self.bodies.iter().map(|body| body.points.clone()).collect(),
        }
    }

    /// The radius of the tube that a line with the fluid's ε stands for.
    pub fn radius_of_a_line(&self) -> f64 {
        stokeslet_kernels::radius_of_a_line(self.epsilon)
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.task.layout.dimension
    }

    /// The number of points of all bodies.
    pub fn points(&self) -> usize {
        self.task.layout.points
    }

    /// Where the points of all bodies start.
    pub fn start(&self) -> Vectors<'_> {
        self.model.layout().vectors(self.model.start())
    }

    /// Whether a `place` is in the fluid, or on what bounds it.
    pub fn is_in_the_fluid(&self, place: Vector) -> bool {
        is_in_the_fluid(self.model.kernel(), self.container.as_ref(), place)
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

/// The run of a `case`, before any estimate is asked for.
fn plain_task(case: &Resolved, model: &Arc<Model>, frames: usize, has_an_estimate: bool) -> Checked<Task> {
    let steps = case.time.steps;
    require(
        has_an_estimate || !matches!(steps, Steps::Tolerance(_)),
        "a tolerance needs an error estimate",
        "remove `estimate: None`, or use `Fixed` steps",
    )
    .under("time.steps")?;
    let mut ivp = Ivp::new(model.clone(), case.time.stepper.clone(), model.start().to_vec(), case.time.end);
    ivp.scale = model.layout().vectors(model.start()).extent().max(model.kernel().epsilon());
    // The estimate needs the spectral radius, and only an explicit method under local control is safe by
    // itself.
    ivp.watched = has_an_estimate || ivp.stepper.family().is_radau() || !matches!(steps, Steps::Local(_));
    Ok(Task { layout: model.layout(), frames, ..Task::new(ivp, steps) })
}

/// The `given` goal. At one instant the positions have no error, so the default becomes another.
fn goal_or_the_natural_one(given: &Goal, goals: Goals) -> Goal {
    if goals.case.time.is_instant() && *given == Goal::ErrorNorm {
        return goal::natural_goal(goals.case, &goals.blobs.model);
    }
    given.clone()
}
