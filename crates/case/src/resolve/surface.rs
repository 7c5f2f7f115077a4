//! From a `Surface` to its force.

use stokeslet_forces::{Material, Surface, SurfaceLaw};

use super::sampled::Sampled;
use super::sources::Sources;
use crate::format;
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

pub(super) fn force(sources: &mut Sources, given: &format::Surface, body: &Sampled) -> Checked<Surface> {
    let material = Material {
        law: law(&given.law).under("law")?,
        prestretch: positive(given.prestretch).under("prestretch")?,
        bending: not_negative(given.bending).under("bending")?,
        relaxation: given.relaxation.map(positive).transpose().under("relaxation")?,
    };
    require(body.dimension() == 3, "a `Surface` needs points in 3D", "in 2D, use a `Membrane`")?;
    let closed = body.positions.triangles();
    let is_closed = closed.is_some();
    let triangles = closed.or_else(|| Some(body.positions.mesh.as_ref()?.triangles())).unwrap_or_default();
    let remedy = "take them from a `Sphere`, an `Ellipsoid`, a `RedCell` or a mesh with faces";
    require(
        !triangles.is_empty(),
        format!("the points of `{}` are joined by no triangles", body.name()),
        remedy,
    )?;
    // A triangle holds its corners, its sides and its area, and has one and a half edges.
    sources.room.take_links(3 * triangles.len())?;
    Surface::new(body.name(), material, body.points(), triangles, is_closed).or_else(|flaw| {
        refuse(format!("the triangles {flaw}"), "remesh it with even triangles, or use `Mesh(path, count)`")
    })
}
