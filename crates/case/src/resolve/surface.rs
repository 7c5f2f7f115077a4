//! From a `Surface` to its force, and to the true surface that it stands for.

use stokeslet_continuum::truth::{ElasticSurface, Nodes};
use stokeslet_forces::{Material, Surface, SurfaceLaw};
use stokeslet_geometry::flat::scaled;
use stokeslet_model as model;

use super::sampled::{Sampled, touches};
use super::sources::Sources;
use super::weights;
use crate::format::{self, Body, End, Force, Interaction, Points, Weights};
use crate::require::{Checked, Under, not_negative, positive, refuse, require};

/// At this dilation a Skalak surface would not resist a change of its area at all.
const LEAST_DILATION: f64 = -0.5;

fn law(given: &format::SurfaceLaw) -> Checked<SurfaceLaw> {
    Ok(match *given {
        format::SurfaceLaw::NeoHookean(shear) => SurfaceLaw::NeoHookean(positive(shear)?),
        format::SurfaceLaw::Skalak(format::Skalak { shear, dilation }) => {
            let is_valid = dilation > LEAST_DILATION && dilation.is_finite();
            require(is_valid, format!("must be above {LEAST_DILATION}"), "1 is usual for a capsule")
                .under("dilation")?;
            SurfaceLaw::Skalak { shear: positive(shear).under("shear")?, dilation }
        }
        format::SurfaceLaw::Tension(tension) => SurfaceLaw::Tension(positive(tension)?),
    })
}

fn material(given: &format::Surface) -> Checked<Material> {
    Ok(Material {
        law: law(&given.law).under("law")?,
        prestretch: positive(given.prestretch).under("prestretch")?,
        bending: not_negative(given.bending).under("bending")?,
        relaxation: given.relaxation.map(positive).transpose().under("relaxation")?,
    })
}

pub(super) fn force(sources: &mut Sources, given: &format::Surface, body: &Sampled) -> Checked<Surface> {
    let material = material(given)?;
    require(body.dimension() == 3, "a `Surface` needs points in 3D", "in 2D, use a `Membrane`")?;
    let closed = body.positions.triangles();
    let triangles = closed.or_else(|| Some(body.positions.mesh.as_ref()?.triangles())).unwrap_or_default();
    let remedy = "take them from a `Sphere`, an `Ellipsoid`, a `RedCell` or a mesh with faces";
    require(
        !triangles.is_empty(),
        format!("the points of `{}` are joined by no triangles", body.name()),
        remedy,
    )?;
    // A triangle holds its corners, its sides and its area, and has one and a half edges.
    sources.room.take_links(3 * triangles.len())?;
    Surface::new(body.name(), material, body.points(), triangles).or_else(|flaw| {
        refuse(format!("the triangles {flaw}"), "remesh it with even triangles, or use `Mesh(path, count)`")
    })
}

/// Whether a force comes from outside, and so may be spread over a surface.
fn is_a_field(force: &Force) -> bool {
    matches!(force, Force::Gravity(_) | Force::External(_))
}

/// Whether an end of a `filament` is fixed to the body of this `name`.
fn is_fixed_to(filament: &Sampled, name: &str) -> bool {
    let holds = |end: &End| matches!(end, End::HingedTo(other) | End::ClampedTo(other) if other == name);
    filament.filament().is_some_and(|(_, filament)| holds(&filament.start) || holds(&filament.end))
}

/// The true surface that a free `body` with a `Surface` stands for, or why it has none. The case has `all` these bodies,
/// and these `interactions`.
pub(super) fn truth(
    body: &Sampled,
    all: &[Sampled],
    interactions: &[Interaction],
) -> Result<ElasticSurface, String> {
    let name = body.name();
    let mut materials = Vec::new();
    let mut acts_on_points = interactions.iter().any(|interaction| touches(interaction, name))
        || all.iter().any(|other| is_fixed_to(other, name));
    for force in &body.given.forces {
        if let Force::Surface(given) = force {
            materials.push(material(given).map_err(|error| error.to_string())?);
        } else {
            acts_on_points |= !is_a_field(force);
        }
    }
    let of_a_shape = || {
        let placed = body.positions.solid.as_ref().ok()?;
        ElasticSurface::new(&placed.shape, placed.pose, materials, body.points(), &body.enclosure()?)
    };
    let surface = of_a_shape().ok_or_else(|| {
        format!("the surface of `{name}` is no `Sphere`, `Ellipsoid` or `RedCell`, and only those have a true surface")
    })?;
    if acts_on_points {
        return Err(format!(
            "forces beside `Surface`, `Gravity` and `External` act on single points of `{name}`, which a true surface could not bear"
        ));
    }
    if !body.given.forces.iter().any(is_a_field) {
        return Ok(surface);
    }
    let (Weights::Uniform(_) | Weights::Area, Ok(placed)) = (&body.given.weights, &body.positions.solid)
    else {
        return Err(format!("the weights of `{name}` have no value between its points"));
    };
    Ok(match weights::spread_force(body) {
        Some(force) => surface.bearing(force, placed.shape.area()),
        None => surface,
    })
}

/// A `body` that has a true surface, with the `nodes` of that as its points. It keeps the forces from outside.
pub(super) fn on_nodes(body: &Sampled, nodes: &Nodes) -> Body {
    let points = Points::List(nodes.places.iter().map(|place| place.components(3)).collect());
    let forces = body.given.forces.iter().filter(|force| is_a_field(force)).cloned().collect();
    Body { epsilon: body.epsilon, ..Body::new(body.name(), points, forces) }
}

/// The weights with which nodes that have these `areas` bear the forces from outside on a `body`.
pub(super) fn weights_of_nodes(body: &Sampled, areas: Vec<f64>) -> model::Weights {
    let Weights::Uniform(weight) = body.given.weights else { return model::Weights::Each(areas) };
    model::Weights::Each(scaled(weight * body.count() as f64 / areas.iter().sum::<f64>(), &areas))
}
