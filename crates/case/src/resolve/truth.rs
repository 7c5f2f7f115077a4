//! What each body stands for: one rule for each kind of thing.

use std::sync::Arc;

use stokeslet_continuum::Truth;
use stokeslet_continuum::truth::{
    self, Drive, Membrane, Objection, RestCurvature, Section, Slender, Solid, Spin, SurfaceMotion,
    SurfaceVelocity, Unsupported,
};
use stokeslet_kernels::radius_of_a_line;

use super::fastening::Surroundings;
use super::fluid::Fluid;
use super::motion::Stroke;
use super::sampled::Sampled;
use super::{lines, surface, twirl, weights};
use crate::format::{Curvature, End, Force, Interaction, Weights};
use crate::require::Checked;

/// The truth of a valid `body`, in a case with these `interactions` that lasts until `end`.
pub(super) fn of(
    body: &Sampled,
    surroundings: &Surroundings,
    interactions: &[Interaction],
    end: f64,
) -> Arc<dyn Truth> {
    let fluid = surroundings.fluid;
    let moves_as_a_whole = body.role.moves_as_a_whole();
    if lines::is_slender(body, fluid.epsilon_of(body)) {
        if let Some(reason) = lines::why_not_resampled(body, interactions) {
            return Arc::new(Unsupported(Objection { reason, is_surprising: true }));
        }
        return match slender(body, fluid, end) {
            Ok(slender) => Arc::new(slender),
            Err(error) => Arc::new(Unsupported(Objection { reason: error.to_string(), is_surprising: true })),
        };
    }
    if body.role.is_solved_for() {
        return match solid(body, end) {
            Ok(solid) => Arc::new(solid),
            Err(reason) => Arc::new(Unsupported(Objection { reason, is_surprising: moves_as_a_whole })),
        };
    }
    if body.given.forces.iter().any(|force| matches!(force, Force::Surface(_))) {
        return match surface::truth(body, surroundings.bodies, interactions) {
            Ok(surface) => Arc::new(surface),
            Err(reason) => Arc::new(Unsupported(Objection { reason, is_surprising: true })),
        };
    }
    if body.lap.is_some() && body.given.forces.iter().any(|force| matches!(force, Force::Membrane { .. })) {
        let reason = format!("`{}` is a membrane that closes through the period", body.name());
        return Arc::new(Unsupported(Objection { reason, is_surprising: true }));
    }
    if let [Force::Membrane { stiffness, rest_length }] = body.given.forces[..]
        && let Weights::Uniform(weight) = body.given.weights
        && body.dimension() == 2
        && interactions.is_empty()
    {
        return Arc::new(Membrane::new(body.range.clone(), weight * stiffness, rest_length));
    }
    Arc::new(truth::Points)
}

/// The tube or the sheet that a line stands for.
fn slender(body: &Sampled, fluid: &Fluid, end: f64) -> Checked<Slender> {
    let epsilon = fluid.epsilon_of(body);
    let radius = radius_of_a_line(epsilon);
    let each = if let Weights::Uniform(weight) = body.given.weights { weight } else { 0.0 };
    let drive = match (body.role.moves_as_a_whole(), body.role.has_solved_velocity) {
        (false, _) => Drive::Elastic,
        (true, true) => Drive::Balanced,
        (true, false) => Drive::Prescribed,
    };
    let spin = if drive == Drive::Elastic {
        Spin::Untold
    } else {
        twirl::spin_of(&Stroke::of(body)?.path, body.points(), radius, end)
    };
    let texts = match body.filament().map(|(_, filament)| &filament.curvature) {
        Some(Curvature::Formula(text)) => std::slice::from_ref(text),
        Some(Curvature::Spatial(texts)) => texts,
        Some(Curvature::Straight | Curvature::Constant(_) | Curvature::Initial) | None => &[],
    };
    let mut rest_curvatures: Vec<RestCurvature> = Vec::new();
    for text in texts {
        let formula = body.parameters.formula(text, &["s", "t"])?;
        rest_curvatures.push(Arc::new(move |s, t| formula.value(&[s, t])));
    }
    Ok(Slender {
        name: body.name().into(),
        points: body.range.clone(),
        section: if body.dimension() == 3 { Section::Tube(radius) } else { Section::Sheet },
        epsilon,
        length: lines::length(body),
        is_closed: body.has_no_ends(),
        lap: body.lap.unwrap_or_default(),
        drive,
        bending: body.filament().map_or(0.0, |(_, filament)| each * filament.bending),
        rest_curvatures,
        is_clamped: body.filament().map_or([false; 2], |(_, filament)| {
            [&filament.start, &filament.end].map(|end| matches!(end, End::Clamped | End::ClampedTo(_)))
        }),
        spin,
        weight: weights::gravity(body) * (each * body.count() as f64),
    })
}

/// The solid that a body whose forces are solved for stands for, or why it is none.
fn solid(body: &Sampled, end: f64) -> Result<Solid, String> {
    let name = body.name();
    if !body.role.moves_as_a_whole() {
        return Err(format!("only some points of `{name}` are prescribed, so it is no solid"));
    }
    let no_shape = |kind: &str| {
        format!(
            "`{name}` is {kind}. Solids are a `Sphere`, `Ellipsoid`, `Tube` or closed mesh, or in 2D a `Circle` or closed `Curve`"
        )
    };
    let placed = body.positions.solid.as_ref().map_err(|kind| no_shape(kind))?;
    if !body.points().show_every_turn() {
        return Err(format!("`{name}` has too few points to show how it turns"));
    }
    let stroke = Stroke::of(body).map_err(|error| error.to_string())?;
    if stroke.follows_the_numbering() {
        return Err(format!(
            "the path or the slip of `{name}` uses s, which has no value between its points"
        ));
    }
    let motion = SurfaceMotion {
        is_balanced: body.role.has_solved_velocity,
        is_rigid: stroke.path.is_rigid(body.points(), end),
        velocity: stroke.path.into_surface_velocity().ok_or_else(|| no_shape("a beating line"))?,
        slip: stroke
            .slip
            .map(|slip| -> SurfaceVelocity { Arc::new(move |start, t| slip.value_between(start, t)) }),
    };
    Ok(Solid {
        name: name.into(),
        points: body.range.clone(),
        shape: placed.shape.clone(),
        start: placed.pose,
        motion,
        spread_force: weights::spread_force(body).map(Arc::new),
        is_a_container: body.role.is_a_container,
    })
}
