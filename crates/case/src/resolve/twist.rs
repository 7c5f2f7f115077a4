//! Which filaments carry material frames. Those make a step dearer, and change nothing for a filament that cannot
//! twist.

use stokeslet_geometry::{Vector, Vectors};
use stokeslet_input::InputError;

use super::mirror::Scene;
use super::sampled::Sampled;
use super::sources::Sources;
use crate::Code;
use crate::format::{Curvature, End, Force, Points};
use crate::require::{Checked, require};

/// A filament starts along z if its tangent's part across that is below this, which is the rounding of a file's numbers.
const ALONG_Z: f64 = 1e-6;
/// Two preferred directions are on one side of a tie if they differ by less than this.
const NEAR: f64 = 0.01;
/// Two tangents that differ by less than this are the same but for rounding.
const NO_TILT: f64 = 1e-11;

/// How a filament that can twist is treated.
#[derive(Clone, Copy)]
pub(crate) struct Twist {
    /// Its first director starts as near to this as it can.
    pub(super) preferred: Vector,
    /// The unit tangent that it starts with.
    tangent: Vector,
    /// Otherwise only its reference has the frames. It is straight at rest and nothing holds its twist, which so moves it
    /// by less than its blobs' error.
    pub(crate) is_in_the_run: bool,
}

/// What is settled about the twist of each body.
#[derive(Clone)]
pub(super) enum Twists {
    Open,
    Given(Vec<Option<Twist>>),
    /// The case is to be as near as it can to one that has these.
    Near(Vec<Option<Twist>>),
}

impl Twists {
    /// That of the `body` with this `number` in a `scene`.
    pub(super) fn of(&self, number: usize, body: &Sampled, scene: &Scene) -> Checked<Option<Twist>> {
        let near = match self {
            Self::Open => return Ok(Twist::of(body, scene)),
            Self::Given(twists) => return Ok(twists[number]),
            Self::Near(twists) => twists.get(number).copied().flatten().filter(|twist| twist.is_in_the_run),
        };
        let Some(near) = near else {
            require(
                !Twist::of(body, scene).is_some_and(|twist| twist.is_in_the_run),
                format!(
                    "`{}` would leave its plane and twist, which this run has no frames for",
                    body.name()
                ),
                "give the filament its `twisting`, so that it has them",
            )
            .map_err(InputError::for_any_change)?;
            return Ok(None);
        };
        // A start along z is a tie, on either side of which the preferred direction is quite another.
        if near.tangent.cross(Vector::unit(2)).length() <= ALONG_Z && curves_about_its_director(body) {
            require(
                (first_tangent(body) - near.tangent).length() <= NO_TILT,
                format!(
                    "`{}` starts along z, and any tilt turns its rest curvature to another side",
                    body.name()
                ),
                "let it start along another axis",
            )
            .map_err(InputError::for_any_change)?;
        }
        if body.count() >= 3 {
            let own = preferred(body);
            if (own - near.preferred).length() < NEAR {
                return Ok(Some(Twist { preferred: own, ..near }));
            }
        }
        Ok(Some(near))
    }
}

fn is_curved(curvature: &Curvature) -> bool {
    !matches!(curvature, Curvature::Straight | Curvature::Constant(0.0))
}

impl Twist {
    /// That of a `body` in a `scene`; `None` if it is no filament, or cannot twist.
    fn of(body: &Sampled, scene: &Scene) -> Option<Self> {
        let (_, filament) = body.filament().filter(|_| body.dimension() == 3 && body.count() >= 3)?;
        let twist = |is_in_the_run| {
            Some(Self { preferred: preferred(body), tangent: first_tangent(body), is_in_the_run })
        };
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

/// The unit tangent at a filament's first point, if its points come from a formula that has one there. It owes nothing to
/// their count.
fn exact_tangent(filament: &Sampled) -> Option<Vector> {
    let unplaced = if let Points::Curve { coordinates, from, .. } = &filament.given.points {
        let formulas = filament.parameters.formulas(coordinates, 3, &["s"]).ok()?;
        Vector::from_fn(|axis| formulas[axis].derivative(&[*from], 0))
    } else if let Points::Circle { .. } = filament.given.points {
        Vector::unit(1)
    } else {
        return None;
    };
    unplaced.length().is_normal().then(|| filament.positions.turn.turn(unplaced).direction())
}

/// Whether a filament seems to start along z, while the turn at its second point leaves that open.
fn may_start_along_z(filament: &Sampled) -> bool {
    let x = filament.points();
    let first_turn = x.span([0, 1]).direction().cross(x.span([1, 2]).direction()).length();
    let across = end_tangent(x, [0, 1, 2]).direction().cross(Vector::unit(2)).length();
    exact_tangent(filament).is_none() && ALONG_Z < across && across <= first_turn
}

fn first_tangent(filament: &Sampled) -> Vector {
    exact_tangent(filament).unwrap_or_else(|| end_tangent(filament.points(), [0, 1, 2]).direction())
}

/// Whether a `body` is a filament whose shape at rest depends on its first director.
fn curves_about_its_director(body: &Sampled) -> bool {
    body.filament().is_some_and(|(_, filament)| {
        is_curved(&filament.curvature) && filament.curvature != Curvature::Initial
    })
}

/// The direction across a filament's start that is nearest to z, or y if it starts along z.
fn preferred(filament: &Sampled) -> Vector {
    let tangent = first_tangent(filament);
    if tangent.cross(Vector::unit(2)).length() <= ALONG_Z || may_start_along_z(filament) {
        return Vector::unit(1);
    }
    (Vector::unit(2) - tangent * tangent.z).direction()
}

/// Warns of a `body` with material frames whose rest curvature rests on a guess of its first director.
pub(super) fn look_at_the_director(sources: &mut Sources, body: &Sampled) {
    if curves_about_its_director(body) && may_start_along_z(body) {
        let text = format!(
            "the points of `{}` do not tell whether it starts along z. It is taken to, so its curvature is about y; \
             a `Curve` settles that",
            body.name()
        );
        sources.warn(Code::DirectorGuessed, text);
    }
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
