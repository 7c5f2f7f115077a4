//! Which filaments carry material frames. Those make a step dearer, and change nothing for a filament that cannot
//! twist.

use stokeslet_geometry::{Vector, Vectors};

use super::mirror::Scene;
use super::sampled::Sampled;
use super::sources::Sources;
use crate::Code;
use crate::format::{Curvature, End, Force};

/// A filament starts along z if its tangent's part across that is below this, which is the rounding of a file's numbers.
const ALONG_Z: f64 = 1e-6;

/// How a filament that can twist is treated.
#[derive(Clone, Copy)]
pub(crate) struct Twist {
    /// Its first director starts as near to this as it can.
    pub(super) preferred: Vector,
    /// Otherwise only its reference has the frames. It is straight at rest and nothing holds its twist, which so moves it
    /// by less than its blobs' error.
    pub(crate) is_in_the_run: bool,
}

fn is_curved(curvature: &Curvature) -> bool {
    !matches!(curvature, Curvature::Straight | Curvature::Constant(0.0))
}

impl Twist {
    /// That of a `body` in a `scene`; `None` if it is no filament, or cannot twist.
    pub(super) fn of(body: &Sampled, scene: &Scene) -> Option<Self> {
        let (_, filament) = body.filament().filter(|_| body.dimension() == 3 && body.count() >= 3)?;
        let twist = |is_in_the_run| Some(Self { preferred: preferred(body), is_in_the_run });
        if filament.twisting.is_some_and(|twisting| twisting > 0.0)
            || matches!(filament.curvature, Curvature::Initial | Curvature::Spatial(_))
            || body.magnets().next().is_some()
            || body.is_closed
        {
            return twist(true);
        }
        let has_no_modulus = filament.twisting.unwrap_or(filament.bending) == 0.0;
        if (has_no_modulus && !is_curved(&filament.curvature))
            || (0..3).any(|axis| scene.keeps_in_a_plane(body, axis))
        {
            return None;
        }
        let is_held = matches!(
            (&filament.start, &filament.end),
            (End::ClampedTo(_), _) | (_, End::ClampedTo(_)) | (End::Clamped, End::Clamped)
        );
        twist(is_held || is_curved(&filament.curvature))
    }

    /// The same for the filament's reference.
    pub(super) fn in_the_reference(self) -> Self {
        Self { is_in_the_run: true, ..self }
    }
}

/// The tangent into a line from an end, to second order, with the length of the end's link. The `points` are that end
/// and the next two.
pub(super) fn end_tangent(x: Vectors, [end, next, beyond]: [usize; 3]) -> Vector {
    let first = x.span([end, next]);
    let second = x.span([next, beyond]);
    let share = first.length() / (first.length() + second.length());
    (first.direction() + (first.direction() - second.direction()) * share).direction() * first.length()
}

/// z, or y for a filament that starts along z as nearly as its points can tell.
fn preferred(filament: &Sampled) -> Vector {
    let x = filament.points();
    let first_turn = x.span([0, 1]).direction().cross(x.span([1, 2]).direction()).length();
    let across = end_tangent(x, [0, 1, 2]).direction().cross(Vector::unit(2)).length();
    Vector::unit(if across > ALONG_Z.max(first_turn) { 2 } else { 1 })
}

/// Warns of a `Bending` whose rest curvature would not turn with its `body`.
pub(super) fn look_at_the_bending(sources: &mut Sources, body: &Sampled, scene: &Scene) {
    let has_a_curvature =
        |force: &Force| matches!(force, Force::Bending { curvature, .. } if is_curved(curvature));
    if body.dimension() == 3
        && body.given.forces.iter().any(has_a_curvature)
        && !scene.keeps_in_a_plane(body, 2)
    {
        let text = format!(
            "the `Bending` of `{}` has its rest curvature about z, however the body turns; a `Filament` carries it along",
            body.name()
        );
        sources.warn(Code::CurvatureAboutZ, text);
    }
}
