//! From a resolved case to its model.

use std::ops::Range;
use std::sync::Arc;

use stokeslet_continuum::{self as continuum, System};
use stokeslet_geometry::flatten;
use stokeslet_integrators::Forcing;
use stokeslet_kernels::{Stokeslets, radius_of_a_line};
use stokeslet_model::scan::{Arguments, Effect};
use stokeslet_model::{FrameMagnet, Loads, Model, Rod, Weights, Workload, unturned};

use super::forces::ForceBuilder;
use super::forcing::ForcingTerms;
use super::{constraints, flow};
use crate::Resources;
use crate::require::{Checked, Under};
use crate::resolve::{Force, Resolved};

/// The system of a `case`, and the formulas that force it. Those are not yet scanned, since a goal may add to
/// them.
pub(super) fn system(case: &Resolved, resources: &Resources) -> Checked<(System, ForcingTerms)> {
    let mut forcing = ForcingTerms::default();
    let model = Arc::new(model(case, kernel(case, resources), None, &mut forcing)?);
    let mut bodies = Vec::new();
    for (body, sampled) in case.bodies.iter().zip(&case.sampled) {
        bodies.push(continuum::Body {
            name: sampled.name().into(),
            points: sampled.range.clone(),
            is_closed: sampled.has_no_ends(),
            exerts_force: sampled.exerts_force,
            truth: body.truth.clone(),
        });
    }
    Ok((System { model, bodies, forcing: Forcing::default() }, forcing))
}

pub(super) fn kernel(case: &Resolved, resources: &Resources) -> Stokeslets {
    let mut kernel = case.fluid.kernel.clone();
    if may_have_balanced_forces(case) {
        kernel = kernel.for_balanced_forces();
    }
    if let Some(ranks) = &resources.ranks {
        kernel = kernel.shared_among(ranks.clone());
    }
    kernel
}

/// The model of a `case`. If it is a variant of an `original`, it is never solved.
pub(super) fn model(
    case: &Resolved,
    kernel: Stokeslets,
    original: Option<&Model>,
    forcing: &mut ForcingTerms,
) -> Checked<Model> {
    let loads = loads(case, &kernel, forcing)?;
    let constraints = constraints::all(case, original.map(Model::held), forcing)?;
    flow::add_forcing(forcing, &case.fluid.flow, case.points());
    let flow = flow::background(&case.fluid.flow, &case.sampled).under("fluid.flow")?;
    let workload = if original.is_some() {
        Workload::NoState
    } else if case.time.is_instant() {
        Workload::OneState
    } else if case.time.stepper.family().is_radau() {
        Workload::ManySolvesAtEachState
    } else {
        Workload::ManyStates
    };
    let tubes = case.bodies.iter().filter_map(|body| body.tube.clone()).collect();
    let container = case.fluid.container.as_ref().map_or(0..0, |container| container.points.clone());
    let model = Model::new(kernel, loads, flow)
        .with_a_container(container)
        .with_tubes(tubes)
        .constrained_for(workload, constraints, case.fluid.solver);
    Ok(model.with_forces_in_cavity(forces_in_cavity(case)))
}

/// The points and their forces, in a state that starts with the orientation of each swimmer's frame.
fn loads(case: &Resolved, kernel: &Stokeslets, forcing: &mut ForcingTerms) -> Checked<Loads> {
    let orientations = case.frames.iter().flat_map(|frame| unturned(frame.size)).collect();
    let points = case.sampled.iter().flat_map(|body| &body.positions.x).copied().collect();
    let mut loads = with_directors(Loads::after(orientations, case.dimension(), points), case);
    // This is about the most that forces of norm 1 on so many points can move one of them.
    let mobility_of = |points: usize| kernel.typical_mobility() * (points as f64).sqrt();

    let mut among_all = Vec::new();
    let mut of_rods = Vec::new();
    for (body, sampled) in case.bodies.iter().zip(&case.sampled) {
        let mobility = mobility_of(sampled.count());
        let weighted_mobility = body.weights.largest(sampled.points()) * mobility;
        let mut of_the_body =
            ForceBuilder { bodies: std::slice::from_ref(sampled), mobility: weighted_mobility, forcing };
        let forces =
            of_the_body.all(&body.forces).under("forces").under(sampled.entry.index).under("bodies")?;
        // A surface has its areas in its energy already.
        let mut weighted = Vec::new();
        let mut surfaces = Vec::new();
        for (force, resolved) in forces.into_iter().zip(&body.forces) {
            if matches!(resolved, Force::Surface(_) | Force::TrueSurface(_)) {
                surfaces.push(force)
            } else {
                weighted.push(force)
            }
        }
        if !weighted.is_empty() || surfaces.is_empty() {
            loads.push(sampled.range.clone(), body.weights.clone(), weighted);
        }
        if !surfaces.is_empty() {
            loads.push(sampled.range.clone(), Weights::Uniform(1.0), surfaces);
        }
        let mut unweighted = ForceBuilder { bodies: std::slice::from_ref(sampled), mobility, forcing };
        let clamps = unweighted.all(&body.fastenings.clamps)?;
        if let Some(rod) = &body.rod {
            of_rods.extend(unweighted.all(&rod.forces)?);
            of_rods.extend(clamps);
        } else {
            among_all.extend(clamps);
        }
        for point in &body.fastenings.attached {
            loads.attach(point.clone());
        }
    }
    let mut of_all = ForceBuilder { bodies: &case.sampled, mobility: mobility_of(case.points()), forcing };
    among_all.extend(of_all.all(&case.interactions)?);
    if !among_all.is_empty() {
        loads.push(0..case.points(), Weights::Uniform(1.0), among_all);
    }
    if !of_rods.is_empty() {
        loads.push(0..loads.layout_with_directors().points, Weights::Uniform(1.0), of_rods);
    }
    add_magnets(case, mobility_of(case.points()), &mut loads, forcing);
    Ok(loads)
}

/// Some `loads` with no force yet, with the directors of a `case`'s rods. Those are lengths like the other unknowns.
fn with_directors(loads: Loads, case: &Resolved) -> Loads {
    let mut rods = Vec::new();
    let mut directors = Vec::new();
    for (body, sampled) in case.bodies.iter().zip(&case.sampled) {
        let Some(rod) = &body.rod else { continue };
        let epsilon = case.fluid.epsilon_of(sampled);
        rods.push(Rod {
            points: sampled.range.clone(),
            is_closed: sampled.is_closed,
            first_director: rod.first_director,
            radius: radius_of_a_line(epsilon),
        });
        directors.extend(rod.directors.iter().map(|&director| director * epsilon));
    }
    loads.with_directors(rods, &flatten(directors, 3))
}

/// Adds the magnets in the frames of a `case`, whose points have this `mobility`.
fn add_magnets(case: &Resolved, mobility: f64, loads: &mut Loads, forcing: &mut ForcingTerms) {
    for (number, frame) in case.frames.iter().enumerate() {
        for &member in &frame.members {
            let points = &case.sampled[member].range;
            for magnet in case.bodies[member].magnets.iter().cloned() {
                let effect = Effect::Velocity(mobility * magnet.moment.length() / frame.size);
                for formula in &magnet.field.field.0 {
                    forcing.add(formula, Arguments::Centroid(points.clone()), effect);
                }
                let (field, center) = (magnet.field.clone(), magnet.center.clone());
                let moment = Box::new(move |t| magnet.moment_at(t));
                loads.push_on_a_frame(points.clone(), number, FrameMagnet { field, moment, center });
            }
        }
    }
}

/// The points that may exert a force, if the boundary is a sphere.
fn forces_in_cavity(case: &Resolved) -> Vec<Range<usize>> {
    let pushing = case.sampled.iter().filter(|body| case.fluid.has_a_cavity && body.exerts_force);
    pushing.map(|body| body.range.clone()).collect()
}

/// Whether some forces come from within a body or from other bodies, and so nearly cancel from afar.
fn may_have_balanced_forces(case: &Resolved) -> bool {
    let comes_from_outside = |force: &Force| matches!(force, Force::Gravity(_) | Force::External(_));
    !case.interactions.is_empty()
        || case.sampled.iter().any(|body| body.role.is_solved_for())
        || !case.bodies.iter().flat_map(|body| &body.forces).all(comes_from_outside)
}
