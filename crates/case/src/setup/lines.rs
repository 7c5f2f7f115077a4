//! Whether some bodies are slender lines, and the same case with those at other spacings.
//!
//! At a fixed ε a line has no limit as its points grow in number. It leaks at spacings above ε, and below 0.4
//! ε force piles up at its ends. So the reference is the line on the plateau between, and its neighbours give
//! the uncertainty.

use std::path::Path;
use std::sync::Arc;

use stokeslet_continuum::lines::{LineLadder, Resampled, Resampling};
use stokeslet_continuum::solids::{SolidLadder, Solids};
use stokeslet_estimators::{Averaged, Ladder, Task};
use stokeslet_input::{InputError, limits};
use stokeslet_integrators::Ivp;
use stokeslet_model::Model;

use super::bodies::{self, LoadedBody};
use super::drivers::Drivers;
use super::goal::{Averaging, ChosenGoal, Goals, names_points};
use super::sources::Sources;
use super::{Resources, model, motion, solids};
use crate::format::{Body, Boundary, Case, Estimate, Force, Interaction, Points, Solver, Weights};

/// The spacings in ε of the reference, and of the coarser and the finer line that bracket it.
const BEST: f64 = 0.4;
const COARSER: f64 = 0.8;
const FINER: f64 = 0.2;
/// Where a line meets a wall, its mobility turns indefinite below about 0.27 ε. The finer line then has this
/// spacing, and its distance is scaled up to that of a halving.
const FINER_BY_A_WALL: f64 = 0.3;
/// A line that is shorter than this many ε gets the links of one that long.
const SHORTEST: f64 = 1.6;

/// Fewer points than this that move as a whole are particles, unless they are within so many ε of each other.
const FEWEST_POINTS: usize = 8;
const WIDEST_SPACING: f64 = 6.0;

/// The finest lines take at least this many sums for one instant, and for a run in time.
const FEWEST_SUMS_OF_AN_INSTANT: f64 = 20.0;
const FEWEST_SUMS_OF_A_RUN: f64 = 300.0;

/// The count of points that can be given anew from their formula, and whether they close up.
fn count_of(points: &mut Points) -> Option<(&mut usize, bool)> {
    match points {
        Points::Line { count, .. } | Points::Curve { count, closed: false, .. } => Some((count, false)),
        Points::FirstShape(first) => Some((&mut first.count, false)),
        // In 2D these are solids.
        Points::Curve { count, coordinates, .. } => (coordinates.len() == 3).then_some((count, true)),
        Points::Circle { count, center, .. } => (center.len() == 3).then_some((count, true)),
        Points::File(_)
        | Points::Table(_)
        | Points::List(_)
        | Points::Sphere { .. }
        | Points::Cloud { .. }
        | Points::Initial
        | Points::Formula(_)
        | Points::Ellipsoid(_)
        | Points::Tube(_)
        | Points::Mesh(_) => None,
    }
}

/// The length of the curve through a body's points.
fn length(body: &LoadedBody) -> f64 {
    body.side_lengths(body.closed).map_or(0.0, |sides| sides.iter().sum())
}

/// Whether a body is a filament, or a line that moves as a whole.
pub(super) fn is_slender(body: &LoadedBody, epsilon: f64) -> bool {
    if body.filament().is_some() {
        return true;
    }
    let is_a_curve = body.is_a_curve() && count_of(&mut body.given.points.clone()).is_some();
    let is_dense = || {
        body.count() >= FEWEST_POINTS || length(body) <= WIDEST_SPACING * epsilon * (body.count() - 1) as f64
    };
    is_a_curve && motion::moves_as_a_whole(body.given) && length(body) > 0.0 && is_dense()
}

/// The same line with about this `spacing` in ε, or why it has no counterpart there.
fn resampled(case: &Case, body: &LoadedBody, spacing: f64, epsilon: f64) -> Result<Body, String> {
    let name = body.name();
    let mut other = body.given.clone();
    let Some((count, closed)) = count_of(&mut other.points) else {
        return Err(format!(
            "`{name}` is no `Line` or `Curve`, so nothing is known of it between its points"
        ));
    };
    let links = (((length(body) / epsilon).max(SHORTEST) / spacing).round() as usize).min(limits::POINTS);
    *count = if closed { links.max(3) } else { links + 1 };
    let share_of_each = body.count() as f64 / *count as f64;
    other.motion = motion::resampled(body, *count).ok_or_else(|| {
        format!("`{name}` is prescribed at points between its ends, whose meaning changes with their spacing")
    })?;

    let is_tied = |interaction: &Interaction| match interaction {
        Interaction::Springs { between, .. } | Interaction::Maxwell { between, .. } => {
            between.0 == name || between.1 == name
        }
        Interaction::Repulsion { .. } => true,
    };
    let mut keeps_its_meaning =
        !case.interactions.iter().any(is_tied) && matches!(other.weights, Weights::Uniform(_));
    for force in &mut other.forces {
        if let Force::Gravity(on_each) = force {
            *on_each = on_each.iter().map(|component| component * share_of_each).collect();
        } else {
            keeps_its_meaning &= matches!(force, Force::Filament(_));
        }
    }
    if !keeps_its_meaning {
        return Err(format!(
            "`{name}` has forces, weights or interactions beside `Filament` and `Gravity`, whose meaning changes with its count"
        ));
    }
    Ok(other)
}

/// The case as it was given, with all that is needed to set it up again.
pub(super) struct Given<'a> {
    pub(super) goals: &'a Goals<'a>,
    pub(super) settings: &'a Estimate,
    pub(super) folder: &'a Path,
    pub(super) resources: &'a Resources,
}

/// The case with its lines at one spacing.
pub(super) struct Spaced {
    model: Arc<Model>,
    /// What the distance to it counts for, if it brackets the reference.
    pub(super) weight: f64,
    solids: Option<Arc<Solids>>,
    goal: ChosenGoal,
    drivers: Drivers,
    resampling: Arc<Resampling>,
    /// The length of the shortest line.
    length: f64,
    has_filament: bool,
}

/// The case with its lines at the best spacing and at those that bracket it, each with the weight of the
/// distance to it.
pub(super) fn spaced_cases(
    case: &Case,
    bodies: &[LoadedBody],
    epsilon: f64,
) -> Result<Vec<(Case, f64)>, String> {
    let finer = if matches!(case.fluid.boundary, Boundary::Wall { .. }) { FINER_BY_A_WALL } else { FINER };
    let mut cases = Vec::new();
    for (spacing, weight) in [(BEST, 1.0), (COARSER, 1.0), (finer, (BEST / finer).log2().recip())] {
        let mut other = case.clone();
        other.fluid.epsilon = epsilon;
        for (index, body) in bodies.iter().enumerate().filter(|(_, body)| is_slender(body, epsilon)) {
            other.bodies[index] = resampled(case, body, spacing, epsilon)?;
            if motion::moves_as_a_whole(body.given) {
                // Points this close are too ill-conditioned for GMRES.
                other.fluid.solver = Solver::Lu;
            }
        }
        cases.push((other, weight));
    }
    Ok(cases)
}

/// The models of those cases, or why there is no such reference.
pub(super) fn find(given: &Given) -> Result<Vec<Spaced>, String> {
    let Goals { case, bodies, model, .. } = *given.goals;
    let epsilon = model.kernel().epsilon();
    let cases = spaced_cases(case, bodies, epsilon)?;
    let lengths = || bodies.iter().filter(|body| is_slender(body, epsilon)).map(length);

    let finest = lengths().sum::<f64>() / (FINER * epsilon);
    let sums = if case.time.is_instant() { FEWEST_SUMS_OF_AN_INSTANT } else { FEWEST_SUMS_OF_A_RUN };
    if sums * model.kernel().work_of_a_sum(finest as usize)
        > solids::allowance(given.settings, true, 0.0).first_work
    {
        return Err(
            "its lines at their finest spacing would take more than the work that is allowed by default. \
                    Ask for it with `against: Continuum` in `estimate`"
                .to_string(),
        );
    }
    let shortest = lengths().fold(f64::INFINITY, f64::min);
    cases.iter().map(|(other, weight)| Spaced::new(given, other, *weight, shortest)).collect()
}

impl Spaced {
    fn new(given: &Given, case: &Case, weight: f64, length: f64) -> Result<Self, String> {
        let failed =
            |error: InputError| format!("the case does not hold with its lines at another spacing: {error}");
        let mut sources = Sources::new(given.folder);
        let bodies = bodies::load(&mut sources, case).map_err(failed)?;
        let model = Arc::new(model::build(&mut sources, case, &bodies, given.resources).map_err(failed)?);
        let solids = match solids::find(case, given.settings, &bodies, &model) {
            Some(found) => Some(Arc::new(found.map_err(|why| why.reason)?)),
            None => None,
        };

        let pairs = given
            .goals
            .bodies
            .iter()
            .zip(&bodies)
            .map(|(own, other)| ([own.range.clone(), other.range.clone()], own.closed));
        let resampling =
            Arc::new(Resampling::new([given.goals.model.layout(), model.layout()], pairs.collect()));
        let goal = if names_points(&given.settings.goal) {
            given.goals.choose(&given.settings.goal).map_err(failed)?.after(&resampling)
        } else {
            let goals =
                Goals { case, bodies: &bodies, model: &model, continuum: None, solids: solids.as_ref() };
            goals.choose(&given.settings.goal).map_err(failed)?
        };
        let has_filament = bodies.iter().any(|body| body.filament().is_some());
        Ok(Self { model, weight, solids, goal, drivers: sources.drivers, resampling, length, has_filament })
    }

    /// Its ever finer solves, for a `task` that is complete but for its reference.
    pub(super) fn into_ladder(self, task: &Task, averaging: Averaging, watched: bool) -> Arc<dyn Ladder> {
        let Self { model, solids, goal, mut drivers, resampling, length, has_filament, weight: _ } = self;
        let mut ivp = Ivp { start: model.start().to_vec(), ..task.ivp.clone() };
        if let ChosenGoal::Average(_) = goal {
            ivp.start = Averaged::start(ivp.start);
        }
        if !task.is_instant() {
            goal.add_drivers(&mut drivers, ivp.end, averaging.unit);
            ivp.forcing = drivers.into_forcing(model.layout(), ivp.end);
        }
        let is_stiff = !task.is_instant() && (has_filament || task.ivp.stepper.is_implicit());
        ivp.watched = watched && is_stiff;

        let inner: Box<dyn Ladder> = match solids {
            Some(solids) => Box::new(SolidLadder {
                solids,
                ivp,
                is_stiff,
                reads_the_flow: true,
                posing: Box::new(move |equation| {
                    goal.posed(equation.clone(), averaging, |quantity| (quantity.of_solids)(equation))
                }),
            }),
            None => Box::new(LineLadder {
                model,
                ivp,
                is_stiff,
                length,
                posing: Box::new(move |ode| {
                    goal.posed(ode, averaging, |quantity| quantity.of_points.clone())
                }),
            }),
        };
        Arc::new(Resampled { inner, resampling })
    }
}
