//! What each body stands for: one rule for each kind of thing.

use std::sync::Arc;

use stokeslet_continuum::truth::{self, Line, Membrane, Objection, Solid, Unsupported};
use stokeslet_continuum::{Body, Truth};

use super::bodies::LoadedBody;
use super::lines;
use super::motion::{self, Driven};
use crate::format::{Boundary, Case, Force, Weights};

/// The bodies as a reference sees them.
pub(super) fn bodies(case: &Case, bodies: &[LoadedBody], epsilon: f64) -> Vec<Body> {
    let of_body = |body: &LoadedBody| Body {
        name: body.name().into(),
        points: body.range.clone(),
        is_closed: body.closed,
        exerts_force: body.may_exert_force(case),
        truth: of(case, body, epsilon),
    };
    bodies.iter().map(of_body).collect()
}

fn of(case: &Case, body: &LoadedBody, epsilon: f64) -> Arc<dyn Truth> {
    let moves_as_a_whole = motion::moves_as_a_whole(body.given);
    if lines::is_slender(body, epsilon) {
        if let Some(reason) = lines::why_not_resampled(case, body) {
            return Arc::new(Unsupported(Objection { reason, is_surprising: true }));
        }
        return Arc::new(Line {
            length: lines::length(body),
            is_closed: body.closed,
            is_elastic: body.filament().is_some(),
            moves_as_a_whole,
            is_by_a_wall: matches!(case.fluid.boundary, Boundary::Wall { .. }),
        });
    }
    if body.role.is_solved_for() {
        return match solid(case, body) {
            Ok(solid) => Arc::new(solid),
            Err(reason) => Arc::new(Unsupported(Objection { reason, is_surprising: moves_as_a_whole })),
        };
    }
    if let ([Force::Membrane { stiffness, rest_length }], Weights::Uniform(weight)) =
        (&body.given.forces[..], &body.given.weights)
        && body.dimension() == 2
        && case.interactions.is_empty()
    {
        return Arc::new(Membrane::new(body.range.clone(), weight * stiffness, *rest_length));
    }
    Arc::new(truth::Points)
}

fn solid(case: &Case, body: &LoadedBody) -> Result<Solid, String> {
    let name = body.name();
    let Some(Driven { motion, follows_its_numbering }) =
        motion::driven(body, case.time.end).map_err(|error| error.to_string())?
    else {
        return Err(format!("only some points of `{name}` are prescribed, so it is no solid"));
    };
    let placed = body.positions.solid.as_ref().map_err(|kind| {
        format!("`{name}` is {kind}. Solids are a `Sphere`, `Ellipsoid`, `Tube` or closed mesh, or in 2D a `Circle` or closed `Curve`")
    })?;
    if !body.points().show_every_turn() {
        return Err(format!("`{name}` has too few points to show how it turns"));
    }
    if follows_its_numbering {
        return Err(format!(
            "the path or the slip of `{name}` uses s, which has no value between its points"
        ));
    }
    let (weight, weight_at) = motion::weight(body);
    Ok(Solid {
        name: name.into(),
        points: body.range.clone(),
        shape: placed.shape.clone(),
        start: placed.pose,
        motion,
        weight,
        weight_at,
    })
}
