//! Whether the bodies that are solved for are solids with true surfaces, and how far their reference is
//! taken.

use std::sync::Arc;

use stokeslet_continuum::solids::{Solid, Solids, SurfaceVelocity};
use stokeslet_estimators::Allowance;
use stokeslet_geometry::Vector;
use stokeslet_geometry::solid::Surface;
use stokeslet_integrators::Fault;
use stokeslet_model::{Model, times_to_look_at};

use super::bodies::LoadedBody;
use super::lines::is_slender;
use super::motion::{self, Driven};
use super::shapes::Placed;
use crate::format::{Against, Case, Estimate, Goal};

/// The work that `Auto` allows, in pairs of the direct sum: about ten seconds of one core.
pub const WORK_BY_DEFAULT: f64 = 1e10;
/// Lines get this many times as much. They are stiff, and take three spacings.
const WORK_OF_LINES: f64 = 3.0;
/// `Continuum` gets an uncertainty at any cost, and then refines up to this many times that work.
const WORK_ON_REQUEST: f64 = 10.0;
/// Even the first three levels take this many products.
const FEWEST_PRODUCTS: f64 = 8.0;

/// A slip runs along a surface if, at about this many places, less than this share of it is across.
const TESTED_CELLS: usize = 100;
const ACROSS: f64 = 1e-7;

/// Why the solids' spatial error is not estimated.
#[derive(Clone, Debug)]
pub struct NoSolids {
    /// The reason.
    pub reason: String,
    /// Whether all bodies that are solved for move as a whole, so that their user would expect an estimate.
    pub is_surprising: bool,
}

/// What the reference may take, given the `memory` that the run leaves.
pub(super) fn allowance(settings: &Estimate, has_lines: bool, memory: f64) -> Allowance {
    let by_default = if has_lines { WORK_OF_LINES * WORK_BY_DEFAULT } else { WORK_BY_DEFAULT };
    let [first_work, work] = match settings.against {
        _ if settings.precision.is_some() => [f64::INFINITY; 2],
        Against::Continuum => [f64::INFINITY, WORK_ON_REQUEST * by_default],
        Against::Auto | Against::Discrete => [by_default; 2],
    };
    Allowance { first_work, work, memory }
}

/// The solids; `None` if no body but a line is solved for.
pub(super) fn find(
    case: &Case,
    settings: &Estimate,
    bodies: &[LoadedBody],
    model: &Arc<Model>,
) -> Option<Result<Solids, NoSolids>> {
    let solved: Vec<_> = bodies.iter().filter(|body| must_be_solid(body, model)).collect();
    if solved.is_empty() {
        return None;
    }
    let is_surprising = solved.iter().all(|body| !body.role.has_summed_points);
    Some(checked(case, settings, bodies, model).map_err(|reason| NoSolids { reason, is_surprising }))
}

fn must_be_solid(body: &LoadedBody, model: &Model) -> bool {
    body.role.is_solved_for() && !is_slender(body, model.kernel().epsilon())
}

fn checked(
    case: &Case,
    settings: &Estimate,
    bodies: &[LoadedBody],
    model: &Arc<Model>,
) -> Result<Solids, String> {
    let mut solids = Solids { model: model.clone(), solids: Vec::new(), pushing: Vec::new() };
    let mut has_stroke = false;
    for body in bodies {
        if must_be_solid(body, model) {
            let (solid, is_rigid) = solid(case, &settings.goal, body)?;
            solids.solids.push(solid);
            has_stroke |= !is_rigid;
        } else if body.may_exert_force(case) {
            solids.pushing.push(body.range.clone());
        }
    }
    if FEWEST_PRODUCTS * solids.least_work_of_a_product() > allowance(settings, false, 0.0).first_work {
        return Err(format!(
            "{} solids would take more than the work that is allowed by default. Ask for it with `against: Continuum` in `estimate`",
            solids.solids.len()
        ));
    }
    for (number, Solid { name, shape, .. }) in solids.solids.iter().enumerate() {
        if solids.solids[..number].iter().any(|earlier| Arc::ptr_eq(&earlier.shape, shape)) {
            continue;
        }
        if !shape.is_regular() {
            return Err(format!(
                "the surface of `{name}` has no finite place or direction somewhere between its points"
            ));
        }
        if shape.crosses_itself() {
            return Err(format!("the surface of `{name}` crosses itself, so it bounds no solid"));
        }
    }
    solids.admits(model.start()).map_err(|Fault(cause)| cause)?;
    if let Goal::FluidVelocity(goal) = &settings.goal
        && has_stroke
        && goal.at.len() == bodies[0].dimension()
        && solids.holding(Vector::from_components(&goal.at)).is_some()
    {
        return Err("the goal lies within a solid that does not move as one piece".into());
    }
    Ok(solids)
}

fn is_the_power(goal: &Goal) -> bool {
    if let Goal::TimeAverage(inner) = goal { is_the_power(inner) } else { *goal == Goal::Power }
}

/// Whether a `slip` has no part across a smooth surface, up to the time `end`.
fn runs_along(slip: &SurfaceVelocity, Placed { shape, pose, .. }: &Placed, end: f64) -> bool {
    if !matches!(shape.surface(), Surface::Smooth(_)) {
        return false;
    }
    let cells = &shape.chart().cells;
    let mut across: f64 = 0.0;
    let mut largest: f64 = 0.0;
    for t in times_to_look_at(end) {
        for cell in cells.iter().step_by(cells.len() / TESTED_CELLS + 1) {
            let slip = slip(pose.place(cell.middle.point), t);
            across = across.max(slip.dot(pose.rotation.turn(cell.middle.normal)).abs());
            largest = largest.max(slip.length());
        }
    }
    across <= ACROSS * largest
}

/// The solid that a body stands for, and whether it keeps its shape.
fn solid(case: &Case, goal: &Goal, body: &LoadedBody) -> Result<(Solid, bool), String> {
    let name = body.name();
    let Some(Driven { drive, is_rigid, follows_its_numbering }) =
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
    // At one instant such a path is a slip, and what follows from the sources alone is still right.
    let needs_no_rigid_motion =
        matches!(goal, Goal::Force(_) | Goal::Torque(_) | Goal::FluidVelocity(_) | Goal::Flux(_));
    let is_a_slip = case.time.is_instant() && needs_no_rigid_motion;
    if !is_rigid && !is_a_slip {
        return Err(format!("the path of `{name}` bends its surface"));
    }
    if let Some(slip) = &drive.slip
        && is_the_power(goal)
        && !runs_along(slip, placed, case.time.end)
    {
        return Err(format!(
            "the power of a slip is known only where that runs along a smooth surface, unlike that of `{name}`"
        ));
    }
    let solid = Solid {
        name: name.into(),
        points: body.range.clone(),
        shape: placed.shape.clone(),
        start: placed.pose,
        drive,
    };
    Ok((solid, is_rigid))
}
