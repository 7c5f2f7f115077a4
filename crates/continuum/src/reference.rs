//! One reference, composed from what each body stands for.
//!
//! If any body has levels, the reference is solved by itself on ever finer ones, and the bodies that have none
//! keep their blobs. If every body has a single layer on its own points instead, the reference is linearized
//! along the run.

use std::sync::{Arc, Mutex, PoisonError};

use stokeslet_estimators::{
    self as estimators, Aim, Allowance, Budget, FEWEST_LEVELS, Measure, RefinedReference, Task,
};
use stokeslet_geometry::Vector;
use stokeslet_integrators::{Fault, Ivp, Trajectory};
use stokeslet_model::{Objective, Quantity};

use crate::levels::{Forecast, Levels, Needs, Stepping, Variants, Wishes, WithCounts};
use crate::membranes::{Continuum, Curves, Inspection};
use crate::resistance::ResistanceClimb;
use crate::solids::{Solved, has_panels, is_slender};
use crate::system::System;
use crate::troubles::{self, Trouble};
use crate::truth::{Discretization, Kind, Question, Slender};

/// About the work that one core does in a second, in pairs of the direct sum.
pub const WORK_OF_A_SECOND: f64 = 1e9;
/// The work that a reference may take by default.
const WORK_BY_DEFAULT: f64 = 10.0 * WORK_OF_A_SECOND;
/// A first uncertainty is worth more than a smaller one, and may take this many times that work.
const WORK_FOR_AN_UNCERTAINTY: f64 = 2.0;
/// A reference that is asked for gets an uncertainty at any cost, and is then refined up to this many times
/// the default work.
const WORK_ON_REQUEST: f64 = 10.0;

/// Panels converge too slowly for a share of the blobs' error to be a sound aim: it is a wide bar where that is large,
/// and very dear where it is small. So they stop at a little under 0.1 % of the result's size, and at one instant go on to it.
const SHARE_FOR_PANELS: f64 = 9e-4;

/// The finest lines take at least this many sums for one instant.
const FEWEST_SUMS_OF_AN_INSTANT: f64 = 20.0;
/// The finest lines take at least this many sums for a run in time.
const FEWEST_SUMS_OF_A_RUN: f64 = 300.0;
/// Even the first three levels of solids take this many products.
const FEWEST_PRODUCTS: f64 = 8.0;

const ASK_FOR_IT: &str = "Ask for it with `against: Continuum` in `estimate`";

/// How much a reference may take.
#[derive(Clone, Copy, Debug)]
pub enum Effort {
    /// A fixed amount of work.
    Default,
    /// Any work up to a first uncertainty.
    Requested,
    /// Any work up to this uncertainty.
    Precision(f64),
}

/// What a reference is wanted for.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// What the error is measured in.
    pub objective: &'a Objective,
    /// Further goals, whose errors are to come from the same solves.
    pub others: &'a [Objective],
    /// The run's own problem.
    pub run: &'a Ivp,
    /// The number of the run's steps, or a guess at it.
    pub steps: usize,
    /// The work that the reference may take.
    pub effort: Effort,
    /// The bytes that the run leaves for it.
    pub memory: f64,
    /// The most points that a case may have, on any machine.
    pub most_points: usize,
    /// Builds the case with these counts of points on its bodies, or says why that cannot be done.
    pub with_counts: &'a WithCounts,
}

/// Why the spatial error is not estimated.
#[derive(Clone, Debug)]
pub struct Omission {
    /// The reason, as a clause.
    pub reason: String,
    /// The kind of reason.
    pub cause: Cause,
}

/// The kinds of reason for an [`Omission`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The points stand for themselves, or the case asks for no more.
    NothingTruer,
    /// Some body rules a reference out, and its user would not expect one.
    Unsupported,
    /// Some body or the work rules a reference out, where the user would expect one.
    Surprising,
    /// The reference would not fit in the memory.
    Memory,
}

/// The truer problem of a case.
pub struct Reference {
    given: System,
    objective: Objective,
    /// The kinds of truth that it covers, each once.
    kinds: Vec<&'static Kind>,
    method: Method,
}

enum Method {
    Linearized(Continuum),
    Refined { levels: Arc<Levels>, aim: Aim },
}

impl Reference {
    /// The reference of the `given` system, or why it has none.
    pub fn compose(given: &System, request: Request) -> Result<Self, Omission> {
        let question =
            Question { quantity: request.objective.quantity().map(Arc::as_ref), end: request.run.end };
        let objections: Vec<_> =
            given.bodies.iter().filter_map(|body| body.truth.objection(question)).collect();
        if let Some(first) = objections.first() {
            let is_surprising = objections.iter().all(|objection| objection.is_surprising);
            let cause = if is_surprising { Cause::Surprising } else { Cause::Unsupported };
            return Err(Omission { reason: first.reason.clone(), cause });
        }
        if let Some(Quantity::FromAFrame(distance)) = question.quantity
            && let Some(body) = distance.polygon_of().map(|body| &given.bodies[body])
            && body.truth.kind().is_some()
        {
            let reason = format!(
                "`Nearest` measures to the straight links of `{}`, and not to its true curve",
                body.name
            );
            return Err(Omission { reason, cause: Cause::Surprising });
        }
        let is_refined = given.bodies.iter().any(|body| body.truth.discretization().has_levels());
        let mut kinds = Vec::new();
        for body in given.bodies.iter().filter(|body| !is_refined || body.truth.discretization().has_levels())
        {
            if let Some(kind) = body.truth.kind().filter(|kind| !kinds.contains(kind)) {
                kinds.push(kind);
            }
        }
        let method = if is_refined { refined(given, request, &kinds)? } else { linearized(given, request)? };
        Ok(Self { given: given.clone(), objective: request.objective.clone(), kinds, method })
    }

    /// The reference in the terms of the crates that know no physics.
    pub fn for_the_estimate(&self) -> estimators::Reference {
        match &self.method {
            Method::Linearized(continuum) => {
                let curves = Arc::new(Curves::new(&self.given, continuum));
                estimators::Reference::Linearized(self.objective.posed(Arc::new(continuum.clone()), curves))
            }
            Method::Refined { levels, aim } => {
                estimators::Reference::Refined(RefinedReference { ladder: levels.clone(), aim: aim.clone() })
            }
        }
    }

    /// Another goal as it has that, if it is linearized.
    pub fn measure_of(&self, other: &Objective) -> Option<Measure> {
        let (Method::Linearized(continuum), Objective::AtTheEnd(quantity)) = (&self.method, other) else {
            return None;
        };
        let curves = Arc::new(Curves::new(&self.given, continuum));
        Some(quantity.measure_within(curves, self.given.model.start().len()))
    }

    /// Makes its levels keep their flow at the final time, for [`Self::last_flow`].
    pub fn keep_the_flow(&self) {
        if let Method::Refined { levels, .. } = &self.method {
            *levels.wishes.last_flow.lock().unwrap_or_else(PoisonError::into_inner) = Some(None);
        }
    }

    /// The flow of the last level that has an uncertainty, if that was kept.
    pub fn last_flow(&self) -> Option<Solved> {
        let Method::Refined { levels, .. } = &self.method else { return None };
        levels.wishes.last_flow.lock().unwrap_or_else(PoisonError::into_inner).clone()?
    }

    /// How far its levels are climbed; absent if it has none.
    pub fn aim(&self) -> Option<&Aim> {
        if let Method::Refined { aim, .. } = &self.method { Some(aim) } else { None }
    }

    /// What its levels will take up to a first uncertainty, beside a run of this many `steps`; `None` if it has no levels.
    pub fn forecast(&self, steps: usize) -> Option<Forecast> {
        let Method::Refined { levels, aim } = &self.method else { return None };
        Some(levels.forecast(&self.given, aim, steps))
    }

    /// Whether some body may have its sources along its axis: a line, a slender `Tube` or a needle.
    pub fn has_slender_bodies(&self) -> bool {
        self.given.bodies.iter().any(|body| match body.truth.discretization() {
            Discretization::Centreline(_) => true,
            Discretization::Sources(solid) => is_slender(&solid.shape),
            Discretization::Blobs
            | Discretization::Harmonics(_)
            | Discretization::Nodes(_)
            | Discretization::SingleLayer(_) => false,
        })
    }

    /// Whether some of those are elastic.
    pub fn has_filaments(&self) -> bool {
        self.given.lines().any(Slender::is_elastic)
    }

    /// Whether some body is an elastic surface.
    pub fn has_surfaces(&self) -> bool {
        self.given.surfaces().next().is_some()
    }

    /// What may keep the levels of those from converging, along a `guide` that holds the run's states at even times.
    pub fn troubles(&self, guide: &[Vec<f64>]) -> Vec<Trouble> {
        match &self.method {
            Method::Refined { levels, .. } if self.has_surfaces() => troubles::along(levels, guide),
            Method::Refined { .. } | Method::Linearized(_) => Vec::new(),
        }
    }

    /// Whether its goal is a force or a velocity.
    pub fn reads_the_flow(&self) -> bool {
        self.objective.quantity().is_some_and(|quantity| quantity.reads_the_flow())
    }

    /// The bytes that it holds throughout the run, beside those of the level that is being solved.
    pub fn memory(&self) -> f64 {
        let Method::Refined { levels, .. } = &self.method else { return 0.0 };
        memory_of_the_systems(&levels.variants)
    }

    /// What the error is measured against, such as "true solids".
    pub fn against(&self) -> String {
        self.kinds.iter().map(|kind| kind.against).collect::<Vec<_>>().join(" and ")
    }

    /// Whose spatial error it covers, such as "the lines' and solids'".
    pub fn whose(&self) -> String {
        let owners: Vec<_> = self.kinds.iter().map(|kind| format!("{}'", kind.plural)).collect();
        format!("the {}", owners.join(" and "))
    }

    /// The names of the bodies that exert forces and keep their blobs, whose spatial error it leaves out.
    pub fn left_out(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for body in self.given.bodies.iter().filter(|body| body.exerts_force) {
            if body.truth.kind().is_none_or(|kind| !self.kinds.contains(&kind)) {
                names.push(body.name.as_str());
            }
        }
        names
    }

    /// The true centroid of each body at the start.
    pub fn centroids(&self) -> Vec<Vector> {
        let start = self.given.model.start();
        self.given
            .bodies
            .iter()
            .map(|body| body.truth_on_a_level().centroid(self.given.positions(body, start)))
            .collect()
    }

    /// What speaks against a linearized reference along the `trajectory` of a `task` with this `budget`;
    /// `None` if the reference has levels, which speak for themselves.
    pub fn inspect(
        &self,
        task: &Task,
        trajectory: &mut Trajectory,
        budget: &Budget,
    ) -> Option<Result<Inspection, Fault>> {
        let Method::Linearized(continuum) = &self.method else { return None };
        Some(continuum.inspect(task, trajectory, budget))
    }

    /// The climb to the resistance of all bodies, each `about` its own point, until every entry is known to
    /// this share of the diagonal; `None` if the reference has no levels.
    pub fn resistance<'a>(&'a self, about: &'a [Vector], precision: f64) -> Option<ResistanceClimb<'a>> {
        let Method::Refined { levels, aim } = &self.method else { return None };
        let aim = Aim { precision: Some(precision), ..aim.clone() };
        Some(ResistanceClimb::new(
            &levels.variants,
            self.given.model.start(),
            self.given.model.layout().dimension,
            about,
            aim,
        ))
    }
}

fn linearized(given: &System, request: Request) -> Result<Method, Omission> {
    let nothing_truer = |reason| Omission { reason, cause: Cause::NothingTruer };
    let mut membranes = Vec::new();
    for body in &given.bodies {
        let Discretization::SingleLayer(membrane) = body.truth.discretization() else {
            return Err(nothing_truer(format!(
                "no body is a solid or a line, and `{}` is not a free body in 2D with uniform weights, a `Membrane` \
                 as its only force, and no interactions",
                body.name
            )));
        };
        membranes.push(membrane.clone());
    }
    if request.run.end == 0.0 {
        return Err(nothing_truer("no body is a solid or a line, and membranes need a run in time".into()));
    }
    Ok(Method::Linearized(Continuum::new(&given.model, membranes)))
}

fn refined(given: &System, request: Request, kinds: &[&Kind]) -> Result<Method, Omission> {
    let by_default = WORK_BY_DEFAULT * kinds.iter().map(|kind| kind.work_factor).fold(1.0, f64::max);
    let (precision, first_work, work) = match request.effort {
        Effort::Default => (None, WORK_FOR_AN_UNCERTAINTY * by_default, by_default),
        Effort::Requested => (None, f64::INFINITY, WORK_ON_REQUEST * by_default),
        Effort::Precision(precision) => (Some(precision), f64::INFINITY, f64::INFINITY),
    };
    let of_a_step = given.model.work_of_a_step(&*request.run.stepper);
    let mut allowance = Allowance { first_work, work, memory: request.memory, of_a_step };
    let first_work = allowance.beside(request.steps).first_work;
    let variants =
        Variants::new(given, request.run.end, stepping(given, request), request.with_counts, request.memory);
    check_the_lines(given, &variants, first_work, request)?;
    let held_throughout = memory_of_the_systems(&variants);
    if held_throughout > request.memory {
        let reason = format!(
            "the points of its lines and surfaces need {:.0} MB of memory, and {:.0} MB are left",
            (held_throughout / 1e6).ceil(),
            (request.memory / 1e6).max(0.0).floor()
        );
        return Err(Omission { reason, cause: Cause::Memory });
    }
    let surprising = |reason| Omission { reason, cause: Cause::Surprising };
    let first = variants.of(0).map_err(|Fault(cause)| surprising(cause))?;
    let solids = &first.solids;
    if FEWEST_PRODUCTS * solids.least_work_of_a_product() > first_work {
        let count = solids.count();
        return Err(surprising(format!(
            "{count} solids would take more than the work that is allowed by default. {ASK_FOR_IT}"
        )));
    }
    solids.check().map_err(surprising)?;
    allowance.memory -= held_throughout;
    // Solids that share a shape follow each other, as a rule.
    let mut shapes: Vec<_> = solids.solids.iter().map(|solid| &solid.shape).collect();
    shapes.dedup_by(|shape, before| Arc::ptr_eq(shape, before));
    let is_paved = shapes.into_iter().any(|shape| has_panels(shape));
    let of_panels = if is_paved { SHARE_FOR_PANELS } else { 0.0 };
    let enough_if_dear = kinds.iter().map(|kind| kind.enough_if_dear).fold(of_panels, f64::max);
    let too_much = if is_paved && request.run.end == 0.0 { SHARE_FOR_PANELS } else { f64::INFINITY };
    let aim = Aim { precision, enough_if_dear, too_much, allowance };

    let is_implicit = request.run.stepper.family().is_radau();
    let is_stiff = request.run.end > 0.0
        && (given.bodies.iter().any(|body| body.truth.is_stiff())
            || (is_implicit && first.system.model.loads().are_elastic()));
    let wishes = Arc::new(wishes(given, request));
    let reads_the_flow = request
        .objective
        .quantity()
        .map(Arc::as_ref)
        .into_iter()
        .chain(wishes.quantities())
        .any(Quantity::reads_the_flow);
    let needs = Needs { is_stiff, reads_the_flow };
    let levels = Levels { variants, run: request.run.clone(), wishes, needs };
    Ok(Method::Refined { levels: Arc::new(levels), aim })
}

/// What a `request` wants of the `given` system's levels beside its objective.
fn wishes(given: &System, request: Request) -> Wishes {
    let mut others = Vec::new();
    for other in request.others {
        let question = Question { quantity: other.quantity().map(Arc::as_ref), end: request.run.end };
        let objection = given.bodies.iter().find_map(|body| body.truth.objection(question));
        others.push(objection.map_or(Ok(other.clone()), |objection| Err(objection.reason)));
    }
    Wishes { given: given.clone(), objective: request.objective.clone(), others, last_flow: Mutex::default() }
}

/// What is to take the steps of the `given` system's levels.
fn stepping(given: &System, request: Request) -> Stepping {
    // The blobs' links limit the precision, and are of use where a frame's motion is to be found.
    let blobs_serve = request.run.end > 0.0
        && !matches!(request.effort, Effort::Precision(_))
        && !given.model.held().frames().is_empty();
    if given.lines().any(Slender::is_elastic)
        || (blobs_serve && given.lines().any(|line| line.is_dear_to_step(request.run.end)))
    {
        Stepping::ByBlobs
    } else {
        Stepping::Directly
    }
}

/// The bytes of the systems up to the first level that has an uncertainty.
fn memory_of_the_systems(variants: &Variants) -> f64 {
    let mut levels: Vec<_> = (0..FEWEST_LEVELS).collect();
    levels.dedup_by_key(|level| variants.counts(*level));
    levels.into_iter().map(|level| variants.memory_of(level)).sum()
}

/// Refuses lines that would take too many points or more than the `allowed` work, before any point is made.
fn check_the_lines(
    given: &System,
    variants: &Variants,
    allowed: f64,
    request: Request,
) -> Result<(), Omission> {
    let sums = if request.run.end == 0.0 { FEWEST_SUMS_OF_AN_INSTANT } else { FEWEST_SUMS_OF_A_RUN };
    let mut on_lines: usize = 0;
    for (body, count) in given.bodies.iter().zip(variants.counts(0)) {
        if count != body.points.len() && matches!(body.truth.discretization(), Discretization::Centreline(_))
        {
            on_lines = on_lines.saturating_add(count);
        }
    }
    if on_lines > request.most_points {
        let reason =
            format!("its lines would need more than the {} points that a case may have", request.most_points);
        return Err(Omission { reason, cause: Cause::Surprising });
    }
    if sums * given.model.kernel().work_of_a_sum(on_lines) > allowed {
        let reason =
            format!("its lines would take more than the work that is allowed by default. {ASK_FOR_IT}");
        return Err(Omission { reason, cause: Cause::Surprising });
    }
    Ok(())
}
