//! Cases that differ slightly from a valid one, as its derivatives need them.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use stokeslet_estimators::{Averaging, Measure, Neighbour};
use stokeslet_integrators::{Forcing, Ivp};
use stokeslet_model::{Blobs, Model, Quantity};

use super::forcing::ForcingTerms;
use super::goal::Goals;
use super::{Setup, model};
use crate::Resources;
use crate::format::{Case, Goal, Motion};
use crate::require::{Checked, Under, refuse, require};
use crate::resolve::{Decisions, Entries, Physics, Resolved, TableChange, TableName};

/// The neighbour's blobs are wider by this share. That is far above the error of a fast sum, and leaves three digits.
const WIDENING: f64 = 1e-3;

/// A number of a case, or a vector or a table of them.
#[derive(Clone, Debug)]
pub struct Input {
    /// The path that names it.
    pub path: String,
    /// The length of each of its axes; empty for a single number.
    pub shape: Vec<usize>,
    /// The places of its entries among all derivatives.
    pub numbers: Range<usize>,
    /// Those among them that have no derivative.
    pub missing: Vec<usize>,
    /// How well each entry is known.
    pub sigma: f64,
}

/// A valid case, with the discrete choices that its variants keep.
pub struct Original {
    resolved: Resolved,
    model: Arc<Model>,
    ivp: Ivp,
    /// Its goal, as it was chosen if the case leaves that open.
    goal: Goal,
    quantity: Arc<Quantity>,
    averaging: Option<Averaging>,
    resources: Resources,
}

/// A case near an [`Original`]. It is never solved, but read through the multipliers of that.
pub struct Variant {
    /// Its model.
    pub blobs: Blobs,
    /// What its goal takes at the end, or averages.
    pub goal: Arc<Quantity>,
    /// The time until which its goal runs.
    pub end: f64,
    /// Whether its kernel is another than the original's.
    pub has_its_own_kernel: bool,
    /// Its kinks and narrow features, if they were asked for.
    pub forcing: Forcing,
}

/// How a variant differs, beside the numbers that its case has.
#[derive(Default)]
pub struct Variation<'a> {
    /// A table, and what is added to each of its entries.
    pub table: Option<(&'a TableName, Vec<f64>)>,
    /// Whether to scan its formulas.
    pub with_forcing: bool,
}

impl Original {
    /// The `case` that has this `setup`. Its goal must have a value.
    pub fn new(case: &Case, setup: &Setup, resources: &Resources) -> Checked<Self> {
        let (Some(goal), Some(chosen)) = (&setup.chosen_goal, &setup.goal) else {
            return refuse("there is no goal to differentiate", "give the case an `estimate` with a `goal`")
                .under("estimate");
        };
        let Some(quantity) = chosen.objective.quantity() else {
            let cause = "this goal measures the run's error, and has no value that could have a derivative";
            let remedy = "choose a position, a force, a velocity or any other goal that has a value";
            return refuse(cause, remedy).under("goal").under("estimate");
        };
        let mut sources = setup.sources.again();
        sources.decisions = Decisions::recording();
        Ok(Self {
            resolved: Physics::of(case).resolve(sources)?,
            model: setup.model.clone(),
            ivp: setup.task.ivp.clone(),
            goal: goal.clone(),
            quantity: quantity.clone(),
            averaging: chosen.objective.averaging(),
            resources: resources.clone(),
        })
    }

    /// The entries of the table that its `case` has under this `name`; `None` if it has none.
    pub fn table(&self, case: &Case, name: &TableName) -> Checked<Option<Entries>> {
        let change =
            Arc::new(TableChange { name: name.clone(), offsets: Vec::new(), found: OnceLock::new() });
        self.resolved.near(Physics::of(case), Some(change.clone()))?;
        Ok(change.found.get().cloned())
    }

    /// The variant that a near `case` gives.
    pub fn variant(&self, case: &Case, Variation { table, with_forcing }: Variation) -> Checked<Variant> {
        let change = table.map(|(name, offsets)| {
            Arc::new(TableChange { name: name.clone(), offsets, found: OnceLock::new() })
        });
        let resolved = self.resolved.near(Physics::of(case), change)?;
        let has_its_own_kernel = !resolved.has_the_kernel_of(&self.resolved);
        let kernel = if has_its_own_kernel {
            model::kernel(&resolved, &self.resources)
        } else {
            self.model.kernel().clone()
        };
        let mut forcing = ForcingTerms::default();
        let model = Arc::new(model::model(&resolved, kernel, Some(&self.model), &mut forcing)?);
        self.check_alike(&resolved, &model)?;
        let blobs = Blobs { model, bodies: resolved.sampled.iter().map(|body| body.range.clone()).collect() };

        let mut end = resolved.time.end;
        let mut goal = self.quantity.clone();
        if matches!(self.goal, Goal::Misfit(_)) {
            // Its frames keep their times, however long the run goes on.
            end = self.ivp.end;
        } else {
            let given = case
                .estimate
                .as_ref()
                .map(|estimate| &estimate.goal)
                .filter(|&given| *given != Goal::ErrorNorm);
            let goals = Goals { case: &resolved, blobs: &blobs, ivp: &self.ivp };
            let function = goals
                .function(given.unwrap_or(&self.goal), self.averaging, &mut forcing)
                .under("goal")
                .under("estimate")?;
            goal = function.map_or(goal, Arc::new);
        }
        let forcing = if with_forcing { forcing.scan(blobs.model.layout(), end) } else { Forcing::default() };
        Ok(Variant { blobs, goal, end, has_its_own_kernel, forcing })
    }

    /// Refuses a `variant` with this `model`, unless its unknowns and its multipliers are the original's.
    fn check_alike(&self, variant: &Resolved, model: &Model) -> Checked<()> {
        let outline = |case: &Resolved, model: &Model| {
            let bodies: Vec<_> = case
                .sampled
                .iter()
                .zip(&case.bodies)
                .map(|(sampled, body)| (sampled.count(), body.tube.is_some()))
                .collect();
            let attached: Vec<_> = (0..model.layout().points)
                .filter(|&point| model.loads().attached().contains(point))
                .collect();
            let held = (model.held().points().to_vec(), model.held().frames().len());
            (bodies, attached, held, model.layout().places(), model.start().len(), case.time.is_instant())
        };
        require(
            outline(variant, model) == outline(&self.resolved, &self.model),
            "the case would have other points, or would hold them in another way",
            "give the numbers that must change together one name in `parameters`, or leave this one out",
        )
    }
}

impl Setup {
    /// Writes the fluid's ε and a container's into its `case`, which may have left them to be chosen.
    pub fn write_its_widths(&self, case: &mut Case) {
        case.fluid.epsilon = self.epsilon;
        for body in case.bodies.iter_mut().filter(|body| body.motion == Motion::Container) {
            body.epsilon = self.bodies.iter().find(|own| own.name == body.name).map(|own| own.epsilon);
        }
    }

    /// The run of its `case` with all blobs slightly wider, which stands for a change of ε by this `share`. `None` if its
    /// goal has no value, or the case does not hold with such blobs.
    pub fn with_wider_blobs(&self, case: &Case, share: f64, resources: &Resources) -> Option<Neighbour> {
        let mut case = case.clone();
        self.write_its_widths(&mut case);
        case.fluid.epsilon *= 1.0 + WIDENING;
        for body in &mut case.bodies {
            for width in [&mut body.epsilon, &mut body.radius].into_iter().flatten() {
                *width *= 1.0 + WIDENING;
            }
        }
        let resolved = Physics::of(&case).resolve(self.sources.again()).ok()?;
        let (system, _) = model::system(&resolved, resources).ok()?;
        let objective = &self.goal.as_ref()?.objective;
        let start = objective.start(system.model.start());
        let posed = objective.posed(system.model.clone(), Arc::new(system.blobs()));
        let Measure::Goal(goal) = posed.measure else { return None };
        (start.len() == self.task.ivp.start.len()).then(|| Neighbour {
            ode: posed.ode,
            start,
            goal,
            magnification: share / WIDENING,
        })
    }
}
