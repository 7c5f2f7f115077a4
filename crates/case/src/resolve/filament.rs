//! The forces along a filament.

use stokeslet_geometry::flatten;

use super::bending;
use super::ends::Linked;
use super::force::Force;
use super::links::LinkForce;
use super::sampled::Sampled;
use super::sources::Sources;
use crate::format::{self, Filament, Law, Links, Points, Rest, Topology, Weights};
use crate::require::{self, Checked, Under, not_negative, positive, require};

/// A filament's stretching, its bending and its load, in a run that lasts until `end`. What holds its ends is apart
/// from these.
pub(super) fn forces(
    sources: &mut Sources,
    filament: &Filament,
    body: &Sampled,
    end: f64,
) -> Checked<Vec<Force>> {
    let filaments = body.given.forces.iter().filter(|force| matches!(force, format::Force::Filament(_)));
    require(
        filaments.count() == 1,
        "a body is one filament",
        "remove the other, or give it a body of its own",
    )?;
    let is_closed = body.is_closed
        || body.positions.solid.is_ok()
        || matches!(body.given.points, Points::Circle { .. } | Points::Curve { closed: true, .. });
    require(
        !is_closed,
        "a filament is an open curve",
        "use a `Line` or an open `Curve`; a ring takes `Membrane` and `Bending`",
    )?;
    require(
        matches!(body.given.weights, Weights::Uniform(_)),
        "a filament gives whole forces, which need no weights",
        "leave `weights` out",
    )?;
    require(body.count() >= 3, format!("the body has only {} points", body.count()), "a filament needs 3")?;

    let sides = body.side_lengths(false)?;
    let law = Law::Strain(positive(filament.stretch).under("stretch")?);
    let stiffness = not_negative(filament.bending).under("bending")?;
    let mut forces = vec![
        LinkForce::new(&Links::Chain, law, &Rest::Initial, &None).springs(
            sources,
            Linked::within(body),
            end,
        )?,
        bending::along(body, Topology::Chain, stiffness, &filament.curvature)?,
    ];
    if !filament.load.is_empty() {
        let load = require::vector(&filament.load, body.dimension()).under("load")?;
        let mut shares = vec![0.0; body.count()];
        for (side, length) in sides.iter().enumerate() {
            shares[side] += length / 2.0;
            shares[side + 1] += length / 2.0;
        }
        forces
            .push(Force::PointLoads(flatten(shares.into_iter().map(|share| load * share), body.dimension())));
    }
    Ok(forces)
}
