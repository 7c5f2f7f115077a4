//! The forces along a filament.

use stokeslet_geometry::flatten;

use super::bending;
use super::ends::Linked;
use super::force::Force;
use super::links::LinkForce;
use super::sampled::Sampled;
use super::sources::Sources;
use crate::format::{self, End, Filament, Law, Links, Points, Rest, Topology, Weights};
use crate::require::{self, Checked, Under, not_negative, positive, require};

/// A filament's stretching, its bending and its load, in a run that lasts until `end`. What holds its ends is apart
/// from these, and so is the bending of one that `is_a_rod`.
pub(super) fn forces(
    sources: &mut Sources,
    filament: &Filament,
    body: &Sampled,
    is_a_rod: bool,
    end: f64,
) -> Checked<Vec<Force>> {
    let filaments = body.given.forces.iter().filter(|force| matches!(force, format::Force::Filament(_)));
    require(
        filaments.count() == 1,
        "a body is one filament",
        "remove the other, or give it a body of its own",
    )?;
    let is_a_ring = matches!(body.given.points, Points::Circle { .. } | Points::Curve { closed: true, .. });
    let is_closed = is_a_ring || body.is_closed || body.positions.solid.is_ok();
    require(
        !is_closed || (is_a_ring && body.is_closed && body.dimension() == 3),
        "a filament is an open curve, or in 3D a `Circle` or a closed `Curve`",
        "use a `Line` or an open `Curve`; a ring in 2D takes `Membrane` and `Bending`",
    )?;
    for (field, end) in [("start", &filament.start), ("end", &filament.end)] {
        require(!is_closed || *end == End::Free, "a closed filament has no ends", "leave this out")
            .under(field)?;
    }
    require(filament.twisting.is_none() || body.dimension() == 3, "nothing twists in 2D", "leave this out")
        .under("twisting")?;
    not_negative(filament.twisting.unwrap_or(0.0)).under("twisting")?;
    require(
        matches!(body.given.weights, Weights::Uniform(_)),
        "a filament gives whole forces, which need no weights",
        "leave `weights` out",
    )?;
    require(body.count() >= 3, format!("the body has only {} points", body.count()), "a filament needs 3")?;

    let sides = body.side_lengths(is_closed)?;
    let law = Law::Strain(positive(filament.stretch).under("stretch")?);
    let stiffness = not_negative(filament.bending).under("bending")?;
    let links = if is_closed { Links::Loop } else { Links::Chain };
    let mut forces = vec![LinkForce::new(&links, law, &Rest::Initial, &None).springs(
        sources,
        Linked::within(body),
        end,
    )?];
    if !is_a_rod {
        forces.push(bending::along(body, Topology::Chain, stiffness, &filament.curvature)?);
    }
    if !filament.load.is_empty() {
        let load = require::vector(&filament.load, body.dimension()).under("load")?;
        let mut shares = vec![0.0; body.count()];
        for (side, length) in sides.iter().enumerate() {
            shares[side] += length / 2.0;
            shares[(side + 1) % body.count()] += length / 2.0;
        }
        forces
            .push(Force::PointLoads(flatten(shares.into_iter().map(|share| load * share), body.dimension())));
    }
    Ok(forces)
}
