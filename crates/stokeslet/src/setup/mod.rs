//! From a case to a model that is ready to run. All validation happens here, before any work.

pub(crate) mod bodies;
pub(crate) mod estimate;
mod files;
mod fluid;
mod forces;
mod links;
mod memory;
mod motion;
mod points;
pub(crate) mod require;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sha2::Digest;
use stokeslet_estimators as estimators;
use stokeslet_forces::point::extent;
use stokeslet_input::outline::Outline;
use stokeslet_input::{InputError, limits};
use stokeslet_integrators::{Ode, Tableau};
use stokeslet_model::{Loads, Model, Weights};
use stokeslet_scenarios::case::{Case, Grid, Steps};

use crate::Options;
use bodies::Placed;
use estimate::Estimating;
use files::Files;
pub(crate) use memory::Memory;
use require::{Checked, Under, components, positive, refuse, require, unsupported};

pub(crate) struct Setup {
    pub(crate) model: Arc<Model>,
    pub(crate) bodies: Vec<(String, Range<usize>)>,
    pub(crate) method: Tableau,
    pub(crate) end: f64,
    pub(crate) steps: estimators::Steps,
    pub(crate) estimating: Option<Estimating>,
    pub(crate) frames: usize,
    pub(crate) probes: Vec<f64>,
    pub(crate) grid: Option<Grid>,
    pub(crate) memory: Memory,
    pub(crate) warnings: Vec<String>,
    /// The files that were read, as the case names them.
    pub(crate) paths: Vec<PathBuf>,
    /// Of those files.
    pub(crate) checksum: String,
}

impl Setup {
    /// Paths in `case` are relative to `folder`.
    pub(crate) fn new(case: &Case, folder: &Path, options: &Options) -> Checked<Self> {
        let mut files = Files::new(folder);
        Case::check_version(case.version).under("version")?;
        Outline::new(&case.to_ron())?.check_finite()?;
        let end = positive(case.time.end).under("time.end")?;
        let method = estimate::tableau(&case.time.method).under("time.method")?;
        let steps = steps(case).under("time.steps")?;
        let bodies = bodies::place(&mut files, case).under("bodies")?;
        let model = Arc::new(model(&mut files, case, &bodies, options)?);
        let estimating = case
            .estimate
            .as_ref()
            .map(|settings| estimate::build(case, settings, &bodies, &model))
            .transpose()
            .under("estimate")?;
        let (d, count) = (model.kernel().dimension(), bodies.iter().map(Placed::len).sum::<usize>());
        let probes = case.output.probes.as_ref().map(|probes| {
            let probes = points::load(&mut files, probes)?;
            components(probes.dimension, d)
                .and_then(|()| fluid::check_inside(model.kernel(), &probes.x))
                .map(|()| probes.x)
        });
        case.output.grid.as_ref().map(|grid| check_grid(grid, d)).transpose().under("output.grid")?;
        let frames = require::count(case.output.frames.unwrap_or((400_000 / count).clamp(2, 41)), 2, 100_000)
            .under("output.frames")?;
        files.warnings.extend(fluid::flow_warnings(&model, end));
        let mut setup = Self {
            bodies: bodies.iter().map(|placed| (placed.body.name.clone(), placed.range.clone())).collect(),
            probes: probes.transpose().under("output.probes")?.unwrap_or_default(),
            grid: case.output.grid.clone(),
            memory: Memory::default(),
            warnings: files.warnings,
            paths: files.paths,
            checksum: format!("{:x}", files.hash.finalize()),
            model,
            method,
            end,
            steps,
            estimating,
            frames,
        };
        setup.memory = Memory::plan(&setup, options)?;
        Ok(setup)
    }

    /// Refuses a start that has no finite velocity. It costs one sum, which all ranks share.
    pub(crate) fn check_start(&self) -> Checked<()> {
        let rates = self
            .model
            .rhs(0.0, self.model.start())
            .map_err(|fault| InputError::new(fault.0))
            .under("bodies")?;
        let remedy = "look for a formula that is undefined at t = 0, and for points that coincide";
        require(
            rates.iter().all(|rate| rate.abs() < 1e100),
            "the velocity at the start is not finite",
            remedy,
        )
        .under("bodies")
    }

    pub(crate) fn dimension(&self) -> usize {
        self.model.kernel().dimension()
    }

    pub(crate) fn points(&self) -> usize {
        self.bodies.last().map_or(0, |(_, range)| range.end)
    }

    /// The size of the structure.
    pub(crate) fn scale(&self) -> f64 {
        extent(self.model.layout().coordinates(self.model.start()), self.dimension())
            .max(self.model.kernel().epsilon())
    }
}

fn steps(case: &Case) -> Checked<estimators::Steps> {
    match case.time.steps {
        Steps::Fixed(steps) => require::count(steps, 1, limits::STEPS).map(estimators::Steps::Fixed),
        Steps::Tolerance(_) if case.estimate.is_none() => {
            refuse("a tolerance needs an error estimate", "remove `estimate: None`, or use `Fixed` steps")
        }
        Steps::Tolerance(tolerance) => positive(tolerance).map(estimators::Steps::Tolerance),
        Steps::Local(tolerance) => positive(tolerance).map(estimators::Steps::Local),
        other => unsupported(&other),
    }
}

fn model(files: &mut Files, case: &Case, bodies: &[Placed], options: &Options) -> Checked<Model> {
    let (d, count) = (bodies[0].geometry.dimension, bodies.iter().map(Placed::len).sum());
    let kernel =
        options.ranks.iter().fold(fluid::kernel(&case.fluid, d, count).under("fluid")?, |kernel, ranks| {
            kernel.shared_among(ranks.clone())
        });
    let mut loads = Loads::new(d, bodies.iter().flat_map(|placed| &placed.geometry.x).copied().collect());
    let mut constraints = Vec::new();
    for (index, placed) in bodies.iter().enumerate() {
        let mut add =
            || {
                fluid::check_inside(&kernel, &placed.geometry.x).under("points")?;
                let forces =
                    placed.body.forces.iter().enumerate().map(|(index, force)| {
                        forces::on_body(files, force, placed, case.time.end).under(index)
                    });
                let forces = forces.collect::<Checked<_>>().under("forces")?;
                loads.push(placed.range.clone(), placed.weights(files).under("weights")?, forces);
                motion::constraint(placed).under("motion")
            };
        constraints.extend(add().under(format!("bodies.{index}"))?);
    }
    let interactions = case
        .interactions
        .iter()
        .enumerate()
        .map(|(index, each)| forces::between_bodies(files, each, bodies, case.time.end).under(index));
    let interactions: Vec<_> = interactions.collect::<Checked<_>>().under("interactions")?;
    if !interactions.is_empty() {
        loads.push(0..count, Weights::Uniform(1.0), interactions);
    }
    let flow = fluid::flow(&case.fluid.flow, bodies).under("fluid.flow")?;
    Ok(Model::new(kernel, loads, flow).constrained(constraints, fluid::solver(case.fluid.solver)))
}

fn check_grid(grid: &Grid, d: usize) -> Checked<()> {
    [("min", grid.min.len()), ("max", grid.max.len()), ("count", grid.count.len())]
        .into_iter()
        .try_for_each(|(name, len)| components(len, d).under(name))?;
    (0..d).try_for_each(|c| {
        positive(grid.max[c] - grid.min[c])
            .map(drop)
            .map_err(|error| error.remedy("`max` must exceed `min` along each axis"))
    })?;
    grid.count
        .iter()
        .try_for_each(|&count| require::count(count, 2, limits::POINTS).map(drop))
        .under("count")?;
    require::count(
        grid.count.iter().fold(1, |product, &count| count.saturating_mul(product)),
        4,
        limits::POINTS,
    )
    .map(drop)
    .under("count")
}
