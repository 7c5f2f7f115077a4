//! The goal, and what its error is measured against.

use std::sync::Arc;

use stokeslet_adjoint::Correlation;
use stokeslet_continuum::{Continuum, Membrane};
use stokeslet_estimators::{self as estimators, Random};
use stokeslet_input::InputError;
use stokeslet_integrators::{Stepper, Tableau};
use stokeslet_model::{Model, goals};
use stokeslet_scenarios::case::{
    Against, Axis, Boundary, Case, Estimate, Force, Goal, Method, Motion, Samples, Weights,
};

use super::bodies::{Placed, named};
use super::require::{self, Checked, Under, positive, refuse, require, unsupported};
use crate::extend::{Context, Extension};

pub(crate) enum Target {
    ErrorNorm,
    Random(Random),
    /// A goal of the points; the same goal of the smooth curves; and whether to average over time.
    Goal {
        discrete: Arc<dyn estimators::Goal>,
        continuum: Arc<dyn estimators::Goal>,
        averaged: bool,
    },
}

pub(crate) struct Estimating {
    pub(crate) settings: Estimate,
    pub(crate) target: Target,
    /// The goal in words.
    pub(crate) description: String,
    pub(crate) adjoint: Tableau,
    pub(crate) continuum: Option<Continuum>,
    pub(crate) regularization: bool,
}

pub(crate) fn tableau(method: &Method) -> Checked<Tableau> {
    Ok(match method {
        Method::Euler => Tableau::euler(),
        Method::Heun => Tableau::heun(),
        Method::Midpoint => Tableau::midpoint(),
        Method::Rk3 => Tableau::rk3(),
        Method::Rk4 => Tableau::rk4(),
        Method::DormandPrince => Tableau::dormand_prince(),
        Method::Rk6 => Tableau::rk6(),
        Method::Table { a, b, order } => {
            let invalid = |error: stokeslet_integrators::InvalidTableau| {
                InputError::new(error.to_string())
                    .remedy("Heun's method is `Table(a: [[1.0]], b: [0.5, 0.5])`")
            };
            let table = Tableau::new(a.clone(), b.clone()).map_err(invalid)?;
            let cause = format!("the table meets the order conditions only up to order {}", table.order());
            require(
                order.is_none_or(|order| order <= table.order()),
                cause,
                "check its entries, and give them to 13 digits or more",
            )?;
            table
        }
        other => return unsupported(other),
    })
}

pub(crate) fn build(
    case: &Case,
    settings: &Estimate,
    bodies: &[Placed],
    model: &Arc<Model>,
) -> Checked<Estimating> {
    let continuum = match (settings.against, membranes(case, bodies)) {
        (Against::Continuum, Err(reason)) => {
            return refuse(
                format!("there is no continuum estimate here: {reason}"),
                "use `against: Discrete`",
            )
            .under("against");
        }
        (Against::Discrete, _) | (_, Err(_)) => None,
        (_, Ok(membranes)) => Some(Continuum::new(model, membranes)),
    };
    let adjoint = tableau(&settings.adjoint).under("adjoint")?;
    require(adjoint.order() >= 4, "the adjoint needs a method of order 4 or more", "use `Rk4` or `Rk6`")
        .under("adjoint")?;
    settings.degree.map(|degree| require::count(degree, 1, 3)).transpose().under("degree")?;
    let (target, description) = target(&settings.goal, bodies, model, continuum.as_ref()).under("goal")?;
    if let Target::Goal { discrete, .. } = &target {
        require(
            discrete.value(0.0, model.start()).is_finite() || !matches!(settings.goal, Goal::TimeAverage(_)),
            "the goal is not finite at the start",
            "check its formula",
        )
        .under("goal")?;
    }
    let is_summed = |placed: &Placed| {
        !matches!(
            placed.body.motion,
            Motion::Rigid { .. }
                | Motion::Prescribed { points: stokeslet_scenarios::case::Selection::All, .. }
        )
    };
    let regularization = bodies.iter().any(is_summed)
        && !bodies.iter().any(|placed| matches!(placed.body.motion, Motion::Rigid { .. }));
    Ok(Estimating { settings: settings.clone(), target, description, adjoint, continuum, regularization })
}

/// The bodies as smooth membranes, or why they are not.
fn membranes(case: &Case, bodies: &[Placed]) -> Result<Vec<Membrane>, String> {
    if bodies[0].geometry.dimension != 2
        || case.fluid.boundary != Boundary::None
        || !case.interactions.is_empty()
    {
        return Err("it is for 2D free space with no interactions".into());
    }
    let membrane =
        |placed: &Placed| match (&placed.body.forces[..], &placed.body.weights, &placed.body.motion) {
            (&[Force::Membrane { stiffness, rest_length }], Weights::Uniform(weight), Motion::Free) => {
                Ok(Membrane::new(placed.range.clone(), weight * stiffness, rest_length))
            }
            _ => Err(format!(
                "`{}` is not a free body with uniform weights and a `Membrane` as its only force",
                placed.body.name
            )),
        };
    bodies.iter().map(membrane).collect()
}

fn target(
    goal: &Goal,
    bodies: &[Placed],
    model: &Arc<Model>,
    continuum: Option<&Continuum>,
) -> Checked<(Target, String)> {
    let d = model.kernel().dimension();
    let point = |name: &str, index: usize| {
        named(bodies, name).and_then(|body| Ok(body.range.start + body.check_index(index)?))
    };
    let at = |body: &str, index: Option<usize>, text: &str| {
        let range = named(bodies, body).under("body")?.range.clone();
        let range = index
            .map_or(Ok(range), |index| point(body, index).map(|point| point..point + 1))
            .under("point")?;
        let place = index.map_or("the centroid".into(), |index| format!("point {index}"));
        let formula = require::formula(text, &require::space_time(d)).under("formula")?;
        Ok::<_, InputError>((
            goals::at_centroid(model.layout(), range, formula),
            None,
            format!("{text} at {place} of `{body}`"),
        ))
    };
    let name = |axis: Axis| require::axis(axis, d).map(|c| ["x", "y", "z"][c]).under("axis");
    let (discrete, smooth, description) = match goal {
        Goal::ErrorNorm => return Ok((Target::ErrorNorm, "final positions".into())),
        Goal::Random { samples, seed, kind } => return random(bodies, *samples, *seed, *kind),
        Goal::TimeAverage(inner) => {
            return match target(inner, bodies, model, continuum).under(0)? {
                (Target::Goal { discrete, continuum, averaged: false }, description) => Ok((
                    Target::Goal { discrete, continuum, averaged: true },
                    format!("time average of {description}"),
                )),
                _ => refuse(
                    "only a function of the state has a time average",
                    "average a position, area, distance, energy or formula",
                ),
            };
        }
        Goal::Position { body, point, axis } => at(body, Some(*point), name(*axis)?)?,
        Goal::Centroid { body, axis } => at(body, None, name(*axis)?)?,
        Goal::Formula { body, point, formula } => at(body, *point, formula)?,
        Goal::Area { body } => {
            let range = named(bodies, body).under("body")?.range.clone();
            require(
                d == 2 && range.len() >= 3,
                "an area needs three or more points in 2D",
                "choose another goal",
            )?;
            let membrane = continuum
                .zip(bodies.iter().position(|placed| placed.range == range))
                .map(|(continuum, index)| continuum.membranes()[index].clone());
            (
                goals::area(model.layout(), range),
                membrane.map(|membrane| membrane.area_goal()),
                format!("area of `{body}`"),
            )
        }
        Goal::Distance { from, to } => {
            let ends = [point(&from.0, from.1).under("from")?, point(&to.0, to.1).under("to")?];
            require(ends[0] != ends[1], "both ends are the same point", "choose two")?;
            (
                goals::distance(model.layout(), ends),
                None,
                format!("distance from point {} of `{}` to point {} of `{}`", from.1, from.0, to.1, to.0),
            )
        }
        Goal::Energy => {
            let uniform = bodies.iter().all(|placed| matches!(placed.body.weights, Weights::Uniform(_)));
            require(
                uniform,
                "forces whose weights differ from point to point come from no energy",
                "use `Uniform` weights, or another goal",
            )?;
            (goals::energy(model.clone()), continuum.map(Continuum::energy_goal), "elastic energy".into())
        }
        Goal::Custom { name, parameters } => {
            (Extension::build_goal(name, Context::new(parameters, bodies))?, None, name.clone())
        }
        other => return unsupported(other),
    };
    Ok((
        Target::Goal { continuum: smooth.unwrap_or_else(|| discrete.clone()), discrete, averaged: false },
        description,
    ))
}

fn random(bodies: &[Placed], samples: usize, seed: u64, kind: Samples) -> Checked<(Target, String)> {
    require::count(samples, 1, 1000).under("samples")?;
    let correlation = match kind {
        Samples::CaoPetzold => {
            return Ok((
                Target::Random(Random::Norm { samples, seed }),
                format!("final positions, by Cao and Petzold's norm of {samples} random samples"),
            ));
        }
        Samples::GaussianProcess(length) => {
            require(
                bodies.iter().all(|placed| placed.closed),
                "smooth samples need every body to be a closed curve",
                "use `White`",
            )
            .under("kind")?;
            Correlation::Periodic {
                curves: bodies.iter().map(Placed::len).collect(),
                length: positive(length).under("kind")?,
            }
        }
        _ => Correlation::White,
    };
    Ok((
        Target::Random(Random::Maximum { samples, seed, correlation }),
        format!("final positions, along the worst of {samples} random directions"),
    ))
}
