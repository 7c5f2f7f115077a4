//! What the error is measured against, and how it is estimated.

use std::sync::Arc;

use stokeslet_continuum::solids::{SolidLadder, Solids};
use stokeslet_continuum::{Continuum, Membrane};
use stokeslet_estimators::{
    Averaged, BudgetRequest, LinearizedReference, Reference, RefinedReference, RegularizationIntegrand, Task,
};
use stokeslet_integrators::{Ivp, Stepper, Tableau};
use stokeslet_model::Model;
use stokeslet_nefem as nefem;

use super::bodies::LoadedBody;
use super::drivers::Drivers;
use super::goal::{Averaging, ChosenGoal, GoalSetup, Goals};
use super::lines::{self, Given, Spaced};
use super::require::{self, Checked, Under, positive, refuse, require};
use super::solids::{self, NoSolids};
use super::time::explicit_table;
use crate::format::{Against, Case, Estimate, Force, Method, Projection, Weights};

/// The adjoint must be as accurate as its cubic interpolant.
const LOWEST_ADJOINT_ORDER: usize = 4;
/// The stages give no higher modes accurately.
const HIGHEST_DEGREE: usize = 3;

/// The truer problem that the error is measured against.
#[derive(Clone)]
pub enum Truth {
    /// Smooth membranes.
    Membranes(Continuum),
    /// Solids with no slip.
    Solids(Arc<Solids>),
    /// Lines at the spacing at which they best stand for slender bodies, beside any solids with no slip.
    Lines,
    /// None, though there are bodies that are solved for.
    Unknown(NoSolids),
    /// None: the points stand for themselves.
    Points,
}

impl Truth {
    /// The membranes, if it is they.
    pub fn membranes(&self) -> Option<&Continuum> {
        if let Self::Membranes(continuum) = self { Some(continuum) } else { None }
    }

    /// The solids, if it is they.
    pub fn solids(&self) -> Option<&Arc<Solids>> {
        if let Self::Solids(solids) = self { Some(solids) } else { None }
    }
}

/// The truer problem, and if that has lines, the case at each of their spacings.
pub(super) fn truth(given: &Given) -> Checked<(Truth, Vec<Spaced>)> {
    let Given { goals: &Goals { case, bodies, model, .. }, settings, .. } = *given;
    if let Some(precision) = settings.precision {
        positive(precision).under("precision")?;
    }
    let (truth, reason) = match settings.against {
        Against::Discrete => (Truth::Points, "`against` is `Discrete`".into()),
        Against::Auto | Against::Continuum
            if bodies.iter().any(|body| lines::is_slender(body, model.kernel().epsilon())) =>
        {
            match lines::find(given) {
                Ok(spaced) => return Ok((Truth::Lines, spaced)),
                Err(reason) => {
                    (Truth::Unknown(NoSolids { reason: reason.clone(), is_surprising: true }), reason)
                }
            }
        }
        Against::Auto | Against::Continuum => {
            match (solids::find(case, settings, bodies, model), membranes(case, bodies)) {
                (Some(Ok(solids)), _) => return Ok((Truth::Solids(Arc::new(solids)), Vec::new())),
                (Some(Err(why)), _) => (Truth::Unknown(why.clone()), why.reason),
                (None, Ok(membranes)) => {
                    (Truth::Membranes(Continuum::new(model, membranes)), "no body is a solid".into())
                }
                (None, Err(reason)) => (Truth::Points, reason),
            }
        }
    };
    if settings.against == Against::Continuum && truth.membranes().is_none() {
        let cause = format!("there is no continuum estimate here: {reason}");
        return refuse(cause, "use `against: Discrete`").under("against");
    }
    if settings.precision.is_some() {
        return refuse(
            format!("there is no reference of solids to refine: {reason}"),
            "leave `precision` out",
        )
        .under("precision");
    }
    Ok((truth, Vec::new()))
}

/// The bodies as smooth membranes, or why they are not.
fn membranes(case: &Case, bodies: &[LoadedBody]) -> Result<Vec<Membrane>, String> {
    if bodies[0].dimension() != 2 || case.time.is_instant() || !case.interactions.is_empty() {
        return Err(
            "no body is a solid, and that of membranes is for 2D runs in time with no interactions".into()
        );
    }
    let mut membranes = Vec::new();
    for body in bodies {
        if body.role.is_free
            && let [Force::Membrane { stiffness, rest_length }] = body.given.forces[..]
            && let Weights::Uniform(weight) = body.given.weights
        {
            membranes.push(Membrane::new(body.range.clone(), weight * stiffness, rest_length));
        } else {
            return Err(format!(
                "`{}` is not a free body with uniform weights and a `Membrane` as its only force",
                body.name()
            ));
        }
    }
    Ok(membranes)
}

/// Asks `task` for the estimate that `settings` describe. A time average is held in `average_unit`, or else
/// in the unit that makes it a length.
pub(super) fn request(
    task: &mut Task,
    drivers: &mut Drivers,
    settings: &Estimate,
    goals: &Goals,
    average_unit: Option<f64>,
) -> Checked<Requested> {
    let Goals { bodies, model, continuum, .. } = *goals;
    let is_implicit = task.ivp.stepper.is_implicit();
    // An implicit method has the adjoint of its own steps.
    let adjoint_method = if is_implicit && settings.adjoint == Method::Implicit {
        Tableau::rk4()
    } else {
        explicit_table(&settings.adjoint).under("adjoint")?
    };
    let cause = format!("the adjoint needs a method of order {LOWEST_ADJOINT_ORDER} or more");
    require(adjoint_method.order() >= LOWEST_ADJOINT_ORDER, cause, "use `Rk4` or `Rk6`").under("adjoint")?;
    if let Some(degree) = settings.degree {
        require(
            !is_implicit,
            "only an explicit method has a reconstruction of a given degree",
            "leave it out",
        )
        .under("degree")?;
        require::count(degree, 1, HIGHEST_DEGREE).under("degree")?;
    }
    let goal = goals.choose(&settings.goal).under("goal")?;

    let end = task.ivp.end;
    let sensitivity = goal.sensitivity(&task.ivp, model.kernel().epsilon());
    let unit = average_unit.unwrap_or_else(|| goal.unit_of_an_average(&task.ivp, task.layout, sensitivity));
    goal.add_drivers(drivers, end, unit);
    let averaging = Averaging { end, unit, magnitude: sensitivity * task.ivp.scale };
    let (ode, measure) = goal.posed(model.clone(), averaging, |quantity| quantity.of_points.clone());
    task.ivp.ode = ode;
    if let ChosenGoal::Average(_) = goal {
        task.ivp.start = Averaged::start(model.start().to_vec());
    }
    let mut reference = None;
    if let Some(continuum) = continuum {
        let (ode, measure) =
            goal.posed(Arc::new(continuum.clone()), averaging, |quantity| quantity.of_curves.clone());
        reference = Some(Reference::Linearized(LinearizedReference { ode, measure }));
    }
    task.request = Some(BudgetRequest {
        measure,
        sensitivity,
        adjoint_method,
        split: settings.split,
        projection: match settings.projection {
            Projection::Shifted => nefem::Projection::Shifted,
            Projection::Linear => nefem::Projection::Linear,
        },
        degree: settings.degree,
        reference,
        regularization: if task.is_instant() { None } else { regularization(bodies, model.clone()) },
        verify: settings.verify,
    });
    Ok(Requested { goal, averaging })
}

/// The goal that a task has been asked for.
pub(super) struct Requested {
    goal: ChosenGoal,
    averaging: Averaging,
}

impl Requested {
    pub(super) fn described(&self) -> GoalSetup {
        GoalSetup::new(&self.goal, self.averaging.unit)
    }

    /// Gives `task`, which must be complete in all else, the reference of its lines at each spacing, or else
    /// of its solids. That may take this much `memory`.
    pub(super) fn add_reference(
        self,
        task: &mut Task,
        settings: &Estimate,
        truth: &Truth,
        lines: Vec<Spaced>,
        memory: f64,
    ) {
        let allowance = solids::allowance(settings, !lines.is_empty(), memory);
        // The bracket need not be watched: a mode that it misses only widens the uncertainty.
        let ladder_of = |(index, spaced): (usize, Spaced)| {
            let weight = spaced.weight;
            (spaced.into_ladder(task, self.averaging, index == 0), weight)
        };
        let mut ladders: Vec<_> = lines.into_iter().enumerate().map(ladder_of).collect();
        if let Some(solids) = truth.solids() {
            let is_stiff =
                !task.is_instant() && task.ivp.stepper.is_implicit() && solids.model.loads().are_elastic();
            let ladder = SolidLadder {
                solids: solids.clone(),
                ivp: Ivp { watched: is_stiff, ..task.ivp.clone() },
                is_stiff,
                reads_the_flow: self.goal.reads_the_flow(),
                posing: Box::new(move |equation| {
                    self.goal
                        .posed(equation.clone(), self.averaging, |quantity| (quantity.of_solids)(equation))
                }),
            };
            ladders.push((Arc::new(ladder), 1.0));
        }
        if let (Some(request), Some(((ladder, _), bracket))) = (&mut task.request, ladders.split_first()) {
            let reference = RefinedReference {
                ladder: ladder.clone(),
                bracket: bracket.to_vec(),
                precision: settings.precision,
                allowance,
            };
            request.reference = Some(Reference::Refined(reference));
        }
    }
}

/// The paper's term compares two sums. It says nothing where no velocity comes from the sum, and the singular
/// sum has no counterpart of a velocity that is solved for.
fn regularization(bodies: &[LoadedBody], model: Arc<Model>) -> Option<RegularizationIntegrand> {
    let any_summed = bodies.iter().any(|body| body.role.has_summed_points);
    let any_solved = bodies.iter().any(|body| body.role.has_solved_velocity);
    if !any_summed || any_solved {
        return None;
    }
    Some(Arc::new(move |t, state, rates| {
        model.singular_minus_regularized(t, model.state_within(state), rates)
    }))
}
