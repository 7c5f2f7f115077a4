//! From the forces that a case gives to valid ones: one arm for each.

use stokeslet_forces::Repulsion;
use stokeslet_geometry::{Vectors, flatten};

use super::ends::Linked;
use super::force::{Anchors, Force};
use super::formula_path::FormulaPath;
use super::links::LinkForce;
use super::names::named;
use super::sampled::Sampled;
use super::sources::Sources;
use super::tables::Owner;
use super::{beams, bending, filament, images, magnet, points, surface};
use crate::format::{self, Interaction, Law, Links, Points, Rest, Selection};
use crate::require::{Checked, Under, components, not_negative, one_for_each, positive, refuse, require};

/// The forces on the points of one body, in a run that lasts until `end`. If it `is_a_rod`, that has its own.
pub(super) fn on_body(
    sources: &mut Sources,
    body: &Sampled,
    is_a_rod: bool,
    end: f64,
) -> Checked<Vec<Force>> {
    let mut forces = Vec::new();
    for index in 0..body.given.forces.len() {
        sources.tables.owner = Some(Owner::Force(body.entry.index, index));
        forces.extend(parts_of(sources, body, is_a_rod, index, end).under(index)?);
    }
    sources.tables.owner = Some(Owner::Body(body.entry.index));
    Ok(forces)
}

/// What the force with this `index` among those of a `body` comes to.
fn parts_of(
    sources: &mut Sources,
    body: &Sampled,
    is_a_rod: bool,
    index: usize,
    end: f64,
) -> Checked<Vec<Force>> {
    let d = body.dimension();
    let single = match &body.given.forces[index] {
        format::Force::Filament(given) => return filament::forces(sources, given, body, is_a_rod, end),
        format::Force::Magnet(given) if is_a_rod || body.role.moves_as_a_whole() => {
            return magnet::checked(given, body).map(|_| Vec::new());
        }
        format::Force::Magnet(given) => magnet::on_links(given, body, None)?,
        format::Force::Surface(given) => Force::Surface(Box::new(surface::force(sources, given, body)?)),
        format::Force::Springs { links, law, rest, stiffness } => {
            LinkForce::new(links, *law, rest, stiffness).springs(sources, Linked::within(body), end)?
        }
        format::Force::Maxwell { links, law, viscosity, rest, stiffness } => {
            let links = LinkForce::new(links, *law, rest, stiffness);
            links.maxwell(sources, Linked::within(body), end, *viscosity)?
        }
        format::Force::Membrane { stiffness, rest_length } => {
            membrane(sources, body, *stiffness, *rest_length, end)?
        }
        format::Force::Bending { along, stiffness, curvature } => {
            bending::along(body, *along, *stiffness, curvature)?
        }
        format::Force::Tether { to, stiffness, points } => tether(sources, body, to, *stiffness, points)?,
        format::Force::Gravity(force) => {
            components(force.len(), d)?;
            Force::Gravity(force.clone())
        }
        format::Force::External(texts) => Force::External(body.parameters.field(texts, d)?),
        format::Force::Repulsion { range, strength } => {
            repulsion(body, *range, *strength, vec![true; body.count()])?
        }
        format::Force::LinearBeams(rows) => beams::linear(sources, rows, body)?,
        format::Force::TorsionalBeams(rows) => beams::torsional(sources, rows, body)?,
        format::Force::Custom { name, parameters } => {
            Force::Custom { name: name.clone(), parameters: parameters.clone(), index }
        }
    };
    Ok(vec![single])
}

pub(super) fn between_bodies(
    sources: &mut Sources,
    interaction: &Interaction,
    bodies: &[Sampled],
    end: f64,
) -> Checked<Force> {
    match interaction {
        Interaction::Springs { between, links, law, rest, stiffness } => {
            let pair = pair(bodies, between).under("between")?;
            LinkForce::new(links, *law, rest, stiffness).springs(sources, pair, end)
        }
        Interaction::Maxwell { between, links, law, viscosity, rest, stiffness } => {
            let pair = pair(bodies, between).under("between")?;
            LinkForce::new(links, *law, rest, stiffness).maxwell(sources, pair, end, *viscosity)
        }
        Interaction::Repulsion { range, strength } => {
            let mut active = Vec::new();
            for body in bodies {
                active.resize(body.range.end, body.role.takes_forces);
            }
            repulsion(&bodies[0], *range, *strength, active)
        }
    }
}

fn pair<'a>(bodies: &'a [Sampled], (first, second): &(String, String)) -> Checked<Linked<'a>> {
    let (_, first) = named(bodies, first)?;
    let (_, second) = named(bodies, second)?;
    require(
        first.role.takes_forces && second.role.takes_forces,
        "a tracer takes no force",
        "make it `Free`",
    )?;
    Ok(Linked::between(first, second))
}

/// Springs round the loop, whose rest lengths add up to `rest_length` however many they are.
fn membrane(
    sources: &mut Sources,
    body: &Sampled,
    stiffness: f64,
    rest_length: f64,
    end: f64,
) -> Checked<Force> {
    let law = Law::Strain(positive(stiffness).under("stiffness")?);
    let rest = Rest::Length(positive(rest_length).under("rest_length")? / body.count() as f64);
    body.side_lengths(true)?;
    LinkForce::new(&Links::Loop, law, &rest, &None).springs(sources, Linked::within(body), end)
}

/// A repulsion in the fluid that a `body` is in.
fn repulsion(body: &Sampled, range: f64, strength: f64, active: Vec<bool>) -> Checked<Force> {
    let (dimension, lattice) = (body.dimension(), body.lattice);
    let range = positive(range).and_then(|range| images::check_range(range, lattice)).under("range")?;
    let strength = not_negative(strength).under("strength")?;
    Ok(Force::Repulsion(Repulsion { dimension, range, strength, active, lattice }))
}

fn tether(
    sources: &mut Sources,
    body: &Sampled,
    to: &Points,
    stiffness: f64,
    selection: &Selection,
) -> Checked<Force> {
    let points = body.select(selection).under("points")?;
    let mut anchors = anchors(sources, body, &points, to).under("to")?;
    if let Anchors::Fixed(places) = &mut anchors {
        let d = body.dimension();
        let changed = sources.tables.changed("to", d, flatten(places.iter().copied(), d));
        *places = Vectors::new(&changed, d).iter().collect();
    }
    let stiffness = not_negative(stiffness).under("stiffness")?;
    Ok(Force::Tether { points, anchors, stiffness })
}

/// An anchor for each of the `tied` points.
fn anchors(sources: &mut Sources, body: &Sampled, tied: &[usize], to: &Points) -> Checked<Anchors> {
    let x = body.points();
    if *to == Points::Initial {
        return Ok(Anchors::Fixed(tied.iter().map(|&point| x.at(point)).collect()));
    }
    if let Points::Formula(texts) = to {
        return Ok(Anchors::Moving(FormulaPath::new(body, tied, texts)?));
    }
    let mut anchors = points::load(sources, to)?;
    if anchors.count() == tied.len() + 1 {
        anchors.drop_repeated_end();
    }
    let one_short = tied.len() == x.count() && anchors.count() + 1 == x.count();
    if one_short && x.at(0) == x.at(x.count() - 1) {
        return refuse(
            "the body's last point repeats its first, and the anchors' does not",
            "remove that point",
        );
    }
    components(anchors.dimension, body.dimension())?;
    one_for_each(anchors.count(), tied.len(), "tethered points")?;
    Ok(Anchors::Fixed(anchors.vectors().iter().map(|anchor| anchor + body.entry.shift()).collect()))
}
