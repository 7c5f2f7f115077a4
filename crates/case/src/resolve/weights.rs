//! The weights of a body's forces.

use std::sync::Arc;

use stokeslet_continuum::truth::{ForceField, SpreadForce};
use stokeslet_geometry::Vector;
use stokeslet_input::table::Wanted;
use stokeslet_model as model;

use super::sampled::Sampled;
use super::sources::Sources;
use crate::Code;
use crate::format::{Force, Table, Weights};
use crate::require::{Checked, none_negative, one_for_each, positive, refuse};

pub(super) fn of(sources: &mut Sources, body: &Sampled) -> Checked<model::Weights> {
    let mut weights = match &body.given.weights {
        Weights::Uniform(weight) => return Ok(model::Weights::Uniform(positive(*weight)?)),
        Weights::ArcLength => {
            body.side_lengths(body.is_closed)?;
            return Ok(model::Weights::ArcLength { closed: body.is_closed });
        }
        Weights::Area => areas(body)?,
        Weights::File(path) => sources.table(&Table::new(path), Wanted::WEIGHTS)?.into_column()?,
        Weights::Table(table) => sources.table(table, Wanted::WEIGHTS)?.into_column()?,
        Weights::List(weights) => none_negative(weights)?,
    };
    if body.had_a_repeated_end && weights.len() == body.count() + 1 {
        let text = format!("the weight of the repeated last point of `{}` is left out too", body.name());
        sources.warn(Code::RepeatedEnd, text);
        weights.pop();
    }
    one_for_each(weights.len(), body.count(), "points")?;
    Ok(model::Weights::Each(sources.tables.changed("weights", 1, weights)))
}

fn areas(body: &Sampled) -> Checked<Vec<f64>> {
    match body.positions.areas() {
        Some(areas) => Ok(areas),
        None => refuse(
            "these points have no areas",
            "take them from a mesh or a shape such as `Sphere`, or give the weights in a file",
        ),
    }
}

/// A solid `body`'s `Gravity` and `External` forces, if they stand for a force that is spread over its surface.
pub(super) fn spread_force(body: &Sampled) -> Option<SpreadForce> {
    let is_even = body.positions.solid.as_ref().is_ok_and(|placed| placed.is_even);
    let weights = match &body.given.weights {
        Weights::Uniform(weight) if is_even => vec![*weight; body.count()],
        Weights::Area => body.positions.areas()?,
        Weights::ArcLength if body.dimension() == 2 && body.is_closed => {
            model::Weights::ArcLength { closed: true }.of_each(body.points())
        }
        Weights::Uniform(_)
        | Weights::ArcLength
        | Weights::File(_)
        | Weights::Table(_)
        | Weights::List(_) => {
            return None;
        }
    };
    let mut fields: Vec<ForceField> = Vec::new();
    for force in &body.given.forces {
        if let Force::External(texts) = force {
            // A faulty formula is refused with the forces.
            let field = body.parameters.field(texts, body.dimension()).ok()?;
            fields.push(Arc::new(move |place, t| field.value(t, place)));
        }
    }
    let constant = gravity(body);
    let is_per_area = !matches!(body.given.weights, Weights::Uniform(_));
    (constant != Vector::ZERO || !fields.is_empty()).then_some(SpreadForce {
        constant,
        fields,
        weights,
        is_per_area,
    })
}

/// The sum of a body's `Gravity` on each of its points, before their weights.
pub(super) fn gravity(body: &Sampled) -> Vector {
    let mut gravity = Vector::ZERO;
    for force in &body.given.forces {
        if let Force::Gravity(components) = force {
            gravity += Vector::from_components(components);
        }
    }
    gravity
}
