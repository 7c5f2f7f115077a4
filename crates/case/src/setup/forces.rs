//! From the forces of a case to those of the model: one arm for each.

use stokeslet_forces::{Bending, External, Gravity, Repulsion, Schedule, Tether};
use stokeslet_geometry::Vector;
use stokeslet_model::scan::Arguments;

use super::bodies::{LoadedBody, named};
use super::drivers::ForcingTerms;
use super::ends::Linked;
use super::links::LinkForce;
use super::require::{
    self, Checked, Under, components, not_negative, one_for_each, positive, refuse, require,
};
use super::sources::Sources;
use super::stroke::FormulaPath;
use super::{beams, filament, points};
use crate::Context;
use crate::format::{Curvature, Force, Interaction, Law, Links, Points, Rest, Selection, Topology};

pub(super) type Built = Checked<Box<dyn stokeslet_forces::Force>>;

/// Adds a force on one body to `built`, for a run that lasts until `end`.
pub(super) fn on_body(
    sources: &mut Sources,
    force: &Force,
    body: &LoadedBody,
    end: f64,
    built: &mut Vec<Box<dyn stokeslet_forces::Force>>,
) -> Checked<()> {
    let d = body.dimension();
    let single: Built = match force {
        Force::Filament(given) => {
            built.extend(filament::forces(sources, given, body, end)?);
            return Ok(());
        }
        Force::Springs { links, law, rest, stiffness } => {
            LinkForce::new(links, *law, rest, stiffness).springs(sources, Linked::within(body), end)
        }
        Force::Maxwell { links, law, viscosity, rest, stiffness } => LinkForce::new(
            links, *law, rest, stiffness,
        )
        .maxwell(sources, Linked::within(body), end, *viscosity),
        Force::Membrane { stiffness, rest_length } => membrane(sources, body, *stiffness, *rest_length, end),
        Force::Bending { along, stiffness, curvature } => {
            bending(&mut sources.drivers, body, *along, *stiffness, curvature)
        }
        Force::Tether { to, stiffness, points } => tether(sources, body, to, *stiffness, points),
        Force::Gravity(force) => {
            components(force.len(), d)?;
            Ok(Box::new(Gravity(force.clone())))
        }
        Force::External(texts) => {
            let field = require::field(texts, d)?;
            for formula in &field.0 {
                sources.drivers.add_force(formula, Arguments::EachPoint(body.range.clone()), 1.0);
            }
            Ok(Box::new(External(field)))
        }
        Force::Repulsion { range, strength } => {
            repulsion(&mut sources.drivers, d, *range, *strength, vec![true; body.count()])
        }
        Force::LinearBeams(rows) => beams::linear(sources, rows, body),
        Force::TorsionalBeams(rows) => beams::torsional(sources, rows, body),
        Force::Custom { name, parameters } => {
            sources.drivers.add_unknown();
            Context::new(parameters, std::slice::from_ref(body)).force(name)
        }
    };
    built.push(single?);
    Ok(())
}

pub(super) fn between_bodies(
    sources: &mut Sources,
    interaction: &Interaction,
    bodies: &[LoadedBody],
    end: f64,
) -> Built {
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
            repulsion(&mut sources.drivers, bodies[0].dimension(), *range, *strength, active)
        }
    }
}

fn pair<'a>(bodies: &'a [LoadedBody], (first, second): &(String, String)) -> Checked<Linked<'a>> {
    let first = named(bodies, first)?;
    let second = named(bodies, second)?;
    require(
        first.role.takes_forces && second.role.takes_forces,
        "a tracer takes no force",
        "make it `Free`",
    )?;
    Ok(Linked::between(first, second))
}

/// Springs round the loop, whose rest lengths add up to `rest_length` however many they are.
fn membrane(sources: &mut Sources, body: &LoadedBody, stiffness: f64, rest_length: f64, end: f64) -> Built {
    let law = Law::Strain(positive(stiffness).under("stiffness")?);
    let rest = Rest::Length(positive(rest_length).under("rest_length")? / body.count() as f64);
    body.side_lengths(true)?;
    LinkForce::new(&Links::Loop, law, &rest, &None).springs(sources, Linked::within(body), end)
}

fn repulsion(
    drivers: &mut ForcingTerms,
    dimension: usize,
    range: f64,
    strength: f64,
    active: Vec<bool>,
) -> Built {
    // It sets in abruptly, and points may pass through its whole range within one step.
    drivers.add_unknown();
    let range = positive(range).under("range")?;
    let strength = not_negative(strength).under("strength")?;
    Ok(Box::new(Repulsion { dimension, range, strength, active }))
}

pub(super) fn bending(
    drivers: &mut ForcingTerms,
    body: &LoadedBody,
    along: Topology,
    stiffness: f64,
    curvature: &Curvature,
) -> Built {
    let n = body.count();
    let sides = body.side_lengths(along == Topology::Loop)?;
    require(n >= 3, format!("the body has only {n} points"), "bending needs 3")?;
    let middles = match along {
        Topology::Loop => 0..n,
        Topology::Chain => 1..n - 1,
    };
    let curvature = match curvature {
        Curvature::Straight => Schedule::Constant(vec![0.0; middles.len()]),
        Curvature::Constant(curvature) => Schedule::Constant(vec![*curvature; middles.len()]),
        Curvature::Formula(text) => {
            let formula = require::formula(text, &["s", "t"]).under("curvature")?;
            let parameters: Vec<_> = middles.clone().map(|point| body.parameter(point)).collect();
            let rows = parameters.iter().map(|&s| vec![s]).collect();
            // The moment at a joint acts on its neighbours over the sides between.
            let shortest = sides.iter().copied().fold(f64::INFINITY, f64::min);
            drivers.add_force(&formula, Arguments::Rows(rows), 2.0 * stiffness / shortest);
            Schedule::Varying(Box::new(move |joint, t| formula.value(&[parameters[joint], t])))
        }
    };
    let before = |point: usize| (point + n - 1) % n;
    Ok(Box::new(Bending {
        dimension: body.dimension(),
        joints: middles.clone().map(|point| [before(point), point, (point + 1) % n]).collect(),
        lengths: middles.map(|point| (sides[before(point)] + sides[point]) / 2.0).collect(),
        stiffness: not_negative(stiffness).under("stiffness")?,
        curvature,
    }))
}

fn tether(
    sources: &mut Sources,
    body: &LoadedBody,
    to: &Points,
    stiffness: f64,
    selection: &Selection,
) -> Built {
    let points = body.select(selection).under("points")?;
    let anchors = anchors(sources, body, &points, to, stiffness).under("to")?;
    let stiffness = not_negative(stiffness).under("stiffness")?;
    Ok(Box::new(Tether { dimension: body.dimension(), points, anchors, stiffness }))
}

/// An anchor for each of the `tied` points.
fn anchors(
    sources: &mut Sources,
    body: &LoadedBody,
    tied: &[usize],
    to: &Points,
    stiffness: f64,
) -> Checked<Schedule<Vector>> {
    let x = body.points();
    if *to == Points::Initial {
        return Ok(Schedule::Constant(tied.iter().map(|&point| x.at(point)).collect()));
    }
    if let Points::Formula(texts) = to {
        let path = FormulaPath::new(body, tied, texts)?;
        for (formula, arguments) in path.drivers() {
            sources.drivers.add_force(formula, arguments, stiffness);
        }
        return Ok(Schedule::Varying(Box::new(move |index, t| path.value(index, t))));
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
    Ok(Schedule::Constant(anchors.vectors().iter().collect()))
}
